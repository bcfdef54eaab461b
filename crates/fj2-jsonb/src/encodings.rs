//! Decodes the six string encodings to UTF-8.

use crate::wire::*;
use alloc::{string::String, sync::Arc};
use bjson_core::{Error, Key, Result, Transcoder, text};
use byteorder::{BigEndian, ByteOrder, LittleEndian};

/// Text that outlives the call that read it.
#[derive(Clone, Debug)]
pub(crate) enum Text<'de> {
    Borrowed(&'de str),
    Shared(Arc<str>),
    /// Text whose invalid parts have been replaced with U+FFFD.
    Repaired(Arc<str>),
}

impl core::ops::Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) | Self::Repaired(text) => text,
        }
    }
}

impl<'de> From<Text<'de>> for Key<'de> {
    #[inline]
    fn from(text: Text<'de>) -> Self {
        match text {
            Text::Borrowed(text) => Self::Str(text),
            Text::Shared(text) => Self::Decoded(text),
            Text::Repaired(text) => Self::Repaired(text),
        }
    }
}

/// Where a string is after decoding.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Decoded<'de> {
    /// In the input, which already contains it as UTF-8.
    Borrowed(&'de str),
    /// In the caller's buffer.
    Copied,
    /// In the caller's buffer, with invalid parts replaced by U+FFFD.
    Repaired,
}

/// The bytes of a string, as they are stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoded<'de> {
    /// The tag, which names the encoding.
    pub(crate) tag: u8,
    pub(crate) bytes: &'de [u8],
    /// The offset of `bytes`.
    pub(crate) start: usize,
}

impl<'de> Encoded<'de> {
    /// Decodes the string, into `out` unless it can be borrowed.
    #[inline]
    pub(crate) fn decode(self, out: &mut String) -> Result<Decoded<'de>> {
        out.clear();
        let is_valid = match (self.tag, self.bytes) {
            (STR_UTF8, bytes) => match text::check(bytes) {
                Some(text) => return Ok(Decoded::Borrowed(text)),
                None => {
                    out.push_str(&String::from_utf8_lossy(bytes));
                    false
                }
            },
            (STR_UTF16, [0xff, 0xfe, units @ ..]) | (STR_UTF16LE, units) => {
                let rest = push_plain_utf16_le(units, out);
                utf16::<LittleEndian>(rest, out)
            }
            (STR_UTF16, [0xfe, 0xff, units @ ..]) | (STR_UTF16 | STR_UTF16BE, units) => {
                utf16::<BigEndian>(units, out)
            }
            (tag, bytes) => match text::ascii(bytes) {
                Some(ascii) => return Ok(Decoded::Borrowed(ascii)),
                None if tag == STR_GB18030 => gb18030(bytes, self.start, out)?,
                None => {
                    out.extend(bytes.iter().map(|&latin1| char::from(latin1)));
                    true
                }
            },
        };
        Ok(if is_valid { Decoded::Copied } else { Decoded::Repaired })
    }

    /// Returns true if the string is known to be valid without decoding it. All Latin-1 is valid,
    /// and so is Java's own UTF-16 if it has no surrogates.
    #[inline]
    pub(crate) fn is_plainly_valid(self) -> bool {
        let is_surrogate = |unit: &[u8]| unit[1] & 0xf8 == 0xd8;
        match self.tag {
            ..=STR_ASCII => true,
            STR_UTF16LE => {
                self.bytes.len() % 2 == 0
                    && !self.bytes.chunks_exact(2).fold(false, |any, unit| any | is_surrogate(unit))
            }
            _ => false,
        }
    }

    /// Returns the error for a string that needs repair when repairs are not allowed.
    #[cold]
    pub(crate) fn error(self) -> Error {
        match self.tag {
            STR_UTF8 => text::malformed(self.bytes, self.start),
            STR_GB18030 => Error::invalid_text(self.start, "GB18030"),
            _ => Error::invalid_text(self.start, "UTF-16"),
        }
    }
}

