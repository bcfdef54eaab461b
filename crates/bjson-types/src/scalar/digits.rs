//! A decimal number as its digits: the form through which all decimal types convert.

use super::{SmallText, radix};
use alloc::vec::Vec;
use bjson_core::{Rare, nearest_double};
use core::cmp::Ordering;
use core::fmt::{self, Write};

/// A normal double gives back every decimal of this many digits.
const ALWAYS_KEPT: usize = f64::DIGITS as usize;
/// This many digits tell any two doubles apart, so a longer decimal says more than a double can.
const MAX_KEPT: usize = 17;

/// How far after the point the first digit may come before the text takes an exponent: in the text
/// of IEEE 754 and of Java, and in a JSON number.
const SCIENTIFIC_PLACES: i64 = 6;
const JSON_PLACES: i64 = 64;

/// ±digits × 10^exponent. Up to 64 digits need no allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digits {
    pub(crate) negative: bool,
    /// No leading zeros, but `0` for zero.
    pub(crate) digits: SmallText,
    pub(crate) exponent: i64,
}

impl Digits {
    /// The value of an integer or of a finite decimal, in any of their forms.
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

    /// Reads a sign, digits with at most one point, and an exponent. All but the digits are optional.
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
        // Any exponent this far out is beyond every type, and the cap keeps later sums in range.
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

    /// Whether the text has neither point nor exponent.
    pub fn is_integer(&self) -> bool {
        self.exponent == 0
    }

    /// The digits before the trailing zeros.
    fn significant(&self) -> &str {
        self.digits.as_str().trim_end_matches('0')
    }

    /// The exponent that the first digit has.
    fn magnitude(&self) -> i64 {
        self.exponent + self.len() - 1
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.scientific().as_str().parse().unwrap_or(f64::NAN)
    }

    /// The double that may stand for this decimal with no loss: the nearest one, if rounding it to the
    /// decimal's significant digits gives the decimal back, and these are at most 17.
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

    /// The double whose shortest digits are this number, so that printing it changes no digit.
    pub fn to_shortest_f64(&self) -> Option<f64> {
        let nearest = self.to_f64();
        let is_always_kept = self.significant().len() <= ALWAYS_KEPT && nearest.is_normal();
        let is_shortest = || self.has_value_of(zmij::Buffer::new().format(nearest));
        (is_always_kept || is_shortest()).then_some(nearest)
    }

    /// The same, unless the double lies halfway between two shortest spellings. Printers then differ,
    /// and the standard library's may give the other one.
    pub fn to_unambiguous_f64(&self) -> Option<f64> {
        let is_short = self.significant().len() <= ALWAYS_KEPT;
        self.to_shortest_f64().filter(|same| {
            is_short || self.has_value_of(SmallText::of(format_args!("{same:e}")).as_str())
        })
    }

    fn has_value_of(&self, text: &str) -> bool {
        Self::parse(text).is_some_and(|other| other.compare(self).is_eq())
    }

    /// Whether it has more significant digits than every double keeps.
    pub fn is_long(&self) -> bool {
        self.significant().len() > ALWAYS_KEPT
    }

    /// Whether it is like 9e999 or 1e999, which is how an infinity is written in SQLite.
    pub fn is_infinity(&self) -> bool {
        self.significant().len() == 1 && self.magnitude() == 999
    }

    /// The value, if it is whole and has at most 39 digits, as a sign and a size.
    pub fn to_whole(&self) -> Option<(bool, u128)> {
        self.size_in_units(0).map(|size| (self.negative && size != 0, size))
    }

    /// The absolute value divided by 10^`exponent`, if that is whole and fits.
    pub(crate) fn size_in_units(&self, exponent: i64) -> Option<u128> {
        if self.is_zero() {
            return Some(0);
        }
        let significant = self.significant();
        let zeros = self.exponent - exponent + self.len() - significant.len() as i64;
        let power = 10u128.checked_pow(zeros.try_into().ok()?)?;
        significant.parse::<u128>().ok()?.checked_mul(power)
    }

    /// The unscaled value and the scale with which `rust_decimal` holds this number: 96 bits and up to
    /// 28 places. It keeps as many of the zeros at the end as fit.
    #[doc(hidden)]
    pub fn to_96_bits(&self) -> Option<(i128, u32)> {
        (0..=(-self.exponent).clamp(0, 28)).rev().find_map(|scale| {
            let size = self.size_in_units(-scale).filter(|&size| size < 1 << 96)? as i128;
            Some((if self.negative { -size } else { size }, scale as u32))
        })
    }

    /// The integer that equals this number, if it is whole and `T` holds it.
    pub fn to_integer<T: TryFrom<i128> + TryFrom<u128>>(&self) -> Option<T> {
        match self.to_whole()? {
            (true, size) => T::try_from(0i128.checked_sub_unsigned(size)?).ok(),
            (false, size) => T::try_from(size).ok(),
        }
    }

    /// The order of the two values.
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

    /// The text that both IEEE 754 and Java's `BigDecimal` give a decimal.
    pub(crate) fn scientific(&self) -> SmallText {
        self.to_text(SCIENTIFIC_PLACES)
    }

    /// A JSON number with the same digits, which has an exponent only to spare a long run of zeros.
    pub fn to_json(&self) -> SmallText {
        self.to_text(JSON_PLACES)
    }

    /// Whether [`to_json`](Self::to_json) has an exponent.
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

/// Prints [`to_json`](Digits::to_json).
impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_json().as_str())
    }
}

/// [`Digits::to_close_f64`] of `unscaled` × 10^-`scale`, where integer arithmetic decides it. After
/// `None`, ask [`Digits`].
#[inline]
pub fn small_decimal_to_f64(unscaled: i64, scale: i32) -> Option<f64> {
    let nearest = nearest_double(unscaled, scale.try_into().ok()?)?;
    let size = unscaled.unsigned_abs();
    let is_kept = size < 10u64.pow(ALWAYS_KEPT as u32)
        || (size < 10u64.pow(MAX_KEPT as u32) && is_within_half(nearest, size, scale as u32));
    is_kept.then_some(nearest)
}

/// Whether |`value`| × 10^`scale` is less than one half from `size`. The scale is at most 27, so that
/// its power of five fits 63 bits.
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
    fn a_double_stands_for_a_decimal_only_if_it_gives_the_digits_back() {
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
