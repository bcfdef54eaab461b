//! Decodes wrappers into scalars.

use super::{Body, Leaf, Name, Node, is_name};
use crate::scalar::calendar::{self, Grammar};
use crate::scalar::{hex, radix};
use crate::{
    Binary, Decimal128, Extended, Instant, LocalDate, LocalDateTime, LocalTime, Scalar, ScalarRef,
};
use alloc::{format, vec::Vec};
use base64::{Engine, prelude::BASE64_STANDARD_NO_PAD};
use bjson_core::{Error, ErrorKind, Limit, Limits, Rare, Result};
use core::str::FromStr;

/// Selects which Extended JSON v1 forms are accepted. Each level includes the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Legacy {
    /// No legacy forms.
    None,
    /// The forms that `mongoimport` accepts by default: a `$date` with bare milliseconds or with an
    /// offset like `+0100`, and `$binary` with `$type`.
    Mongoimport,
    /// Also `$regex` with `$options`, which doubles as a query operator.
    All,
}

/// Decodes a `wrapper` in any [`WrapperStyle`](super::WrapperStyle) into its scalar. If `legacy` is
/// true, Extended JSON v1 forms are also accepted.
///
/// # Errors
/// Fails if it is not a scalar wrapper, or has more digits than `limits` allows.
pub fn read(wrapper: &Node<'_>, legacy: bool, limits: &Limits) -> Result<Scalar> {
    let Node::Object(members) = wrapper else { return Err(malformed("a wrapper")) };
    let legacy = if legacy { Legacy::All } else { Legacy::None };
    let room = &mut Vec::new();
    let scalar = match members.as_slice() {
        [(key, node)] => {
            // The `bson` crate uses this name for the bits of a Decimal128.
            let is_bits = key == "$numberDecimalBytes" && matches!(node, Node::Bytes(_));
            let name = if is_bits { Some(Name::NumberDecimal) } else { Name::of(key) };
            match name.zip(node.as_body()) {
                Some((name, body)) if exceeds_digits(name, &body, limits.digits) => {
                    return Err(Limit::Digits.exceeded());
                }
                Some((name, body)) => decode(name, &body, legacy, room),
                None => None,
            }
        }
        _ => wrapper.as_body().and_then(|members| decode_legacy(&members, legacy, room)),
    };
    let name = || members.iter().map(|(key, _)| &**key).find(|key| is_name(key));
    scalar.and_then(to_owned).ok_or_else(|| malformed(name().unwrap_or("a wrapper")))
}

fn to_owned(scalar: ScalarRef<'_>) -> Option<Scalar> {
    Some(match scalar {
        ScalarRef::I8(value) => Scalar::I8(value),
        ScalarRef::I16(value) => Scalar::I16(value),
        ScalarRef::I32(value) => Scalar::I32(value),
        ScalarRef::I64(value) => Scalar::I64(value),
        ScalarRef::F32(value) => Scalar::F32(value),
        ScalarRef::F64(value) => Scalar::F64(value),
        ScalarRef::Rare(value) => Scalar::Extended(Extended::from_rare(value)?),
    })
}

/// Returns the error for a malformed wrapper called `name`.
#[cold]
pub fn malformed(name: &str) -> Error {
    let cause = format!("{name} has a missing, extra or malformed member");
    Error::new(ErrorKind::Invalid, cause)
}

/// Returns true if the wrapper is a big number with more than `max` digits. Call this before
/// [`decode`], which takes quadratic time in the number of digits.
#[inline]
pub fn exceeds_digits(name: Name, body: &Body<'_>, max: usize) -> bool {
    let digits = match name {
        Name::BigInteger => body.leaf(),
        Name::BigDecimal => body.pair("unscaled", "scale").map(|(unscaled, _)| unscaled),
        _ => return false,
    };
    digits.and_then(Leaf::text).is_some_and(|text| text.trim_start_matches('-').len() > max)
}

/// Decodes the wrapper `{name: body}`, if it is well formed. Bytes and big numbers are stored in
/// `room`.
pub fn decode<'a>(
    name: Name,
    body: &Body<'a>,
    legacy: Legacy,
    room: &'a mut Vec<u8>,
) -> Option<ScalarRef<'a>> {
    match name {
        Name::Oid => Some(ScalarRef::Rare(Rare::ObjectId(body.leaf()?.object_id()?.bytes()))),
        Name::Date => date(body, legacy).map(ScalarRef::Rare),
        Name::NumberInt
        | Name::NumberLong
        | Name::NumberDouble
        | Name::NumberByte
        | Name::NumberShort
        | Name::NumberFloat
        | Name::NumberDecimal => decode_number(name, body.leaf()?),
        _ => decode_other(name, body, room).map(ScalarRef::Rare),
    }
}

