//! IEEE 754 decimal128, in its binary-integer encoding.

use super::{BigDecimal, unparsable};
use crate::scalar::digits::{Digits, split_sign};
use alloc::string::ToString;
use bjson_core::{Error, Result};
use core::{cmp::Ordering, fmt, str::FromStr};

const SIGN: u128 = 1 << 127;
const INFINITY: u128 = 0x78 << 120;
const NAN: u128 = 0x7c << 120;
/// These two bits announce a coefficient above 2^113, which is never valid.
const LONG_FORM: u128 = 0x60 << 120;
const COEFFICIENT_BITS: u32 = 113;
const EXPONENT_MASK: u128 = 0x3fff;
const MIN_EXPONENT: i64 = -6176;
const MAX_EXPONENT: i64 = 6111;
const MAX_DIGITS: i64 = 34;

/// BSON's decimal: up to 34 digits, and an exponent from -6176 to 6111.
///
/// `==` compares the bits, so `1.0` and `1.00` differ; [`compare`](Self::compare) goes by value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Decimal128(u128);

impl Decimal128 {
    /// The decimal with these bits. BSON stores them little-endian.
    pub const fn from_bits(bits: u128) -> Self {
        Self(bits)
    }

    /// The bits.
    pub const fn to_bits(self) -> u128 {
        self.0
    }

    /// Whether it is a NaN.
    pub const fn is_nan(self) -> bool {
        self.0 & NAN == NAN
    }

    /// Whether it is neither a NaN nor an infinity.
    pub const fn is_finite(self) -> bool {
        self.0 & INFINITY != INFINITY
    }

    /// The order of the two values; none if either is a NaN.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match (self.digits(), other.digits()) {
            (Some(left), Some(right)) => Some(left.compare(&right)),
            (Some(_), None) => 0.0.partial_cmp(&other.to_f64()),
            (None, Some(_)) => self.to_f64().partial_cmp(&0.0),
            (None, None) => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        match self.digits() {
            Some(digits) => digits.to_f64(),
            None if self.is_nan() => f64::NAN,
            None if self.0 & SIGN == 0 => f64::INFINITY,
            None => f64::NEG_INFINITY,
        }
    }

    /// The same digits and scale as a [`BigDecimal`], if the value is finite.
    pub fn to_big_decimal(self) -> Option<BigDecimal> {
        BigDecimal::from_digits(&self.digits()?)
    }

    pub(crate) fn digits(self) -> Option<Digits> {
        let (exponent, coefficient) = match self.0 & LONG_FORM {
            LONG_FORM => (self.0 >> (COEFFICIENT_BITS - 2), 0),
            _ => (self.0 >> COEFFICIENT_BITS, self.0 & ((1 << COEFFICIENT_BITS) - 1)),
        };
        let coefficient = if coefficient < 10u128.pow(MAX_DIGITS as u32) { coefficient } else { 0 };
        self.is_finite().then(|| Digits {
            negative: self.0 & SIGN != 0,
            digits: coefficient.to_string(),
            exponent: (exponent & EXPONENT_MASK) as i64 + MIN_EXPONENT,
        })
    }

    /// The decimal with this very value, if there is one. Zeros are moved only as far as needed.
    pub(crate) fn from_digits(value: &Digits) -> Option<Self> {
        let len = value.digits.len() as i64;
        let least = if value.is_zero() { i64::MIN } else { value.exponent + len - MAX_DIGITS };
        let exponent = value.exponent.max(least).clamp(MIN_EXPONENT, MAX_EXPONENT);
        let (_, coefficient) =
            Digits { exponent: value.exponent - exponent, ..value.clone() }.to_whole()?;
        let sign = if value.negative { SIGN } else { 0 };
        let stored = ((exponent - MIN_EXPONENT) as u128) << COEFFICIENT_BITS;
        (exponent >= least).then_some(Self(sign | stored | coefficient))
    }
}

impl Default for Decimal128 {
    fn default() -> Self {
        0.into()
    }
}

impl From<i64> for Decimal128 {
    fn from(value: i64) -> Self {
        let sign = if value < 0 { SIGN } else { 0 };
        Self(sign | (-MIN_EXPONENT as u128) << COEFFICIENT_BITS | u128::from(value.unsigned_abs()))
    }
}

impl From<i32> for Decimal128 {
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

/// Takes the shortest digits that read back as the same double.
impl From<f64> for Decimal128 {
    fn from(value: f64) -> Self {
        alloc::format!("{value:?}").parse().unwrap_or(Self(NAN))
    }
}

/// Fails rather than round.
impl TryFrom<&BigDecimal> for Decimal128 {
    type Error = Error;

    fn try_from(value: &BigDecimal) -> Result<Self> {
        value.to_string().parse()
    }
}

/// Fails rather than round.
impl FromStr for Decimal128 {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (negative, word) = split_sign(text);
        let sign = if negative { SIGN } else { 0 };
        if word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity") {
            return Ok(Self(sign | INFINITY));
        } else if word.eq_ignore_ascii_case("nan") {
            return Ok(Self(sign | NAN));
        }
        let digits = Digits::parse(text).ok_or_else(|| unparsable(text, "a decimal number"))?;
        Self::from_digits(&digits).ok_or_else(|| unparsable(text, "held exactly by a Decimal128"))
    }
}

impl fmt::Display for Decimal128 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.digits() {
            Some(digits) => f.pad(&digits.scientific()),
            None if self.is_nan() => f.pad("NaN"),
            None => f.pad(if self.0 & SIGN == 0 { "Infinity" } else { "-Infinity" }),
        }
    }
}
