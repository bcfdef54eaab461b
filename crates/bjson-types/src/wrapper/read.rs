//! From a wrapper to its scalar.

use super::{CODE, Node, is_name};
use crate::scalar::digits::{Digits, all_digits};
use crate::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, ObjectId,
    Regex, Scalar, Timestamp, ZonedDateTime, scalar::calendar,
};
use alloc::{format, vec::Vec};
use base64::{Engine, prelude::BASE64_STANDARD_NO_PAD};
use bjson_core::{Error, ErrorKind, Limit, Limits, Result};
use core::str::FromStr;

/// The scalar that `wrapper` spells, in any [`WrapperStyle`](super::WrapperStyle). With `legacy`, the forms
/// of Extended JSON v1 are read too.
///
/// # Errors
/// If it is no wrapper of a scalar, or holds more digits than `limits` allow.
pub fn read(wrapper: &Node<'_>, legacy: bool, limits: &Limits) -> Result<Scalar> {
    let Node::Object(members) = wrapper else { return Err(malformed("a wrapper")) };
    let scalar = match members.as_slice() {
        [(name, body)] => {
            let big = if name == "$bigDecimal" {
                body.pair("unscaled", "scale").map(|pair| pair.0)
            } else {
                Some(body)
            };
            if let ("$bigInteger" | "$bigDecimal", Some(Node::Str(digits))) = (&**name, big)
                && digits.trim_start_matches('-').len() > limits.digits
            {
                return Err(Limit::Digits.exceeded());
            }
            number(name, body).or_else(|| extended(name, body, legacy).map(Scalar::Extended))
        }
        _ if legacy => legacy_pair(wrapper).map(Scalar::Extended),
        _ => None,
    };
    let name = || members.iter().map(|(key, _)| &**key).find(|key| is_name(key));
    scalar.ok_or_else(|| malformed(name().unwrap_or("a wrapper")))
}

/// The error for a wrapper called `name` that lacks its proper form.
#[cold]
pub fn malformed(name: &str) -> Error {
    let cause = format!("{name} has a missing, extra or malformed member");
    Error::new(ErrorKind::Invalid, cause)
}

fn number(name: &str, body: &Node<'_>) -> Option<Scalar> {
    Some(match name {
        "$numberByte" => Scalar::I8(integer(body)?),
        "$numberShort" => Scalar::I16(integer(body)?),
        "$numberInt" => Scalar::I32(integer(body)?),
        "$numberLong" => Scalar::I64(integer(body)?),
        "$numberFloat" => Scalar::F32(float(body)?),
        "$numberDouble" => Scalar::F64(float(body)?),
        _ => return None,
    })
}

fn extended(name: &str, body: &Node<'_>, legacy: bool) -> Option<Extended> {
    Some(match (name, body) {
        ("$oid", _) => object_id(body)?.into(),
        ("$date", _) => date(body, legacy)?.into(),
        ("$binary", _) => body.pair("base64", "subType").and_then(binary)?,
        ("$uuid", _) => Binary::new(Binary::UUID, uuid(body.text()?)?).into(),
        // The second name is the `bson` crate's.
        ("$numberDecimal" | "$numberDecimalBytes", Node::Bytes(bytes)) => {
            Decimal128::from_bits(u128::from_le_bytes((**bytes).try_into().ok()?)).into()
        }
        ("$numberDecimal", _) => Extended::Decimal128(body.parse()?),
        ("$bigInteger", _) => big(body)?.into(),
        ("$bigDecimal", _) => {
            let (unscaled, scale) = body.pair("unscaled", "scale")?;
            BigDecimal::new(big(unscaled)?, scale.int()?).into()
        }
        ("$instant", _) => {
            let (seconds, nanos) = body.pair("seconds", "nanos")?;
            Instant::new(integer(seconds)?, nanos.int()?)?.into()
        }
        ("$localDate", _) => Extended::LocalDate(body.parse()?),
        ("$localTime", _) => Extended::LocalTime(body.parse()?),
        ("$localDateTime", _) => Extended::LocalDateTime(body.parse()?),
        ("$zonedDateTime", _) => {
            let (local, zone) = body.pair("local", "zone")?;
            ZonedDateTime { local: local.parse()?, zone: zone.text()?.into() }.into()
        }
        ("$char", _) => Extended::Char(body.int()?),
        ("$reference", _) => Extended::Reference(body.text()?.into()),
        ("$regularExpression", _) => body.pair("pattern", "options").and_then(regex)?,
        ("$timestamp", _) => {
            let (time, increment) = body.pair("t", "i")?;
            Timestamp { time: time.int()?, increment: increment.int()? }.into()
        }
        ("$dbPointer", _) => {
            let (namespace, id) = body.pair("$ref", "$id")?;
            DbPointer { namespace: namespace.text()?.into(), id: object_id(id.only("$oid")?)? }
                .into()
        }
        (CODE, _) => Extended::Code(body.text()?.into()),
        ("$symbol", _) => Extended::Symbol(body.text()?.into()),
        ("$undefined", Node::Bool(true)) => Extended::Undefined,
        ("$minKey", Node::Int(1)) => Extended::MinKey,
        ("$maxKey", Node::Int(1)) => Extended::MaxKey,
        _ => return None,
    })
}