/// Like [`decode`], but only for the wrappers whose names start with `$number`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn decode_number(name: Name, leaf: Leaf<'_>) -> Option<ScalarRef<'static>> {
    Some(match name {
        Name::NumberInt => ScalarRef::I32(integer(leaf)?),
        Name::NumberLong => ScalarRef::I64(integer(leaf)?),
        Name::NumberDouble => ScalarRef::F64(float(leaf)?),
        Name::NumberByte => ScalarRef::I8(integer(leaf)?),
        Name::NumberShort => ScalarRef::I16(integer(leaf)?),
        Name::NumberFloat => ScalarRef::F32(float(leaf)?),
        Name::NumberDecimal => ScalarRef::Rare(Rare::Decimal128(decimal128(leaf)?)),
        _ => return None,
    })
}

/// Parses the text of a `$date` into milliseconds, if it is in UTC with three fractional digits or
/// none.
#[inline]
pub fn decode_relaxed_date(text: &str) -> Option<i64> {
    calendar::parse_utc_millis(text)
}

fn decode_other<'a>(name: Name, body: &Body<'a>, room: &'a mut Vec<u8>) -> Option<Rare<'a>> {
    Some(match name {
        Name::Binary => binary(body.pair("base64", "subType")?, room)?,
        Name::Uuid => Rare::Binary(Binary::UUID, uuid(body.leaf()?.text()?, room)?),
        Name::BigInteger => Rare::BigInt(big(body.leaf()?, room)?),
        Name::BigDecimal => {
            let (unscaled, scale) = body.pair("unscaled", "scale")?;
            Rare::BigDecimal(big(unscaled, room)?, scale.int()?)
        }
        Name::Instant => {
            let (seconds, nanos) = body.pair("seconds", "nanos")?;
            let Instant(seconds, nanos) = Instant::new(integer(seconds)?, nanos.int()?)?;
            Rare::Instant(seconds, nanos)
        }
        Name::LocalDate => Rare::LocalDate(body.leaf()?.parse::<LocalDate>()?.0),
        Name::LocalTime => Rare::LocalTime(body.leaf()?.parse::<LocalTime>()?.0),
        Name::LocalDateTime => {
            let LocalDateTime { date, time } = body.leaf()?.parse()?;
            Rare::LocalDateTime(date.0, time.0)
        }
        Name::ZonedDateTime => {
            let (local, zone) = body.pair("local", "zone")?;
            let LocalDateTime { date, time } = local.parse()?;
            Rare::ZonedDateTime(date.0, time.0, zone.text()?)
        }
        Name::Char => Rare::Char(body.leaf()?.int()?),
        Name::Reference => Rare::Reference(body.leaf()?.text()?),
        Name::RegularExpression => regex(body.pair("pattern", "options")?)?,
        Name::Timestamp => {
            let (time, increment) = body.pair("t", "i")?;
            Rare::Timestamp(time.int()?, increment.int()?)
        }
        Name::DbPointer => {
            let (namespace, Leaf::Id(id)) = body.pair("$ref", "$id")? else { return None };
            Rare::DbPointer(namespace.text()?, id.bytes())
        }
        Name::Code => Rare::Code(body.leaf()?.text()?),
        Name::Symbol => Rare::Symbol(body.leaf()?.text()?),
        Name::Undefined if body.leaf()? == Leaf::True => Rare::Undefined,
        Name::MinKey if body.leaf()? == Leaf::Int(1) => Rare::MinKey,
        Name::MaxKey if body.leaf()? == Leaf::Int(1) => Rare::MaxKey,
        _ => return None,
    })
}

/// Returns true if a two-member legacy wrapper may start with this key.
#[inline]
pub fn is_legacy_key(key: &str, legacy: Legacy) -> bool {
    match key {
        "$binary" | "$type" => legacy >= Legacy::Mongoimport,
        "$regex" | "$options" => legacy == Legacy::All,
        _ => false,
    }
}

