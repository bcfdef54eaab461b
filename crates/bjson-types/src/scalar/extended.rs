//! Owned scalars of the types that JSON lacks.

use crate::scalar::digits::Digits;
use crate::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Instant, LocalDate, LocalDateTime,
    LocalTime, ObjectId, Regex, Timestamp, ZonedDateTime,
};
use alloc::string::String;
use bjson_core::{Kind, Rare, Result, Source, Visit};
use core::fmt;

/// A scalar that JSON lacks.
///
/// ```
/// # use bjson_types::{DateTime, Extended};
/// let value = Extended::from(DateTime::from_millis(1500));
/// let millis = match value {
///     Extended::DateTime(date) => Some(date.millis()),
///     _ => None,
/// };
/// assert_eq!(millis, Some(1500));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extended {
    /// An integer of any size.
    BigInt(BigInt),
    /// A decimal of any size.
    BigDecimal(BigDecimal),
    /// BSON's decimal.
    Decimal128(Decimal128),
    /// Bytes.
    Binary(Binary),
    /// Milliseconds since 1970.
    DateTime(DateTime),
    /// Seconds and nanoseconds since 1970.
    Instant(Instant),
    /// A date with no zone.
    LocalDate(LocalDate),
    /// A time with no zone.
    LocalTime(LocalTime),
    /// A date and time with no zone.
    LocalDateTime(LocalDateTime),
    /// A date and time in a zone.
    ZonedDateTime(ZonedDateTime),
    /// One UTF-16 code unit, like Java's `char`.
    Char(u16),
    /// The path to another value in the document, in fastjson2's syntax.
    Reference(String),
    /// BSON's ObjectId.
    ObjectId(ObjectId),
    /// BSON's regular expression.
    Regex(Regex),
    /// BSON's timestamp.
    Timestamp(Timestamp),
    /// BSON's DBPointer.
    DbPointer(DbPointer),
    /// JavaScript code.
    Code(String),
    /// BSON's symbol.
    Symbol(String),
    /// BSON's undefined.
    Undefined,
    /// BSON's MinKey, which sorts before all other values.
    MinKey,
    /// BSON's MaxKey, which sorts after all other values.
    MaxKey,
}

impl Extended {
    /// Returns the type of this value.
    pub fn kind(&self) -> Kind {
        self.as_rare().kind()
    }

    /// Creates an owned copy of a value from a reader. Returns `None` for a repaired string.
    pub fn from_rare(value: Rare<'_>) -> Option<Self> {
        let big = BigInt::from_signed_bytes_be;
        Some(match value {
            Rare::BigInt(bytes) => Self::BigInt(big(bytes)),
            Rare::BigDecimal(bytes, scale) => Self::BigDecimal(BigDecimal::new(big(bytes), scale)),
            Rare::Numeral(text) => match BigInt::from_numeral(text) {
                Some(integer) => Self::BigInt(integer),
                None => Self::BigDecimal(BigDecimal::from_digits(&Digits::parse(text)?)?),
            },
            Rare::Decimal128(bits) => Self::Decimal128(Decimal128::from_bits(bits)),
            Rare::Binary(subtype, bytes) => Self::Binary(Binary::new(subtype, bytes)),
            Rare::DateTime(millis) => Self::DateTime(DateTime::from_millis(millis)),
            Rare::Instant(seconds, nanos) => Self::Instant(Instant(seconds, nanos)),
            Rare::LocalDate(date) => Self::LocalDate(LocalDate(date)),
            Rare::LocalTime(time) => Self::LocalTime(LocalTime(time)),
            Rare::LocalDateTime(date, time) => Self::LocalDateTime(LocalDateTime::of(date, time)),
            Rare::ZonedDateTime(date, time, zone) => {
                ZonedDateTime { local: LocalDateTime::of(date, time), zone: zone.into() }.into()
            }
            Rare::Char(unit) => Self::Char(unit),
            Rare::Reference(path) => Self::Reference(path.into()),
            Rare::ObjectId(bytes) => Self::ObjectId(ObjectId::from_bytes(bytes)),
            Rare::Regex(pattern, options) => Self::Regex(Regex::new(pattern, options)),
            Rare::Timestamp(time, increment) => Self::Timestamp(Timestamp { time, increment }),
            Rare::DbPointer(namespace, id) => {
                DbPointer { namespace: namespace.into(), id: ObjectId::from_bytes(id) }.into()
            }
            Rare::Code(code) => Self::Code(code.into()),
            Rare::Symbol(symbol) => Self::Symbol(symbol.into()),
            Rare::Undefined => Self::Undefined,
            Rare::MinKey => Self::MinKey,
            Rare::MaxKey => Self::MaxKey,
            _ => return None,
        })
    }

    /// Borrows the value in the form that a writer accepts.
    pub fn as_rare(&self) -> Rare<'_> {
        match self {
            Self::BigInt(value) => value.into(),
            Self::BigDecimal(value) => value.into(),
            Self::Decimal128(value) => value.into(),
            Self::Binary(value) => value.into(),
            Self::DateTime(value) => value.into(),
            Self::Instant(value) => value.into(),
            Self::LocalDate(value) => value.into(),
            Self::LocalTime(value) => value.into(),
            Self::LocalDateTime(value) => value.into(),
            Self::ZonedDateTime(value) => value.into(),
            Self::ObjectId(value) => value.into(),
            Self::Regex(value) => value.into(),
            Self::Timestamp(value) => value.into(),
            Self::DbPointer(value) => value.into(),
            Self::Char(unit) => Rare::Char(*unit),
            Self::Reference(path) => Rare::Reference(path),
            Self::Code(code) => Rare::Code(code),
            Self::Symbol(symbol) => Rare::Symbol(symbol),
            Self::Undefined => Rare::Undefined,
            Self::MinKey => Rare::MinKey,
            Self::MaxKey => Rare::MaxKey,
        }
    }
}

