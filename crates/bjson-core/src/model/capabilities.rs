//! What a writer can hold, as data.

use crate::Rare;

/// The values that a [`Sink`](crate::Sink) takes as they are.
///
/// With it, a conversion need not offer a value only to have it refused, and a reader of JSON knows
/// which wrappers to turn into their types. A writer may still refuse a value that it lists.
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
    /// A bit for each [`Capability`].
    flags: u16,
    stores: fn(Rare<'_>) -> bool,
}

/// Something that a writer may hold, apart from the [`Rare`] scalars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// Finite doubles, and the integers that they hold.
    Doubles,
    /// Every 64-bit integer.
    Int64,
    /// The two infinities.
    Infinity,
    /// NaN.
    NaN,
    /// Any finite number, as its digits.
    NumberText,
    /// A root that is no object.
    AnyRoot,
    /// Keys that are no strings.
    AnyKeys,
    /// A NUL in a key.
    NulInKeys,
    /// Class names.
    ClassNames,
    /// Code with scope.
    Scopes,
}

impl Capabilities {
    /// Nothing, so that no wrapper is read as its type.
    pub const NONE: Self = Self { flags: 0, stores: |_| false };
    /// JSON's types, with 64-bit integers and finite doubles for numbers. A format starts from these.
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

    /// Sets the test of which scalars [`Sink::rare`](crate::Sink::rare) takes.
    pub const fn storing(self, stores: fn(Rare<'_>) -> bool) -> Self {
        Self { stores, ..self }
    }

    /// Whether the writer has `capability`.
    #[inline]
    pub const fn has(&self, capability: Capability) -> bool {
        self.flags & 1 << capability as u16 != 0
    }

    /// Whether the writer has a type of its own for `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn stores(&self, value: Rare<'_>) -> bool {
        (self.stores)(value)
    }

    /// Whether this is [`NONE`](Self::NONE).
    #[inline]
    pub const fn is_none(&self) -> bool {
        self.flags == 0
    }
}
