//! Support for the `rust_decimal` crate.

use super::foreign::Foreign;
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;
use rust_decimal::Decimal;

impl Foreign for Decimal {
    const EXPECTED: &str = "a decimal of up to 96 bits, with up to 28 digits after its point";
    const KIND: Option<Kind> = Some(Kind::Decimal);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        let unscaled = self.mantissa().to_be_bytes();
        Some(then(Rare::BigDecimal(Rare::trim_big(&unscaled), self.scale() as i32)))
    }

    /// Unlike the crate's own parser, this never rounds. It may only drop trailing zeros.
    fn from_found(found: Found<'_>) -> Option<Self> {
        let (mut unscaled, scale) = found.small_decimal()?;
        let Ok(mut scale) = u32::try_from(scale) else {
            let whole = unscaled.checked_mul(10i128.checked_pow(scale.unsigned_abs())?)?;
            return Self::try_from_i128_with_scale(whole, 0).ok();
        };
        if unscaled == 0 {
            scale = scale.min(Self::MAX_SCALE);
        }
        loop {
            match Self::try_from_i128_with_scale(unscaled, scale) {
                Ok(decimal) => return Some(decimal),
                Err(_) if unscaled % 10 != 0 => return None,
                Err(_) => {
                    unscaled /= 10;
                    scale = scale.checked_sub(1)?;
                }
            }
        }
    }
}
