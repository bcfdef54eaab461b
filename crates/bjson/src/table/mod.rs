//! Outputs that turn documents into a table. This is internal plumbing for the command and for
//! `bjson-arrow`.
//!
//! A table's columns must be known before its first row is written, so building one takes two
//! passes over the input. The first pass writes to a `survey`, which produces a [`Schema`]. The
//! second writes to [`csv()`] or [`columns`]. Each of these is an ordinary [`Output`], so it works
//! with every operation and every kind of input.
#![allow(clippy::missing_errors_doc, reason = "each function fails as an `Output` does")]

mod builder;
mod csv;
mod infer;
mod keys;
mod layout;
mod schema;
mod survey;
mod types;
mod values;
mod writers;

pub use self::csv::CsvColumns;
pub use infer::{Column, ColumnType, JsonColumn, Table};
pub use schema::{Maps, PathSummary, Schema};
pub use types::Unit;
pub use values::Values;
pub(crate) use writers::Plan;

use crate::operations::Run;
use crate::{Fields, Format, Input, Operation, Options, Output, Result, Summary};
use layout::Layout;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::Arc;
use survey::Goal;
use writers::{ColumnWriter, CsvWriter};

/// A batch of this size contains a huge row, so only one such batch should be in memory at a time.
const LARGE_BATCH_BYTES: usize = 16 << 20;

/// A batch of table rows.
#[derive(Debug)]
pub struct Batch {
    /// The number of rows.
    pub rows: usize,
    /// True if the batch has far more cells than usual, which happens because a row cannot be
    /// split.
    pub is_large: bool,
    /// The values of each column, followed by the values of its child columns.
    pub columns: Vec<Values>,
}

/// Turns batches into the bytes of a file. The batch boundaries depend only on the documents.
pub trait Encoder {
    /// Encodes a batch, and appends any bytes that are ready to `out`.
    fn batch(&mut self, batch: Batch, out: &mut Vec<u8>) -> io::Result<()>;

    /// Encodes the last batch, which may be empty, and appends the rest of the file.
    fn finish(&mut self, batch: Batch, out: &mut Vec<u8>) -> io::Result<()>;
}

/// Accessors for the crates that build on this module.
impl Options {
    #[doc(hidden)]
    pub fn chosen_fields(&self) -> Option<&Fields> {
        self.fields.as_ref()
    }

    #[doc(hidden)]
    pub fn thread_count(&self) -> usize {
        self.threads.max(1)
    }

    /// Returns the options for a table. A table treats values as plain JSON does, following
    /// references and converting keys to text.
    fn for_table(&self, plan: Plan) -> Self {
        Self { table: Some(plan), plain: true, join: false, ..self.clone() }
    }
}

/// Returns the options with which an input was opened.
pub fn options_of<'a>(input: &'a Input<'_>) -> &'a Options {
    &input.options
}

/// Creates an output that counts the types at each path, for use with [`finish_survey`]. If
/// `is_strict` is true, a document that no table can store is an error.
pub fn survey(options: &Options, maps: Maps, is_strict: bool) -> Output<'static> {
    let goal = if is_strict { Goal::Columns } else { Goal::Schema };
    options.for_table(Plan::Survey { maps, goal }).output(Format::Json, io::sink())
}

/// Creates a `survey` that rejects any document that CSV cannot store.
pub fn csv_survey(options: &Options) -> Output<'static> {
    let plan = Plan::Survey { maps: Maps::default(), goal: Goal::Csv };
    options.for_table(plan).output(Format::Json, io::sink())
}

/// Finishes an output that was created by `survey`, and returns its schema and summary.
pub fn finish_survey(mut output: Output<'_>) -> Result<(Schema, Summary)> {
    let part = output.writer.take_state().and_then(|state| state.downcast::<survey::Part>().ok());
    Ok((part.map(|part| part.into_schema()).unwrap_or_default(), output.finish()?))
}

/// Creates a CSV output. Unless `is_verbatim` is true, text that looks like a formula is prefixed
/// with an apostrophe.
pub fn csv<'a>(
    options: &Options,
    columns: CsvColumns,
    is_verbatim: bool,
    out: impl Write + 'a,
) -> Result<Output<'a>> {
    let columns = Arc::new(columns);
    let options = options.for_table(Plan::Csv { columns: columns.clone(), is_verbatim });
    let mut output = options.output(Format::Json, out);
    output.writer = Box::new(CsvWriter::new(columns, is_verbatim, &options).with_header()?);
    Ok(output)
}

/// Creates an output that passes batches of at most `max_rows` rows to `encoder`, and writes the
/// bytes that the encoder produces.
pub fn columns<'a>(
    options: &Options,
    table: &Table,
    max_rows: usize,
    encoder: Box<dyn Encoder>,
    out: impl Write + 'a,
) -> Output<'a> {
    let layout = Arc::new(Layout::new(table));
    let options = options.for_table(Plan::Columns(layout.clone()));
    let mut output = options.output(Format::Json, out);
    output.writer = Box::new(ColumnWriter::new(layout, &options).with_encoder(encoder, max_rows));
    output
}

/// An iterator over the batches of an input. The input is read on demand, on the calling thread.
pub struct Batches<'a> {
    /// `None` once the input has ended.
    work: Option<(Run<'a>, Output<'a>)>,
    ready: Queue,
    /// An error to return after the batches that precede it.
    failure: Option<crate::Error>,
    summary: Summary,
}

#[derive(Clone, Default)]
struct Queue(Rc<RefCell<VecDeque<Batch>>>);

impl Encoder for Queue {
    fn batch(&mut self, batch: Batch, _: &mut Vec<u8>) -> io::Result<()> {
        self.0.borrow_mut().extend(Some(batch).filter(|batch| batch.rows > 0));
        Ok(())
    }

    fn finish(&mut self, batch: Batch, out: &mut Vec<u8>) -> io::Result<()> {
        self.batch(batch, out)
    }
}

impl<'a> Batches<'a> {
    /// Prepares to apply `operation` to each document of `input`, turning each result into a row.
    pub fn new(
        mut input: Input<'a>,
        operation: &'a Operation,
        table: &Table,
        max_rows: usize,
    ) -> Result<Self> {
        input.options.threads = 1;
        let ready = Queue::default();
        let mut output =
            columns(&input.options, table, max_rows, Box::new(ready.clone()), io::sink());
        let run = input.begin_run(operation, &mut output)?;
        Ok(Self { work: Some((run, output)), ready, failure: None, summary: Summary::default() })
    }

    /// Returns the summary, which is available once all the batches have been read.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

impl Iterator for Batches<'_> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Result<Batch>> {
        let has_batch = || !self.ready.0.borrow().is_empty();
        if let Some((mut run, mut output)) = self.work.take() {
            match run.resume(&mut output, &has_batch) {
                Ok(false) => self.work = Some((run, output)),
                ended => {
                    let finished = output.finish().map(|summary| self.summary = summary);
                    self.failure = ended.and(finished).err();
                }
            }
        }
        self.ready.0.borrow_mut().pop_front().map(Ok).or_else(|| self.failure.take().map(Err))
    }
}

impl std::fmt::Debug for Batches<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Batches").finish_non_exhaustive()
    }
}
