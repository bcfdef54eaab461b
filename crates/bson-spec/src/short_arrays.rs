//! The reader's shortcuts for short arrays. Each returns `None` if anything is unusual or invalid,
//! and leaves it to the reader to report errors.

use crate::wire::*;
use bjson_core::scan;
use byteorder::{ByteOrder, LittleEndian};

/// Returns the items and the end of the array at `at`, if it holds exactly `N` doubles.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn doubles<const N: usize>(bytes: &[u8], at: usize) -> Option<([f64; N], usize)> {
    /// A tag, a key of one digit with its terminator, and a double.
    const ITEM: usize = 3 + 8;
    let len = MIN_DOCUMENT + N * ITEM;
    let array = bytes.get(at..at + len)?;
    if LittleEndian::read_u32(array) as usize != len || array[len - 1] != END {
        return None;
    }
    let mut doubles = [0.0; N];
    for (index, double) in doubles.iter_mut().enumerate() {
        let item = &array[LENGTH + index * ITEM..];
        let head = u32::from_le_bytes([DOUBLE, b'0' + (index % 10) as u8, END, 0]);
        if LittleEndian::read_u32(item) << 8 != head << 8 {
            return None;
        }
        *double = LittleEndian::read_f64(&item[3..]);
    }
    Some((doubles, at + len))
}

/// Counts a few `items` by their lengths, which costs less than growing a `Vec` for them. It does
/// not start if the length of the first item suggests that there are many.
#[inline(never)]
pub(crate) fn count(items: &[u8]) -> Option<usize> {
    const MOST: usize = 64;
    let first = item_len(items).filter(|&len| len >= items.len() / MOST)?;
    let mut rest = items.get(first..)?;
    for count in 1..MOST {
        if rest.is_empty() {
            return Some(count);
        }
        rest = rest.get(item_len(rest)?..)?;
    }
    None
}

/// Returns the length of the array item at the start of `bytes`, if it has a common type and a key
/// of one or two bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
fn item_len(bytes: &[u8]) -> Option<usize> {
    let (head, value) = match bytes.first_chunk::<7>()? {
        [_, END, ..] => return None,
        [_, _, END, value @ ..] => (3, value),
        [_, _, _, END, ..] => (4, scan::ahead(bytes, 4)?),
        _ => return None,
    };
    let length = u32::from_le_bytes(*value) as usize & MAX_DOCUMENT;
    match bytes[0] {
        tag if tag.wrapping_sub(DOCUMENT) <= ARRAY - DOCUMENT => Some(head + length),
        STRING => Some(head + LENGTH + length),
        INT32 => Some(head + 4),
        DOUBLE | INT64 | DATE => Some(head + 8),
        OBJECT_ID => Some(head + 12),
        _ => None,
    }
}
