//! How much an untrusted input may ask for.

use crate::{Error, ErrorKind, Hint, Result};
use core::fmt;

/// Bounds on the stack, time and memory that an input can cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// Levels of nesting, class names and scopes included. Default: 1000.
    pub depth: usize,
    /// Levels of nesting when serde decodes, since a Rust type's stack frames may be of any size.
    /// A `Value` is bound by `depth` alone. Default: 128.
    pub serde_depth: usize,
    /// Decimal digits in a big number. Default: 10,000.
    pub digits: usize,
    /// Bytes in one document that is read from a stream, or written as BSON. Default: 256 MiB.
    pub document: usize,
    /// Bytes that shared strings, symbols and references may stand for in one document, beyond 16
    /// for each byte of the document and 256 for each use of a string. Validating and looking up copy
    /// nothing, and do not count strings. Default: 64 MiB.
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
    /// The defaults.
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

    /// Sets [`serde_depth`](Self::serde_depth) alone.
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

    /// The bytes of two's complement that hold any number of [`digits`](Self::digits).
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
    /// The error for input that exceeds this limit.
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

    /// The error for input that exceeds [`Limits::serde_depth`]. Its kind is that of
    /// [`Depth`](Self::Depth), and its message names `serde_depth`.
    #[cold]
    pub fn serde_depth_exceeded() -> Error {
        Hint::SerdeDepth.on(Self::Depth.exceeded())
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

/// The levels of nesting that are still allowed.
#[derive(Clone, Copy, Debug)]
pub struct Depth(pub usize);

impl Depth {
    /// Enters a container at `offset`.
    ///
    /// # Errors
    /// If no level is left.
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
