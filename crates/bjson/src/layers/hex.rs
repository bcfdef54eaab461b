//! Decodes bytes as tools print them. Hex and hex dumps are handled here, and other notations in
//! `literals`.
//!
//! In each function, `start` is the offset of `text` in the input.

use super::literals;
use crate::{Error, Result};

/// The minimum number of digits in the offset that starts each line of a dump.
const OFFSET_DIGITS: usize = 7;
const NODE_BUFFER: &[u8] = b"<Buffer";

/// Decodes `text`, which must have no leading or trailing whitespace.
pub(super) fn decode(text: &[u8], start: usize) -> Result<Vec<u8>> {
    match text {
        [b'"', quoted @ .., b'"'] if quoted.iter().all(u8::is_ascii_hexdigit) => {
            digits(quoted, start + 1)
        }
        [b'"', ..] | [b'b', b'"' | b'\'', ..] | [b'(', b'b', b'"' | b'\'', ..] => {
            literals::strings(text, start)
        }
        _ if text.starts_with(b"bytearray(b") => literals::strings(text, start),
        _ if is_dump(text) => dump(text, start),
        _ => digits(text, start).or_else(|error| not_digits(text, start).unwrap_or(Err(error))),
    }
}

/// Decodes text that is not hex digits, if it uses one of the other notations.
fn not_digits(text: &[u8], start: usize) -> Option<Result<Vec<u8>>> {
    if let Some(at) = memchr::memmem::find(text, b"... ") {
        let cause = "the remaining bytes were left out; in Node, print buffer.toString('hex')";
        Some(Err(Error::invalid(start + at, cause)))
    } else if text.starts_with(NODE_BUFFER) {
        Some(node_buffers(text, start))
    } else if memchr::memchr2(b'[', b'{', text).is_some() || literals::is_bare_list(text) {
        Some(literals::list(text, start))
    } else {
        None
    }
}

/// Returns true if `text` is read as hex but could also be decimal numbers like `10,20`.
pub(super) fn may_be_decimal(text: &[u8]) -> bool {
    literals::is_bare_list(text) && digits(text, 0).is_ok()
}

/// Decodes one or more Node buffers like `<Buffer 4c 17>`.
fn node_buffers(text: &[u8], mut start: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for buffer in text.split_inclusive(|&byte| byte == b'>') {
        start += buffer.len();
        let inside = buffer.trim_ascii_start().strip_prefix(NODE_BUFFER);
        let Some([hex @ .., b'>']) = inside else {
            return Err(Error::invalid(start - buffer.len(), "expected <Buffer …>"));
        };
        bytes.extend(digits(hex, start - hex.len() - 1)?);
    }
    Ok(bytes)
}

pub(super) fn unexpected(at: usize, found: u8) -> Error {
    Error::invalid(at, format_args!("unexpected character '{}'", found.escape_ascii()))
}

pub(super) fn number(digits: &[u8]) -> Option<u64> {
    let is_hex = digits.iter().all(u8::is_ascii_hexdigit);
    u64::from_str_radix(std::str::from_utf8(digits).ok().filter(|_| is_hex)?, 16).ok()
}

fn bare_digits(digits: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = vec![0; digits.len() / 2];
    bjson_types::decode_hex_into(digits, &mut bytes).map(|()| bytes)
}

/// Decodes pairs of digits, with any of the usual prefixes and separators between them.
fn digits(text: &[u8], start: usize) -> Result<Vec<u8>> {
    if let Some(bytes) = bare_digits(text) {
        return Ok(bytes);
    }
    let mut digits = Vec::with_capacity(text.len());
    let mut at = 0;
    while at < text.len() {
        let between_bytes = digits.len() % 2 == 0;
        at += match text[at..] {
            // A one-digit literal, as in `0x1, 0x2`.
            [b'0', b'x' | b'X', digit, b',' | b' ', ..] | [b'0', b'x' | b'X', digit]
                if between_bytes && digit.is_ascii_hexdigit() =>
            {
                digits.extend([b'0', digit]);
                3
            }
            [b'0' | b'\\', b'x' | b'X', ..] | [b'x' | b'X', b'\'', ..] if between_bytes => 2,
            [b'\\', b'\\', ..] | [b'\'' | b',' | b':' | b';', ..] if between_bytes => 1,
            [space, ..] if space.is_ascii_whitespace() => 1,
            [digit, ..] if digit.is_ascii_hexdigit() => {
                digits.push(digit);
                1
            }
            _ => return Err(unexpected(start + at, text[at])),
        };
    }
    bare_digits(&digits).ok_or_else(|| Error::invalid(start + at, "the number of digits is odd"))
}

/// Returns true if the first line starts with an offset, as in the output of `xxd` or `hexdump -C`.
fn is_dump(text: &[u8]) -> bool {
    let line = text.split(|&byte| byte == b'\n').next().unwrap_or_default().trim_ascii_end();
    matches!(split_offset(line), Some((_, [b':', b' ', ..] | [b' ', b' ', .., b'|'])))
}

fn split_offset(line: &[u8]) -> Option<(u64, &[u8])> {
    let len = line.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    let (offset, rest) = line.split_at(len);
    Some((number(offset).filter(|_| len >= OFFSET_DIGITS)?, rest))
}

/// Returns where the text column starts in a dump line whose offset has been removed.
fn text_column(rest: &[u8]) -> Option<usize> {
    match rest {
        [b':', ..] => rest.windows(2).position(|pair| pair == b"  "),
        _ => rest.iter().position(|&byte| byte == b'|'),
    }
}

/// Decodes the output of `xxd` or `hexdump -C`, using the offsets to detect missing lines.
fn dump(text: &[u8], start: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut first_offset = None;
    let mut at = start;
    for whole_line in text.split(|&byte| byte == b'\n') {
        let line = whole_line.trim_ascii_start();
        at += whole_line.len() - line.len();
        if let Some((offset, rest)) = split_offset(line) {
            if offset.checked_sub(*first_offset.get_or_insert(offset)) != Some(bytes.len() as u64) {
                return Err(Error::invalid(
                    at,
                    "the offset does not continue from the previous line",
                ));
            }
            let column = &rest[..text_column(rest).unwrap_or(rest.len())];
            bytes.extend(digits(column, at + line.len() - rest.len())?);
        } else if line.starts_with(b"*") {
            let cause = "the dump leaves out repeated lines; create it with xxd or hexdump -Cv";
            return Err(Error::invalid(at, cause));
        } else if let Some(&first) = line.first() {
            return Err(unexpected(at, first));
        }
        at += line.len() + 1;
    }
    Ok(bytes)
}
