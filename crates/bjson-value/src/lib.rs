#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod access;
mod compare;
mod decode;
mod edit;
mod encode;
#[cfg(any(feature = "bson", feature = "serde_json"))]
mod foreign;
mod from;
#[cfg(feature = "arbitrary")]
mod generate;
#[doc(hidden)]
pub mod macro_support;
mod read;
#[cfg(feature = "serde")]
mod record;
mod references;
#[cfg(feature = "serde")]
mod serde_support;
mod text;
#[cfg(feature = "serde")]
mod write;

#[doc(hidden)]
pub use read::{Origin, Reader};
#[cfg(feature = "serde")]
#[doc(hidden)]
pub use record::Recorder;
#[doc(hidden)]
pub use references::References;
#[cfg(feature = "serde")]
pub use serde_support::{from_value, to_value};

use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_types::Extended;

/// Any document, or any part of one, exactly as its format stores it.
///
/// `==` is just as strict: `I32(1)` does not equal `I64(1)`, floats are
/// compared by their bits, and member order matters. Use
/// [`eq_by_value`](Self::eq_by_value) for a looser comparison. A value is
/// displayed as JSON, or as indented JSON with `{:#}`.
///
/// Indexing returns null for a missing member or item. With the `serde`
/// feature, `&Value` is a serde deserializer.
///
/// ```
/// # use bjson_value::{Value, value};
/// let mut order = value!({ "id": 7, "tags": ["gift"] });
/// order["tags"][0] = "express".into();
/// order.insert("paid", true);
///
/// assert!(order["id"] == 7 && order["coupon"].is_null());
/// assert_eq!(order.to_string(), r#"{"id":7,"tags":["express"],"paid":true}"#);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Value {
    /// Null.
    #[default]
    Null,
    /// True or false.
    Bool(bool),
    /// Java's `byte`.
    I8(i8),
    /// Java's `short`.
    I16(i16),
    /// A 32-bit integer.
    I32(i32),
    /// A 64-bit integer.
    I64(i64),
    /// A 32-bit float.
    F32(f32),
    /// A 64-bit float.
    F64(f64),
    /// A string.
    String(String),
    /// An array.
    Array(Vec<Value>),
    /// An object. Keys may repeat.
    Object(Vec<(String, Value)>),
    /// An object with at least one key that is not a string.
    Map(Vec<(Value, Value)>),
    /// Any other scalar, such as bytes, a big number, a date or an ObjectId.
    Extended(Box<Extended>),
    /// A Java class name, and a value of that class.
    Typed(Box<(String, Value)>),
    /// JavaScript code, and an object containing its variables.
    CodeWithScope(Box<(String, Value)>),
}
