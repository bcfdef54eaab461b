//! Deserializes a [`Value`] from any deserializer.

use crate::{Reader, Value, write};
use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_core::{Limits, Sink, Wrap};
use bjson_serde::token::{self, Piece};
use bjson_types::serde_support::JSON_NUMBER;
use bjson_types::wrapper::{self, Node};
use bjson_types::{Binary, DateTime, Decimal128, Extended, Scalar};
use core::fmt;
use serde::de::{self, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer};

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(token::EXACT, ValueVisitor)
    }
}

/// This visitor only receives containers from another deserializer, or from serde's
/// buffer for `flatten` and `untagged`. In those cases a wrapper represents its
/// scalar, and an integer has no width of its own.
struct ValueVisitor;

macro_rules! scalars {
    ($($method:ident($type:ty),)*) => {$(
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    scalars! {
        visit_bool(bool),
        visit_i8(i8),
        visit_i16(i16),
        visit_i32(i32),
        visit_i128(i128),
        visit_u128(u128),
        visit_f32(f32),
        visit_f64(f64),
        visit_str(&str),
        visit_string(String),
    }

    /// This receives both negative numbers from JSON and stored 64-bit integers.
    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(Value::I64(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.try_into().map_or_else(|_| value.into(), Value::I32))
    }

    fn visit_bytes<E>(self, value: &[u8]) -> Result<Value, E> {
        Ok(Binary::new(Binary::GENERIC, value).into())
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        Value::deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        inner.deserialize_any(Self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element()? {
            items.push(item);
        }
        Ok(Value::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut pairs: Vec<(Value, Value)> = Vec::new();
        while let Some(key) = access.next_key()? {
            pairs.push((key, access.next_value()?));
        }
        let mut object: Value = pairs.into_iter().collect();
        Ok(unwrap(&mut object).unwrap_or(object))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Value, A::Error> {
        let (variant, content): (String, _) = access.variant()?;
        if variant == token::EXACT {
            return content.struct_variant(&[], Pieces);
        }
        Ok(Value::Object([(variant, content.newtype_variant()?)].into()))
    }
}

/// Builds a value from the pieces sent in response to [`token::EXACT`].
struct Pieces;

impl<'de> Visitor<'de> for Pieces {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the pieces of a value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut stack = write::Builder::<false>::default();
        while let Some(piece) = access.next_key()? {
            let built = match piece {
                Piece::Scalar => stack.push(access.next_value::<Value>()?),
                Piece::Wrapper => stack.push(access.next_value::<Extended>()?),
                Piece::Array => stack.end_array(access.next_value()?),
                Piece::Object => stack.end_object(access.next_value()?),
                Piece::Class => {
                    stack.begin_wrap(Wrap::Class(&access.next_value::<String>()?)).map(drop)
                }
                Piece::Scope => {
                    stack.begin_wrap(Wrap::Scope(&access.next_value::<String>()?)).map(drop)
                }
                Piece::Labelled => stack.end_wrap(access.next_value()?),
            };
            built.map_err(de::Error::custom)?;
        }
        Ok(stack.finish())
    }
}

/// Returns the value that `object` represents if it is a wrapper. Otherwise
/// `object` is left unchanged.
fn unwrap(object: &mut Value) -> Option<Value> {
    match object.as_object()? {
        [(name, body)] if name == wrapper::TYPED => {
            let [_, _] = body.as_object()? else { return None };
            let class = body.get("name")?.as_str()?.into();
            let value = object.get_mut(wrapper::TYPED)?.get_mut("value")?.take();
            Some(Value::Typed(Box::new((class, value))))
        }
        [_, _] => {
            let code = object.get(wrapper::CODE)?.as_str()?.into();
            let scope =
                object.get_mut(wrapper::SCOPE).filter(|scope| scope.as_object().is_some())?;
            Some(Value::CodeWithScope(Box::new((code, scope.take()))))
        }
        [(name, Value::String(text))] if name == JSON_NUMBER => {
            Scalar::of_number(text).map(Into::into)
        }
        // The inner wrapper of a date has been read already.
        [(name, Value::I64(millis))] if name == "$date" => {
            Some(DateTime::from_millis(*millis).into())
        }
        // This wrapper comes from the `bson` crate.
        [(name, bits)] if name == "$numberDecimalBytes" => Some(
            Decimal128::from_bits(u128::from_le_bytes(bits.as_bytes()?.try_into().ok()?)).into(),
        ),
        [(name, _)] if wrapper::is_name(name) => {
            let node = Node::from_source(&mut Reader::new(object, &Limits::new())).ok()?;
            wrapper::read(&node, false, &Limits::new()).ok().map(Into::into)
        }
        _ => None,
    }
}
