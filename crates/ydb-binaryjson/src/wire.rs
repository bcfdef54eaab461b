//! Tags and layout. All numbers are little-endian, and nothing is aligned.
//!
//! A document consists of a header, a tree of containers, a string index and a number
//! index. Keys and the string count are plain integers. The other structural fields are
//! words with a 27-bit payload above a 5-bit tag. Every reference is an offset from the
//! start of the document.

use byteorder::{ByteOrder, LittleEndian};

pub(crate) const WORD: usize = 4;
pub(crate) const DOUBLE: usize = 8;
const TAG_BITS: u32 = 5;
pub(crate) const MAX_PAYLOAD: usize = (1 << (32 - TAG_BITS)) - 1;

/// The tag of the header, whose payload is the offset of the string index.
pub(crate) const VERSION: u8 = 1;
/// The offset of the root container.
pub(crate) const ROOT: usize = WORD;

/// The tags of the word that starts a container, whose payload is its count.
pub(crate) const ARRAY: u8 = 0;
pub(crate) const OBJECT: u8 = 1;
pub(crate) const TOP_LEVEL_SCALAR: u8 = 2;

/// The tags of an entry.
pub(crate) const FALSE: u8 = 0;
pub(crate) const TRUE: u8 = 1;
pub(crate) const NULL: u8 = 2;
pub(crate) const STRING: u8 = 3;
pub(crate) const NUMBER: u8 = 4;
pub(crate) const CONTAINER: u8 = 5;

/// The tag of a string's slot, whose payload is the offset after the string's closing NUL.
pub(crate) const SLOT: u8 = 0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word(pub(crate) u32);

impl Word {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(tag: u8, payload: usize) -> Self {
        Self((payload as u32) << TAG_BITS | u32::from(tag))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(bytes: &[u8], at: usize) -> Option<Self> {
        bytes.get(at..at.wrapping_add(WORD)).map(|word| Self(LittleEndian::read_u32(word)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn tag(self) -> u8 {
        (self.0 & ((1 << TAG_BITS) - 1)) as u8
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn payload(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }
}

/// Compares two keys by their bytes. Most keys differ in the first byte, so checking it
/// first saves a call to `memcmp`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn compare(left: &[u8], right: &[u8]) -> core::cmp::Ordering {
    left.first().cmp(&right.first()).then_with(|| left.cmp(right))
}

/// Returns the name of an entry's tag in YDB's source.
pub(crate) fn name(tag: u8) -> &'static str {
    ["BoolFalse", "BoolTrue", "Null", "String", "Number", "Container"]
        .get(usize::from(tag))
        .unwrap_or(&"unknown")
}
