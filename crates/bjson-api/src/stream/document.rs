//! One document of a stream.

use crate::{Framer, Navigate, View};
use bjson_core::{Error, Result};

/// One document of a stream. Only its boundaries have been found; its contents are
/// checked when it is read.
#[derive(Debug)]
pub struct Document<'a, F> {
    pub(super) framer: &'a F,
    pub(super) bytes: &'a [u8],
    pub(super) number: u64,
    pub(super) offset: u64,
}

#[allow(clippy::missing_errors_doc, reason = "each fails like the function of the same name")]
impl<'a, F: Framer> Document<'a, F> {
    /// Returns the document's bytes, exactly as they appear in the stream.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Returns the document's number in the stream, starting from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Returns the offset of the document's first byte in the stream.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    #[doc(hidden)]
    pub fn framer(&self) -> &'a F {
        self.framer
    }

    /// Adds the document's number to an error, and makes its offset relative to the start
    /// of the stream.
    pub fn locate(&self, error: Error) -> Error {
        error.in_format(F::NAME).in_document(self.number, self.offset)
    }

    /// Calls `read` with a reader for the document, and adds the document's location to
    /// any error.
    #[inline]
    pub fn read<T>(&self, read: impl FnOnce(F::Reader<'a>) -> Result<T>) -> Result<T> {
        self.framer.reader(self.bytes).and_then(read).map_err(|error| self.locate(error))
    }

    /// Checks the whole document.
    pub fn validate(&self) -> Result<()> {
        self.read(Navigate::validate)
    }

    /// Returns a lazy view of the root. Its error offsets are relative to the start of
    /// the document; see [`locate`](Self::locate).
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

    /// Converts the document to JSON.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> Result<alloc::string::String> {
        self.read(|reader| {
            crate::ops::print::<false, _>(&reader, self.bytes.len(), self.framer.settings())
        })
    }

    /// Converts the document to JSON, with each value on its own line.
    #[cfg(feature = "json")]
    pub fn to_json_pretty(&self) -> Result<alloc::string::String> {
        self.to_json().map(|json| crate::ops::indent(&json))
    }
}
