//! Deserializes the scalar types.

use super::{ExactDoubles, JSON_NUMBER, Packed, RoundedDoubles, scalar_token};
use crate::wrapper::{self, Node};
use crate::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Digits, Extended, Instant,
    LocalDate, LocalDateTime, LocalTime, ObjectId, Regex, Scalar, SmallText, Timestamp,
    ZonedDateTime, small_plain_text,
};
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use bjson_core::{Kind, Limits, Rare};
use core::{fmt, str::FromStr};
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess,
    Unexpected, VariantAccess, Visitor,
};

/// The value that was found in a document where a Rust type expects a scalar.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the plain variants are their types")]
pub enum Found<'a> {
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(&'a str),
    Rare(Rare<'a>),
    /// A short array of integers, which is how Jackson writes a date or a time.
    Integers(&'a [i64]),
}

/// The length of the longest such array: year, month, day, hour, minute, second and nanosecond.
const MAX_INTEGERS: usize = 7;

impl Found<'_> {
    fn with_text<R>(self, then: impl FnOnce(&str) -> R) -> R {
        match self {
            Self::Text(text) | Self::Rare(Rare::Numeral(text)) => then(text),
            other => then(other.to_text().as_str()),
        }
    }

    #[inline(never)]
    fn to_text(self) -> SmallText {
        match self {
            Self::Bool(value) => SmallText::of(value),
            Self::Int(value) => SmallText::of(value),
            Self::Float(value) => SmallText::of(format_args!("{value:?}")),
            Self::Text(text) => text.into(),
            Self::Rare(value) => small_plain_text(value),
            Self::Integers(values) => SmallText::of(format_args!("{values:?}")),
        }
    }

    /// Passes the value's text to `parse`. This converts between numeric types, and lets a
    /// substitute be read back as the original type.
    pub fn parse_with<T>(self, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        // Parsing a big number takes quadratic time, and no limit has been applied to strings yet.
        self.with_text(
            |text| if text.len() <= 2 * Limits::new().digits { parse(text) } else { None },
        )
    }

    /// Parses the value's text.
    #[inline(never)]
    pub fn parse<T: FromStr>(self) -> Option<T> {
        self.parse_with(|text| text.parse().ok())
    }

    /// Returns the value as an integer, parsing its text if necessary. An integer from YDB may arrive as a
    /// double, because the buffer that serde uses for tagged enums has no integers beyond 64 bits.
    pub fn integer(self) -> Option<BigInt> {
        match self {
            Self::Float(value) => crate::large_double::unambiguous_digits(value)?.parse().ok(),
            _ => self.parse(),
        }
    }

    /// Returns the unscaled value and scale of a finite number of up to 38 digits, or of its text.
    pub fn small_decimal(self) -> Option<(i128, i32)> {
        match self {
            Self::Int(value) => Some((value.into(), 0)),
            Self::Rare(Rare::BigDecimal(bytes, scale)) => Some((Rare::big_as_i128(bytes)?, scale)),
            _ => self.parse_with(|text| {
                let digits = Digits::parse(text)?;
                let size = i128::try_from(digits.size_in_units(digits.exponent)?).ok()?;
                Some((
                    if digits.negative { -size } else { size },
                    (-digits.exponent).try_into().ok()?,
                ))
            }),
        }
    }

    /// Returns the value as a decimal, if it is a finite number of any size or the text of one.
    #[inline(never)]
    pub fn decimal(self) -> Option<BigDecimal> {
        match (self, self.small_decimal()) {
            (_, Some((unscaled, scale))) => Some(BigDecimal::new(unscaled, scale)),
            (Self::Rare(Rare::BigDecimal(unscaled, scale)), _) => {
                Some(BigDecimal::new(BigInt::from_signed_bytes_be(unscaled), scale))
            }
            _ => self.parse(),
        }
    }

    /// Returns the value's type if it is a number.
    pub fn number_kind(self) -> Option<Kind> {
        match self {
            Self::Int(_) => Some(Kind::Integer),
            Self::Float(_) => Some(Kind::Float),
            Self::Rare(value) => {
                Some(value.kind()).filter(|kind| matches!(kind, Kind::Integer | Kind::Decimal))
            }
            _ => None,
        }
    }

    /// Returns an owned copy of a scalar that JSON lacks. A number from JSON text does not count as one.
    fn to_extended(self) -> Option<Extended> {
        match self {
            Self::Rare(Rare::Numeral(_)) => None,
            Self::Rare(value) => Extended::from_rare(value),
            _ => None,
        }
    }

    #[cold]
    fn mismatch<E: Error>(self, expected: &str) -> E {
        let found = match self {
            Self::Rare(value) if self.number_kind().is_none() => value.kind().to_string(),
            _ => format!("`{}`", self.to_text().as_str()),
        };
        E::invalid_type(Unexpected::Other(&found), &expected)
    }
}

/// Reads a scalar and calls `convert` to turn it into a Rust value.
///
/// # Errors
/// Fails if the deserializer fails or `convert` returns `None`. In the latter case, the message
/// includes `expected`.
#[inline]
pub fn read_scalar<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    expected: &str,
    convert: impl FnOnce(Found<'_>) -> Option<T>,
) -> Result<T, D::Error> {
    read_scalar_of(None, deserializer, expected, convert)
}

/// Like [`read_scalar`], but tells our deserializer which `kind` of scalar the Rust type is.
///
/// # Errors
/// Fails in the same cases as [`read_scalar`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_scalar_of<'de, D: Deserializer<'de>, T>(
    kind: Option<Kind>,
    deserializer: D,
    expected: &str,
    convert: impl FnOnce(Found<'_>) -> Option<T>,
) -> Result<T, D::Error> {
    let visitor = ScalarVisitor { expected, is_decimal: kind == Some(Kind::Decimal), convert };
    deserializer.deserialize_newtype_struct(scalar_token(kind), visitor)
}

/// Reads a scalar for a Rust type. `own` converts the value if it is stored as a matching type. Any
/// other value is passed to `parse` as text.
///
/// # Errors
/// Fails if the deserializer fails, or if neither function accepts the value.
pub fn deserialize_scalar<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    expected: &str,
    own: impl FnOnce(Extended) -> Result<T, Extended>,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Result<T, D::Error> {
    read_scalar(deserializer, expected, |found| {
        found.to_extended().and_then(|value| own(value).ok()).or_else(|| found.parse_with(parse))
    })
}

struct ScalarVisitor<'a, F> {
    expected: &'a str,
    is_decimal: bool,
    convert: F,
}

