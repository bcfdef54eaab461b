//! Decodes bytes as programming languages print them, either as quoted strings with escapes or as
//! lists of numbers.
//!
//! In each function, `start` is the offset of `text` in the input.

use super::hex::{number, unexpected};
use crate::{Error, Result};

/// The words that Python, Java, Go, Rust and Node put around a list of bytes.
const WORDS_AROUND_LISTS: &str = "bytes bytearray new byte Byte uint8 vec Buffer Buffer.from type data \
                                  Uint8Array Uint8Array.from Int8Array";

/// Decodes a sequence of escaped strings, such as `b"…"` in Python and Rust, Go's `%q`, or the
/// output of redis-cli.
pub(super) fn strings(text: &[u8], start: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut at = 0;
    while at < text.len() {
        at += match text[at..] {
            [b'b', b'"' | b'\'', ..] | [b'(' | b')', ..] => 1,
            [b'"' | b'\'', ..] => string(&text[at..], start + at, &mut bytes)?,
            [space, ..] if space.is_ascii_whitespace() => 1,
            _ if text[at..].starts_with(b"bytearray(") => "bytearray(".len(),
            _ => return Err(unexpected(start + at, text[at])),
        };
    }
    Ok(bytes)
}

/// Appends the bytes of the string at the start of `text`, and returns its length including the
/// quotes.
fn string(text: &[u8], start: usize, bytes: &mut Vec<u8>) -> Result<usize> {
    let mut at = 1;
    loop {
        at += match text[at..] {
            [] => return Err(Error::invalid(start + at, "the closing quote is missing")),
            [quote, ..] if quote == text[0] => return Ok(at + 1),
            [b'\\', ..] => escape(&text[at + 1..], bytes)
                .map(|len| len + 1)
                .ok_or_else(|| unexpected(start + at, b'\\'))?,
            // A terminal has wrapped the line.
            [b'\n' | b'\r', ..] => 1,
            [byte, ..] => {
                bytes.push(byte);
                1
            }
        };
    }
}

/// Appends the bytes that the escape after a backslash represents, and returns the escape's length.
fn escape(text: &[u8], bytes: &mut Vec<u8>) -> Option<usize> {
    let (byte, len) = match *text {
        [b'x', high, low, ..] => (number(&[high, low])? as u8, 3),
        [quoted @ (b'\\' | b'"' | b'\''), ..] => (quoted, 1),
        // Go writes unprintable characters as their code points.
        [form @ (b'u' | b'U'), ..] => {
            let len = if form == b'u' { 5 } else { 9 };
            let character = char::from_u32(number(text.get(1..len)?)? as u32)?;
            bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
            return Some(len);
        }
        // In Rust, a digit after `\0` is a separate byte. None of these languages prints octal.
        [b'0', ..] => (0, 1),
        [letter, ..] => (0x07 + b"abtnvfr".iter().position(|&known| known == letter)? as u8, 1),
        [] => return None,
    };
    bytes.push(byte);
    Some(len)
}

/// Decodes one or more lists of numbers, such as `[76, 23]`, `new byte[]{-90, 74}`, `[]byte{0x4c}`
/// or `76,23`.
pub(super) fn list(text: &[u8], start: usize) -> Result<Vec<u8>> {
    // Rust's `{:x?}` prints hex with no prefix.
    let is_hex_digits = |item: &[u8]| item.len() <= 2 && number(item).is_some();
    let is_hex = text.starts_with(b"[")
        && !text.contains(&b'"')
        && items(text).any(|(_, item)| is_hex_digits(item) && byte(item).is_none())
        && items(text).all(|(_, item)| is_hex_digits(item));
    // Java and Go declare a variable before the list.
    let declared = memchr::memchr(b'=', text).map_or(0, |at| at + 1);
    let is_declaration = !text[..declared].iter().any(|byte| b",{\n".contains(byte));
    let skipped = if is_declaration { declared } else { 0 };
    let mut bytes = Vec::new();
    for (at, item) in items(text).filter(|&(at, _)| at >= skipped) {
        // Node writes `Uint8Array(5) [`, Go `[5]byte{`, and jshell `byte[5] {`.
        let is_length = matches!(
            (&text[..at], &text[at + item.len()..]),
            ([.., b'y' | b'r', b'('], [b')', b' ', ..])
                | ([.., b'['], [b']', b'b' | b'u', ..])
                | ([.., b't', b'e', b'['], [b']', ..])
        );
        let value = if is_hex { number(item).map(|value| value as u8) } else { byte(item) };
        match value {
            _ if is_length => {}
            Some(value) => bytes.push(value),
            None if WORDS_AROUND_LISTS.split(' ').any(|word| word.as_bytes() == item) => {}
            None => {
                let cause = "a list of bytes can contain only numbers from -128 to 255";
                return Err(Error::invalid(start + at, cause));
            }
        }
    }
    Ok(bytes)
}

/// Returns the numbers and words in a list, with their offsets.
fn items(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let is_separator = |byte: &u8| byte.is_ascii_whitespace() || b"[]{}(),;:&!'\"".contains(byte);
    let mut next = 0;
    let placed = text.split(is_separator).map(move |item| {
        let at = next;
        next += item.len() + 1;
        (at, item)
    });
    placed.filter(|(_, item)| !item.is_empty())
}

fn byte(item: &[u8]) -> Option<u8> {
    let value = match item.strip_suffix(b"u8").unwrap_or(item) {
        [b'0', b'x' | b'X', digits @ ..] => number(digits)?.try_into().ok()?,
        digits => std::str::from_utf8(digits).ok()?.parse::<i16>().ok()?,
    };
    (-128..=255).contains(&value).then_some(value as u8)
}

/// Returns true if `text` is a list of decimal bytes without brackets. They must be separated by
/// commas, or else by spaces with at least one number that cannot be a pair of hex digits.
pub(super) fn is_bare_list(text: &[u8]) -> bool {
    let is_of_list = |byte: &u8| byte.is_ascii_digit() || b",- \t\r\n".contains(byte);
    text.iter().all(is_of_list)
        && items(text).all(|(_, item)| item.len() <= 4 && byte(item).is_some())
        && items(text).nth(1).is_some()
        && (text.contains(&b',') || items(text).any(|(_, item)| item.len() > 2 && item[0] != b'0'))
}
