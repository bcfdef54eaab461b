//! Describes which values a writer supports.

use crate::Rare;

/// The values that a [`Sink`](crate::Sink) accepts without conversion.
///
/// This saves a conversion from trying values that will be rejected, and tells a JSON reader which
/// wrappers to convert to their types. A writer may still reject a value that it lists.
///
/// ```
/// use bjson_core::{Capabilities, Capability, Rare};
///
/// let with_bytes = Capabilities::JSON
///     .with(Capability::Infinity)
///     .storing(|value| matches!(value, Rare::Binary(0, _)));
/// assert!(with_bytes.stores(Rare::Binary(0, b"ab")));
/// assert!(!with_bytes.has(Capability::NaN));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Capabilities {
    /// One bit for each [`Capability`].
    flags: u16,
    stores: fn(Rare<'_>) -> bool,
}

/// Something that a writer may support, other than the [`Rare`] scalars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// Finite doubles, and the integers that they represent exactly.
    Doubles,
    /// Every 64-bit integer.
    Int64,
    /// Positive and negative infinity.
    Infinity,
    /// NaN.
    NaN,
    /// Any finite number, stored as text.
    NumberText,
    /// A root that is not an object.
    AnyRoot,
    /// Keys that are not strings.
    AnyKeys,
    /// A NUL in a key.
    NulInKeys,
    /// Class names.
    ClassNames,
    /// Code with scope.
    Scopes,
}

impl Capabilities {
    /// No capabilities, so no wrapper is converted to its type.
    pub const NONE: Self = Self { flags: 0, stores: |_| false };
    /// JSON's types, with 64-bit integers and finite doubles. This is the base for every format.
    pub const JSON: Self = Self::NONE
        .with(Capability::Doubles)
        .with(Capability::Int64)
        .with(Capability::AnyRoot)
        .with(Capability::NulInKeys);
    /// Every value.
    pub const ALL: Self = Self { flags: u16::MAX, stores: |_| true };

    /// Adds `capability`.
    pub const fn with(self, capability: Capability) -> Self {
        Self { flags: self.flags | 1 << capability as u16, ..self }
    }

    /// Removes `capability`.
    pub const fn without(self, capability: Capability) -> Self {
        Self { flags: self.flags & !(1 << capability as u16), ..self }
    }

    /// Sets the predicate that decides which scalars [`Sink::rare`](crate::Sink::rare) accepts.
    pub const fn storing(self, stores: fn(Rare<'_>) -> bool) -> Self {
        Self { stores, ..self }
    }

    /// Returns true if the writer has `capability`.
    #[inline]
    pub const fn has(&self, capability: Capability) -> bool {
        self.flags & 1 << capability as u16 != 0
    }

    /// Returns true if the writer has a native type for `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn stores(&self, value: Rare<'_>) -> bool {
        (self.stores)(value)
    }

    /// Returns true if this is [`NONE`](Self::NONE).
    #[inline]
    pub const fn is_none(&self) -> bool {
        self.flags == 0
    }
}