/// Fails if a double may be the rounded form of a longer decimal. Our own deserializer passes digits to
/// decimal types, so this double must come from serde's buffer or from another deserializer.
#[inline(never)]
fn check_unrounded<E: Error>(value: f64) -> Result<(), E> {
    let shortest = SmallText::of(format_args!("{value:e}"));
    let is_long = Digits::parse(shortest.as_str()).is_some_and(|digits| digits.is_long());
    let doubt = if RoundedDoubles::include(value) {
        "to which a longer fraction has been rounded"
    } else if is_long && !ExactDoubles::are_promised() {
        "which has more than 15 digits and may be a rounded decimal"
    } else {
        return Ok(());
    };
    Err(E::custom(format_args!(
        "found the double {value:?}, {doubt}; \
         set Options::exact_decimals to keep every digit under flatten and in tagged or untagged \
         enums, or store the decimal as a string"
    )))
}

impl<T, F: FnOnce(Found<'_>) -> Option<T>> ScalarVisitor<'_, F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn convert<E: Error>(self, found: Found<'_>) -> Result<T, E> {
        (self.convert)(found).ok_or_else(|| found.mismatch(self.expected))
    }

    #[inline(never)]
    fn convert_out_of_line<E: Error>(self, found: Found<'_>) -> Result<T, E> {
        self.convert(found)
    }
}

