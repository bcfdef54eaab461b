//! The types of `time`.

use super::PointInTime;
use super::foreign::Foreign;
use super::java_time::{from_epoch_nanos, local_types, with_offset, with_zoned};
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;
use bjson_types::{Instant, LocalDate, LocalDateTime, LocalTime};
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

fn our_date(date: Date) -> Option<LocalDate> {
    LocalDate::new(date.year().try_into().ok()?, date.month().into(), date.day())
}

fn our_time(time: Time) -> Option<LocalTime> {
    LocalTime::new(time.hour(), time.minute(), time.second(), time.nanosecond())
}

fn our_date_time(both: PrimitiveDateTime) -> Option<LocalDateTime> {
    Some(LocalDateTime { date: our_date(both.date())?, time: our_time(both.time())? })
}

fn their_date(date: LocalDate) -> Option<Date> {
    let (year, month, day) = date.parts();
    Date::from_calendar_date(year.into(), month.try_into().ok()?, day).ok()
}

fn their_time(time: LocalTime) -> Option<Time> {
    let (hour, minute, second, nanos) = time.parts();
    Time::from_hms_nano(hour, minute, second, nanos).ok()
}

fn their_date_time(both: LocalDateTime) -> Option<PrimitiveDateTime> {
    Some(PrimitiveDateTime::new(their_date(both.date)?, their_time(both.time)?))
}

local_types!(Date, Time, PrimitiveDateTime);

impl PointInTime for OffsetDateTime {}

impl Foreign for OffsetDateTime {
    const EXPECTED: &str = "a point in time within the range of the time crate";
    const KIND: Option<Kind> = Some(Kind::ZonedDateTime);

    /// This is the crate's usual type for a point in time, so in UTC it is stored as one.
    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        if self.offset().is_utc() {
            return self.instant()?.with_ours(then);
        }
        let local = our_date_time(PrimitiveDateTime::new(self.date(), self.time()))?;
        Some(with_zoned(local, self.offset().whole_seconds(), then))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        let (instant, offset) = with_offset(found)?;
        let in_utc = Self::from_unix_timestamp(instant.seconds()).ok()?;
        let in_utc = in_utc.replace_nanosecond(instant.nanos()).ok()?;
        in_utc.checked_to_offset(UtcOffset::from_whole_seconds(offset).ok()?)
    }

    fn instant(&self) -> Option<Instant> {
        from_epoch_nanos(self.unix_timestamp_nanos())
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
        from_epoch_nanos(self.unix_timestamp_nanos())
    }
}
