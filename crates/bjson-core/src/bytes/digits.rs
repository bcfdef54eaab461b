//! Parses a short JSON number whose length is known, sixteen digits at a time.
//!
//! The bytes are loaded backwards from the end of the number, so each digit has a fixed weight and
//! nothing has to be shifted. Neighbouring digits are then merged into pairs, fours and eights with
//! vector multiplications. A fraction of 17 digits takes about half the instructions that it takes
//! with eight digits at a time in a 64-bit word.

use crate::{nearest_double, scan::Block};
use bytemuck::cast;
use wide::{i16x8, i32x4, u8x16, u16x8};

/// Any number with this many digits fits in an `i64`.
const MAX_DIGITS: usize = 18;
/// Two blocks of digits, and a point.
const WINDOW: usize = 33;
const TEN_TO_THE_16: u64 = 10u64.pow(16);

/// Parses `bytes[start..]` as an integer of at most 18 digits. Earlier bytes are loaded but ignored.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn integer(bytes: &[u8], start: usize) -> Option<i64> {
    let (is_negative, len, starts_with_zero) = head(bytes, start)?;
    if starts_with_zero && len > 1 {
        return None;
    }
    let Some(window) = bytes.last_chunk::<16>().filter(|_| len <= 16) else {
        return long_integer(bytes, start);
    };
    let size = value(u8x16::splat(0), digits(block(window, 0), last(len, 16)))?;
    Some(if is_negative { -size } else { size })
}

/// Parses an integer that has many digits or is close to the start of the input.
#[inline(never)]
fn long_integer(bytes: &[u8], start: usize) -> Option<i64> {
    let Some(window) = bytes.last_chunk::<32>() else { return padded(bytes, start, long_integer) };
    let (is_negative, len, _) = head(bytes, start).filter(|&(_, len, _)| len <= MAX_DIGITS)?;
    let size =
        value(digits(block(window, 0), last(len, 0)), digits(block(window, 16), last(len, 16)))?;
    Some(if is_negative { -size } else { size })
}

/// Parses `bytes[start..]` as a number with a point, no exponent and at most 18 digits. It returns
/// `None` in the rare cases that [`nearest_double`] cannot decide.
#[inline(never)]
pub fn fraction(bytes: &[u8], start: usize) -> Option<f64> {
    let Some(window) = bytes.last_chunk::<WINDOW>() else { return padded(bytes, start, fraction) };
    let (is_negative, len, starts_with_zero) = head(bytes, start)?;
    let points = Block::at(window, 1).equal(b'.') | Block::at(window, 17).equal(b'.') << 16;
    let (count, scale) = (len - 1, points.leading_zeros() as usize);
    if count > MAX_DIGITS || !(1..count).contains(&scale) || starts_with_zero && count > scale + 1 {
        return None;
    }
    // Taking the digits before the point from one byte earlier removes the point.
    let without_point = |at| last(scale, at).blend(block(window, at + 1), block(window, at));
    let [high, low] = [without_point(0), without_point(16)];
    let size = match value(digits(high, last(count, 0)), digits(low, last(count, 16)))? {
        0 => 0.0,
        unscaled => nearest_double(unscaled, scale)?,
    };
    Some(f64::from_bits(size.to_bits() | u64::from(is_negative) << 63))
}

/// Returns whether the number is negative, its length after the sign, and whether a zero comes next.
#[cfg_attr(not(debug_assertions), inline(always))]
fn head(bytes: &[u8], start: usize) -> Option<(bool, usize, bool)> {
    let is_negative = *bytes.get(start)? == b'-';
    let first = start + usize::from(is_negative);
    let starts_with_zero = *bytes.get(first)? == b'0';
    Some((is_negative, bytes.len() - first, starts_with_zero))
}

