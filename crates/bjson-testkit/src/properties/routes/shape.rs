//! A Rust value that can call every method of a serde serializer.

use arbitrary::{Result, Unstructured};
use bjson::{Extended, Value};
use bson_spec::native;
use serde::{Serialize, Serializer};

/// Any Rust value, represented by the serializer calls that it makes.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Shape {
    Value(Value),
    Byte(u8),
    Unsigned(u64),
    Wide(i128),
    Char(char),
    Address(std::net::Ipv4Addr),
    Native(#[serde(serialize_with = "as_native")] Value),
    Option(Option<Box<Shape>>),
    Items(Vec<Shape>),
    Map(#[serde(serialize_with = "as_map")] Vec<(Shape, Shape)>),
    Struct {
        a: Box<Shape>,
        b: Box<Shape>,
    },
    Flattened {
        #[serde(flatten)]
        rest: Box<Variant>,
    },
    Variant(Box<Variant>),
}

#[derive(Debug, Serialize)]
pub(super) enum Variant {
    Unit,
    Newtype(Shape),
    Tuple(Shape, Shape),
    #[serde(rename = "com.example.Bean")]
    Struct {
        a: Shape,
    },
}

fn as_native<S: Serializer>(value: &Value, serializer: S) -> Result<S::Ok, S::Error> {
    match value.as_extended() {
        Some(Extended::BigDecimal(decimal)) => native::serialize(decimal, serializer),
        Some(Extended::Instant(instant)) => native::serialize(instant, serializer),
        Some(Extended::DateTime(date)) => native::date::serialize(date, serializer),
        Some(Extended::LocalDate(date)) => native::serialize(date, serializer),
        _ => value.serialize(serializer),
    }
}

fn as_map<S: Serializer>(pairs: &[(Shape, Shape)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

impl Shape {
    pub(super) fn arbitrary(data: &mut Unstructured<'_>, depth: usize) -> Result<Self> {
        let inner = |data: &mut Unstructured<'_>| Self::arbitrary(data, depth - 1);
        let variant = |data: &mut Unstructured<'_>| {
            Ok(Box::new(match data.choose_index(4)? {
                0 => Variant::Unit,
                1 => Variant::Newtype(inner(data)?),
                2 => Variant::Tuple(inner(data)?, inner(data)?),
                _ => Variant::Struct { a: inner(data)? },
            }))
        };
        let count = data.int_in_range(0..=3)?;
        Ok(match data.choose_index(if depth == 0 { 9 } else { 17 })? {
            0 | 1 => Self::Value(data.arbitrary()?),
            2 => Self::Byte(data.arbitrary()?),
            3 => Self::Unsigned(data.arbitrary::<u64>()? << data.choose_index(64)?),
            4 => Self::Wide(data.arbitrary::<i128>()? >> data.choose_index(128)?),
            5 => Self::Char(data.arbitrary()?),
            6 => Self::Address(data.arbitrary::<u32>()?.into()),
            7 => Self::Native(data.arbitrary()?),
            8 => {
                let unscaled = data.arbitrary::<i64>()? >> data.choose_index(64)?;
                Self::Native(bson_spec::BigDecimal::new(unscaled, count * 3).into())
            }
            9 => Self::Option((count > 0).then(|| inner(data).map(Box::new)).transpose()?),
            10 | 11 => Self::Items((0..count).map(|_| inner(data)).collect::<Result<_>>()?),
            12 => {
                let pairs = (0..count).map(|_| Ok((inner(data)?, inner(data)?)));
                Self::Map(pairs.collect::<Result<_>>()?)
            }
            13 | 14 => Self::Struct { a: inner(data)?.into(), b: inner(data)?.into() },
            15 => Self::Flattened { rest: variant(data)? },
            _ => Self::Variant(variant(data)?),
        })
    }
}
