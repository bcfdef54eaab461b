//! The callbacks through which a reader reports a value.

use crate::{Error, ErrorKind, Literal, Number, Rare, Result, Source, Wrap};

/// What to do with one value of a [`Source`].
#[allow(clippy::missing_errors_doc, reason = "each method fails as its visitor chooses")]
pub trait Visit<'de, S: Source<'de>>: Sized {
    /// The result of the visit.
    type Out;

    /// Whether JSON's strings may come undecoded, through [`literal`](Self::literal).
    const VERBATIM_STRINGS: bool = false;
    /// Whether JSON's numbers may come unparsed, through [`number`](Self::number).
    const VERBATIM_NUMBERS: bool = false;
    /// Whether a fraction that a double may round comes that way, though other numbers do not.
    #[doc(hidden)]
    const VERBATIM_LONG_FRACTIONS: bool = false;

    /// Whether to be shown a reference's target instead of [`Rare::Reference`].
    #[inline]
    fn follows_references(&self) -> bool {
        false
    }

    /// Whether a visitor that follows references is shown [`Rare::Reference`] for one that makes a
    /// cycle or leads nowhere. Otherwise such a reference is an error.
    #[inline]
    fn keeps_cycles(&self) -> bool {
        false
    }

    /// A reference that fits several values. Only a reader that was told to allow losses gives one,
    /// and only to a visitor that follows references; any other reader fails.
    #[doc(hidden)]
    #[inline]
    fn ambiguous_reference(self) -> Result<Self::Out> {
        self.null()
    }

    /// Null.
    fn null(self) -> Result<Self::Out>;

    /// A boolean.
    fn bool(self, value: bool) -> Result<Self::Out>;

    /// An 8-bit integer.
    #[inline]
    fn i8(self, value: i8) -> Result<Self::Out> {
        self.i32(value.into())
    }

    /// A 16-bit integer.
    #[inline]
    fn i16(self, value: i16) -> Result<Self::Out> {
        self.i32(value.into())
    }

    /// A 32-bit integer.
    #[inline]
    fn i32(self, value: i32) -> Result<Self::Out> {
        self.i64(value.into())
    }

    /// A 64-bit integer.
    fn i64(self, value: i64) -> Result<Self::Out>;

    /// A 32-bit float.
    #[inline]
    fn f32(self, value: f32) -> Result<Self::Out> {
        self.f64(value.into())
    }

    /// A 64-bit float.
    fn f64(self, value: f64) -> Result<Self::Out>;

    /// A big decimal whose unscaled value is small.
    #[inline]
    fn decimal(self, unscaled: i64, scale: i32) -> Result<Self::Out> {
        self.rare(Rare::BigDecimal(&unscaled.to_be_bytes(), scale))
    }

    /// A string that lives only for this call.
    fn str(self, value: &str) -> Result<Self::Out>;

    /// A string that lies in the input.
    #[inline]
    fn borrowed_str(self, value: &'de str) -> Result<Self::Out> {
        self.str(value)
    }

    /// A string that is not valid in its encoding, with U+FFFD for each fault. Only a reader that was
    /// told to allow losses gives one; any other fails.
    #[inline]
    fn invalid_text(self, repaired: &str) -> Result<Self::Out> {
        self.str(repaired)
    }

    /// Bytes that lie in the input.
    #[inline]
    fn borrowed_bytes(self, subtype: u8, bytes: &'de [u8]) -> Result<Self::Out> {
        self.rare(Rare::Binary(subtype, bytes))
    }

    /// A string as it stands in JSON text.
    fn literal(self, _value: Literal<'de>) -> Result<Self::Out> {
        Err(unexpected_verbatim())
    }

    /// A number as it stands in JSON text.
    fn number(self, _value: Number<'de>) -> Result<Self::Out> {
        Err(unexpected_verbatim())
    }

    /// Any other scalar.
    fn rare(self, value: Rare<'_>) -> Result<Self::Out>;

    /// An array, whose items are still to be read.
    fn array(self, source: &mut S, frame: S::Frame) -> Result<Self::Out>;

    /// An object, whose members are still to be read.
    fn object(self, source: &mut S, frame: S::Frame) -> Result<Self::Out>;

    /// A label, whose one value is still to be read.
    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<Self::Out>;
}

/// The error for verbatim JSON given to a visitor or a writer that did not ask for it.
#[cold]
pub(crate) fn unexpected_verbatim() -> Error {
    Error::new(ErrorKind::Mismatch, "verbatim JSON text was given to code that does not take it")
}
