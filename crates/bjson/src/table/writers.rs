//! Implements the output writers for surveys, columns and CSV.

use super::builder::Builder;
use super::csv::{CsvColumns, Rows};
use super::layout::Layout;
use super::schema::Maps;
use super::survey::{Goal, Survey};
use super::{Batch, Encoder, LARGE_BATCH_BYTES};
use crate::dispatch::Reader;
use crate::fields::{self, Selection};
use crate::output::writer::{self, State, Writer};
use crate::reader::Extent;
use crate::{Losses, Options, Result, Summary, Warning};
use bjson_core::{Buffer, Capabilities, text};
use bjson_types::Adapter;
use std::sync::Arc;
use std::{io, mem};

/// A batch ends when it reaches this base size plus the following size for each column.
const BATCH_BYTES: usize = 2 << 20;
const BATCH_BYTES_PER_COLUMN: usize = 4 << 10;
/// The memory budget for the rows in threads' parts, which is divided by the number of threads.
const PART_BYTES: usize = 16 << 20;
/// The initial capacity of all the columns together, chosen so that the columns of a part rarely
/// have to grow.
const FIRST_ROOM: usize = 256 << 10;
/// With rows of up to this size, the offsets of a batch fit in 32 bits.
const MAX_ROW_BYTES: usize = 1 << 30;

/// Describes which writer an output uses. Each thread creates its own writer from this.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Plan {
    Survey { maps: Maps, goal: Goal },
    Csv { columns: Arc<CsvColumns>, is_verbatim: bool },
    Columns(Arc<Layout>),
}

impl Plan {
    pub(crate) fn writer(&self, options: &Options) -> Box<dyn Writer> {
        match self.clone() {
            Self::Survey { maps, goal } => Box::new(SurveyWriter {
                adapter: Adapter::new(
                    Survey::new(maps, options.fields.clone(), goal),
                    "table",
                    false,
                )
                .plain(options.lossy),
                goal,
                keeps_going: false,
                no_bytes: Buffer::default(),
            }),
            Self::Csv { columns, is_verbatim } => {
                Box::new(CsvWriter::new(columns, is_verbatim, options))
            }
            Self::Columns(layout) => Box::new(ColumnWriter::new(layout, options)),
        }
    }
}

/// Returns an error if a survey would have skipped the value. Such a value may not fit the columns
/// either, but the survey's error is the real cause.
#[cold]
fn check_like_survey(
    goal: Goal,
    lossy: bool,
    value: &Reader<'_>,
    extent: Extent,
    selection: &mut Option<Selection<'_>>,
) -> Result<()> {
    let mut check =
        Adapter::new(Survey::new(Maps::default(), None, goal), "table", false).plain(lossy);
    check.sink.begin_document(false, false);
    fields::copy::<true, _>(value, &mut check, extent, selection)
}

fn refuse_duplicates(selection: &mut Option<Selection<'_>>) {
    selection.iter_mut().for_each(|selection| selection.refuses_duplicates = true);
}

fn has_numbers_as_text(value: &Reader<'_>) -> bool {
    match value {
        Reader::Text(_) => true,
        #[cfg(feature = "sqlite")]
        Reader::Sqlite(_) => true,
        #[allow(unreachable_patterns, reason = "all formats may be turned off")]
        _ => false,
    }
}

struct SurveyWriter {
    adapter: Adapter<Survey>,
    goal: Goal,
    keeps_going: bool,
    no_bytes: Buffer,
}

impl Writer for SurveyWriter {
    fn capabilities(&self) -> Capabilities {
        Capabilities::ALL
    }

    fn write(
        &mut self,
        value: &Reader<'_>,
        extent: Extent,
        mut selection: Option<Selection<'_>>,
    ) -> Result<()> {
        if self.goal != Goal::Schema {
            refuse_duplicates(&mut selection);
        }
        let mut copy = |adapter: &mut Adapter<Survey>, is_counted| {
            adapter.sink.begin_document(is_counted, has_numbers_as_text(value));
            fields::copy::<true, _>(value, adapter, extent, &mut selection)
        };
        if self.keeps_going {
            // Counts cannot be undone, so the value is checked first.
            copy(&mut self.adapter, false)?;
            self.adapter.take_losses();
        }
        copy(&mut self.adapter, true)
    }

