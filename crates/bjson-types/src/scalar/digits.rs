//! Decimal numbers as strings of digits. All conversions between decimal types go through this form.

use super::{SmallText, radix};
use alloc::vec::Vec;
use bjson_core::{Rare, nearest_double};
use core::cmp::Ordering;
use core::fmt::{self, Write};

/// Every decimal with this many digits survives a round trip through a normal double.
const ALWAYS_KEPT: usize = f64::DIGITS as usize;
/// This many digits distinguish any two doubles, so a longer decimal is more precise than a double.
const MAX_KEPT: usize = 17;

/// How many places after the point the first digit may be before an exponent is used. The first
/// limit is for the IEEE 754 and Java formats, and the second is for JSON numbers.
const SCIENTIFIC_PLACES: i64 = 6;
const JSON_PLACES: i64 = 64;

/// A number of the form ±digits × 10^exponent. Up to 64 digits are stored without allocating.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digits {
    pub(crate) negative: bool,
    /// The digits, without leading zeros. Zero is stored as `0`.
    pub(crate) digits: SmallText,
    pub(crate) exponent: i64,
}

impl Digits {
    /// Returns the digits of an integer or a finite decimal, in any of their representations.
    pub fn of(value: Rare<'_>) -> Option<Self> {
        match value {
            Rare::BigInt(bytes) => Some(Self::scaled(bytes, 0)),
            Rare::BigDecimal(bytes, scale) => Some(Self::scaled(bytes, scale)),
            Rare::Decimal128(bits) => crate::Decimal128::from_bits(bits).digits(),
            Rare::Numeral(text) => Self::parse(text).or_else(|| {
                let mut bytes = Vec::new();
                radix::parse(text, &mut bytes)?;
                Some(Self::scaled(&bytes, 0))
            }),
            _ => None,
        }
    }

    fn scaled(unscaled: &[u8], scale: i32) -> Self {
        let mut digits = SmallText::new();
        radix::push_digits(unscaled, &mut digits);
        Self { negative: radix::is_negative(unscaled), digits, exponent: -i64::from(scale) }
    }

