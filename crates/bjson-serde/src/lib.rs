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
    /// A newtype struct that asks for the next value exactly as it is stored. The answer is a variant of
    /// the same name around a flat map from each [`Piece`] to its content.
    pub const EXACT: &str = "$bjson::Exact";
    /// A newtype struct around the wrapper of a scalar.
    pub const SCALAR: &str = bjson_types::SCALAR_TOKEN;
    /// A struct that holds code and its scope. The name is the `bson` crate's.
    pub const SCOPE: &str = "$codeWithScope";
    /// A newtype struct around a key that is not to become a string.
    pub const KEY: &str = "$bjson::Key";

    /// An enum whose one variant holds a class name and a value.
    pub(crate) const TYPED: &str = "$bjson::Typed";
    /// Like [`SCALAR`], for a value that its Rust type restores from text.
    pub(crate) const RESTORABLE: &str = "$bjson::Restorable";

    /// A step in building a value on a stack.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
    #[serde(variant_identifier)]
    pub enum Piece {
        /// A value of serde's own.
        Scalar,
        /// The wrapper of any other scalar.
        Wrapper,
        /// A class name, for the next value.
        Class,
        /// Code, for the scope that comes next.
        Scope,
        /// The values from this place in the stack on are items.
        Array,
        /// They are keys and values in turn.
        Object,
        /// They are a label and its value.
        Labelled,
    }
}
