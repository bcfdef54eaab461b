//! Validates, decodes and writes string escapes.

use alloc::string::String;
use bjson_core::scan::{self, Block};
use bjson_core::{Buffer, Escapes, Key, Literal, Rare, Result, Source, Visit, runs};
use core::ops::Range;

const HIGH_SURROGATES: Range<u32> = 0xd800..0xdc00;
const LOW_SURROGATES: Range<u32> = 0xdc00..0xe000;

/// A buffer for decoding strings. A clone starts out empty, so that readers are cheap to clone.
#[derive(Debug, Default)]
pub struct Scratch(String);

impl Scratch {
    /// Unescapes `raw`. Returns `None` if it contains a lone surrogate.
    pub(crate) fn decode(&mut self, raw: &str) -> Option<&str> {
        self.0.clear();
        unescape(raw, &mut self.0).then_some(&self.0)
    }
}

impl Clone for Scratch {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Returns the length and syntax of the escape whose backslash is at `at`, if it is valid.
#[inline]
pub(crate) fn escape_at(bytes: &[u8], at: usize) -> Option<(usize, Escapes)> {
    let hex = |digits: &[u8]| digits.iter().all(u8::is_ascii_hexdigit);
    Some(match bytes.get(at + 1..)? {
        [b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => (2, Escapes::Json),
        [b'u', digits @ ..] if hex(digits.get(..4)?) => (6, Escapes::Json),
        [b'x', digits @ ..] if hex(digits.get(..2)?) => (4, Escapes::Json5),
        [b'0', b'0'..=b'9', ..] => return None,
        [b'\r', b'\n', ..] => (3, Escapes::Json5),
        [b'\'' | b'v' | b'0' | b'\n' | b'\r', ..] => (2, Escapes::Json5),
        [0xe2, 0x80, 0xa8 | 0xa9, ..] => (4, Escapes::Json5),
        _ => return None,
    })
}

/// Returns the offset of the first byte that is not allowed in a string with these `escapes`.
#[inline]
pub fn first_fault(raw: &[u8], escapes: Escapes) -> Option<usize> {
    let mut at = 0;
    loop {
        at = next_special(raw, at);
        at += match *raw.get(at)? {
            b'\\' => match escape_at(raw, at) {
                Some((len, needs)) if needs <= escapes => len,
                _ => return Some(at),
            },
            _ if escapes == Escapes::Json5 => 1,
            _ => return Some(at),
        };
    }
}

/// Unescapes `raw` and appends it to `out`. Returns false if U+FFFD replaced a lone surrogate.
pub fn unescape(mut raw: &str, out: &mut String) -> bool {
    let unit = |text: &str, digits: usize| u32::from_str_radix(text.get(2..2 + digits)?, 16).ok();
    let mut is_intact = true;
    out.reserve(raw.len());
    loop {
        let (plain, rest) = raw.split_at(scan::find(raw.as_bytes(), 0, |block| block.equal(b'\\')));
        out.push_str(plain);
        let Some((mut len, _)) = escape_at(rest.as_bytes(), 0) else { return is_intact };
        let code = match rest.as_bytes()[1] {
            b'b' => Some(0x08),
            b't' => Some(0x09),
            b'n' => Some(0x0a),
            b'v' => Some(0x0b),
            b'f' => Some(0x0c),
            b'r' => Some(0x0d),
            b'0' => Some(0),
            b'x' => unit(rest, 2),
            b'u' => {
                let code = unit(rest, 4);
                let next = rest.get(len..).filter(|next| next.starts_with("\\u"));
                let high = code.filter(|high| HIGH_SURROGATES.contains(high));
                let low = high.and(next).and_then(|next| unit(next, 4));
                match high.zip(low.filter(|low| LOW_SURROGATES.contains(low))) {
                    Some((high, low)) => {
                        len *= 2;
                        let offset =
                            (high - HIGH_SURROGATES.start) << 10 | (low - LOW_SURROGATES.start);
                        Some(0x10000 + offset)
                    }
                    None => code,
                }
            }
            byte @ (b'"' | b'\'' | b'\\' | b'/') => Some(byte.into()),
            _ => None,
        };
        if let Some(decoded) = code.map(char::from_u32) {
            is_intact &= decoded.is_some();
            out.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        raw = rest.get(len..).unwrap_or_default();
    }
}

/// Passes a string to `visit` in the form that it requests, decoding into `scratch` if necessary.
///
/// # Errors
/// Returns any error from the visitor.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn visit<'de, S: Source<'de>, V: Visit<'de, S>>(
    literal: Literal<'de>,
    scratch: &mut Scratch,
    visit: V,
) -> Result<V::Out> {
    if V::VERBATIM_STRINGS {
        visit.literal(literal)
    } else if literal.escapes == Escapes::None {
        visit.borrowed_str(literal.raw)
    } else {
        visit_decoded(literal.raw, scratch, visit)
    }
}

#[inline(never)]
fn visit_decoded<'de, S: Source<'de>, V: Visit<'de, S>>(
    raw: &'de str,
    scratch: &mut Scratch,
    visit: V,
) -> Result<V::Out> {
    if !raw.contains('\\') {
        return visit.borrowed_str(raw);
    }
    let Scratch(scratch) = scratch;
    scratch.clear();
    if unescape(raw, scratch) { visit.str(scratch) } else { visit.rare(Rare::Repaired(scratch)) }
}

/// Converts a string to a key in the form that the caller requests.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn key(literal: Literal<'_>, verbatim: bool) -> Key<'_> {
    if verbatim {
        Key::Literal(literal)
    } else if literal.escapes == Escapes::None {
        Key::Str(literal.raw)
    } else {
        decoded_key(literal.raw)
    }
}

