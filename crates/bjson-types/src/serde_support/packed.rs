//! Represents a scalar as a tag and bytes, which can pass through serde's traits without
//! allocating.

use crate::encoded_bson::Fixed;
use crate::wrapper::Node;
use bjson_core::{Error, Hms, Rare, Result, Ymd};
use serde::de::value::{BytesDeserializer, U32Deserializer};
use serde::de::{DeserializeSeed, EnumAccess, Error as _, Unexpected, VariantAccess, Visitor};
use serde::{Serialize, Serializer};

/// The output of bjson's serializer for the contents of a special type. It is the wrapper that was
/// collected, or `None` if the value has already been written. A scalar recognizes that serializer
/// by this type, and passes it a [`Packed`].
#[derive(Debug)]
pub struct Probed(pub Option<Node<'static>>);

/// A scalar in transit between a Rust type and bjson's serializer or deserializer. Serde sees it as
/// a newtype variant whose index is `tag` and whose content is `bytes`.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'a> {
    /// The type in the lowest byte, and a subtype or scale in the higher bytes.
    pub tag: u32,
    /// The rest of the value.
    pub bytes: &'a [u8],
}

const OBJECT_ID: u8 = 0;
const DATE: u8 = 1;
const DECIMAL128: u8 = 2;
const BINARY: u8 = 3;
const BIG_INT: u8 = 4;
const BIG_DECIMAL: u8 = 5;
const NUMERAL: u8 = 6;
const INSTANT: u8 = 7;
const TIMESTAMP: u8 = 8;
const LOCAL_DATE: u8 = 9;
const LOCAL_TIME: u8 = 10;
const LOCAL_DATE_TIME: u8 = 11;

/// The scales that fit in a tag.
const SCALES: core::ops::Range<i32> = -(1 << 23)..1 << 23;

impl<'a> Packed<'a> {
    /// Packs `value`, using `room` for the bytes of a fixed-size type. Returns `None` for uncommon
    /// types, which are passed as wrappers instead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(value: Rare<'a>, room: &'a mut [u8; 16]) -> Option<Self> {
        let sized = |kind: u8, extra: i32, bytes| {
            Some(Self { tag: (extra as u32) << 8 | u32::from(kind), bytes })
        };
        let (kind, bits) = match value {
            Rare::Binary(subtype, bytes) => return sized(BINARY, subtype.into(), bytes),
            Rare::BigInt(bytes) => return sized(BIG_INT, 0, bytes),
            Rare::BigDecimal(bytes, scale) if SCALES.contains(&scale) => {
                return sized(BIG_DECIMAL, scale, bytes);
            }
            Rare::Numeral(text) => return sized(NUMERAL, 0, text.as_bytes()),
            Rare::ObjectId(bytes) => {
                room[..12].copy_from_slice(&bytes);
                return sized(OBJECT_ID, 0, &room[..12]);
            }
            Rare::DateTime(millis) => {
                room[..8].copy_from_slice(&millis.to_le_bytes());
                return sized(DATE, 0, &room[..8]);
            }
            Rare::Decimal128(bits) => (DECIMAL128, bits),
            Rare::Instant(seconds, nanos) => (INSTANT, join(nanos.into(), seconds as u64)),
            Rare::Timestamp(time, increment) => (TIMESTAMP, join(time.into(), increment.into())),
            Rare::LocalDate(date) => (LOCAL_DATE, join(date_bits(date), 0)),
            Rare::LocalTime(time) => (LOCAL_TIME, join(0, time_bits(time))),
            Rare::LocalDateTime(date, time) => {
                (LOCAL_DATE_TIME, join(date_bits(date), time_bits(time)))
            }
            _ => return None,
        };
        *room = bits.to_le_bytes();
        sized(kind, 0, room)
    }

    /// Unpacks the value. Returns `None` if [`new`](Self::new) could not have produced this.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unpack(self) -> Option<Rare<'a>> {
        let extra = self.tag as i32 >> 8;
        let kind = self.tag as u8;
        let bits = match kind {
            OBJECT_ID => return self.bytes.try_into().ok().map(Rare::ObjectId),
            DATE => return Some(Rare::DateTime(i64::from_le_bytes(self.bytes.try_into().ok()?))),
            BINARY => return Some(Rare::Binary(extra as u8, self.bytes)),
            BIG_INT => return Some(Rare::BigInt(self.bytes)),
            BIG_DECIMAL => return Some(Rare::BigDecimal(self.bytes, extra)),
            NUMERAL => return bjson_core::text::ascii(self.bytes).map(Rare::Numeral),
            _ => u128::from_le_bytes(self.bytes.try_into().ok()?),
        };
        let high = (bits >> 64) as u64;
        let low = bits as u64;
        Some(match kind {
            DECIMAL128 => Rare::Decimal128(bits),
            INSTANT if high < 1_000_000_000 => Rare::Instant(low as i64, high as u32),
            TIMESTAMP => Rare::Timestamp(high as u32, low as u32),
            LOCAL_DATE => Rare::LocalDate(date_of(high)?),
            LOCAL_TIME => Rare::LocalTime(time_of(low)?),
            LOCAL_DATE_TIME => Rare::LocalDateTime(date_of(high)?, time_of(low)?),
            _ => return None,
        })
    }
}

impl<'a> From<Fixed<'a>> for Packed<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(value: Fixed<'a>) -> Self {
        match value {
            Fixed::ObjectId(bytes) => Self { tag: OBJECT_ID.into(), bytes },
            Fixed::DateTime(bytes) => Self { tag: DATE.into(), bytes },
            Fixed::Decimal128(bytes) => Self { tag: DECIMAL128.into(), bytes },
        }
    }
}

#[inline]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline]
fn date_bits(Ymd(year, month, day): Ymd) -> u64 {
    let [low, high] = year.to_le_bytes();
    u32::from_le_bytes([low, high, month, day]).into()
}

#[inline]
fn date_of(bits: u64) -> Option<Ymd> {
    let [low, high, month, day, ..] = bits.to_le_bytes();
    Some(Ymd(i16::from_le_bytes([low, high]), month, day)).filter(|date| date.is_valid())
}

#[inline]
fn time_bits(Hms(hour, minute, second, nanos): Hms) -> u64 {
    u64::from(nanos) << 32 | u64::from(u32::from_le_bytes([hour, minute, second, 0]))
}

#[inline]
fn time_of(bits: u64) -> Option<Hms> {
    let [hour, minute, second, ..] = bits.to_le_bytes();
    Some(Hms(hour, minute, second, (bits >> 32) as u32)).filter(|time| time.is_valid())
}

impl Serialize for Packed<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_variant(super::SCALAR_TOKEN, self.tag, "", &Bytes(self.bytes))
    }
}

struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

impl<'de> EnumAccess<'de> for Packed<'_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(U32Deserializer::<Error>::new(self.tag))?, self))
    }
}

impl<'de> VariantAccess<'de> for Packed<'_> {
    type Error = Error;

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(BytesDeserializer::new(self.bytes))
    }

    fn unit_variant(self) -> Result<()> {
        Err(Error::invalid_type(Unexpected::NewtypeVariant, &"a unit variant"))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        Err(Error::invalid_type(Unexpected::NewtypeVariant, &visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.tuple_variant(0, visitor)
    }
}