    fn buffer(&mut self) -> &mut Buffer {
        &mut self.no_bytes
    }

    fn take_losses(&mut self) -> Option<Losses> {
        writer::take_losses(&mut self.adapter)
    }

    fn begin_input(&mut self, keeps_going: bool) {
        self.keeps_going = keeps_going;
    }

    fn take_state(&mut self) -> Option<State> {
        Some(Box::new(self.adapter.sink.take()))
    }

    #[cfg(feature = "threads")]
    fn can_append(&self, state: &State) -> bool {
        state.downcast_ref().is_some_and(|part| self.adapter.sink.has_room_for(part))
    }

    #[cfg(feature = "threads")]
    fn append(&mut self, state: State) -> Result<()> {
        state.downcast().into_iter().for_each(|part| self.adapter.sink.append(*part));
        Ok(())
    }
}

pub(super) struct CsvWriter {
    json: Box<dyn Writer>,
    columns: Arc<CsvColumns>,
    rows: Rows,
    lossy: bool,
    out: Buffer,
    formulas: u64,
}

impl CsvWriter {
    pub(super) fn new(columns: Arc<CsvColumns>, is_verbatim: bool, options: &Options) -> Self {
        Self {
            json: writer::for_csv(options),
            lossy: options.lossy,
            rows: Rows::new(&columns, is_verbatim, options.lossy),
            columns,
            out: Buffer::default(),
            formulas: 0,
        }
    }

    pub(super) fn with_header(mut self) -> Result<Self> {
        self.formulas += self.rows.header(&self.columns, &mut self.out)?;
        Ok(self)
    }
}

impl Writer for CsvWriter {
    fn capabilities(&self) -> Capabilities {
        Capabilities::ALL
    }

    fn write(
        &mut self,
        value: &Reader<'_>,
        extent: Extent,
        mut selection: Option<Selection<'_>>,
    ) -> Result<()> {
        refuse_duplicates(&mut selection);
        let has_survey = selection.is_none();
        self.json.buffer().truncate(0);
        self.json.write(value, extent, selection)?;
        let json = text::utf8(self.json.buffer(), 0)?;
        let row = self.rows.row(&self.columns, json, &mut self.out);
        if row.is_err() && has_survey {
            check_like_survey(Goal::Csv, self.lossy, value, extent, &mut None)?;
        }
        self.formulas += row?;
        Ok(())
    }

    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    fn take_losses(&mut self) -> Option<Losses> {
        self.json.take_losses()
    }

    fn add_counts(&mut self, summary: &mut Summary) {
        self.json.add_counts(summary);
        summary.warn(Warning::FormulaEscaped, mem::take(&mut self.formulas));
    }
}

/// A writer that fills columns. On the calling thread it passes them to the encoder, and on other
/// threads it keeps them as its state.
pub(super) struct ColumnWriter {
    adapter: Adapter<Builder>,
    layout: Arc<Layout>,
    lossy: bool,
    encoder: Option<Box<dyn Encoder>>,
    max_rows: usize,
    max_batch_bytes: usize,
    max_row_bytes: usize,
    /// Without an encoder, the size of the columns after each row.
    row_ends: Vec<usize>,
    /// The number of rows that contained a stored object that looks like a wrapper.
    look_alikes: u64,
    out: Buffer,
}

#[cfg_attr(not(feature = "threads"), allow(dead_code))]
struct Part {
    builder: Builder,
    row_ends: Vec<usize>,
}

impl ColumnWriter {
    pub(super) fn new(layout: Arc<Layout>, options: &Options) -> Self {
        let max_batch_bytes = PART_BYTES / options.thread_count();
        Self {
            adapter: Adapter::new(
                Builder::new(layout.clone(), FIRST_ROOM / layout.len()),
                "table",
                false,
            )
            .plain(options.lossy),
            layout,
            lossy: options.lossy,
            encoder: None,
            max_rows: usize::MAX,
            max_batch_bytes,
            max_row_bytes: options.limits.document.min(MAX_ROW_BYTES),
            row_ends: Vec::new(),
            look_alikes: 0,
            out: Buffer::default(),
        }
    }

