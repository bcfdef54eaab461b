//! Writing numbers.
//!
//! Integers and short fractions are made eight digits at a time in a register. `itoa` and `zmij` make
//! their digits piece by piece in a buffer, and copying from there has to wait for every piece.

use bjson_core::Buffer;

/// The room that [`integer`] needs, with a few bytes before or after it.
pub const ROOM: usize = 32;

const ZEROS: u64 = 0x3030_3030_3030_3030;

/// The eight digits of a number below 10^8, the first in the lowest byte.
#[inline(always)]
fn eight_digits(group: u64) -> u64 {
    let fours = (group / 10_000) | (group % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}

/// Writes a number below 10^8 as eight digits; if it `is_first`, without leading zeros.
#[inline(always)]
fn put_group(group: u64, is_first: bool, out: &mut [u8]) -> usize {
    let digits = eight_digits(group);
    let zeros = if is_first { (digits | 1 << 56).trailing_zeros() / 8 } else { 0 };
    out[..8].copy_from_slice(&((digits | ZEROS) >> (8 * zeros)).to_le_bytes());
    8 - zeros as usize
}

/// Writes the digits of an integer, and returns how many bytes they take.
#[inline(always)]
pub fn integer(value: i64, out: &mut [u8]) -> usize {
    const EIGHT: u64 = 100_000_000;
    let (size, mut len) = (value.unsigned_abs(), usize::from(value < 0));
    out[0] = b'-';
    let (high, low) = (size / EIGHT, size % EIGHT);
    if high == 0 {
        return len + put_group(low, true, &mut out[len..]);
    } else if high < 10 {
        out[len] = b'0' + high as u8;
        len += 1;
    } else if high < EIGHT {
        len += put_group(high, true, &mut out[len..]);
    } else {
        len += put_group(high / EIGHT, true, &mut out[len..]);
        len += put_group(high % EIGHT, false, &mut out[len..]);
    }
    len + put_group(low, false, &mut out[len..])
}

/// Appends `head`, the shortest digits that read back as a finite `value`, and `tail`. The digits always
/// have a point or an exponent. `head` is given their length, and says how many of its bytes count.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn float<const H: usize, const T: usize>(
    value: f64,
    head: impl Fn(usize) -> ([u8; H], usize),
    tail: [u8; T],
    out: &mut Buffer,
) {
    let Some((digits, len)) = short_float(value) else {
        let mut room = zmij::Buffer::new();
        let digits = room.format_finite(value).as_bytes();
        let (head, head_len) = head(digits.len());
        return out.put_framed(head, head_len, digits, tail);
    };
    let (head, head_len) = head(len);
    out.put_first(head, head_len);
    out.put_first(digits.to_le_bytes(), len);
    out.put(tail);
}

/// The text and its length, for a double with at most four digits on each side of the point.
#[inline(always)]
fn short_float(value: f64) -> Option<(u128, usize)> {
    let (size, scaled) = (value.abs(), value.abs() * 1e4);
    let whole = (scaled + 0.5) as i32;
    // The first test spares nearly all other doubles the division.
    if (f64::from(whole) - scaled).abs() > 1e-6
        || f64::from(whole) / 1e4 != size
        || whole >= 100_000_000
    {
        return None;
    }
    let digits = eight_digits(whole as u64);
    let (leading, trailing) =
        ((digits | 1 << 24).trailing_zeros() / 8, (digits | 1 << 32).leading_zeros() / 8);
    let (before, after) = (u128::from((digits | ZEROS) as u32), u128::from((digits | ZEROS) >> 32));
    let (text, len) = (
        (before | u128::from(b'.') << 32 | after << 40) >> (8 * leading),
        (9 - leading - trailing) as usize,
    );
    Some(if value.is_sign_negative() {
        (text << 8 | u128::from(b'-'), len + 1)
    } else {
        (text, len)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    #[test]
    fn integers_are_spelled_as_the_standard_library_spells_them() {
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
    fn short_floats_are_spelled_as_zmij_spells_them() {
        let wholes = (0..3000).chain((0..110_000_000).step_by(9973)).chain(99_999_990..100_000_010);
        for value in wholes
            .flat_map(|whole| [1e4, -1e2, 1e5].map(|unit| f64::from(whole) / unit))
            .flat_map(|value| [value, value.next_up()])
        {
            let mut out = Buffer::default();
            float(value, |_| ([], 0), [], &mut out);
            assert_eq!(&*out, zmij::Buffer::new().format_finite(value).as_bytes());
        }
    }
}
