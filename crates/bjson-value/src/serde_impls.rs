//! serde for [`Value`]. Through bjson's own serializer and deserializer nothing changes; any other
//! sees the wrappers of typed JSON for what its data model lacks.

use crate::{Reader, Value, write};
use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_core::{Limits, Result, Sink, Wrap};
use bjson_serde::Typed;
use bjson_serde::token::{self, Piece};
use bjson_types::Binary;
use bjson_types::wrapper::{self, Node};
use core::fmt;
use serde::de::{self, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Turns any Rust value into a [`Value`].
///
/// # Errors
/// If the value fails to serialize.
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value> {
    write::build(false, |out| bjson_serde::serialize(value, out, &Limits::new()))
}

/// Builds a Rust value from a [`Value`], from which it may borrow.
///
/// # Errors
/// If the value is not what `T` takes.
pub fn from_value<'de, T: Deserialize<'de>>(value: &'de Value) -> Result<T> {
    let limits = Limits::new();
    bjson_serde::deserialize(&mut Reader::new(value, &limits), limits.serde_depth, false)
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::I8(value) => serializer.serialize_i8(*value),
            Self::I16(value) => serializer.serialize_i16(*value),
            Self::I32(value) => serializer.serialize_i32(*value),
            Self::I64(value) => serializer.serialize_i64(*value),
            Self::F32(value) => serializer.serialize_f32(*value),
            Self::F64(value) => serializer.serialize_f64(*value),
            Self::String(value) => serializer.serialize_str(value),
            Self::Array(items) => serialize_items(serializer, items),
            Self::Object(members) => serialize_members(serializer, members, |key| key),
            Self::Map(pairs) => serialize_members(serializer, pairs, AnyKey),
            Self::Extended(value) => value.serialize(serializer),
            Self::Typed(inner) => Typed::new(&*inner.0, &inner.1).serialize(serializer),
            Self::CodeWithScope(inner) => serialize_scope(serializer, inner),
        }
    }
}

// These are plain loops, since serde's `collect_seq` costs a debug build far more stack.

fn serialize_items<S: Serializer>(serializer: S, items: &[Value]) -> Result<S::Ok, S::Error> {
    let mut array = serializer.serialize_seq(Some(items.len()))?;
    for item in items {
        array.serialize_element(item)?;
    }
    array.end()
}

fn serialize_members<'a, S: Serializer, K, Q: Serialize>(
    serializer: S,
    members: &'a [(K, Value)],
    as_key: impl Fn(&'a K) -> Q,
) -> Result<S::Ok, S::Error> {
    let mut object = serializer.serialize_map(Some(members.len()))?;
    for (key, value) in members {
        object.serialize_entry(&as_key(key), value)?;
    }
    object.end()
}

fn serialize_scope<S: Serializer>(
    serializer: S,
    (code, scope): &(String, Value),
) -> Result<S::Ok, S::Error> {
    let mut both = serializer.serialize_struct(token::SCOPE, 2)?;
    both.serialize_field(wrapper::CODE, code)?;
    both.serialize_field(wrapper::SCOPE, scope)?;
    both.end()
}

/// A key that keeps its type.
struct AnyKey<'a>(&'a Value);

impl Serialize for AnyKey<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::String(text) => serializer.serialize_str(text),
            other => serializer.serialize_newtype_struct(token::KEY, other),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(token::EXACT, ValueVisitor)
    }
}

/// Containers reach it only from another deserializer, or from serde's buffer for `flatten` and
/// `untagged`. There a wrapper stands for its scalar, and an integer has no width of its own.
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

    /// A negative number from JSON comes this way, and so does a stored 64-bit one.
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
        Ok(object(pairs))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Value, A::Error> {
        let (variant, content): (String, _) = access.variant()?;
        if variant == token::EXACT {
            return content.struct_variant(&[], Pieces);
        }
        Ok(Value::Object([(variant, content.newtype_variant()?)].into()))
    }
}

/// Builds the answer to [`token::EXACT`].
struct Pieces;

impl<'de> Visitor<'de> for Pieces {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the pieces of a value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut stack = write::Builder::default();
        while let Some(piece) = access.next_key()? {
            let built = match piece {
                Piece::Scalar => stack.push(access.next_value::<Value>()?),
                Piece::Wrapper => {
                    wrapper::read(&access.next_value::<Node<'_>>()?, false, &Limits::new())
                        .and_then(|scalar| stack.push(scalar))
                }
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

/// The object of these members, or what it stands for if it is a wrapper.
fn object(pairs: Vec<(Value, Value)>) -> Value {
    let mut object: Value = pairs.into_iter().collect();
    let label = |value: &Value, key: &str| value.get(key)?.as_str().map(String::from);
    match object.as_object() {
        Some([(name, body)]) if name == wrapper::TYPED => {
            match (body.as_object(), label(body, "name"), body.get("value")) {
                (Some([_, _]), Some(class), Some(_)) => Value::Typed(Box::new((
                    class,
                    core::mem::take(&mut object[wrapper::TYPED]["value"]),
                ))),
                _ => object,
            }
        }
        Some([_, _])
            if object[wrapper::SCOPE].as_object().is_some()
                && let Some(code) = label(&object, wrapper::CODE) =>
        {
            Value::CodeWithScope(Box::new((code, core::mem::take(&mut object[wrapper::SCOPE]))))
        }
        // The inner wrapper of a date has been read already.
        Some([(name, Value::I64(millis))]) if name == "$date" => {
            bjson_types::DateTime::from_millis(*millis).into()
        }
        Some([(name, _)]) if wrapper::is_name(name) => {
            let node = Node::from_source(&mut Reader::new(&object, &Limits::new()));
            let scalar = node.and_then(|node| wrapper::read(&node, false, &Limits::new()));
            scalar.map_or(object, Into::into)
        }
        _ => object,
    }
}
