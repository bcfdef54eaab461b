//! The line breaks that a shell or a client like redis-cli adds after binary input.

use super::document::Document;
use super::stream::Stream;
use crate::Warning;
use crate::dialect::Framing;
use bjson_api::Boundary;

/// The most bytes of line breaks that are ignored.
pub(super) const MOST: usize = 64;

/// What becomes of a final line break that is also a valid document. In Smile it is a reference to the
/// tenth shared value. One that is not valid is ignored, unless this is `Data`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LineBreaks {
    Data,
    /// The user has named the format, and so is believed.
    ReadIfValid,
    Ignore,
}

/// `bytes` without their last line break, if they end with one. It may be read in two ways.
fn shorter(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    [&b"\n"[..], b"\r\n"].into_iter().filter_map(|ending| bytes.strip_suffix(ending))
}

impl Stream<'_> {
    /// Whether all that is available between documents may be added line breaks.
    #[cold]
    pub(super) fn is_at_line_breaks(&self) -> bool {
        let rest = self.input.bytes.available();
        (self.framing != Framing::Whole || self.count > 0)
            && !rest.is_empty()
            && rest
                .split_inclusive(|&byte| byte == b'\n')
                .all(|line| b"\r\n".ends_with(line) || line == b"\r")
    }

    /// Deals with the line breaks that are all that is left of the input.
    #[cold]
    pub(super) fn settle_line_breaks(&mut self) {
        let rest = self.input.bytes.available();
        if !rest.ends_with(b"\n") {
            return;
        }
        let mut framer = self.framer.clone();
        let is_document = matches!(framer.cut(rest, true), Ok(Boundary::Document(1)))
            && (Document { framer: &framer, ..self.prefix(1) }).validate().is_ok();
        if is_document && self.line_breaks == LineBreaks::ReadIfValid {
            self.guess = Some(Warning::LineBreakReadAsDocument);
            return;
        }
        self.input.skip(rest.len());
        self.guess = self.guess.or(is_document.then_some(Warning::LineBreakIgnored));
    }

    /// The length of an input's one document: `len`, or less if it is readable only without line breaks.
    pub(super) fn len_without_line_breaks(&self, len: usize) -> usize {
        let is_readable = |bytes: &&[u8]| self.prefix(bytes.len()).check_readable().is_ok();
        let whole = self.prefix(len).bytes;
        let lines = std::iter::successors(Some(whole), |bytes| shorter(bytes).last());
        let candidates = lines.flat_map(shorter).take_while(|bytes| len - bytes.len() <= MOST);
        match whole.ends_with(b"\n") {
            true => {
                std::iter::once(whole).chain(candidates).find(is_readable).unwrap_or(whole).len()
            }
            false => len,
        }
    }
}
