#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod access;
mod from;
#[cfg(feature = "arbitrary")]
mod generate;
mod read;
#[cfg(feature = "serde")]
mod serde_impls;
mod text;
mod write;

pub use read::Reader;
#[cfg(feature = "serde")]
pub use serde_impls::{from_value, to_value};

use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_types::Extended;

/// Any document, or any part of one, exactly as its format stores it.
///
/// `==` is as strict: `I32(1)` is not `I64(1)`, floats compare by their bits, and the order of members
/// counts. It prints as JSON, and with `{:#}` as indented JSON.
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
    /// Text.
    String(String),
    /// An array.
    Array(Vec<Value>),
    /// An object. Keys may repeat.
    Object(Vec<(String, Value)>),
    /// An object with at least one key that is no string.
    Map(Vec<(Value, Value)>),
    /// Any other scalar: bytes, a big number, a date, an ObjectId.
    Extended(Box<Extended>),
    /// A Java class name, and a value of that class.
    Typed(Box<(String, Value)>),
    /// JavaScript code, and the object of its variables.
    CodeWithScope(Box<(String, Value)>),
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::I8(a), Self::I8(b)) => a == b,
            (Self::I16(a), Self::I16(b)) => a == b,
            (Self::I32(a), Self::I32(b)) => a == b,
            (Self::I64(a), Self::I64(b)) => a == b,
            (Self::F32(a), Self::F32(b)) => a.to_bits() == b.to_bits(),
            (Self::F64(a), Self::F64(b)) => a.to_bits() == b.to_bits(),
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Array(a), Self::Array(b)) => a == b,
            (Self::Object(a), Self::Object(b)) => a == b,
            (Self::Map(a), Self::Map(b)) => a == b,
            (Self::Extended(a), Self::Extended(b)) => a == b,
            (Self::Typed(a), Self::Typed(b)) | (Self::CodeWithScope(a), Self::CodeWithScope(b)) => {
                a == b
            }
            _ => false,
        }
    }
}

impl Eq for Value {}

impl core::hash::Hash for Value {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        core::mem::discriminant(self).hash(state);
        match self {
            Self::Null => {}
            Self::Bool(value) => value.hash(state),
            Self::I8(_) | Self::I16(_) | Self::I32(_) | Self::I64(_) => self.as_i64().hash(state),
            Self::F32(value) => value.to_bits().hash(state),
            Self::F64(value) => value.to_bits().hash(state),
            Self::String(value) => value.hash(state),
            Self::Array(value) => value.hash(state),
            Self::Object(value) => value.hash(state),
            Self::Map(value) => value.hash(state),
            Self::Extended(value) => value.hash(state),
            Self::Typed(value) | Self::CodeWithScope(value) => value.hash(state),
        }
    }
}
