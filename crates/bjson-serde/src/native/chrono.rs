//! Support for the `chrono` crate. Our own types cannot represent leap seconds.

use super::PointInTime;
use super::foreign::Foreign;
use super::java_time::{converted, local_types, with_offset, with_zoned};
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;
use bjson_types::{Instant, LocalDate, LocalDateTime, LocalTime};
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};

local_types!(NaiveDate, NaiveTime, NaiveDateTime);

impl PointInTime for DateTime<Utc> {}

impl Foreign for DateTime<Utc> {
    const EXPECTED: &str = "a point in time within chrono's range and outside a leap second \
                            (a time in a region needs the feature jiff)";
    const KIND: Option<Kind> = Some(Kind::Instant);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        self.instant()?.with_ours(then)
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        converted(Instant::from_found(found)?)
    }

    fn instant(&self) -> Option<Instant> {
        converted(*self)
    }
}

impl PointInTime for DateTime<FixedOffset> {}

impl Foreign for DateTime<FixedOffset> {
    const EXPECTED: &str = "a time with an offset, in a 16-bit year and outside a leap second \
                            (a time in a region needs the feature jiff)";
    const KIND: Option<Kind> = Some(Kind::ZonedDateTime);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        let local = converted(self.naive_utc().checked_add_offset(*self.offset())?)?;
        Some(with_zoned(local, self.offset().local_minus_utc(), then))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        let (instant, offset) = with_offset(found)?;
        let in_utc: DateTime<Utc> = converted(instant)?;
        Some(in_utc.with_timezone(&FixedOffset::east_opt(offset)?))
    }

    fn instant(&self) -> Option<Instant> {
        self.to_utc().instant()
    }
}