/// Decodes a two-member legacy wrapper, if it is well formed.
pub fn decode_legacy<'a>(
    members: &Body<'a>,
    legacy: Legacy,
    room: &'a mut Vec<u8>,
) -> Option<ScalarRef<'a>> {
    let value = match members.pair("$binary", "$type") {
        Some(pair) if legacy >= Legacy::Mongoimport => binary(pair, room),
        None if legacy == Legacy::All => regex(members.pair("$regex", "$options")?),
        _ => None,
    };
    value.map(ScalarRef::Rare)
}

/// Parses the text in the shell's `ISODate(…)`, which may omit the zone or the time.
pub fn decode_shell_date(text: &str) -> Option<Rare<'static>> {
    date_text(text, Grammar::Shell)
}

/// Decodes hex digits into `room`.
pub fn decode_hex<'a>(text: &str, room: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    room.resize(text.len() / 2, 0);
    hex::decode(text.as_bytes(), room).map(|()| &**room)
}

/// Decodes base64, with or without padding, into `room`.
pub fn decode_base64<'a>(text: &str, room: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    room.clear();
    BASE64_STANDARD_NO_PAD.decode_vec(text.trim_end_matches('='), room).ok()?;
    Some(room)
}

#[inline]
fn integer<T: FromStr>(leaf: Leaf<'_>) -> Option<T> {
    leaf.text().filter(|text| !text.starts_with('+'))?.parse().ok()
}

#[inline]
fn float<T: FromStr>(leaf: Leaf<'_>) -> Option<T> {
    // Rust also parses words like `inf`, which Extended JSON does not allow. None of them ends in a
    // digit.
    let is_known = |text: &&str| {
        matches!(text.as_bytes(), [.., b'0'..=b'9' | b'.'] | b"NaN" | b"Infinity" | b"-Infinity")
    };
    leaf.text().filter(is_known)?.parse().ok()
}

#[inline]
fn decimal128(leaf: Leaf<'_>) -> Option<u128> {
    match leaf {
        Leaf::Bytes(bytes) => bytes.try_into().ok().map(u128::from_le_bytes),
        _ => Decimal128::from_text(leaf.text()?).map(Decimal128::to_bits),
    }
}

fn big<'a>(leaf: Leaf<'a>, room: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    if let Leaf::Bytes(bytes) = leaf {
        return Some(bytes);
    }
    let text = leaf.text().filter(|text| !text.contains(['+', 'x', 'X']))?;
    radix::parse(text, room)?;
    Some(Rare::trim_big(room))
}

fn date(body: &Body<'_>, legacy: Legacy) -> Option<Rare<'static>> {
    let is_legacy = legacy != Legacy::None;
    match *body {
        Body::Leaf(Leaf::Text(text)) => {
            date_text(text, if is_legacy { Grammar::Legacy } else { Grammar::Rfc3339 })
        }
        Body::Leaf(Leaf::Int(millis)) if is_legacy => Some(Rare::DateTime(millis)),
        Body::One(("$numberLong", millis)) => {
            millis.int().or_else(|| integer(millis)).map(Rare::DateTime)
        }
        _ => None,
    }
}

/// Parses a date. A time with sub-millisecond precision becomes an instant, so that truncating it
/// to a date counts as a loss.
fn date_text(text: &str, grammar: Grammar) -> Option<Rare<'static>> {
    let (seconds, nanos) = calendar::parse_instant(text, grammar)?;
    let instant = Instant(seconds, nanos);
    let date = instant.to_date()?;
    Some(if instant == date.into() {
        Rare::DateTime(date.millis())
    } else {
        Rare::Instant(seconds, nanos)
    })
}

fn binary<'a>((data, subtype): (Leaf<'a>, Leaf<'a>), room: &'a mut Vec<u8>) -> Option<Rare<'a>> {
    let subtype = subtype.text().filter(|digits| digits.len() <= 2 && !digits.starts_with('+'))?;
    let subtype = u8::from_str_radix(subtype, 16).ok()?;
    let bytes = match data {
        Leaf::Bytes(bytes) => bytes,
        _ => decode_base64(data.text()?, room)?,
    };
    Some(Rare::Binary(subtype, bytes))
}

fn regex<'a>((pattern, options): (Leaf<'a>, Leaf<'a>)) -> Option<Rare<'a>> {
    Some(Rare::Regex(pattern.text()?, options.text()?))
}

/// Parses a UUID, which must have either all four hyphens or none.
fn uuid<'a>(text: &str, room: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    if text.len() == 32 {
        return decode_hex(text, room);
    }
    room.clear();
    room.extend(hex::decode_uuid(text)?);
    Some(room)
}
