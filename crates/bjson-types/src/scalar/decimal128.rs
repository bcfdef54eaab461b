//! IEEE 754 decimal128, in its binary-integer encoding.

use super::{BigDecimal, SmallText, unparsable};
use crate::scalar::digits::{Digits, split_sign};
use alloc::string::ToString;
use bjson_core::{Error, Result};
use core::{cmp::Ordering, fmt, str::FromStr};

const SIGN: u128 = 1 << 127;
const INFINITY: u128 = 0x78 << 120;
const NAN: u128 = 0x7c << 120;
/// If both of these bits are set, the coefficient is at least 2^113, which is never valid.
const LONG_FORM: u128 = 0x60 << 120;
const COEFFICIENT_BITS: u32 = 113;
const EXPONENT_MASK: u128 = 0x3fff;
const MIN_EXPONENT: i64 = -6176;
const MAX_EXPONENT: i64 = 6111;
const MAX_DIGITS: i64 = 34;

/// BSON's decimal type, which has up to 34 digits and an exponent from -6176 to 6111.
///
/// `==` compares the bits, so `1.0` and `1.00` are not equal. Use [`compare`](Self::compare) to
/// compare by value.
///
/// ```
/// # use bjson_types::Decimal128;
/// let total: Decimal128 = "19.90".parse()?;
/// assert_eq!(total.to_string(), "19.90");
/// assert!(total != "19.9".parse()? && total.compare("19.9".parse()?).is_some_and(|order| order.is_eq()));
///
/// // It never rounds.
/// assert!("0.12345678901234567890123456789012345".parse::<Decimal128>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Decimal128(u128);

impl Decimal128 {
    /// Creates a decimal from its bits. BSON stores them in little-endian order.
    pub const fn from_bits(bits: u128) -> Self {
        Self(bits)
    }

    /// Returns the bits.
    pub const fn to_bits(self) -> u128 {
        self.0
    }

    /// Returns true if this is NaN.
    pub const fn is_nan(self) -> bool {
        self.0 & NAN == NAN
    }

    /// Returns true if this is neither NaN nor infinite.
    pub const fn is_finite(self) -> bool {
        self.0 & INFINITY != INFINITY
    }

