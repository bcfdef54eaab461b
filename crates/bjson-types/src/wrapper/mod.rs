//! The wrappers of typed JSON, like `{"$oid":"…"}`: MongoDB's Extended JSON v2, and more of the kind
//! for the other formats' types. JSON text and serde both spell scalars through this one module.

mod node;
mod read;
mod write;

pub use node::Node;
pub use read::{malformed, read};
pub use write::{WrapperStyle, to_node};
// The names of release 0.1.0.
#[doc(hidden)]
pub use write::{WrapperStyle as Spelling, to_node as spell};

/// The wrapper of an object whose keys cannot be written as they are.
pub const MAP: &str = "$map";
/// The wrapper of a value with a class name.
pub const TYPED: &str = "$typed";
/// The wrapper of code, with or without [`SCOPE`].
pub const CODE: &str = "$code";
/// The member that holds the variables of [`CODE`].
pub const SCOPE: &str = "$scope";

/// Whether an object with this key is a wrapper.
#[inline]
pub fn is_name(key: &str) -> bool {
    key.starts_with('$') && NAMES.contains(&key)
}

const NAMES: &[&str] = &[
    "$numberInt",
    "$numberLong",
    "$numberDouble",
    "$oid",
    "$date",
    "$binary",
    "$numberDecimal",
    "$numberByte",
    "$numberShort",
    "$numberFloat",
    "$bigInteger",
    "$bigDecimal",
    "$uuid",
    "$instant",
    "$localDate",
    "$localTime",
    "$localDateTime",
    "$zonedDateTime",
    "$char",
    "$reference",
    "$regularExpression",
    "$timestamp",
    "$dbPointer",
    "$symbol",
    "$undefined",
    "$minKey",
    "$maxKey",
    CODE,
    SCOPE,
    TYPED,
    MAP,
];
