//! Decodes bytes that have been pasted as text.

use super::hex::{self, unexpected};
use crate::{Error, Hint, Result};
use base64::{Engine, prelude::BASE64_STANDARD_NO_PAD};

pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A way to write bytes as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextEncoding {
    /// Hex in upper or lower case, with any whitespace. This also accepts `X'..'`, `0x..`,
    /// PostgreSQL's `\x..`, the quoted string that redis-cli prints, the output of `xxd` and
    /// `hexdump -C`, and bytes as Python, Java, Go, Rust and Node print them.
    Hex,
    /// Standard or URL-safe base64, with or without line wrapping and padding.
    Base64,
}

impl TextEncoding {
    /// Returns the bytes that `text` encodes.
    pub(crate) fn decode(self, text: &[u8]) -> Result<Vec<u8>> {
        let body = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text).trim_ascii_start();
        let at = text.len() - body.len();
        let decoded = match (self, body.trim_ascii_end()) {
            (Self::Hex, body) => hex::decode(body, at),
            (Self::Base64, [b'"', quoted @ .., b'"']) => base64(quoted, at + 1),
            (Self::Base64, body) => base64(body, at),
        };
        decoded.map_err(|error| error.in_format(self.name()))
    }

    /// Returns true if `text` is read as hex but could also be decimal numbers.
    pub(crate) fn may_be_decimal(self, text: &[u8]) -> bool {
        self == Self::Hex && hex::may_be_decimal(text)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Base64 => "base64",
        }
    }

    pub(crate) fn hint(self) -> Hint {
        match self {
            Self::Hex => Hint::Hex,
            Self::Base64 => Hint::Base64,
        }
    }
}

/// Decodes base64. `start` is the offset of `text` in the input.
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
    // Padding ends one base64 string, and another may follow.
    let mut bytes = Vec::new();
    for part in standard.split(|&symbol| symbol == b'=') {
        let decoded = BASE64_STANDARD_NO_PAD.decode_vec(part, &mut bytes);
        decoded.map_err(|_| {
            Error::invalid(start + text.len(), "the text ends in the middle of a byte")
        })?;
    }
    Ok(bytes)
}
