//! Formats numbers.
//!
//! `itoa` and `zmij` build their digits piece by piece in their own buffer, and copying from that
//! buffer has to wait for every piece. This module instead prints integers and doubles of everyday
//! magnitude eight digits at a time, from a register directly into the output. That is 1.6 times as
//! fast as `itoa` on 5,000 random integers of up to ten digits, and 1.3 times as fast as `zmij` on
//! 5,000 coordinates (best of 600 runs on one x86-64 core).
//!
//! * An integer is split into groups of four digits, which are looked up in a table.
//! * A double is printed with the Schubfach algorithm. It is scaled so that its rounding interval
//!   is between 1 and 10 wide. Its shortest digits are then the only multiple of ten in that
//!   interval or, if there is none, the nearest integer. In the everyday range the scale is exact,
//!   so one multiplication is enough. Other doubles fall back to `zmij`.

use bjson_core::Buffer;
use core::ops::RangeInclusive;

/// The buffer size that [`integer`] needs, including a few spare bytes before or after the digits.
pub const ROOM: usize = 32;

/// Up to eight characters as a little-endian word, and their count.
type Piece = (u64, usize);

const TEN_TO_8: u64 = 100_000_000;
/// Eight ASCII zeros.
const ZEROS: u64 = 0x3030_3030_3030_3030;

/// The four digits of each number below 10^4, with the first digit in the lowest byte.
static FOURS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        table[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    table
};

/// Returns the eight digits of a number below 10^8, with the first digit in the lowest byte.
#[inline(always)]
fn eight_digits(group: u64) -> u64 {
    let four = |n: u32| u64::from(FOURS[n as usize]);
    four(group as u32 / 10_000) | four(group as u32 % 10_000) << 32
}

/// Returns a number below 10^8 as eight digits in a word, omitting leading zeros if `is_first` is true.
#[inline(always)]
fn group(value: u64, is_first: bool) -> Piece {
    let digits = eight_digits(value);
    let zeros = if is_first { (digits | 1 << 56).trailing_zeros() / 8 } else { 0 };
    ((digits | ZEROS) >> (8 * zeros), 8 - zeros as usize)
}

/// Writes an integer in decimal and returns the number of bytes written.
#[inline(always)]
pub fn integer(value: i64, out: &mut [u8]) -> usize {
    let mut end = 0;
    integer_pieces(
        value,
        #[inline(always)]
        |(word, len)| {
            out[end..][..8].copy_from_slice(&word.to_le_bytes());
            end += len;
        },
    );
    end
}

/// Passes the text of an integer to `put`, piece by piece.
#[inline(always)]
pub(crate) fn integer_pieces(value: i64, mut put: impl FnMut(Piece)) {
    let size = value.unsigned_abs();
    put((b'-'.into(), usize::from(value < 0)));
    if size < TEN_TO_8 {
        return put(group(size, true));
    }
    let (high, low) = (size / TEN_TO_8, size % TEN_TO_8);
    if high < 10 {
        put((high | ZEROS, 1));
    } else if high < TEN_TO_8 {
        put(group(high, true));
    } else {
        put(group(high / TEN_TO_8, true));
        put(group(high % TEN_TO_8, false));
    }
    put(group(low, false));
}

/// Appends a head, the shortest digits that round-trip to the finite `value`, and `tail`. The
/// digits always include a decimal point or an exponent. `head` receives their length, and returns
/// the bytes of the head and how many of them to keep.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn float<const H: usize, const T: usize>(
    value: f64,
    head: impl Fn(usize) -> ([u8; H], usize),
    tail: [u8; T],
    out: &mut Buffer,
) {
    let Some([(start, start_len), (high, high_len), (low, low_len)]) = everyday(value.abs()) else {
        let mut room = zmij::Buffer::new();
        let digits = room.format_finite(value).as_bytes();
        let (head, head_len) = head(digits.len());
        return out.put_framed(head, head_len, digits, tail);
    };
    let sign = usize::from(value < 0.0);
    let (head, head_len) = head(sign + start_len + high_len + low_len);
    out.put_with(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |window: &mut [u8; 48]| {
            let mut at = 0;
            let mut put = |bytes: &[u8], len: usize| {
                window[at..][..bytes.len()].copy_from_slice(bytes);
                at += len.min(bytes.len());
            };
            put(&head, head_len);
            put(b"-", sign);
            put(&start.to_le_bytes(), start_len);
            put(&high.to_le_bytes(), high_len);
            put(&low.to_le_bytes(), low_len);
            put(&tail, T);
            at
        },
    );
}

