//! Names through which a type tells our serializer and deserializer what serde's model cannot say.
//! Any other serializer takes them for ordinary names.

use core::fmt;
use serde::de::{Deserialize, Deserializer, Error, Unexpected, Visitor};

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
/// Like [`RESTORABLE`], for an instant that is to be stored as a date in milliseconds.
pub(crate) const DATE: &str = "$bjson::Date";

/// The newtype structs of the `bson` crate.
pub(crate) mod bson {
    pub(crate) const UUID: &str = "$__bson_private_uuid";
    pub(crate) const HUMAN_READABLE: &str = "$__bson_private_human_readable";
    pub(crate) const UTF8_LOSSY: &str = "$__bson_private_utf8_lossy";
    pub(crate) const RAW_DOCUMENT: &str = "$__private__bson_RawDocument";
    pub(crate) const RAW_ARRAY: &str = "$__private__bson_RawArray";
    pub(crate) const RAW_VALUE: &str = "$__private__bson_RawBson";
}

/// The structs of `serde_json`. Each has one field of the same name, which holds JSON text.
pub(crate) mod json {
    pub(crate) const NUMBER: &str = bjson_types::serde_support::JSON_NUMBER;
    pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";
}

/// The structs of `serde-smile` for big numbers, and their fields.
pub(crate) mod smile {
    pub(crate) const INTEGER: &str = "\0SmileBigInteger";
    pub(crate) const INTEGER_BYTES: &str = "\0SmileBigIntegerField";
    pub(crate) const DECIMAL: &str = "\0SmileBigDecimal";
    pub(crate) const DECIMAL_SCALE: &str = "\0SmileBigDecimalScale";
    pub(crate) const DECIMAL_BYTES: &str = "\0SmileBigDecimalValue";
}

/// Whether `name` may be a token. No Rust identifier starts as they do, and for a constant name the
/// compiler knows the answer, so ordinary types carry no code for tokens.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn is_reserved(name: &str) -> bool {
    matches!(name.as_bytes(), [b'$' | 0, ..])
}

/// A step in building a value on a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
