//! Integers and decimals of any size.

use super::unparsable;
use crate::scalar::digits::{Digits, all_digits, split_sign};
use alloc::{string::ToString, vec::Vec};
use bjson_core::{Error, Rare, Result};
use core::{cmp::Ordering, fmt, str::FromStr};

/// An integer of any size, like Java's `BigInteger`. It stores and converts; for arithmetic, take
/// the `num-bigint` feature.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct BigInt(Vec<u8>);

impl BigInt {
    /// The integer with this big-endian two's complement.
    pub fn from_signed_bytes_be(bytes: &[u8]) -> Self {
        Self(Rare::trim_big(bytes).to_vec())
    }

    /// The big-endian two's complement, in the fewest bytes that keep the sign.
    pub fn as_signed_bytes_be(&self) -> &[u8] {
        &self.0
    }

    /// The value, if it fits.
    pub fn to_i128(&self) -> Option<i128> {
        Rare::big_as_i128(&self.0)
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// The double with this very value, if there is one.
    pub(crate) fn to_exact_f64(&self) -> Option<f64> {
        let big = self.arithmetic();
        let significant = big.bits() - big.trailing_zeros().unwrap_or(0);
        (significant <= 53 && big.bits() <= 1024).then(|| self.to_f64())
    }

    /// Reads a decimal or hex integer.
    pub(crate) fn from_numeral(text: &str) -> Option<Self> {
        let (negative, digits) = split_sign(text);
        let size = match digits.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => num_bigint::BigInt::parse_bytes(digits.as_bytes(), 16)?,
            _ if all_digits(digits) => digits.parse().ok()?,
            _ => return None,
        };
        Some(Self(if negative { -size } else { size }.to_signed_bytes_be()))
    }

    fn arithmetic(&self) -> num_bigint::BigInt {
        num_bigint::BigInt::from_signed_bytes_be(&self.0)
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
        self.arithmetic().cmp(&other.arithmetic())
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
        match self.to_i128() {
            Some(small) => small.fmt(f),
            None => self.arithmetic().fmt(f),
        }
    }
}

/// A decimal of any size, like Java's `BigDecimal`: unscaled × 10^-scale. As in Java, `1.5` and
/// `1.50` are not equal.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct BigDecimal {
    /// The digits, as an integer.
    pub unscaled: BigInt,
    /// The number of digits after the point; if negative, of zeros to append.
    pub scale: i32,
}

impl BigDecimal {
    /// unscaled × 10^-scale.
    pub fn new(unscaled: impl Into<BigInt>, scale: i32) -> Self {
        Self { unscaled: unscaled.into(), scale }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.digits().map_or(f64::NAN, |digits| digits.to_f64())
    }

    pub(crate) fn from_digits(digits: &Digits) -> Option<Self> {
        let sign = if digits.negative { "-" } else { "" };
        let unscaled = BigInt::from_numeral(&[sign, &digits.digits].concat())?;
        Some(Self { unscaled, scale: (-digits.exponent).try_into().ok()? })
    }

    pub(crate) fn digits(&self) -> Option<Digits> {
        Digits::of(Rare::BigDecimal(self.unscaled.as_signed_bytes_be(), self.scale))
    }
}

impl FromStr for BigDecimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let decimal = Digits::parse(text).and_then(|digits| Self::from_digits(&digits));
        decimal.ok_or_else(|| unparsable(text, "a decimal whose scale fits 32 bits"))
    }
}

/// Prints as Java's `BigDecimal.toString` does.
impl fmt::Display for BigDecimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.digits().ok_or(fmt::Error)?.scientific())
    }
}
