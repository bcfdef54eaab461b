//! Tags and layout. Fixed-width numbers are big-endian.
//!
//! Both integer families have one-, two- and three-byte forms. The tag encodes the high
//! bits as its distance from the tag for zero.

use bjson_core::Error;

/// The format's name in messages.
pub(crate) const FORMAT_NAME: &str = "fastjson2 JSONB";

pub(crate) const INT32_NUM_MIN: u8 = 0xf0;
pub(crate) const INT32_BYTE_MIN: u8 = 0x30;
pub(crate) const INT32_BYTE_ZERO: u8 = 0x38;
pub(crate) const INT32_SHORT_MIN: u8 = 0x40;
pub(crate) const INT32_SHORT_ZERO: u8 = 0x44;
pub(crate) const INT32: u8 = 0x48;
/// The first of the tags that encode the length of a Latin-1 string.
pub(crate) const STR_ASCII_FIX: u8 = 0x49;
/// Latin-1, despite its name. A negative length refers to an entry of the external
/// table.
pub(crate) const STR_ASCII: u8 = 0x79;
pub(crate) const STR_UTF8: u8 = 0x7a;
pub(crate) const STR_UTF16: u8 = 0x7b;
pub(crate) const STR_UTF16LE: u8 = 0x7c;
pub(crate) const STR_UTF16BE: u8 = 0x7d;
pub(crate) const STR_GB18030: u8 = 0x7e;
pub(crate) const SYMBOL: u8 = 0x7f;
pub(crate) const CHAR: u8 = 0x90;
pub(crate) const BINARY: u8 = 0x91;
pub(crate) const TYPED_ANY: u8 = 0x92;
pub(crate) const REFERENCE: u8 = 0x93;
/// The first of the tags that encode the length of an array.
pub(crate) const ARRAY_FIX: u8 = 0x94;
pub(crate) const ARRAY: u8 = 0xa4;
pub(crate) const OBJECT_END: u8 = 0xa5;
pub(crate) const OBJECT: u8 = 0xa6;
pub(crate) const LOCAL_TIME: u8 = 0xa7;
pub(crate) const LOCAL_DATETIME: u8 = 0xa8;
pub(crate) const LOCAL_DATE: u8 = 0xa9;
pub(crate) const TIMESTAMP_WITH_TIMEZONE: u8 = 0xaa;
pub(crate) const TIMESTAMP_MILLIS: u8 = 0xab;
pub(crate) const TIMESTAMP_SECONDS: u8 = 0xac;
pub(crate) const TIMESTAMP_MINUTES: u8 = 0xad;
pub(crate) const TIMESTAMP: u8 = 0xae;
pub(crate) const NULL: u8 = 0xaf;
pub(crate) const FALSE: u8 = 0xb0;
pub(crate) const TRUE: u8 = 0xb1;
pub(crate) const DOUBLE_NUM_0: u8 = 0xb2;
pub(crate) const DOUBLE_NUM_1: u8 = 0xb3;
pub(crate) const DOUBLE_LONG: u8 = 0xb4;
pub(crate) const DOUBLE: u8 = 0xb5;
pub(crate) const FLOAT_INT: u8 = 0xb6;
pub(crate) const FLOAT: u8 = 0xb7;
pub(crate) const DECIMAL_LONG: u8 = 0xb8;
pub(crate) const DECIMAL: u8 = 0xb9;
pub(crate) const BIGINT_LONG: u8 = 0xba;
pub(crate) const BIGINT: u8 = 0xbb;
pub(crate) const INT16: u8 = 0xbc;
pub(crate) const INT8: u8 = 0xbd;
pub(crate) const INT64: u8 = 0xbe;
pub(crate) const INT64_INT: u8 = 0xbf;
pub(crate) const INT64_SHORT_MIN: u8 = 0xc0;
pub(crate) const INT64_SHORT_ZERO: u8 = 0xc4;
pub(crate) const INT64_BYTE_MIN: u8 = 0xc8;
pub(crate) const INT64_BYTE_ZERO: u8 = 0xd0;
pub(crate) const INT64_NUM_MIN: u8 = 0xd8;
pub(crate) const INT64_NUM_ZERO: u8 = 0xe0;

