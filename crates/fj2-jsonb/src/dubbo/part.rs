//! One document in the body of a frame.

use crate::{Options, View, wire::*};
use alloc::borrow::Cow;
#[cfg(feature = "serde")]
use bjson_api::deps::serde;
use bjson_core::Result;

/// One JSONB document in a frame, without the length before it: an argument, a result, or the map
/// of attachments. Its symbols and references are its own.
///
/// Its methods use [`Options::dubbo`]. For other options, give [`bytes`](Self::bytes) to those.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part<'a>(Cow<'a, [u8]>);

impl<'a> Part<'a> {
    /// Null.
    pub const NULL: Self = Self(Cow::Borrowed(&[NULL]));
    /// A map with no entries.
    pub const EMPTY_MAP: Self = Self(Cow::Borrowed(&[OBJECT, OBJECT_END]));

    /// The part with this document, which has no length prefix. A frame refuses to write a part that
    /// has one; apart from that, the bytes are not checked.
    pub fn new(document: impl Into<Cow<'a, [u8]>>) -> Self {
        Self(document.into())
    }

    /// Encodes a Rust value. A bean needs its class name: see [`Options::class_structs`].
    ///
    /// # Errors
    /// On a loss, or if the value fails to serialize.
    #[cfg(feature = "serde")]
    pub fn serialize<T: serde::Serialize + ?Sized>(value: &T) -> Result<Self> {
        options().to_vec(value).map(Self::new)
    }

    /// Decodes the document into a Rust type, which may borrow from it.
    ///
    /// # Errors
    /// If the bytes are bad or exceed a limit, or the document is not what `T` takes.
    #[cfg(feature = "serde")]
    pub fn deserialize<'de, T: serde::Deserialize<'de>>(&'de self) -> Result<T> {
        options().from_slice(&self.0)
    }

    /// A lazy view of the document.
    ///
    /// # Errors
    /// If the first bytes of the document are malformed.
    pub fn view(&self) -> Result<View<'_>> {
        options().view(&self.0)
    }

    /// The bytes of the document.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Part<'static> {
        Part::new(self.0.into_owned())
    }
}

fn options() -> Options {
    Options::dubbo().length_prefix(false)
}