/// Calls `parse` with zeros before `bytes`, which are fewer than [`WINDOW`].
#[cold]
#[inline(never)]
fn padded<T>(bytes: &[u8], start: usize, parse: fn(&[u8], usize) -> Option<T>) -> Option<T> {
    let (mut window, zeros) = ([0; WINDOW], WINDOW - bytes.len());
    window[zeros..].copy_from_slice(bytes);
    parse(&window, start.checked_add(zeros)?)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn block<const N: usize>(window: &[u8; N], at: usize) -> u8x16 {
    u8x16::new(crate::scan::ahead(window, at).copied().unwrap_or_default())
}

/// Returns the half that starts at `at` of a mask that selects the last `count` of 32 bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
fn last(count: usize, at: usize) -> u8x16 {
    const MASKS: [[u8; 32]; 2] = [[0; 32], [0xff; 32]];
    u8x16::new(crate::scan::ahead(MASKS.as_flattened(), count + at).copied().unwrap_or_default())
}

/// Converts the characters that `mask` selects to the values of digits, and the others to zero.
#[cfg_attr(not(debug_assertions), inline(always))]
fn digits(text: u8x16, mask: u8x16) -> u8x16 {
    (text - u8x16::splat(b'0')) & mask
}

/// Returns the value of 32 digits, of which only the last 18 may be nonzero, if all are below 10.
#[cfg_attr(not(debug_assertions), inline(always))]
fn value(high: u8x16, low: u8x16) -> Option<i64> {
    if high.max(low).saturating_add(u8x16::splat(0x7f - 9)).move_mask() != 0 {
        return None;
    }
    let fours = i16x8::from_i32x8_saturate(cast([fours(high), fours(low)]));
    let eights = fours.dot(cast([[10_000i16, 1]; 4]));
    let [_, high, middle, low] = cast::<_, [u32; 4]>(eights).map(u64::from);
    // The cast tells the compiler that the sum is not negative.
    Some((u64::from(high as u8) * TEN_TO_THE_16 + middle * 100_000_000 + low) as i64)
}

/// Merges sixteen digits into four numbers of four digits each.
#[cfg_attr(not(debug_assertions), inline(always))]
fn fours(digits: u8x16) -> i32x4 {
    let pairs: u16x8 = cast(digits);
    let pairs = if cfg!(target_endian = "big") { pairs << 8u16 | pairs >> 8u16 } else { pairs };
    let pairs = (pairs * u16x8::splat(10 << 8 | 1)) >> 8u16;
    cast::<_, i16x8>(pairs).dot(cast([[100i16, 1]; 4]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, string::String};

    /// Returns the number of digits after the point, if `text` is a short JSON number.
    fn scale_of(text: &str) -> Option<usize> {
        let is_digits = |run: &str| !run.is_empty() && run.bytes().all(|it| it.is_ascii_digit());
        let size = text.strip_prefix('-').unwrap_or(text);
        let (whole, part) = size.split_once('.').map_or((size, None), |(a, b)| (a, Some(b)));
        let scale = part.map_or(0, str::len);
        let is_valid = is_digits(whole) && (whole == "0" || !whole.starts_with('0'));
        (is_valid && part.is_none_or(is_digits) && whole.len() + scale <= 18).then_some(scale)
    }

    #[test]
    fn both_parsers_agree_with_the_standard_library_at_every_distance_from_the_start() {
        let mut state = 1u64;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            (state >> 33) as usize % bound
        };
        let (mut integers, mut fractions, mut undecided) = (0, 0, 0);
        for _ in 0..200_000 {
            let alphabet = b"00001234567890123456789012345678901234567899...-/:e";
            let sign = ["", "-"][below(2)];
            let digits: String = (0..below(23)).map(|_| alphabet[below(51)] as char).collect();
            let text = format!("{sign}{digits}");
            let before = &"1.-5.0é.99.99999-..0.1234567890123456789"[below(3)..][..8 + below(30)];
            let before = &before[..before.len() * below(2)];
            let bytes = format!("{before}{text}").into_bytes();
            let scale = scale_of(&text);
            let expected = text.parse().ok().filter(|_| scale == Some(0));
            assert_eq!(integer(&bytes, before.len()), expected, "{text}");
            integers += usize::from(expected.is_some());
            let expected = text.parse().ok().filter(|_| scale > Some(0)).map(f64::to_bits);
            match fraction(&bytes, before.len()).map(f64::to_bits) {
                None => undecided += usize::from(expected.is_some()),
                found => assert_eq!(found, expected, "{text}"),
            }
            fractions += usize::from(expected.is_some());
        }
        assert!(integers > 10_000 && fractions > 10_000 && undecided * 50 < fractions);
    }
}
