//! The form of an input, which its edited copy keeps.

use crate::dialect::Framing;
use crate::{Envelope, Input, Output, Result};
use std::io::Write;

impl Input<'_> {
    /// An output in this input's own format and form, as an edit wants it. Smile keeps its headers and
    /// end markers, unless the options set switches. fastjson2 keeps the length before each document,
    /// indented JSON is indented, and [rows](crate::Options::rows) of blobs become lines of hex. The
    /// output has none of the other [envelopes](Self::envelopes).
    ///
    /// # Errors
    /// If the input is in no format.
    pub fn output_alike<'o>(&mut self, out: impl Write + 'o) -> Result<Output<'o>> {
        let dialect = self.detection.assumed_dialect()?;
        let framing = dialect.framing(&self.options);
        let is_prefixed =
            framing == Framing::LengthPrefix || self.envelopes().contains(&Envelope::DubboFrames);
        let is_indented = framing == Framing::Text
            && matches!(
                self.start().trim_ascii_start(),
                [b'{' | b'[', b'\n', b' ' | b'\t', ..]
                    | [b'{' | b'[', b'\r', b'\n', b' ' | b'\t', ..]
            );
        // Lines that were only guessed to be rows stay a stream, if their format has streams.
        let has_rows = self.envelopes().contains(&Envelope::Rows)
            && (self.options.rows || framing == Framing::Whole);
        let options = (self.options.clone().length_prefix(is_prefixed))
            .pretty(self.options.pretty || is_indented)
            .out_hex(self.options.out_hex || has_rows);
        Ok(options.output(dialect.format, out).copying_gaps_of(self.start()))
    }
}
