//! Encodes scalars as wrappers.

use super::{Body, Leaf, Name, Node};
use crate::scalar::calendar::{self, Fraction};
use crate::scalar::hex;
use crate::{Extended, ObjectId, SmallText, plain_text, small_plain_text};
use alloc::{borrow::Cow, string::String};
use base64::{Engine, prelude::BASE64_STANDARD};
use bjson_core::{Buffer, Rare};

/// The last millisecond of the year 9999.
const LAST_RELAXED_DATE: i64 = 253_402_300_799_999;

/// One of the ways to write a wrapper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrapperStyle {
    /// Canonical Extended JSON.
    Canonical,
    /// Like `Canonical`, but with dates in RFC 3339 format.
    Relaxed,
    /// Uses bytes and integers instead of hex, base64 and digits. This style preserves every bit,
    /// and is meant for passing values through serde.
    Compact,
}

impl WrapperStyle {
    /// Returns true if this date is written in RFC 3339 format.
    #[inline]
    pub fn has_date_text(self, millis: i64) -> bool {
        self == Self::Relaxed && (0..=LAST_RELAXED_DATE).contains(&millis)
    }
}

/// Returns the JSON wrapper for a value. Any text that has to be generated is stored in `room`,
/// which must be empty. Returns `None` for a numeral or a repaired string, which have no wrapper.
pub fn encode<'a>(
    value: Rare<'a>,
    style: WrapperStyle,
    room: &'a mut SmallText,
) -> Option<(Name, Body<'a>)> {
    match value {
        Rare::DateTime(millis) if style.has_date_text(millis) => *room = small_plain_text(value),
        Rare::ObjectId(_) | Rare::Decimal128(_) | Rare::LocalDate(_) => {
            *room = small_plain_text(value);
        }
        Rare::BigInt(bytes) | Rare::BigDecimal(bytes, _) => {
            *room = small_plain_text(Rare::BigInt(bytes));
        }
        Rare::DateTime(count) | Rare::Instant(count, _) => {
            room.push_str(itoa::Buffer::new().format(count));
        }
        Rare::LocalTime(time) => calendar::push_time(time, Fraction::Full, room),
        Rare::LocalDateTime(date, time) | Rare::ZonedDateTime(date, time, _) => {
            calendar::push_date_time(calendar::widen(date), time, Fraction::Full, room);
        }
        Rare::Binary(subtype, _) => hex::push(&[subtype], room),
        Rare::Regex(_, options) => room.push_str(&Rare::sort_options(options)),
        _ => {}
    }
    shape(value, style, Leaf::Text(room.as_str()))
}

/// Builds the wrapper for `value` around `made`, the text that [`encode`] generated for it.
fn shape<'a>(value: Rare<'a>, style: WrapperStyle, made: Leaf<'a>) -> Option<(Name, Body<'a>)> {
    let one = |name, leaf| (name, Body::Leaf(leaf));
    let two = |name, members| (name, Body::Two(members));
    Some(match value {
        Rare::ObjectId(_) => one(Name::Oid, made),
        Rare::DateTime(millis) if style.has_date_text(millis) => one(Name::Date, made),
        Rare::DateTime(_) => (Name::Date, Body::One(("$numberLong", made))),
        Rare::Decimal128(_) => one(Name::NumberDecimal, made),
        Rare::Binary(_, bytes) => {
            two(Name::Binary, [("base64", Leaf::Bytes(bytes)), ("subType", made)])
        }
        Rare::BigInt(_) => one(Name::BigInteger, made),
        Rare::BigDecimal(_, scale) => {
            two(Name::BigDecimal, [("unscaled", made), ("scale", Leaf::Int(scale.into()))])
        }
        Rare::Instant(_, nanos) => {
            two(Name::Instant, [("seconds", made), ("nanos", Leaf::Int(nanos.into()))])
        }
        Rare::LocalDate(_) => one(Name::LocalDate, made),
        Rare::LocalTime(_) => one(Name::LocalTime, made),
        Rare::LocalDateTime(..) => one(Name::LocalDateTime, made),
        Rare::ZonedDateTime(_, _, zone) => {
            two(Name::ZonedDateTime, [("local", made), ("zone", Leaf::Text(zone))])
        }
        Rare::Char(unit) => one(Name::Char, Leaf::Int(unit.into())),
        Rare::Reference(path) => one(Name::Reference, Leaf::Text(path)),
        Rare::Regex(pattern, _) => {
            two(Name::RegularExpression, [("pattern", Leaf::Text(pattern)), ("options", made)])
        }
        Rare::Timestamp(time, increment) => two(
            Name::Timestamp,
            [("t", Leaf::Int(time.into())), ("i", Leaf::Int(increment.into()))],
        ),
        Rare::DbPointer(namespace, id) => {
            let id = Leaf::Id(ObjectId::from_bytes(id));
            two(Name::DbPointer, [("$ref", Leaf::Text(namespace)), ("$id", id)])
        }
        Rare::Code(code) => one(Name::Code, Leaf::Text(code)),
        Rare::Symbol(symbol) => one(Name::Symbol, Leaf::Text(symbol)),
        Rare::Undefined => one(Name::Undefined, Leaf::True),
        Rare::MinKey => one(Name::MinKey, Leaf::Int(1)),
        Rare::MaxKey => one(Name::MaxKey, Leaf::Int(1)),
        _ => return None,
    })
}

