//! The values that JSON lacks.

use super::Kind;
use alloc::{borrow::Cow, vec::Vec};

/// A scalar that is too uncommon to have its own method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rare<'a> {
    /// An integer, in big-endian two's complement.
    BigInt(&'a [u8]),
    /// An unscaled value in big-endian two's complement, and a scale: unscaled × 10^-scale.
    BigDecimal(&'a [u8], i32),
    /// A number from JSON text that does not fit in 64 bits: a decimal or hex integer, or a
    /// fraction that must remain decimal.
    Numeral(&'a str),
    /// The bits of an IEEE 754 decimal128.
    Decimal128(u128),
    /// A BSON subtype (0 in other formats) and bytes.
    Binary(u8, &'a [u8]),
    /// A string in which U+FFFD has replaced a lone surrogate.
    Repaired(&'a str),
    /// Milliseconds since 1970.
    DateTime(i64),
    /// Seconds since 1970, and nanoseconds below 10^9.
    Instant(i64, u32),
    /// A date with no zone.
    LocalDate(Ymd),
    /// A time of day with no zone.
    LocalTime(Hms),
    /// A date and time with no zone.
    LocalDateTime(Ymd, Hms),
    /// A local date and time, and the ID of its zone.
    ZonedDateTime(Ymd, Hms, &'a str),
    /// One UTF-16 code unit.
    Char(u16),
    /// The path to another value in the document, in fastjson2's syntax.
    Reference(&'a str),
    /// A BSON ObjectId.
    ObjectId([u8; 12]),
    /// A pattern and its options.
    Regex(&'a str, &'a str),
    /// A BSON timestamp: seconds, then increment.
    Timestamp(u32, u32),
    /// A namespace and an ObjectId.
    DbPointer(&'a str, [u8; 12]),
    /// JavaScript code.
    Code(&'a str),
    /// A BSON symbol.
    Symbol(&'a str),
    /// BSON's undefined.
    Undefined,
    /// BSON's MinKey, which sorts before all other values.
    MinKey,
    /// BSON's MaxKey, which sorts after all other values.
    MaxKey,
}

impl Rare<'_> {
    /// Returns the type of this value.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Numeral(text) if text.contains('.') => Kind::Decimal,
            Self::BigInt(_) | Self::Numeral(_) => Kind::Integer,
            Self::BigDecimal(..) | Self::Decimal128(_) => Kind::Decimal,
            Self::Binary(..) => Kind::Bytes,
            Self::Repaired(_) => Kind::String,
            Self::DateTime(_) => Kind::DateTime,
            Self::Instant(..) => Kind::Instant,
            Self::LocalDate(_) => Kind::LocalDate,
            Self::LocalTime(_) => Kind::LocalTime,
            Self::LocalDateTime(..) => Kind::LocalDateTime,
            Self::ZonedDateTime(..) => Kind::ZonedDateTime,
            Self::Char(_) => Kind::Char,
            Self::Reference(_) => Kind::Reference,
            Self::ObjectId(_) => Kind::ObjectId,
            Self::Regex(..) => Kind::Regex,
            Self::Timestamp(..) => Kind::Timestamp,
            Self::DbPointer(..) => Kind::DbPointer,
            Self::Code(_) => Kind::Code,
            Self::Symbol(_) => Kind::Symbol,
            Self::Undefined => Kind::Undefined,
            Self::MinKey => Kind::MinKey,
            Self::MaxKey => Kind::MaxKey,
        }
    }

    /// Strips redundant sign bytes from a two's complement integer, leaving at least one byte.
    #[inline]
    pub fn trim_big(mut bytes: &[u8]) -> &[u8] {
        while let [0x00, 0x00..=0x7f, ..] | [0xff, 0x80..=0xff, ..] = bytes {
            bytes = &bytes[1..];
        }
        if bytes.is_empty() { &[0] } else { bytes }
    }

    /// Converts a two's complement integer to an `i64`, if it fits.
    #[inline]
    pub fn big_as_i64(bytes: &[u8]) -> Option<i64> {
        let short = if bytes.len() > size_of::<i64>() { Self::trim_big(bytes) } else { bytes };
        let sign = short.first().map_or(0, |&first| i64::from(first as i8) >> 8);
        let join = |high: i64, &low: &u8| high << 8 | i64::from(low);
        (short.len() <= size_of::<i64>()).then(|| short.iter().fold(sign, join))
    }

    /// Converts a two's complement integer to an `i128`, if it fits.
    pub fn big_as_i128(bytes: &[u8]) -> Option<i128> {
        let (&first, rest) = Self::trim_big(bytes).split_first()?;
        let join = |high: i128, &low: &u8| high << 8 | i128::from(low);
        (rest.len() < 16).then(|| rest.iter().fold(i128::from(first as i8), join))
    }

    /// Sorts the options of a regular expression into their canonical order.
    pub fn sort_options(options: &str) -> Cow<'_, str> {
        if options.chars().is_sorted() {
            return options.into();
        }
        let mut letters: Vec<char> = options.chars().collect();
        letters.sort_unstable();
        letters.into_iter().collect()
    }
}

/// A date in the proleptic Gregorian calendar: year, month and day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ymd(pub i16, pub u8, pub u8);

impl Ymd {
    /// Returns true if this date exists.
    pub const fn is_valid(self) -> bool {
        let Self(year, month, day) = self;
        let days = match month {
            2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        day >= 1 && day <= days
    }
}

/// A time of day: hour, minute, second and nanosecond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hms(pub u8, pub u8, pub u8, pub u32);

impl Hms {
    /// Returns true if this is a valid time of day. Leap seconds are not valid.
    pub const fn is_valid(self) -> bool {
        self.0 < 24 && self.1 < 60 && self.2 < 60 && self.3 < 1_000_000_000
    }
}

/// A label: a class name or code that is attached to one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap<'a> {
    /// A Java class name, which can wrap any value.
    Class(&'a str),
    /// JavaScript code, which wraps the object that contains its variables.
    Scope(&'a str),
}
