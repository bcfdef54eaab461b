//! The scalars that JSON lacks, as owned Rust types.

mod big;
mod big_bytes;
mod bson;
pub(crate) mod calendar;
mod decimal128;
pub(crate) mod digits;
mod extended;
pub(crate) mod hex;
mod object_id;
pub(crate) mod radix;
mod small_text;
pub(crate) mod text;
mod time;

pub use big::{BigDecimal, BigInt};
pub use bson::{Binary, DbPointer, Regex, Timestamp};
pub use decimal128::Decimal128;
pub use digits::{Digits, small_decimal_to_f64};
pub use extended::{Extended, Scalar, ScalarRef};
pub use object_id::ObjectId;
pub use small_text::SmallText;
pub use text::{plain_text, small_plain_text};
pub use time::{DateTime, Instant, LocalDate, LocalDateTime, LocalTime, ZonedDateTime};

use bjson_core::{Error, ErrorKind, Printable};

/// Returns the error for `text` that cannot be parsed as `what`.
#[cold]
fn unparsable(text: &str, what: &str) -> Error {
    let text = Printable::new(text, 60);
    Error::new(ErrorKind::Invalid, alloc::format!("\"{text}\" is not {what}"))
}
