//! The fifth stage: writes values to the output.

mod gaps;
mod layout;
mod out;
mod summary;
pub(crate) mod writer;

pub use summary::{EditCount, Summary, Warning};

use crate::dialect::{Dialect, Framing};
use crate::dispatch::Reader;
use crate::documents::{ArchivePart, Document};
use crate::fields::Selection;
use crate::json_framer::Purpose;
use crate::reader::Extent;
use crate::{Error, ErrorKind, Format, Hint, Limit, Options, Result};
use bjson_core::Capabilities;
use bjson_text::{Syntax, TypedLexer};
use gaps::CopiedGaps;
use layout::Layout;
use out::Out;
use std::any::Any;
use std::io::{self, Write};
use std::{fmt, mem};
use writer::Writer;

/// An output that encodes documents in some format and sends them to a `Write`, created by
/// [`Options::output`]. You can [`run`](crate::Input::run) any number of inputs into it, and then
/// call [`finish`](Self::finish) to complete it.
pub struct Output<'a> {
    out: Out<'a>,
    pub(crate) format: Format,
    pub(crate) options: Options,
    pub(crate) writer: Box<dyn Writer>,
    layout: Layout,
    /// The format of the input that is being read.
    source: Format,
    /// True if the array that joins the values has been started.
    is_joining: bool,
    /// True if a value that fails may be followed by others.
    keeps_going: bool,
    /// True if a second document would be an error.
    holds_one: bool,
    /// True if each document gets a new writer, so that its line of hex can be read on its own.
    restarts: bool,
    /// True if each document is held in the writer until the next document or the end of the
    /// output, either of which may still fail.
    waits: bool,
    first_line: FirstLine,
    /// True if the input has rows, each of which should produce one line.
    has_rows: bool,
    gaps: Option<CopiedGaps>,
    /// The last byte of the copied text.
    last_of_text: Option<u8>,
    pub(crate) summary: Summary,
}

/// The results that another thread's output has collected, apart from its bytes.
#[cfg(feature = "threads")]
pub(crate) struct Part {
    summary: Summary,
    state: Option<writer::State>,
}

/// Tracks the first line. A single document with no value produces no line, but if there are
/// several documents, it produces an empty one.
#[derive(Clone, Copy, PartialEq)]
enum FirstLine {
    Due,
    EmptyIfMoreFollow,
    Past,
}

impl Options {
    /// Creates an output in `format`. JSON output has one line per document.
    pub fn output<'a>(&self, format: Format, out: impl Write + 'a) -> Output<'a> {
        Output::new(Box::new(out), format, self.clone())
    }
}

impl<'a> Output<'a> {
    fn new(out: Box<dyn Write + 'a>, format: Format, options: Options) -> Self {
        let layout = Layout::of(format, &options);
        let is_hex = layout == Layout::HexLine;
        let holds_one = Dialect::named(format).framing(&options) == Framing::Whole && !is_hex;
        let restarts = is_hex && format.can_restart(&options) && !options.join;
        Self {
            out: Out::Plain(out),
            format,
            writer: writer::new(format, &options),
            layout,
            source: Format::Json,
            is_joining: false,
            keeps_going: false,
            holds_one: holds_one && !options.join,
            restarts,
            waits: options.join || options.single || holds_one || is_hex && !restarts,
            first_line: FirstLine::Due,
            has_rows: false,
            gaps: None,
            last_of_text: None,
            summary: Summary::default(),
            options,
        }
    }

    /// Encodes one value as a document in `format`.
    pub(crate) fn encode(value: &Reader<'_>, format: Format, options: &Options) -> Result<Vec<u8>> {
        let mut writer = writer::new(format, options);
        writer.write(value, Extent::Document, None)?;
        Ok(mem::take(writer.buffer().lend()))
    }

    /// Prepares for the documents of an input in the format `source`.
    pub(crate) fn begin_input(&mut self, source: Format, keeps_going: bool) {
        self.source = source;
        self.keeps_going = keeps_going;
        self.writer.begin_input(keeps_going);
        // A user who asks for plain values or allows losses does not expect a round trip.
        if !(source.is_text() || self.options.plain || self.options.lossy) {
            self.writer.watch(self.options.output(source, io::sink()).purpose());
        }
    }

