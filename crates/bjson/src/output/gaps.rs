//! Copying what a stream has between its documents. An edit of Smile thus keeps each header and end marker
//! where it was, and writes the documents after a header with that header's switches. An edit of text keeps
//! its line breaks, its comments, and the punctuation of an array that is split.

use super::layout::Layout;
use super::{Output, writer};
use crate::{Format, Result};
use std::io::Write;

/// The state of an output that copies its input's gaps.
#[derive(Default)]
pub(super) struct CopiedGaps {
    /// The latest header. Each line of hex starts with it, so that the line can be read alone.
    header: Vec<u8>,
}

impl Output<'_> {
    /// Makes the output copy the gaps of the input that has this `start`, if its format has any and the
    /// options do not say otherwise.
    pub(crate) fn copying_gaps_of(mut self, start: &[u8]) -> Self {
        #[cfg(feature = "smile")]
        if self.format == Format::Smile
            && !self.options.join
            && smile_codec::layout::leaves_form_open(&self.options.smile, start)
        {
            self.gaps = Some(CopiedGaps::default());
            // A line of hex is complete only when it is known whether an end marker follows.
            self.waits |= self.layout == Layout::HexLine;
        }
        self
    }

    /// Makes the output copy the text between the documents of the input that begins, in the place of a
    /// line break after each.
    pub(crate) fn begin_copying_text(&mut self) {
        self.options.copies_text_gaps = true;
        self.layout = Layout::of(self.format, &self.options);
    }

    /// Ends the last line of text that has been copied.
    pub(crate) fn end_copying_text(&mut self) -> Result<()> {
        if self.last_of_text.is_some_and(|last| last != b'\n') {
            self.put_gap(b"\n")?;
        }
        self.options.copies_text_gaps = false;
        self.layout = Layout::of(self.format, &self.options);
        Ok(())
    }

    /// Takes note of bytes that go to the output, if it is copying text. It returns true if they need a
    /// line break before them, as when an edit has made numbers of the documents in `{}{}`.
    #[inline]
    pub(super) fn note_text(&mut self, bytes: &[u8]) -> bool {
        let (true, Some(&first)) = (self.options.copies_text_gaps, bytes.first()) else {
            return false;
        };
        let before = std::mem::replace(&mut self.last_of_text, bytes.last().copied());
        let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte);
        before.is_some_and(is_in_word) && is_in_word(first)
    }

    /// Takes bytes that the input has between two documents.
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

    /// Writes the header with which a line of hex starts, if it is a copied one.
    pub(super) fn begin_line(&mut self) -> Result<()> {
        match &self.gaps {
            Some(CopiedGaps { header }) => {
                Ok(self.out.write_all(hex::encode(header).as_bytes())?)
            }
            None => Ok(()),
        }
    }
}