/// Appends the text of a date for which [`WrapperStyle::has_date_text`] returns true.
#[inline]
pub fn put_relaxed_date(millis: i64, out: &mut Buffer) {
    let (text, len) = calendar::utc_millis_text(millis.unsigned_abs());
    out.put_first(text, len);
}

/// Appends `bytes` as padded base64.
pub fn put_base64(bytes: &[u8], out: &mut Buffer) {
    const CHUNK: usize = 192;
    for chunk in bytes.chunks(CHUNK) {
        out.put_with(|window: &mut [u8; CHUNK / 3 * 4]| {
            BASE64_STANDARD.encode_slice(chunk, window).unwrap_or_default()
        });
    }
}

/// Returns the wrapper for a value as a tree.
pub fn to_node(value: Rare<'_>, style: WrapperStyle) -> Node<'_> {
    let is_compact = style == WrapperStyle::Compact;
    let room = &mut SmallText::new();
    let bits;
    let wrapper = match value {
        Rare::ObjectId(ref bytes) if is_compact => shape(value, style, Leaf::Bytes(bytes)),
        Rare::DateTime(millis) if is_compact => shape(value, style, Leaf::Int(millis)),
        Rare::BigInt(bytes) | Rare::BigDecimal(bytes, _) if is_compact => {
            shape(value, style, Leaf::Bytes(bytes))
        }
        Rare::Decimal128(decimal) if is_compact => {
            bits = decimal.to_le_bytes();
            shape(value, style, Leaf::Bytes(&bits))
        }
        _ => encode(value, style, room),
    };
    let Some((name, body)) = wrapper else {
        return match Extended::from_rare(value) {
            Some(parsed) => to_node(parsed.as_rare(), style).into_owned(),
            None => Node::Str(plain_text(value).into()),
        };
    };
    let member = |(key, leaf): (&str, _)| (Cow::Owned(String::from(key)), leaf_node(leaf, style));
    let body = match body {
        Body::Leaf(leaf) => leaf_node(leaf, style),
        Body::One(only) => Node::Object([member(only)].into()),
        Body::Two(members) => Node::Object(members.map(member).into()),
    };
    Node::object([(name.as_str(), body)])
}

fn leaf_node(leaf: Leaf<'_>, style: WrapperStyle) -> Node<'static> {
    match leaf {
        Leaf::Text(text) => Node::Str(String::from(text).into()),
        Leaf::Int(value) => Node::Int(value),
        Leaf::True => Node::Bool(true),
        Leaf::Bytes(bytes) if style == WrapperStyle::Compact => Node::Bytes(bytes.to_vec().into()),
        Leaf::Bytes(bytes) => Node::Str(BASE64_STANDARD.encode(bytes).into()),
        Leaf::Id(id) => to_node(Rare::ObjectId(id.bytes()), style),
    }
}
