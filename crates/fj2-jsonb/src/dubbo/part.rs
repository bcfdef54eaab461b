//! One document in the body of a frame.

use crate::{Options, View, wire::*};
use alloc::borrow::Cow;
#[cfg(feature = "serde")]
use bjson_api::deps::serde;
use bjson_core::Result;

/// One JSONB document in a frame, without its length prefix: an argument, a result, or the
/// attachment map. It has its own symbols and references.
///
/// Its methods use [`Options::dubbo`]. To use other options, pass [`bytes`](Self::bytes) to their
/// methods.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part<'a>(Cow<'a, [u8]>);

impl<'a> Part<'a> {
    /// Null.
    pub const NULL: Self = Self(Cow::Borrowed(&[NULL]));
    /// A map with no entries.
    pub const EMPTY_MAP: Self = Self(Cow::Borrowed(&[OBJECT, OBJECT_END]));

    /// Creates a part from a document that has no length prefix. Writing a frame fails if a part
    /// does have one, but the bytes are not otherwise checked.
    pub fn new(document: impl Into<Cow<'a, [u8]>>) -> Self {
        Self(document.into())
    }

    /// Encodes a Rust value. A bean needs its class name: see [`Options::class_structs`].
    ///
    /// # Errors
    /// If something would be lost, or if the value fails to serialize.
    #[cfg(feature = "serde")]
    pub fn serialize<T: serde::Serialize + ?Sized>(value: &T) -> Result<Self> {
        options().to_vec(value).map(Self::new)
    }

    /// Decodes the document into a Rust type, which may borrow from it.
    ///
    /// # Errors
    /// If the bytes are malformed or exceed a limit, or the document does not match `T`.
    #[cfg(feature = "serde")]
    pub fn deserialize<'de, T: serde::Deserialize<'de>>(&'de self) -> Result<T> {
        options().from_slice(&self.0)
    }

    /// Returns a lazy view of the document.
    ///
    /// # Errors
    /// If the first bytes of the document are malformed.
    pub fn view(&self) -> Result<View<'_>> {
        options().view(&self.0)
    }

    /// Returns the bytes of the document.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Converts the part into one that owns its bytes.
    pub fn into_owned(self) -> Part<'static> {
        Part::new(self.0.into_owned())
    }
}

fn options() -> Options {
    Options::dubbo().length_prefix(false)
}
