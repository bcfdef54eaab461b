//! Reads the Lucene header and footer that Elasticsearch and OpenSearch put around their state and
//! snapshot files. `docs/formats/smile.md` describes the layout.

use super::{Layers, compression::DEFLATE_MARK};
use crate::bytes::Bytes;
use crate::{Envelope, Error, ErrorKind, Limits, Printable, Result};
use bjson_core::Cursor;
use flate2::Crc;

const HEADER_MAGIC: [u8; 4] = [0x3f, 0xd7, 0x6c, 0x17];
/// The footer's magic bytes, followed by four zeros that identify the checksum algorithm.
const FOOTER_START: [u8; 8] = [0xc0, 0x28, 0x93, 0xe8, 0, 0, 0, 0];
const CHECKSUM_LEN: usize = 8;
const FOOTER_LEN: usize = FOOTER_START.len() + CHECKSUM_LEN;
/// The codec whose header has four extra bytes for the content type.
const STATE_CODEC: &[u8] = b"state";
const ZSTD_MARK: &[u8] = b"ZSTD\0";

/// Verifies the checksum of a Lucene file and returns the bytes between its header and footer. The
/// file contains one document, so it is loaded into memory in full.
pub(super) fn open<'a>(
    mut bytes: Bytes<'a>,
    limits: &Limits,
    layers: &mut Layers,
) -> Result<Bytes<'a>> {
    if !bytes.starts_with(&HEADER_MAGIC) {
        return Ok(bytes);
    }
    let named = |error: Error| error.in_format("Lucene");
    let (envelope, header_len) = header(bytes.peek(512)?).map_err(named)?;
    let file = bytes.peek_all(limits.document)?;
    let damage = check_footer(file, header_len).map_err(named).err();
    let footer_len = match &damage {
        Some(error) if error.kind() == ErrorKind::Truncated => cut_footer_len(&file[header_len..]),
        _ => FOOTER_LEN,
    };
    layers.envelopes.push(envelope);
    layers.damage = layers.damage.take().or(damage);
    bytes.skip(header_len);
    let mut content = bytes.without_last(footer_len);
    if content.starts_with(ZSTD_MARK) {
        content.skip(ZSTD_MARK.len());
    }
    Ok(content)
}

/// Returns the length of the partial footer at the end of a truncated file.
fn cut_footer_len(file: &[u8]) -> usize {
    let starts_footer = |tail: &[u8]| tail.iter().zip(&FOOTER_START).all(|(a, b)| a == b);
    (1..=FOOTER_LEN.min(file.len()))
        .rfind(|len| starts_footer(&file[file.len() - len..]))
        .unwrap_or(0)
}

/// Parses the header, and returns its envelope and its length.
fn header(start: &[u8]) -> Result<(Envelope, usize)> {
    let mut cursor = Cursor { bytes: start, at: HEADER_MAGIC.len() };
    let name_len = cursor.byte()?;
    let name = cursor.take(name_len.into())?;
    let version = u32::from_be_bytes(cursor.array()?);
    if name == STATE_CODEC {
        cursor.take(4)?;
    }
    let codec = Printable::new(&String::from_utf8_lossy(name), 80).to_string();
    let content = &start[cursor.at..];
    let is_marked = |mark: &&[u8]| content.starts_with(mark) || mark.starts_with(content);
    let has_document = [DEFLATE_MARK, ZSTD_MARK, b"{\""].iter().any(is_marked);
    #[cfg(feature = "smile")]
    let has_document = has_document || smile_codec::layout::starts_with_header(content);
    if name != STATE_CODEC && !has_document {
        let cause = format!(
            "this is an index file (its codec is {codec}) and contains no document; the state files \
             (_state/*.st) and snapshot metadata (meta-*.dat, snap-*.dat) do"
        );
        return Err(Error::invalid(cursor.at, cause));
    }
    Ok((Envelope::Lucene { codec, version }, cursor.at))
}

fn check_footer(file: &[u8], header_len: usize) -> Result<()> {
    let footer_at = file.len().saturating_sub(FOOTER_LEN);
    let stored = file[footer_at..].strip_prefix(&FOOTER_START).and_then(<[u8]>::first_chunk);
    let Some(&stored) = stored.filter(|_| footer_at >= header_len) else {
        let cause =
            "the file does not end with its footer and checksum, so it is cut off or damaged";
        return Err(Error::new(ErrorKind::Truncated, cause).at(file.len()));
    };
    let checksum_at = file.len() - CHECKSUM_LEN;
    let mut crc = Crc::new();
    crc.update(&file[..checksum_at]);
    let stored = u64::from_be_bytes(stored);
    if stored == u64::from(crc.sum()) {
        return Ok(());
    }
    let cause = format!(
        "the checksum is {stored:08x}, but the content's checksum is {:08x}, so the file is damaged",
        crc.sum()
    );
    Err(Error::invalid(checksum_at, cause))
}
