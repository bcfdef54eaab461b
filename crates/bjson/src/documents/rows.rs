//! Reads one document per row, as a database shell prints a column.

use super::cells::{Cell, RowSyntax};
use super::document::{Document, Documents, Entry};
use super::stream::Stream;
use super::tracked::TrackedBytes;
use crate::bytes::Bytes;
use crate::dialect::Dialect;
use crate::{Error, ErrorKind, Format, Limit, Options, Result, Summary, Warning};

/// The documents in a sequence of rows. In an error, the document number is the row number, and the
/// offset is relative to that row.
pub(crate) struct Rows<'a> {
    text: TrackedBytes<'a>,
    syntax: RowSyntax,
    /// The dialects used for blobs and for JSON text.
    blobs: Dialect,
    json: Dialect,
    options: Options,
    keep_going: bool,
    /// The unread part of the current row.
    row: Stream<'static>,
    count: u64,
    ambiguous: u64,
}

/// What comes next in the text.
enum Next {
    Row(usize),
    TooLong,
    Other(Entry),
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
        let json = match blobs.format {
            format if format.is_text() => blobs,
            // SQLite reads a text cell as JSON5 and does not recognize wrappers.
            #[cfg(feature = "sqlite")]
            Format::Sqlite => Dialect::named(Format::Json5),
            _ => Dialect::detected(Format::Json5),
        };
        let row = Stream::new(Bytes::in_memory(Vec::new()), json, &options);
        let text = TrackedBytes::new(text, false);
        Self { text, syntax, blobs, json, options, keep_going, row, count: 0, ambiguous: 0 }
    }

    fn next(&mut self) -> Result<Next> {
        let bytes = &mut self.text.bytes;
        loop {
            let text = bytes.available();
            if let Some(len) = self.syntax.row_len(text, bytes.is_ended()) {
                return Ok(Next::Row(len));
            }
            let (len, most) =
                (text.len(), self.syntax.longest_row(text, self.options.limits.document));
            if len > most {
                return Ok(Next::TooLong);
            } else if bytes.is_ended() {
                return Ok(Next::Other(Entry::End));
            } else if !bytes.read_or_pause()? {
                return Ok(Next::Other(Entry::Pause));
            }
            // Doubling the amount read keeps the time linear for a long row.
            bytes.arrived(len.saturating_mul(2).min(most));
        }
    }

    /// Makes the next `len` bytes the current row, and checks that it contains exactly one
    /// document.
    fn open(&mut self, len: usize) -> Result<Entry> {
        let row = &self.text.bytes.available()[..len];
        let cell = self.syntax.cell(row)?;
        self.ambiguous += u64::from(self.syntax.is_ambiguous(row, &cell));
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
            return Err(Error::new(ErrorKind::Truncated, "the row contains no document"));
        }
        drop(trial);
        self.row = Stream::new(Bytes::in_memory(bytes), dialect, &self.options).after(earlier);
        self.row.advance()
    }
}

impl Documents for Rows<'_> {
    fn advance(&mut self) -> Result<Entry> {
        if let entry @ (Entry::Document | Entry::Gap) = self.row.advance()? {
            return Ok(entry);
        }
        let start = self.text.bytes.offset();
        let opened = match self.next()? {
            Next::Other(entry) => return Ok(entry),
            Next::Row(len) => {
                self.count += 1;
                let opened = self.open(len);
                self.text.skip(len);
                opened
            }
            Next::TooLong => {
                self.count += 1;
                if self.keep_going {
                    self.text.skip_line();
                }
                Err(Limit::Document.exceeded())
            }
        };
        match opened.map_err(|error| error.in_document(self.count, 0)) {
            Err(error) if self.keep_going => {
                Ok(Entry::Damage(error, self.text.bytes.offset() - start))
            }
            opened => opened,
        }
    }

    fn current(&self) -> Document<'_> {
        self.row.current()
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn add_warnings(&self, summary: &mut Summary) {
        summary.warn(Warning::AmbiguousRow, self.ambiguous);
    }
}
