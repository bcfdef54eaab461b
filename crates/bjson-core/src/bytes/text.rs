//! Bytes to text. This is the only `unsafe` code in bjson: each use follows the check that it needs.

use crate::scan::{self, Block};
use crate::{Error, Result};
use alloc::{string::String, vec::Vec};

/// Beyond this length the vector validator is as quick on ASCII, and spares a second pass.
const SHORT: usize = 256;

/// `bytes` as text, if all are ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ascii(bytes: &[u8]) -> Option<&str> {
    // SAFETY: none of these bytes has its high bit set, and ASCII is UTF-8.
    (!scan::any(bytes, Block::high)).then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
}

/// The `len` bytes from offset `at` on as text, if they are there and ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ascii_at(bytes: &[u8], at: usize, len: usize) -> Option<&str> {
    // SAFETY: none of these bytes has its high bit set, and ASCII is UTF-8.
    scan::clean(bytes, at, len, Block::high)
        .map(|run| unsafe { core::str::from_utf8_unchecked(run) })
}

/// [`ascii_at`], but only if JSON need not escape any of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn plain_ascii_at(bytes: &[u8], at: usize, len: usize) -> Option<&str> {
    // SAFETY: each byte with its high bit set is unusual, and ASCII is UTF-8.
    scan::clean(bytes, at, len, Block::unusual)
        .map(|run| unsafe { core::str::from_utf8_unchecked(run) })
}

/// The text from offset `at` up to a NUL, if that is ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ascii_until_nul(bytes: &[u8], at: usize) -> Option<&str> {
    let stops = |block: Block| block.high() | block.equal(0);
    let rest = bytes.get(at..)?;
    // A length straight from the first mask is there sooner than one from a loop.
    let len = match rest.first_chunk::<16>().map(|first| stops(Block::at(first, 0))) {
        Some(mask @ 1..) => mask.trailing_zeros() as usize,
        _ => scan::find(rest, 0, stops),
    };
    let [run @ .., 0] = rest.get(..=len)? else { return None };
    // SAFETY: `len` is at or before the first byte with its high bit set, and ASCII is UTF-8.
    Some(unsafe { core::str::from_utf8_unchecked(run) })
}

/// `bytes` as text.
///
/// # Errors
/// If they are not UTF-8. The error's offset counts from `offset`, that of the first byte.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn utf8(bytes: &[u8], offset: usize) -> Result<&str> {
    match if bytes.len() <= SHORT { ascii(bytes) } else { None } {
        Some(text) => Ok(text),
        None => beyond_ascii(bytes, offset),
    }
}

/// The `len` bytes from offset `at` on as text.
///
/// # Errors
/// If they are not there, or not UTF-8.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn utf8_at(bytes: &[u8], at: usize, len: usize) -> Result<&str> {
    match if len <= SHORT { ascii_at(bytes, at, len) } else { None } {
        Some(text) => Ok(text),
        None => beyond_ascii(crate::Cursor { bytes, at }.take(len)?, at),
    }
}

/// The `len` bytes from offset `at` on as text, if they are there and UTF-8.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn check_at(bytes: &[u8], at: usize, len: usize) -> Option<&str> {
    match if len <= SHORT { ascii_at(bytes, at, len) } else { None } {
        Some(text) => Some(text),
        None => check(bytes.get(at..at.wrapping_add(len))?),
    }
}

/// [`utf8`] for bytes that are unlikely to be all ASCII.
///
/// # Errors
/// As for [`utf8`].
#[inline]
pub fn beyond_ascii(bytes: &[u8], offset: usize) -> Result<&str> {
    match check(bytes) {
        Some(text) => Ok(text),
        None => Err(malformed(bytes, offset)),
    }
}

/// `bytes` as text, if they are UTF-8.
#[inline(never)]
pub fn check(bytes: &[u8]) -> Option<&str> {
    simdutf8::basic::from_utf8(bytes).ok()
}

/// `bytes` as a `String`, without a copy.
///
/// # Errors
/// If they are not UTF-8.
#[inline]
pub fn into_string(bytes: Vec<u8>) -> Result<String> {
    utf8(&bytes, 0)?;
    // SAFETY: the line above has checked these bytes, which nothing else can reach.
    Ok(unsafe { String::from_utf8_unchecked(bytes) })
}

/// Appends UTF-16 to `out` up to the first surrogate, and returns how many of `bytes` that took.
/// `unit_of` gives the code unit of two bytes.
///
/// Each unit is encoded in a register and stored as four bytes, of which only its own count. On Chinese
/// text that takes 63% of the instructions of `char::decode_utf16` with `String::push`.
#[inline]
pub fn push_utf16(out: &mut String, bytes: &[u8], unit_of: impl Fn(&[u8]) -> u16) -> usize {
    /// A power of two, so that a remainder replaces the bounds check of a store.
    const ROOM: usize = 128;
    /// The units whose longest encodings fit in that room.
    const BATCH: usize = ROOM / 3;
    let mut room = [0u8; ROOM + 3];
    let mut taken = 0;
    for batch in bytes.chunks(2 * BATCH) {
        let mut len = 0;
        let units = batch.chunks_exact(2).map(|pair| u32::from(unit_of(pair)));
        let surrogate = units.clone().position(|unit| {
            let last = unit & 0x3f;
            let (encoded, size) = match unit {
                0xd800..0xe000 => return true,
                0x800.. => (0x80_80e0 | unit >> 12 | (unit & 0xfc0) << 2 | last << 16, 3),
                0x80.. => (0x80c0 | unit >> 6 | last << 8, 2),
                _ => (unit, 1),
            };
            room[len % ROOM..][..4].copy_from_slice(&encoded.to_le_bytes());
            len += size;
            false
        });
        // SAFETY: these bytes are the whole UTF-8 encodings of code points that are no surrogates. A
        // batch has fewer than `ROOM` of them, so no store has wrapped around.
        out.push_str(unsafe { core::str::from_utf8_unchecked(&room[..len]) });
        taken += 2 * surrogate.unwrap_or(units.len());
        if surrogate.is_some() {
            break;
        }
    }
    taken
}

/// The error for `bytes` at `offset`, which are not UTF-8.
#[cold]
pub fn malformed(bytes: &[u8], offset: usize) -> Error {
    let good = core::str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
    Error::invalid_text(offset + good, "UTF-8")
}
