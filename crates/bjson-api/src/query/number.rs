//! Compares numbers of any two types by their exact values.

use super::work::Work;
use alloc::{format, sync::Arc};
use bjson_core::{Rare, Result};
use bjson_types::{Decimal128, Digits};
use core::cmp::Ordering;

/// The exact decimal form of a double has at most this many digits after the first
/// one.
const DOUBLE_DIGITS: usize = 766;
/// The cost, in steps, of comparing two numbers digit by digit.
const STEPS_BY_DIGITS: usize = 64;

#[derive(Clone, Debug)]
pub(super) enum Number {
    Exact(Exact),
    Single(f32),
    Double(f64),
    /// A literal with a decimal point or an exponent. When it is compared with a
    /// binary float, it means the nearest float of that width, since that is what
    /// would have been stored for the same digits.
    Fraction(Arc<Fraction>),
}

#[derive(Debug)]
pub(super) struct Fraction {
    exact: Exact,
    /// The nearest floats, unless the number is beyond their range.
    single: Option<f32>,
    double: Option<f64>,
}

/// An integer or a decimal.
#[derive(Clone, Debug)]
pub(super) enum Exact {
    /// A coefficient and its power of ten.
    Small(i128, i64),
    Big(Arc<Digits>),
}

impl Number {
    pub(super) fn integer(value: i128) -> Self {
        Self::decimal(value, 0)
    }

    pub(super) fn decimal(coefficient: i128, exponent: i64) -> Self {
        Self::Exact(Exact::Small(coefficient, exponent))
    }

    /// Converts a big integer or a decimal.
    pub(super) fn of_rare(value: Rare<'_>) -> Option<Self> {
        let small = match value {
            Rare::BigInt(bytes) => Rare::big_as_i128(bytes).map(Self::integer),
            Rare::BigDecimal(bytes, scale) => {
                Rare::big_as_i128(bytes).map(|unscaled| Self::decimal(unscaled, -i64::from(scale)))
            }
            Rare::Decimal128(bits) => {
                let decimal = Decimal128::from_bits(bits);
                Some(match decimal.to_scaled() {
                    Some((unscaled, scale)) => Self::decimal(unscaled, -i64::from(scale)),
                    // It is a NaN, an infinity or a negative zero.
                    None => Self::Double(decimal.to_f64()),
                })
            }
            Rare::Numeral(text) => Exact::parse_small(text).map(Self::Exact),
            _ => None,
        };
        small.or_else(|| Some(Self::Exact(Exact::Big(Arc::new(Digits::of(value)?)))))
    }

    /// Converts a number literal from a query. Its syntax must already have been
    /// checked.
    pub(super) fn literal(text: &str) -> Option<Self> {
        let Self::Exact(exact) = Self::of_rare(Rare::Numeral(text))? else { return None };
        if !text.contains(['.', 'e', 'E']) {
            return Some(Self::Exact(exact));
        }
        let is_in_range = |nearest: f64| nearest.is_finite() && nearest != 0.0;
        let single = text.parse().ok().filter(|&nearest: &f32| is_in_range(nearest.into()));
        let double = text.parse().ok().filter(|&nearest| is_in_range(nearest));
        Some(Self::Fraction(Arc::new(Fraction { exact, single, double })))
    }

    /// Compares two numbers. Returns `None` if either is NaN.
    #[inline]
    pub(super) fn order(&self, other: &Self, work: &mut Work) -> Result<Option<Ordering>> {
        use Meaning::{Exact, Float};
        Ok(match (self.beside(other), other.beside(self)) {
            (Exact(left), Exact(right)) => left.order(right, work)?,
            (Exact(left), Float(right)) => left.order_to_float(right, work)?,
            (Float(left), Exact(right)) => right.order_to_float(left, work)?.map(Ordering::reverse),
            (Float(left), Float(right)) => left.partial_cmp(&right),
        })
    }

