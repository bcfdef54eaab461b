//! How a format's values differ from what generic code would assume.

use crate::Kind;

/// The traits of a format that generic code must respect. Each reader states its own, starting from
/// [`NONE`](Self::NONE).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quirks {
    /// The format has only JSON's types, so serde should use its human-readable forms.
    pub textual: bool,
    /// The format has only doubles, so a whole one prints and deserializes as an integer.
    pub only_doubles: bool,
    /// Integers may have become doubles, so a whole double may be read as a Rust integer.
    pub lost_integers: bool,
    /// An enum's variant may be given by its number.
    pub enum_ordinals: bool,
    /// A fraction is stored as its digits, which may be more than a double holds.
    #[doc(hidden)]
    pub exact_fractions: bool,
    /// A bit for each [`Kind`] beyond JSON's that the format has.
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

    /// Names the types that the format has, of those that other formats store as text.
    #[doc(hidden)]
    pub const fn with_types(self, kinds: &[Kind]) -> Self {
        match kinds {
            [] => self,
            [kind, rest @ ..] => {
                Self { types: self.types | 1 << *kind as u32, ..self }.with_types(rest)
            }
        }
    }

    /// Whether [`with_types`](Self::with_types) has named `kind`.
    #[doc(hidden)]
    pub const fn has_type(self, kind: Kind) -> bool {
        self.types & 1 << kind as u32 != 0
    }

    /// The integer that a double stands for in a format with only doubles: a whole one that fits
    /// `i64`, but not -0.0.
    #[inline]
    pub fn whole(self, value: f64) -> Option<i64> {
        if !self.only_doubles || value.to_bits() == (-0.0f64).to_bits() {
            return None;
        }
        crate::to_integer(value)
    }
}