    pub(super) fn with_encoder(self, encoder: Box<dyn Encoder>, max_rows: usize) -> Self {
        let max_batch_bytes =
            (BATCH_BYTES + BATCH_BYTES_PER_COLUMN * self.layout.len()).min(MAX_ROW_BYTES / 2);
        Self { encoder: Some(encoder), max_rows: max_rows.max(1), max_batch_bytes, ..self }
    }

    fn take_batch(&mut self) -> Batch {
        let rows = self.adapter.sink.rows();
        let is_large = self.adapter.sink.size() >= LARGE_BATCH_BYTES;
        let mut columns = self.adapter.sink.take();
        // The first column is the struct that contains all the others.
        columns.remove(0);
        Batch { rows, is_large, columns }
    }

    fn end_batch_if_full(&mut self) -> Result<()> {
        let builder = &self.adapter.sink;
        if builder.rows() < self.max_rows && builder.size() < self.max_batch_bytes {
            return Ok(());
        }
        let batch = self.take_batch();
        // A part that has grown this large is left to the calling thread, which does not have to
        // buffer it.
        let encoder = self.encoder.as_mut().ok_or(io::Error::from(io::ErrorKind::OutOfMemory))?;
        Ok(encoder.batch(batch, self.out.lend())?)
    }
}

impl Writer for ColumnWriter {
    fn capabilities(&self) -> Capabilities {
        Capabilities::ALL
    }

    fn write(
        &mut self,
        value: &Reader<'_>,
        extent: Extent,
        mut selection: Option<Selection<'_>>,
    ) -> Result<()> {
        refuse_duplicates(&mut selection);
        let size = self.adapter.sink.size();
        let is_part = self.encoder.is_none();
        let room = if is_part { self.max_batch_bytes } else { usize::MAX };
        self.adapter.sink.begin_row(self.max_row_bytes.min(room));
        let written = fields::copy::<true, _>(value, &mut self.adapter, extent, &mut selection);
        if let Err(error) = written.and_then(|()| self.adapter.sink.end_row()) {
            self.adapter.sink.abandon_row(size);
            check_like_survey(Goal::Columns, self.lossy, value, extent, &mut selection)?;
            return Err(error);
        }
        self.look_alikes += u64::from(self.adapter.sink.has_look_alike);
        if is_part {
            self.row_ends.push(self.adapter.sink.size());
        }
        self.end_batch_if_full()
    }

    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    fn take_losses(&mut self) -> Option<Losses> {
        writer::take_losses(&mut self.adapter)
    }

    fn add_counts(&mut self, summary: &mut Summary) {
        summary.warn(Warning::ObjectPrintedAsWrapper, mem::take(&mut self.look_alikes));
    }

    fn finish(&mut self) -> Result<()> {
        let batch = self.take_batch();
        Ok(self
            .encoder
            .as_mut()
            .map_or(Ok(()), |encoder| encoder.finish(batch, self.out.lend()))?)
    }

    fn take_state(&mut self) -> Option<State> {
        let mut builder =
            mem::replace(&mut self.adapter.sink, Builder::new(self.layout.clone(), 0));
        builder.pad();
        Some(Box::new(Part { builder, row_ends: mem::take(&mut self.row_ends) }))
    }

    /// Appends a part, ending each batch at the same row as if the part's documents had been
    /// written on this thread.
    #[cfg(feature = "threads")]
    fn append(&mut self, state: State) -> Result<()> {
        let Ok(part) = state.downcast::<Part>() else { return Ok(()) };
        let (mut start, mut size_before) = (0, 0);
        while start < part.row_ends.len() {
            let builder = &mut self.adapter.sink;
            let rest = &part.row_ends[start..];
            let fitting = rest
                .partition_point(|end| builder.size() + (end - size_before) < self.max_batch_bytes);
            let count = (fitting + 1).min(rest.len()).min(self.max_rows - builder.rows());
            builder.pad();
            builder.append(&part.builder, start..start + count, rest[count - 1] - size_before);
            (start, size_before) = (start + count, rest[count - 1]);
            self.end_batch_if_full()?;
        }
        Ok(())
    }
}
