//! Support for durations. No format has a duration type, so they are stored as the strings that
//! Java reads and writes.

use super::java_time::nanos_of_seconds;
use super::sealed::{Form, Sealed};
use crate::duration::{parse, to_text, unsigned};
use bjson_core::Kind;
use bjson_types::serde_support::{Found, read_scalar};
use serde::{Deserializer, Serializer};

const EXPECTED: &str = "a duration like PT1.5S, within the range of the Rust type";

/// Converts a duration string, or Jackson's decimal number of seconds, to nanoseconds. Integers are
/// rejected because their unit is unknown.
fn nanos_of(found: Found<'_>) -> Option<i128> {
    match found.number_kind() {
        Some(Kind::Decimal | Kind::Float) => nanos_of_seconds(found.small_decimal()?),
        _ => found.parse_with(parse),
    }
}

macro_rules! durations {
    ($($(#[$feature:meta])? $type:ty, $to_nanos:expr, $from_nanos:expr;)*) => {$(
        $(#[$feature])?
        impl Sealed for $type {
            fn write<S: Serializer>(&self, _: Form, serializer: S) -> Result<S::Ok, S::Error> {
                let to_nanos: fn(Self) -> i128 = $to_nanos;
                serializer.serialize_str(&to_text(to_nanos(*self)))
            }

            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                read_scalar(deserializer, EXPECTED, |found| nanos_of(found).and_then($from_nanos))
            }
        }
    )*};
}

/// Splits a duration into whole seconds and a non-negative number of nanoseconds.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
fn split(nanos: i128) -> Option<(i64, i32)> {
    use crate::duration::NANOS;
    Some((nanos.div_euclid(NANOS).try_into().ok()?, nanos.rem_euclid(NANOS) as i32))
}

durations! {
    core::time::Duration, |this| this.as_nanos() as i128, unsigned;

    #[cfg(feature = "chrono")]
    chrono::TimeDelta,
    |this| i128::from(this.num_seconds()) * crate::duration::NANOS + i128::from(this.subsec_nanos()),
    |nanos| split(nanos).and_then(|(seconds, nanos)| Self::new(seconds, nanos as u32));

    #[cfg(feature = "jiff")]
    jiff::SignedDuration,
    |this| this.as_nanos(),
    |nanos| split(nanos).map(|(seconds, nanos)| Self::new(seconds, nanos));

    #[cfg(feature = "time")]
    time::Duration,
    Self::whole_nanoseconds,
    |nanos| split(nanos).map(|(seconds, nanos)| Self::new(seconds, nanos));
}
