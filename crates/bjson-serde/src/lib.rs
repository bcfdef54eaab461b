#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod de;
pub mod native;
mod ser;
mod typed;

pub use de::deserialize;
pub use ser::serialize;
pub use typed::Typed;

/// Names through which a type tells our serializer and deserializer what serde's model cannot say.
/// To any other they are just names.
pub mod token {
    /// A newtype struct that asks for the next value exactly as it is stored. What serde has no type
    /// for comes as an enum, whose variant is one of the three below.
    pub const EXACT: &str = "$bjson::Exact";
    /// A newtype struct, or a newtype variant, around the wrapper of a scalar.
    pub const SCALAR: &str = bjson_types::SCALAR_TOKEN;
    /// A variant that holds a class name and a value.
    pub const CLASS: &str = bjson_types::wrapper::TYPED;
    /// A struct or variant that holds code and its scope. The name is the `bson` crate's.
    pub const SCOPE: &str = "$codeWithScope";
    /// A newtype struct around a key that is not to become a string.
    pub const KEY: &str = "$bjson::Key";

    /// The enum of the variant [`CLASS`].
    pub(crate) const TYPED: &str = "$bjson::Typed";
    /// Like [`SCALAR`], for a value that its Rust type restores from text.
    pub(crate) const RESTORABLE: &str = "$bjson::Restorable";
}
