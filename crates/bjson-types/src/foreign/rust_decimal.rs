//! The type of `rust_decimal`.

use crate::{BigDecimal, Decimal128, Digits};
use rust_decimal::Decimal;

from! {
    Decimal => BigDecimal, |it| Self::new(it.mantissa(), it.scale() as i32);
    // 96 bits are at most 29 of its 34 digits.
    Decimal => Decimal128, |it| {
        Self::from_parts(it.is_sign_negative(), it.mantissa().unsigned_abs(), -i64::from(it.scale()))
    };
}

try_from! {
    BigDecimal => Decimal, "a decimal of up to 96 bits and 28 places", |it| exactly(&it.digits()?);
    &BigDecimal => Decimal, "a decimal of up to 96 bits and 28 places", |it| exactly(&it.digits()?);
    Decimal128 => Decimal, "a decimal of up to 96 bits and 28 places", |it| exactly(&it.digits()?);
}

/// The same number, with as many of the zeros at its end as fit.
fn exactly(digits: &Digits) -> Option<Decimal> {
    let (unscaled, scale) = digits.to_96_bits()?;
    Decimal::try_from_i128_with_scale(unscaled, scale).ok()
}
