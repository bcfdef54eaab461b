//! Conversions to and from the `bson` crate's `Bson` and `Document`.

use super::{convert_items, convert_members, refusal};
use crate::Value;
use alloc::{boxed::Box, format};
use bjson_core::{Error, ErrorKind, Rare, Result};
use bjson_types::serde_support::as_bson_type;
use bjson_types::{Binary, DateTime, Decimal128, Extended, ObjectId, Regex, Timestamp};
use bson::{Bson, Document, JavaScriptCodeWithScope};

impl From<Document> for Value {
    fn from(document: Document) -> Self {
        Self::Object(document.into_iter().map(|(key, value)| (key, value.into())).collect())
    }
}

impl From<Bson> for Value {
    fn from(bson: Bson) -> Self {
        match bson {
            Bson::Null => Self::Null,
            Bson::Boolean(value) => Self::Bool(value),
            Bson::Int32(value) => Self::I32(value),
            Bson::Int64(value) => Self::I64(value),
            Bson::Double(value) => Self::F64(value),
            Bson::String(text) => Self::String(text),
            Bson::Array(items) => items.into_iter().map(Self::from).collect(),
            Bson::Document(document) => document.into(),
            Bson::ObjectId(id) => ObjectId::from(id).into(),
            Bson::DateTime(date) => DateTime::from(date).into(),
            Bson::Decimal128(decimal) => Decimal128::from(decimal).into(),
            Bson::Binary(binary) => Binary::from(binary).into(),
            Bson::Timestamp(timestamp) => Timestamp::from(timestamp).into(),
            Bson::RegularExpression(regex) => Regex::from(regex).into(),
            Bson::JavaScriptCode(code) => Extended::Code(code).into(),
            Bson::JavaScriptCodeWithScope(JavaScriptCodeWithScope { code, scope }) => {
                Self::CodeWithScope(Box::new((code, scope.into())))
            }
            Bson::Symbol(symbol) => Extended::Symbol(symbol).into(),
            Bson::Undefined => Extended::Undefined.into(),
            Bson::MinKey => Extended::MinKey.into(),
            Bson::MaxKey => Extended::MaxKey.into(),
            // Its fields are private and can only be reached through serde, which cannot fail for
            // a scalar.
            Bson::DbPointer(_) => crate::to_value(&bson).unwrap_or_default(),
        }
    }
}

/// Fails on a type that BSON does not support, a repeated key, or a number or time that would be
/// rounded.
impl TryFrom<Value> for Bson {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        let refused = |value: &Value| refusal("a bson::Bson", value);
        Ok(match value {
            Value::Null => Self::Null,
            Value::Bool(value) => Self::Boolean(value),
            Value::I8(value) => Self::Int32(value.into()),
            Value::I16(value) => Self::Int32(value.into()),
            Value::I32(value) => Self::Int32(value),
            Value::I64(value) => Self::Int64(value),
            Value::F32(value) => Self::Double(value.into()),
            Value::F64(value) => Self::Double(value),
            Value::String(text) => Self::String(text),
            Value::Array(items) => Self::Array(convert_items(items)?),
            Value::Object(_) => Self::Document(value.try_into()?),
            Value::CodeWithScope(both) => {
                let (code, scope) = *both;
                JavaScriptCodeWithScope { code, scope: scope.try_into()? }.into()
            }
            Value::Extended(ref extended) => scalar(extended).ok_or_else(|| refused(&value))?,
            Value::Map(_) | Value::Typed(_) => return Err(refused(&value)),
        })
    }
}

/// Fails in the same cases as the conversion to `Bson`, or if the value is not an object.
impl TryFrom<Value> for Document {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::Object(members) => {
                let mut document = Self::new();
                convert_members(members, |key, value: Bson| document.insert(key, value))?;
                Ok(document)
            }
            Value::Map(_) | Value::Typed(_) => Err(refusal("a bson::Document", &value)),
            _ => {
                let cause =
                    format!("found {}, expected an object for a bson::Document", value.kind());
                Err(Error::new(ErrorKind::Mismatch, cause))
            }
        }
    }
}

fn scalar(value: &Extended) -> Option<Bson> {
    if let Rare::BigInt(bytes) = value.as_rare() {
        let wide = Rare::big_as_i64(bytes)?;
        return Some(wide.try_into().map_or(Bson::Int64(wide), Bson::Int32));
    }
    Some(match Extended::from_rare(as_bson_type(value.as_rare())?)? {
        Extended::ObjectId(id) => id.into(),
        Extended::DateTime(date) => date.into(),
        Extended::Decimal128(decimal) => decimal.into(),
        Extended::Binary(binary) => binary.into(),
        Extended::Timestamp(timestamp) => timestamp.into(),
        Extended::Regex(regex) => Bson::RegularExpression(regex.try_into().ok()?),
        Extended::Code(code) => Bson::JavaScriptCode(code),
        Extended::Symbol(symbol) => Bson::Symbol(symbol),
        Extended::Undefined => Bson::Undefined,
        Extended::MinKey => Bson::MinKey,
        Extended::MaxKey => Bson::MaxKey,
        // Only serde can make a `DbPointer`.
        pointer => crate::from_value(&pointer.into()).ok()?,
    })
}
