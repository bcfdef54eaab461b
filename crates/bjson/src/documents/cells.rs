//! Parses the text of one row, to find where it ends and what it contains.

use crate::dialect::Dialect;
use crate::dispatch::Framer;
use crate::json_framer::Purpose;
use crate::layers::text_encoding::BYTE_ORDER_MARK;
use crate::{Error, Format, Hint, Options, Result, TextEncoding};

/// The SQLite shell wraps text that contains control characters in this function.
const UNISTR: &[u8] = b"unistr('";

/// The content of a row.
pub(crate) enum Cell {
    Null,
    Json(Vec<u8>),
    Blob(Vec<u8>),
}

/// How the rows of one input are written.
#[derive(Clone, Copy)]
pub(crate) struct RowSyntax {
    /// `None` if the rows contain only JSON text.
    encoding: Option<TextEncoding>,
    /// True if blobs are written as `X'..'`, as SQL's `quote` prints them. Bare digits are then a
    /// number.
    pub(crate) is_quoted: bool,
}

impl RowSyntax {
    /// Infers the syntax from the first rows.
    pub(crate) fn of(sample: &[u8], encoding: Option<TextEncoding>) -> Self {
        let mut lines = sample.split(|&byte| byte == b'\n');
        Self {
            encoding,
            is_quoted: encoding.is_some() && lines.any(|line| is_sql_blob(trim(line))),
        }
    }

    /// Returns the length of the first row in `text`, including its line break, if the row is
    /// complete.
    pub(crate) fn row_len(self, text: &[u8], ended: bool) -> Option<usize> {
        let line_end = |from: usize| match memchr::memchr(b'\n', &text[from..]) {
            Some(at) => Some(from + at + 1),
            None => ended.then_some(text.len()),
        };
        let first_line = line_end(0).filter(|&len| len > 0)?;
        // Quoted SQL or CSV text can span several lines, and ends with a quote at the end of a
        // line.
        let quote = match text {
            [b'\'', ..] => b'\'',
            [b'"', b'\'' | b'{' | b'[', ..] if !is_json(&text[..first_line]) => b'"',
            _ => return Some(first_line),
        };
        match closing_quote(text, quote) {
            Some(at) => {
                let end = line_end(at)?;
                Some(if text[at + 1..end].trim_ascii().is_empty() { end } else { first_line })
            }
            None => ended.then_some(first_line),
        }
    }

    /// Returns the maximum length of a row that begins with `start`, if its document has at most
    /// `most` bytes.
    pub(crate) fn longest_row(self, start: &[u8], most: usize) -> usize {
        /// Enough room for a prefix like `X'`, the closing quote and the line break.
        const AROUND: usize = 16;
        let is_dense = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/-_".contains(byte);
        let is_bare = start.iter().skip(AROUND).take(256).all(is_dense);
        // No notation for a byte is longer than `0x00, `.
        let per_byte = if is_bare || self.encoding.is_none() { 2 } else { 6 };
        most.saturating_mul(per_byte).saturating_add(AROUND)
    }

    pub(crate) fn cell(self, row: &[u8]) -> Result<Cell> {
        let row = trim(row);
        // In lines of JSON, a valid JSON string is read as a string rather than as a CSV field.
        if let Some(field) = csv_field(row).filter(|_| self.encoding.is_some() || !is_json(row)) {
            return self.cell(&field);
        }
        let text = || Ok(Cell::Json(row.into()));
        let encoding = match (row, self.encoding) {
            (b"" | b"NULL" | b"\\N", _) => return Ok(Cell::Null),
            ([b'\'', quoted @ .., b'\''], _) => return Ok(Cell::Json(unquote(quoted, b'\''))),
            ([.., b'\'', b')'], _) if row.len() > UNISTR.len() + 1 && row.starts_with(UNISTR) => {
                return unistr(&unquote(&row[UNISTR.len()..row.len() - 2], b'\'')).map(Cell::Json);
            }
            (_, None) if is_sql_blob(row) => {
                return Err(Hint::Hex.on(Error::invalid(0, "the row is a blob in hex")));
            }
            (_, None) | ([b'{' | b'[', ..] | b"true" | b"false" | b"null", _) => return text(),
            ([b'0'..=b'9' | b'-', ..], _) if self.is_quoted => return text(),
            (_, Some(encoding)) => encoding,
        };
        match encoding.decode(row) {
            // redis-cli quotes bytes like a JSON string, but uses escapes that JSON does not have.
            Ok(bytes) if row[0] == b'"' && row.get(1..row.len() - 1) == Some(&bytes) => text(),
            // This is the result of calling `hex` on a text cell.
            Ok(bytes) if is_json_container(&bytes) => Ok(Cell::Json(bytes)),
            Ok(bytes) => Ok(Cell::Blob(bytes)),
            Err(_) if is_json(row) => text(),
            Err(error) => Err(error),
        }
    }

