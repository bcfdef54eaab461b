//! One document of a stream.

use crate::{Framer, Navigate, View};
use bjson_core::{Error, Result};

/// One document of a stream. Its end has been found; the rest is checked when it is read.
#[derive(Debug)]
pub struct Document<'a, F> {
    pub(super) framer: &'a F,
    pub(super) bytes: &'a [u8],
    pub(super) number: u64,
    pub(super) offset: u64,
}

#[allow(clippy::missing_errors_doc, reason = "each method fails as its namesake for one document")]
impl<'a, F: Framer> Document<'a, F> {
    /// Its bytes, as they lie in the stream.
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

    /// The document as JSON, with a line for each value.
    #[cfg(feature = "json")]
    pub fn to_json_pretty(&self) -> Result<alloc::string::String> {
        self.to_json().map(|json| crate::ops::indent(&json))
    }
}
