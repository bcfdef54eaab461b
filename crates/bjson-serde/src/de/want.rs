//! What a Rust type has asked for, and what `strict_types` lets it take.

use bjson_core::{Kind, Quirks};
use bjson_types::Binary;
use bjson_types::serde_support::Style;

/// What the Rust type has asked for.
#[derive(Clone, Copy)]
pub(super) enum Want {
    /// Any value. One that serde has no type for comes in the form that this asker takes.
    Any(Asker),
    /// A struct, a map, a boolean or a unit.
    Plain,
    Signed,
    Unsigned,
    Float32,
    Float64,
    Text,
    /// Text, which the spelling of any scalar may be.
    Key,
    Bytes,
    /// Bytes that will be taken for a UUID in the standard order.
    Uuid,
    /// Bytes that will be taken for an ObjectId.
    ObjectId,
    Items,
    Variant(&'static [&'static str]),
    /// A value with its class name.
    Class,
    /// A scalar, for one of our own types or for `native`, which may say what kind it is.
    Scalar(Option<Kind>),
}

/// The type that asks for any value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asker {
    Unknown,
    /// A type of the `bson` crate.
    Bson,
    /// One of its raw types.
    RawBson,
    /// A type of `serde_json` with `arbitrary_precision`.
    PreciseJson,
    RustDecimal,
    /// The type of the `bigdecimal` crate.
    BigDecimal,
    /// The `Value` of `serde-smile`, and its two big numbers.
    SmileValue,
    SmileInteger,
    SmileDecimal,
}

impl Asker {
    /// The style of the wrappers that it reads.
    pub(super) fn style(self) -> Style {
        match self {
            Self::Bson => Style::Bson,
            Self::RawBson => Style::RawBson,
            _ => Style::Canonical,
        }
    }

    /// Whether it can hold more digits than a double.
    pub(super) fn keeps_digits(self) -> bool {
        matches!(self, Self::PreciseJson | Self::RustDecimal | Self::BigDecimal) || self.is_smile()
    }

    pub(super) const fn is_smile(self) -> bool {
        matches!(self, Self::SmileValue | Self::SmileInteger | Self::SmileDecimal)
    }
}

impl Want {
    /// Whether the visitor is shown every kind of `Event`. The types of `serde-smile` ask as structs
    /// do, and so must make do with the events of a struct.
    pub(super) const fn takes_all_events(self) -> bool {
        match self {
            Self::Plain | Self::Text | Self::Key | Self::Items => false,
            Self::Bytes | Self::Uuid | Self::ObjectId => false,
            Self::Any(asker) => !asker.is_smile(),
            _ => true,
        }
    }

    /// Whether a stored value is of the Rust type's own type, in a format with these `quirks`.
    /// `subtype` is that of binary data.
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

/// Whether `found` is how the format stores a scalar of the kind `own`.
fn is_scalar_of(own: Kind, found: Kind, quirks: Quirks) -> bool {
    let is_point_in_time =
        |kind| matches!(kind, Kind::DateTime | Kind::Instant | Kind::ZonedDateTime);
    match found {
        Kind::String | Kind::Object => !quirks.has_type(own),
        Kind::Integer | Kind::Float => own == Kind::Decimal && quirks.textual,
        _ => found == own || (is_point_in_time(found) && is_point_in_time(own)),
    }
}
