//! Recognizing the types of other crates.
//!
//! serde has no way to ask a serializer or a visitor what it is. Our own types are known by their
//! identity. Those of crates that we do not depend on can only be known by their full paths, and
//! every such test is here. The compiler decides them all, so other types carry no code for them.

use super::Probed;
use core::any::{TypeId, type_name};
use serde::Serializer;

/// A type of another crate that needs values in a form of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Known {
    /// `bson::Bson`, through which most of that crate's types are read.
    Bson,
    /// `bson::oid::ObjectId`.
    BsonObjectId,
    /// What the `bson` crate's raw types are read through.
    RawBson,
    /// `uuid::Uuid`.
    Uuid,
    /// `serde_json::Value` or `serde_json::Number`.
    Json,
    /// `rust_decimal::Decimal`.
    RustDecimal,
    /// `bigdecimal::BigDecimal`.
    BigDecimal,
    /// `serde_smile::value::BigInteger`.
    SmileInteger,
    /// Any other type.
    No,
}

impl Known {
    /// Recognizes `T`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of<T>() -> Self {
        match type_name::<T>() {
            "bson::bson::Bson" => Self::Bson,
            "bson::oid::ObjectId" => Self::BsonObjectId,
            // Only newer compilers print the lifetime.
            "bson::raw::serde::OwnedOrBorrowedRawBson"
            | "bson::raw::serde::OwnedOrBorrowedRawBson<'_>"
            | "bson::spec::ElementType" => Self::RawBson,
            "uuid::Uuid" => Self::Uuid,
            "serde_json::value::Value" | "serde_json::number::Number" => Self::Json,
            "rust_decimal::decimal::Decimal" => Self::RustDecimal,
            "bigdecimal::BigDecimal" => Self::BigDecimal,
            "serde_smile::value::big_integer::BigInteger" => Self::SmileInteger,
            _ => Self::No,
        }
    }
}

/// Whether `S` is our own serializer for the content of a special type.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn is_probe<S: Serializer>() -> bool {
    typeid::of::<S::Ok>() == TypeId::of::<Probed>()
}

/// Whether `S` is a serializer of the `bson` crate, in version 3 or 2.
///
/// That crate knows its types by the names of structs. They cannot be structs for everyone, since
/// formats like MessagePack drop a struct's keys. Adapters around a serializer keep its error type,
/// so that type tells.
#[inline]
pub fn is_bson_crate<S: Serializer>() -> bool {
    matches!(type_name::<S::Error>(), "bson::error::Error" | "bson::ser::error::Error")
}

/// Whether `S` is the serializer of `erased_serde`, which hides the real one.
#[inline]
pub(super) fn is_erased<S: Serializer>() -> bool {
    matches!(type_name::<S::Error>(), "erased_serde::ser::ErrorImpl" | "erased_serde::error::Error")
}

/// Whether `T` is a value or a number of `serde_json`, or an `Option` or a `Box` of one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn holds_json_number<T>() -> bool {
    matches!(
        type_name::<T>(),
        "serde_json::value::Value"
            | "serde_json::number::Number"
            | "core::option::Option<serde_json::value::Value>"
            | "core::option::Option<serde_json::number::Number>"
            | "alloc::boxed::Box<serde_json::value::Value>"
    )
}
