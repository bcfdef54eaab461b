//! ISO 8601 text, and days since 1970, for years far beyond those that `jiff` takes.

use crate::scalar::digits::{all_digits, split_sign};
use bjson_core::{Hms, Ymd};
use core::fmt::{self, Write};
use jiff::{SignedDuration, civil::Date};

/// The calendar repeats every 400 years, so any date can be moved into `jiff`'s range.
const CYCLE_YEARS: i64 = 400;
const CYCLE_DAYS: i64 = 146_097;
const DAY_SECONDS: i64 = 86_400;
const EPOCH: Date = Date::constant(1970, 1, 1);

/// A year of any size, a month and a day.
pub(crate) type Day = (i64, u8, u8);

pub(crate) fn widen(Ymd(year, month, day): Ymd) -> Day {
    (year.into(), month, day)
}

pub(crate) fn narrow((year, month, day): Day) -> Option<Ymd> {
    Some(Ymd(year.try_into().ok()?, month, day)).filter(|date| date.is_valid())
}

/// The reading of a UTC clock.
pub(crate) fn from_epoch(seconds: i64, nanos: u32) -> (Day, Hms) {
    let (days, rest) = (seconds.div_euclid(DAY_SECONDS), seconds.rem_euclid(DAY_SECONDS));
    let date = EPOCH.saturating_add(SignedDuration::from_hours(24 * days.rem_euclid(CYCLE_DAYS)));
    let year = i64::from(date.year()) + days.div_euclid(CYCLE_DAYS) * CYCLE_YEARS;
    let time = Hms((rest / 3600) as u8, (rest / 60 % 60) as u8, (rest % 60) as u8, nanos);
    ((year, date.month() as u8, date.day() as u8), time)
}

/// Reads RFC 3339 as seconds and nanoseconds since 1970. `lax` allows an offset with no colon.
pub(crate) fn parse_instant(text: &str, lax: bool) -> Option<(i64, u32)> {
    let (date, rest) = text.split_once(['T', 't'])?;
    let (time, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-'])?);
    let offset = if zone.eq_ignore_ascii_case("Z") {
        0
    } else {
        let (west, zone) = split_sign(zone);
        let (hours, minutes) = zone.split_once(':').or(zone.split_at_checked(2).filter(|_| lax))?;
        let (hours, minutes) = (two_digits(hours)?, two_digits(minutes)?);
        let size =
            Hms(hours, minutes, 0, 0).is_valid().then(|| day_seconds(Hms(hours, minutes, 0, 0)))?;
        if west { -size } else { size }
    };
    let ((year, month, day), time) = (parse_date(date)?, parse_time(time)?);
    let date = Date::new(year.rem_euclid(CYCLE_YEARS) as i16, month as i8, day as i8).ok()?;
    let days = i128::from(date.duration_since(EPOCH).as_hours() / 24)
        + i128::from(year.div_euclid(CYCLE_YEARS)) * i128::from(CYCLE_DAYS);
    let seconds = days * i128::from(DAY_SECONDS) + i128::from(day_seconds(time) - offset);
    Some((seconds.try_into().ok()?, time.3))
}

fn day_seconds(Hms(hour, minute, second, _): Hms) -> i64 {
    i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second)
}

pub(crate) fn parse_date(text: &str) -> Option<Day> {
    let (rest, day) = text.rsplit_once('-')?;
    let (year, month) = rest.rsplit_once('-')?;
    let digits = split_sign(year).1;
    let width_is_right = if digits == year { digits.len() == 4 } else { digits.len() >= 4 };
    let year = (width_is_right && all_digits(digits)).then(|| year.parse().ok())??;
    Some((year, two_digits(month)?, two_digits(day)?))
}

pub(crate) fn parse_time(text: &str) -> Option<Hms> {
    let (clock, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let (fraction, excess) = fraction.split_at_checked(9).unwrap_or((fraction, ""));
    if !all_digits(fraction) || excess.bytes().any(|digit| digit != b'0') {
        return None;
    }
    let nanos = fraction.parse::<u32>().ok()? * 10u32.pow(9 - fraction.len() as u32);
    let (hour, rest) = clock.split_once(':')?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "00"));
    Some(Hms(two_digits(hour)?, two_digits(minute)?, two_digits(second)?, nanos))
        .filter(|time| time.is_valid())
}

fn two_digits(text: &str) -> Option<u8> {
    (text.len() == 2 && all_digits(text)).then(|| text.parse().ok())?
}

pub(crate) fn write_date(f: &mut fmt::Formatter<'_>, (year, month, day): Day) -> fmt::Result {
    match year {
        0..=9999 => write!(f, "{year:04}-{month:02}-{day:02}"),
        _ => write!(f, "{year:+05}-{month:02}-{day:02}"),
    }
}

/// Writes the fraction in as few groups of three digits as it needs; with `{:#}`, in all three.
pub(crate) fn write_time(f: &mut fmt::Formatter<'_>, time: Hms) -> fmt::Result {
    let Hms(hour, minute, second, nanos) = time;
    write!(f, "{hour:02}:{minute:02}:{second:02}")?;
    match nanos {
        _ if f.alternate() || nanos % 1000 != 0 => write!(f, ".{nanos:09}"),
        0 => Ok(()),
        _ if nanos % 1_000_000 == 0 => write!(f, ".{:03}", nanos / 1_000_000),
        _ => write!(f, ".{:06}", nanos / 1000),
    }
}

pub(crate) fn write_both(f: &mut fmt::Formatter<'_>, (date, time): (Day, Hms)) -> fmt::Result {
    write_date(f, date)?;
    f.write_char('T')?;
    write_time(f, time)
}
