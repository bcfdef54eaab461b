//! From a scalar to its wrapper.

use super::{CODE, Node};
use crate::{BigInt, Extended, LocalDateTime, LocalTime, plain_text};
use alloc::string::{String, ToString};
use alloc::{borrow::Cow, format};
use base64::{Engine, prelude::BASE64_STANDARD};
use bjson_core::Rare;

/// The last millisecond of the year 9999.
const LAST_RELAXED_DATE: i64 = 253_402_300_799_999;

/// One of the ways to spell a wrapper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrapperStyle {
    /// Canonical Extended JSON.
    Canonical,
    /// The same, but with dates as RFC 3339.
    Relaxed,
    /// With bytes and integers in the place of hex, base64 and digits. It keeps every bit, and is
    /// for passing through serde.
    Compact,
}

/// The wrapper of a value.
pub fn to_node(value: Rare<'_>, style: WrapperStyle) -> Node<'_> {
    let compact = style == WrapperStyle::Compact;
    let text = |text: String| Node::Str(text.into());
    let plain = || text(plain_text(value));
    let id = |bytes: [u8; 12]| {
        if compact { Node::Bytes(bytes.to_vec().into()) } else { text(hex::encode(bytes)) }
    };
    let big = |bytes| {
        if compact {
            Node::Bytes(Cow::Borrowed(bytes))
        } else {
            text(BigInt::from_signed_bytes_be(bytes).to_string())
        }
    };
    let (name, body) = match value {
        Rare::BigInt(bytes) => ("$bigInteger", big(bytes)),
        Rare::BigDecimal(bytes, scale) => (
            "$bigDecimal",
            Node::object([("unscaled", big(bytes)), ("scale", Node::Int(scale.into()))]),
        ),
        Rare::Decimal128(bits) if compact => {
            ("$numberDecimal", Node::Bytes(bits.to_le_bytes().to_vec().into()))
        }
        Rare::Decimal128(_) => ("$numberDecimal", plain()),
        Rare::Binary(subtype, bytes) => {
            let data = if compact {
                Node::Bytes(bytes.into())
            } else {
                text(BASE64_STANDARD.encode(bytes))
            };
            ("$binary", Node::object([("base64", data), ("subType", text(hex::encode([subtype])))]))
        }
        Rare::DateTime(millis) if compact => {
            ("$date", Node::object([("$numberLong", Node::Int(millis))]))
        }
        Rare::DateTime(0..=LAST_RELAXED_DATE) if style == WrapperStyle::Relaxed => {
            ("$date", plain())
        }
        Rare::DateTime(millis) => {
            ("$date", Node::object([("$numberLong", text(millis.to_string()))]))
        }
        Rare::Instant(seconds, nanos) => (
            "$instant",
            Node::object([
                ("seconds", text(seconds.to_string())),
                ("nanos", Node::Int(nanos.into())),
            ]),
        ),
        Rare::LocalDate(_) => ("$localDate", plain()),
        Rare::LocalTime(time) => ("$localTime", text(format!("{:#}", LocalTime(time)))),
        Rare::LocalDateTime(date, time) => {
            ("$localDateTime", text(format!("{:#}", LocalDateTime::of(date, time))))
        }
        Rare::ZonedDateTime(date, time, zone) => {
            let local = text(format!("{:#}", LocalDateTime::of(date, time)));
            ("$zonedDateTime", Node::object([("local", local), ("zone", Node::Str(zone.into()))]))
        }
        Rare::Char(unit) => ("$char", Node::Int(unit.into())),
        Rare::Reference(path) => ("$reference", Node::Str(path.into())),
        Rare::ObjectId(bytes) => ("$oid", id(bytes)),
        Rare::Regex(pattern, options) => {
            let options = Node::Str(Rare::sort_options(options));
            (
                "$regularExpression",
                Node::object([("pattern", Node::Str(pattern.into())), ("options", options)]),
            )
        }
        Rare::Timestamp(time, increment) => (
            "$timestamp",
            Node::object([("t", Node::Int(time.into())), ("i", Node::Int(increment.into()))]),
        ),
        Rare::DbPointer(namespace, bytes) => {
            let id = Node::object([("$oid", id(bytes))]);
            ("$dbPointer", Node::object([("$ref", Node::Str(namespace.into())), ("$id", id)]))
        }
        Rare::Code(code) => (CODE, Node::Str(code.into())),
        Rare::Symbol(symbol) => ("$symbol", Node::Str(symbol.into())),
        Rare::Undefined => ("$undefined", Node::Bool(true)),
        Rare::MinKey => ("$minKey", Node::Int(1)),
        Rare::MaxKey => ("$maxKey", Node::Int(1)),
        _ => {
            let parsed = Extended::from_rare(value);
            return parsed
                .map_or_else(plain, |parsed| to_node(parsed.as_rare(), style).into_owned());
        }
    };
    Node::object([(name, body)])
}
