//! Conversions to and from `serde_json::Value`.

use super::{convert_items, convert_members, refusal};
use crate::Value;
use alloc::string::ToString;
use bjson_core::{Error, Rare, Result};
use bjson_types::{Digits, Scalar};
use serde_json::{Map, Number, Value as Json};

/// An integer gets the narrowest type of at least 32 bits, as it does when JSON text is
/// parsed. With `arbitrary_precision`, a fraction that a double would round becomes a
/// decimal.
impl From<Json> for Value {
    fn from(json: Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::Bool(value) => Self::Bool(value),
            Json::Number(number) => Scalar::of_trusted_number(&number.to_string()).into(),
            Json::String(text) => Self::String(text),
            Json::Array(items) => items.into_iter().map(Self::from).collect(),
            Json::Object(members) => {
                Self::Object(members.into_iter().map(|(key, value)| (key, value.into())).collect())
            }
        }
    }
}

/// Fails on a type that JSON does not support, a repeated key, or a number that would be
/// rounded.
impl TryFrom<Value> for Json {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        Ok(match value {
            Value::Null => Self::Null,
            Value::Bool(value) => Self::Bool(value),
            Value::String(text) => Self::String(text),
            Value::Array(items) => Self::Array(convert_items(items)?),
            Value::Object(members) => {
                let mut map = Map::new();
                convert_members(members, |key, value| map.insert(key, value))?;
                Self::Object(map)
            }
            _ => {
                Self::Number(number(&value).ok_or_else(|| refusal("a serde_json::Value", &value))?)
            }
        })
    }
}

fn number(value: &Value) -> Option<Number> {
    match *value {
        Value::I8(_) | Value::I16(_) | Value::I32(_) | Value::I64(_) => {
            value.as_i64().map(Into::into)
        }
        Value::F32(float) => Number::from_f64(float.into()),
        Value::F64(float) => Number::from_f64(float),
        Value::Extended(ref scalar) => {
            let digits = Digits::of(scalar.as_rare())?;
            let is_same = |number: &Number| {
                Digits::of(Rare::Numeral(&number.to_string()))
                    .is_some_and(|it| it.compare(&digits).is_eq())
            };
            // Parsing keeps every digit with `arbitrary_precision`, but may be inexact without it.
            let parsed = digits.to_json().as_str().parse().ok().filter(is_same);
            parsed.or_else(|| Number::from_f64(digits.to_shortest_f64()?))
        }
        _ => None,
    }
}
