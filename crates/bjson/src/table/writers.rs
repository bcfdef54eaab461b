//! The survey, the columns and CSV, as the writers of an output.

use super::builder::Builder;
use super::csv::{CsvColumns, Rows};
use super::layout::Layout;
use super::schema::Maps;
use super::survey::Survey;
use super::{Batch, Encoder};
use crate::dispatch::Reader;
use crate::fields::{self, Selection};
use crate::output::writer::{self, State, Writer};
use crate::reader::Extent;
use crate::{Format, Losses, Options, Result, Summary, Warning};
use bjson_core::{Buffer, Capabilities, text};
use bjson_types::Adapter;
use std::sync::Arc;
use std::{io, mem};

/// A batch ends at this many bytes, and so many more for each column.
const BATCH_BYTES: usize = 2 << 20;
const BATCH_BYTES_PER_COLUMN: usize = 4 << 10;
/// The bytes that the rows of a thread's part may take, times the number of threads.
const PART_BYTES: usize = 16 << 20;
/// The room with which all columns together start, so that those of a part seldom have to grow.
const FIRST_ROOM: usize = 256 << 10;
/// With rows of up to this size, the offsets of a batch fit 32 bits.
const MAX_ROW_BYTES: usize = 1 << 30;

/// Which of the writers an output has. Each thread makes its own from this.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Plan {
    Survey { maps: Maps, is_strict: bool },
    Csv { columns: Arc<CsvColumns>, is_verbatim: bool },
    Columns(Arc<Layout>),
}

impl Plan {
    pub(crate) fn writer(&self, options: &Options) -> Box<dyn Writer> {
        match self.clone() {
            Self::Survey { maps, is_strict } => Box::new(SurveyWriter {
                adapter: survey_adapter(maps, is_strict, options.lossy),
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

fn survey_adapter(maps: Maps, is_strict: bool, lossy: bool) -> Adapter<Survey> {
    Adapter::new(Survey::new(maps, is_strict), "table", false).plain(lossy)
}

struct SurveyWriter {
    adapter: Adapter<Survey>,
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
        let mut copy = |adapter: &mut Adapter<Survey>, is_counted| {
            adapter.sink.begin_document(is_counted);
            fields::copy::<true, _>(value, adapter, extent, &mut selection)
        };
        if self.keeps_going {
            // Counts cannot be taken back, so the value is checked first.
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
    out: Buffer,
    formulas: u64,
}

impl CsvWriter {
    pub(super) fn new(columns: Arc<CsvColumns>, is_verbatim: bool, options: &Options) -> Self {
        Self {
            json: writer::new(Format::Json, &Options { table: None, ..options.clone() }),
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
        selection: Option<Selection<'_>>,
    ) -> Result<()> {
        self.json.buffer().truncate(0);
        self.json.write(value, extent, selection)?;
        let json = text::utf8(self.json.buffer(), 0)?;
        self.formulas += self.rows.row(&self.columns, json, &mut self.out)?;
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

/// Fills columns. On the calling thread it gives them to the encoder, and on any other it keeps them as its state.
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
        let mut columns = self.adapter.sink.take();
        // That is the struct of all the others.
        columns.remove(0);
        Batch { rows, columns }
    }

    fn end_batch_if_full(&mut self) -> Result<()> {
        let builder = &self.adapter.sink;
        if builder.rows() < self.max_rows && builder.size() < self.max_batch_bytes {
            return Ok(());
        }
        let batch = self.take_batch();
        // A part that has grown this large is left to the calling thread, which need not hold it.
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
        let size = self.adapter.sink.size();
        let is_part = self.encoder.is_none();
        let room = if is_part { self.max_batch_bytes } else { usize::MAX };
        self.adapter.sink.begin_row(self.max_row_bytes.min(room));
        let written = fields::copy::<true, _>(value, &mut self.adapter, extent, &mut selection);
        if let Err(error) = written.and_then(|()| self.adapter.sink.end_row()) {
            self.adapter.sink.abandon_row(size);
            // A document that the survey skipped may not fit the columns, but that is not its real fault.
            let mut check = survey_adapter(Maps::default(), true, self.lossy);
            check.sink.begin_document(false);
            fields::copy::<true, _>(value, &mut check, extent, &mut selection)?;
            return Err(error);
        }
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

    /// Ends each batch after the same row as if the part's documents had been written here.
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
