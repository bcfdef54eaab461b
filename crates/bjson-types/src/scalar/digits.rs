//! A decimal number as its digits: the form through which all decimal types convert.

use crate::BigInt;
use alloc::string::{String, ToString};
use bjson_core::Rare;
use core::{cmp::Ordering, fmt};

/// ±digits × 10^exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digits {
    pub(crate) negative: bool,
    /// No leading zeros, but `0` for zero.
    pub(crate) digits: String,
    pub(crate) exponent: i64,
}

impl Digits {
    /// The value of an integer or of a finite decimal, in any of their forms.
    pub fn of(value: Rare<'_>) -> Option<Self> {
        let scaled = |bytes: &[u8], scale: i32| {
            let text = BigInt::from_signed_bytes_be(bytes).to_string();
            Some(Self { exponent: -i64::from(scale), ..Self::parse(&text)? })
        };
        match value {
            Rare::BigInt(bytes) => scaled(bytes, 0),
            Rare::BigDecimal(bytes, scale) => scaled(bytes, scale),
            Rare::Decimal128(bits) => crate::Decimal128::from_bits(bits).digits(),
            Rare::Numeral(text) => Self::parse(text)
                .or_else(|| scaled(BigInt::from_numeral(text)?.as_signed_bytes_be(), 0)),
            _ => None,
        }
    }

    /// Reads a sign, digits with at most one point, and an exponent. All but the digits are optional.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (negative, text) = split_sign(text);
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (below_one, power) = split_sign(power);
        let mut digits = [whole, fraction].concat();
        if !all_digits(&digits) || !all_digits(power) {
            return None;
        }
        digits.drain(..digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1));
        // Any exponent this far out is beyond every type, and the cap keeps later sums in range.
        let power = power.parse().unwrap_or(i64::MAX).min(1 << 60);
        let exponent = if below_one { -power } else { power } - fraction.len() as i64;
        Some(Self { negative, digits, exponent })
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.digits == "0"
    }

    /// Whether the text has neither point nor exponent.
    pub fn is_integer(&self) -> bool {
        self.exponent == 0
    }

    /// The digits before the trailing zeros.
    pub(crate) fn significant(&self) -> &str {
        self.digits.trim_end_matches('0')
    }

    /// The exponent that the first digit has.
    fn magnitude(&self) -> i64 {
        self.exponent + self.digits.len() as i64 - 1
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.scientific().parse().unwrap_or(f64::NAN)
    }

    /// The nearest double, if this has at most 17 significant digits and is within a double's range.
    pub fn to_close_f64(&self) -> Option<f64> {
        let nearest = self.to_f64();
        let in_range = nearest.is_finite() && (nearest != 0.0 || self.is_zero());
        (in_range && self.significant().len() <= 17).then_some(nearest)
    }

    /// The value, if it is whole and has at most 39 digits, as a sign and a size.
    pub fn to_whole(&self) -> Option<(bool, u128)> {
        if self.is_zero() {
            return Some((false, 0));
        }
        let zeros = self.exponent + (self.digits.len() - self.significant().len()) as i64;
        let power = 10u128.checked_pow(zeros.try_into().ok()?)?;
        Some((self.negative, self.significant().parse::<u128>().ok()?.checked_mul(power)?))
    }

    /// The integer that equals this number, if it is whole and `T` holds it.
    pub fn to_integer<T: TryFrom<i128> + TryFrom<u128>>(&self) -> Option<T> {
        match self.to_whole()? {
            (true, size) => T::try_from(0i128.checked_sub_unsigned(size)?).ok(),
            (false, size) => T::try_from(size).ok(),
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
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
    pub(crate) fn scientific(&self) -> String {
        self.to_node(6)
    }

    /// Spells the number plainly if its exponent is not positive and its first digit comes within
    /// `places` after the point.
    fn to_node(&self, places: i64) -> String {
        let sign = if self.negative { "-" } else { "" };
        let magnitude = self.magnitude();
        let plain = self.exponent <= 0 && magnitude >= -places;
        if plain && magnitude < 0 {
            let zeros = "0".repeat((-1 - magnitude) as usize);
            return [sign, "0.", &zeros, &self.digits].concat();
        }
        let (whole, fraction) =
            self.digits.split_at(if plain { magnitude as usize + 1 } else { 1 });
        let text = [sign, whole, if fraction.is_empty() { "" } else { "." }, fraction].concat();
        if plain { text } else { alloc::format!("{text}E{magnitude:+}") }
    }
}

/// Prints a JSON number with the same digits, plainly unless that takes a long run of zeros.
impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_node(64))
    }
}

/// The double nearest to `unscaled` × 10^-`scale`, if [`Digits::to_close_f64`] gives one quickly.
#[inline]
pub fn small_decimal_to_f64(unscaled: i64, scale: i32) -> Option<f64> {
    bjson_core::nearest_double(unscaled, scale.try_into().ok()?)
        .filter(|_| unscaled.unsigned_abs() < 10u64.pow(17))
}

pub(crate) fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

pub(crate) fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
