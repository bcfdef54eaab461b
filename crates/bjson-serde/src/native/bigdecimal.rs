//! Support for the `bigdecimal` crate.

use super::foreign::Foreign;
use bigdecimal::{BigDecimal, num_bigint::BigInt};
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;

impl Foreign for BigDecimal {
    const EXPECTED: &str = "a finite decimal whose scale fits 32 bits";
    const KIND: Option<Kind> = Some(Kind::Decimal);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        let (unscaled, scale) = self.as_bigint_and_scale();
        Some(then(Rare::BigDecimal(&unscaled.to_signed_bytes_be(), scale.try_into().ok()?)))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        let ours = bjson_types::BigDecimal::from_found(found)?;
        let unscaled = BigInt::from_signed_bytes_be(ours.unscaled.as_signed_bytes_be());
        Some(Self::new(unscaled, ours.scale.into()))
    }
}
