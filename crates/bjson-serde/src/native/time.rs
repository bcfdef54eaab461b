//! Support for the `time` crate.

use super::PointInTime;
use super::foreign::Foreign;
use super::java_time::{converted, local_types, with_offset, with_zoned};
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;
use bjson_types::{Instant, LocalDate, LocalDateTime, LocalTime};
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

local_types!(Date, Time, PrimitiveDateTime);

impl PointInTime for OffsetDateTime {}

impl Foreign for OffsetDateTime {
    const EXPECTED: &str = "a point in time within the range of the time crate";
    const KIND: Option<Kind> = Some(Kind::ZonedDateTime);

    /// This is the crate's usual type for a point in time, so a UTC value is stored as an instant.
    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        if self.offset().is_utc() {
            return self.instant()?.with_ours(then);
        }
        let local = converted(PrimitiveDateTime::new(self.date(), self.time()))?;
        Some(with_zoned(local, self.offset().whole_seconds(), then))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        let (instant, offset) = with_offset(found)?;
        let in_utc = Self::try_from(instant).ok()?;
        in_utc.checked_to_offset(UtcOffset::from_whole_seconds(offset).ok()?)
    }

    fn instant(&self) -> Option<Instant> {
        converted(*self)
    }
}

impl PointInTime for UtcDateTime {}

impl Foreign for UtcDateTime {
    const EXPECTED: &str = OffsetDateTime::EXPECTED;
    const KIND: Option<Kind> = Some(Kind::Instant);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        self.instant()?.with_ours(then)
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        OffsetDateTime::from_found(found)?.checked_to_utc()
    }

    fn instant(&self) -> Option<Instant> {
        converted(*self)
    }
}
