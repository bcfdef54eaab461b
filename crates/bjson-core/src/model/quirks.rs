//! How a format's values differ from what generic code would assume.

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
}

impl Quirks {
    /// No quirks.
    pub const NONE: Self =
        Self { textual: false, only_doubles: false, lost_integers: false, enum_ordinals: false };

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
