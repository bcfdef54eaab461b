//! The main loop over an input's documents, and the convenience methods that call it.

use super::faults::Faults;
use super::operation::{Action, Operation};
use super::task::Task;
use super::text_cells::TextCells;
use crate::documents::{Documents, Entry};
use crate::input::Reading;
use crate::{AsPath, Envelope, Format, Input, Output, Result, Summary};
use std::io::{self, Write};

impl<'a> Input<'a> {
    /// Applies `operation` to each document, and writes the results to `output`.
    ///
    /// # Errors
    /// Returns an error if the input is invalid, a limit is exceeded, data would be lost, there are
    /// several documents but the output can store only one, or writing fails. Everything before the
    /// failing value has been written, and no part of that value has.
    pub fn run(self, operation: &Operation, output: &mut Output<'_>) -> Result<()> {
        self.begin_run(operation, output)?.resume(output, &|| false).map(drop)
    }

    pub(crate) fn begin_run<'r>(
        mut self,
        operation: &'r Operation,
        output: &mut Output<'_>,
    ) -> Result<Run<'r>>
    where
        'a: 'r,
    {
        if output.is_archive() {
            self.require_archive()?;
        }
        let dialect = self.detection.assumed_dialect()?;
        let task = Task::new(operation, dialect, &self.document_options(), output)?;
        let report_damage = self.report_damage.take();
        let is_edit = matches!(operation.action, Action::Edit(_));
        // The text between two documents cannot be kept if either of them may be dropped.
        let may_drop_documents =
            report_damage.is_some() || self.options.single || output.options.limit.is_some();
        if is_edit && output.takes_text_of(dialect.format) && !may_drop_documents {
            output.begin_copying_text();
        }
        let splits = match operation.action {
            Action::Get(_) => false,
            // The output must be able to reassemble the items.
            Action::Edit(_) => output.options.copies_text_gaps || output.options.join,
            _ => true,
        };
        let reading = Reading {
            splits,
            all_collections: matches!(operation.action, Action::Validate) || output.is_archive(),
            passes_other_collections: is_edit && output.is_archive(),
            keeps_going: report_damage.is_some(),
            copies_text: output.options.copies_text_gaps,
        };
        output.begin_input(dialect.format, reading.keeps_going);
        output.expect_rows(
            self.envelopes().contains(&Envelope::Rows) && operation.keeps_each_document(),
        );
        output.summary.add(self.summary());
        output.drop_blank_lines(self.blank_lines);
        let edits_blobs = matches!(operation.action, Action::Edit(_)) && !dialect.format.is_text();
        Ok(Run {
            text_cells: edits_blobs.then(|| TextCells::new(dialect, &self.options)),
            threads: self.options.threads,
            documents: self.into_documents(reading)?,
            task,
            faults: Faults(report_damage),
        })
    }

    /// Validates all the documents and returns their number.
    ///
    /// # Errors
    /// Returns an error if the input is invalid or exceeds a limit.
    pub fn validate(self) -> Result<u64> {
        let summary = self.run_alone(&Operation::validate(), Format::Json, io::sink())?;
        Ok(summary.documents)
    }

    /// Converts all the documents. JSON output has one line per document.
    ///
    /// # Errors
    /// Returns the same errors as [`run`](Self::run).
    pub fn convert(self, to: Format, out: impl Write) -> Result<Summary> {
        self.run_alone(&Operation::convert(), to, out)
    }

    /// Converts the value at `path` in each document. If the output has several lines of JSON, a
    /// document without that path produces an empty line.
    ///
    /// # Errors
    /// Returns an error if the path is malformed, and in the same cases as [`run`](Self::run).
    pub fn get(self, path: impl AsPath, to: Format, out: impl Write) -> Result<Summary> {
        self.run_alone(&Operation::get(path.as_path()?.into_owned()), to, out)
    }

    fn run_alone(self, operation: &Operation, to: Format, out: impl Write) -> Result<Summary> {
        let mut output = self.options.output(to, out);
        self.run(operation, &mut output)?;
        output.finish()
    }
}

pub(crate) struct Run<'a> {
    documents: Box<dyn Documents + 'a>,
    task: Task<'a>,
    text_cells: Option<TextCells>,
    faults: Faults<'a>,
    #[cfg_attr(not(feature = "threads"), allow(dead_code))]
    threads: usize,
}

impl Run<'_> {
    /// Continues the run. Returns true when the input ends, or false when `should_pause` returns
    /// true between two documents.
    pub(crate) fn resume(
        &mut self,
        output: &mut Output<'_>,
        should_pause: &dyn Fn() -> bool,
    ) -> Result<bool> {
        let count = self.all(output, should_pause).transpose();
        let Some(count) = count else { return Ok(false) };
        self.documents.add_warnings(&mut output.summary);
        output.drop_blank_lines(self.documents.blank_lines());
        let ended = output.end_line().and_then(|()| output.end_copying_text());
        output.summary.documents += count?;
        ended.map(|()| true)
    }

    /// Processes documents and returns the number read, or `None` if it paused.
    fn all(
        &mut self,
        output: &mut Output<'_>,
        should_pause: &dyn Fn() -> bool,
    ) -> Result<Option<u64>> {
        while !output.is_full() {
            if should_pause() {
                return Ok(None);
            }
            match self.documents.advance() {
                Ok(Entry::Document) => {}
                Ok(Entry::End) => break,
                Ok(Entry::Heading(_)) => continue,
                Ok(Entry::Archive(part)) => {
                    self.task.enter(&part, output)?;
                    continue;
                }
                Ok(Entry::Gap) => {
                    output.put_gap(self.documents.current().bytes)?;
                    continue;
                }
                Ok(Entry::Pause) => {
                    output.flush()?;
                    continue;
                }
                Ok(Entry::NullRow) => {
                    output.put_null_row()?;
                    continue;
                }
                Ok(Entry::Damage(error, len)) => {
                    self.faults.skip_bad_input(error, len, output)?;
                    continue;
                }
                Err(error) => {
                    self.faults.skip_bad_input(error, 0, output)?;
                    break;
                }
            }
            let document = self.documents.current();
            let len = document.bytes.len() as u64;
            #[cfg(feature = "threads")]
            let (place, format) = (document.place, document.format);
            let applied = match &self.text_cells {
                Some(cells) if document.format.is_text() => {
                    cells.as_blob(&document, |blob| self.task.apply(blob, output))
                }
                _ => self.task.apply(&document, output),
            };
            if let Err(error) = applied {
                self.faults.skip_bad_input(error, len, output)?;
            }
            #[cfg(feature = "threads")]
            if self.threads > 1 && place.offset > super::threads::ALONE && !output.is_full() {
                let threads = std::mem::take(&mut self.threads);
                let rest = super::threads::Rest { task: &self.task, format, threads };
                if let Some(count) = rest.run(&mut *self.documents, &mut self.faults, output)? {
                    return Ok(Some(count));
                }
            }
        }
        Ok(Some(self.documents.count()))
    }
}
