//! The types of `chrono`. A leap second is beyond ours.

use super::PointInTime;
use super::foreign::Foreign;
use super::java_time::{local_types, with_offset, with_zoned};
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::Found;
use bjson_types::{Instant, LocalDate, LocalDateTime, LocalTime};
use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc};

fn our_date(date: NaiveDate) -> Option<LocalDate> {
    LocalDate::new(date.year().try_into().ok()?, date.month() as u8, date.day() as u8)
}

fn our_time(time: NaiveTime) -> Option<LocalTime> {
    LocalTime::new(time.hour() as u8, time.minute() as u8, time.second() as u8, time.nanosecond())
}

fn our_date_time(both: NaiveDateTime) -> Option<LocalDateTime> {
    Some(LocalDateTime { date: our_date(both.date())?, time: our_time(both.time())? })
}

fn their_date(date: LocalDate) -> Option<NaiveDate> {
    let (year, month, day) = date.parts();
    NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())
}

fn their_time(time: LocalTime) -> Option<NaiveTime> {
    let (hour, minute, second, nanos) = time.parts();
    NaiveTime::from_hms_nano_opt(hour.into(), minute.into(), second.into(), nanos)
}

fn their_date_time(both: LocalDateTime) -> Option<NaiveDateTime> {
    Some(their_date(both.date)?.and_time(their_time(both.time)?))
}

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
        let instant = Instant::from_found(found)?;
        Self::from_timestamp(instant.seconds(), instant.nanos())
    }

    fn instant(&self) -> Option<Instant> {
        Instant::new(self.timestamp(), self.timestamp_subsec_nanos())
    }
}

impl PointInTime for DateTime<FixedOffset> {}

impl Foreign for DateTime<FixedOffset> {
    const EXPECTED: &str = "a time with an offset, in a 16-bit year and outside a leap second \
                            (a time in a region needs the feature jiff)";
    const KIND: Option<Kind> = Some(Kind::ZonedDateTime);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        let local = our_date_time(self.naive_utc().checked_add_offset(*self.offset())?)?;
        Some(with_zoned(local, self.offset().local_minus_utc(), then))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        let (instant, offset) = with_offset(found)?;
        let in_utc = DateTime::from_timestamp(instant.seconds(), instant.nanos())?;
        Some(in_utc.with_timezone(&FixedOffset::east_opt(offset)?))
    }

    fn instant(&self) -> Option<Instant> {
        self.to_utc().instant()
    }
}
