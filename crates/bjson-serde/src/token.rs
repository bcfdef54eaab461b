//! Special names that let a type tell our serializer and deserializer things that serde's data
//! model cannot express. Other serializers treat them as ordinary names.

use core::fmt;
use serde::de::{Deserialize, Deserializer, Error, Unexpected, Visitor};

/// A newtype struct that requests the next value exactly as it is stored. The result is a variant
/// with the same name, which contains a flat map from each [`Piece`] to its content.
pub const EXACT: &str = "$bjson::Exact";
/// A newtype struct that contains a scalar's wrapper.
pub const SCALAR: &str = bjson_types::SCALAR_TOKEN;
/// A struct that contains code and its scope. The `bson` crate uses the same name.
pub const SCOPE: &str = "$codeWithScope";
/// A newtype struct that contains a key which must not be converted to a string.
pub const KEY: &str = "$bjson::Key";

/// A unit struct that requests the string form of a key that is not a string.
pub(crate) const KEY_TEXT: &str = "$bjson::KeyText";
/// An enum whose only variant contains a class name and a value.
pub(crate) const TYPED: &str = "$bjson::Typed";
/// Like [`SCALAR`], but for a value that its Rust type can restore from a string.
pub(crate) const RESTORABLE: &str = "$bjson::Restorable";
/// Like [`RESTORABLE`], but for an instant that should be stored as a date in milliseconds.
pub(crate) const DATE: &str = "$bjson::Date";

/// The names of the `bson` crate's newtype structs.
pub(crate) mod bson {
    pub(crate) const UUID: &str = "$__bson_private_uuid";
    pub(crate) const HUMAN_READABLE: &str = "$__bson_private_human_readable";
    pub(crate) const UTF8_LOSSY: &str = "$__bson_private_utf8_lossy";
    pub(crate) const RAW_DOCUMENT: &str = "$__private__bson_RawDocument";
    pub(crate) const RAW_ARRAY: &str = "$__private__bson_RawArray";
    pub(crate) const RAW_VALUE: &str = "$__private__bson_RawBson";
}

/// The names of `serde_json`'s structs. Each has one field with the same name, containing JSON text.
pub(crate) mod json {
    pub(crate) const NUMBER: &str = bjson_types::serde_support::JSON_NUMBER;
    pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";
}

/// The names of `serde-smile`'s big number structs and their fields.
pub(crate) mod smile {
    pub(crate) const INTEGER: &str = "\0SmileBigInteger";
    pub(crate) const INTEGER_BYTES: &str = "\0SmileBigIntegerField";
    pub(crate) const DECIMAL: &str = "\0SmileBigDecimal";
    pub(crate) const DECIMAL_SCALE: &str = "\0SmileBigDecimalScale";
    pub(crate) const DECIMAL_BYTES: &str = "\0SmileBigDecimalValue";
}

/// Returns true if `name` may be a token. No Rust identifier starts like a token. For a constant
/// name this is evaluated at compile time, so ordinary types contain no code for tokens.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn is_reserved(name: &str) -> bool {
    matches!(name.as_bytes(), [b'$' | 0, ..])
}

/// A step in building a value on a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A scalar from serde's data model.
    Scalar,
    /// The wrapper of any other scalar.
    Wrapper,
    /// The class name of the next value.
    Class,
    /// The code that belongs to the next value, which is its scope.
    Scope,
    /// An array whose items are the values on the stack from the given position onward.
    Array,
    /// An object whose keys and values alternate on the stack from the given position onward.
    Object,
    /// A label and its value, which are on the stack at the given position.
    Labelled,
}

const PIECES: [(Piece, &str); 7] = [
    (Piece::Scalar, "Scalar"),
    (Piece::Wrapper, "Wrapper"),
    (Piece::Class, "Class"),
    (Piece::Scope, "Scope"),
    (Piece::Array, "Array"),
    (Piece::Object, "Object"),
    (Piece::Labelled, "Labelled"),
];

/// Reads a piece by its number or its name.
impl<'de> Deserialize<'de> for Piece {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(PieceVisitor)
    }
}

struct PieceVisitor;

impl Visitor<'_> for PieceVisitor {
    type Value = Piece;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a piece of a value")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Piece, E> {
        let found = usize::try_from(number).ok().and_then(|number| PIECES.get(number));
        found
            .map(|found| found.0)
            .ok_or_else(|| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Piece, E> {
        let found = PIECES.iter().find(|piece| piece.1 == name);
        found.map(|found| found.0).ok_or_else(|| E::invalid_value(Unexpected::Str(name), &self))
    }
}
