//! Reads concatenated documents that have no envelope.

use super::document::{Document, Documents, Entry, Place};
use super::line_breaks::{self, LineBreaks};
use super::provisional::Provisional;
use super::recovery::Recovery;
use super::tracked::TrackedBytes;
use crate::bytes::Bytes;
use crate::dialect::{Dialect, Framing};
use crate::dispatch::Framer;
use crate::json_framer::JsonFramer;
use crate::layers::charset;
use crate::{Error, ErrorKind, Hint, Limit, Options, Result, Summary, Warning};
use bjson_api::Boundary;

/// An error this close to the point where a document was truncated may be caused by the truncation.
const NEAR_THE_CUT: u64 = 16;
/// When damage is being skipped, the search for the end of a text or Smile document starts with
/// this many bytes, and the window then grows by a factor of four each time. This way a missing
/// bracket loses a few lines rather than the whole file.
pub(super) const FIRST_WINDOW: usize = 1 << 10;

/// A stream of concatenated documents. The methods that handle damage are in `recovery` and
/// `fragments`.
pub(crate) struct Stream<'a> {
    pub(super) input: TrackedBytes<'a>,
    pub(super) dialect: Dialect,
    /// Set while the JSON dialect may still change.
    pub(super) provisional: Option<Provisional>,
    pub(super) framing: Framing,
    pub(super) framer: Framer,
    pub(super) line_breaks: LineBreaks,
    /// Set if damage should be skipped.
    pub(super) recovery: Option<Box<Recovery>>,
    /// The maximum number of bytes passed to the framer.
    pub(super) window: usize,
    /// The length of the document or gap at the start of `input`, once that is known.
    pub(super) len: Option<usize>,
    is_gap: bool,
    /// True if a gap that contains only whitespace is also returned as an [`Entry::Gap`].
    gives_spaces: bool,
    pub(super) count: u64,
    pub(super) failed: bool,
    blank_lines: u64,
    /// The warning for any guess that was made about a final line break.
    pub(super) guess: Option<Warning>,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(bytes: Bytes<'a>, dialect: Dialect, options: &Options) -> Self {
        let is_text = dialect.format.is_text();
        let bytes = if is_text { charset::to_utf8(bytes, options.charset) } else { bytes };
        let line_breaks = if is_text || !options.final_line_break {
            LineBreaks::Data
        } else if dialect == Dialect::named(dialect.format) || options.names(dialect.format) {
            LineBreaks::ReadIfValid
        } else {
            LineBreaks::Ignore
        };
        Self {
            input: TrackedBytes::new(bytes, is_text),
            dialect,
            provisional: None,
            framing: dialect.framing(options),
            framer: Framer::new(dialect, options),
            line_breaks,
            recovery: None,
            window: usize::MAX,
            len: None,
            is_gap: false,
            gives_spaces: false,
            count: 0,
            failed: false,
            blank_lines: 0,
            guess: None,
        }
    }

    /// Reports damage as an [`Entry::Damage`] instead of an error.
    pub(crate) fn keep_going(mut self, keep_going: bool) -> Self {
        self.recovery = keep_going.then(|| Recovery::new(&self.framer));
        if keep_going && matches!(self.framing, Framing::Text | Framing::SmileTokens) {
            self.window = FIRST_WINDOW;
        }
        self
    }

    /// Returns the whitespace between text documents as an [`Entry::Gap`] instead of skipping it.
    pub(crate) fn giving_spaces(self, gives_spaces: bool) -> Self {
        Self { gives_spaces, ..self }
    }

    /// Continues the numbering after the given number of documents, each of which took one line.
    pub(super) fn after(mut self, documents: u64) -> Self {
        self.count = documents;
        self.input.lines = documents;
        self
    }

    pub(super) fn items_begun(&self) -> Option<usize> {
        self.framer.as_text().and_then(JsonFramer::items_begun)
    }

    #[inline]
    pub(super) fn release(&mut self) {
        let Some(len) = self.len.take() else { return };
        if self.window != usize::MAX {
            self.window = FIRST_WINDOW;
        }
        let rest = self.input.bytes.available();
        if !self.is_gap {
            self.framer.release(&rest[..len]);
        }
        // Skipping the line break too avoids having to count the characters in the line.
        let ends_line =
            self.framing == Framing::Text && !self.gives_spaces && rest.get(len) == Some(&b'\n');
        self.input.skip(len + usize::from(ends_line));
    }

    /// Finds the next document or gap. The outer error is a read error, and the inner one means
    /// that the data is malformed.
    #[inline]
    fn find(&mut self) -> Result<Result<Entry>> {
        let most = self.framer.settings().limits.document;
        loop {
            if self.line_breaks != LineBreaks::Data
                && self.input.bytes.available().len() <= line_breaks::MOST
                && self.is_at_line_breaks()
            {
                if self.input.bytes.is_exhausted() {
                    self.settle_line_breaks();
                } else if self.input.bytes.read_or_pause().unwrap_or(true) {
                    continue;
                } else {
                    return Ok(Ok(Entry::Pause));
                }
            }
            let bytes = &self.input.bytes;
            let shown = &bytes.available()[..bytes.available().len().min(self.window)];
            // When damage is being skipped, the bytes before a read error are searched to the end.
            let is_all = shown.len() == bytes.available().len()
                && (bytes.is_ended() || self.recovery.is_some() && bytes.is_exhausted());
            let ended = is_all && (bytes.is_ended() || self.framing == Framing::Whole);
            let was_in_array = self.items_begun().is_some();
            let boundary = match self.framer.cut(shown, ended) {
                Ok(boundary) => boundary,
                Err(error) => return Ok(Err(error)),
            };
            let is_in_array = self.items_begun().is_some();
            match boundary {
                Boundary::Gap(len) => {
                    self.count += u64::from(is_in_array && !was_in_array);
                    if self.gives_spaces || !shown[..len].iter().all(u8::is_ascii_whitespace) {
                        self.len = Some(len);
                        self.is_gap = true;
                        return Ok(Ok(Entry::Gap));
                    }
                    self.skip_spaces(len, is_in_array);
                }
                Boundary::Document(len) if len <= most => {
                    self.count += u64::from(!is_in_array);
                    self.len = Some(len);
                    self.is_gap = false;
                    if self.line_breaks != LineBreaks::Data && self.framing == Framing::Whole {
                        self.len = Some(self.len_without_line_breaks(len));
                    }
                    return Ok(Ok(Entry::Document));
                }
                _ if shown.len() > most => return Ok(Err(self.too_large())),
                _ if is_all && shown.is_empty() => {
                    return bytes.failure().cloned().map_or(Ok(Ok(Entry::End)), Err);
                }
                _ if is_all => return Ok(Err(cut_off(shown.len()))),
                _ if shown.len() < self.window => match self.input.bytes.read_or_pause() {
                    Ok(false) => return Ok(self.check_before_waiting().map(|()| Entry::Pause)),
                    Err(failure) if self.recovery.is_none() => return Err(failure),
                    _ => {}
                },
                _ => {
                    if let Err(fault) = self.widen_window() {
                        return Ok(Err(fault));
                    }
                }
            }
        }
    }

    /// Skips the whitespace between text documents and counts the blank lines in it.
    fn skip_spaces(&mut self, len: usize, is_in_array: bool) {
        let before = self.input.place();
        self.input.skip(len);
        if !is_in_array {
            // The first line break may end the line of a document.
            let lines = self.input.lines - before.lines;
            self.blank_lines += lines.saturating_sub((before.columns > 0).into());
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

    /// Returns the next `len` bytes as a document.
    #[inline]
    pub(super) fn prefix(&self, len: usize) -> Document<'_> {
        let items_begun = self.items_begun();
        let has_begun = self.len.is_some() && !self.is_gap || items_begun.is_some();
        let place = Place {
            number: self.count + u64::from(!has_begun),
            item: items_begun.and_then(|items| items.checked_sub(1)),
            ..self.input.place()
        };
        let bytes = &self.input.bytes.available()[..len];
        Document {
            bytes,
            format: self.dialect.format,
            framer: &self.framer,
            place,
            collection: None,
        }
    }

    /// Returns an error in the next `len` bytes, unless it arises only because they are an
    /// incomplete document.
    pub(super) fn fault_before_cut(&self, len: usize) -> Option<Error> {
        self.prefix(len).check_readable().err().filter(|fault| {
            !matches!(fault.kind(), ErrorKind::Truncated | ErrorKind::Trailing)
                && fault.offset() < Some((len as u64).saturating_sub(NEAR_THE_CUT))
        })
    }

    /// Looks for a more precise error. When the end of a document cannot be found, the cause is
    /// often earlier in the document, and its reader can locate it.
    #[cold]
    fn refine_error(&self, error: Error) -> Error {
        let len = self.current().bytes.len();
        let refined = match (self.framing, error.kind()) {
            (Framing::Text | Framing::BsonLength, ErrorKind::Invalid) => None,
            (Framing::BsonLength, ErrorKind::Truncated) => None,
            (Framing::Text, ErrorKind::Truncated) if len == 0 => None,
            (_, ErrorKind::Limit(_)) => self.fault_before_cut(len),
            _ => self.current().check_readable().err(),
        };
        refined.unwrap_or(error)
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
        let mut found = self.find();
        while self.provisional.is_some() && self.takes_more_lenient_json(&found) {
            found = self.find();
        }
        let error = match found {
            Ok(Ok(Entry::Document)) if self.recovery.is_some() => {
                let len = self.current().bytes.len();
                match self.current().check_readable().and_then(|()| self.check_is_whole(len)) {
                    Ok(()) => return Ok(Entry::Document),
                    Err(error) => return self.skip_damage(error),
                }
            }
            Ok(Ok(entry)) => return Ok(entry),
            Ok(Err(error)) if self.recovery.is_some() => {
                return self.skip_damage(self.refine_error(error));
            }
            Ok(Err(error)) => self.refine_error(error),
            Err(error) => error,
        };
        self.failed = true;
        Err(self.current().locate(error))
    }

    #[inline]
    fn current(&self) -> Document<'_> {
        self.prefix(self.len.unwrap_or(self.input.bytes.available().len().min(self.window)))
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn add_warnings(&self, summary: &mut Summary) {
        self.guess.iter().for_each(|&warning| summary.warn(warning, 1));
    }

    fn blank_lines(&self) -> u64 {
        self.blank_lines
    }

    fn framer_for_rest(&mut self) -> Option<Framer> {
        self.release();
        Some(self.framer.clone())
    }

    #[cfg(all(feature = "threads", feature = "bson"))]
    fn take_run(&mut self, len: usize, bytes: &mut Vec<u8>) -> Option<Place> {
        use bjson_api::Framer as _;
        self.release();
        let (Framer::Bson(framer), None, false) = (&mut self.framer, &self.recovery, self.failed)
        else {
            return None;
        };
        let first = Place { number: self.count + 1, ..self.input.place() };
        let (available, mut taken) = (self.input.bytes.available(), 0);
        while taken < len && available.len() - taken > line_breaks::MOST {
            let Ok(Boundary::Document(len)) = framer.cut(&available[taken..], false) else { break };
            self.count += 1;
            taken += len;
        }
        bytes.extend_from_slice(&available[..taken]);
        self.input.skip(taken);
        (taken > 0).then_some(first)
    }
}
