//! Serializes the scalar types.

use super::identity::{is_bson_crate, is_erased, is_probe};
use super::parts::serialize_for_bson;
use super::{ERASED_TOKEN, Packed, SCALAR_TOKEN, as_bson_type};
use crate::wrapper::{Node, WrapperStyle, to_node};
use crate::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
    LocalDateTime, LocalTime, ObjectId, Regex, Timestamp, ZonedDateTime,
};
use bjson_core::Rare;
use serde::{Serialize, Serializer};

/// Serializes a scalar as its wrapper.
#[derive(Clone, Copy, Debug)]
pub struct AsWrapper<'a>(pub Rare<'a>);

impl Serialize for AsWrapper<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is_probe::<S>() {
            if let Some(packed) = Packed::new(self.0, &mut [0; 16]) {
                return packed.serialize(serializer);
            }
        }
        serialize_unpacked(self.0, serializer)
    }
}

#[inline(never)]
fn serialize_unpacked<S: Serializer>(value: Rare<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    if is_bson_crate::<S>() {
        serialize_as_bson(value, serializer)
    } else if is_erased::<S>() && !serializer.is_human_readable() {
        serializer.serialize_newtype_struct(ERASED_TOKEN, &Erased(value))
    } else {
        serialize_as_wrapper(value, serializer)
    }
}

/// A scalar for a serializer that is hidden behind `erased_serde`. If that serializer is not ours,
/// it may be the `bson` crate's, which would store a wrapper as an ordinary document.
struct Erased<'a>(Rare<'a>);

impl Serialize for Erased<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return serialize_as_bson(self.0, serializer);
        }
        match Packed::new(self.0, &mut [0; 16]) {
            Some(packed) => packed.serialize(serializer),
            None => to_node(self.0, WrapperStyle::Compact).serialize(serializer),
        }
    }
}

fn serialize_as_bson<S: Serializer>(value: Rare<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    if let Some(value) = as_bson_type(value) {
        return serialize_for_bson(value, serializer);
    }
    let Some(small) = small_integer(value) else { return serialize_as_wrapper(value, serializer) };
    match small.try_into() {
        Ok(narrow) => serializer.serialize_i32(narrow),
        Err(_) => serializer.serialize_i64(small),
    }
}

fn serialize_as_wrapper<S: Serializer>(value: Rare<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    let is_readable = serializer.is_human_readable();
    let style = if is_readable { WrapperStyle::Canonical } else { WrapperStyle::Compact };
    to_node(value, style).serialize(serializer)
}

/// Returns the value of a big integer if it fits in BSON's 64 bits.
fn small_integer(value: Rare<'_>) -> Option<i64> {
    let Rare::BigInt(bytes) = value else { return None };
    Rare::big_as_i128(bytes)?.try_into().ok()
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Int(value) => serializer.serialize_i64(*value),
            Self::Float(value) => serializer.serialize_f64(*value),
            Self::Numeral(text) | Self::Str(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::Object(members) => {
                serializer.collect_map(members.iter().map(|(key, node)| (key, node)))
            }
        }
    }
}

impl Serialize for Extended {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(SCALAR_TOKEN, &AsWrapper(self.as_rare()))
    }
}

macro_rules! scalars {
    ($($name:ident)*) => {$(
        impl Serialize for $name {
            #[inline]
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_newtype_struct(SCALAR_TOKEN, &AsWrapper(self.into()))
            }
        }
    )*};
}

scalars! {
    BigInt BigDecimal Decimal128 Binary DateTime Instant LocalDate LocalTime LocalDateTime
    ZonedDateTime ObjectId Regex Timestamp DbPointer
}