    /// Returns the value that this number has when it is compared with `other`.
    #[inline]
    fn beside(&self, other: &Self) -> Meaning<'_> {
        match self {
            Self::Exact(exact) => Meaning::Exact(exact),
            Self::Single(value) => Meaning::Float((*value).into()),
            Self::Double(value) => Meaning::Float(*value),
            Self::Fraction(fraction) => {
                let nearest = match other {
                    Self::Single(_) => fraction.single.map(f64::from),
                    Self::Double(_) => fraction.double,
                    _ => None,
                };
                nearest.map_or(Meaning::Exact(&fraction.exact), Meaning::Float)
            }
        }
    }
}

enum Meaning<'a> {
    Exact(&'a Exact),
    Float(f64),
}

impl Exact {
    /// Parses a decimal number whose digits fit in 128 bits.
    fn parse_small(text: &str) -> Option<Self> {
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let mut digits = whole.trim_start_matches('-').chars().chain(fraction.chars());
        let size = digits.try_fold(0i128, |size, digit| {
            size.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
        })?;
        let exponent = i64::from(power.parse::<i32>().ok()?) - fraction.len() as i64;
        Some(Self::Small(if whole.starts_with('-') { -size } else { size }, exponent))
    }

    #[inline]
    fn order(&self, other: &Self, work: &mut Work) -> Result<Option<Ordering>> {
        match (self, other) {
            (&Self::Small(left, left_power), &Self::Small(right, right_power)) => {
                Ok(Some(if left_power >= right_power {
                    order_scaled(left, left_power - right_power, right)
                } else {
                    order_scaled(right, right_power - left_power, left).reverse()
                }))
            }
            _ => self.order_by_digits(other.digits(), work),
        }
    }

    #[inline]
    fn order_to_float(&self, float: f64, work: &mut Work) -> Result<Option<Ordering>> {
        if !float.is_finite() {
            return Ok(0.0.partial_cmp(&float));
        }
        // Rounding preserves order, so only a tie with the nearest double needs
        // more work.
        let nearest = match *self {
            Self::Small(whole, 0) if whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                return Ok((whole as i64 as f64).partial_cmp(&float));
            }
            Self::Small(whole, 0) => Some(whole as f64),
            Self::Small(coefficient, exponent) => i64::try_from(coefficient)
                .ok()
                .zip(usize::try_from(-exponent).ok())
                .and_then(|(unscaled, scale)| bjson_core::nearest_double(unscaled, scale)),
            Self::Big(_) => None,
        };
        match nearest {
            Some(nearest) if nearest != float => Ok(nearest.partial_cmp(&float)),
            _ => self.order_by_digits(digits_of(&format!("{float:.DOUBLE_DIGITS$e}")), work),
        }
    }

    #[cold]
    fn order_by_digits(
        &self,
        other: Option<Arc<Digits>>,
        work: &mut Work,
    ) -> Result<Option<Ordering>> {
        work.spend(STEPS_BY_DIGITS)?;
        Ok(self.digits().zip(other).map(|(left, right)| left.compare(&right)))
    }

    fn digits(&self) -> Option<Arc<Digits>> {
        match self {
            Self::Small(coefficient, exponent) => digits_of(&format!("{coefficient}e{exponent}")),
            Self::Big(digits) => Some(digits.clone()),
        }
    }
}

fn digits_of(text: &str) -> Option<Arc<Digits>> {
    Digits::of(Rare::Numeral(text)).map(Arc::new)
}

/// Compares `coefficient` × 10^`power` with `other`. The power must not be
/// negative.
#[inline]
fn order_scaled(coefficient: i128, power: i64, other: i128) -> Ordering {
    if power == 0 || coefficient == 0 {
        return coefficient.cmp(&other);
    }
    let factor = u32::try_from(power).ok().and_then(|power| 10i128.checked_pow(power));
    match factor.and_then(|factor| coefficient.checked_mul(factor)) {
        Some(scaled) => scaled.cmp(&other),
        // It is further from zero than any `i128`.
        None => coefficient.cmp(&0),
    }
}
