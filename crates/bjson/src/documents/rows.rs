//! A document a line, as a database shell prints a column.

use super::document::{Document, Documents, Entry};
use super::stream::Stream;
use crate::bytes::Bytes;
use crate::dialect::Dialect;
use crate::dispatch::Framer;
use crate::json_framer::Purpose;
use crate::layers::text_encoding::BYTE_ORDER_MARK;
use crate::{Error, ErrorKind, Format, Limit, Options, Result, TextEncoding};

/// The most bytes of text that any way of writing a byte takes, as in `0x00, `.
const TEXT_PER_BYTE: usize = 6;

/// What a line holds.
pub(crate) enum Cell {
    Null,
    Json(Vec<u8>),
    Blob(Vec<u8>),
}

/// How the lines of one input are written.
#[derive(Clone, Copy)]
pub(crate) struct RowSyntax {
    encoding: TextEncoding,
    /// Whether blobs have `X'..'` around them, as from SQL's `quote`. Bare digits are then a number.
    is_quoted: bool,
}

impl RowSyntax {
    /// The syntax that the first lines show.
    pub(crate) fn of(sample: &[u8], encoding: TextEncoding) -> Self {
        let mut lines = sample.split(|&byte| byte == b'\n');
        let is_quoted = lines.any(|line| matches!(trim(line), [b'X' | b'x', b'\'', ..]));
        Self { encoding, is_quoted }
    }

    pub(crate) fn cell(self, line: &[u8]) -> Result<Cell> {
        let line = trim(line);
        let decoded = match line {
            b"" | b"NULL" | b"\\N" => return Ok(Cell::Null),
            [b'\'', quoted @ .., b'\''] => return Ok(Cell::Json(unquote(quoted))),
            [b'{' | b'[', ..] => return Ok(Cell::Json(line.into())),
            [b'0'..=b'9' | b'-', ..] if self.is_quoted => return Ok(Cell::Json(line.into())),
            // redis-cli quotes bytes as JSON quotes a string, but with escapes that JSON lacks.
            [b'"', ..] if is_json(line) => match self.encoding.decode(line) {
                Ok(bytes) if bytes != line[1..line.len() - 1] => Ok(bytes),
                _ => return Ok(Cell::Json(line.into())),
            },
            b"true" | b"false" | b"null" => return Ok(Cell::Json(line.into())),
            _ => self.encoding.decode(line),
        };
        match decoded {
            // `hex` of a cell that holds text.
            Ok(bytes) if matches!(bytes.first(), Some(b'{' | b'[')) && is_json(&bytes) => {
                Ok(Cell::Json(bytes))
            }
            Ok(bytes) => Ok(Cell::Blob(bytes)),
            Err(_) if is_json(line) => Ok(Cell::Json(line.into())),
            Err(error) => Err(error),
        }
    }
}

fn trim(line: &[u8]) -> &[u8] {
    line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii()
}

/// The text of an SQL literal, in which each quote is doubled.
fn unquote(quoted: &[u8]) -> Vec<u8> {
    let mut text = quoted.to_vec();
    let mut is_second = false;
    text.retain(|&byte| {
        is_second = byte == b'\'' && !is_second;
        byte != b'\'' || is_second
    });
    text
}

fn is_json(text: &[u8]) -> bool {
    let framer = Framer::new(Dialect::named(Format::Json), &Options::new());
    framer.reader(text, Purpose::TEXT).and_then(|reader| reader.validate()).is_ok()
}

/// The documents of such lines. An error's document is its line, and its offset is within the row.
pub(crate) struct Rows<'a> {
    text: Bytes<'a>,
    syntax: RowSyntax,
    /// The dialects of blobs and of JSON text.
    blobs: Dialect,
    json: Dialect,
    options: Options,
    keep_going: bool,
    row: Stream<'static>,
    count: u64,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(
        text: Bytes<'a>,
        syntax: RowSyntax,
        blobs: Dialect,
        options: &Options,
        keep_going: bool,
    ) -> Self {
        let options = options.clone().split(false).final_line_break(false).charset(None);
        let json = if blobs.format.is_text() { blobs } else { Dialect::detected(Format::Json5) };
        let row = Stream::new(Bytes::in_memory(Vec::new()), json, &options);
        Self { text, syntax, blobs, json, options, keep_going, row, count: 0 }
    }

    /// The length of the next line, with its line break.
    fn line_len(&mut self) -> Result<usize> {
        let most = self.options.limits.document.saturating_mul(TEXT_PER_BYTE);
        let mut searched = 0;
        loop {
            let text = self.text.available();
            if let Some(at) = memchr::memchr(b'\n', &text[searched..]) {
                return Ok(searched + at + 1);
            } else if self.text.is_ended() {
                return Ok(text.len());
            } else if text.len() > most {
                return Err(Limit::Document.exceeded().in_document(self.count + 1, 0));
            }
            searched = text.len();
            self.text.read_more()?;
        }
    }

    /// Makes `cell` the current row, and checks that it is one document.
    fn open(&mut self, cell: Cell) -> Result<Entry> {
        let (bytes, dialect) = match cell {
            Cell::Null => return Ok(Entry::NullRow),
            Cell::Json(text) => (text, self.json),
            Cell::Blob(bytes) => (bytes, self.blobs),
        };
        let earlier = self.count - 1;
        let mut trial =
            Stream::new(Bytes::in_memory(&bytes), dialect, &self.options).after(earlier);
        while !matches!(trial.advance()?, Entry::End) {
            if trial.count() > self.count {
                return Err(Error::trailing(trial.current().place.offset as usize));
            }
        }
        if trial.count() == earlier {
            return Err(Error::new(ErrorKind::Truncated, "the row holds no document"));
        }
        drop(trial);
        self.row = Stream::new(Bytes::in_memory(bytes), dialect, &self.options).after(earlier);
        while let Entry::Gap = self.row.advance()? {}
        Ok(Entry::Document)
    }
}

impl Documents for Rows<'_> {
    fn advance(&mut self) -> Result<Entry> {
        let len = self.line_len()?;
        if len == 0 {
            return Ok(Entry::End);
        }
        self.count += 1;
        let cell = self.syntax.cell(&self.text.available()[..len]);
        self.text.skip(len);
        self.row = Stream::new(Bytes::in_memory(Vec::new()), self.json, &self.options);
        let opened = cell.and_then(|cell| self.open(cell));
        match opened.map_err(|error| error.in_document(self.count, 0)) {
            Err(error) if self.keep_going => Ok(Entry::Damage(error, len as u64)),
            opened => opened,
        }
    }

    fn current(&self) -> Document<'_> {
        self.row.current()
    }

    fn count(&self) -> u64 {
        self.count
    }
}