    /// Parses an optional sign, digits with at most one decimal point, and an optional exponent.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Option<Self> {
        let (negative, text) = split_sign(text);
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (power_is_negative, power) = split_sign(power);
        let mut all = whole.bytes().chain(fraction.bytes()).peekable();
        if all.peek().is_none() || !all.all(|byte| byte.is_ascii_digit()) || !all_digits(power) {
            return None;
        }
        let pieces = match (whole.trim_start_matches('0'), fraction.trim_start_matches('0')) {
            ("", "") => ["0", ""],
            ("", significant) => [significant, ""],
            (whole, _) => [whole, fraction],
        };
        let mut digits = SmallText::new();
        pieces.iter().for_each(|piece| digits.push_str(piece));
        // An exponent this large is out of range for every type, and the cap prevents overflow later.
        let power = power.parse().unwrap_or(i64::MAX).min(1 << 60);
        let exponent = if power_is_negative { -power } else { power } - fraction.len() as i64;
        Some(Self { negative, digits, exponent })
    }

    pub(crate) fn len(&self) -> i64 {
        self.digits.as_bytes().len() as i64
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.digits.as_bytes() == b"0"
    }

    /// Returns true if the number is printed with neither a decimal point nor an exponent.
    pub fn is_integer(&self) -> bool {
        self.exponent == 0
    }

    /// Returns the digits without trailing zeros.
    fn significant(&self) -> &str {
        self.digits.as_str().trim_end_matches('0')
    }

    /// Returns the exponent of the first digit.
    fn magnitude(&self) -> i64 {
        self.exponent + self.len() - 1
    }

    /// Returns the nearest double.
    pub fn to_f64(&self) -> f64 {
        self.scientific().as_str().parse().unwrap_or(f64::NAN)
    }

    /// Returns the nearest double if it can replace this decimal without loss. That is the case if
    /// the decimal has at most 17 significant digits, and rounding the double to that many digits
    /// reproduces it.
    pub fn to_close_f64(&self) -> Option<f64> {
        let count = self.significant().len();
        if count > MAX_KEPT {
            return None;
        }
        let nearest = self.to_f64();
        if self.is_zero() || (count <= ALWAYS_KEPT && nearest.is_normal()) {
            return Some(nearest);
        }
        let mut rounded = SmallText::new();
        write!(rounded, "{nearest:.*e}", count - 1).ok()?;
        Self::parse(rounded.as_str())?.compare(self).is_eq().then_some(nearest)
    }

    /// Returns the double whose shortest representation is this number, so that printing it changes
    /// no digit.
    pub fn to_shortest_f64(&self) -> Option<f64> {
        let nearest = self.to_f64();
        let is_always_kept = self.significant().len() <= ALWAYS_KEPT && nearest.is_normal();
        let is_shortest = || self.has_value_of(zmij::Buffer::new().format(nearest));
        (is_always_kept || is_shortest()).then_some(nearest)
    }

    /// Like [`to_shortest_f64`](Self::to_shortest_f64), but returns `None` if the double is halfway
    /// between two shortest representations and the standard library prints the other one.
    pub fn to_unambiguous_f64(&self) -> Option<f64> {
        let is_short = self.significant().len() <= ALWAYS_KEPT;
        self.to_shortest_f64().filter(|same| {
            is_short || self.has_value_of(SmallText::of(format_args!("{same:e}")).as_str())
        })
    }

    fn has_value_of(&self, text: &str) -> bool {
        Self::parse(text).is_some_and(|other| other.compare(self).is_eq())
    }

    /// Returns true if the number has more significant digits than a double always preserves.
    pub fn is_long(&self) -> bool {
        self.significant().len() > ALWAYS_KEPT
    }

    /// Returns true for a number like 9e999 or 1e999, which is how infinity is written in SQLite.
    pub fn is_infinity(&self) -> bool {
        self.significant().len() == 1 && self.magnitude() == 999
    }

    /// Returns true if the exponent is beyond the range of every decimal type.
    pub fn is_beyond_decimals(&self) -> bool {
        i32::try_from(-self.exponent).is_err()
    }

    /// Returns the sign and magnitude, if the value is whole and its magnitude fits in a `u128`.
    pub fn to_whole(&self) -> Option<(bool, u128)> {
        self.size_in_units(0).map(|size| (self.negative && size != 0, size))
    }

    /// Returns the absolute value divided by 10^`exponent`, if the result is whole and fits.
    pub(crate) fn size_in_units(&self, exponent: i64) -> Option<u128> {
        if self.is_zero() {
            return Some(0);
        }
        let significant = self.significant();
        let zeros = self.exponent - exponent + self.len() - significant.len() as i64;
        let power = 10u128.checked_pow(zeros.try_into().ok()?)?;
        significant.parse::<u128>().ok()?.checked_mul(power)
    }

    /// Returns the unscaled value and scale that represent this number in `rust_decimal`, which
    /// allows 96 bits and up to 28 decimal places. As many trailing zeros are kept as will fit.
    #[doc(hidden)]
    pub fn to_96_bits(&self) -> Option<(i128, u32)> {
        (0..=(-self.exponent).clamp(0, 28)).rev().find_map(|scale| {
            let size = self.size_in_units(-scale).filter(|&size| size < 1 << 96)? as i128;
            Some((if self.negative { -size } else { size }, scale as u32))
        })
    }

    /// Converts the number to an integer, if it is whole and fits in `T`.
    pub fn to_integer<T: TryFrom<i128> + TryFrom<u128>>(&self) -> Option<T> {
        match self.to_whole()? {
            (true, size) => T::try_from(0i128.checked_sub_unsigned(size)?).ok(),
            (false, size) => T::try_from(size).ok(),
        }
    }

    /// Compares two numbers by value.
    pub fn compare(&self, other: &Self) -> Ordering {
        let sign = |of: &Self| if of.is_zero() { 0 } else { 1 - 2 * i8::from(of.negative) };
        let size =
            (self.magnitude(), self.significant()).cmp(&(other.magnitude(), other.significant()));
        sign(self).cmp(&sign(other)).then(match sign(self) {
            0 => Ordering::Equal,
            1 => size,
            _ => size.reverse(),
        })
    }

    /// Formats the number in the way that both IEEE 754 and Java's `BigDecimal` specify.
    pub(crate) fn scientific(&self) -> SmallText {
        self.to_text(SCIENTIFIC_PLACES)
    }

    /// Formats the number as JSON with the same digits. An exponent is used only for a negative
    /// scale, or to avoid a long run of leading zeros.
    pub fn to_json(&self) -> SmallText {
        self.to_text(JSON_PLACES)
    }

    /// Returns true if [`to_json`](Self::to_json) uses an exponent.
    pub fn json_has_exponent(&self) -> bool {
        !self.is_positional(JSON_PLACES)
    }

    fn is_positional(&self, max_places: i64) -> bool {
        self.exponent <= 0 && self.magnitude() >= -max_places
    }

    fn to_text(&self, max_places: i64) -> SmallText {
        let mut text = SmallText::from(if self.negative { "-" } else { "" });
        let magnitude = self.magnitude();
        let is_positional = self.is_positional(max_places);
        let digits = self.digits.as_bytes();
        if is_positional && magnitude < 0 {
            text.push_str("0.");
            (magnitude..-1).for_each(|_| text.push_str("0"));
            text.push_bytes(digits);
            return text;
        }
        let (whole, fraction) =
            digits.split_at(if is_positional { magnitude as usize + 1 } else { 1 });
        text.push_bytes(whole);
        if !fraction.is_empty() {
            text.push_str(".");
            text.push_bytes(fraction);
        }
        if !is_positional {
            text.push_str(if magnitude < 0 { "E" } else { "E+" });
            text.push_str(itoa::Buffer::new().format(magnitude));
        }
        text
    }
}