impl<'de, T, F: FnOnce(Found<'_>) -> Option<T>> Visitor<'de> for ScalarVisitor<'_, F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<T, E> {
        self.convert_out_of_line(Found::Bool(value))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<T, E> {
        self.convert_out_of_line(Found::Int(value))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<T, E> {
        match value.try_into() {
            Ok(value) => self.visit_i64(value),
            Err(_) => self.visit_u128(value.into()),
        }
    }

    fn visit_i128<E: Error>(self, value: i128) -> Result<T, E> {
        self.convert_out_of_line(Found::Rare(Rare::Numeral(itoa::Buffer::new().format(value))))
    }

    fn visit_u128<E: Error>(self, value: u128) -> Result<T, E> {
        self.convert_out_of_line(Found::Rare(Rare::Numeral(itoa::Buffer::new().format(value))))
    }

    /// Uses the `f32`'s own shortest digits, not those of the widened `f64`.
    fn visit_f32<E: Error>(self, value: f32) -> Result<T, E> {
        self.visit_f64(
            SmallText::of(format_args!("{value:?}")).as_str().parse().unwrap_or(value.into()),
        )
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<T, E> {
        if self.is_decimal {
            check_unrounded(value)?;
        }
        self.convert_out_of_line(Found::Float(value))
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<T, E> {
        self.convert_out_of_line(Found::Text(value))
    }

    fn visit_bytes<E: Error>(self, value: &[u8]) -> Result<T, E> {
        self.convert_out_of_line(Found::Rare(Rare::Binary(Binary::GENERIC, value)))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<T, D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<T, A::Error> {
        let mut integers = [0; MAX_INTEGERS];
        let mut len = 0;
        while let Some(integer) = items.next_element()? {
            let Some(place) = integers.get_mut(len) else {
                return Err(Error::invalid_type(Unexpected::Seq, &self));
            };
            *place = integer;
            len += 1;
        }
        self.convert_out_of_line(Found::Integers(&integers[..len]))
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<T, A::Error> {
        let wrapper = NodeVisitor(Node::MOST).visit_map(members)?;
        if let Node::Object(members) = &wrapper {
            if let [(key, Node::Str(digits))] = members.as_slice() {
                if key == JSON_NUMBER && Digits::parse(digits).is_some() {
                    return self.convert_out_of_line(Found::Rare(Rare::Numeral(digits)));
                }
            }
        }
        let scalar = wrapper::read(&wrapper, false, &Limits::new()).map_err(Error::custom)?;
        let found = match scalar {
            Scalar::I8(value) => Found::Int(value.into()),
            Scalar::I16(value) => Found::Int(value.into()),
            Scalar::I32(value) => Found::Int(value.into()),
            Scalar::I64(value) => Found::Int(value),
            Scalar::F32(value) => return self.visit_f32(value),
            Scalar::F64(value) => Found::Float(value),
            Scalar::Extended(ref value) => Found::Rare(value.as_rare()),
        };
        self.convert_out_of_line(found)
    }

    #[inline]
    fn visit_enum<A: EnumAccess<'de>>(self, packed: A) -> Result<T, A::Error> {
        let (tag, content) = packed.variant()?;
        content.newtype_variant_seed(PackedBytes { tag, visitor: self })
    }
}

/// Receives the bytes of a [`Packed`].
struct PackedBytes<'a, F> {
    tag: u32,
    visitor: ScalarVisitor<'a, F>,
}

impl<'de, T, F: FnOnce(Found<'_>) -> Option<T>> DeserializeSeed<'de> for PackedBytes<'_, F> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_bytes(self)
    }
}

impl<T, F: FnOnce(Found<'_>) -> Option<T>> Visitor<'_> for PackedBytes<'_, F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.visitor.expected)
    }

    #[inline]
    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<T, E> {
        match (Packed { tag: self.tag, bytes }).unpack() {
            Some(value) => self.visitor.convert(Found::Rare(value)),
            None => Err(E::invalid_type(Unexpected::Enum, &self.visitor.expected)),
        }
    }
}

impl<'de> Deserialize<'de> for Node<'static> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        NodeVisitor(Node::MOST).deserialize(deserializer)
    }
}

/// Builds a [`Node`] with at most this many levels of objects.
struct NodeVisitor(usize);