/// Converts each type to its variant of [`Extended`] and of [`Rare`].
macro_rules! variants {
    ($($name:ident($value:ident) => $rare:expr,)*) => {$(
        impl From<$name> for Extended {
            fn from(value: $name) -> Self {
                Self::$name(value)
            }
        }

        impl<'a> From<&'a $name> for Rare<'a> {
            fn from($value: &'a $name) -> Self {
                $rare
            }
        }
    )*};
}

variants! {
    BigInt(it) => Rare::BigInt(it.as_signed_bytes_be()),
    BigDecimal(it) => Rare::BigDecimal(it.unscaled.as_signed_bytes_be(), it.scale),
    Decimal128(it) => Rare::Decimal128(it.to_bits()),
    Binary(it) => Rare::Binary(it.subtype, &it.bytes),
    DateTime(it) => Rare::DateTime(it.millis()),
    Instant(it) => Rare::Instant(it.0, it.1),
    LocalDate(it) => Rare::LocalDate(it.0),
    LocalTime(it) => Rare::LocalTime(it.0),
    LocalDateTime(it) => Rare::LocalDateTime(it.date.0, it.time.0),
    ZonedDateTime(it) => Rare::ZonedDateTime(it.local.date.0, it.local.time.0, &it.zone),
    ObjectId(it) => Rare::ObjectId(it.bytes()),
    Regex(it) => Rare::Regex(&it.pattern, &it.options),
    Timestamp(it) => Rare::Timestamp(it.time, it.increment),
    DbPointer(it) => Rare::DbPointer(&it.namespace, it.id.bytes()),
}

/// Implements `Debug` using `Display`, for types whose raw fields are not meaningful to a person.
macro_rules! debug_as_text {
    ($($name:ident),*) => {$(
        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }
    )*};
}
debug_as_text!(BigInt, BigDecimal, Decimal128, ObjectId, DateTime, Instant);
debug_as_text!(LocalDate, LocalTime, LocalDateTime, ZonedDateTime);

/// The value that a typed JSON wrapper represents.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are their types")]
pub enum Scalar {
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    F32(f32),
    F64(f64),
    Extended(Extended),
}

impl Scalar {
    /// Parses a number that has a decimal point or an exponent, without changing any digit. The
    /// result is a double if that prints as the same number, and a decimal otherwise.
    pub fn of_fraction(text: &str) -> Self {
        let nearest = text.parse().unwrap_or(f64::NAN);
        if zmij::Buffer::new().format(nearest) == text {
            return Self::F64(nearest);
        }
        Digits::parse(text)
            .filter(|digits| digits.to_shortest_f64().is_none() && !digits.is_infinity())
            .and_then(|digits| BigDecimal::from_digits(&digits))
            .map_or(Self::F64(nearest), |decimal| Self::Extended(decimal.into()))
    }

    /// Like [`of_fraction`](Self::of_fraction), but for any JSON number. An integer gets the
    /// narrowest type of at least 32 bits. Returns `None` if the text is not a number or exceeds
    /// the default digit limit.
    pub fn of_number(text: &str) -> Option<Self> {
        let is_number =
            text.len() <= bjson_core::Limits::new().digits && Digits::parse(text).is_some();
        is_number.then(|| Self::of_trusted_number(text))
    }

    /// Like [`of_number`](Self::of_number), but for text of any length that is known to be a number.
    pub fn of_trusted_number(text: &str) -> Self {
        let narrow = text.parse().map(Self::I32).or_else(|_| text.parse().map(Self::I64));
        let big = || text.parse().map(|big| Self::Extended(Extended::BigInt(big)));
        narrow.or_else(|_| big()).unwrap_or_else(|_| Self::of_fraction(text))
    }

    /// Returns a borrowed form of the value.
    pub fn borrowed(&self) -> ScalarRef<'_> {
        match *self {
            Self::I8(value) => ScalarRef::I8(value),
            Self::I16(value) => ScalarRef::I16(value),
            Self::I32(value) => ScalarRef::I32(value),
            Self::I64(value) => ScalarRef::I64(value),
            Self::F32(value) => ScalarRef::F32(value),
            Self::F64(value) => ScalarRef::F64(value),
            Self::Extended(ref value) => ScalarRef::Rare(value.as_rare()),
        }
    }

    /// Passes the value to a visitor.
    ///
    /// # Errors
    /// Returns any error from the visitor.
    pub fn visit<'de, S: Source<'de>, V: Visit<'de, S>>(&self, visit: V) -> Result<V::Out> {
        self.borrowed().visit(visit)
    }
}

/// A [`Scalar`] that borrows its text and bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are their types")]
pub enum ScalarRef<'a> {
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    F32(f32),
    F64(f64),
    Rare(Rare<'a>),
}

impl ScalarRef<'_> {
    /// Passes the value to a visitor.
    ///
    /// # Errors
    /// Returns any error from the visitor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn visit<'de, S: Source<'de>, V: Visit<'de, S>>(&self, visit: V) -> Result<V::Out> {
        match *self {
            Self::I8(value) => visit.i8(value),
            Self::I16(value) => visit.i16(value),
            Self::I32(value) => visit.i32(value),
            Self::I64(value) => visit.i64(value),
            Self::F32(value) => visit.f32(value),
            Self::F64(value) => visit.f64(value),
            Self::Rare(value) => visit.rare(value),
        }
    }
}