    /// Returns true if `cell` is a guess, because a different value would be printed in exactly the
    /// same way.
    pub(crate) fn is_ambiguous(self, row: &[u8], cell: &Cell) -> bool {
        match (trim(row), cell) {
            // `hex` prints the same digits for the number 3456 and for the SQLite blob of 456.
            (row, Cell::Blob(bytes)) => !is_sql_blob(row) && is_json(bytes),
            // The array [1,2] in CSV looks the same as a JSON string.
            ([b'"', inside @ .., b'"'], Cell::Json(text)) => {
                text.starts_with(b"\"") && is_json_container(inside)
            }
            _ => false,
        }
    }
}

fn trim(line: &[u8]) -> &[u8] {
    line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii()
}

fn is_sql_blob(row: &[u8]) -> bool {
    matches!(row, [b'X' | b'x', b'\'', ..] | [b'"', b'X' | b'x', b'\'', .., b'\'', b'"'])
}

/// Returns the offset of the first quote after the opening one that is not doubled.
fn closing_quote(text: &[u8], quote: u8) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(quote, &text[at..])?;
        if text.get(at + 1) != Some(&quote) {
            return Some(at);
        }
        at += 2;
    }
}

/// Returns the text of a literal, with each doubled `quote` replaced by a single one.
fn unquote(quoted: &[u8], quote: u8) -> Vec<u8> {
    let mut text = quoted.to_vec();
    let mut is_second = false;
    text.retain(|&byte| {
        is_second = byte == quote && !is_second;
        byte != quote || is_second
    });
    text
}

/// Returns the unquoted content of `row`, if it is a CSV field rather than a JSON string.
fn csv_field(row: &[u8]) -> Option<Vec<u8>> {
    let [b'"', inside @ .., b'"'] = row else { return None };
    let is_sql = is_sql_blob(inside)
        || inside.starts_with(UNISTR)
        || matches!(inside, [] | [b'\'', .., b'\'']);
    let is_text = matches!(inside, [b'{' | b'[' | b'"', ..])
        && inside.iter().any(|byte| b"\"\n".contains(byte));
    let is_field = (is_sql || is_text) && closing_quote(row, b'"') == Some(row.len() - 1);
    is_field.then(|| unquote(inside, b'"'))
}

/// Decodes `escaped` in the same way as SQL's `unistr`.
fn unistr(escaped: &[u8]) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    let mut rest = escaped;
    while let Some(at) = memchr::memchr(b'\\', rest) {
        text.extend(&rest[..at]);
        let (character, after) = match &rest[at + 1..] {
            [b'\\', after @ ..] => (Some('\\'), after),
            [b'u', a, b, c, d, after @ ..] | [a, b, c, d, after @ ..] => {
                let mut unit = [0; 2];
                let is_hex = bjson_types::decode_hex_into(&[*a, *b, *c, *d], &mut unit).is_some();
                (char::from_u32(u16::from_be_bytes(unit).into()).filter(|_| is_hex), after)
            }
            _ => (None, rest),
        };
        let offset = escaped.len() - rest.len() + at;
        let character =
            character.ok_or_else(|| Error::invalid(offset, "unistr has a bad escape"))?;
        text.extend(character.encode_utf8(&mut [0; 4]).bytes());
        rest = after;
    }
    text.extend(rest);
    Ok(text)
}

fn is_json(text: &[u8]) -> bool {
    // Nearly every blob starts with a byte that JSON cannot start with.
    matches!(text, [b'{' | b'[' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n', ..]) && {
        let framer = Framer::new(Dialect::named(Format::Json), &Options::new());
        framer.reader(text, Purpose::TEXT).and_then(|reader| reader.validate()).is_ok()
    }
}

fn is_json_container(text: &[u8]) -> bool {
    matches!(text, [b'{' | b'[', ..]) && is_json(text)
}