impl<'de> DeserializeSeed<'de> for NodeVisitor {
    type Value = Node<'static>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for NodeVisitor {
    type Value = Node<'static>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a scalar or its wrapper")
    }

    fn visit_bool<E>(self, value: bool) -> Result<Self::Value, E> {
        Ok(Node::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Self::Value, E> {
        Ok(Node::Int(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Self::Value, E> {
        Ok(value.try_into().map_or_else(|_| Node::Numeral(value.to_string().into()), Node::Int))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Self::Value, E> {
        Ok(Node::Float(value))
    }

    fn visit_str<E>(self, value: &str) -> Result<Self::Value, E> {
        Ok(Node::Str(String::from(value).into()))
    }

    fn visit_bytes<E>(self, value: &[u8]) -> Result<Self::Value, E> {
        Ok(Node::Bytes(value.to_vec().into()))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Self::Value, D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::with_capacity(1);
        while let Some(key) = map.next_key::<String>()? {
            if self.0 == 0 || members.len() == Node::MOST {
                return Err(Error::invalid_type(Unexpected::Other("a large object"), &self));
            }
            members.push((key.into(), map.next_value_seed(Self(self.0 - 1))?));
        }
        Ok(Node::Object(members))
    }
}

impl<'de> Deserialize<'de> for Extended {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_scalar(deserializer, "a type that JSON lacks", |found| found.to_extended())
    }
}

/// Converts another value to a date. A number is read as milliseconds. A string of digits is not,
/// because it may be a date like `20200102`.
#[inline(never)]
fn other_date(found: Found<'_>) -> Option<DateTime> {
    match found {
        Found::Int(millis) => Some(DateTime::from_millis(millis)),
        Found::Rare(Rare::Instant(seconds, nanos)) => Instant::new(seconds, nanos)?.to_exact_date(),
        _ if found.number_kind().is_some() => found.parse().map(DateTime::from_millis),
        _ => found.parse(),
    }
}

#[inline(never)]
fn other_instant(found: Found<'_>) -> Option<Instant> {
    match found {
        Found::Rare(Rare::DateTime(millis)) => Some(DateTime::from_millis(millis).into()),
        _ => found.parse(),
    }
}

#[inline(never)]
fn other_decimal128(found: Found<'_>) -> Option<Decimal128> {
    let small = || {
        let Found::Rare(Rare::BigDecimal(unscaled, scale)) = found else { return None };
        Decimal128::from_scaled(Rare::big_as_i128(unscaled)?.try_into().ok()?, scale)
    };
    small().or_else(|| found.parse())
}

fn no_other<T>(_: Found<'_>) -> Option<T> {
    None
}

/// Implements `Deserialize`. Each entry gives the type, its kind, its name in messages, how to
/// build it from its own variant of [`Rare`], and the function that converts any other value.
macro_rules! scalars {
    ($($name:ident: $kind:ident, $expected:literal, $own:pat => $make:expr, $other:expr;)*) => {$(
        impl<'de> Deserialize<'de> for $name {
            #[inline]
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                read_scalar_of(Some(Kind::$kind), deserializer, $expected, |found| match found {
                    Found::Rare($own) => Some($make),
                    _ => $other(found),
                })
            }
        }
    )*};
}

scalars! {
    ObjectId: ObjectId, "an ObjectId", Rare::ObjectId(bytes) => Self::from_bytes(bytes), Found::parse;
    DateTime: DateTime, "a date in whole milliseconds",
        Rare::DateTime(millis) => Self::from_millis(millis), other_date;
    Decimal128: Decimal, "a Decimal128", Rare::Decimal128(bits) => Self::from_bits(bits), other_decimal128;
    Binary: Bytes, "binary data", Rare::Binary(subtype, bytes) => Self::new(subtype, bytes), no_other;
    BigInt: Integer, "an integer", Rare::BigInt(bytes) => Self::from_signed_bytes_be(bytes), Found::integer;
    BigDecimal: Decimal, "a decimal",
        Rare::BigDecimal(bytes, scale) => Self::new(BigInt::from_signed_bytes_be(bytes), scale),
        Found::decimal;
    Instant: Instant, "an instant", Rare::Instant(seconds, nanos) => Self(seconds, nanos), other_instant;
    LocalDate: LocalDate, "a local date", Rare::LocalDate(date) => Self(date), Found::parse;
    LocalTime: LocalTime, "a local time", Rare::LocalTime(time) => Self(time), Found::parse;
    LocalDateTime: LocalDateTime, "a local date and time",
        Rare::LocalDateTime(date, time) => Self::of(date, time), Found::parse;
    ZonedDateTime: ZonedDateTime, "a zoned date and time",
        Rare::ZonedDateTime(date, time, zone) =>
            Self { local: LocalDateTime::of(date, time), zone: zone.into() },
        Found::parse;
    Regex: Regex, "a regular expression",
        Rare::Regex(pattern, options) => Self::new(pattern, options), no_other;
    Timestamp: Timestamp, "a timestamp", Rare::Timestamp(time, increment) => Self { time, increment }, no_other;
    DbPointer: DbPointer, "a DBPointer",
        Rare::DbPointer(namespace, id) =>
            Self { namespace: namespace.into(), id: ObjectId::from_bytes(id) },
        no_other;
}
