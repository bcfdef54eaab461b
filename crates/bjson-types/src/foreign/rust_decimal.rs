//! Conversions for the `rust_decimal` crate's type.

use crate::{BigDecimal, Decimal128, Digits};
use rust_decimal::Decimal;

from! {
    Decimal => BigDecimal, |it| Self::new(it.mantissa(), it.scale() as i32);
    // 96 bits need at most 29 digits, and a Decimal128 has 34.
    Decimal => Decimal128, |it| {
        Self::from_parts(it.is_sign_negative(), it.mantissa().unsigned_abs(), -i64::from(it.scale()))
    };
}

try_from! {
    BigDecimal => Decimal, "a decimal of up to 96 bits and 28 places", |it| exactly(&it.digits()?);
    &BigDecimal => Decimal, "a decimal of up to 96 bits and 28 places", |it| exactly(&it.digits()?);
    Decimal128 => Decimal, "a decimal of up to 96 bits and 28 places", |it| exactly(&it.digits()?);
}

/// Converts a number exactly, keeping as many trailing zeros as will fit.
fn exactly(digits: &Digits) -> Option<Decimal> {
    let (unscaled, scale) = digits.to_96_bits()?;
    Decimal::try_from_i128_with_scale(unscaled, scale).ok()
}
