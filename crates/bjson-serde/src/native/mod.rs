//! Stores a type from another crate as the format's native type, or as text if the format has none.
//! Use it as `#[serde(with = "…::native")]`. To enable a crate's types, turn on the feature with
//! the same name.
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
//! In every format, a duration is stored as text like `PT1.5S`, which is how Java's `Duration`
//! prints it. The supported types are the standard library's `Duration`, `chrono::TimeDelta`,
//! `time::Duration` and `jiff::SignedDuration`.
//!
//! It is a loss if the format would have to round a value. This applies to fractions of a
//! millisecond in BSON, and to numbers that are too large or too precise for BSON or YDB.
//!
//! An `Option`, `Vec`, `BTreeMap` or `HashMap` of these types also works. A map's keys or values
//! may also be strings, numbers or booleans. If either is a type of your own, use [`keys`] or
//! [`values`] to store only the other one natively.
//!
//! Use [`date`] or [`instant`] to choose how a field stores a point in time.
//!
//! # Reading
//! Each type can be read from its native value, from text, and from Jackson 2's default output:
//!
//! | Java | Jackson 2 writes |
//! | --- | --- |
//! | `Date` | an integer number of milliseconds |
//! | `Instant`, `OffsetDateTime`, `ZonedDateTime` | a decimal number of seconds, without the zone |
//! | `Duration` | a decimal number of seconds |
//! | `LocalDate`, `LocalTime`, `LocalDateTime` | an array like `[2024,1,2]` |
//!
//! fastjson2 stores a region like `Asia/Shanghai` without its offset. Reading such a time as a
//! point in time, or into a type with an offset, requires the `jiff` feature and that crate's time
//! zone database.
//!
//! A number is read as seconds only if Jackson could have written it. A double in BSON, Smile or
//! fastjson2 is an error, because it could count either seconds or milliseconds. So is a whole
//! number of up to ten digits in YDB, which stores `1577934245.0` and `1577934245` identically.
//!
//! A decimal number of seconds is read at face value, which matches what Jackson 2.23 writes.
//! Jackson 2.17 writes fractional times before 1970 too early (-2.5 instead of -1.5), and this
//! cannot be detected from the data.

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

/// A type that represents a point in time, and can be stored with [`date`] or [`instant`].
pub trait PointInTime: Native {}

impl<T: PointInTime> PointInTime for Option<T> {}
impl<T: PointInTime> PointInTime for Vec<T> {}

mod sealed {
    /// The representation that a field has chosen.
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

/// Serializes `value` as the format's native type.
///
/// # Errors
/// Returns an error if the serializer fails, or if the value is out of range.
pub fn serialize<T: Native, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(Form::Default, serializer)
}

/// Deserializes a value from the format's native type or from text.
///
/// # Errors
/// Returns an error if the deserializer fails, or if the value is out of range for the Rust type.
pub fn deserialize<'de, T: Native, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

/// Stores a point in time in milliseconds, like Java's `Date`. Use it as
/// `#[serde(with = "…::native::date")]`.
///
/// In fastjson2 2.0.43, a `Date` field needs this because it throws an exception on an instant. A
/// fraction of a millisecond is a loss. Any zone or offset is omitted.
pub mod date {
    pub use super::deserialize;
    use super::{Form, PointInTime, Serializer};

    /// Serializes `value` as a date in milliseconds, or as text if the format has no date type.
    ///
    /// # Errors
    /// Returns an error if the serializer fails, or if the value is out of range.
    pub fn serialize<T: PointInTime, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.write(Form::Date, serializer)
    }
}

/// Stores a point in time in seconds and nanoseconds, like Java's `Instant`. Any zone or offset is
/// omitted. Use it as `#[serde(with = "…::native::instant")]`.
pub mod instant {
    pub use super::deserialize;
    use super::{Form, PointInTime, Serializer};

    /// Serializes `value` as an instant, as a date in BSON, or as text if the format has neither.
    ///
    /// # Errors
    /// Returns an error if the serializer fails, or if the value is out of range.
    pub fn serialize<T: PointInTime, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.write(Form::Instant, serializer)
    }
}

/// Serializes an element of an `Option` or a collection in its native form.
struct Written<'a, T>(&'a T, Form);

impl<T: Native> Serialize for Written<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(self.1, serializer)
    }
}

/// Deserializes an element of an `Option` or a collection from its native form.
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
