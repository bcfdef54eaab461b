#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod adapter;
mod big;
mod bson;
mod calendar;
mod copy;
mod decimal128;
mod digits;
mod extended;
mod key_text;
mod losses;
mod object_id;
#[cfg(feature = "serde")]
mod serde_impls;
mod stand_in;
mod time;
pub mod wrapper;

pub use adapter::{Adapter, Mark};
pub use big::{BigDecimal, BigInt};
pub use bson::{Binary, DbPointer, Regex, Timestamp};
pub use decimal128::Decimal128;
pub use digits::{Digits, small_decimal_to_f64};
pub use extended::{Extended, Scalar};
pub use key_text::KeyText;
pub use losses::{Losses, Lost};
pub use object_id::ObjectId;
#[cfg(feature = "serde")]
pub use serde_impls::{SCALAR_TOKEN, Spelled, deserialize_scalar};
pub use stand_in::plain_text;
pub use time::{DateTime, Instant, LocalDate, LocalDateTime, LocalTime, ZonedDateTime};

use bjson_core::{Error, ErrorKind};

/// The error for `text` that does not spell `what`.
#[cold]
fn unparsable(text: &str, what: &str) -> Error {
    let text = bjson_core::Printable::new(text, 60);
    Error::new(ErrorKind::Invalid, alloc::format!("\"{text}\" is not {what}"))
}
