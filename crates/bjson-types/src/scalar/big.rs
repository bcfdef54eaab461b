//! Integers and decimals of any size.

use super::big_bytes::BigBytes;
use super::{SmallText, radix, small_plain_text, unparsable};
use crate::scalar::digits::{Digits, all_digits, split_sign};
use alloc::vec::Vec;
use bjson_core::{Error, Rare, Result};
use core::{cmp::Ordering, fmt, str::FromStr};

/// An integer of any size, like Java's `BigInteger`. It supports only storage and conversion. For
/// arithmetic, use the `num-bigint` feature.
///
/// ```
/// # use bjson_types::BigInt;
/// let big: BigInt = "-170141183460469231731687303715884105729".parse()?;
/// assert_eq!(big.to_i128(), None);
/// assert!(big < BigInt::from(i128::MIN));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct BigInt(BigBytes);

impl BigInt {
    /// Creates an integer from big-endian two's complement bytes.
    #[inline]
    pub fn from_signed_bytes_be(bytes: &[u8]) -> Self {
        match bytes.try_into() {
            Ok(word) => Self(i64::from_be_bytes(word).into()),
            Err(_) => Self(Rare::trim_big(bytes).into()),
        }
    }

    /// Returns the shortest big-endian two's complement representation.
    #[inline]
    pub fn as_signed_bytes_be(&self) -> &[u8] {
        &self.0
    }

    /// Converts the value to an `i128`, if it fits.
    pub fn to_i128(&self) -> Option<i128> {
        Rare::big_as_i128(&self.0)
    }

    /// Returns the nearest double.
    pub fn to_f64(&self) -> f64 {
        small_plain_text(self.into()).as_str().parse().unwrap_or(f64::NAN)
    }

    /// Parses a decimal or hex integer.
    pub(crate) fn from_numeral(text: &str) -> Option<Self> {
        let mut bytes = Vec::new();
        radix::parse(text, &mut bytes)?;
        Some(Self::from_signed_bytes_be(&bytes))
    }
}

impl Default for BigInt {
    fn default() -> Self {
        0.into()
    }
}

impl From<i128> for BigInt {
    fn from(value: i128) -> Self {
        Self::from_signed_bytes_be(&value.to_be_bytes())
    }
}

impl From<u128> for BigInt {
    fn from(value: u128) -> Self {
        Self::from_signed_bytes_be(&[&[0], &value.to_be_bytes()[..]].concat())
    }
}

macro_rules! from_narrower {
    ($($narrow:ty),*) => {$(
        impl From<$narrow> for BigInt {
            fn from(value: $narrow) -> Self {
                i128::from(value).into()
            }
        }
    )*};
}
from_narrower!(i32, i64, u32, u64);

impl Ord for BigInt {
    fn cmp(&self, other: &Self) -> Ordering {
        // Redundant leading bytes are trimmed, so a longer number is always further from zero.
        let signed_len = |bytes: &[u8]| match radix::is_negative(bytes) {
            true => -(bytes.len() as isize),
            false => bytes.len() as isize,
        };
        signed_len(&self.0).cmp(&signed_len(&other.0)).then_with(|| self.0[..].cmp(&other.0))
    }
}

impl PartialOrd for BigInt {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for BigInt {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let decimal = all_digits(split_sign(text).1).then(|| Self::from_numeral(text));
        decimal.flatten().ok_or_else(|| unparsable(text, "an integer"))
    }
}

impl fmt::Display for BigInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = SmallText::new();
        radix::push_digits(&self.0, &mut digits);
        f.pad_integral(!radix::is_negative(&self.0), "", digits.as_str())
    }
}

/// A decimal of any size, like Java's `BigDecimal`. Its value is unscaled × 10^-scale. As in Java,
/// `1.5` and `1.50` are not equal.
///
/// ```
/// # use bjson_types::BigDecimal;
/// let total: BigDecimal = "19.90".parse()?;
/// assert_eq!(total, BigDecimal::new(1990, 2));
/// assert_eq!((total.to_string().as_str(), total.to_f64()), ("19.90", 19.9));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct BigDecimal {
    /// The digits, as an integer.
    pub unscaled: BigInt,
    /// The number of digits after the decimal point or, if negative, the number of zeros to append.
    pub scale: i32,
}

impl BigDecimal {
    /// Creates the decimal `unscaled` × 10^-`scale`.
    pub fn new(unscaled: impl Into<BigInt>, scale: i32) -> Self {
        Self { unscaled: unscaled.into(), scale }
    }

    /// Returns the nearest double.
    pub fn to_f64(&self) -> f64 {
        self.digits().map_or(f64::NAN, |digits| digits.to_f64())
    }

    pub(crate) fn from_digits(digits: &Digits) -> Option<Self> {
        let sign = if digits.negative { "-" } else { "" };
        let unscaled = BigInt::from_numeral(&[sign, digits.digits.as_str()].concat())?;
        Some(Self { unscaled, scale: (-digits.exponent).try_into().ok()? })
    }

    pub(crate) fn digits(&self) -> Option<Digits> {
        Digits::of(self.into())
    }
}

impl FromStr for BigDecimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let decimal = Digits::parse(text).and_then(|digits| Self::from_digits(&digits));
        decimal.ok_or_else(|| unparsable(text, "a decimal whose scale fits 32 bits"))
    }
}

/// Uses the same format as Java's `BigDecimal.toString`.
impl fmt::Display for BigDecimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(small_plain_text(self.into()).as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, string::ToString};

    /// Returns positive and negative numbers near powers of two and ten, and some with irregular
    /// digits.
    fn samples() -> Vec<num_bigint::BigInt> {
        let power = |base: u32, exponent| num_bigint::BigInt::from(base).pow(exponent);
        let powers = (0..1100).flat_map(|n| [power(2, n), power(10, n / 8), power(7, n)]);
        let near = powers.flat_map(|power| [&power - 1, &power + 1, power]);
        near.flat_map(|size| [-&size, size]).collect()
    }

    #[test]
    fn text_bytes_and_order_agree_with_num_bigint() {
        let mut previous = (num_bigint::BigInt::default(), BigInt::default());
        for theirs in samples() {
            let ours = BigInt::from_signed_bytes_be(&theirs.to_signed_bytes_be());
            assert_eq!(ours.to_string(), theirs.to_string());
            assert_eq!(BigInt::from_numeral(&theirs.to_string()).as_ref(), Some(&ours));
            assert_eq!(BigInt::from_numeral(&format!("{theirs:#x}")).as_ref(), Some(&ours));
            let is_double = format!("{:.0}", ours.to_f64()) == theirs.to_string();
            assert_eq!(radix::is_exact_f64(&ours.0), is_double, "{theirs}");
            assert_eq!(ours.cmp(&previous.1), theirs.cmp(&previous.0));
            if theirs.bits() % 3 == 0 {
                previous = (theirs, ours);
            }
        }
    }
}
