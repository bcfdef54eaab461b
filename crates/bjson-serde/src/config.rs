//! The options of the serializer and the deserializer.

use bjson_core::Limits;

/// How Rust values map to a format's values. A format's `Options` make one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Config {
    /// The levels of nesting that are allowed.
    pub depth: usize,
    /// Whether text that a Rust string cannot hold is read with U+FFFD in its place.
    pub lossy: bool,
    /// What `is_human_readable` answers. `None` leaves that to the format.
    pub human_readable: Option<bool>,
    /// Whether `deserialize_any` gives a decimal as its text.
    pub exact_decimals: bool,
    /// Whether a field takes only a value of its own type.
    pub strict_types: bool,
    /// Whether a map's keys are written as their own types, and not as text.
    pub typed_keys: bool,
    /// Whether a variant that is named like a Java class is written with that class name.
    pub class_variants: bool,
    /// Whether structs are written for Java: one that is named like a class with that class name, and
    /// a `Duration` as its text.
    pub class_structs: bool,
}

impl Config {
    /// The defaults, with this many levels of nesting allowed.
    pub const fn new(depth: usize) -> Self {
        Self {
            depth,
            lossy: false,
            human_readable: None,
            exact_decimals: false,
            strict_types: false,
            typed_keys: false,
            class_variants: false,
            class_structs: false,
        }
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new(Limits::new().serde_depth)
    }
}
