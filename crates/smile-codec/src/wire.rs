//! Tokens and layout. A token has different meanings in value position and in key position.

use bjson_core::{Error, Result};

/// The format's name in messages.
pub(crate) const FORMAT_NAME: &str = "Smile";

pub(crate) const MAGIC: [u8; 3] = *b":)\n";
pub(crate) const HEADER_LEN: usize = 4;
pub(crate) const SHARED_NAMES: u8 = 0x01;
pub(crate) const SHARED_VALUES: u8 = 0x02;
pub(crate) const RAW_BINARY: u8 = 0x04;
const VERSION_MASK: u8 = 0xf0;
pub(crate) const END_MARKER: u8 = 0xff;
pub(crate) const STRING_END: u8 = 0xfc;

/// The size of the shared name table and of the shared value table. A full table stays usable
/// until another string is added, which resets the table and takes slot 0.
pub(crate) const SLOTS: usize = 1024;

/// The value tokens. For a token that encodes a number, the constant is the start of its range.
pub(crate) mod value {
    pub(crate) const SHORT_REFERENCE: u8 = 0x01;
    pub(crate) const EMPTY_STRING: u8 = 0x20;
    pub(crate) const NULL: u8 = 0x21;
    pub(crate) const FALSE: u8 = 0x22;
    pub(crate) const TRUE: u8 = 0x23;
    pub(crate) const INT32: u8 = 0x24;
    pub(crate) const INT64: u8 = 0x25;
    pub(crate) const BIG_INTEGER: u8 = 0x26;
    pub(crate) const FLOAT32: u8 = 0x28;
    pub(crate) const FLOAT64: u8 = 0x29;
    pub(crate) const BIG_DECIMAL: u8 = 0x2a;
    pub(crate) const SHORT_ASCII: u8 = 0x40;
    pub(crate) const SHORT_UNICODE: u8 = 0x80;
    pub(crate) const SMALL_INT: u8 = 0xc0;
    pub(crate) const LONG_ASCII: u8 = 0xe0;
    pub(crate) const LONG_UNICODE: u8 = 0xe4;
    pub(crate) const BINARY_7BIT: u8 = 0xe8;
    pub(crate) const LONG_REFERENCE: u8 = 0xec;
    pub(crate) const LONG_REFERENCE_LAST: u8 = 0xef;
    pub(crate) const START_ARRAY: u8 = 0xf8;
    pub(crate) const END_ARRAY: u8 = 0xf9;
    pub(crate) const START_OBJECT: u8 = 0xfa;
    pub(crate) const BINARY_RAW: u8 = 0xfd;

    pub(crate) const SHORT_REFERENCES: usize = 31;
    /// The longest string, in bytes, that the writer encodes with a short token.
    pub(crate) const MAX_SHORT: usize = 64;
    /// Jackson marks longer ASCII strings as Unicode, because three times their length might not
    /// fit in its buffer.
    pub(crate) const MAX_LONG_ASCII: usize = 2666;
}

/// The key tokens.
pub(crate) mod key {
    pub(crate) const EMPTY: u8 = 0x20;
    pub(crate) const LONG_REFERENCE: u8 = 0x30;
    pub(crate) const LONG: u8 = 0x34;
    pub(crate) const SHORT_REFERENCE: u8 = 0x40;
    pub(crate) const SHORT_ASCII: u8 = 0x80;
    pub(crate) const SHORT_UNICODE: u8 = 0xc0;
    pub(crate) const SHORT_UNICODE_LAST: u8 = 0xf7;
    pub(crate) const END_OBJECT: u8 = 0xfb;

    pub(crate) const SHORT_REFERENCES: usize = 64;
    pub(crate) const MAX_SHORT_ASCII: usize = 64;
    pub(crate) const MAX_SHORT_UNICODE: usize = 56;
}

/// The string length that the first token in each short-string range represents.
pub(crate) const MIN_ASCII: usize = 1;
pub(crate) const MIN_UNICODE: usize = 2;

/// The scales of a big decimal that Jackson writes and reads correctly.
pub(crate) const SCALES: core::ops::Range<i32> = -(1 << 30)..1 << 30;

/// Something that may appear between root values.
#[derive(Clone, Copy)]
pub(crate) enum Gap {
    Header { flags: u8 },
    EndMarker,
}

impl Gap {
    /// Returns the gap at the start of `bytes`, if there is one. `at` is the offset of `bytes`,
    /// for use in errors.
    #[inline]
    pub(crate) fn at(bytes: &[u8], at: usize) -> Result<Option<Self>> {
        match *bytes {
            [END_MARKER, ..] => Ok(Some(Self::EndMarker)),
            [a, b, c, flags, ..] if [a, b, c] == MAGIC => match flags & VERSION_MASK {
                0 => Ok(Some(Self::Header { flags })),
                _ => Err(Error::invalid(
                    at + MAGIC.len(),
                    format_args!("version {} is unknown", flags >> 4),
                )),
            },
            [_, ..] if MAGIC.starts_with(bytes) => {
                Err(Error::truncated(at, HEADER_LEN, bytes.len()))
            }
            _ => Ok(None),
        }
    }

    pub(crate) fn len(self) -> usize {
        if let Self::EndMarker = self { 1 } else { HEADER_LEN }
    }
}

#[cold]
pub(crate) fn no_header(at: usize) -> Error {
    let cause = "the header 3a 29 0a is missing; turn the header option off to read without one";
    Error::invalid(at, cause).suggest_option("header")
}

#[cold]
pub(crate) fn bad_token(at: usize, token: u8, expected: &str) -> Error {
    Error::invalid(at, format_args!("{token:#04x} is not a token for {expected}"))
}

pub(crate) fn value_name(token: u8) -> &'static str {
    use value::*;
    match token {
        SHORT_REFERENCE..EMPTY_STRING | LONG_REFERENCE..=LONG_REFERENCE_LAST => "shared value",
        EMPTY_STRING => "empty string",
        NULL => "null",
        FALSE => "false",
        TRUE => "true",
        INT32 => "32-bit integer",
        INT64 => "64-bit integer",
        BIG_INTEGER => "BigInteger",
        FLOAT32 => "32-bit float",
        FLOAT64 => "64-bit double",
        BIG_DECIMAL => "BigDecimal",
        SHORT_ASCII..SHORT_UNICODE => "short ASCII",
        SHORT_UNICODE..SMALL_INT => "short Unicode",
        SMALL_INT..LONG_ASCII => "small integer",
        LONG_ASCII => "long ASCII",
        LONG_UNICODE => "long Unicode",
        BINARY_7BIT => "7-bit binary",
        BINARY_RAW => "raw binary",
        START_ARRAY => "START_ARRAY",
        START_OBJECT => "START_OBJECT",
        _ => "unknown",
    }
}

pub(crate) fn key_name(token: u8) -> &'static str {
    use key::*;
    match token {
        EMPTY => "empty name",
        LONG_REFERENCE..LONG | SHORT_REFERENCE..SHORT_ASCII => "shared name",
        LONG => "long name",
        SHORT_ASCII..SHORT_UNICODE => "ASCII name",
        SHORT_UNICODE..=SHORT_UNICODE_LAST => "Unicode name",
        _ => "unknown",
    }
}

/// Returns the slot that a two-byte reference refers to.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn long_slot(token: u8, low: u8) -> usize {
    usize::from(token & 3) << 8 | usize::from(low)
}
