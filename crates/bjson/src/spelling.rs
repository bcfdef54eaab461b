//! Bytes that have been pasted as text.

use crate::{Error, Result};
use base64::{Engine, prelude::BASE64_STANDARD_NO_PAD};

/// A way to spell bytes as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spelling {
    /// Hex in either case, with any spaces; also as `X'..'`, `0x..`, PostgreSQL's `\x..`, and the quoted
    /// string that redis-cli prints.
    Hex,
    /// Base64: standard or URL-safe, wrapped or not, with or without padding.
    Base64,
}

impl Spelling {
    /// The bytes that `text` spells.
    pub(crate) fn decode(self, text: &[u8]) -> Result<Vec<u8>> {
        let body = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii_start();
        let (at, body) = (text.len() - body.len(), body.trim_ascii_end());
        let (at, body, is_quoted) = match body {
            [b'"', inner @ .., b'"'] => (at + 1, inner, true),
            _ => (at, body, false),
        };
        match self {
            Self::Base64 => base64(body, at).map_err(|error| error.in_format("base64")),
            Self::Hex if is_quoted && !body.iter().all(u8::is_ascii_hexdigit) => redis(body, at),
            Self::Hex => hex(body, at),
        }
        .map_err(|error| error.in_format("hex"))
    }

    /// The name of the option that asks for this spelling.
    pub(crate) fn name(self) -> &'static str {
        if self == Self::Hex { "hex" } else { "base64" }
    }
}

fn byte(digits: &[u8]) -> Option<u8> {
    digits
        .iter()
        .try_fold(0, |high, &digit| Some(high << 4 | char::from(digit).to_digit(16)? as u8))
}

fn unexpected(at: usize, found: u8) -> Error {
    Error::invalid(at, format_args!("'{}' does not belong here", found.escape_ascii()))
}

fn hex(text: &[u8], start: usize) -> Result<Vec<u8>> {
    let (mut digits, mut at) = (Vec::with_capacity(text.len()), 0);
    while at < text.len() {
        let between_bytes = digits.len().is_multiple_of(2);
        at += match text[at..] {
            // A literal of one digit, as in `0x1, 0x2`.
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
    hex::decode(digits).map_err(|_| Error::invalid(start + at, "the number of digits is odd"))
}

fn redis(text: &[u8], start: usize) -> Result<Vec<u8>> {
    let (mut bytes, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let (len, decoded) = match text[at..] {
            [b'\\', b'x', high, low, ..] => (4, byte(&[high, low])),
            [b'\\', letter, ..] => (
                2,
                b"\\\"nrtab"
                    .iter()
                    .position(|&own| own == letter)
                    .map(|place| b"\\\"\n\r\t\x07\x08"[place]),
            ),
            [b'\n' | b'\r', ..] => {
                at += 1;
                continue;
            }
            _ => (1, Some(text[at]).filter(|plain| !matches!(plain, b'\\' | b'"'))),
        };
        bytes.push(decoded.ok_or_else(|| unexpected(start + at, text[at]))?);
        at += len;
    }
    Ok(bytes)
}

fn base64(text: &[u8], start: usize) -> Result<Vec<u8>> {
    let mut standard = Vec::with_capacity(text.len());
    for (at, &symbol) in text.iter().enumerate() {
        match symbol {
            b'-' => standard.push(b'+'),
            b'_' => standard.push(b'/'),
            b'+' | b'/' | b'=' => standard.push(symbol),
            _ if symbol.is_ascii_alphanumeric() => standard.push(symbol),
            _ if symbol.is_ascii_whitespace() => {}
            _ => return Err(unexpected(start + at, symbol)),
        }
    }
    // Padding ends one text, and another may follow.
    let mut bytes = Vec::new();
    for part in standard.split(|&symbol| symbol == b'=') {
        let decoded = BASE64_STANDARD_NO_PAD.decode_vec(part, &mut bytes);
        decoded.map_err(|_| Error::invalid(start + text.len(), "the text ends within a byte"))?;
    }
    Ok(bytes)
}
