//! A fast path for building the `bson` crate's `Bson`, through which that crate also deserializes
//! its `DateTime` and `Decimal128`.

use bjson_core::{Error, ErrorKind, Result};
use bjson_types::encoded_bson::Fixed;
use core::{fmt, iter};
use serde::de::value::MapDeserializer;
use serde::de::{IntoDeserializer, Visitor};

/// Passes a value to the visitor that builds a `Bson`.
#[inline]
pub(super) fn visit<'de, V: Visitor<'de>>(value: Fixed<'de>, visitor: V) -> Result<V::Value> {
    let made = match value {
        Fixed::ObjectId(bytes) => wrapper("$oid", &bytes[..], visitor),
        Fixed::DateTime(bytes) => wrapper("$date", i64::from_le_bytes(*bytes), visitor),
        Fixed::Decimal128(bytes) => wrapper("$numberDecimalBytes", &bytes[..], visitor),
    };
    made.map_err(|Silent| Error::new(ErrorKind::Mismatch, Silent::CAUSE))
}

#[inline]
fn wrapper<'de, V: Visitor<'de>>(
    key: &'static str,
    body: impl IntoDeserializer<'de, Silent>,
    visitor: V,
) -> Result<V::Value, Silent> {
    visitor.visit_map(MapDeserializer::new(iter::once((key, body))))
}

/// An error that is free to create. The `bson` crate tries to read the body of a date as two other
/// types before it accepts milliseconds, and a real error would allocate a message for each attempt.
#[derive(Debug)]
struct Silent;

impl Silent {
    const CAUSE: &str = "this version of the bson crate rejects the value; use a newer version";
}

impl fmt::Display for Silent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::CAUSE)
    }
}

impl core::error::Error for Silent {}

impl serde::de::Error for Silent {
    #[inline]
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}
