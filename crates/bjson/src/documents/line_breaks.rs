//! Handles the line breaks that a shell or a client like redis-cli adds after binary input.

use super::document::Document;
use super::stream::Stream;
use crate::Warning;
use crate::dialect::Framing;
use bjson_api::Boundary;

/// The maximum number of line break bytes that are ignored.
pub(super) const MOST: usize = 64;

/// How to treat a final line break that is also a valid document. In Smile, it is a reference to
/// the tenth shared value. A line break that is not a valid document is ignored in every mode
/// except `Data`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LineBreaks {
    Data,
    /// The user specified the format, so the line break is trusted to be data if it is valid.
    ReadIfValid,
    Ignore,
}

/// Returns `bytes` without their final line break, if they have one. There are two results if the
/// line break could be either LF or CRLF.
fn shorter(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    [&b"\n"[..], b"\r\n"].into_iter().filter_map(|ending| bytes.strip_suffix(ending))
}

impl Stream<'_> {
    /// Returns true if the stream is between documents and all the available bytes could be added
    /// line breaks.
    #[cold]
    pub(super) fn is_at_line_breaks(&self) -> bool {
        let rest = self.input.bytes.available();
        (self.framing != Framing::Whole || self.count > 0)
            && !rest.is_empty()
            && rest
                .split_inclusive(|&byte| byte == b'\n')
                .all(|line| b"\r\n".ends_with(line) || line == b"\r")
    }

    /// Handles the case in which only line breaks remain in the input.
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

    /// Returns the length of the input's only document. This is `len`, unless the document can be
    /// read only after removing trailing line breaks.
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
