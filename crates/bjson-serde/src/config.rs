//! Options for the serializer and the deserializer.

use bjson_core::Limits;

/// Controls how Rust values map to a format's values. Each format builds one from its `Options`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Config {
    /// The maximum nesting depth.
    pub depth: usize,
    /// True if text that a Rust string cannot represent is replaced with U+FFFD.
    pub lossy: bool,
    /// The value that `is_human_readable` returns. `None` uses the format's default.
    pub human_readable: Option<bool>,
    /// True if `deserialize_any` passes a decimal to the visitor as a string.
    pub exact_decimals: bool,
    /// True if a field accepts only values of its own type, with no conversion.
    pub strict_types: bool,
    /// True if map keys keep their own types instead of being written as strings.
    pub typed_keys: bool,
    /// True if a variant that is named like a Java class is written with that class name.
    pub class_variants: bool,
    /// True if structs are written for a Java reader. A struct that is named like a Java class then
    /// gets that class name, and a `Duration` is written as a string.
    pub class_structs: bool,
}

impl Config {
    /// Creates the default configuration with the given maximum nesting depth.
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
