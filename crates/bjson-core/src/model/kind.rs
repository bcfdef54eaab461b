//! The types of values.

use core::fmt;

/// The type of a value, in any format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Null.
    Null,
    /// True or false.
    Bool,
    /// An integer of any width.
    Integer,
    /// A binary float of any width.
    Float,
    /// A big decimal or a Decimal128.
    Decimal,
    /// Text.
    String,
    /// An array.
    Array,
    /// An object.
    Object,
    /// Bytes of any subtype.
    Bytes,
    /// Milliseconds since 1970.
    DateTime,
    /// Seconds and nanoseconds since 1970.
    Instant,
    /// A date with no zone.
    LocalDate,
    /// A time of day with no zone.
    LocalTime,
    /// A date and time with no zone.
    LocalDateTime,
    /// A date and time in a named zone.
    ZonedDateTime,
    /// One UTF-16 code unit.
    Char,
    /// A reference to another place in the document.
    Reference,
    /// A BSON ObjectId.
    ObjectId,
    /// A BSON regular expression.
    Regex,
    /// A BSON timestamp.
    Timestamp,
    /// A BSON DBPointer.
    DbPointer,
    /// JavaScript code.
    Code,
    /// JavaScript code with its variables.
    CodeWithScope,
    /// A BSON symbol.
    Symbol,
    /// BSON's undefined.
    Undefined,
    /// BSON's MinKey, which sorts before all other values.
    MinKey,
    /// BSON's MaxKey, which sorts after all other values.
    MaxKey,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Null => "null",
            Self::Bool => "a boolean",
            Self::Integer => "an integer",
            Self::Float => "a float",
            Self::Decimal => "a decimal",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
            Self::Bytes => "binary data",
            Self::DateTime => "a date",
            Self::Instant => "an instant",
            Self::LocalDate => "a local date",
            Self::LocalTime => "a local time",
            Self::LocalDateTime => "a local date and time",
            Self::ZonedDateTime => "a zoned date and time",
            Self::Char => "a char",
            Self::Reference => "a reference",
            Self::ObjectId => "an ObjectId",
            Self::Regex => "a regular expression",
            Self::Timestamp => "a timestamp",
            Self::DbPointer => "a DBPointer",
            Self::Code => "code",
            Self::CodeWithScope => "code with scope",
            Self::Symbol => "a symbol",
            Self::Undefined => "undefined",
            Self::MinKey => "MinKey",
            Self::MaxKey => "MaxKey",
        })
    }
}
