//! What the command does to a stream of any format: an edit does to each document what it does to a
//! `Value`, a test that never holds changes nothing, and a part keeps its meaning without its document.

use super::text::SEPARATOR;
use crate::{Order, Switches, equal_across_formats};
use anyhow::{Context, Result, ensure};
use bjson::{Edit, Filter, Format, Limits, Operation, Options, Path, Value};
use bjson_api::Edit as ValueEdit;

/// The input is a stream, a path and JSON5.
pub(super) fn check(data: &[u8]) -> Result<()> {
    let mut parts = data.rsplitn(3, |&byte| byte == SEPARATOR);
    let mut next_text = || parts.next().and_then(|part| std::str::from_utf8(part).ok());
    let (Some(json), Some(Ok(path))) = (next_text(), next_text().map(Path::parse)) else {
        return Ok(());
    };
    let stream = parts.next().unwrap_or_default();
    let options = options(false);
    let Some((format, documents)) = read(&options, stream) else { return Ok(()) };
    let input = Stream { bytes: stream, format, documents, options };
    if format == Format::Fj2 {
        input.check_part(&path)?;
    }
    let Ok(value) = input.options.decode(json.as_bytes(), Format::Json5) else { return Ok(()) };
    // What a wrapper means depends on the format, and in text a path may lead into one.
    let has_wrappers = |text: &[u8]| text.contains(&b'$') || text.contains(&b'\\');
    let is_plain = !(has_wrappers(json.as_bytes()) || format.is_text() && has_wrappers(stream));
    for (edit, on_value) in [
        (Edit::set(path.clone(), json), ValueEdit::Set(path.clone(), value.clone())),
        (Edit::insert(path.clone(), json), ValueEdit::Insert(path.clone(), value.clone())),
        (Edit::replace(path.clone(), json), ValueEdit::Replace(path.clone(), value.clone())),
        (Edit::remove(path.clone()), ValueEdit::Remove(path.clone())),
        (Edit::patch(json), ValueEdit::Patch(value)),
    ] {
        input.check_edit(edit, is_plain.then_some(&on_value))?;
    }
    Ok(())
}

fn options(length_prefix: bool) -> Options {
    let limits = Limits::new().with_expansion(1 << 16).with_digits(400);
    Switches { length_prefix, limits, ..Switches::default() }.bjson()
}

/// The format and the documents of a sound stream with no envelope.
fn read(options: &Options, stream: &[u8]) -> Option<(Format, Vec<Value>)> {
    let input = options.open(stream, None).ok().filter(|input| input.envelopes().is_empty())?;
    Some((input.format().ok()?, input.values().collect::<bjson::Result<_>>().ok()?))
}

struct Stream<'a> {
    bytes: &'a [u8],
    format: Format,
    documents: Vec<Value>,
    options: Options,
}

impl Stream<'_> {
    /// The documents after an edit, or `None` if it is refused.
    fn edited(&self, edit: Edit, test: Option<Filter>) -> Result<Option<Vec<Value>>> {
        let mut bytes = Vec::new();
        let mut input = self.options.open(self.bytes, None)?;
        let options = options(input.has_length_prefix());
        let mut output = input.output_alike(&mut bytes)?;
        if input.run(&Operation::edit(edit).filter(test), &mut output).and(output.finish()).is_err()
        {
            return Ok(None);
        }
        let named = Some(self.format).filter(|format| !format.is_text());
        let options = options.extension(if named.is_none() { "json" } else { "" });
        let count = options.open(&bytes[..], named)?.validate().context("the output")?;
        ensure!(count == self.documents.len() as u64, "the output has {count} documents");
        // A new key may have a lone surrogate, which a `Value` cannot hold.
        Ok(options.open(&bytes[..], named)?.values().collect::<bjson::Result<_>>().ok())
    }

    fn check_edit(&self, edit: Edit, on_value: Option<&ValueEdit>) -> Result<()> {
        let order = if self.format == Format::Ydb { Order::Any } else { Order::Kept };
        let passed = self.edited(edit.clone(), Some(Filter::parse("1 == 2")?))?;
        for (before, after) in self.documents.iter().zip(passed.unwrap_or_default()) {
            ensure!(equal_across_formats(before, &after, order), "{before} passes as {after}");
        }
        let (Some(edited), Some(on_value)) = (self.edited(edit, None)?, on_value) else {
            return Ok(());
        };
        for (before, after) in self.documents.iter().zip(edited) {
            let mut expected = before.clone();
            // An edit may spell out a reference that repeats the one before, and finds no key that is one.
            let text = before.to_typed_json();
            let is_comparable =
                !(text.contains("#-1") || text.contains("$map") && text.contains("$reference"));
            if is_comparable && on_value.apply(&mut expected, usize::MAX).is_ok() {
                let is_equal = equal_across_formats(&expected, &after, order);
                ensure!(is_equal, "{on_value:?} makes {after} of {before}, not {expected}");
            }
        }
        Ok(())
    }

    /// A part that is printed with no warning has the same plain JSON when it is read back alone.
    fn check_part(&self, path: &Path) -> Result<()> {
        let plain = self.options.clone().plain(true);
        let get = |options: &Options, to: Format| -> Result<_> {
            let mut out = Vec::new();
            let summary = options.open(self.bytes, None)?.get(path, to, &mut out)?;
            Ok((out, summary))
        };
        let (Ok((part, summary)), Ok((expected, _))) =
            (get(&self.options, Format::TypedJson), get(&plain, Format::Json))
        else {
            return Ok(());
        };
        if !summary.warnings.is_empty() || summary.written != 1 || summary.documents != 1 {
            return Ok(());
        }
        let alone = self.options.convert(&part, Format::TypedJson, Format::Fj2)?;
        let found = plain.convert(&alone, Format::Fj2, Format::Json)?;
        let [found, expected] =
            [&found, &expected].map(|json| String::from_utf8_lossy(json.trim_ascii()));
        ensure!(found == expected, "{path} is {expected}, but alone it is {found}");
        Ok(())
    }
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    const DOCUMENTS: [&str; 3] = [
        r#"{"a":[1,2.5,{"b":null}],"c":{"d":"é","e":{"$numberDecimal":"1.50"}}}"#,
        r#"{"a":{"$date":"2020-01-02T03:04:05Z"},"c":{"d":{"$numberLong":"5"}}}"#,
        r#"{"$typed":{"name":"a.B","value":{"a":[0.5],"c":{"d":{"$reference":"$.a"},"e":{"$reference":"$"}}}}}"#,
    ];
    let mut streams: Vec<Vec<u8>> = DOCUMENTS.map(Vec::from).into();
    for format in crate::FORMATS {
        for document in DOCUMENTS {
            streams.push(Switches::default().lossy().api(format).from_typed_json(document)?);
        }
    }
    let doubled: Vec<_> = streams.iter().map(|stream| stream.repeat(2)).collect();
    streams.extend(doubled);
    streams.push("{ a: Long('7'), c: { d: ObjectId('65a1b2c3d4e5f60718293a41') } }".into());
    let edits =
        [("$.a[#]", "7.5"), ("$.c", "{c:{d:null,f:[1.5]}}"), ("$.c.d", r#"{a:{"$minKey":1}}"#)];
    let seeds = streams.iter().flat_map(|stream| {
        edits.map(|(path, json)| [stream, path.as_bytes(), json.as_bytes()].join(&SEPARATOR))
    });
    Ok(seeds.collect())
}
