//! Bytes survive a round trip through a hex dump, a list, rows or Lucene's envelope, and
//! each of those parsers returns on any input.

use anyhow::{Result, ensure};
use bjson::{Format, Limits, Options, TextEncoding};
use std::fmt::Write;

const LUCENE_HEADER: &[u8] = b"\x3f\xd7\x6c\x17\x05state\0\0\0\x01\0\0\0\x01";
const SNAPPY_SIGNATURE: &[u8] = b"\xff\x06\0\0sNaPpY";
const LUCENE_FOOTER: [u8; 8] = [0xc0, 0x28, 0x93, 0xe8, 0, 0, 0, 0];

pub(super) fn check(data: &[u8]) -> Result<()> {
    let limits = Limits::new().with_expansion(1 << 16).with_digits(400).with_document(1 << 19);
    let options = Options::new().limits(limits);
    let hex = options.clone().text_encoding(Some(TextEncoding::Hex));
    let inside =
        |options: &Options, input: &[u8]| options.open(input, Some(Format::Ydb))?.into_bytes();
    let json = |options: &Options, input: &[u8], format: Option<Format>| {
        let mut out = Vec::new();
        options.open(input, format)?.convert(Format::Json, &mut out).map(|_| out)
    };

    let bare = inside(&options, data).ok();
    let signed: Vec<i8> = data.iter().map(|&byte| byte as i8).collect();
    for text in [xxd(data)?, format!("{signed:?}")] {
        ensure!(inside(&hex, text.as_bytes()).ok() == bare, "other bytes come out of {text}");
    }

    let mut file = in_lucene(data);
    let is_marked_compressed = data.starts_with(b"DFL\0") || data.starts_with(b"ZSTD\0");
    if bare.as_deref() == Some(data) && !is_marked_compressed {
        ensure!(inside(&options, &file).ok() == bare, "other bytes come out of Lucene's envelope");
    }
    let _ = json(&options, &file, None);
    let at = LUCENE_HEADER.len() + data.len() / 2;
    file[at] ^= 1;
    ensure!(inside(&options, &file).is_err(), "a flipped bit at {at} goes unnoticed");

    check_snappy(data, bare.as_deref() == Some(data), &options)?;

    let rows = hex.clone().rows(true);
    let strict = sqlite_jsonb::Options::new().limits(limits);
    // A row whose bytes are a JSON array or object is text, even if they are a blob too.
    let is_blob = strict.validate(data).is_ok() && !matches!(data.first(), Some(b'[' | b'{'));
    if let (true, Ok(line)) = (is_blob, strict.to_json(data)) {
        let column = format!("X'{0}'\r\nNULL\r\nx'{0}'\r\n", hex::encode(data));
        let read = json(&rows, column.as_bytes(), Some(Format::Sqlite))?;
        ensure!(read == format!("{line}\n\n{line}\n").as_bytes(), "the rows give {read:?}");
    }

    super::rows::compare(data)?;

    // When the raw input is treated as each of these layers, the call only has to
    // return.
    let _ = json(&options, &[&LUCENE_HEADER[..4], data].concat(), None);
    let _ = json(&options, &[SNAPPY_SIGNATURE, data].concat(), None);
    let _ = json(&hex, data, None);
    let _ = json(&rows, data, None);
    let _ = json(&rows.text_encoding(Some(TextEncoding::Base64)), data, None);
    Ok(())
}

/// Checks that a compressed stream returns its original bytes if they `are_bare`, and
/// never returns different bytes after damage.
fn check_snappy(data: &[u8], are_bare: bool, options: &Options) -> Result<()> {
    let inside = |stream: &[u8]| options.open(stream, Some(Format::Ydb))?.into_bytes();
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
