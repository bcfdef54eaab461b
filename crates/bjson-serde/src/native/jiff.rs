//! Support for the `jiff` crate.

use super::PointInTime;
use super::foreign::Foreign;
use super::java_time::{from_epoch_nanos, local_types};
use alloc::{format, string::ToString};
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;
use bjson_types::{Instant, LocalDate, LocalDateTime, LocalTime, ZonedDateTime};
use jiff::{Timestamp, ZonedDateTime as Zoned, civil};

fn our_date(date: civil::Date) -> Option<LocalDate> {
    LocalDate::new(date.year(), date.month() as u8, date.day() as u8)
}

fn our_time(time: civil::Time) -> Option<LocalTime> {
    let nanos = time.subsec_nanosecond() as u32;
    LocalTime::new(time.hour() as u8, time.minute() as u8, time.second() as u8, nanos)
}

fn our_date_time(both: civil::DateTime) -> Option<LocalDateTime> {
    Some(LocalDateTime { date: our_date(both.date())?, time: our_time(both.time())? })
}

fn their_date(date: LocalDate) -> Option<civil::Date> {
    let (year, month, day) = date.parts();
    civil::Date::new(year, month as i8, day as i8).ok()
}

fn their_time(time: LocalTime) -> Option<civil::Time> {
    let (hour, minute, second, nanos) = time.parts();
    civil::Time::new(hour as i8, minute as i8, second as i8, nanos as i32).ok()
}

fn their_date_time(both: LocalDateTime) -> Option<civil::DateTime> {
    Some(their_date(both.date)?.to_datetime(their_time(both.time)?))
}

fn their_zoned(zoned: &ZonedDateTime) -> Option<Zoned> {
    let zone = if zoned.zone == "Z" { "UTC" } else { &zoned.zone };
    format!("{}[{zone}]", their_date_time(zoned.local)?).parse().ok()
}

/// Resolves a local time in a region to an instant and the region's UTC offset at that instant.
pub(super) fn with_offset_of_region(zoned: &ZonedDateTime) -> Option<(Instant, i32)> {
    let zoned = their_zoned(zoned)?;
    Some((zoned.instant()?, zoned.offset().seconds()))
}

local_types!(civil::Date, LocalDate, our_date, their_date);
local_types!(civil::Time, LocalTime, our_time, their_time);
local_types!(civil::DateTime, LocalDateTime, our_date_time, their_date_time);

impl PointInTime for Timestamp {}

impl Foreign for Timestamp {
    const EXPECTED: &str = "a date in the years -9999 to 9999";
    const KIND: Option<Kind> = Some(Kind::Instant);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        self.instant()?.with_ours(then)
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        let instant = Instant::from_found(found)?;
        Self::new(instant.seconds(), instant.nanos() as i32).ok()
    }

    fn instant(&self) -> Option<Instant> {
        from_epoch_nanos(self.as_nanosecond())
    }
}

impl PointInTime for Zoned {}

impl Foreign for Zoned {
    const EXPECTED: &str = "a time that is uniquely identified by its local time and a known zone";
    const KIND: Option<Kind> = Some(Kind::ZonedDateTime);

    /// No offset is stored with a region. When the clocks go back, a time in the repeated hour
    /// would be read back as its first occurrence, so the second occurrence is rejected.
    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        let offset = || self.strftime("%:z").to_string();
        let zone = self.time_zone().iana_name().map_or_else(offset, Into::into);
        let ours = ZonedDateTime { local: our_date_time(self.datetime())?, zone };
        (their_zoned(&ours)?.timestamp() == self.timestamp()).then(|| then((&ours).into()))
    }

    /// A point in time without a zone is assumed to be in UTC.
    fn from_found(found: Found<'_>) -> Option<Self> {
        let with_zone = found.parse().or_else(|| their_zoned(&found.parse()?));
        with_zone
            .or_else(|| Some(Zoned::new(Timestamp::from_found(found)?, jiff::tz::TimeZone::UTC)))
    }

    fn instant(&self) -> Option<Instant> {
        self.timestamp().instant()
    }
}