/// Prints the result of [`to_json`](Digits::to_json).
impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_json().as_str())
    }
}

/// Computes [`Digits::to_close_f64`] for `unscaled` × 10^-`scale`, if integer arithmetic can
/// determine it. If this returns `None`, fall back to [`Digits`].
#[inline]
pub fn small_decimal_to_f64(unscaled: i64, scale: i32) -> Option<f64> {
    let nearest = nearest_double(unscaled, scale.try_into().ok()?)?;
    let size = unscaled.unsigned_abs();
    let is_kept = size < 10u64.pow(ALWAYS_KEPT as u32)
        || (size < 10u64.pow(MAX_KEPT as u32) && is_within_half(nearest, size, scale as u32));
    is_kept.then_some(nearest)
}

/// Returns true if |`value`| × 10^`scale` differs from `size` by less than one half. The scale must
/// be at most 27, so that its power of five fits in 63 bits.
#[inline]
fn is_within_half(value: f64, size: u64, scale: u32) -> bool {
    const POWERS_OF_FIVE: [u64; 28] = {
        let mut powers = [1; 28];
        let mut power = 1;
        while power < powers.len() {
            powers[power] = 5 * powers[power - 1];
            power += 1;
        }
        powers
    };
    // |value| is mantissa × 2^(exponent - 1075), and 10^scale is 5^scale × 2^scale.
    let bits = value.abs().to_bits();
    let mantissa = bits & (u64::MAX >> 12) | 1 << 52;
    let product = u128::from(mantissa) * u128::from(POWERS_OF_FIVE[scale as usize]);
    match 1075u32.checked_sub((bits >> 52) as u32 + scale) {
        Some(shift @ 1..=70) => product.abs_diff(u128::from(size) << shift) < 1 << (shift - 1),
        _ => false,
    }
}

#[inline]
pub(crate) fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(unsigned) => (true, unsigned),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

pub(crate) fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_replaces_a_decimal_only_if_the_digits_round_trip() {
        let is_kept = |text| Digits::parse(text).and_then(|digits| digits.to_close_f64()).is_some();
        for kept in ["-0.0", "0E+999", "19.90000000000000000000", "-65.613616999999977", "5E-324"] {
            assert!(is_kept(kept), "{kept}");
        }
        for lost in [
            "90071992547409.93",
            "9999999999999999.9",
            "9007199254740993",
            "0.100000000000000006",
            "1E+309",
            "1E-400",
            "1.234567E-320",
        ] {
            assert!(!is_kept(lost), "{lost}");
        }
    }

    #[test]
    fn the_integer_arithmetic_agrees_with_the_digits() {
        let mut state = 1u64;
        let (mut kept, mut missed, mut lost) = (0, 0, 0);
        for round in 0..60_000 {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let unscaled = state as i64 % 10i64.pow(15 + round % 3);
            let scale = (round % 28) as i32;
            let slow = Digits::scaled(&unscaled.to_be_bytes(), scale).to_close_f64();
            match (small_decimal_to_f64(unscaled, scale), slow) {
                (None, None) => lost += 1,
                (None, Some(_)) => missed += 1,
                (fast, slow) => {
                    assert_eq!(fast, slow, "{unscaled}e-{scale}");
                    kept += 1;
                }
            }
        }
        assert!(lost > 5000 && kept > 5 * missed, "{kept}, {missed}, {lost}");
    }
}
