//! Format-specific names for the bytes of a document, for use in an annotated dump.

use alloc::{string::String, vec::Vec};
use bjson_core::Source;
use core::ops::Range;

/// A format's name for a range of bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// The name.
    pub name: String,
    /// The byte range, if it differs from the bytes that the reader consumes next.
    pub span: Option<Range<usize>>,
}

impl<T: Into<String>> From<T> for Annotation {
    fn from(name: T) -> Self {
        Self { name: name.into(), span: None }
    }
}

/// A reader that can describe what it is about to read.
pub trait Describe<'de>: Source<'de> {
    /// Describes the tag of the next value.
    fn annotate_value(&self) -> Annotation {
        self.value_note()
    }

    /// Describes the tag of the next key.
    fn annotate_key(&self, frame: &Self::Frame) -> Annotation {
        self.key_note(frame)
    }

    /// Returns the declared length of a document that starts with `bytes`, if it declares
    /// one.
    fn claimed_len(_bytes: &[u8]) -> Option<usize> {
        None
    }

    /// Returns the parts of a document that are not values, as far as `bytes` can be parsed.
    fn sections(_bytes: &[u8]) -> Vec<Annotation> {
        Vec::new()
    }

    /// Returns the name of the bytes that come before a document's root value.
    fn prefix_name() -> &'static str {
        "prefix"
    }

    /// Returns the name of the bytes that come between the documents of a stream.
    fn gap_name(_gap: &[u8]) -> String {
        "gap".into()
    }

    #[doc(hidden)]
    fn value_note(&self) -> Annotation {
        "value".into()
    }

    #[doc(hidden)]
    fn key_note(&self, _frame: &Self::Frame) -> Annotation {
        "key".into()
    }
}

#[cfg(feature = "json")]
impl<'de> Describe<'de> for bjson_text::Lexer<'de> {}

#[cfg(feature = "json")]
impl<'de> Describe<'de> for bjson_text::TypedLexer<'de> {}
