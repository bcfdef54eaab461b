//! The types of the values in a document, and the types in which a bare value can be stored.

use super::read::{Children, Nested, open_container, read_value};
use crate::Navigate;
use alloc::{boxed::Box, format, string::String, vec::Vec};
use bjson_core::{Key, Kind, Limits, Rare, Result};
use bjson_types::{
    BigDecimal, BigInt, Binary, DateTime, Decimal128, Digits, Extended, Instant, KeyText,
    LocalDate, LocalDateTime, LocalTime, ObjectId, ZonedDateTime,
};
use bjson_value::{Reader, Value};
use core::str::FromStr;

/// The length of a UUID in bytes.
const UUID_LEN: usize = 16;

/// The type of a scalar, in as much detail as the format stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ScalarType {
    I8,
    I16,
    I32,
    I64,
    BigInt,
    F32,
    F64,
    BigDecimal,
    Decimal128,
    /// A number that is stored as its digits, with no type.
    BareNumber,
    /// Sixteen bytes of binary data with this subtype. Java stores a UUID as plain bytes.
    Uuid(u8),
    Other(Kind),
}

impl ScalarType {
    pub(super) fn of_rare(value: Rare<'_>) -> Self {
        match value {
            Rare::BigInt(_) => Self::BigInt,
            Rare::BigDecimal(..) => Self::BigDecimal,
            Rare::Decimal128(_) => Self::Decimal128,
            Rare::Numeral(_) => Self::BareNumber,
            Rare::Binary(subtype, bytes) if bytes.len() == UUID_LEN => Self::Uuid(subtype),
            other => Self::Other(other.kind()),
        }
    }

    pub(super) fn of(value: &Value) -> Self {
        match value {
            Value::I8(_) => Self::I8,
            Value::I16(_) => Self::I16,
            Value::I32(_) => Self::I32,
            Value::I64(_) => Self::I64,
            Value::F32(_) => Self::F32,
            Value::F64(_) => Self::F64,
            Value::Extended(value) => Self::of_rare(value.as_rare()),
            other => Self::Other(other.kind()),
        }
    }

    pub(super) fn kind(self) -> Kind {
        match self {
            Self::I8 | Self::I16 | Self::I32 | Self::I64 | Self::BigInt => Kind::Integer,
            Self::F32 | Self::F64 | Self::BareNumber => Kind::Float,
            Self::BigDecimal | Self::Decimal128 => Kind::Decimal,
            Self::Uuid(_) => Kind::Bytes,
            Self::Other(kind) => kind,
        }
    }

    /// Returns true if JSON does not have this type, which makes it easy to replace with
    /// another type by accident.
    pub(super) fn is_special(self) -> bool {
        use Kind::*;
        matches!(self.kind(), Decimal | ObjectId | Bytes | Regex | Timestamp | DateTime | Instant)
            || matches!(self.kind(), ZonedDateTime | LocalDate | LocalTime | LocalDateTime)
    }
}

/// The type of a value in a document, including the types of its children.
#[derive(Debug)]
pub(super) enum Type {
    Scalar(ScalarType),
    Class(Box<(String, Type)>),
    Array(Vec<Type>),
    Object(Vec<Member>),
}

#[derive(Debug)]
pub(super) struct Member {
    pub(super) name: String,
    pub(super) key: Type,
    pub(super) value: Type,
}

impl Type {
    /// Reads the type of the next value. Containers more than `levels` deep are treated as
    /// empty.
    pub(super) fn read<'de, R: Navigate<'de>>(reader: &mut R, levels: usize) -> Result<Self> {
        match open_container(reader)? {
            Some(children) => Self::read_children(reader, children, levels),
            None => Self::read_other(reader, levels),
        }
    }

    fn read_other<'de, R: Navigate<'de>>(reader: &mut R, levels: usize) -> Result<Self> {
        let mut found = Self::Scalar(ScalarType::Other(Kind::CodeWithScope));
        let scalar = read_value(reader, &mut |reader, nested| {
            found = match nested {
                Nested::Scope => return reader.skip_unchecked(),
                Nested::Class(name) => {
                    Self::Class(Box::new((name.into(), Self::read(reader, levels)?)))
                }
                Nested::Container(children) => Self::read_children(reader, children, levels)?,
            };
            Ok(())
        })?;
        Ok(scalar.map_or(found, Self::Scalar))
    }

    /// Reads the rest of an open container.
    pub(super) fn read_children<'de, R: Navigate<'de>>(
        reader: &mut R,
        mut children: Children<R::Frame>,
        levels: usize,
    ) -> Result<Self> {
        let (mut items, mut members) = (Vec::new(), Vec::new());
        if levels == 0 {
            while children.next(reader)?.is_some() {
                reader.skip_unchecked()?;
            }
        } else if children.is_array {
            while reader.next_item(&mut children.frame)? {
                items.push(Self::read(reader, levels - 1)?);
            }
        } else {
            while let Some((name, key)) = read_key(reader, &mut children.frame)? {
                members.push(Member { name, key, value: Self::read(reader, levels - 1)? });
            }
        }
        Ok(if children.is_array { Self::Array(items) } else { Self::Object(members) })
    }

    pub(super) fn without_class(&self) -> &Self {
        let mut inner = self;
        while let Self::Class(class) = inner {
            inner = &class.1;
        }
        inner
    }

    pub(super) fn class_name(&self) -> Option<&str> {
        if let Self::Class(class) = self { Some(&class.0) } else { None }
    }

    pub(super) fn scalar(&self) -> Option<ScalarType> {
        if let Self::Scalar(scalar) = self.without_class() { Some(*scalar) } else { None }
    }

    pub(super) fn items(&self) -> &[Self] {
        if let Self::Array(items) = self.without_class() { items } else { &[] }
    }

