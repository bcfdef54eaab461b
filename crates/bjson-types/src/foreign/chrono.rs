//! Conversions for the `chrono` crate's types.

use crate::{DateTime, Instant, LocalDate, LocalDateTime, LocalTime};
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc};

// chrono supports every 16-bit year, so the defaults are never used.
from! {
    LocalDate => NaiveDate, |it| {
        let (year, month, day) = it.parts();
        Self::from_ymd_opt(year.into(), month.into(), day.into()).unwrap_or_default()
    };
    LocalTime => NaiveTime, |it| {
        let (hour, minute, second, nanos) = it.parts();
        Self::from_hms_nano_opt(hour.into(), minute.into(), second.into(), nanos).unwrap_or_default()
    };
    LocalDateTime => NaiveDateTime, |it| Self::new(it.date.into(), it.time.into());
}

try_from! {
    NaiveDate => LocalDate, "a date in a 16-bit year", |it| {
        Self::new(it.year().try_into().ok()?, it.month() as u8, it.day() as u8)
    };
    NaiveTime => LocalTime, "a time outside a leap second", |it| {
        Self::new(it.hour() as u8, it.minute() as u8, it.second() as u8, it.nanosecond())
    };
    NaiveDateTime => LocalDateTime, "a time in a 16-bit year and outside a leap second", |it| {
        Some(Self { date: it.date().try_into().ok()?, time: it.time().try_into().ok()? })
    };
    chrono::DateTime<Utc> => Instant, "a time outside a leap second", |it| {
        Self::new(it.timestamp(), it.timestamp_subsec_nanos())
    };
    chrono::DateTime<Utc> => DateTime, "a time in whole milliseconds and outside a leap second", |it| {
        Instant::try_from(it).ok()?.to_exact_date()
    };
    Instant => chrono::DateTime<Utc>, "a time within chrono's range", |it| {
        Self::from_timestamp(it.seconds(), it.nanos())
    };
    DateTime => chrono::DateTime<Utc>, "a time within chrono's range", |it| {
        Self::from_timestamp_millis(it.millis())
    };
}
