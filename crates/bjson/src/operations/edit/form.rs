//! The form of an input, which its edited copy keeps.

use crate::dialect::Framing;
use crate::{Envelope, Input, Output, Result};
use std::io::Write;

impl Input<'_> {
    /// An output in this input's own format and form, as an edit wants it: with Smile's switches, with
    /// fastjson2's length before each document, or indented if it is JSON that is. It has none of the [envelopes](Self::envelopes).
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
                self.start(),
                [b'{' | b'[', b'\n', b' ' | b'\t', ..]
                    | [b'{' | b'[', b'\r', b'\n', b' ' | b'\t', ..]
            );
        let is_pretty = self.options.pretty || is_indented;
        let options = self.options.clone().length_prefix(is_prefixed).pretty(is_pretty);
        #[cfg(feature = "smile")]
        let options = match framing {
            // Any switch that the user has set goes before what the input shows.
            Framing::SmileTokens if options.smile == smile_codec::Options::new() => {
                options.smile(smile_switches(self.start()))
            }
            _ => options,
        };
        Ok(options.output(dialect.format, out))
    }
}

/// The switches with which the stream that has this `start` was written.
#[cfg(feature = "smile")]
fn smile_switches(start: &[u8]) -> smile_codec::Options {
    const SHARED_NAMES: u8 = 1;
    const SHARED_VALUES: u8 = 2;
    const RAW_BINARY: u8 = 4;
    const END_MARKER: u8 = 0xff;
    let [b':', b')', b'\n', flags, ..] = *start else { return smile_codec::Options::new() };
    let mut splitter = smile_codec::splitter();
    splitter.push(start);
    let mut ends = std::iter::from_fn(|| {
        let document = splitter.next_document().ok()??;
        Some(document.offset() as usize + document.bytes().len())
    });
    let first_end = ends.next();
    let after = |end: Option<usize>| end.and_then(|end| start.get(end..)).unwrap_or_default();
    smile_codec::Options::new()
        .shared_names(flags & SHARED_NAMES != 0)
        .shared_values(flags & SHARED_VALUES != 0)
        .raw_binary(flags & RAW_BINARY != 0)
        .separate(matches!(after(first_end), [END_MARKER, b':', b')', ..]))
        .end_marker(after(ends.last().or(first_end)) == [END_MARKER])
}
