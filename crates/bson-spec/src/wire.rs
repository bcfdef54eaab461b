//! Tags and layout. All numbers are little-endian.
//!
//! A document is its length, its elements and a zero byte. An element is a tag, a key that ends with
//! a zero byte, and a value.

use bjson_core::Kind;

/// The name of the format.
pub(crate) const NAME: &str = "BSON";

pub(crate) const END: u8 = 0x00;
pub(crate) const DOUBLE: u8 = 0x01;
pub(crate) const STRING: u8 = 0x02;
pub(crate) const DOCUMENT: u8 = 0x03;
pub(crate) const ARRAY: u8 = 0x04;
pub(crate) const BINARY: u8 = 0x05;
pub(crate) const UNDEFINED: u8 = 0x06;
pub(crate) const OBJECT_ID: u8 = 0x07;
pub(crate) const BOOLEAN: u8 = 0x08;
pub(crate) const DATE: u8 = 0x09;
pub(crate) const NULL: u8 = 0x0a;
pub(crate) const REGEX: u8 = 0x0b;
pub(crate) const DB_POINTER: u8 = 0x0c;
pub(crate) const CODE: u8 = 0x0d;
pub(crate) const SYMBOL: u8 = 0x0e;
pub(crate) const CODE_WITH_SCOPE: u8 = 0x0f;
pub(crate) const INT32: u8 = 0x10;
pub(crate) const TIMESTAMP: u8 = 0x11;
pub(crate) const INT64: u8 = 0x12;
pub(crate) const DECIMAL128: u8 = 0x13;
pub(crate) const MAX_KEY: u8 = 0x7f;
pub(crate) const MIN_KEY: u8 = 0xff;

/// The binary subtype whose data starts with a second length field.
pub(crate) const OLD_BINARY: u8 = 0x02;

/// The size of a length field.
pub(crate) const LENGTH: usize = 4;
/// The length of an empty document.
pub(crate) const MIN_DOCUMENT: usize = LENGTH + 1;
pub(crate) const MAX_DOCUMENT: usize = i32::MAX as usize;
/// The first bytes of the output of `mongodump --archive`.
pub(crate) const ARCHIVE_MAGIC: [u8; 4] = [0x6d, 0xe2, 0x99, 0x81];

pub(crate) fn is_element_type(tag: u8) -> bool {
    matches!(tag, DOUBLE..=DECIMAL128 | MAX_KEY | MIN_KEY)
}

/// Returns the type of the values that have this tag.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn kind(tag: u8) -> Option<Kind> {
    Some(match tag {
        DOUBLE => Kind::Float,
        STRING => Kind::String,
        DOCUMENT => Kind::Object,
        ARRAY => Kind::Array,
        BINARY => Kind::Bytes,
        UNDEFINED => Kind::Undefined,
        OBJECT_ID => Kind::ObjectId,
        BOOLEAN => Kind::Bool,
        DATE => Kind::DateTime,
        NULL => Kind::Null,
        REGEX => Kind::Regex,
        DB_POINTER => Kind::DbPointer,
        CODE => Kind::Code,
        SYMBOL => Kind::Symbol,
        CODE_WITH_SCOPE => Kind::CodeWithScope,
        TIMESTAMP => Kind::Timestamp,
        DECIMAL128 => Kind::Decimal,
        MAX_KEY => Kind::MaxKey,
        MIN_KEY => Kind::MinKey,
        INT32 | INT64 => Kind::Integer,
        _ => return None,
    })
}

/// Returns the name of a tag in the specification.
pub(crate) fn name(tag: u8) -> &'static str {
    match tag {
        END => "end",
        DOUBLE => "double",
        STRING => "string",
        DOCUMENT => "document",
        ARRAY => "array",
        BINARY => "binary",
        UNDEFINED => "undefined",
        OBJECT_ID => "ObjectId",
        BOOLEAN => "boolean",
        DATE => "UTC datetime",
        NULL => "null",
        REGEX => "regex",
        DB_POINTER => "DBPointer",
        CODE => "code",
        SYMBOL => "symbol",
        CODE_WITH_SCOPE => "code with scope",
        INT32 => "int32",
        TIMESTAMP => "timestamp",
        INT64 => "int64",
        DECIMAL128 => "decimal128",
        MAX_KEY => "max key",
        MIN_KEY => "min key",
        _ => "unknown",
    }
}
