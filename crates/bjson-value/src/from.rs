//! Conversions from Rust types.

use crate::Value;
use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use bjson_types::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
    LocalDateTime, LocalTime, ObjectId, Regex, Scalar, Timestamp, ZonedDateTime,
};

macro_rules! from {
    ($($($type:ty),+ => |$value:ident| $make:expr;)*) => {$($(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                $make
            }
        }
    )+)*};
}

from! {
    () => |_unit| Self::Null;
    bool => |value| Self::Bool(value);
    i8 => |value| Self::I8(value);
    i16 => |value| Self::I16(value);
    i32 => |value| Self::I32(value);
    i64 => |value| Self::I64(value);
    u8, u16 => |value| Self::I32(value.into());
    u32 => |value| Self::I64(value.into());
    u64, i128, u128 => |value| value.try_into().map_or_else(|_| BigInt::from(value).into(), Self::I64);
    usize => |value| (value as u64).into();
    f32 => |value| Self::F32(value);
    f64 => |value| Self::F64(value);
    String => |value| Self::String(value);
    &str, Cow<'_, str> => |value| Self::String(value.into());
    Extended => |value| Self::Extended(Box::new(value));
    BigInt, BigDecimal, Decimal128, Binary, ObjectId, Regex, Timestamp, DbPointer, DateTime, Instant,
    LocalDate, LocalTime, LocalDateTime, ZonedDateTime => |value| Extended::from(value).into();
    Scalar => |scalar| match scalar {
        Scalar::I8(value) => Self::I8(value),
        Scalar::I16(value) => Self::I16(value),
        Scalar::I32(value) => Self::I32(value),
        Scalar::I64(value) => Self::I64(value),
        Scalar::F32(value) => Self::F32(value),
        Scalar::F64(value) => Self::F64(value),
        Scalar::Extended(value) => value.into(),
    };
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

/// Collects an array.
impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }
}

/// Collects an [`Object`](Value::Object), or a [`Map`](Value::Map) if a key is not a string.
impl<K: Into<Value>, V: Into<Value>> FromIterator<(K, V)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(members: I) -> Self {
        let mut members = members.into_iter().map(|(key, value)| (key.into(), value.into()));
        let mut named = Vec::with_capacity(members.size_hint().0);
        for member in members.by_ref() {
            let (Self::String(key), value) = member else {
                let named = named.into_iter().map(|(key, value)| (Self::String(key), value));
                return Self::Map(named.chain([member]).chain(members).collect());
            };
            named.push((key, value));
        }
        Self::Object(named)
    }
}
