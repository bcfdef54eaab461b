//! For `#[serde(with = "…::native")]`: stores a type of another crate as the format's own type for
//! it, and as text where the format has none. Each crate's types come with the feature of its name.
//!
//! | Rust type | BSON | Smile | fastjson2 | SQLite, YDB |
//! | --- | --- | --- | --- | --- |
//! | `uuid::Uuid` | binary, subtype 4 | 16 bytes | 16 bytes | text |
//! | `jiff::Timestamp` | date | text | instant | text |
//! | `jiff::ZonedDateTime`, `jiff::civil::{Date, Time, DateTime}` | text | text | their own types | text |
//! | `num_bigint::{BigInt, BigUint}` | integer | big integer | big integer | number |
//!
//! An `Option` or a `Vec` of these works too. What a format would round is a loss, as ever: parts
//! of a millisecond in BSON, and integers beyond BSON's or YDB's.

use alloc::vec::Vec;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A type that this module can store.
pub trait Native: sealed::Sealed {}

impl<T: sealed::Sealed> Native for T {}

mod sealed {
    pub trait Sealed: Sized {
        fn write<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
        fn read<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    }
}

/// Serializes `value` as the format's own type.
///
/// # Errors
/// The serializer's.
pub fn serialize<T: Native, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(serializer)
}

/// Deserializes the format's own type, or its text.
///
/// # Errors
/// The deserializer's, or if the value is out of the Rust type's range.
pub fn deserialize<'de, T: Native, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

struct Element<T>(T);

impl<T: Native> Serialize for Element<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, T: Native> Deserialize<'de> for Element<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(Self)
    }
}

impl<T: Native> sealed::Sealed for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Element).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::deserialize(deserializer)?.map(|Element(value)| value))
    }
}

impl<T: Native> sealed::Sealed for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Element))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::deserialize(deserializer)?.into_iter().map(|Element(value)| value).collect())
    }
}

#[cfg(any(feature = "uuid", feature = "jiff", feature = "num-bigint"))]
mod foreign;
