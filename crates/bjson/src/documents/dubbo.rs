//! Reads each Dubbo frame as one fastjson2 document.

use super::document::{Document, Documents, Entry, Place};
use super::resync::bson_frame;
use super::tracked::TrackedBytes;
use crate::bytes::Bytes;
use crate::dialect::Dialect;
use crate::dispatch::Framer;
use crate::{Envelope, Error, Format, Limits, Options, Result};
use fj2_jsonb::dubbo::{self, Frame, HEADER_LEN, Header, MAGIC};

/// The maximum length of a BSON document that can look like a request. The last byte of its
/// little-endian length must match the request's status, which is zero.
const LONGEST_LOOK_ALIKE: usize = 1 << 24;

/// Returns the envelope if `bytes` start with a frame.
pub(crate) fn recognize(bytes: &mut Bytes<'_>) -> Option<Envelope> {
    if !bytes.starts_with(&MAGIC) {
        return None;
    }
    let header = bytes.sample(HEADER_LEN);
    // Zero is not a valid serialization ID.
    let is_header = header.len() > MAGIC.len()
        && !Header::parse(header).is_ok_and(|header| header.serialization == 0)
        && dubbo::frame_len(header, &Limits::new()).is_ok();
    (is_header && !is_bson(bytes)).then_some(Envelope::DubboFrames)
}

/// Returns true if these first bytes of an input look like a capture that starts in the middle of a
/// frame. That is the case if a valid frame follows after some bytes, and only frames follow it.
pub(crate) fn starts_inside_frame(all: &[u8]) -> bool {
    /// The magic bytes are rare in other data, and each attempt may read a whole frame.
    const MOST_TRIES: usize = 16;
    let limits = Limits::new();
    let whole_len =
        |rest: &[u8]| dubbo::frame_len(rest, &limits).ok()?.filter(|&len| len <= rest.len());
    memchr::memmem::find_iter(all, &MAGIC).take(MOST_TRIES).any(|start| {
        let mut rest = &all[start..];
        let is_valid =
            whole_len(rest).is_some_and(|len| Frame::parse(&rest[..len], &limits).is_ok());
        while let Some(len) = whole_len(rest) {
            rest = &rest[len..];
        }
        is_valid && (dubbo::frame_len(rest, &limits).is_ok() || matches!(rest, b"\n" | b"\r\n"))
    })
}

/// Returns true if the magic bytes are really the low bytes of a BSON document's length.
fn is_bson(bytes: &mut Bytes<'_>) -> bool {
    chained_len(bytes, LONGEST_LOOK_ALIKE).is_none()
        && bson_frame(bytes.sample(LONGEST_LOOK_ALIKE)).is_some()
}

/// Returns the length of the next frame, if it is at most `most` and another frame follows it.
fn chained_len(bytes: &mut Bytes<'_>, most: usize) -> Option<usize> {
    let len = dubbo::frame_len(bytes.available(), &Limits::new().with_document(most)).ok()??;
    (bytes.sample(len + MAGIC.len()).get(len..) == Some(&MAGIC)).then_some(len)
}

/// The documents in a sequence of frames. For an error inside a part, the offset is the start of
/// the frame plus the offset within the document that was built from it.
pub(crate) struct Frames<'a> {
    input: TrackedBytes<'a>,
    limits: Limits,
    keep_going: bool,
    framer: Framer,
    document: Vec<u8>,
    place: Place,
    /// True if the frame's heading has been returned but its document has not.
    is_pending: bool,
}

impl<'a> Frames<'a> {
    pub(crate) fn new(bytes: Bytes<'a>, options: &Options, keep_going: bool) -> Self {
        Self {
            input: TrackedBytes::new(bytes, false),
            limits: options.limits,
            keep_going,
            framer: Framer::new(Dialect::named(Format::Fj2), options),
            document: Vec::new(),
            place: Place::default(),
            is_pending: false,
        }
    }

    /// Makes the next frame the current document, and returns the frame's length.
    fn read_frame(&mut self) -> Result<usize> {
        let len = dubbo::frame_len(self.input.bytes.peek(HEADER_LEN)?, &self.limits)?;
        let frame = self.input.bytes.peek(len.unwrap_or(HEADER_LEN))?;
        self.document = dubbo::to_document(frame, &self.limits)?;
        Ok(frame.len())
    }

    /// Skips a bad frame, up to the next magic bytes.
    fn skip_bad_input(&mut self, error: Error) -> Result<Entry> {
        // If another frame follows this one, then its length is right even though its content is
        // bad.
        let skipped = chained_len(&mut self.input.bytes, self.limits.document).unwrap_or(1);
        self.input.skip_at_most(skipped)?;
        self.input.skip_to(&MAGIC);
        Ok(Entry::Damage(error, self.input.bytes.offset() - self.place.offset))
    }
}

impl Documents for Frames<'_> {
    fn advance(&mut self) -> Result<Entry> {
        if std::mem::take(&mut self.is_pending) {
            return Ok(Entry::Document);
        }
        self.document.clear();
        if self.input.bytes.available().is_empty() && !self.input.bytes.read_or_pause()? {
            return Ok(Entry::Pause);
        }
        // A shell may have added a line break.
        if matches!(self.input.bytes.peek(3)?, b"" | b"\n" | b"\r\n") {
            return Ok(Entry::End);
        }
        self.place.number += 1;
        self.place.offset = self.input.bytes.offset();
        match self.read_frame() {
            Ok(len) => {
                self.input.skip(len);
                self.is_pending = true;
                Ok(Entry::Heading(format!("a frame of {len} bytes, as one document")))
            }
            Err(error) => {
                let error = error
                    .in_format("Dubbo frame")
                    .in_document(self.place.number, self.place.offset);
                if self.keep_going { self.skip_bad_input(error) } else { Err(error) }
            }
        }
    }

    fn current(&self) -> Document<'_> {
        Document {
            collection: None,
            bytes: &self.document,
            format: Format::Fj2,
            framer: &self.framer,
            place: self.place,
        }
    }

    fn count(&self) -> u64 {
        self.place.number
    }

    fn framer_for_rest(&mut self) -> Option<Framer> {
        Some(self.framer.clone())
    }
}
