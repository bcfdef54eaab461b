//! Copies the bytes between the documents of a stream. This lets a Smile edit keep each header and
//! end marker in place, and write the documents after a header with that header's switches. It lets
//! a text edit keep line breaks, comments, and the punctuation of an array that is being split.

use super::layout::Layout;
use super::{Output, writer};
use crate::{Format, Result};
use std::io::Write;

/// The state of an output that copies its input's gaps.
#[derive(Default)]
pub(super) struct CopiedGaps {
    /// The most recent header. Each line of hex starts with it, so that the line can be read on its
    /// own.
    header: Vec<u8>,
}

impl Output<'_> {
    /// Makes the output copy the gaps of the input that begins with `start`, if its format has gaps
    /// and the options do not override them.
    pub(crate) fn copying_gaps_of(mut self, start: &[u8]) -> Self {
        #[cfg(feature = "smile")]
        if self.format == Format::Smile
            && !self.options.join
            && smile_codec::layout::leaves_form_open(&self.options.smile, start)
        {
            self.gaps = Some(CopiedGaps::default());
            // A line of hex is not complete until we know whether an end marker follows.
            self.waits |= self.layout == Layout::HexLine;
        }
        self
    }

    /// Makes the output copy the text between the next input's documents, instead of writing a line
    /// break after each one.
    pub(crate) fn begin_copying_text(&mut self) {
        self.options.copies_text_gaps = true;
        self.layout = Layout::of(self.format, &self.options);
    }

    /// Ends the last line of the copied text.
    pub(crate) fn end_copying_text(&mut self) -> Result<()> {
        if self.last_of_text.is_some_and(|last| last != b'\n') {
            self.put_gap(b"\n")?;
        }
        self.options.copies_text_gaps = false;
        self.layout = Layout::of(self.format, &self.options);
        Ok(())
    }

    /// Records bytes that are about to be written, if the output is copying text. Returns true if
    /// they need a line break before them, for example when an edit has turned the documents in
    /// `{}{}` into numbers.
    #[inline]
    pub(super) fn note_text(&mut self, bytes: &[u8]) -> bool {
        let (true, Some(&first)) = (self.options.copies_text_gaps, bytes.first()) else {
            return false;
        };
        let before = std::mem::replace(&mut self.last_of_text, bytes.last().copied());
        let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte);
        before.is_some_and(is_in_word) && is_in_word(first)
    }

    /// Handles the bytes between two documents of the input.
    pub(crate) fn put_gap(&mut self, gap: &[u8]) -> Result<()> {
        if self.options.copies_text_gaps {
            self.note_text(gap);
            return Ok(self.out.write_all(gap)?);
        }
        #[cfg(feature = "smile")]
        if self.gaps.is_some() && self.source == self.format {
            use smile_codec::layout;
            let is_header = layout::starts_with_header(gap);
            if self.layout == Layout::Bytes || !is_header && self.writer.buffer().reclaim() > 0 {
                self.writer.buffer().put_slice(gap);
            }
            if let Some(switches) = layout::options_after(&self.options.smile, gap) {
                self.write_buffer()?;
                self.options.smile = switches;
                self.writer = writer::new(self.format, &self.options);
            }
            if is_header && self.layout == Layout::HexLine {
                self.gaps = Some(CopiedGaps { header: gap.into() });
                self.restarts = true;
            }
            if !self.waits {
                self.write_buffer()?;
            }
        }
        Ok(())
    }

    /// Writes the copied header, if there is one, at the start of a line of hex.
    pub(super) fn begin_line(&mut self) -> Result<()> {
        match &self.gaps {
            Some(CopiedGaps { header }) => {
                Ok(self.out.write_all(hex::encode(header).as_bytes())?)
            }
            None => Ok(()),
        }
    }
}
