//! serde for the scalars. bjson's own serializer knows [`SCALAR_TOKEN`] and writes the native type;
//! any other sees the wrapper of typed JSON.

use crate::wrapper::{self, Node, WrapperStyle};
use crate::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
    LocalDateTime, LocalTime, ObjectId, Regex, Scalar, Timestamp, ZonedDateTime, plain_text,
};
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use bjson_core::{Limits, Rare};
use core::{fmt, str::FromStr};
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use serde::{Serialize, Serializer};

/// The name of the newtype struct around a wrapper.
pub const SCALAR_TOKEN: &str = "$bjson::Scalar";

/// Serializes as the wrapper of a scalar.
#[derive(Clone, Copy, Debug)]
pub struct AsWrapper<'a>(pub Rare<'a>);

impl Serialize for AsWrapper<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let readable = serializer.is_human_readable();
        let style = if readable { WrapperStyle::Canonical } else { WrapperStyle::Compact };
        wrapper::to_node(self.0, style).serialize(serializer)
    }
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

impl<'de> Deserialize<'de> for Node<'static> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NodeVisitor)
    }
}

struct NodeVisitor;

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
        while let Some((key, node)) = map.next_entry::<String, _>()? {
            members.push((key.into(), node));
        }
        Ok(Node::Object(members))
    }
}

/// Reads a scalar for a Rust type. `own` takes it if it has a type of the Rust type's own; any other
/// value is given to `parse` as text, so that numbers convert and a stand-in reads back.
///
/// # Errors
/// The deserializer's, or if neither function takes the value.
pub fn deserialize_scalar<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    expected: &str,
    own: impl FnOnce(Extended) -> Result<T, Extended>,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Result<T, D::Error> {
    let refused = |other: Extended| (other.kind().to_string(), plain_text(other.as_rare()));
    let shown = |text: String| (format!("`{text}`"), text);
    let taken = match deserializer.deserialize_newtype_struct(SCALAR_TOKEN, NodeVisitor)? {
        Node::Bool(value) => Err(shown(value.to_string())),
        Node::Int(value) => Err(shown(value.to_string())),
        Node::Float(value) => Err(shown(format!("{value:?}"))),
        Node::Numeral(text) | Node::Str(text) => Err(shown(text.into_owned())),
        Node::Bytes(bytes) => own(Binary::new(Binary::GENERIC, bytes).into()).map_err(refused),
        node => match wrapper::read(&node, false, &Limits::new()).map_err(de::Error::custom)? {
            Scalar::Extended(value) => own(value).map_err(refused),
            Scalar::I8(value) => Err(shown(value.to_string())),
            Scalar::I16(value) => Err(shown(value.to_string())),
            Scalar::I32(value) => Err(shown(value.to_string())),
            Scalar::I64(value) => Err(shown(value.to_string())),
            Scalar::F32(value) => Err(shown(format!("{value:?}"))),
            Scalar::F64(value) => Err(shown(format!("{value:?}"))),
        },
    };
    taken.or_else(|(found, text)| {
        // Parsing a big number takes quadratic time, and no limit has seen a string's length.
        let parsed = (text.len() <= 2 * Limits::new().digits).then(|| parse(&text));
        parsed
            .flatten()
            .ok_or_else(|| de::Error::invalid_type(de::Unexpected::Other(&found), &expected))
    })
}

fn from_text<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

fn date_from_text(text: &str) -> Option<DateTime> {
    from_text(text).or_else(|| from_text(text).map(DateTime::from_millis))
}

fn no_text<T>(_: &str) -> Option<T> {
    None
}

impl Serialize for Extended {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(SCALAR_TOKEN, &AsWrapper(self.as_rare()))
    }
}

impl<'de> Deserialize<'de> for Extended {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_scalar(deserializer, "a type that JSON lacks", Ok, no_text)
    }
}

macro_rules! scalars {
    ($($name:ident: $expected:literal, $parse:ident;)*) => {$(
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_newtype_struct(SCALAR_TOKEN, &AsWrapper(self.into()))
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let own = |any| if let Extended::$name(own) = any { Ok(own) } else { Err(any) };
                deserialize_scalar(deserializer, $expected, own, $parse)
            }
        }
    )*};
}

scalars! {
    BigInt: "an integer", from_text;
    BigDecimal: "a decimal", from_text;
    Decimal128: "a Decimal128", from_text;
    Binary: "binary data", no_text;
    DateTime: "a date in whole milliseconds", date_from_text;
    Instant: "an instant", from_text;
    LocalDate: "a local date", from_text;
    LocalTime: "a local time", from_text;
    LocalDateTime: "a local date and time", from_text;
    ZonedDateTime: "a zoned date and time", from_text;
    ObjectId: "an ObjectId", from_text;
    Regex: "a regular expression", no_text;
    Timestamp: "a timestamp", no_text;
    DbPointer: "a DBPointer", no_text;
}
