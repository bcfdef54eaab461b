//! Resource limits for untrusted input.

use crate::{Error, ErrorKind, Result};
use core::fmt;

/// Limits on the stack space, time and memory that an input can consume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// The maximum nesting depth, including class names and scopes. Default: 1000.
    pub depth: usize,
    /// The maximum nesting depth when deserializing with serde, where stack frames can be of any
    /// size. A `Value` is limited only by `depth`. Default: 128.
    pub serde_depth: usize,
    /// The maximum number of decimal digits in a big number. Default: 10,000.
    pub digits: usize,
    /// The maximum bytes in a document read from a stream or written as BSON. Default: 256 MiB.
    pub document: usize,
    /// The number of bytes that shared strings, symbols and references may expand to in one
    /// document, in addition to 16 per input byte and 256 per use of a string. Validation and
    /// lookups copy nothing, so they do not count strings. Default: 64 MiB.
    pub expansion: usize,
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::depth`] or [`Limits::serde_depth`].
    Depth,
    /// [`Limits::digits`].
    Digits,
    /// [`Limits::document`].
    Document,
    /// [`Limits::expansion`].
    Expansion,
    /// The `max_steps` of a JSONPath query.
    QuerySteps,
}

impl Limits {
    /// Returns the default limits.
    pub const fn new() -> Self {
        Self {
            depth: 1000,
            serde_depth: 128,
            digits: 10_000,
            document: 1 << 28,
            expansion: 1 << 26,
        }
    }

    /// Sets both [`depth`](Self::depth) and [`serde_depth`](Self::serde_depth).
    pub const fn with_depth(self, depth: usize) -> Self {
        Self { depth, serde_depth: depth, ..self }
    }

    /// Sets only [`serde_depth`](Self::serde_depth).
    pub const fn with_serde_depth(self, serde_depth: usize) -> Self {
        Self { serde_depth, ..self }
    }

    /// Sets [`digits`](Self::digits).
    pub const fn with_digits(self, digits: usize) -> Self {
        Self { digits, ..self }
    }

    /// Sets [`document`](Self::document).
    pub const fn with_document(self, document: usize) -> Self {
        Self { document, ..self }
    }

    /// Sets [`expansion`](Self::expansion).
    pub const fn with_expansion(self, expansion: usize) -> Self {
        Self { expansion, ..self }
    }

    /// Returns how many bytes fit any [`digits`](Self::digits)-digit number in two's complement.
    #[inline]
    pub const fn big_bytes(&self) -> usize {
        // log2(10) / 8 is just under 27 / 65.
        (self.digits.saturating_mul(27) / 65).saturating_add(2)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

impl Limit {
    /// Returns the error for input that exceeds this limit.
    #[cold]
    pub fn exceeded(self) -> Error {
        let what = match self {
            Self::Depth => "the nesting is too deep",
            Self::Digits => "a number has too many digits",
            Self::Document => "the document is too large",
            Self::Expansion => "shared strings or references expand too far",
            Self::QuerySteps => "the query takes too many steps on this document; make it narrower",
        };
        Error::new(ErrorKind::Limit(self), what)
    }

    /// Returns the error for input that exceeds [`Limits::serde_depth`]. It has the same kind as a
    /// [`Depth`](Self::Depth) error, but its message mentions `serde_depth`.
    #[cold]
    pub fn serde_depth_exceeded() -> Error {
        Self::Depth.exceeded().suggest_option("serde_depth")
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Depth => "depth",
            Self::Digits => "digits",
            Self::Document => "document",
            Self::Expansion => "expansion",
            Self::QuerySteps => "max_steps",
        })
    }
}

/// The remaining nesting depth.
#[derive(Clone, Copy, Debug)]
pub struct Depth(pub usize);

impl Depth {
    /// Enters a container at `offset`.
    ///
    /// # Errors
    /// Fails if the depth limit has been reached.
    #[inline]
    pub fn enter(&mut self, offset: usize) -> Result<()> {
        let Some(left) = self.0.checked_sub(1) else {
            return Err(Limit::Depth.exceeded().at(offset));
        };
        self.0 = left;
        Ok(())
    }

    /// Leaves a container.
    #[inline]
    pub fn leave(&mut self) {
        self.0 = self.0.wrapping_add(1);
    }
}
