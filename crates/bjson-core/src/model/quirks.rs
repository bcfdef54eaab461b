//! How a format's values differ from what generic code would assume.

use crate::Kind;

/// The properties of a format that generic code must respect. Each reader declares its own,
/// starting from [`NONE`](Self::NONE).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quirks {
    /// True if the format has only JSON's types, so serde should use its human-readable forms.
    pub textual: bool,
    /// True if all numbers are doubles, so a whole double prints and deserializes as an integer.
    pub only_doubles: bool,
    /// True if integers may have become doubles, so a whole double can be read as an integer.
    pub lost_integers: bool,
    /// True if values may come from Java, which can identify an enum variant by its number, and which
    /// has its own forms for a duration and for a class with no fields.
    pub enum_ordinals: bool,
    /// True if fractions are stored as digits, which may exceed the precision of a double.
    #[doc(hidden)]
    pub exact_fractions: bool,
    /// One bit for each non-JSON [`Kind`] that the format has.
    types: u32,
}

impl Quirks {
    /// No quirks.
    pub const NONE: Self = Self {
        textual: false,
        only_doubles: false,
        lost_integers: false,
        enum_ordinals: false,
        exact_fractions: false,
        types: 0,
    };

    /// Sets [`textual`](Self::textual).
    pub const fn with_textual(self) -> Self {
        Self { textual: true, ..self }
    }

    /// Sets [`only_doubles`](Self::only_doubles), and [`lost_integers`](Self::lost_integers), which
    /// follows from it.
    pub const fn with_only_doubles(self) -> Self {
        Self { only_doubles: true, ..self.with_lost_integers() }
    }

    /// Sets [`lost_integers`](Self::lost_integers).
    pub const fn with_lost_integers(self) -> Self {
        Self { lost_integers: true, ..self }
    }

    /// Sets [`enum_ordinals`](Self::enum_ordinals).
    pub const fn with_enum_ordinals(self) -> Self {
        Self { enum_ordinals: true, ..self }
    }

    /// Sets [`exact_fractions`](Self::exact_fractions).
    #[doc(hidden)]
    pub const fn with_exact_fractions(self) -> Self {
        Self { exact_fractions: true, ..self }
    }

    /// Declares the format's native types, among those that other formats store as text.
    #[doc(hidden)]
    pub const fn with_types(self, kinds: &[Kind]) -> Self {
        match kinds {
            [] => self,
            [kind, rest @ ..] => {
                Self { types: self.types | 1 << *kind as u32, ..self }.with_types(rest)
            }
        }
    }

    /// Returns true if `kind` was passed to [`with_types`](Self::with_types).
    #[doc(hidden)]
    pub const fn has_type(self, kind: Kind) -> bool {
        self.types & 1 << kind as u32 != 0
    }

    /// Returns the integer that a double represents in a format that has only doubles. The double
    /// must be whole, fit in an `i64`, and not be -0.0.
    #[inline]
    pub fn whole(self, value: f64) -> Option<i64> {
        if !self.only_doubles || value.to_bits() == (-0.0f64).to_bits() {
            return None;
        }
        crate::to_integer(value)
    }
}
