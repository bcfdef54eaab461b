//! The keys of objects.

use crate::{Literal, Step};
use alloc::sync::Arc;

/// What comes next in an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next<'de> {
    /// A key that lies in the input.
    Key(&'de str),
    /// The end of the object.
    End,
    /// A key that must be decoded or is no string, which [`Source::other_key`](crate::Source::other_key) reads.
    Other,
}

/// The key of a member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key<'de> {
    /// Text that lies in the input.
    Str(&'de str),
    /// Text that had to be decoded, or that comes from a table.
    Decoded(Arc<str>),
    /// Decoded text in which U+FFFD has replaced a lone surrogate, or bytes that are not valid.
    /// [`Source::key_repair`](crate::Source::key_repair) says which.
    Repaired(Arc<str>),
    /// Text as it stands in JSON, with its escapes.
    Literal(Literal<'de>),
    /// No string: the next value is the key, and the one after it the member's value.
    Value,
}

impl Key<'_> {
    /// The key's text; a literal keeps its escapes.
    #[inline]
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Str(text) | Self::Literal(Literal { raw: text, .. }) => Some(text),
            Self::Decoded(text) | Self::Repaired(text) => Some(text),
            Self::Value => None,
        }
    }

    /// The step to this member, for a message. A key that is no string shows as `?`.
    #[inline]
    pub fn step(&self) -> Step {
        Step::Key(self.text().unwrap_or("?").into())
    }
}
