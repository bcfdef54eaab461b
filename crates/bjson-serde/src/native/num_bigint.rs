//! Support for the `num-bigint` crate.

use super::foreign::Foreign;
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;
use num_bigint::{BigInt, BigUint};

impl Foreign for BigInt {
    const EXPECTED: &str = "an integer";
    const KIND: Option<Kind> = Some(Kind::Integer);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        Some(then(Rare::BigInt(&self.to_signed_bytes_be())))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        Some(match found {
            Found::Int(value) => value.into(),
            Found::Rare(Rare::BigInt(bytes)) => Self::from_signed_bytes_be(bytes),
            _ => Self::from_signed_bytes_be(found.integer()?.as_signed_bytes_be()),
        })
    }
}

impl Foreign for BigUint {
    const EXPECTED: &str = "an integer that is not negative";
    const KIND: Option<Kind> = Some(Kind::Integer);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        BigInt::from(self.clone()).with_ours(then)
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        BigInt::from_found(found)?.to_biguint()
    }
}