    /// Compares two decimals by value. Returns `None` if either is NaN.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match (self.digits(), other.digits()) {
            (Some(left), Some(right)) => Some(left.compare(&right)),
            (Some(_), None) => 0.0.partial_cmp(&other.to_f64()),
            (None, Some(_)) => self.to_f64().partial_cmp(&0.0),
            (None, None) => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }

    /// Returns the nearest double.
    pub fn to_f64(self) -> f64 {
        match self.digits() {
            Some(digits) => digits.to_f64(),
            None if self.is_nan() => f64::NAN,
            None if self.0 & SIGN == 0 => f64::INFINITY,
            None => f64::NEG_INFINITY,
        }
    }

    /// Converts a finite value to a [`BigDecimal`] with the same digits and scale.
    pub fn to_big_decimal(self) -> Option<BigDecimal> {
        BigDecimal::from_digits(&self.digits()?)
    }

    /// Returns the coefficient and exponent of a finite value.
    #[inline]
    fn parts(self) -> Option<(u128, i64)> {
        let (exponent, coefficient) = match self.0 & LONG_FORM {
            LONG_FORM => (self.0 >> (COEFFICIENT_BITS - 2), 0),
            _ => (self.0 >> COEFFICIENT_BITS, self.0 & ((1 << COEFFICIENT_BITS) - 1)),
        };
        let coefficient = if coefficient < 10u128.pow(MAX_DIGITS as u32) { coefficient } else { 0 };
        self.is_finite().then_some((coefficient, (exponent & EXPONENT_MASK) as i64 + MIN_EXPONENT))
    }

    /// Builds a decimal. The exponent must be in range, and the coefficient must have at most 34
    /// digits.
    #[inline]
    pub(crate) fn from_parts(negative: bool, coefficient: u128, exponent: i64) -> Self {
        let sign = if negative { SIGN } else { 0 };
        Self(sign | ((exponent - MIN_EXPONENT) as u128) << COEFFICIENT_BITS | coefficient)
    }

    /// Returns the unscaled value and the scale, or `None` for a non-finite value or a negative
    /// zero.
    #[doc(hidden)]
    #[inline]
    pub fn to_scaled(self) -> Option<(i128, i32)> {
        let (coefficient, exponent) = self.parts()?;
        let unscaled = match (self.0 & SIGN, coefficient as i128) {
            (0, size) => size,
            (_, 0) => return None,
            (_, size) => -size,
        };
        Some((unscaled, -exponent as i32))
    }

    /// Returns `unscaled` × 10^-`scale`, if the scale is in range without adjustment.
    #[inline]
    pub(crate) fn from_scaled(unscaled: i64, scale: i32) -> Option<Self> {
        let exponent = -i64::from(scale);
        let in_range = (MIN_EXPONENT..=MAX_EXPONENT).contains(&exponent);
        in_range.then(|| Self::from_parts(unscaled < 0, unscaled.unsigned_abs().into(), exponent))
    }

    pub(crate) fn digits(self) -> Option<Digits> {
        let (coefficient, exponent) = self.parts()?;
        let digits = itoa::Buffer::new().format(coefficient).into();
        Some(Digits { negative: self.0 & SIGN != 0, digits, exponent })
    }

    /// Returns the decimal with exactly this value, if there is one. Trailing zeros are added or
    /// removed only as far as necessary.
    pub(crate) fn from_digits(value: &Digits) -> Option<Self> {
        let lowest =
            if value.is_zero() { i64::MIN } else { value.exponent + value.len() - MAX_DIGITS };
        let exponent = value.exponent.max(lowest).clamp(MIN_EXPONENT, MAX_EXPONENT);
        let coefficient = value.size_in_units(exponent)?;
        (exponent >= lowest).then(|| Self::from_parts(value.negative, coefficient, exponent))
    }

    #[inline]
    pub(crate) fn from_text(text: &str) -> Option<Self> {
        let (negative, unsigned) = split_sign(text);
        Self::from_short_text(negative, unsigned).or_else(|| Self::from_any_text(text))
    }

    fn from_any_text(text: &str) -> Option<Self> {
        let (negative, word) = split_sign(text);
        let sign = if negative { SIGN } else { 0 };
        if word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity") {
            Some(Self(sign | INFINITY))
        } else if word.eq_ignore_ascii_case("nan") {
            Some(Self(sign | NAN))
        } else {
            Self::from_digits(&Digits::parse(text)?)
        }
    }

    /// Parses a typical amount in one pass. It may have up to 19 characters, including an optional
    /// point.
    #[inline]
    fn from_short_text(negative: bool, text: &str) -> Option<Self> {
        if text.len() > 19 || matches!(text, "" | ".") {
            return None;
        }
        let mut coefficient = 0u64;
        let mut scale = None;
        for (index, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => coefficient = coefficient * 10 + u64::from(byte - b'0'),
                b'.' if scale.is_none() => scale = Some(text.len() - 1 - index),
                _ => return None,
            }
        }
        Some(Self::from_parts(negative, coefficient.into(), -(scale.unwrap_or(0) as i64)))
    }

    pub(crate) fn to_text(self) -> SmallText {
        match self.digits() {
            Some(digits) => digits.scientific(),
            None if self.is_nan() => "NaN".into(),
            None if self.0 & SIGN == 0 => "Infinity".into(),
            None => "-Infinity".into(),
        }
    }
}

impl Default for Decimal128 {
    fn default() -> Self {
        0.into()
    }
}

impl From<i64> for Decimal128 {
    fn from(value: i64) -> Self {
        Self::from_parts(value < 0, value.unsigned_abs().into(), 0)
    }
}

impl From<i32> for Decimal128 {
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

/// Uses the shortest digits that round-trip to the same double.
impl From<f64> for Decimal128 {
    fn from(value: f64) -> Self {
        SmallText::of(format_args!("{value:?}")).as_str().parse().unwrap_or(Self(NAN))
    }
}

/// Fails instead of rounding.
impl TryFrom<&BigDecimal> for Decimal128 {
    type Error = Error;

    fn try_from(value: &BigDecimal) -> Result<Self> {
        value.to_string().parse()
    }
}

/// Fails instead of rounding.
impl FromStr for Decimal128 {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text).ok_or_else(|| match Digits::parse(text) {
            Some(_) => unparsable(text, "exactly representable as a Decimal128"),
            None => unparsable(text, "a decimal number"),
        })
    }
}

impl fmt::Display for Decimal128 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_text().as_str())
    }
}
