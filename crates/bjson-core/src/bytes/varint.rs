//! Variable-length integers, and the zigzag mapping that keeps small negative numbers short.
//!
//! These varints are big-endian. Each byte stores seven bits, except the last, which stores six and
//! has its high bit set. Up to eight bytes are processed in one 64-bit word (SWAR), with no loop.

use crate::{Buffer, Cursor, Error, Result, scan};
use core::ops::RangeInclusive;

/// The high bit of each byte of a word.
pub const HIGH_BITS: u64 = 0x8080_8080_8080_8080;
/// Marks the last byte of a varint.
const LAST: u8 = 0x80;

/// The length of a varint, indexed by the number of bits above the lowest six.
const LENGTHS: [u8; 64] = {
    let mut lengths = [0; 64];
    let mut bits = 0u8;
    while bits < 64 {
        lengths[bits as usize] = bits.div_ceil(7) + 1;
        bits += 1;
    }
    lengths
};

/// Maps 0, -1, 1, -2, … to 0, 1, 2, 3, ….
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

/// The inverse of [`zigzag`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// Joins eight bytes of seven bits each into one 56-bit number.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn join(groups: u64) -> u64 {
    let twos = groups - ((groups & 0x7f00_7f00_7f00_7f00) >> 1);
    let fours = twos - 3 * ((twos & 0x3fff_0000_3fff_0000) >> 2);
    fours & 0x0fff_ffff | (fours >> 32) << 28
}

/// Spreads the low 56 bits over eight bytes: the inverse of [`join`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn spread(bits: u64) -> u64 {
    let fours = bits & 0x0fff_ffff | (bits & 0x00ff_ffff_f000_0000) << 4;
    let twos = fours + 3 * (fours & 0x0fff_c000_0fff_c000);
    twos + (twos & 0x3f80_3f80_3f80_3f80)
}

/// Reads a varint whose length in bytes is one of `sizes`, and whose value is at most `max`.
///
/// # Errors
/// Fails if the input ends early, or if the length or the value is out of range.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read(cursor: &mut Cursor<'_>, sizes: RangeInclusive<usize>, max: u64) -> Result<u64> {
    let word = scan::word(cursor.bytes, cursor.at);
    let len = (word & HIGH_BITS).trailing_zeros() as usize / 8 + 1;
    if len <= 8 && sizes.contains(&len) {
        let bytes = word.swap_bytes() >> (64 - 8 * len);
        let value = join(bytes >> 8) << 6 | bytes & 0x3f;
        if value <= max {
            cursor.at += len;
            return Ok(value);
        }
    }
    read_bytewise(cursor, sizes, max)
}

#[inline(never)]
fn read_bytewise(cursor: &mut Cursor<'_>, sizes: RangeInclusive<usize>, max: u64) -> Result<u64> {
    let start = cursor.at;
    let mut value = 0u128;
    for len in 1..=*sizes.end() {
        let byte = cursor.byte()?;
        if byte & LAST == 0 {
            value = value << 7 | u128::from(byte);
            continue;
        }
        match u64::try_from(value << 6 | u128::from(byte & 0x3f)) {
            Ok(value) if value <= max && sizes.contains(&len) => return Ok(value),
            _ => break,
        }
    }
    Err(Error::invalid(start, "an integer has the wrong width for its token"))
}

/// Writes `token`, if there is one, and then `value` as a varint.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn put(out: &mut Buffer, token: Option<u8>, value: u64) {
    let high = value >> 6;
    let last = LAST | (value & 0x3f) as u8;
    let len = usize::from(LENGTHS[(high << 1 | 1).ilog2() as usize]);
    if let (Some(token), ..8) = (token, len) {
        let bytes =
            (spread(high) << 8 | u64::from(last)) << (56 - 8 * len) | u64::from(token) << 56;
        return out.put_first(bytes.to_be_bytes(), len + 1);
    }
    put_wide(out, token, high, last, len);
}

#[inline(never)]
fn put_wide(out: &mut Buffer, token: Option<u8>, high: u64, last: u8, len: usize) {
    let bytes =
        u128::from(spread(high >> 56)) << 72 | u128::from(spread(high)) << 8 | u128::from(last);
    out.put_slice(token.as_slice());
    out.put_first((bytes << (128 - 8 * len)).to_be_bytes(), len);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_values_have_their_known_bytes() {
        let mut out = Buffer::default();
        for value in [0, -1, 32, -4097] {
            put(&mut out, None, zigzag(value));
        }
        assert_eq!(*out, [0x80, 0x81, 0x01, 0x80, 0x01, 0x00, 0x81]);
    }

    #[test]
    fn every_width_reads_back_and_the_bounds_hold() {
        for value in (0..64).flat_map(|shift| [i64::MAX >> shift, i64::MIN >> shift]) {
            let mut out = Buffer::default();
            put(&mut out, Some(7), zigzag(value));
            let len = out.len() - 1;
            let read = |sizes, max| read(&mut Cursor { bytes: &out, at: 1 }, sizes, max).ok();
            assert_eq!(read(len..=len, u64::MAX).map(unzigzag), Some(value));
            assert_eq!(read(len + 1..=12, u64::MAX), None);
            assert_eq!(read(1..=11, zigzag(value) / 2).is_some(), value == 0);
        }
    }
}
