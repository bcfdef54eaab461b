//! Typed JSON wrappers, like `{"$oid":"…"}`. They consist of MongoDB's Extended JSON v2 and similar
//! wrappers for the other formats' types. Both JSON text and serde read and write scalars through
//! this module.
//!
//! [`decode`] and [`encode`] implement the grammar on a borrowed [`Body`]. [`read()`] and
//! [`to_node`] do the same for a [`Node`], which is a tree that can own its parts.

mod body;
mod name;
mod node;
mod read;
mod write;

pub use body::{Body, Leaf, Member};
pub use name::Name;
pub use node::Node;
pub use read::{
    Legacy, decode, decode_base64, decode_hex, decode_legacy, decode_number, decode_relaxed_date,
    decode_shell_date, exceeds_digits, is_legacy_key, malformed, read,
};
pub use write::{WrapperStyle, encode, put_base64, put_relaxed_date, to_node};
// The names used in release 0.1.0.
#[doc(hidden)]
pub use write::{WrapperStyle as Spelling, to_node as spell};

/// The wrapper for an object whose keys cannot be written directly.
pub const MAP: &str = Name::Map.as_str();
/// The wrapper for a value with a class name.
pub const TYPED: &str = Name::Typed.as_str();
/// The wrapper for code, with or without [`SCOPE`].
pub const CODE: &str = Name::Code.as_str();
/// The member that contains the variables for [`CODE`].
pub const SCOPE: &str = Name::Scope.as_str();

/// Returns true if this is the key of a wrapper.
#[inline]
pub fn is_name(key: &str) -> bool {
    key.starts_with('$') && Name::of(key).is_some()
}
