//! The callbacks through which a reader reports a value.

use crate::{Error, ErrorKind, Literal, Number, Rare, Result, Source, Wrap};

/// A visitor that receives one value from a [`Source`].
#[allow(clippy::missing_errors_doc, reason = "each method fails as its visitor chooses")]
pub trait Visit<'de, S: Source<'de>>: Sized {
    /// The result of the visit.
    type Out;

    /// True if JSON strings may be passed undecoded to [`literal`](Self::literal).
    const VERBATIM_STRINGS: bool = false;
    /// True if JSON numbers may be passed unparsed to [`number`](Self::number).
    const VERBATIM_NUMBERS: bool = false;
    /// True if fractions that a double may round are passed unparsed, even if other numbers are not.
    #[doc(hidden)]
    const VERBATIM_LONG_FRACTIONS: bool = false;

    /// Returns true to receive a reference's target instead of [`Rare::Reference`].
    #[inline]
    fn follows_references(&self) -> bool {
        false
    }

    /// Returns true if a visitor that follows references accepts [`Rare::Reference`] for one that
    /// forms a cycle or has no target. Otherwise, such a reference is an error.
    #[inline]
    fn keeps_cycles(&self) -> bool {
        false
    }

    /// Visits a reference that matches several values. This is called only if the visitor follows
    /// references and the reader allows losses. Other readers fail instead.
    #[doc(hidden)]
    #[inline]
    fn ambiguous_reference(self) -> Result<Self::Out> {
        self.null()
    }

    /// Visits null.
    fn null(self) -> Result<Self::Out>;

    /// Visits a boolean.
    fn bool(self, value: bool) -> Result<Self::Out>;

    /// Visits an 8-bit integer.
    #[inline]
    fn i8(self, value: i8) -> Result<Self::Out> {
        self.i32(value.into())
    }

    /// Visits a 16-bit integer.
    #[inline]
    fn i16(self, value: i16) -> Result<Self::Out> {
        self.i32(value.into())
    }

    /// Visits a 32-bit integer.
    #[inline]
    fn i32(self, value: i32) -> Result<Self::Out> {
        self.i64(value.into())
    }

    /// Visits a 64-bit integer.
    fn i64(self, value: i64) -> Result<Self::Out>;

    /// Visits a 32-bit float.
    #[inline]
    fn f32(self, value: f32) -> Result<Self::Out> {
        self.f64(value.into())
    }

    /// Visits a 64-bit float.
    fn f64(self, value: f64) -> Result<Self::Out>;

    /// Visits a big decimal whose unscaled value is small.
    #[inline]
    fn decimal(self, unscaled: i64, scale: i32) -> Result<Self::Out> {
        self.rare(Rare::BigDecimal(&unscaled.to_be_bytes(), scale))
    }

    /// Visits a string that lives only for this call.
    fn str(self, value: &str) -> Result<Self::Out>;

    /// Visits a string borrowed from the input.
    #[inline]
    fn borrowed_str(self, value: &'de str) -> Result<Self::Out> {
        self.str(value)
    }

    /// Visits a string in which U+FFFD has replaced each invalid sequence. This is called only if
    /// the reader allows losses. Other readers fail instead.
    #[inline]
    fn invalid_text(self, repaired: &str) -> Result<Self::Out> {
        self.str(repaired)
    }

    /// Visits bytes borrowed from the input.
    #[inline]
    fn borrowed_bytes(self, subtype: u8, bytes: &'de [u8]) -> Result<Self::Out> {
        self.rare(Rare::Binary(subtype, bytes))
    }

    /// Visits a string as it appears in JSON text.
    fn literal(self, _value: Literal<'de>) -> Result<Self::Out> {
        Err(unexpected_verbatim())
    }

    /// Visits a number as it appears in JSON text.
    fn number(self, _value: Number<'de>) -> Result<Self::Out> {
        Err(unexpected_verbatim())
    }

    /// Visits any other scalar.
    fn rare(self, value: Rare<'_>) -> Result<Self::Out>;

    /// Visits an array whose items have not been read yet.
    fn array(self, source: &mut S, frame: S::Frame) -> Result<Self::Out>;

    /// Visits an object whose members have not been read yet.
    fn object(self, source: &mut S, frame: S::Frame) -> Result<Self::Out>;

    /// Visits a label whose value has not been read yet.
    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<Self::Out>;
}

/// Returns the error for verbatim JSON passed to a visitor or writer that did not request it.
#[cold]
pub(crate) fn unexpected_verbatim() -> Error {
    Error::new(ErrorKind::Mismatch, "verbatim JSON text was passed to code that rejects it")
}