    pub(super) fn members(&self) -> &[Member] {
        if let Self::Object(members) = self.without_class() { members } else { &[] }
    }

    pub(super) fn kind(&self) -> Kind {
        match self.without_class() {
            Self::Scalar(scalar) => scalar.kind(),
            Self::Array(_) => Kind::Array,
            _ => Kind::Object,
        }
    }

    /// Returns true if this is an object whose keys are data, so that its values should all
    /// have the same type.
    pub(super) fn is_map(&self) -> bool {
        let is_string = |key: &Self| matches!(key, Self::Scalar(ScalarType::Other(Kind::String)));
        self.class_name().is_some_and(|name| name.ends_with("Map"))
            || self.members().iter().any(|member| !is_string(&member.key))
    }
}

/// Reads the text and type of an object's next key.
#[inline(never)]
fn read_key<'de, R: Navigate<'de>>(
    reader: &mut R,
    frame: &mut R::Frame,
) -> Result<Option<(String, Type)>> {
    Ok(match reader.next_key(frame, false)? {
        Some(Key::Value) => {
            let name = KeyText::of(|text| text.copy_with_calls(&mut reader.clone()))?;
            Some((name, Type::read(reader, 0)?))
        }
        key => key.map(|key| {
            (key.text().unwrap_or_default().into(), Type::Scalar(ScalarType::Other(Kind::String)))
        }),
    })
}

fn parse<T: FromStr + Into<Value>>(text: &str) -> Option<Value> {
    text.parse::<T>().ok().map(Into::into)
}

/// Parses a JSON number into every type that can represent it. A float can represent a
/// fraction if its shortest decimal form has the same value. A number with a decimal point
/// or an exponent is never an integer.
pub(super) fn number_readings(text: &str) -> Vec<Value> {
    let digits = |text: &str| Digits::of((&text.parse::<BigDecimal>().ok()?).into());
    let Some(exact) = digits(text) else { return Vec::new() };
    let is_integer = !text.contains(['.', 'e', 'E']);
    let holds = |float: &Value| {
        let printed = match *float {
            Value::F32(value) if !is_integer => format!("{value:e}"),
            Value::F64(value) if !is_integer => format!("{value:e}"),
            _ => format!("{:.0}", float.as_f64().unwrap_or(f64::NAN)),
        };
        digits(&printed).is_some_and(|printed| printed.compare(&exact).is_eq())
    };
    let integers = [parse::<i8>, parse::<i16>, parse::<i32>, parse::<i64>, parse::<BigInt>];
    let integers = integers.into_iter().filter(|_| is_integer).filter_map(|parse| parse(text));
    let floats = [parse::<f32>(text), parse::<f64>(text)].into_iter().flatten().filter(holds);
    let decimals = [parse::<BigDecimal>(text), parse::<Decimal128>(text)];
    integers.chain(floats).chain(decimals.into_iter().flatten()).collect()
}

/// Returns NaN or an infinity in every type that can represent it.
pub(super) fn non_finite_readings(value: f64) -> Vec<Value> {
    [(value as f32).into(), value.into(), Decimal128::from(value).into()].into()
}

/// Returns the dates, IDs and other scalars that plain JSON represents as this string.
pub(super) fn text_readings(text: &str) -> Vec<Value> {
    /// The text of a date or an ID is never longer than this.
    const MAX_LEN: usize = 128;
    let mut readings: Vec<Value> =
        [Extended::Symbol(text.into()).into(), Extended::Code(text.into()).into()].into();
    if text.len() > MAX_LEN {
        return readings;
    }
    let is_exact = |date: &Value| parse::<Instant>(text).is_some_and(|own| own.eq_by_value(date));
    let mut units = text.encode_utf16();
    let unit = units.next().filter(|_| units.next().is_none());
    let others = [
        parse::<ObjectId>(text),
        parse::<DateTime>(text).filter(is_exact),
        parse::<Instant>(text),
        parse::<LocalDate>(text),
        parse::<LocalTime>(text),
        parse::<LocalDateTime>(text),
        parse::<ZonedDateTime>(text),
        unit.map(|unit| Extended::Char(unit).into()),
    ];
    readings.extend(others.into_iter().flatten().chain(uuid_readings(text)));
    readings
}

/// Returns the UUIDs that `text` can represent. Subtype 4 uses the standard UUID text, and
/// the others use base64. The byte order of subtype 3 is unknown, so its bytes can only be
/// given as base64.
fn uuid_readings(text: &str) -> Vec<Value> {
    let string = Value::from(text);
    let bytes_of = |wrapper: String| {
        let value = Value::from_typed_json(&wrapper).ok()?;
        value.as_bytes().filter(|bytes| bytes.len() == UUID_LEN).map(<[u8]>::to_vec)
    };
    let standard = bytes_of(format!(r#"{{"$uuid":{string}}}"#));
    let subtypes = if standard.is_some() { [Binary::GENERIC, Binary::UUID] } else { [0, 3] };
    let bytes = standard
        .or_else(|| bytes_of(format!(r#"{{"$binary":{{"base64":{string},"subType":"00"}}}}"#)));
    bytes.iter().flat_map(|bytes| subtypes.map(|kind| Binary::new(kind, &**bytes).into())).collect()
}

/// Returns the non-string keys that a path can refer to with this text.
pub(super) fn key_readings(name: &str) -> impl Iterator<Item = Value> {
    let has_name = move |key: &Value| {
        let text = KeyText::of(|text| text.copy_with_calls(&mut Reader::new(key, &Limits::new())));
        text.is_ok_and(|text| KeyText::matches(&text, name))
    };
    let all = number_readings(name).into_iter().chain(text_readings(name));
    all.chain(parse::<bool>(name)).filter(has_name)
}