/// The ranges of the two-byte and three-byte forms.
pub(crate) const BYTE_RANGE: core::ops::Range<i64> = -2048..2048;
pub(crate) const SHORT_RANGE: core::ops::Range<i64> = -262_144..262_144;

/// The longest array and the longest string whose length fits in the tag.
pub(crate) const MAX_FIX_ITEMS: usize = (ARRAY - ARRAY_FIX - 1) as usize;
pub(crate) const MAX_FIX_STRING: usize = (STR_ASCII - STR_ASCII_FIX - 1) as usize;

/// The range of seconds in Java's `Instant`: a billion years in each direction.
pub(crate) const SECONDS: core::ops::RangeInclusive<i64> =
    -31_557_014_167_219_200..=31_556_889_864_403_199;
pub(crate) const SECOND_MILLIS: i64 = 1000;
pub(crate) const MINUTE_MILLIS: i64 = 60_000;

/// The size of the length that Dubbo puts before a document.
pub(crate) const PREFIX: usize = 4;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_int32(tag: u8) -> bool {
    matches!(tag, 0..=INT32 | INT32_NUM_MIN..)
}

/// Returns the error for an unexpected `tag` at offset `at`.
#[cold]
pub(crate) fn unexpected(at: usize, tag: u8, expected: &str) -> Error {
    Error::invalid(at, format_args!("found {tag:#04x} ({}), expected {expected}", name(tag)))
}

/// Returns the name of a tag in fastjson2's source, without its `BC_` prefix.
pub(crate) fn name(tag: u8) -> &'static str {
    const FROM_ARRAY: [&str; 28] = [
        "ARRAY",
        "OBJECT_END",
        "OBJECT",
        "LOCAL_TIME",
        "LOCAL_DATETIME",
        "LOCAL_DATE",
        "TIMESTAMP_WITH_TIMEZONE",
        "TIMESTAMP_MILLIS",
        "TIMESTAMP_SECONDS",
        "TIMESTAMP_MINUTES",
        "TIMESTAMP",
        "NULL",
        "FALSE",
        "TRUE",
        "DOUBLE_NUM_0",
        "DOUBLE_NUM_1",
        "DOUBLE_LONG",
        "DOUBLE",
        "FLOAT_INT",
        "FLOAT",
        "DECIMAL_LONG",
        "DECIMAL",
        "BIGINT_LONG",
        "BIGINT",
        "INT16",
        "INT8",
        "INT64",
        "INT64_INT",
    ];
    match tag {
        ..INT32_BYTE_MIN | INT32_NUM_MIN.. => "INT32_NUM",
        INT32_BYTE_MIN..INT32_SHORT_MIN => "INT32_BYTE",
        INT32_SHORT_MIN..INT32 => "INT32_SHORT",
        INT32 => "INT32",
        STR_ASCII_FIX..STR_ASCII => "STR_ASCII_FIX",
        STR_ASCII => "STR_ASCII",
        STR_UTF8 => "STR_UTF8",
        STR_UTF16 => "STR_UTF16",
        STR_UTF16LE => "STR_UTF16LE",
        STR_UTF16BE => "STR_UTF16BE",
        STR_GB18030 => "STR_GB18030",
        SYMBOL => "SYMBOL",
        CHAR => "CHAR",
        BINARY => "BINARY",
        TYPED_ANY => "TYPED_ANY",
        REFERENCE => "REFERENCE",
        ARRAY_FIX..ARRAY => "ARRAY_FIX",
        ARRAY..INT64_SHORT_MIN => FROM_ARRAY[usize::from(tag - ARRAY)],
        INT64_SHORT_MIN..INT64_BYTE_MIN => "INT64_SHORT",
        INT64_BYTE_MIN..INT64_NUM_MIN => "INT64_BYTE",
        INT64_NUM_MIN..INT32_NUM_MIN => "INT64_NUM",
        _ => "unassigned",
    }
}
