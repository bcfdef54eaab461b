//! Builds the wrappers for BSON's types on the stack, in the forms that serde types expect.

use crate::scalar::hex;
use crate::wrapper::{CODE, Node, WrapperStyle, to_node};
use crate::{Binary, Decimal128, Digits, Instant, small_plain_text};
use bjson_core::{Rare, text};
use serde::ser::{Error, SerializeStruct};
use serde::{Serialize, Serializer};

/// A wrapper or part of one. Unlike a [`Node`], it owns nothing, and its keys are static, as serde
/// requires for struct fields.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the plain variants are their types")]
pub enum Part<'a, 'de> {
    /// The next value of the document that is being read.
    Stored,
    Bool(bool),
    Int(i64),
    Text(&'a str),
    Bytes(&'a [u8]),
    /// Text borrowed from the input.
    BorrowedText(&'de str),
    /// Bytes borrowed from the input.
    BorrowedBytes(&'de [u8]),
    Object(&'a [(&'static str, Part<'a, 'de>)]),
    Node(&'a Node<'a>),
}

/// The style of wrapper to build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Canonical Extended JSON.
    Canonical,
    /// The `bson` crate's wrappers, in which a Decimal128 is stored as bytes.
    Bson,
    /// The wrappers for the `bson` crate's raw types, in which dates and binary data are not
    /// encoded as text either.
    RawBson,
}

impl<'a, 'de> Part<'a, 'de> {
    /// Creates a part for `text`, borrowing it from `input` if it is a slice of `input`.
    pub fn text_in(text: &'a str, input: &'de [u8]) -> Self {
        find(text.as_bytes(), input)
            .and_then(text::check)
            .map_or(Self::Text(text), Self::BorrowedText)
    }

    /// Returns the number of members, or 0 if this is not an object.
    #[inline]
    pub fn member_count(&self) -> usize {
        match self {
            Self::Object(members) => members.len(),
            Self::Node(Node::Object(members)) => members.len(),
            _ => 0,
        }
    }
}

/// Returns `bytes` with the lifetime of `input`, if they are a slice of `input`.
fn find<'de>(bytes: &[u8], input: &'de [u8]) -> Option<&'de [u8]> {
    let start = bytes.as_ptr().addr().checked_sub(input.as_ptr().addr())?;
    input.get(start..)?.get(..bytes.len())
}

/// Calls `then` with the wrapper for `value`. Any data that is inside `input` is borrowed from it.
pub fn with_parts<'de, R>(
    value: Rare<'_>,
    style: Style,
    input: &'de [u8],
    then: impl FnOnce(Part<'_, 'de>) -> R,
) -> R {
    if !is_bson_type(value) {
        return then(Part::Node(&to_node(value, WrapperStyle::Canonical)));
    }
    let wrap = |name, body: Part<'_, 'de>| then(Part::Object(&[(name, body)]));
    let text = |text| Part::text_in(text, input);
    let mut digits = [0; 24];
    match (value, style) {
        (Rare::ObjectId(bytes), _) => wrap("$oid", hex_in(&bytes, &mut digits)),
        (Rare::DateTime(millis), Style::RawBson) => wrap("$date", Part::Int(millis)),
        (Rare::DateTime(millis), _) => {
            let mut digits = itoa::Buffer::new();
            wrap("$date", Part::Object(&[("$numberLong", Part::Text(digits.format(millis)))]))
        }
        (Rare::Decimal128(_), Style::Canonical) => {
            wrap("$numberDecimal", Part::Text(small_plain_text(value).as_str()))
        }
        (Rare::Decimal128(bits), _) => wrap(DECIMAL_BYTES, Part::Bytes(&bits.to_le_bytes())),
        (Rare::Binary(subtype, bytes), Style::RawBson) => {
            let bytes = find(bytes, input).map_or(Part::Bytes(bytes), Part::BorrowedBytes);
            wrap(
                "$binary",
                Part::Object(&[("bytes", bytes), ("subType", Part::Int(subtype.into()))]),
            )
        }
        (Rare::Binary(subtype, bytes), _) => {
            let base64 = small_plain_text(Rare::Binary(Binary::GENERIC, bytes));
            let subtype = hex_in(&[subtype], &mut digits);
            wrap(
                "$binary",
                Part::Object(&[("base64", Part::Text(base64.as_str())), ("subType", subtype)]),
            )
        }
        (Rare::Regex(pattern, options), _) => {
            // The raw types borrow the options, so they receive them in their stored order.
            let sorted = Rare::sort_options(options);
            let options = if style == Style::RawBson { text(options) } else { Part::Text(&sorted) };
            let body = [("pattern", text(pattern)), ("options", options)];
            wrap("$regularExpression", Part::Object(&body))
        }
        (Rare::Timestamp(time, increment), _) => {
            let body = [("t", Part::Int(time.into())), ("i", Part::Int(increment.into()))];
            wrap("$timestamp", Part::Object(&body))
        }
        (Rare::DbPointer(namespace, id), _) => {
            let id = [("$oid", hex_in(&id, &mut digits))];
            wrap(
                "$dbPointer",
                Part::Object(&[("$ref", text(namespace)), ("$id", Part::Object(&id))]),
            )
        }
        (Rare::Code(code), _) => wrap(CODE, text(code)),
        (Rare::Symbol(symbol), _) => wrap("$symbol", text(symbol)),
        (Rare::Undefined, _) => wrap("$undefined", Part::Bool(true)),
        (Rare::MinKey, _) => wrap("$minKey", Part::Int(1)),
        _ => wrap("$maxKey", Part::Int(1)),
    }
}