/// Appends little-endian UTF-16 to `out` piece by piece, for as long as it has no surrogates. Returns
/// the bytes that are left.
fn push_plain_utf16_le<'a>(mut bytes: &'a [u8], out: &mut String) -> &'a [u8] {
    let mut transcoder = Transcoder::default();
    while !bytes.is_empty() {
        let len = bytes.len().min(2 * Transcoder::MAX_CHARS);
        let Some(text) = transcoder.utf16_le(bytes, len) else { break };
        out.push_str(text);
        bytes = &bytes[len..];
    }
    bytes
}

/// Appends UTF-16 to `out`, and returns whether it was valid.
fn utf16<Order: ByteOrder>(bytes: &[u8], out: &mut String) -> bool {
    let mut is_valid = true;
    let mut rest = bytes;
    loop {
        rest = &rest[text::push_utf16(out, rest, Order::read_u16)..];
        // What is left starts with a surrogate, which the next unit may complete.
        let units = rest.chunks_exact(2).map(Order::read_u16);
        let Some(decoded) = char::decode_utf16(units).next() else { break };
        is_valid &= decoded.is_ok();
        let character = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
        out.push(character);
        rest = &rest[2 * character.len_utf16()..];
    }
    if bytes.len() % 2 == 1 {
        out.push(char::REPLACEMENT_CHARACTER);
        return false;
    }
    is_valid
}

/// Appends GB18030 to `out`, and returns whether it was valid.
///
/// Java follows the 2022 standard. `encoding_rs` follows browsers, which differ in three ways that
/// this function undoes: 0x80 is a euro sign, 0xa3a0 is a space, and eighteen private-use
/// characters are replaced by standard ones.
#[cfg(feature = "gb18030")]
fn gb18030(bytes: &[u8], _: usize, out: &mut String) -> Result<bool> {
    const STANDARD: &str = "\u{9fb4}\u{9fb5}\u{9fb6}\u{9fb7}\u{9fb8}\u{9fb9}\u{9fba}\u{9fbb}\
        \u{fe10}\u{fe11}\u{fe12}\u{fe13}\u{fe14}\u{fe15}\u{fe16}\u{fe17}\u{fe18}\u{fe19}";
    const PRIVATE: &str = "\u{e81e}\u{e826}\u{e82b}\u{e82c}\u{e832}\u{e843}\u{e854}\u{e864}\
        \u{e78d}\u{e78f}\u{e78e}\u{e790}\u{e791}\u{e792}\u{e793}\u{e794}\u{e795}\u{e796}";
    let (text, is_damaged) = encoding_rs::GB18030.decode_without_bom_handling(bytes);
    if is_damaged {
        out.push_str(&text);
        return Ok(false);
    }
    let mut unread = bytes;
    let mut is_valid = true;
    for found in text.chars() {
        let private = || STANDARD.chars().zip(PRIVATE.chars()).find(|pair| pair.0 == found);
        let (meant, len) = match unread {
            [0..=0x7f, ..] => (found, 1),
            [0xa3, 0xa0, ..] => ('\u{e5e5}', 2),
            [0x81..=0xfe, b'0'..=b'9', _, _, ..] => (private().map_or(found, |pair| pair.1), 4),
            [0x81..=0xfe, _, ..] => (found, 2),
            _ => {
                is_valid = false;
                (char::REPLACEMENT_CHARACTER, 1)
            }
        };
        out.push(meant);
        unread = unread.get(len..).unwrap_or_default();
    }
    Ok(is_valid)
}

#[cfg(not(feature = "gb18030"))]
fn gb18030(_: &[u8], at: usize, _: &mut String) -> Result<bool> {
    let cause = "the text is in GB18030; turn on the gb18030 feature of fj2-jsonb to read it";
    Err(Error::invalid(at, cause))
}
