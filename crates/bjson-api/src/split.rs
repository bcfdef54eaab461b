//! Cutting a stream into documents, without I/O.

use crate::{Cut, Framer, Navigate, View};
use alloc::{format, vec::Vec};
use bjson_core::{Error, ErrorKind, Limit, Result};

/// Cuts bytes that arrive in pieces of any size into documents. It does no I/O, so that async code
/// can use it, and holds only what has not been handed out yet.
#[derive(Clone, Debug)]
pub struct Splitter<F> {
    framer: F,
    buffer: Vec<u8>,
    /// Where the bytes after the latest cut start, in `buffer` and in the stream.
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

    /// Says that no more bytes will come, so that an incomplete document becomes an error.
    pub fn end(&mut self) {
        self.ended = true;
    }

    /// The next document. `None` means that more bytes are needed or, after [`end`](Self::end), that
    /// there are no more documents.
    ///
    /// # Errors
    /// If the next document has no proper end, or is larger than the limit. No document follows then.
    pub fn next_document(&mut self) -> Result<Option<Document<'_, F>>> {
        Ok(self.advance(&mut |_, _| ())?.then(|| self.current()))
    }

    /// Moves to the next document, and shows the gaps before it to `gap`.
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
            self.framer.passed(&self.buffer[self.start..][..len]);
            self.drop_bytes(len);
        }
        loop {
            let rest = &self.buffer[self.start..];
            let cut = self.framer.cut(rest, self.ended)?;
            let len = if let Cut::Document(len) | Cut::Gap(len) = cut { len } else { rest.len() };
            match cut {
                Cut::Gap(_) => gap(self.offset, &rest[..len]),
                _ if len > self.framer.settings().limits.document => {
                    return Err(Limit::Document.passed());
                }
                Cut::Document(_) => {
                    (self.current, self.count) = (Some(len), self.count + 1);
                    return Ok(true);
                }
                Cut::More if self.ended && len > 0 => {
                    let cause =
                        format!("the input ends after {len} bytes of a document that starts here");
                    return Err(Error::new(ErrorKind::Truncated, cause));
                }
                Cut::More => return Ok(false),
            }
            self.drop_bytes(len);
        }
    }

    fn drop_bytes(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }

    /// The latest document; after an error, whatever there is of the one that failed.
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

/// One document of a stream. Its end has been found; the rest is checked when it is read.
#[derive(Debug)]
pub struct Document<'a, F> {
    framer: &'a F,
    bytes: &'a [u8],
    number: u64,
    offset: u64,
}

#[allow(clippy::missing_errors_doc, reason = "each method fails as its namesake for one document")]
impl<'a, F: Framer> Document<'a, F> {
    /// Its bytes. In Smile they lack the header, and may refer to strings of earlier documents.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Its number in the stream, counting from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The offset of its first byte in the stream.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    #[doc(hidden)]
    pub fn framer(&self) -> &'a F {
        self.framer
    }

    /// Gives an error the document's number, and an offset that counts from the start of the stream.
    pub fn locate(&self, error: Error) -> Error {
        error.in_format(F::NAME).in_document(self.number, self.offset)
    }

    /// Lends a reader of the document to `read`, and locates any error.
    #[inline]
    pub fn read<T>(&self, read: impl FnOnce(F::Reader<'a>) -> Result<T>) -> Result<T> {
        self.framer.reader(self.bytes).and_then(read).map_err(|error| self.locate(error))
    }

    /// Checks the whole document.
    pub fn validate(&self) -> Result<()> {
        self.read(Navigate::validate)
    }

    /// A lazy view of the root. Its errors count from the document's start; see [`locate`](Self::locate).
    pub fn view(&self) -> Result<View<'a, F::Reader<'a>>> {
        let reader = self.framer.lazy_reader(self.bytes).map_err(|error| self.locate(error))?;
        Ok(View::of(reader, self.framer.settings()))
    }

    /// Decodes the document into a Rust type, which may borrow from it.
    #[cfg(feature = "serde")]
    pub fn deserialize<T: serde::Deserialize<'a>>(&self) -> Result<T> {
        self.read(|reader| crate::ops::deserialize(reader, self.framer.settings()))
    }

    /// Decodes the document into a `Value`.
    #[cfg(feature = "json")]
    pub fn decode(&self) -> Result<bjson_value::Value> {
        self.read(|reader| crate::ops::decode(reader, self.framer.settings()))
    }

    /// The document as JSON.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> Result<alloc::string::String> {
        self.read(|reader| {
            crate::ops::print::<false, _>(&reader, self.bytes.len(), self.framer.settings())
        })
    }
}