fn legacy_pair(wrapper: &Node<'_>) -> Option<Extended> {
    let old_binary = wrapper.pair("$binary", "$type").and_then(binary);
    old_binary.or_else(|| wrapper.pair("$regex", "$options").and_then(regex))
}

fn integer<T: FromStr>(body: &Node<'_>) -> Option<T> {
    let text = body.text()?;
    all_digits(text.strip_prefix('-').unwrap_or(text)).then(|| text.parse().ok())?
}

fn float<T: FromStr>(body: &Node<'_>) -> Option<T> {
    let text = body.text()?;
    let known = matches!(text, "NaN" | "Infinity" | "-Infinity") || Digits::parse(text).is_some();
    known.then(|| text.parse().ok())?
}

fn big(body: &Node<'_>) -> Option<BigInt> {
    match body {
        Node::Bytes(bytes) => Some(BigInt::from_signed_bytes_be(bytes)),
        _ => integer(body),
    }
}

fn object_id(body: &Node<'_>) -> Option<ObjectId> {
    match body {
        Node::Bytes(bytes) => (**bytes).try_into().ok().map(ObjectId::from_bytes),
        _ => body.parse(),
    }
}

fn date(body: &Node<'_>, legacy: bool) -> Option<DateTime> {
    match body {
        Node::Int(millis) if legacy => Some(DateTime::from_millis(*millis)),
        Node::Str(text) => {
            let (seconds, nanos) = calendar::parse_instant(text, legacy)?;
            Instant(seconds, nanos).to_exact_date()
        }
        _ => {
            let millis = body.only("$numberLong")?;
            millis.int().or_else(|| integer(millis)).map(DateTime::from_millis)
        }
    }
}

fn binary((data, subtype): (&Node<'_>, &Node<'_>)) -> Option<Extended> {
    let bytes = match data {
        Node::Bytes(bytes) => bytes.to_vec(),
        _ => BASE64_STANDARD_NO_PAD.decode(data.text()?.trim_end_matches('=')).ok()?,
    };
    let subtype = subtype.text().filter(|digits| digits.len() <= 2 && !digits.starts_with('+'))?;
    Some(Binary { subtype: u8::from_str_radix(subtype, 16).ok()?, bytes }.into())
}

fn regex((pattern, options): (&Node<'_>, &Node<'_>)) -> Option<Extended> {
    Some(Regex::new(pattern.text()?, options.text()?).into())
}

fn uuid(text: &str) -> Option<Vec<u8>> {
    let groups = || text.split('-').map(str::len);
    (groups().eq([8, 4, 4, 4, 12]) || groups().eq([32]))
        .then(|| hex::decode(text.replace('-', "")).ok())?
}

impl Node<'_> {
    fn text(&self) -> Option<&str> {
        if let Self::Str(text) = self { Some(text) } else { None }
    }

    fn parse<T: FromStr>(&self) -> Option<T> {
        self.text()?.parse().ok()
    }

    fn int<T: TryFrom<i64>>(&self) -> Option<T> {
        if let Self::Int(value) = self { (*value).try_into().ok() } else { None }
    }

    /// The value of an object's one member.
    fn only(&self, name: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        if let [(key, node)] = members.as_slice() { (key == name).then_some(node) } else { None }
    }

    /// The values of an object's two members, which may come in either order.
    fn pair(&self, first: &str, second: &str) -> Option<(&Self, &Self)> {
        let Self::Object(members) = self else { return None };
        let find = |name: &str| members.iter().find(|(key, _)| key == name).map(|(_, node)| node);
        find(first).zip(find(second)).filter(|_| members.len() == 2)
    }
}
