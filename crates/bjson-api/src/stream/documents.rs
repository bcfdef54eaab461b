//! Reads a stream of documents from a `Read`.

use crate::{Document, Framer, Splitter};
use alloc::{boxed::Box, vec};
use bjson_core::Result;
use core::fmt;
use std::io::{ErrorKind, Read};

const CHUNK: usize = 1 << 16;

/// Reads the documents of a stream one at a time. Memory use is bounded by the largest document,
/// and the reader does not need to be buffered.
pub struct Documents<R, F> {
    reader: R,
    splitter: Splitter<F>,
    chunk: Box<[u8]>,
}

impl<R: Read, F: Framer> Documents<R, F> {
    #[doc(hidden)]
    pub fn of(reader: R, framer: F) -> Self {
        Self { reader, splitter: Splitter::of(framer), chunk: vec![0; CHUNK].into() }
    }

    /// Returns the next document, which can be borrowed from until the next call.
    ///
    /// # Errors
    /// If reading fails, or the next document is not properly terminated or exceeds the size
    /// limit.
    pub fn next_document(&mut self) -> Result<Option<Document<'_, F>>> {
        Ok(self.advance(&mut |_, _| ())?.then(|| self.current()))
    }

    /// Moves to the next document, calling `gap` with the offset and bytes of each gap before it.
    #[doc(hidden)]
    pub fn advance(&mut self, gap: &mut dyn FnMut(u64, &[u8])) -> Result<bool> {
        while !self.splitter.advance(gap)? {
            if self.splitter.is_done() {
                return Ok(false);
            }
            match self.reader.read(&mut self.chunk) {
                Ok(0) => self.splitter.end(),
                Ok(len) => self.splitter.push(&self.chunk[..len]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(self.current().locate(error.into())),
            }
        }
        Ok(true)
    }

    /// Returns the current document. After an error, returns the available bytes of the one that
    /// failed.
    #[doc(hidden)]
    pub fn current(&self) -> Document<'_, F> {
        self.splitter.current()
    }

    /// Returns true if the stream stopped at malformed data rather than at an I/O error.
    #[doc(hidden)]
    pub fn has_failed(&self) -> bool {
        self.splitter.failed
    }

    /// Returns an iterator that decodes each document into a `T`. It continues after a document
    /// that does not match `T`, and ends after an error in the stream itself.
    #[cfg(feature = "serde")]
    pub fn deserialize<T: serde::de::DeserializeOwned>(self) -> impl Iterator<Item = Result<T>> {
        self.map(|document| document.deserialize())
    }

    /// Returns an iterator that decodes each document into a `Value`.
    #[cfg(feature = "json")]
    pub fn decode(self) -> impl Iterator<Item = Result<bjson_value::Value>> {
        self.map(|document| document.decode())
    }

    /// Returns an iterator that calls `read` on each document and yields the results.
    pub fn map<T>(
        mut self,
        mut read: impl FnMut(Document<'_, F>) -> Result<T>,
    ) -> impl Iterator<Item = Result<T>> {
        let mut failed = false;
        core::iter::from_fn(move || {
            let next = if failed { None } else { self.next_document().transpose() }?;
            failed = next.is_err();
            Some(next.and_then(&mut read))
        })
    }
}

impl<R, F> fmt::Debug for Documents<R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Documents").finish_non_exhaustive()
    }
}
