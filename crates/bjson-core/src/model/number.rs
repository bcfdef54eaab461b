//! Exact conversions between doubles, integers and short decimals.

/// Returns `value` as an integer if it is whole and fits in `T`. -0.0 counts as 0.
///
/// Use this for every test of whether a float is whole. For decimals, use `Digits::to_integer`.
#[inline]
pub fn to_integer<T: TryFrom<i64> + TryFrom<i128> + TryFrom<u128>>(value: f64) -> Option<T> {
    /// 2^63. At or above this value, a cast saturates and every finite double is whole.
    const I64_END: f64 = -(i64::MIN as f64);
    /// Adding this to a number below 2^51 leaves its nearest integer in the low bits, without a cast.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    if value.abs() < ROUNDER / 3.0 {
        let whole = (value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
        return if whole as f64 == value { T::try_from(whole).ok() } else { None };
    } else if value.abs() < I64_END {
        let whole = value as i64;
        return if whole as f64 == value { T::try_from(whole).ok() } else { None };
    }
    // `u128::MAX as f64` rounds up to 2^128, which does not fit.
    if value > 0.0 && value < u128::MAX as f64 {
        T::try_from(value as u128).ok()
    } else if value < 0.0 && value >= i128::MIN as f64 {
        T::try_from(value as i128).ok()
    } else {
        None
    }
}

/// The smallest positive double is 2^-1074.
const LOWEST_BIT_EXPONENT: u32 = 1074;

/// For each scale from 1 up, the upper 64 bits of 5^-scale, and the right shift that turns them
/// into 10^-scale.
const RECIPROCALS: [(u64, u32); 27] = {
    let mut table = [(0, 0); 27];
    let mut scale = 1;
    while scale <= 27 {
        let five = 5u128.pow(scale);
        let shift = 64 + five.ilog2();
        table[scale as usize - 1] = (((1 << shift) / five) as u64, shift + scale);
        scale += 1;
    }
    table
};

/// Returns the double nearest to `unscaled` × 10^-`scale` if one multiplication determines it,
/// which is almost always the case for scales from 1 to 27.
///
/// This is the first step of the Eisel–Lemire algorithm, applied to digits that are already an
/// integer. It makes reading 5,000 random coordinates 1.7 times as fast as `fast-float2` alone
/// (best of 600 runs on one x86-64 core).
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn nearest_double(unscaled: i64, scale: usize) -> Option<f64> {
    let size = unscaled.unsigned_abs();
    let &(reciprocal, shift) = RECIPROCALS.get(scale.wrapping_sub(1))?;
    let zeros = 63 - size.checked_ilog2()?;
    // The reciprocal is rounded down, so the true product is less than 2 above this.
    let product = ((u128::from(size << zeros) * u128::from(reciprocal)) >> 64) as u64;
    // Shifting its leading bit to the top at most doubles that. The lowest 11 bits are then rounded off.
    let top = (product >> 63) as u32;
    let product = product << (1 - top);
    if product.wrapping_add(3) & 0x7fc == 0x400 {
        return None;
    }
    // The mantissa's leading bit adds one to the exponent, and a carry out of it adds one more.
    let mantissa = ((product >> 10) + 1) >> 1;
    let exponent = LOWEST_BIT_EXPONENT + u64::BITS + 10 + top - zeros - shift;
    Some(f64::from_bits(((u64::from(exponent) << 52) + mantissa) | (unscaled as u64 & 1 << 63)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_is_an_integer_only_if_it_is_whole_and_fits() {
        assert_eq!(to_integer(-0.0), Some(0u8));
        assert_eq!(to_integer::<i64>(0.5), None);
        assert_eq!(to_integer(-(2f64.powi(63))), Some(i64::MIN));
        assert_eq!(to_integer::<i64>(2f64.powi(63)), None);
        assert_eq!(to_integer(2f64.powi(63)), Some(1u64 << 63));
        assert_eq!(to_integer::<i128>(2f64.powi(127)), None);
        assert_eq!(to_integer(2f64.powi(127)), Some(1u128 << 127));
        for beyond in [2f64.powi(128), f64::INFINITY, f64::NEG_INFINITY, f64::NAN, -1.0] {
            assert_eq!(to_integer::<u128>(beyond), None);
        }
    }

    #[test]
    fn agrees_with_the_standard_parser_wherever_it_answers() {
        let mut state = 1u64;
        let mut answers = 0;
        for round in 0..200_000 {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let scale = round % 29;
            // Every other number is a tie between two doubles, or next to one.
            let tie = ((state >> 10 | 1) as i64)
                .checked_mul(5i64.pow(scale.min(4)))
                .map(|tie| tie + i64::from(round % 3) - 1);
            let unscaled = tie.filter(|_| round % 2 == 0).unwrap_or(state as i64 >> (round % 64));
            if let Some(nearest) = nearest_double(unscaled, scale as usize) {
                assert_eq!(Ok(nearest), alloc::format!("{unscaled}e-{scale}").parse());
                answers += 1;
            }
        }
        assert!(answers > 160_000);
    }
}
