//! Object keys.

use crate::{Literal, Step};
use alloc::sync::Arc;

/// What comes next in an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next<'de> {
    /// A key borrowed from the input.
    Key(&'de str),
    /// The end of the object.
    End,
    /// An encoded or non-string key. Read it with [`Source::other_key`](crate::Source::other_key).
    Other,
}

/// The key of a member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key<'de> {
    /// Text borrowed from the input.
    Str(&'de str),
    /// Text that had to be decoded, or that comes from a table.
    Decoded(Arc<str>),
    /// Decoded text in which U+FFFD has replaced a lone surrogate or invalid bytes.
    /// [`Source::key_repair`](crate::Source::key_repair) reports which.
    Repaired(Arc<str>),
    /// Text as it appears in JSON, with its escapes.
    Literal(Literal<'de>),
    /// A key that is not a string. The next value is the key, and the member's value follows it.
    Value,
}

impl Key<'_> {
    /// Returns the key's text, if it has any. A literal keeps its escapes.
    #[inline]
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Str(text) | Self::Literal(Literal { raw: text, .. }) => Some(text),
            Self::Decoded(text) | Self::Repaired(text) => Some(text),
            Self::Value => None,
        }
    }

    /// Returns the path step for this member, for messages. A non-string key appears as `?`.
    #[inline]
    pub fn step(&self) -> Step {
        Step::Key(self.text().unwrap_or("?").into())
    }
}
