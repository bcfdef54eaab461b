//! Preserves the form of an input in its edited copy.

use crate::dialect::Framing;
use crate::{Envelope, Format, Input, Options, Output, Result};
use std::io::Write;

impl Input<'_> {
    /// Creates an output with the same format and form as this input, for use with an edit. Smile
    /// keeps its headers and end markers, unless the options set Smile switches. fastjson2 keeps
    /// the length prefix before each document, JSON text keeps its notation and whitespace, and
    /// [rows](crate::Options::rows) of blobs become lines of hex. The other
    /// [envelopes](Self::envelopes) are not reproduced.
    ///
    /// # Errors
    /// Returns an error if the input's format is unknown.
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
        // Lines that were only guessed to be rows are written as a stream, if their format supports
        // streams.
        let has_rows = self.envelopes().contains(&Envelope::Rows)
            && (self.options.rows || framing == Framing::Whole);
        // The commas between items cannot be copied if some of the items may be skipped.
        let joins_items = framing == Framing::Text
            && self.options.split
            && self.report_damage.is_some()
            && self.start().trim_ascii_start().starts_with(b"[");
        let keeps_text = self.keeps_text(dialect.format) && !joins_items;
        let options = (Options { keeps_text, ..self.options.clone() }.length_prefix(is_prefixed))
            .pretty(self.options.pretty || is_indented && !keeps_text)
            .join(self.options.join || joins_items)
            .out_hex(self.options.out_hex || has_rows);
        Ok(options.output(dialect.format, out).copying_gaps_of(self.start()))
    }

    /// Returns true if an edit copies the text of each document instead of printing it again.
    fn keeps_text(&self, format: Format) -> bool {
        let Options { pretty, plain, raw, join, lossy, keep_json5, .. } = self.options;
        let is_json = matches!(format, Format::Json | Format::TypedJson);
        (is_json || format.is_text() && keep_json5)
            && !(pretty || plain || raw || join || lossy || self.options.fields.is_some())
            && !self.envelopes().contains(&Envelope::Rows)
    }
}
