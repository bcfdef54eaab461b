//! Types and layout.
//!
//! An element is a header and a payload. The header's first byte has the type in its low half and a
//! size code in its high half: the payload's length, or how many big-endian bytes of it follow.

use bjson_core::{Error, Result, scan};
use byteorder::{BigEndian, ByteOrder};

pub(crate) const NULL: u8 = 0;
pub(crate) const TRUE: u8 = 1;
pub(crate) const FALSE: u8 = 2;
pub(crate) const INT: u8 = 3;
pub(crate) const INT5: u8 = 4;
pub(crate) const FLOAT: u8 = 5;
pub(crate) const FLOAT5: u8 = 6;
pub(crate) const TEXT: u8 = 7;
pub(crate) const TEXTJ: u8 = 8;
pub(crate) const TEXT5: u8 = 9;
pub(crate) const TEXTRAW: u8 = 10;
pub(crate) const ARRAY: u8 = 11;
pub(crate) const OBJECT: u8 = 12;
/// Represents any scalar in a blob of JSON text. No header can have this type.
pub(crate) const IN_TEXT: u8 = 16;

pub(crate) const TYPE_MASK: u8 = 0x0f;
pub(crate) const SIZE_U8: u8 = 12;
pub(crate) const SIZE_U16: u8 = 13;
const SIZE_U32: u8 = 14;
const SIZE_U64: u8 = 15;

/// The lengths of the headers that have a size field.
pub(crate) const WIDE_HEADERS: [usize; 4] = [2, 3, 5, 9];
/// The largest blob that any build of SQLite can store.
pub(crate) const MAX_BLOB: usize = i32::MAX as usize;

pub(crate) fn name(kind: u8) -> &'static str {
    const NAMES: [&str; 13] = [
        "NULL", "TRUE", "FALSE", "INT", "INT5", "FLOAT", "FLOAT5", "TEXT", "TEXTJ", "TEXT5",
        "TEXTRAW", "ARRAY", "OBJECT",
    ];
    NAMES.get(usize::from(kind)).unwrap_or(&"reserved")
}

/// An element's type, and the offsets of its header, its payload and its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub(crate) kind: u8,
    pub(crate) at: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Element {
    /// Creates an element with no bytes, which represents a value in JSON text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn empty(kind: u8) -> Self {
        Self { kind, at: 0, start: 0, end: 0 }
    }

    /// Returns the element that the header at `at` describes. Only the header has to be in `bytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn claimed(bytes: &[u8], at: usize) -> Option<Self> {
        let first = *bytes.get(at)?;
        let (start, len) = match first >> 4 {
            len @ ..SIZE_U8 => (at + 1, len.into()),
            SIZE_U8 => (at + 2, (*bytes.get(at + 1)?).into()),
            SIZE_U16 => (at + 3, BigEndian::read_u16(bytes.get(at + 1..at + 3)?).into()),
            code => wide_size(bytes, at, code)?,
        };
        Some(Self { kind: first & TYPE_MASK, at, start, end: start + len })
    }

    /// Returns the element at `at` if it is entirely within `bytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn within(bytes: &[u8], at: usize) -> Option<Self> {
        Self::claimed(bytes, at).filter(|element| element.end <= bytes.len())
    }

    /// Like [`within`](Self::within), but only for an element of this type whose size field has at
    /// most two bytes. Knowing the type lets one comparison check both halves of the first byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn short(kind: u8, bytes: &[u8], at: usize) -> Option<Self> {
        let (start, len) = match (*bytes.get(at)? ^ kind).rotate_right(4) {
            len @ ..SIZE_U8 => (at + 1, len.into()),
            SIZE_U8 => (at + 2, (*bytes.get(at + 1)?).into()),
            SIZE_U16 => (at + 3, usize::from(BigEndian::read_u16(bytes.get(at + 1..at + 3)?))),
            _ => return None,
        };
        (start + len <= bytes.len()).then_some(Self { kind, at, start, end: start + len })
    }

    /// Returns the element at `at`, or an error if it is not entirely within `bytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn read(bytes: &[u8], at: usize) -> Result<Self> {
        Self::within(bytes, at).ok_or_else(|| overrun(at, bytes.len()))
    }

    /// Returns true if SQLite allows a blob to start with this header.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_possible_root(&self) -> bool {
        self.kind <= OBJECT && (self.kind > FALSE || self.len() == 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_container(&self) -> bool {
        matches!(self.kind, ARRAY | OBJECT)
    }

    /// Returns the length of the payload.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn len(&self) -> usize {
        self.end - self.start
    }
}

/// Returns the payload's offset and length, for a size field of four or eight bytes.
#[inline(never)]
fn wide_size(bytes: &[u8], at: usize, code: u8) -> Option<(usize, usize)> {
    let start = at + if code == SIZE_U32 { 5 } else { 9 };
    let size = bytes.get(at + 1..start)?;
    let len = BigEndian::read_uint(size, size.len()).try_into().unwrap_or(usize::MAX);
    Some((start, len.min(usize::MAX - start)))
}

#[cold]
pub(crate) fn overrun(at: usize, end: usize) -> Error {
    if at < end {
        Error::invalid(at, "an element runs past the end of its container")
    } else {
        Error::invalid(at, "an object ends after a key")
    }
}

/// Returns the length of the shortest header for a payload of `len` bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn header_len(len: usize) -> usize {
    match len {
        ..12 => 1,
        12..0x100 => 2,
        0x100..0x1_0000 => 3,
        _ => 5,
    }
}

/// Builds a header of `width` bytes, padded with zeros. `width` must be large enough for `len`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn header(kind: u8, len: usize, width: usize) -> [u8; 9] {
    let [a, b, c, d] = (len as u32).to_be_bytes();
    match width {
        1 => [d << 4 | kind, 0, 0, 0, 0, 0, 0, 0, 0],
        2 => [SIZE_U8 << 4 | kind, d, 0, 0, 0, 0, 0, 0, 0],
        3 => [SIZE_U16 << 4 | kind, c, d, 0, 0, 0, 0, 0, 0],
        5 => [SIZE_U32 << 4 | kind, a, b, c, d, 0, 0, 0, 0],
        _ => [SIZE_U64 << 4 | kind, 0, 0, 0, 0, a, b, c, d],
    }
}

#[inline]
pub(crate) fn check_size(len: usize) -> Result<()> {
    if len <= MAX_BLOB {
        return Ok(());
    }
    let cause = "a blob must be smaller than 2 GiB; split the document";
    Err(Error::new(bjson_core::ErrorKind::TooLarge, cause).in_format("SQLite JSONB"))
}

/// Returns true if a number has neither a point nor an exponent.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn lacks_point(number: &[u8]) -> bool {
    let has_early_point = |first: &[u8; 8]| scan::any(first, |block| block.equal(b'.'));
    !number.first_chunk().is_some_and(has_early_point)
        && !number.iter().any(|&byte| matches!(byte, b'.' | b'e' | b'E'))
}