    /// Sets whether the next input has rows, each of which should produce one line.
    pub(crate) fn expect_rows(&mut self, has_rows: bool) {
        self.has_rows = has_rows;
    }

    /// Records that an input's blank lines were dropped. This matters only if the output might be
    /// loaded back into a column.
    pub(crate) fn drop_blank_lines(&mut self, count: u64) {
        if self.layout == Layout::HexLine && !self.options.join {
            self.summary.warn(Warning::BlankLinesDropped, count);
        }
    }

    /// Writes a document that was held back only in case something followed it on the same line.
    pub(crate) fn end_line(&mut self) -> Result<()> {
        if self.gaps.is_some() && !self.options.single { self.write_buffer() } else { Ok(()) }
    }

    /// Flushes everything written so far, because the input is about to block.
    pub(crate) fn flush(&mut self) -> Result<()> {
        self.end_line()?;
        Ok(self.out.flush()?)
    }

    /// Returns the purpose with which JSON text should be read for this output.
    pub(crate) fn purpose(&self) -> Purpose<'static> {
        let target_holds =
            if self.options.plain { Capabilities::ALL } else { self.writer.capabilities() };
        Purpose { target_holds, decimals: self.format.takes_decimals(&self.options), notices: None }
    }

    /// Returns the number of additional documents that the limit allows.
    #[inline]
    pub(crate) fn room(&self) -> u64 {
        let done = self.summary.written + self.summary.absent;
        self.options.limit.map_or(u64::MAX, |limit| limit.saturating_sub(done))
    }

    /// Returns true if [`Options::limit`] has been reached, so that further input would not be
    /// read.
    pub fn is_full(&self) -> bool {
        self.room() == 0
    }

    /// Writes a value taken from the document `from`.
    #[inline]
    pub(crate) fn put(
        &mut self,
        value: &Reader<'_>,
        extent: Extent,
        from: &Document<'_>,
    ) -> Result<()> {
        self.before_value()?;
        if self.is_joining && self.keeps_going {
            // An item cannot be removed from a binary array once it is written, so do a dry run
            // first.
            Output::new(Box::new(io::sink()), self.format, self.options.clone())
                .put(value, extent, from)?;
        }
        let found = &mut self.summary.found_fields;
        let selection = self.options.fields.as_ref().map(|fields| Selection::new(fields, found));
        let written = self.writer.write(value, extent, selection);
        let losses = self.writer.take_losses();
        let has_made_nan_null = self.writer.take_nan_made_null();
        written?;
        self.summary.warn(Warning::NanBecameNull, has_made_nan_null.into());
        if let Some(losses) = losses {
            self.summary.losses.merge(&losses, Some(from.place.ordinal()));
        }
        self.after_value()
    }

    /// Returns true if an edit of a document in `format` should go through
    /// [`put_edited`](Self::put_edited). The bytes of a Smile document depend on the earlier ones, so
    /// an edited copy that stands alone would have to be read and written once more.
    pub(crate) fn writes_edits_of(&self, format: Format) -> bool {
        format == self.format
            && Dialect::named(format).framing(&self.options) == Framing::SmileTokens
            && !(self.options.join || self.options.is_for_table())
            && self.options.fields.is_none()
    }

    /// Lets `edit` write the document `from` through the writer's adapter. It returns false if it
    /// wrote nothing.
    pub(crate) fn put_edited(
        &mut self,
        from: &Document<'_>,
        edit: impl FnOnce(&mut dyn Any) -> Result<bool>,
    ) -> Result<()> {
        self.before_value()?;
        let is_written = edit(self.writer.adapter());
        let losses = self.writer.take_losses();
        if !is_written? {
            return Ok(());
        } else if let Some(losses) = losses {
            self.summary.losses.merge(&losses, Some(from.place.ordinal()));
        }
        self.after_value()
    }

    /// Returns true if documents in this format and framing can be written with
    /// [`put_bytes`](Self::put_bytes).
    pub(crate) fn takes_bytes_of(&self, format: Format, framing: Framing) -> bool {
        format == self.format
            && framing == Dialect::named(self.format).framing(&self.options)
            && !matches!(framing, Framing::Text | Framing::SmileTokens)
            && !self.options.join
            && self.options.fields.is_none()
    }

    /// Returns true if an edited document in the text format `format` can be written with
    /// [`put_bytes`](Self::put_bytes), and so keeps its notation and whitespace.
    pub(crate) fn takes_text_of(&self, format: Format) -> bool {
        self.options.keeps_text && format == self.format
    }

    /// Writes a valid document that is already in the output's format.
    pub(crate) fn put_bytes(&mut self, document: &[u8]) -> Result<()> {
        self.before_value()?;
        let line_break: &[u8] = if self.note_text(document) { b"\n" } else { b"" };
        if self.layout == Layout::Bytes && !self.waits && line_break.is_empty() {
            self.out.write_all(document)?;
            self.summary.written += 1;
            return Ok(());
        }
        self.writer.buffer().put_slice(line_break);
        self.writer.buffer().put_slice(document);
        self.after_value()
    }

    /// Returns true if this output is a mongodump archive.
    pub(crate) fn is_archive(&self) -> bool {
        self.out.is_archive()
    }

    /// Writes the collection list or the start of a block, if this output is also an archive.
    pub(crate) fn put_archive_part(&mut self, part: &ArchivePart) -> Result<()> {
        self.out.put(part)
    }

    /// Writes the placeholder for a document that does not have the requested path.
    pub(crate) fn put_absent(&mut self) -> Result<()> {
        if self.options.is_for_table() {
            return self.write_null_row().map(|()| self.summary.absent += 1);
        }
        self.summary.absent += 1;
        if self.first_line == FirstLine::Due && !self.has_rows {
            self.first_line = FirstLine::EmptyIfMoreFollow;
            return Ok(());
        }
        self.before_line()?;
        self.empty_line()
    }

    /// Writes the placeholder for a row that has no value.
    pub(crate) fn put_null_row(&mut self) -> Result<()> {
        if !self.has_rows {
            return Ok(());
        } else if self.options.is_for_table() {
            return self.write_null_row().map(|()| self.summary.written += 1);
        } else if !self.layout.has_lines() || self.options.join {
            self.summary.warn(Warning::NullRowsLeftOut, 1);
            return Ok(());
        }
        self.before_line()?;
        self.empty_line()
    }

    /// Adds a row of nulls to a table.
    fn write_null_row(&mut self) -> Result<()> {
        let null = TypedLexer::new("null", Syntax::default(), &self.options.limits).into();
        self.before_value()?;
        self.writer.write(&null, Extent::Document, None)?;
        if self.waits { Ok(()) } else { self.write_buffer() }
    }

    /// Writes the placeholder for a skipped document. A row keeps its line, so that later rows do
    /// not shift.
    pub(crate) fn put_skipped(&mut self) -> Result<()> {
        if !self.has_rows || self.options.is_for_table() {
            return Ok(());
        }
        self.before_line()?;
        self.empty_line()
    }

    fn empty_line(&mut self) -> Result<()> {
        if self.layout.has_lines() && !self.options.join {
            self.out.write_all(b"\n")?;
        }
        Ok(())
    }

    /// Writes anything that was held back until the next document.
    #[inline]
    fn before_line(&mut self) -> Result<()> {
        if mem::replace(&mut self.first_line, FirstLine::Past) == FirstLine::EmptyIfMoreFollow {
            self.empty_line()?;
        }
        if self.waits && !self.options.join && !self.holds_one {
            self.write_buffer()
        } else {
            Ok(())
        }
    }

    #[inline]
    fn before_value(&mut self) -> Result<()> {
        if self.holds_one && self.summary.written > 0 {
            return Err(self.too_many());
        } else if self.options.join {
            self.begin_join()?;
            // The whole array is kept in memory as one document.
            if self.writer.buffer().len() > self.options.limits.document {
                return Err(Limit::Document.exceeded());
            }
        }
        self.before_line()
    }

    #[inline]
    fn after_value(&mut self) -> Result<()> {
        if self.restarts {
            self.writer.end_stream();
        }
        if !self.waits {
            self.write_buffer()?;
        }
        self.summary.written += 1;
        Ok(())
    }

    fn begin_join(&mut self) -> Result<()> {
        if !self.is_joining {
            self.writer.begin_array()?;
            self.is_joining = true;
            if let Some(losses) = self.writer.take_losses() {
                self.summary.losses.merge(&losses, Some(1));
            }
        }
        Ok(())
    }

    #[cold]
    fn too_many(&self) -> Error {
        let (hint, way_out) = match Dialect::named(self.format).with_length_prefix(&self.options) {
            Some(_) => (Hint::Fj2LengthPrefix, "write each one with a length prefix"),
            None => {
                (Hint::Join, "use a format that can store several, such as bson, smile or json")
            }
        };
        let cause = format!(
            "there are several documents, but {} can store only one; join them into an array, or {way_out}",
            self.format
        );
        hint.on(Error::new(ErrorKind::Mismatch, cause))
    }

    /// Moves the writer's bytes to the output.
    #[inline]
    fn write_buffer(&mut self) -> Result<()> {
        if self.writer.buffer().reclaim() == 0 {
            return Ok(());
        }
        self.begin_line()?;
        let buffer = self.writer.buffer();
        let mut layout = self.layout;
        if self.has_rows && layout.would_break_line(buffer) {
            self.summary.warn(Warning::RowKeptQuoted, 1);
            layout = Layout::Json { pretty: false, raw: false, lossy: false };
        }
        let written = layout.write(buffer, self.source.indent(), &mut self.out);
        buffer.truncate(0);
        if self.restarts {
            self.writer = writer::new(self.format, &self.options);
        }
        written
    }

    /// Returns true if each document's bytes are independent of earlier documents and are written
    /// immediately.
    #[cfg(feature = "threads")]
    pub(crate) fn can_be_shared(&self) -> bool {
        !self.waits
            && self.gaps.is_none()
            && (self.restarts || !self.format.carries_tables(&self.options))
    }

    /// Returns true if a part's lines can be appended. They cannot if they include the first line
    /// or the line that reaches the limit.
    #[cfg(feature = "threads")]
    pub(crate) fn can_append(&self, part: &Part) -> bool {
        let lines = part.summary.written + part.summary.absent;
        lines < self.room()
            && (lines == 0 || self.first_line == FirstLine::Past)
            && part.state.as_ref().is_none_or(|state| self.writer.can_append(state))
    }

    /// Creates an output for some of the later documents. Its bytes are then passed to
    /// [`append`](Self::append).
    #[cfg(feature = "threads")]
    pub(crate) fn for_part(out: impl Write + 'a, format: Format, options: &Options) -> Self {
        Self { first_line: FirstLine::Past, ..options.output(format, out) }
    }

    #[cfg(feature = "threads")]
    pub(crate) fn end_part(&mut self) -> Part {
        Part { summary: self.summary().clone(), state: self.writer.take_state() }
    }

    #[cfg(feature = "threads")]
    pub(crate) fn append(&mut self, bytes: &[u8], part: Part) -> Result<()> {
        self.summary.add(&part.summary);
        if let Some(state) = part.state {
            self.writer.append(state)?;
            self.write_buffer()?;
        }
        if self.note_text(bytes) {
            self.out.write_all(b"\n")?;
        }
        Ok(self.out.write_all(bytes)?)
    }

    /// Returns a summary of the work done so far.
    pub fn summary(&mut self) -> &Summary {
        self.writer.add_warnings(&mut self.summary.warnings);
        self.writer.add_counts(&mut self.summary);
        &self.summary
    }

    /// Writes anything that was held back until the end, and returns a summary of the work done.
    /// This does not flush the underlying `Write`.
    ///
    /// # Errors
    /// Returns an error if the format requires a document but none was written, or if writing
    /// fails.
    pub fn finish(mut self) -> Result<Summary> {
        if self.options.join {
            self.begin_join()?;
            self.writer.end_array()?;
        } else if self.holds_one && self.summary.written == 0 {
            let cause = format!("there is no value to write, and {} needs one", self.format);
            return Err(Error::new(ErrorKind::Mismatch, cause));
        }
        if !self.restarts || self.summary.written == 0 && self.first_line != FirstLine::Past {
            self.writer.end_stream();
        }
        self.writer.finish()?;
        self.write_buffer()?;
        let summary = self.summary().clone();
        self.out.finish().map(|()| summary)
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("format", &self.format).finish_non_exhaustive()
    }
}
