//! Bytes to text. This is the only `unsafe` code in bjson: each use follows the check that it needs.

use crate::scan::{self, Block};
use crate::{Error, Result};
use alloc::{string::String, vec::Vec};

/// `bytes` as text, if all are ASCII.
#[inline(always)]
pub fn ascii(bytes: &[u8]) -> Option<&str> {
    leading_ascii(bytes, bytes.len(), |_| 0)
}

/// The first `len` of `bytes` as text, if they are all ASCII and `unwanted` picks none.
#[inline(always)]
pub fn leading_ascii(bytes: &[u8], len: usize, unwanted: impl Fn(Block) -> u32) -> Option<&str> {
    let leading = bytes.get(..len)?;
    if scan::any_leading(bytes, len, |block| block.high() | unwanted(block)) {
        return None;
    }
    // SAFETY: none of these bytes has its high bit set, and ASCII is UTF-8.
    Some(unsafe { core::str::from_utf8_unchecked(leading) })
}

/// The text from offset `at` up to the first byte that is NUL or not ASCII.
#[inline(always)]
pub fn ascii_until_nul(bytes: &[u8], at: usize) -> &str {
    let end = scan::find(bytes, at, |block| block.high() | block.equal(0));
    let run = bytes.get(at..end).unwrap_or_default();
    // SAFETY: `end` is at or before the first byte with its high bit set, and ASCII is UTF-8.
    unsafe { core::str::from_utf8_unchecked(run) }
}

/// `bytes` as text.
///
/// # Errors
/// If they are not UTF-8. The error's offset counts from `offset`, that of the first byte.
#[inline(always)]
pub fn utf8(bytes: &[u8], offset: usize) -> Result<&str> {
    leading_utf8(bytes, bytes.len(), offset)
}

/// [`utf8`] for the first `len` of `bytes`.
///
/// # Errors
/// As for [`utf8`], or if there are fewer.
#[inline(always)]
pub fn leading_utf8(bytes: &[u8], len: usize, offset: usize) -> Result<&str> {
    // Beyond this length the vector validator is as quick on ASCII, and spares a second pass.
    const SHORT: usize = 256;
    match if len <= SHORT { leading_ascii(bytes, len, |_| 0) } else { None } {
        Some(text) => Ok(text),
        None => beyond_ascii(
            bytes.get(..len).ok_or_else(|| Error::truncated(offset, len, bytes.len()))?,
            offset,
        ),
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

#[cold]
fn malformed(bytes: &[u8], offset: usize) -> Error {
    let good = core::str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
    Error::invalid(offset + good, "the text is not UTF-8")
}
