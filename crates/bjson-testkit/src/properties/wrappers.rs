//! Every mode of the lexer that reads wrappers agrees with the plain lexer, with the printer, and with the
//! scanner that finds the ends of documents.

use super::Run;
use anyhow::{Result, ensure};
use bjson::{ErrorKind, Loss, Value};
use bjson_api::{Codec, ops};
use bjson_core::{Capabilities, Limits, Sink, Source};
use bjson_text::{Grammar, Lexer, Mode, Notices, Scanned, Syntax, TypedLexer, ValueScanner};

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let Ok(text) = std::str::from_utf8(data) else { return Ok(()) };
    for json5 in run.among([false, true]) {
        run.parts(&[
            &|| check_target(text, &sqlite_jsonb::Options::new().json5(json5)),
            &|| check_target(text, &bson_spec::Options::new().json5(json5)),
            &|| check_target(text, &smile_codec::Options::new().json5(json5)),
            &|| check_target(text, &fj2_jsonb::Options::new().json5(json5)),
            &|| check_target(text, &ydb_binaryjson::Options::new().json5(json5)),
        ])?;
    }
    check_ends(text)?;
    let read =
        |mode| value_of(TypedLexer::with_mode(text, Syntax::default(), &Limits::new(), mode));
    let json5 = Syntax { json5: true, ..Syntax::default() };
    if let Ok(plain) = value_of(Lexer::new(text, json5, &Limits::new())) {
        let shell = read(Mode::Constructors(Capabilities::NONE))?;
        ensure!(shell == plain, "as the shell's output it is {shell}");
        run.count(1);
    }
    let all = Capabilities::ALL;
    for mode in run.among([Mode::Plain(all), Mode::Detect(all), Mode::Shell(all), Mode::Typed]) {
        read(mode).map_or(Ok(()), |value| check_typed_json(&value))?;
    }
    Ok(())
}

/// Checks that the scanner finds the same end however the text is chunked, and the same end
/// as the lexer if the text is valid.
fn check_ends(text: &str) -> Result<()> {
    let text = format!("[{text}\n]");
    let bytes = text.as_bytes();
    for grammar in [Grammar::Json, Grammar::Json5, Grammar::Shell] {
        let whole = ValueScanner::new(grammar).scan(bytes, true);
        let mut scanner = ValueScanner::new(grammar);
        let in_pieces =
            (1..=bytes.len()).find_map(|len| scanner.scan(&bytes[..len], len == bytes.len()));
        ensure!(whole == in_pieces, "{grammar:?}: {whole:?}, but in pieces {in_pieces:?}");
        let mode = if grammar == Grammar::Shell { Mode::Shell } else { Mode::Detect };
        let syntax = Syntax { json5: grammar != Grammar::Json, ..Syntax::default() };
        let mut lexer =
            TypedLexer::with_mode(&text, syntax, &Limits::new(), mode(Capabilities::ALL));
        if lexer.skip().is_ok() {
            let end = lexer.offset().map(Scanned::Value);
            ensure!(whole == end, "{grammar:?}: {whole:?}, but the lexer has {end:?}");
        }
    }
    Ok(())
}

fn value_of<'de>(mut source: impl Source<'de>) -> bjson::Result<Value> {
    let value = Value::from_source(&mut source, false)?;
    source.finish().map(|()| value)
}

/// Checks that a value's typed JSON reads back as that value, whatever its objects look like.
fn check_typed_json(value: &Value) -> Result<()> {
    let typed = value.to_typed_json();
    let read_back = Value::from_typed_json(&typed)?;
    // The text omits a NaN's payload and a decimal NaN's sign, so the values are compared as
    // text.
    ensure!(read_back.to_typed_json() == typed, "{typed} changes when read");
    ensure!(read_back == *value || typed.contains("NaN"), "{value:?} reads back as {read_back:?}");
    Ok(())
}

/// Checks that reading wrappers never makes a conversion fail, and changes no bytes unless
/// the text contains one.
fn check_target<C: Codec>(text: &str, codec: &C) -> Result<()> {
    let settings = codec.settings();
    let capabilities = codec.new_writer(Vec::new()).capabilities();
    let notices = Notices::default();
    let convert = |mode| {
        let lexer = TypedLexer::with_mode(text, settings.syntax(), &settings.limits, mode);
        ops::collect(codec, 0, |out, _| ops::copy(lexer.with_notices(&notices), out))
    };
    let lexer = Lexer::new(text, settings.syntax(), &settings.limits);
    let plain = ops::collect(codec, 0, |out, _| ops::copy(lexer, out));
    let outcome =
        |result: &bjson::Result<Vec<u8>>| result.clone().map_err(|error| error.to_string());
    let name = C::NAME;
    let watched = convert(Mode::Plain(capabilities));
    ensure!(
        outcome(&watched) == outcome(&plain),
        "{name}: {watched:?}, but {plain:?} as plain JSON"
    );
    let detected = convert(Mode::Detect(capabilities));
    if !notices.wrapper_read_as_plain() && plain.is_ok() {
        ensure!(outcome(&detected) == outcome(&plain), "{name}: {detected:?} with no wrapper");
    }
    if let (Ok(_), Err(error)) = (&plain, &detected) {
        // A `$date` may be more precise than the format's dates.
        ensure!(error.kind() == ErrorKind::Loss(Loss::SubMillisecond), "{name}: {error}");
    }
    Ok(())
}

/// Returns the typed JSON in the corpus, plus some forms that the corpus lacks.
pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    let more = [
        r#"{"a":{"$date":1},"b":{"$type":"00","$binary":"AQI="},"c":{"$date":"2020-01-02T03:04:05.0001+0100"}}"#,
        r#"{"a":{"$typed":{"value":{"$map":[[1,{"$map":{"in":1.5}}],["\u0000",2]]},"name":"A"}}}"#,
        "{ _id: ObjectId('65a1b2c3d4e5f60718293a4b'), at: ISODate('2020-01-02'), n: Long('7'), r: /[/]a/i }",
        "{ a: DBRef('c', UUID('00112233-4455-6677-8899-aabbccddeeff'), 'd'), b: Code('f', { c: MinKey }) }",
        "[ Timestamp({ t: 1, i: 2 }), BinData(0, 'AQI='), NumberDecimal(1.50), new Date(5), 'a' + `b` ]",
        "[ Binary.fromFloat32Array(new Float32Array([ 1.5, 2 ])), Binary.fromBits([1, 0]), -0, 4294967296, 0b1 ]",
        r"[ DBRef('c', 1, { x: Long.fromString('f', 16) }), RegExp('/', 'g'), '\u{41}\d', ISODate('20200102T03') ]",
        "[ Binary(Buffer.from('0102', 'hex'), 4), DBPointer('c', ObjectId('65a1b2c3d4e5f60718293a4b')) ]",
    ];
    let mut all = super::texts()?;
    all.retain(|text| text.contains(&b'$'));
    all.extend(more.map(|text| text.as_bytes().to_vec()));
    Ok(all)
}
