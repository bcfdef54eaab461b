//! Converts bytes to text. Each use of `unsafe` comes right after the check that it needs.

use crate::scan::{self, Block};
use crate::{Error, Result, runs};
use alloc::{string::String, vec::Vec};

/// Above this length, the SIMD validator is just as fast on ASCII and avoids a second pass.
const SHORT: usize = 256;

/// Returns `bytes` as a string if they are all ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ascii(bytes: &[u8]) -> Option<&str> {
    // SAFETY: none of these bytes has its high bit set, and ASCII is UTF-8.
    (!scan::any(bytes, Block::high)).then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
}

/// Returns the `len` bytes at offset `at` as a string if they exist and are ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ascii_at(bytes: &[u8], at: usize, len: usize) -> Option<&str> {
    // SAFETY: none of these bytes has its high bit set, and ASCII is UTF-8.
    scan::clean(bytes, at, len, Block::high)
        .map(|run| unsafe { core::str::from_utf8_unchecked(run) })
}

/// Like [`ascii_at`], but returns `None` if any byte needs escaping in JSON.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn plain_ascii_at(bytes: &[u8], at: usize, len: usize) -> Option<&str> {
    let rest = bytes.get(at..)?;
    let unusual = |ahead: &[u8], at| Block::at(ahead, at).unusual();
    let plain = if len < 16 && rest.len() >= 16 {
        (unusual(&rest[..16], 0) | 1 << 15).trailing_zeros() as usize
    } else if len < 32 && rest.len() >= 32 {
        (unusual(&rest[..32], 0) | unusual(&rest[..32], 16) << 16 | 1 << 31).trailing_zeros()
            as usize
    } else {
        runs::plain_len::<true>(rest.get(..len)?)
    };
    // SAFETY: none of the first `plain` bytes has its high bit set, and ASCII is valid UTF-8.
    (len <= plain).then(|| unsafe { core::str::from_utf8_unchecked(&rest[..len]) })
}

/// Returns the text between the double quote at offset `at` and the next one, if both exist and nothing
/// between them needs escaping in JSON.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn quoted(text: &str, at: usize) -> Option<&str> {
    match short_quoted(text, at) {
        Some((inside, _)) => Some(inside),
        None => any_quoted(text, at),
    }
}

#[cold]
#[inline(never)]
fn any_quoted(text: &str, at: usize) -> Option<&str> {
    let rest = text.get(at..)?.strip_prefix('"')?;
    let (inside, after) = rest.split_at_checked(runs::plain_len::<false>(rest.as_bytes()))?;
    after.starts_with('"').then_some(inside)
}

/// Like [`quoted`], but also returns the three bytes after the closing quote. It returns `None` if the
/// text has 32 bytes or more, or is near the end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn short_quoted(text: &str, at: usize) -> Option<(&str, &[u8; 3])> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn between_quotes<const N: usize>(window: &[u8; N], len: usize) -> Option<(&[u8], &[u8; 3])> {
        let is_quoted = window[0] == b'"' && window[len + 1] == b'"';
        is_quoted.then_some((&window[1..=len], window[len + 2..].first_chunk()?))
    }
    let rest = text.as_bytes().get(at..)?;
    let near: &[u8; 20] = rest.first_chunk()?;
    let (inside, after) = match Block::at(near, 1).special() {
        0 => {
            let far: &[u8; 36] = rest.first_chunk()?;
            between_quotes(
                far,
                16 + (Block::at(far, 17).special() | 1 << 15).trailing_zeros() as usize,
            )
        }
        mask => between_quotes(near, mask.trailing_zeros() as usize % 16),
    }?;
    // SAFETY: these bytes lie between two ASCII characters of a `str`, so they are whole characters.
    Some((unsafe { core::str::from_utf8_unchecked(inside) }, after))
}

