#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod convert;
#[doc(hidden)]
pub mod encoded_bson;
mod foreign;
mod renamed;
mod scalar;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod serde_support;
#[doc(hidden)]
pub mod wrapper;

#[doc(hidden)]
pub use scalar::hex::{decode as decode_hex_into, decode_uuid};
pub use scalar::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
    LocalDateTime, LocalTime, ObjectId, Regex, Timestamp, ZonedDateTime,
};
#[doc(hidden)]
pub use scalar::{
    Digits, Scalar, ScalarRef, SmallText, plain_text, small_decimal_to_f64, small_plain_text,
};

pub use convert::{Adapter, Losses, Lost};
#[doc(hidden)]
pub use convert::{KeyText, Mark, large_double};

#[cfg(feature = "serde")]
#[doc(hidden)]
pub use serde_support::{AsWrapper, AsWrapper as Spelled, SCALAR_TOKEN, deserialize_scalar};
