//! Exact conversions between types, which determine whether a writer can store a value without loss.

use crate::scalar::radix;
use crate::{Decimal128, Digits, Instant, ScalarRef};
use bjson_core::{Capabilities, Capability, Rare, to_integer};

/// Converts a big integer to an `i64`, if it fits.
#[inline]
pub(super) fn big_as_i64(bytes: &[u8]) -> Option<i64> {
    match bytes.try_into() {
        Ok(eight) => Some(i64::from_be_bytes(eight)),
        Err(_) => Rare::big_as_i128(bytes)?.try_into().ok(),
    }
}

/// Converts a Decimal128 to a big decimal whose bytes are stored in `room`, or the other way around.
#[inline]
pub(super) fn other_decimal<'a>(value: Rare<'_>, room: &'a mut [u8; 16]) -> Option<Rare<'a>> {
    match value {
        Rare::Decimal128(bits) => {
            let (unscaled, scale) = Decimal128::from_bits(bits).to_scaled()?;
            *room = unscaled.to_be_bytes();
            let needless = if i64::try_from(unscaled).is_ok() { 8 } else { 0 };
            Some(Rare::BigDecimal(Rare::trim_big(&room[needless..]), scale))
        }
        Rare::BigDecimal(bytes, scale) => {
            let small = big_as_i64(bytes).and_then(|small| Decimal128::from_scaled(small, scale));
            let decimal = small.or_else(|| Decimal128::from_digits(&Digits::of(value)?))?;
            Some(Rare::Decimal128(decimal.to_bits()))
        }
        _ => None,
    }
}

impl ScalarRef<'_> {
    /// Returns true if an [`Adapter`](crate::Adapter) can write this value without loss to a writer
    /// with these capabilities.
    #[inline]
    pub fn is_held_by(&self, writer: &Capabilities) -> bool {
        match *self {
            Self::I8(_) | Self::I16(_) | Self::I32(_) => writer.has(Capability::Doubles),
            Self::I64(value) => holds_i64(writer, value),
            Self::F32(value) => holds_f64(writer, value.into()),
            Self::F64(value) => holds_f64(writer, value),
            Self::Rare(value) => writer.stores(value) || holds_in_other_type(writer, value),
        }
    }
}

#[inline]
fn holds_i64(writer: &Capabilities, value: i64) -> bool {
    writer.has(Capability::Int64)
        || (writer.has(Capability::Doubles) && to_integer(value as f64) == Some(value))
}

#[inline]
fn holds_f64(writer: &Capabilities, value: f64) -> bool {
    writer.has(match value {
        _ if value.is_finite() => Capability::Doubles,
        _ if value.is_nan() => Capability::NaN,
        _ => Capability::Infinity,
    })
}

fn holds_in_other_type(writer: &Capabilities, value: Rare<'_>) -> bool {
    let has_doubles = writer.has(Capability::Doubles);
    match value {
        Rare::Decimal128(bits) if !Decimal128::from_bits(bits).is_finite() => {
            holds_f64(writer, Decimal128::from_bits(bits).to_f64())
        }
        Rare::BigInt(_) | Rare::BigDecimal(..) | Rare::Decimal128(_)
            if writer.has(Capability::NumberText) =>
        {
            true
        }
        Rare::BigInt(bytes) => match big_as_i64(bytes) {
            Some(small) => holds_i64(writer, small),
            None => has_doubles && radix::is_exact_f64(bytes),
        },
        Rare::BigDecimal(..) | Rare::Decimal128(_) => {
            other_decimal(value, &mut [0; 16]).is_some_and(|other| writer.stores(other))
                || (has_doubles && Digits::of(value).and_then(|all| all.to_close_f64()).is_some())
        }
        Rare::Instant(seconds, nanos) => Instant(seconds, nanos)
            .to_exact_date()
            .is_some_and(|date| writer.stores((&date).into())),
        _ => false,
    }
}