/// Returns the string from offset `at` up to the next NUL, if it is ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ascii_until_nul(bytes: &[u8], at: usize) -> Option<&str> {
    let stops = |block: Block| block.high() | block.equal(0);
    let rest = bytes.get(at..)?;
    // Taking the length directly from the first mask has lower latency than a loop.
    let len = match rest.first_chunk::<16>().map(|first| stops(Block::at(first, 0))) {
        Some(mask @ 1..) => mask.trailing_zeros() as usize,
        _ => scan::find(rest, 0, stops),
    };
    let [run @ .., 0] = rest.get(..=len)? else { return None };
    // SAFETY: `len` is at or before the first byte with its high bit set, and ASCII is UTF-8.
    Some(unsafe { core::str::from_utf8_unchecked(run) })
}

/// Converts `bytes`, which start at `offset` in the input, to a string.
///
/// # Errors
/// Fails if they are not valid UTF-8. The error's offset is relative to the input.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn utf8(bytes: &[u8], offset: usize) -> Result<&str> {
    match if bytes.len() <= SHORT { ascii(bytes) } else { None } {
        Some(text) => Ok(text),
        None => beyond_ascii(bytes, offset),
    }
}

/// Converts the `len` bytes at offset `at` to a string.
///
/// # Errors
/// Fails if the input is too short or the bytes are not valid UTF-8.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn utf8_at(bytes: &[u8], at: usize, len: usize) -> Result<&str> {
    match if len <= SHORT { ascii_at(bytes, at, len) } else { None } {
        Some(text) => Ok(text),
        None => beyond_ascii(crate::Cursor { bytes, at }.take(len)?, at),
    }
}

/// Returns the `len` bytes at offset `at` as a string if they exist and are valid UTF-8.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn check_at(bytes: &[u8], at: usize, len: usize) -> Option<&str> {
    match if len <= SHORT { ascii_at(bytes, at, len) } else { None } {
        Some(text) => Some(text),
        None => check(bytes.get(at..at.wrapping_add(len))?),
    }
}

/// Like [`utf8`], but for bytes that are unlikely to be all ASCII.
///
/// # Errors
/// Fails in the same cases as [`utf8`].
#[inline]
pub fn beyond_ascii(bytes: &[u8], offset: usize) -> Result<&str> {
    match check(bytes) {
        Some(text) => Ok(text),
        None => Err(malformed(bytes, offset)),
    }
}

/// Returns `bytes` as a string if they are valid UTF-8.
#[inline(never)]
pub fn check(bytes: &[u8]) -> Option<&str> {
    simdutf8::basic::from_utf8(bytes).ok()
}

/// Converts `bytes` to a `String` without copying.
///
/// # Errors
/// Fails if they are not valid UTF-8.
#[inline]
pub fn into_string(bytes: Vec<u8>) -> Result<String> {
    utf8(&bytes, 0)?;
    // SAFETY: these bytes were validated above, and nothing else can modify them.
    Ok(unsafe { String::from_utf8_unchecked(bytes) })
}

/// Appends UTF-16 text to `out`, stopping at the first surrogate, and returns the number of bytes
/// consumed. `unit_of` converts two bytes to a code unit.
///
/// Each unit is encoded in a register and stored as four bytes, and the excess is overwritten. On
/// Chinese text this needs 63% of the instructions of `char::decode_utf16` with `String::push`.
#[inline]
pub fn push_utf16(out: &mut String, bytes: &[u8], unit_of: impl Fn(&[u8]) -> u16) -> usize {
    /// A power of two, so that a remainder can replace the bounds check on each store.
    const ROOM: usize = 128;
    /// The number of code units that always fit in `ROOM` bytes.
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
        // SAFETY: these bytes are complete UTF-8 encodings of non-surrogate code points. A batch
        // produces fewer than `ROOM` bytes, so no store has wrapped around.
        out.push_str(unsafe { core::str::from_utf8_unchecked(&room[..len]) });
        taken += 2 * surrogate.unwrap_or(units.len());
        if surrogate.is_some() {
            break;
        }
    }
    taken
}

/// Returns the error for `bytes`, which start at `offset` and are not valid UTF-8.
#[cold]
pub fn malformed(bytes: &[u8], offset: usize) -> Error {
    let good = core::str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
    Error::invalid_text(offset + good, "UTF-8")
}
