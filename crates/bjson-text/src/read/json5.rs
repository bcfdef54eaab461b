//! The JSON5 extensions to JSON that SQLite supports.

use super::ends::{Enclosed, End, Grammar};
use crate::{number, string};
use bjson_core::{Escapes, Literal, Notation, Number};

/// Returns the length of the JSON5 whitespace character or comment at the start of `bytes`, or 0 if
/// there is none. Returns `None` for an unterminated block comment. A line comment may extend to
/// the end of the text, and a NUL ends the text.
pub fn space_len(bytes: &[u8]) -> Option<usize> {
    if let Some((mut comment, start)) =
        Enclosed::opened_by(bytes, Grammar::Json5).filter(|opened| opened.0.is_comment())
    {
        let End::Found(len) = comment.end(bytes, start, true) else { return None };
        return Some(len);
    }
    Some(match bytes {
        [0x09..=0x0d | b' ', ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        [0xe1, 0x9a, 0x80, ..]
        | [0xe2, 0x80, 0x80..=0x8a | 0xa8 | 0xa9 | 0xaf, ..]
        | [0xe2, 0x81, 0x9f, ..]
        | [0xe3, 0x80, 0x80, ..]
        | [0xef, 0xbb, 0xbf, ..] => 3,
        _ => 0,
    })
}

/// Parses the unquoted key at the start of `text`.
pub(crate) fn bare_key(text: &str) -> Option<Literal<'_>> {
    let bytes = text.as_bytes();
    let mut end = 0;
    let mut escapes = Escapes::None;
    loop {
        end += match bytes[end..] {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$', ..] => 1,
            [b'0'..=b'9', ..] if end > 0 => 1,
            [0x80..=0xff, ..] if space_len(&bytes[end..]) == Some(0) => 1,
            [b'\\', b'u', ..] => {
                escapes = Escapes::Json;
                string::escape_at(bytes, end)?.0
            }
            _ => return text.get(..end).filter(|_| end > 0).map(|raw| Literal { raw, escapes }),
        };
    }
}

/// Parses the number at the start of `bytes`, and returns it with its length.
pub fn number(bytes: &[u8]) -> Option<(Number<'_>, usize)> {
    let signed = usize::from(matches!(bytes.first(), Some(b'+' | b'-')));
    let letters = bytes[signed..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let is_any = |words: &[&str]| {
        words.iter().any(|word| bytes[signed..][..letters].eq_ignore_ascii_case(word.as_bytes()))
    };
    if is_any(&["inf", "infinity"]) {
        let text: &[u8] = if bytes[0] == b'-' { b"-9e999" } else { b"9e999" };
        return Some((Number { text, notation: Notation::Infinity }, signed + letters));
    } else if signed == 0 && is_any(&["nan", "qnan", "snan"]) {
        return Some((Number { text: b"NaN", notation: Notation::NaN }, letters));
    }
    let plus = usize::from(bytes.starts_with(b"+") && !bytes.starts_with(b"+-"));
    let (len, notation) = number::scan_json5(&bytes[plus..])?;
    Some((Number { text: &bytes[plus..][..len], notation }, plus + len))
}