/// Calls `write` with the shortest digits that round-trip to the finite 32-bit `value`, even for a
/// reader that parses them as a double first.
#[inline]
pub fn with_f32<T>(value: f32, write: impl FnOnce(&[u8]) -> T) -> T {
    /// The only magnitude whose shortest digits, 7.038531e-26, round incorrectly through a double.
    const ROUNDS_TWICE: u32 = 0x15ae_43fd;
    if value.abs().to_bits() == ROUNDS_TWICE {
        return write(&b"-7.0385307e-26"[usize::from(value > 0.0)..]);
    }
    write(zmij::Buffer::new().format_finite(value).as_bytes())
}

/// The everyday doubles, from 2^23 down to 2^-16, given as the number of bits after the point.
const EVERYDAY: RangeInclusive<u32> = 30..=68;
/// The number of fraction bits in the fixed-point [`Scale::spacing`].
const FRACTION_BITS: u32 = 60;
/// A double is its 53-bit mantissa times 2^(exponent - this).
const MANTISSA_BIAS: u32 = 1075;

/// How the doubles of one binary exponent are scaled to decimal digits.
#[derive(Clone, Copy)]
struct Scale {
    /// The distance between adjacent doubles, in units of the last decimal place. It is exact, and
    /// between 1 and 10.
    spacing: u64,
    /// The number of decimal places that can be significant.
    places: u32,
    /// The power of ten that pads that number of places to sixteen.
    padding: u64,
}

const SCALES: [Scale; 39] = {
    let mut table = [Scale { spacing: 0, places: 0, padding: 0 }; 39];
    let mut bits = *EVERYDAY.start();
    while bits <= *EVERYDAY.end() {
        let places = (1u128 << bits).ilog10() + 1;
        let spacing = 5u64.pow(places) << (FRACTION_BITS + places - bits);
        let padding = 10u64.pow(16u32.saturating_sub(places));
        table[(bits - *EVERYDAY.start()) as usize] = Scale { spacing, places, padding };
        bits += 1;
    }
    table
};

/// Selects a value with a mask, because a branch on a double's digits is often mispredicted.
#[inline(always)]
fn select(condition: bool, if_true: u64, if_false: u64) -> u64 {
    if_false ^ ((if_true ^ if_false) & u64::from(condition).wrapping_neg())
}

