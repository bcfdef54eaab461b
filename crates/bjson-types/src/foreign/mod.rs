//! Conversions between our scalars and those of other crates. Lossless conversions implement
//! `From`. The others implement `TryFrom`, and fail instead of rounding.

/// Implements `TryFrom`. Each entry describes the values that the target can represent, and gives
/// an expression that returns an `Option`.
macro_rules! try_from {
    ($($from:ty => $to:ty, $holds:expr, |$value:ident| $convert:expr;)*) => {$(
        #[doc = concat!("Fails unless the value is ", $holds, ".")]
        impl TryFrom<$from> for $to {
            type Error = bjson_core::Error;

            fn try_from($value: $from) -> bjson_core::Result<Self> {
                let convert = || $convert;
                convert().ok_or_else(|| $crate::foreign::unfit(&$value, $holds))
            }
        }
    )*};
}

#[cfg(any(feature = "std", feature = "chrono", feature = "rust_decimal", feature = "time"))]
macro_rules! from {
    ($($from:ty => $to:ty, |$value:ident| $convert:expr;)*) => {$(
        impl From<$from> for $to {
            fn from($value: $from) -> Self {
                $convert
            }
        }
    )*};
}

#[cfg(feature = "bson")]
mod bson;
#[cfg(feature = "chrono")]
mod chrono;
#[cfg(feature = "rust_decimal")]
mod rust_decimal;
#[cfg(feature = "std")]
mod system_time;
#[cfg(feature = "time")]
mod time;

use crate::{DateTime, Instant};
use bjson_core::{Error, ErrorKind};

try_from! {
    Instant => DateTime, "a time in whole milliseconds that fit 64 bits", |it| it.to_exact_date();
}

#[cold]
fn unfit(value: &dyn core::fmt::Debug, holds: &str) -> Error {
    Error::new(ErrorKind::Mismatch, alloc::format!("{value:?} is not {holds}"))
}
