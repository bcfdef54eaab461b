//! Serializes a [`Value`] to any serializer.

use crate::Value;
use alloc::string::String;
use bjson_serde::{Typed, token};
use bjson_types::wrapper;
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Serialize, Serializer};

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

// These are plain loops, since serde's `collect_seq` uses far more stack in a debug build.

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