/// Returns the shortest text for a positive double in the [`EVERYDAY`] range, as three pieces and their lengths.
#[inline(always)]
pub(crate) fn everyday(size: f64) -> Option<[Piece; 3]> {
    const TEN_TO_16: u64 = TEN_TO_8 * TEN_TO_8;
    let bits_after = MANTISSA_BIAS.wrapping_sub((size.to_bits() >> 52) as u32);
    let &Scale { spacing, places, padding } =
        SCALES.get(bits_after.wrapping_sub(*EVERYDAY.start()) as usize)?;
    let mantissa = size.to_bits() & (u64::MAX >> 12) | 1 << 52;
    let exact = u128::from(mantissa) * u128::from(spacing);
    let below = (exact >> FRACTION_BITS) as u64;
    let rest = exact as u64 & ((1 << FRACTION_BITS) - 1);
    // Any number within half the spacing parses to the same double. At most one multiple of ten is that close,
    // and it is the shortest choice. Otherwise the nearest number wins, with ties to even.
    let tens = below - below % 10;
    let past_tens = (below % 10) << FRACTION_BITS | rest;
    let nearest = below + u64::from(rest + (below & 1) > 1 << (FRACTION_BITS - 1));
    let digits = select(past_tens < spacing / 2, tens, nearest);
    let digits = select((10 << FRACTION_BITS) - past_tens < spacing / 2, tens + 10, digits);

    // The first piece contains the point and everything before the last sixteen places. If those
    // places start right after the point, at least one of them is printed.
    let (start, start_len, fraction, min_len) = if places <= 16 {
        let whole = mantissa >> bits_after;
        let text = match FOURS.get(whole as usize * 10) {
            Some(&digits) => u64::from(digits) << 32,
            None => eight_digits(whole * 10),
        };
        let zeros = (text | 1 << 48).trailing_zeros() / 8;
        let text = (text | ZEROS) ^ u64::from(b'0' ^ b'.') << 56;
        // Both products wrap around in the same way, and their difference is below 10^16.
        let fraction = digits.wrapping_mul(padding).wrapping_sub(whole.wrapping_mul(TEN_TO_16));
        (text >> (8 * zeros), 8 - zeros, fraction, 1)
    } else {
        let text = u64::from_le_bytes(*b"0.000000") | (digits / TEN_TO_16) << (8 * (places - 15));
        (text, places - 14, digits % TEN_TO_16, 0)
    };
    let (high, low) = (eight_digits(fraction / TEN_TO_8), eight_digits(fraction % TEN_TO_8));
    let len = |digits: u64| 8 - digits.leading_zeros() as usize / 8;
    let high_len = if low == 0 { len(high | min_len) } else { 8 };
    Some([(start, start_len as usize), (high | ZEROS, high_len), (low | ZEROS, len(low))])
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::{String, ToString};

    #[test]
    fn integers_print_as_in_the_standard_library() {
        let edges = (0..19).flat_map(|power| [-1, 0, 1].map(|step| 10i64.pow(power) + step));
        for value in edges
            .chain((0..63).map(|shift| 0x7654_3210_fedc_ba98 >> shift))
            .flat_map(|size| [size, -size])
            .chain([i64::MIN])
        {
            let mut out = [0; ROOM];
            let len = integer(value, &mut out);
            assert_eq!(&out[..len], value.to_string().as_bytes());
        }
    }

    #[test]
    fn a_32_bit_float_has_its_own_digits_and_reads_back_through_a_double() {
        let text = |value| with_f32(value, |digits| String::from_utf8_lossy(digits).into_owned());
        assert_eq!([text(0.1), text(-3.0)], ["0.1", "-3.0"]);
        for bits in (0..0x7f80_0000).step_by(100_003).chain([0x15ae_43fd, 0x95ae_43fd]) {
            let text = text(f32::from_bits(bits));
            assert_eq!(text.parse().map(f32::to_bits), Ok(bits));
            assert_eq!(text.parse().map(|double: f64| (double as f32).to_bits()), Ok(bits));
        }
    }

    fn check(value: f64) {
        let mut out = Buffer::default();
        float(value, |len| ([len as u8], 1), [], &mut out);
        let expected = zmij::Buffer::new().format_finite(value).to_string();
        assert_eq!((usize::from(out[0]), &out[1..]), (expected.len(), expected.as_bytes()));
    }

    #[test]
    fn doubles_print_as_in_zmij() {
        let wholes = (0..3000).chain((0..110_000_000).step_by(9973));
        let decimals =
            wholes.flat_map(|whole| [1e4, -1e2, 1e8, 1.0].map(|unit| f64::from(whole) / unit));
        for value in decimals.chain((-20..30).map(|power| 2f64.powi(power))) {
            for bits in value.to_bits().saturating_sub(1)..=value.to_bits() + 1 {
                Some(f64::from_bits(bits))
                    .filter(|near| near.is_finite())
                    .into_iter()
                    .for_each(check);
            }
        }
        let mut state = 1u64;
        for round in 0..300_000 {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            // A mantissa with few bits often falls exactly between two candidate outputs.
            let mantissa = state >> 12 >> (round % 53) << (round % 53);
            check(f64::from_bits((1005 + round % 43) << 52 | mantissa));
        }
    }
}
