//! Documents end to end, with nothing around them.

use super::document::{Document, Documents, Entry, Place};
use super::recovery::skip_damage;
use super::resync::Search;
use super::tracked::TrackedBytes;
use crate::bytes::Bytes;
use crate::dialect::{Dialect, Framing};
use crate::dispatch::Framer;
use crate::json_framer::JsonFramer;
use crate::layers::charset;
use crate::{Error, ErrorKind, Hint, Limit, Options, Result};
use bjson_api::Boundary;

/// A fault this near to where a document was cut short may come from the cut.
const NEAR_THE_CUT: u64 = 16;
/// When damage is to be passed over, text whose end is not found within so many bytes is checked for a
/// fault, and again at each fourfold length. A missing bracket then costs a few lines, not the file.
const FIRST_CHECK: usize = 1 << 10;

pub(crate) struct Stream<'a> {
    input: TrackedBytes<'a>,
    dialect: Dialect,
    framing: Framing,
    framer: Framer,
    /// The framer as it was made, to start again after damage.
    new_framer: Framer,
    final_line_break: bool,
    /// Present if damage is to be passed over.
    search: Option<Search>,
    /// The length of the document or gap at the start of `input`, once that is known.
    len: Option<usize>,
    is_gap: bool,
    count: u64,
    failed: bool,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(bytes: Bytes<'a>, dialect: Dialect, options: &Options) -> Self {
        let is_text = dialect.format.is_text();
        let bytes = if is_text { charset::to_utf8(bytes, options.charset) } else { bytes };
        let framer = Framer::new(dialect, options);
        Self {
            input: TrackedBytes::new(bytes, is_text),
            dialect,
            framing: dialect.framing(options),
            new_framer: framer.clone(),
            framer,
            final_line_break: options.final_line_break && !is_text,
            search: None,
            len: None,
            is_gap: false,
            count: 0,
            failed: false,
        }
    }

    /// Makes damage an [`Entry::Damage`] instead of an error.
    pub(crate) fn keep_going(self, keep_going: bool) -> Self {
        Self { search: keep_going.then(Search::new), ..self }
    }

    /// Counts on from so many documents, each of which had a line.
    pub(super) fn after(mut self, documents: u64) -> Self {
        self.count = documents;
        self.input.lines = documents;
        self
    }

    fn items_begun(&self) -> Option<usize> {
        self.framer.as_text().and_then(JsonFramer::items_begun)
    }

    #[inline]
    fn release(&mut self) {
        let Some(len) = self.len.take() else { return };
        let rest = self.input.bytes.available();
        if !self.is_gap {
            self.framer.release(&rest[..len]);
        }
        // With the line break after it, the characters of a line need not be counted.
        let ends_line = self.framing == Framing::Text && rest.get(len) == Some(&b'\n');
        self.input.skip(len + usize::from(ends_line));
    }

    /// Finds the next document or gap. The outer error is the input's, and the inner one the bytes'.
    #[inline]
    fn find(&mut self) -> Result<Result<Entry>> {
        let most = self.framer.settings().limits.document;
        let checks_early = self.search.is_some() && self.framing == Framing::Text;
        let mut window = if checks_early { FIRST_CHECK } else { usize::MAX };
        loop {
            if self.final_line_break && self.input.bytes.available().len() <= 2 {
                self.drop_final_line_break()?;
            }
            let rest = self.input.bytes.available();
            let shown = &rest[..rest.len().min(window)];
            let ended = self.input.bytes.is_ended() && shown.len() == rest.len();
            let was_in_array = self.items_begun().is_some();
            let boundary = match self.framer.cut(shown, ended) {
                Ok(boundary) => boundary,
                Err(error) => return Ok(Err(error)),
            };
            let is_in_array = self.items_begun().is_some();
            match boundary {
                Boundary::Gap(len) => {
                    self.count += u64::from(is_in_array && !was_in_array);
                    if !shown[..len].iter().all(u8::is_ascii_whitespace) {
                        self.len = Some(len);
                        self.is_gap = true;
                        return Ok(Ok(Entry::Gap));
                    }
                    self.input.skip(len);
                }
                Boundary::Document(len) if len <= most => {
                    self.count += u64::from(!is_in_array);
                    self.len = Some(len);
                    self.is_gap = false;
                    if self.final_line_break && self.framing == Framing::Whole {
                        self.trim_line_break(len);
                    }
                    return Ok(Ok(Entry::Document));
                }
                _ if shown.len() > most => return Ok(Err(self.too_large())),
                _ if ended && shown.is_empty() => return Ok(Ok(Entry::End)),
                _ if ended => return Ok(Err(cut_off(shown.len()))),
                _ if shown.len() < window => self.input.bytes.read_more()?,
                _ => match self.fault_before_cut(window) {
                    Some(fault) => return Ok(Err(fault)),
                    None => window = window.saturating_mul(4),
                },
            }
        }
    }

    #[cold]
    fn too_large(&self) -> Error {
        let is_array = self.framing == Framing::Text
            && self.items_begun().is_none()
            && self.input.bytes.available().starts_with(b"[");
        let error = Limit::Document.exceeded();
        if is_array { Hint::Split.on(error) } else { error }
    }

    /// Drops a line break that is all that is left, unless it is a valid document.
    #[cold]
    fn drop_final_line_break(&mut self) -> Result<()> {
        let is_last = self.framing != Framing::Whole || self.count > 0;
        if !is_last || !matches!(self.input.bytes.available(), b"\n" | b"\r" | b"\r\n") {
            return Ok(());
        }
        if let rest @ (b"\n" | b"\r\n") = self.input.bytes.peek(3)? {
            let mut framer = self.framer.clone();
            let len = rest.len();
            let is_document = framer.cut(rest, true).is_ok_and(|cut| cut != Boundary::More);
            if !is_document || (Document { framer: &framer, ..self.prefix(1) }).validate().is_err()
            {
                self.input.skip(len);
            }
        }
        Ok(())
    }

    /// Leaves a line break out of the one document, if that is readable only without it.
    fn trim_line_break(&mut self, len: usize) {
        let is_readable = |len: usize| self.prefix(len).check_readable().is_ok();
        let bytes = self.prefix(len).bytes;
        if bytes.ends_with(b"\n") && !is_readable(len) {
            let endings = [&b"\n"[..], b"\r\n"].into_iter();
            let mut shorter = endings.filter_map(|ending| Some(bytes.strip_suffix(ending)?.len()));
            self.len = shorter.find(|&len| is_readable(len)).or(self.len);
        }
    }

    /// The next `len` bytes, as a document.
    #[inline]
    fn prefix(&self, len: usize) -> Document<'_> {
        let items_begun = self.items_begun();
        let has_begun = self.len.is_some() && !self.is_gap || items_begun.is_some();
        let place = Place {
            number: self.count + u64::from(!has_begun),
            item: items_begun.and_then(|items| items.checked_sub(1)),
            ..self.input.place()
        };
        let bytes = &self.input.bytes.available()[..len];
        Document { bytes, format: self.dialect.format, framer: &self.framer, place }
    }

    /// A fault in the next `len` bytes that does not come from their being only the start of a document.
    fn fault_before_cut(&self, len: usize) -> Option<Error> {
        self.prefix(len).check_readable().err().filter(|fault| {
            !matches!(fault.kind(), ErrorKind::Truncated | ErrorKind::Trailing)
                && fault.offset() < Some((len as u64).saturating_sub(NEAR_THE_CUT))
        })
    }

    /// A document whose end was not found has often gone wrong before that. Its reader can say where.
    #[cold]
    fn refine_error(&self, error: Error) -> Error {
        let len = self.input.bytes.available().len();
        let refined = match (self.framing, error.kind()) {
            (Framing::Text | Framing::BsonLength, ErrorKind::Invalid) => None,
            (Framing::BsonLength, ErrorKind::Truncated) => None,
            (Framing::Text, ErrorKind::Truncated) if len == 0 => None,
            (_, ErrorKind::Limit(_)) => self.fault_before_cut(len),
            _ => self.current().check_readable().err(),
        };
        refined.unwrap_or(error)
    }

    /// Skips the damaged document, to where the next sound one starts.
    #[cold]
    fn pass_over(&mut self, error: Error) -> Result<Entry> {
        let error = self.current().locate(error);
        let start = self.input.bytes.offset();
        let is_in_array = self.items_begun().is_some();
        let len = self.len;
        self.count += u64::from(len.is_none() && !is_in_array);
        let trusts_end =
            is_in_array || matches!(self.framing, Framing::SmileTokens | Framing::Whole);
        if len.is_some() && trusts_end {
            self.release();
        } else if let Some(search) = &mut self.search {
            self.len = None;
            // Each of the lines that nest too deeply would be scanned to that depth again.
            if self.framing == Framing::Text && error.kind() == ErrorKind::Limit(Limit::Depth) {
                self.input.skip_at_most(error.offset().map_or(0, |at| at - start) as usize)?;
            }
            skip_damage(&mut self.input, search, self.framing, &self.new_framer, len)?;
            match &mut self.framer {
                Framer::Text(framer) => framer.abandon_document(),
                #[allow(unreachable_patterns, reason = "all formats may be turned off")]
                framer => *framer = self.new_framer.clone(),
            }
            self.failed = self.framing == Framing::Whole;
        }
        Ok(Entry::Damage(error, self.input.bytes.offset() - start))
    }
}

#[cold]
fn cut_off(len: usize) -> Error {
    let cause = format!("the input ends after {len} bytes of a document that starts here");
    Error::new(ErrorKind::Truncated, cause)
}

impl Documents for Stream<'_> {
    fn advance(&mut self) -> Result<Entry> {
        if self.failed {
            return Ok(Entry::End);
        }
        self.release();
        let error = match self.find() {
            Ok(Ok(Entry::Document)) if self.search.is_some() => {
                match self.current().check_readable() {
                    Ok(()) => return Ok(Entry::Document),
                    Err(error) => return self.pass_over(error),
                }
            }
            Ok(Ok(entry)) => return Ok(entry),
            Ok(Err(error)) if self.search.is_some() => {
                return self.pass_over(self.refine_error(error));
            }
            Ok(Err(error)) => self.refine_error(error),
            Err(error) => error,
        };
        self.failed = true;
        Err(self.current().locate(error))
    }

    #[inline]
    fn current(&self) -> Document<'_> {
        self.prefix(self.len.unwrap_or(self.input.bytes.available().len()))
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn framer_for_rest(&mut self) -> Option<Framer> {
        self.release();
        Some(self.framer.clone())
    }
}
