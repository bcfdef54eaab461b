//! Recognizes types from other crates.
//!
//! Serde provides no way to ask a serializer or visitor what it is. Our own types are recognized by
//! their type ID. Types from crates that we do not depend on can only be recognized by their full
//! paths, and all such tests are in this module. They are evaluated at compile time, so they add no
//! code to other types.

use super::Probed;
use core::any::{TypeId, type_name};
use serde::Serializer;

/// A type from another crate that needs values in a special form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Known {
    /// `bson::Bson`, through which most of that crate's types are read.
    Bson,
    /// `bson::oid::ObjectId`.
    BsonObjectId,
    /// The helper types through which the `bson` crate's raw types are read.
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

/// Returns true if `S` is our own serializer for the contents of a special type.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn is_probe<S: Serializer>() -> bool {
    typeid::of::<S::Ok>() == TypeId::of::<Probed>()
}

/// Returns true if `S` is a serializer from version 2 or 3 of the `bson` crate.
///
/// That crate recognizes its types by their struct names. We cannot use structs for every
/// serializer, because formats like MessagePack drop a struct's keys. The test uses the error type
/// because adapters around a serializer preserve it.
#[inline]
pub fn is_bson_crate<S: Serializer>() -> bool {
    matches!(type_name::<S::Error>(), "bson::error::Error" | "bson::ser::error::Error")
}

/// Returns true if `S` is `erased_serde`'s serializer, which hides the real one.
#[inline]
pub(super) fn is_erased<S: Serializer>() -> bool {
    matches!(type_name::<S::Error>(), "erased_serde::ser::ErrorImpl" | "erased_serde::error::Error")
}

/// Returns true if `T` is `serde_json`'s `Value` or `Number`, an `Option` of either, or a boxed
/// `Value`.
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

/// Returns true if `T` is an array or a tuple of two to four `f64`s.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_doubles<T>() -> bool {
    let id = typeid::of::<T>();
    id == TypeId::of::<[f64; 2]>()
        || id == TypeId::of::<[f64; 3]>()
        || id == TypeId::of::<[f64; 4]>()
        || id == TypeId::of::<(f64, f64)>()
        || id == TypeId::of::<(f64, f64, f64)>()
        || id == TypeId::of::<(f64, f64, f64, f64)>()
}
