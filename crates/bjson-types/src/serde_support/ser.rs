//! Serializing the scalars.

use super::parts::serialize_for_bson;
use super::{Packed, Probed, SCALAR_TOKEN, as_bson_type};
use crate::wrapper::{Node, WrapperStyle, to_node};
use crate::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
    LocalDateTime, LocalTime, ObjectId, Regex, Timestamp, ZonedDateTime,
};
use bjson_core::Rare;
use core::any::type_name;
use serde::{Serialize, Serializer};

/// Whether `S` is a serializer of the `bson` crate.
///
/// That crate knows its types by the names of structs. They cannot be structs for everyone, since
/// formats like MessagePack drop a struct's keys, and serde has no way to ask a serializer what it
/// is. Adapters around a serializer keep its error type, so the name of that type tells.
#[inline]
pub fn is_bson_crate<S: Serializer>() -> bool {
    type_name::<S::Error>().starts_with("bson::")
}

/// Serializes as the wrapper of a scalar.
#[derive(Clone, Copy, Debug)]
pub struct AsWrapper<'a>(pub Rare<'a>);

impl Serialize for AsWrapper<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if type_name::<S::Ok>() == type_name::<Probed>() {
            if let Some(packed) = Packed::new(self.0, &mut [0; 16]) {
                return packed.serialize(serializer);
            }
        }
        serialize_unpacked(self.0, serializer)
    }
}

#[inline(never)]
fn serialize_unpacked<S: Serializer>(value: Rare<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    let is_readable = serializer.is_human_readable();
    // `erased_serde` hides its serializer's error. If that is the `bson` crate's, a map would be junk.
    let is_erased = !is_readable && type_name::<S::Error>().starts_with("erased_serde::");
    if is_bson_crate::<S>() || is_erased {
        if let Some(value) = as_bson_type(value) {
            return serialize_for_bson(value, serializer);
        }
        if let Some(small) = small_integer(value) {
            return match small.try_into() {
                Ok(narrow) => serializer.serialize_i32(narrow),
                Err(_) => serializer.serialize_i64(small),
            };
        }
    }
    let style = if is_readable { WrapperStyle::Canonical } else { WrapperStyle::Compact };
    to_node(value, style).serialize(serializer)
}

/// The value of a big integer that BSON's 64 bits hold.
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