#[cold]
fn decoded_key(raw: &str) -> Key<'_> {
    if !raw.contains('\\') {
        return Key::Str(raw);
    }
    let mut text = String::new();
    if unescape(raw, &mut text) { Key::Decoded(text.into()) } else { Key::Repaired(text.into()) }
}

/// Returns true if `text` has at most 32 bytes and needs no escapes.
#[inline]
pub fn is_short_and_plain(text: &str) -> bool {
    text.len() <= 32 && !scan::any(text.as_bytes(), Block::special)
}

/// Returns the offset of the next quote, backslash or control character, or the length if there is none.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn next_special(bytes: &[u8], at: usize) -> usize {
    // Escapes often come in runs, and one block then saves a call.
    match scan::ahead::<16>(bytes, at).map(|ahead| Block::at(ahead, 0).special()) {
        Some(mask @ 1..) => at + mask.trailing_zeros() as usize,
        _ => at + runs::plain_len::<false>(bytes.get(at..).unwrap_or_default()),
    }
}

/// Appends `text` with minimal escaping, as SQLite does.
pub fn escape(text: &str, out: &mut Buffer) {
    copy_escaping(text.as_bytes(), out, |rest, out| {
        escape_byte(rest[0], out);
        1
    });
}

/// Appends `text` in quotes with the same escapes as [`escape`], and then `AFTER`.
#[cfg(feature = "types")]
#[cold]
#[inline(never)]
pub(crate) fn quote<const AFTER: u8>(mut text: &str, out: &mut bjson_core::TextBuffer) {
    out.put(*b"\"");
    loop {
        let plain = out.put_plain(text);
        let Some(&byte) = text.as_bytes().get(plain) else { return out.put([b'"', AFTER]) };
        let (word, len) = escaped(byte);
        out.put_ascii(|ascii| ascii.put(word, len));
        text = &text[plain + 1..];
    }
}

/// Appends a JSON5 string using only RFC 8259 escapes, as SQLite's `json()` does.
pub fn standardize(raw: &str, out: &mut Buffer) {
    copy_escaping(raw.as_bytes(), out, |rest, out| {
        let Some((len, grammar)) = escape_at(rest, 0).filter(|_| rest[0] == b'\\') else {
            escape_byte(rest[0], out);
            return 1;
        };
        match rest[1] {
            _ if grammar == Escapes::Json => out.put_slice(&rest[..len]),
            b'\'' => out.push(b'\''),
            b'v' => escape_byte(0x0b, out),
            b'0' => escape_byte(0, out),
            b'x' => out.put([b'\\', b'u', b'0', b'0', rest[2], rest[3]]),
            _ => {}
        }
        len
    });
}

/// Copies `bytes`, calling `special` to write each quote, backslash or control character. `special`
/// receives the remaining bytes and returns how many it consumed.
#[cfg_attr(not(debug_assertions), inline(always))]
fn copy_escaping(mut rest: &[u8], out: &mut Buffer, special: impl Fn(&[u8], &mut Buffer) -> usize) {
    loop {
        rest = &rest[runs::copy_plain(rest, out)..];
        if rest.is_empty() {
            return;
        }
        rest = &rest[special(rest, out)..];
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn escape_byte(byte: u8, out: &mut Buffer) {
    let (word, len) = escaped(byte);
    out.put_first(word.to_le_bytes(), len);
}

/// Returns the escape for `byte` as a little-endian word, and its length.
#[cfg_attr(not(debug_assertions), inline(always))]
fn escaped(byte: u8) -> (u64, usize) {
    let letter = match byte {
        b'"' | b'\\' => byte,
        0x08 => b'b',
        b'\t' => b't',
        b'\n' => b'n',
        0x0c => b'f',
        b'\r' => b'r',
        _ => {
            let [high, low] =
                [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]);
            return (u64::from_le_bytes([b'\\', b'u', b'0', b'0', high, low, 0, 0]), 6);
        }
    };
    (u16::from_le_bytes([b'\\', letter]).into(), 2)
}
