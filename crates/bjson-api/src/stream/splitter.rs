//! Splits a stream into documents without doing any I/O.

use crate::{Boundary, Document, Framer};
use alloc::{format, vec::Vec};
use bjson_core::{Error, ErrorKind, Limit, Result};

/// Splits bytes that arrive in chunks of any size into documents. It does no I/O, so async code
/// can use it, and it keeps only the bytes that have not been returned yet.
#[derive(Clone, Debug)]
pub struct Splitter<F> {
    framer: F,
    buffer: Vec<u8>,
    /// The position of the last boundary, in `buffer` and in the stream.
    start: usize,
    offset: u64,
    /// The length of the document at `start`, once that is known.
    current: Option<usize>,
    count: u64,
    ended: bool,
    pub(crate) failed: bool,
}

impl<F: Framer> Splitter<F> {
    #[doc(hidden)]
    pub const fn of(framer: F) -> Self {
        let buffer = Vec::new();
        Self {
            framer,
            buffer,
            start: 0,
            offset: 0,
            current: None,
            count: 0,
            ended: false,
            failed: false,
        }
    }

    /// Adds the next bytes of the stream.
    pub fn push(&mut self, bytes: &[u8]) {
        if self.start >= self.buffer.len() / 2 {
            self.buffer.drain(..core::mem::take(&mut self.start));
        }
        if !self.failed {
            self.buffer.extend_from_slice(bytes);
        }
    }

    /// Signals the end of the input, so that an incomplete document becomes an error.
    pub fn end(&mut self) {
        self.ended = true;
    }

    /// Returns the next document. `None` means that more bytes are needed or, after
    /// [`end`](Self::end), that there are no more documents.
    ///
    /// # Errors
    /// If the next document is not properly terminated or exceeds the size limit. No more
    /// documents are returned after that.
    pub fn next_document(&mut self) -> Result<Option<Document<'_, F>>> {
        Ok(self.advance(&mut |_, _| ())?.then(|| self.current()))
    }

    /// Moves to the next document, calling `gap` for each gap before it.
    pub(crate) fn advance(&mut self, gap: &mut dyn FnMut(u64, &[u8])) -> Result<bool> {
        if self.failed {
            return Ok(false);
        }
        self.cut(gap).map_err(|error| {
            self.failed = true;
            error.in_format(F::NAME).in_document(self.count + 1, self.offset)
        })
    }

    fn cut(&mut self, gap: &mut dyn FnMut(u64, &[u8])) -> Result<bool> {
        if let Some(len) = self.current.take() {
            self.framer.release(&self.buffer[self.start..][..len]);
            self.drop_bytes(len);
        }
        loop {
            let rest = &self.buffer[self.start..];
            let boundary = self.framer.cut(rest, self.ended)?;
            let len = if let Boundary::Document(len) | Boundary::Gap(len) = boundary {
                len
            } else {
                rest.len()
            };
            match boundary {
                Boundary::Gap(_) => gap(self.offset, &rest[..len]),
                _ if len > self.framer.settings().limits.document => {
                    return Err(Limit::Document.exceeded());
                }
                Boundary::Document(_) => {
                    self.current = Some(len);
                    self.count += 1;
                    return Ok(true);
                }
                Boundary::More if self.ended && len > 0 => {
                    let cause =
                        format!("the input ends after {len} bytes of a document that starts here");
                    return Err(Error::new(ErrorKind::Truncated, cause));
                }
                Boundary::More => return Ok(false),
            }
            self.drop_bytes(len);
        }
    }

    fn drop_bytes(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }

    /// Returns the current document. After an error, returns the available bytes of the one that
    /// failed.
    pub(crate) fn current(&self) -> Document<'_, F> {
        let rest = &self.buffer[self.start..];
        let (bytes, number) =
            self.current.map_or((rest, self.count + 1), |len| (&rest[..len], self.count));
        Document { framer: &self.framer, bytes, number, offset: self.offset }
    }

    #[cfg(feature = "std")]
    pub(crate) fn is_done(&self) -> bool {
        self.ended || self.failed
    }
}
