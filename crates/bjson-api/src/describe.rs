//! A format's own names for its bytes, for an annotated dump.

use alloc::{string::String, vec::Vec};
use bjson_core::Source;
use core::ops::Range;

/// What a format calls some bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// The name.
    pub name: String,
    /// The bytes, if they are not simply those that the reader moves over next.
    pub span: Option<Range<usize>>,
}

impl<T: Into<String>> From<T> for Annotation {
    fn from(name: T) -> Self {
        Self { name: name.into(), span: None }
    }
}

/// A reader that can say what it is about to read.
pub trait Describe<'de>: Source<'de> {
    /// The tag of the next value.
    fn annotate_value(&self) -> Annotation {
        self.value_note()
    }

    /// The tag of the next key.
    fn annotate_key(&self, frame: &Self::Frame) -> Annotation {
        self.key_note(frame)
    }

    /// The length that a document which starts with `bytes` claims to have, if it claims one.
    fn claimed_len(_bytes: &[u8]) -> Option<usize> {
        None
    }

    /// The parts of a document that are no values, as far as `bytes` can be made out.
    fn sections(_bytes: &[u8]) -> Vec<Annotation> {
        Vec::new()
    }

    /// The name of what a document has before its root value.
    fn prefix_name() -> &'static str {
        "prefix"
    }

    /// The name of what a stream has between its documents.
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
