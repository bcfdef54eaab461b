//! Readers.

use crate::{Error, ErrorKind, Literal, Number, Rare, Result, Step, Wrap};
use alloc::sync::Arc;

/// A reader of one document.
///
/// [`value`](Self::value) reads one value and tells a [`Visit`] what it is. For a container, the
/// visitor calls [`next_item`](Self::next_item) or [`next_key`](Self::next_key) and then `value`
/// in turn, until the container ends. The reader enforces the [`Limits`](crate::Limits).
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or a passed limit")]
pub trait Source<'de>: Sized {
    /// A container's state, kept on the caller's stack.
    type Frame: Copy;

    /// How this format's values are best shown.
    const QUIRKS: Quirks = Quirks::NONE;

    /// Whether JSON can spell each [`Next::Key`] with no escapes.
    const PLAIN_KEYS: bool = false;

    /// Reads the next value.
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out>;

    /// Moves to the next item of an array, or past the array's end and returns false.
    fn next_item(&mut self, frame: &mut Self::Frame) -> Result<bool>;

    /// Reads the next key of an object if it is plain text in the input, or moves past the object's
    /// end. [`Next::Other`] is always allowed, and [`other_key`](Self::other_key) must then follow.
    fn try_key(&mut self, frame: &mut Self::Frame) -> Result<Next<'de>>;

    /// Reads what [`try_key`](Self::try_key) has left: any key, or for the object's end `None`. Only
    /// with `verbatim` may the key be a [`Key::Literal`].
    fn other_key(&mut self, _frame: &mut Self::Frame, _verbatim: bool) -> Result<Option<Key<'de>>> {
        Ok(None)
    }

    /// Both of the above. Hot loops call them apart, since a [`Key`] does not fit in registers.
    #[inline]
    fn next_key(&mut self, frame: &mut Self::Frame, verbatim: bool) -> Result<Option<Key<'de>>> {
        match self.try_key(frame)? {
            Next::Key(text) => Ok(Some(Key::Str(text))),
            Next::End => Ok(None),
            Next::Other => self.other_key(frame, verbatim),
        }
    }

    /// Takes the next value if it is null.
    fn take_null(&mut self) -> Result<bool>;

    /// The offset of the next value, if the input is made of bytes.
    fn offset(&self) -> Option<usize>;

    /// Checks that nothing follows the root value.
    fn finish(&mut self) -> Result<()>;

    /// How many items or members are left, if the format says. The input is large enough for them.
    #[inline]
    fn remaining(&self, _frame: &Self::Frame) -> Option<usize> {
        None
    }

    /// Checks the next value and moves past it.
    #[inline]
    fn skip(&mut self) -> Result<()> {
        self.value(crate::skip::Skip::<false>)
    }

    /// A short cut beside `value` for a caller that expects a string. `None` means that nothing was
    /// read, and is always allowed. The same holds for the other `try_` methods.
    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        Ok(None)
    }

    /// A short cut for a boolean.
    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(None)
    }

    /// A short cut for an integer.
    #[inline]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        Ok(None)
    }

    /// A short cut for a double.
    #[inline]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        Ok(None)
    }

    /// A short cut for the start of an array.
    #[inline]
    fn try_array(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }

    /// A short cut for the start of an object.
    #[inline]
    fn try_object(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }
}

/// Habits of a format that generic code respects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quirks {
    /// Its types are JSON's, so serde should use its human-readable forms.
    pub textual: bool,
    /// It has only doubles, so a whole one prints and deserializes as an integer.
    pub only_doubles: bool,
    /// Its integers may have become doubles, so a whole double may be read as a Rust integer.
    pub lost_integers: bool,
    /// It may give an enum's variant by number.
    pub enum_ordinals: bool,
}

impl Quirks {
    /// No quirks.
    pub const NONE: Self =
        Self { textual: false, only_doubles: false, lost_integers: false, enum_ordinals: false };
    /// Those of JSON text and SQLite.
    pub const JSON: Self = Self { textual: true, ..Self::NONE };
    /// Those of YDB.
    pub const YDB: Self = Self { only_doubles: true, lost_integers: true, ..Self::JSON };
    /// Those of a format made from Java objects.
    pub const JAVA: Self = Self { enum_ordinals: true, ..Self::NONE };
    /// Those of a value that may have come from any format.
    pub const ANY: Self = Self { lost_integers: true, enum_ordinals: true, ..Self::JSON };

    /// The integer that a double stands for: a whole one up to 2^53, but not -0.0.
    #[inline]
    pub fn whole(self, value: f64) -> Option<i64> {
        let whole = value as i64;
        let exact = (whole as f64).to_bits() == value.to_bits() && whole.unsigned_abs() <= 1 << 53;
        (self.only_doubles && exact).then_some(whole)
    }
}

/// What comes next in an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next<'de> {
    /// A key that lies in the input.
    Key(&'de str),
    /// Its end.
    End,
    /// Something that takes more work.
    Other,
}

/// The key of a member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key<'de> {
    /// Text that lies in the input.
    Str(&'de str),
    /// Text that had to be decoded, or that comes from a table.
    Decoded(Arc<str>),
    /// Decoded text in which U+FFFD has replaced a lone surrogate.
    Repaired(Arc<str>),
    /// Text as JSON spells it.
    Literal(Literal<'de>),
    /// No string: the next value is the key, and the one after it the member's value.
    Value,
}

impl Key<'_> {
    /// The key's text; for a literal, its spelling.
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

/// What to do with one value of a [`Source`].
#[allow(clippy::missing_errors_doc, reason = "each method fails as its visitor chooses")]
pub trait Visit<'de, S: Source<'de>>: Sized {
    /// The result of the visit.
    type Out;

    /// Whether JSON's strings may come undecoded, through [`literal`](Self::literal).
    const VERBATIM_STRINGS: bool = false;
    /// Whether JSON's numbers may come unparsed, through [`number`](Self::number).
    const VERBATIM_NUMBERS: bool = false;

    /// Whether to be shown a reference's target instead of [`Rare::Reference`].
    #[inline]
    fn follows_references(&self) -> bool {
        false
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

    /// Bytes that lie in the input.
    #[inline]
    fn borrowed_bytes(self, subtype: u8, bytes: &'de [u8]) -> Result<Self::Out> {
        self.rare(Rare::Binary(subtype, bytes))
    }

    /// A string as JSON spells it.
    fn literal(self, _value: Literal<'de>) -> Result<Self::Out> {
        Err(unasked())
    }

    /// A number as JSON spells it.
    fn number(self, _value: Number<'de>) -> Result<Self::Out> {
        Err(unasked())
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

/// The error for verbatim JSON given to one that did not ask for it.
#[cold]
pub(crate) fn unasked() -> Error {
    Error::new(ErrorKind::Mismatch, "JSON text was passed on undecoded, but was not asked for")
}
