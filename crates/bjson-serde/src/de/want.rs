//! Describes what a Rust type requested, and which values it accepts under `strict_types`.

use bjson_core::{Kind, Quirks};
use bjson_types::Binary;
use bjson_types::serde_support::Style;

/// The kind of value that the Rust type requested.
#[derive(Clone, Copy)]
pub(super) enum Want {
    /// Any value. If serde has no type for it, it is converted to the form that this asker accepts.
    Any(Asker),
    /// A struct, a map, a boolean or a unit.
    Plain,
    Signed,
    Unsigned,
    Float32,
    Float64,
    Text,
    /// A key as a string. Any scalar is accepted and converted to its string form.
    Key,
    Bytes,
    /// Bytes that will be interpreted as a UUID in the standard byte order.
    Uuid,
    /// Bytes that will be interpreted as an ObjectId.
    ObjectId,
    Items,
    Variant(&'static [&'static str]),
    /// A value with its class name.
    Class,
    /// A scalar for one of our own types or for `native`, optionally with the expected kind.
    Scalar(Option<Kind>),
}

/// The Rust type that called `deserialize_any`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asker {
    Unknown,
    /// A type from the `bson` crate.
    Bson,
    /// One of the `bson` crate's raw types.
    RawBson,
    /// A `serde_json` type, when that crate is built with `arbitrary_precision`.
    PreciseJson,
    RustDecimal,
    /// The `bigdecimal` crate's `BigDecimal`.
    BigDecimal,
    /// The `Value` type from `serde-smile`. The next two variants are that crate's big numbers.
    SmileValue,
    SmileInteger,
    SmileDecimal,
}

impl Asker {
    /// Returns the style of wrapper that this type reads.
    pub(super) fn style(self) -> Style {
        match self {
            Self::Bson => Style::Bson,
            Self::RawBson => Style::RawBson,
            _ => Style::Canonical,
        }
    }

    /// Returns true if this type can store more digits than a double.
    pub(super) fn keeps_digits(self) -> bool {
        matches!(self, Self::PreciseJson | Self::RustDecimal | Self::BigDecimal) || self.is_smile()
    }

    pub(super) const fn is_smile(self) -> bool {
        matches!(self, Self::SmileValue | Self::SmileInteger | Self::SmileDecimal)
    }
}

impl Want {
    /// Returns true if the visitor can receive every kind of `Event`. The `serde-smile` types call
    /// `deserialize_struct`, so they are limited to the events that a struct receives.
    pub(super) const fn takes_all_events(self) -> bool {
        match self {
            Self::Plain | Self::Text | Self::Key | Self::Items => false,
            Self::Bytes | Self::Uuid | Self::ObjectId => false,
            Self::Any(asker) => !asker.is_smile(),
            _ => true,
        }
    }

    /// Returns true if a stored value of kind `found` matches the Rust type without conversion, in
    /// a format with these `quirks`. `subtype` applies only to binary data.
    pub(super) fn is_own_type(self, found: Kind, subtype: u8, quirks: Quirks) -> bool {
        let is_bytes = found == Kind::Bytes && subtype == Binary::GENERIC;
        let is_integer = found == Kind::Integer || (found == Kind::Float && quirks.only_doubles);
        match self {
            Self::Any(_) | Self::Key | Self::Class | Self::Variant(_) | Self::Scalar(None) => true,
            Self::Plain => matches!(found, Kind::Null | Kind::Bool | Kind::Object),
            Self::Signed | Self::Unsigned | Self::Scalar(Some(Kind::Integer)) => is_integer,
            Self::Float32 | Self::Float64 => found == Kind::Float,
            Self::Text => matches!(found, Kind::String | Kind::Char),
            Self::Items => found == Kind::Array || is_bytes,
            Self::Bytes => is_bytes || (found == Kind::Array && !quirks.has_type(Kind::Bytes)),
            Self::Uuid => {
                Self::Bytes.is_own_type(found, subtype, quirks)
                    || (found == Kind::Bytes && subtype == Binary::UUID)
            }
            Self::ObjectId => is_scalar_of(Kind::ObjectId, found, quirks),
            Self::Scalar(Some(own)) => is_scalar_of(own, found, quirks),
        }
    }
}

/// Returns true if the format stores a scalar of kind `own` as a value of kind `found`.
fn is_scalar_of(own: Kind, found: Kind, quirks: Quirks) -> bool {
    let is_point_in_time =
        |kind| matches!(kind, Kind::DateTime | Kind::Instant | Kind::ZonedDateTime);
    match found {
        Kind::String | Kind::Object => !quirks.has_type(own),
        Kind::Integer | Kind::Float => own == Kind::Decimal && quirks.textual,
        _ => found == own || (is_point_in_time(found) && is_point_in_time(own)),
    }
}
