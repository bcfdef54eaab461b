//! Bytes survive a round trip through a hex dump, a list, rows or Lucene's envelope, and
//! each of those parsers returns on any input.

use super::Run;
use anyhow::{Result, ensure};
use bjson::{Format, Limits, Options, TextEncoding};
use std::fmt::Write;

const LUCENE_HEADER: &[u8] = b"\x3f\xd7\x6c\x17\x05state\0\0\0\x01\0\0\0\x01";
const SNAPPY_SIGNATURE: &[u8] = b"\xff\x06\0\0sNaPpY";
const LUCENE_FOOTER: [u8; 8] = [0xc0, 0x28, 0x93, 0xe8, 0, 0, 0, 0];

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let limits = run.stream_limits();
    let options = Options::new().limits(limits);
    run.parts(&[
        &|| check_hex(data, &options, run),
        &|| check_lucene(data, &options),
        &|| check_snappy(data, &options),
        &|| check_blob_rows(data, limits),
        &|| super::rows::compare(data, run),
        &|| {
            read_as_each_layer(data, &options, run);
            Ok(())
        },
    ])
}

/// Returns the bytes that are left when all layers have been removed.
fn inside(options: &Options, input: &[u8]) -> bjson::Result<Vec<u8>> {
    options.open(input, Some(Format::Ydb))?.into_bytes()
}

/// Returns true if `data` has no layer of its own.
fn is_bare(options: &Options, data: &[u8]) -> bool {
    inside(options, data).is_ok_and(|bare| bare == data)
}

fn json(options: &Options, input: &[u8], format: Option<Format>) -> bjson::Result<Vec<u8>> {
    let mut out = Vec::new();
    options.open(input, format)?.convert(Format::Json, &mut out).map(|_| out)
}

fn check_hex(data: &[u8], options: &Options, run: &Run) -> Result<()> {
    let hex = options.clone().text_encoding(Some(TextEncoding::Hex));
    let bare = inside(options, data).ok();
    for is_dump in run.among([true, false]) {
        let signed = || data.iter().map(|&byte| byte as i8).collect::<Vec<_>>();
        let text = if is_dump { xxd(data)? } else { format!("{:?}", signed()) };
        ensure!(inside(&hex, text.as_bytes()).ok() == bare, "other bytes come out of {text}");
        run.count(bare.iter().count());
    }
    Ok(())
}

fn check_lucene(data: &[u8], options: &Options) -> Result<()> {
    let mut file = in_lucene(data);
    let is_marked_compressed = data.starts_with(b"DFL\0") || data.starts_with(b"ZSTD\0");
    if is_bare(options, data) && !is_marked_compressed {
        ensure!(inside(options, &file)? == data, "other bytes come out of Lucene's envelope");
    }
    let at = LUCENE_HEADER.len() + data.len() / 2;
    file[at] ^= 1;
    ensure!(inside(options, &file).is_err(), "a flipped bit at {at} goes unnoticed");
    Ok(())
}

fn check_blob_rows(data: &[u8], limits: Limits) -> Result<()> {
    let rows = Options::new().limits(limits).text_encoding(Some(TextEncoding::Hex)).rows(true);
    let strict = sqlite_jsonb::Options::new().limits(limits);
    // A row whose bytes are a JSON array or object is text, even if they are a blob too.
    let is_blob = strict.validate(data).is_ok() && !matches!(data.first(), Some(b'[' | b'{'));
    if let (true, Ok(line)) = (is_blob, strict.to_json(data)) {
        let column = format!("X'{0}'\r\nNULL\r\nx'{0}'\r\n", hex::encode(data));
        let read = json(&rows, column.as_bytes(), Some(Format::Sqlite))?;
        ensure!(read == format!("{line}\n\n{line}\n").as_bytes(), "the rows give {read:?}");
    }
    Ok(())
}

/// Treats the raw input as each layer. These calls only have to return.
fn read_as_each_layer(data: &[u8], options: &Options, run: &Run) {
    let encoded = |encoding| options.clone().text_encoding(Some(encoding));
    let readings: [&dyn Fn() -> bjson::Result<Vec<u8>>; 6] = [
        &|| json(options, &in_lucene(data), None),
        &|| json(options, &[&LUCENE_HEADER[..4], data].concat(), None),
        &|| json(options, &[SNAPPY_SIGNATURE, data].concat(), None),
        &|| json(&encoded(TextEncoding::Hex), data, None),
        &|| json(&encoded(TextEncoding::Hex).rows(true), data, None),
        &|| json(&encoded(TextEncoding::Base64).rows(true), data, None),
    ];
    for read in run.among(readings) {
        let _ = read();
    }
}

/// Checks that a compressed stream returns its original bytes if they have no layer of their own,
/// and never returns different bytes after damage.
fn check_snappy(data: &[u8], options: &Options) -> Result<()> {
    let are_bare = is_bare(options, data);
    let inside = |stream: &[u8]| inside(options, stream);
    let mut stream = [SNAPPY_SIGNATURE, &snappy_chunk(data)].concat();
    let whole = inside(&stream).ok();
    ensure!(!are_bare || whole.as_deref() == Some(data), "other bytes come out of Snappy");
    ensure!(inside(&stream[..stream.len() - 1]).is_err(), "a cut in Snappy goes unnoticed");
    let at = stream.len() - 1 - data.len() % (stream.len() - SNAPPY_SIGNATURE.len() - 1);
    stream[at] ^= 1;
    ensure!(
        inside(&stream).ok().is_none_or(|bytes| Some(bytes) == whole),
        "a flipped bit at {at} changes it"
    );
    Ok(())
}

fn snappy_chunk(data: &[u8]) -> Vec<u8> {
    let content = [&minlz::crc::crc(data).to_le_bytes()[..], &minlz::encode(data)].concat();
    [&((content.len() as u32) << 8).to_le_bytes()[..], &content].concat()
}

fn xxd(bytes: &[u8]) -> Result<String> {
    let mut dump = String::new();
    for (index, line) in bytes.chunks(16).enumerate() {
        let groups: Vec<String> = line.chunks(2).map(hex::encode).collect();
        let shown = |&byte: &u8| if matches!(byte, b' '..=b'~') { char::from(byte) } else { '.' };
        let text: String = line.iter().map(shown).collect();
        writeln!(dump, "{:08x}: {:39}  {text}", 16 * index, groups.join(" "))?;
    }
    Ok(dump)
}

fn in_lucene(content: &[u8]) -> Vec<u8> {
    /// A bitwise CRC-32, which shares no code with the reader's implementation.
    fn crc32(bytes: &[u8]) -> u32 {
        let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
        !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
    }
    let mut file = [LUCENE_HEADER, content, &LUCENE_FOOTER].concat();
    file.extend(u64::from(crc32(&file)).to_be_bytes());
    file
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    let blobs = super::blobs(&[Format::Sqlite, Format::Smile])?;
    let mut seeds = Vec::new();
    for pair in blobs.chunks_exact(2) {
        let rows =
            format!("X'{}'\nNULL\n'[1]'\n{}\n", hex::encode(&pair[0]), hex::encode(&pair[1]));
        seeds.extend([pair[0].clone(), rows.into(), xxd(&pair[1])?.into(), in_lucene(&pair[1])]);
        seeds.push(snappy_chunk(&pair[0].repeat(3)));
    }
    Ok(seeds)
}
