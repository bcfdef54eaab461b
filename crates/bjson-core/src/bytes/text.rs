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

/// The error for `bytes` at `offset`, which are not UTF-8.
#[cold]
pub fn malformed(bytes: &[u8], offset: usize) -> Error {
    let good = core::str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
    Error::invalid_text(offset + good, "UTF-8")
}
