//! Conversions for the `time` crate's types. An `OffsetDateTime` is converted as a point in time.

use crate::{DateTime, Instant, LocalDate, LocalDateTime, LocalTime};
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime};

from! {
    Time => LocalTime, |it| Self(bjson_core::Hms(it.hour(), it.minute(), it.second(), it.nanosecond()));
    // Both types have the same range, so the fallback to midnight is never used.
    LocalTime => Time, |it| {
        let (hour, minute, second, nanos) = it.parts();
        Self::from_hms_nano(hour, minute, second, nanos).unwrap_or(Self::MIDNIGHT)
    };
    UtcDateTime => Instant, |it| Self(it.unix_timestamp(), it.nanosecond());
}

try_from! {
    Date => LocalDate, "a date in a 16-bit year", |it| {
        Self::new(it.year().try_into().ok()?, it.month().into(), it.day())
    };
    LocalDate => Date, "a date within the range of the time crate", |it| {
        let (year, month, day) = it.parts();
        Self::from_calendar_date(year.into(), month.try_into().ok()?, day).ok()
    };
    PrimitiveDateTime => LocalDateTime, "a time in a 16-bit year", |it| {
        Some(Self { date: it.date().try_into().ok()?, time: it.time().into() })
    };
    LocalDateTime => PrimitiveDateTime, "a time within the range of the time crate", |it| {
        Some(Self::new(it.date.try_into().ok()?, it.time.into()))
    };
    OffsetDateTime => Instant, "a point in time", |it| Self::new(it.unix_timestamp(), it.nanosecond());
    OffsetDateTime => DateTime, "a time in whole milliseconds", |it| {
        Instant::try_from(it).ok()?.to_exact_date()
    };
    UtcDateTime => DateTime, "a time in whole milliseconds", |it| Instant::from(it).to_exact_date();
    Instant => UtcDateTime, "a time within the range of the time crate", |it| {
        Self::from_unix_timestamp(it.seconds()).ok()?.replace_nanosecond(it.nanos()).ok()
    };
    Instant => OffsetDateTime, "a time within the range of the time crate", |it| {
        UtcDateTime::try_from(it).ok().map(Self::from)
    };
    DateTime => UtcDateTime, "a time within the range of the time crate", |it| {
        Instant::from(it).try_into().ok()
    };
    DateTime => OffsetDateTime, "a time within the range of the time crate", |it| {
        Instant::from(it).try_into().ok()
    };
}
