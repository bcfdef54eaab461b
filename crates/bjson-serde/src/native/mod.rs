//! For `#[serde(with = "…::native")]`: stores a type of another crate as the format's own type for
//! it, and as text where the format has none. Each crate's types come with the feature of its name.
//!
//! | Rust type | BSON | Smile | fastjson2 | SQLite | YDB |
//! | --- | --- | --- | --- | --- | --- |
//! | `uuid::Uuid` | binary, subtype 4 | 16 bytes | 16 bytes | text | text |
//! | a point in time | date | text | instant | text | text |
//! | a time in a zone; a local date, time or both | text | text | their own types | text | text |
//! | `num_bigint::{BigInt, BigUint}` | integer | big integer | big integer | number | number |
//! | `rust_decimal::Decimal`, `bigdecimal::BigDecimal`, our `BigDecimal` | Decimal128 | decimal | decimal | number | text |
//!
//! | crate | point in time | time in a zone | local date, time, both |
//! | --- | --- | --- | --- |
//! | `jiff` | `Timestamp` | `ZonedDateTime` | `civil::{Date, Time, DateTime}` |
//! | `chrono` | `DateTime<Utc>` | `DateTime<FixedOffset>` | `NaiveDate`, `NaiveTime`, `NaiveDateTime` |
//! | `time` | `UtcDateTime`, `OffsetDateTime` in UTC | any other `OffsetDateTime` | `Date`, `Time`, `PrimitiveDateTime` |
//! | ours | `DateTime` (a date in fastjson2), `Instant` | `ZonedDateTime` | `LocalDate`, `LocalTime`, `LocalDateTime` |
//!
//! A length of time is text like `PT1.5S` in every format, as Java's `Duration` prints it. The types
//! are the standard library's `Duration`, `chrono::TimeDelta`, `time::Duration` and
//! `jiff::SignedDuration`.
//!
//! What a format would round is a loss: parts of a millisecond in BSON, and numbers beyond BSON's or
//! YDB's.
//!
//! An `Option`, a `Vec`, a `BTreeMap` or a `HashMap` of these works too. A map's keys or its values
//! may also be strings, numbers or booleans. If they are a type of your own, use [`keys`] or
//! [`values`] for the other half.
//!
//! A field can choose how a point in time is stored, with [`date`] or [`instant`].
//!
//! # Reading
//! Each type reads its own kind of value, its text, and what Jackson 2 writes by default:
//!
//! | Java | Jackson 2 writes |
//! | --- | --- |
//! | `Date` | an integer of milliseconds |
//! | `Instant`, `OffsetDateTime`, `ZonedDateTime` | a decimal of seconds, without the zone |
//! | `Duration` | a decimal of seconds |
//! | `LocalDate`, `LocalTime`, `LocalDateTime` | an array like `[2024,1,2]` |
//!
//! fastjson2 stores a region like `Asia/Shanghai` without its offset. Reading such a time as a point in
//! time, or into a type with an offset, needs the feature `jiff` and that crate's time zone database.
//!
//! Seconds are read only where Jackson could have written them. A double in BSON, Smile or fastjson2
//! is an error, since it may hold seconds or milliseconds. So is a whole number of up to ten digits
//! in YDB, which stores `1577934245.0` and `1577934245` alike.
//!
//! A decimal of seconds is read by its value, as Jackson 2.23 writes it. Jackson 2.17 writes a time
//! before 1970 that has a fraction too early (-2.5 for -1.5), and nothing in the bytes shows that.

mod duration;
mod foreign;
mod java_time;
mod maps;

#[cfg(feature = "bigdecimal")]
mod bigdecimal;
#[cfg(feature = "chrono")]
mod chrono;
#[cfg(feature = "jiff")]
mod jiff;
#[cfg(feature = "num-bigint")]
mod num_bigint;
#[cfg(feature = "rust_decimal")]
mod rust_decimal;
#[cfg(feature = "time")]
mod time;
#[cfg(feature = "uuid")]
mod uuid;

pub use maps::{keys, values};

use alloc::vec::Vec;
use sealed::{Form, Sealed};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A type that this module can store.
pub trait Native: Sealed {}

impl<T: Sealed> Native for T {}

/// A type that names a point in time, which [`date`] and [`instant`] can store.
pub trait PointInTime: Native {}

impl<T: PointInTime> PointInTime for Option<T> {}
impl<T: PointInTime> PointInTime for Vec<T> {}

mod sealed {
    /// How a field has chosen to be stored.
    #[derive(Clone, Copy, Debug)]
    pub enum Form {
        Default,
        Date,
        Instant,
    }

    pub trait Sealed: Sized {
        fn write<S: serde::Serializer>(&self, form: Form, serializer: S)
        -> Result<S::Ok, S::Error>;
        fn read<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    }
}

/// Serializes `value` as the format's own type.
///
/// # Errors
/// The serializer's.
pub fn serialize<T: Native, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(Form::Default, serializer)
}

/// Deserializes the format's own type, or its text.
///
/// # Errors
/// The deserializer's, or if the value is out of the Rust type's range.
pub fn deserialize<'de, T: Native, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

/// For `#[serde(with = "…::native::date")]`: stores a point in time in milliseconds, as Java's `Date`.
///
/// In fastjson2 2.0.43 a `Date` field throws on an instant, and needs this. A part of a millisecond
/// is a loss. A zone or an offset is left out.
pub mod date {
    pub use super::deserialize;
    use super::{Form, PointInTime, Serializer};

    /// Serializes `value` as a date in milliseconds, or as text where the format has none.
    ///
    /// # Errors
    /// The serializer's.
    pub fn serialize<T: PointInTime, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.write(Form::Date, serializer)
    }
}

/// For `#[serde(with = "…::native::instant")]`: stores a point in time in seconds and nanoseconds,
/// as Java's `Instant`. A zone or an offset is left out.
pub mod instant {
    pub use super::deserialize;
    use super::{Form, PointInTime, Serializer};

    /// Serializes `value` as an instant, as a date in BSON, or as text where the format has neither.
    ///
    /// # Errors
    /// The serializer's.
    pub fn serialize<T: PointInTime, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.write(Form::Instant, serializer)
    }
}

/// The content of an `Option` or a collection, to be written.
struct Written<'a, T>(&'a T, Form);

impl<T: Native> Serialize for Written<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(self.1, serializer)
    }
}

/// The content of an `Option` or a collection, as it has been read.
struct Read<T>(T);

impl<'de, T: Native> Deserialize<'de> for Read<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(Self)
    }
}

impl<T: Native> Sealed for Option<T> {
    fn write<S: Serializer>(&self, form: Form, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(|value| Written(value, form)).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::deserialize(deserializer)?.map(|Read(value)| value))
    }
}

impl<T: Native> Sealed for Vec<T> {
    fn write<S: Serializer>(&self, form: Form, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|value| Written(value, form)))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::deserialize(deserializer)?.into_iter().map(|Read(value)| value).collect())
    }
}
