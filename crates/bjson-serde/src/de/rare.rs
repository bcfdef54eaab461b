//! How a scalar that serde has no type for reaches a Rust type.

use super::bridge::{Bridge, Want};
use alloc::string::ToString;
use bjson_core::{Error, Kind, Rare, Result};
use bjson_types::wrapper::{Node, Spelling, spell};
use bjson_types::{Binary, Digits, plain_text};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Error as _, IntoDeserializer, Unexpected, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

#[inline(never)]
pub(super) fn visit<'de, V: Visitor<'de>>(bridge: Bridge<V>, value: Rare<'_>) -> Result<V::Value> {
    let Bridge { visitor, mode, want } = bridge;
    match (value, want) {
        (Rare::Repaired(text), _) => mode.allow_repair().and_then(|()| visitor.visit_str(text)),
        (Rare::Binary(_, bytes), Want::Items) => {
            SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor)
        }
        (Rare::Binary(_, bytes), Want::Bytes | Want::Text)
        | (Rare::Binary(Binary::GENERIC, bytes), Want::Any) => visitor.visit_bytes(bytes),
        (Rare::ObjectId(bytes), Want::Bytes) => visitor.visit_bytes(&bytes),
        (Rare::DateTime(millis), Want::Signed | Want::Unsigned) => visitor.visit_i64(millis),
        (Rare::Char(unit), Want::Signed | Want::Unsigned) => visitor.visit_u16(unit),
        (Rare::Char(unit), Want::Any | Want::Text | Want::Key) => match char::from_u32(unit.into())
        {
            Some(whole) => visitor.visit_char(whole),
            None => {
                mode.allow_repair().and_then(|()| visitor.visit_char(char::REPLACEMENT_CHARACTER))
            }
        },
        (_, Want::Text | Want::Key) if has_text(value.kind()) => {
            visitor.visit_string(plain_text(value))
        }
        (Rare::Decimal128(_), Want::Any) => wrapper(visitor, value),
        (_, Want::Any | Want::Signed | Want::Unsigned | Want::Float)
            if let Some(digits) = Digits::of(value) =>
        {
            number(visitor, value, &digits, want)
        }
        (Rare::Decimal128(bits), Want::Float) => {
            visitor.visit_f64(bjson_types::Decimal128::from_bits(bits).to_f64())
        }
        (_, Want::Any) => wrapper(visitor, value),
        _ => Err(Error::invalid_type(Unexpected::Other(&value.kind().to_string()), &visitor)),
    }
}

/// Whether a `String` may take the text of a value of this type.
fn has_text(kind: Kind) -> bool {
    !matches!(
        kind,
        Kind::Integer
            | Kind::Reference
            | Kind::Timestamp
            | Kind::DbPointer
            | Kind::Undefined
            | Kind::MinKey
            | Kind::MaxKey
    )
}

fn number<'de, V: Visitor<'de>>(
    visitor: V,
    value: Rare<'_>,
    digits: &Digits,
    want: Want,
) -> Result<V::Value> {
    // Visitors that take anything, like `serde_json`'s, stop at 64 bits.
    let fits_any =
        |negative: bool, size: u128| size <= if negative { 1 << 63 } else { u64::MAX.into() };
    match (want, digits.to_whole()) {
        (Want::Float, _) if digits.to_f64().is_finite() => visitor.visit_f64(digits.to_f64()),
        (Want::Signed | Want::Unsigned, Some((negative, size))) => integer(visitor, negative, size),
        (Want::Any, Some((negative, size))) if digits.is_integer() && fits_any(negative, size) => {
            integer(visitor, negative, size)
        }
        (Want::Any, _) => match digits.to_close_f64().filter(|_| value.kind() == Kind::Decimal) {
            Some(nearest) => visitor.visit_f64(nearest),
            None => wrapper(visitor, value),
        },
        _ => Err(Error::invalid_value(Unexpected::Other(&digits.to_string()), &visitor)),
    }
}

/// Shows an integer in the narrowest of serde's wide types.
pub(super) fn integer<'de, V: Visitor<'de>>(
    visitor: V,
    negative: bool,
    size: u128,
) -> Result<V::Value> {
    match (negative, 0i128.checked_sub_unsigned(size)) {
        (false, _) if let Ok(narrow) = size.try_into() => visitor.visit_u64(narrow),
        (false, _) => visitor.visit_u128(size),
        (true, Some(value)) if let Ok(narrow) = value.try_into() => visitor.visit_i64(narrow),
        (true, Some(value)) => visitor.visit_i128(value),
        (true, None) => {
            Err(Error::invalid_value(Unexpected::Other("an integer below -2^127"), &visitor))
        }
    }
}

fn wrapper<'de, V: Visitor<'de>>(visitor: V, value: Rare<'_>) -> Result<V::Value> {
    Spelled(spell(value, Spelling::Canonical)).deserialize_any(visitor)
}

/// A deserializer over a wrapper.
pub(super) struct Spelled<'a>(pub(super) Node<'a>);

impl<'de> Deserializer<'de> for Spelled<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0 {
            Node::Bool(value) => visitor.visit_bool(value),
            Node::Int(value) => visitor.visit_i64(value),
            Node::Float(value) => visitor.visit_f64(value),
            Node::Numeral(text) | Node::Str(text) => visitor.visit_string(text.into_owned()),
            Node::Bytes(bytes) => visitor.visit_bytes(&bytes),
            Node::Object(members) => {
                MapDeserializer::new(members.into_iter().map(|(key, node)| (key, Self(node))))
                    .deserialize_any(visitor)
            }
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl IntoDeserializer<'_, Error> for Spelled<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