/// The key under which the `bson` crate stores the bits of a Decimal128.
const DECIMAL_BYTES: &str = "$numberDecimalBytes";

/// Encodes up to twelve bytes as hex digits in `room`.
fn hex_in<'a, 'de>(bytes: &[u8], room: &'a mut [u8; 24]) -> Part<'a, 'de> {
    let digits = &mut room[..2 * bytes.len()];
    hex::encode(bytes, digits);
    Part::Text(text::ascii(digits).unwrap_or_default())
}

/// Converts a value to one of BSON's non-JSON types, if one of them can represent it exactly.
pub fn as_bson_type(value: Rare<'_>) -> Option<Rare<'_>> {
    match value {
        Rare::Instant(seconds, nanos) => {
            Some(Rare::DateTime(Instant::new(seconds, nanos)?.to_exact_date()?.millis()))
        }
        Rare::BigDecimal(..) => {
            Some(Rare::Decimal128(Decimal128::from_digits(&Digits::of(value)?)?.to_bits()))
        }
        _ => is_bson_type(value).then_some(value),
    }
}

fn is_bson_type(value: Rare<'_>) -> bool {
    matches!(
        value,
        Rare::ObjectId(_)
            | Rare::DateTime(_)
            | Rare::Decimal128(_)
            | Rare::Binary(..)
            | Rare::Regex(..)
            | Rare::Timestamp(..)
            | Rare::DbPointer(..)
            | Rare::Code(_)
            | Rare::Symbol(_)
            | Rare::Undefined
            | Rare::MinKey
            | Rare::MaxKey
    )
}

/// Passes a value of a BSON type to the `bson` crate's serializer.
pub(super) fn serialize_for_bson<S: Serializer>(
    value: Rare<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match value {
        Rare::Binary(Binary::GENERIC, bytes) => serializer.serialize_bytes(bytes),
        _ => with_parts(value, Style::Bson, &[], |wrapper| wrapper.serialize(serializer)),
    }
}

/// An object is serialized as a struct named after its first field, which is how the `bson` crate
/// recognizes it.
impl Serialize for Part<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Bool(value) => serializer.serialize_bool(value),
            Self::Int(value) => serializer.serialize_i64(value),
            Self::Text(text) => serializer.serialize_str(text),
            Self::BorrowedText(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::BorrowedBytes(bytes) => serializer.serialize_bytes(bytes),
            Self::Node(node) => node.serialize(serializer),
            Self::Object(members @ &[(first, _), ..]) => {
                let name = if first == DECIMAL_BYTES { "$numberDecimal" } else { first };
                let mut fields = serializer.serialize_struct(name, members.len())?;
                for (key, part) in members {
                    fields.serialize_field(key, part)?;
                }
                fields.end()
            }
            Self::Object(_) | Self::Stored => Err(Error::custom("a wrapper is incomplete")),
        }
    }
}
