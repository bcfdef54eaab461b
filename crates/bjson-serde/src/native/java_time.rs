//! Reads dates and times from their native types, from strings, and from Jackson 2's formats.

use super::PointInTime;
use super::foreign::Foreign;
use crate::duration::NANOS;
use alloc::format;
use bjson_core::{Hms, Kind, Rare, Ymd};
use bjson_types::serde_support::{Found, as_bson_type};
use bjson_types::{DateTime, Instant, LocalDate, LocalDateTime, LocalTime, ZonedDateTime};

/// Returns the instant that is this many nanoseconds after the Unix epoch.
pub(super) fn from_epoch_nanos(nanos: i128) -> Option<Instant> {
    Instant::new(nanos.div_euclid(NANOS).try_into().ok()?, nanos.rem_euclid(NANOS) as u32)
}

/// Converts Jackson's decimal number of seconds to nanoseconds. Returns `None` if it is more
/// precise than a nanosecond, or out of range.
pub(super) fn nanos_of_seconds((unscaled, scale): (i128, i32)) -> Option<i128> {
    let power = |exponent: i64| 10i128.checked_pow(exponent.try_into().ok()?);
    Some(match 9 - i64::from(scale) {
        missing @ 0.. => unscaled.checked_mul(power(missing)?)?,
        extra => power(-extra).filter(|unit| unscaled % unit == 0).map(|unit| unscaled / unit)?,
    })
}

/// Converts a fractional number of seconds to an instant. Jackson always writes nine decimal
/// places. A number in any other form may count milliseconds, so it is rejected if, read as
/// seconds, it would fall after the year 9999.
fn from_jackson_seconds(decimal: (i128, i32)) -> Option<Instant> {
    const YEAR_10000: u64 = 253_402_300_800;
    from_epoch_nanos(nanos_of_seconds(decimal)?)
        .filter(|instant| decimal.1 == 9 || instant.seconds().unsigned_abs() < YEAR_10000)
}

/// Returns a point in time and its offset from UTC in seconds.
pub(super) fn with_offset(found: Found<'_>) -> Option<(Instant, i32)> {
    let in_utc = match found {
        Found::Rare(Rare::Instant(seconds, nanos)) => Instant::new(seconds, nanos),
        Found::Int(millis) | Found::Rare(Rare::DateTime(millis)) => {
            Some(DateTime::from_millis(millis).into())
        }
        Found::Rare(Rare::Decimal128(_)) => None,
        _ if matches!(found.number_kind(), Some(Kind::Decimal | Kind::Float)) => {
            from_jackson_seconds(found.small_decimal()?)
        }
        _ => return found.parse_with(from_text),
    };
    Some((in_utc?, 0))
}

/// Parses an RFC 3339 time that has an offset, a region, or an offset followed by a region.
fn from_text(text: &str) -> Option<(Instant, i32)> {
    if text.ends_with('Z') {
        return Some((text.parse().ok()?, 0));
    }
    let (before_region, region) = text.split_at(text.find('[').unwrap_or(text.len()));
    let (local, offset) = match before_region.parse::<ZonedDateTime>() {
        Ok(zoned) => (zoned.local, parse_offset(&zoned.zone)?),
        Err(_) if !region.is_empty() => {
            let zoned: ZonedDateTime = text.parse().ok()?;
            match fixed_offset(&zoned.zone) {
                Some(offset) => (zoned.local, offset),
                #[cfg(feature = "jiff")]
                None => return super::jiff::with_offset_of_region(&zoned),
                #[cfg(not(feature = "jiff"))]
                None => return None,
            }
        }
        Err(_) => return Some((text.parse().ok()?, 0)),
    };
    let as_if_utc: Instant = format!("{local}Z").parse().ok()?;
    let seconds = as_if_utc.seconds().checked_sub(offset.into())?;
    Some((Instant::new(seconds, as_if_utc.nanos())?, offset))
}

/// Returns the offset in seconds of a zone whose name states it, like `UTC`, `GMT+08:00` or `Etc/GMT-8`.
fn fixed_offset(zone: &str) -> Option<i32> {
    let (name, is_reversed) = zone.strip_prefix("Etc/").map_or((zone, false), |name| (name, true));
    let prefixes = ["UTC", "UCT", "UT", "GMT0", "GMT", "Greenwich", "Universal", "Zulu"];
    match prefixes.iter().find_map(|prefix| name.strip_prefix(prefix))? {
        "" => Some(0),
        // These names follow POSIX, in which positive offsets are west of Greenwich.
        hours if is_reversed => hours
            .parse::<i8>()
            .ok()
            .filter(|hours| (-14..=12).contains(hours))
            .map(|hours| -3600 * i32::from(hours)),
        offset => parse_offset(offset),
    }
}

/// Parses an offset like `Z`, `+08:00`, `+0800` or `-03:30:15` into seconds.
fn parse_offset(zone: &str) -> Option<i32> {
    let (sign, rest) = match zone.split_at_checked(1)? {
        ("Z", "") => return Some(0),
        ("+", rest) => (1, rest),
        ("-", rest) => (-1, rest),
        _ => return None,
    };
    let digits = rest.replace(':', "");
    if !matches!(digits.len(), 2 | 4 | 6) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let part = |at: usize| digits.get(at..at + 2).map_or(Some(0), |part| part.parse::<i32>().ok());
    let (hours, minutes, seconds) = (part(0)?, part(2)?, part(4)?);
    (hours < 24 && minutes < 60 && seconds < 60)
        .then_some(sign * (hours * 3600 + minutes * 60 + seconds))
}

/// Calls `then` with the zoned time made of `local` and a UTC offset of `offset` seconds.
#[cfg(any(feature = "chrono", feature = "time"))]
pub(super) fn with_zoned<R>(
    local: LocalDateTime,
    offset: i32,
    then: impl FnOnce(Rare<'_>) -> R,
) -> R {
    let sign = if offset < 0 { '-' } else { '+' };
    let size = offset.unsigned_abs();
    let zone = match (size / 3600, size / 60 % 60, size % 60) {
        (0, 0, 0) => "Z".into(),
        (hours, minutes, 0) => format!("{sign}{hours:02}:{minutes:02}"),
        (hours, minutes, seconds) => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}"),
    };
    then((&ZonedDateTime { local, zone }).into())
}

fn date_of(parts: &[i64]) -> Option<LocalDate> {
    let &[year, month, day] = parts else { return None };
    LocalDate::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?)
}

/// Builds a time from Jackson's array, which omits the seconds and nanoseconds if they are zero.
fn time_of(parts: &[i64]) -> Option<LocalTime> {
    let (hour, minute, second, nanos) = match *parts {
        [hour, minute] => (hour, minute, 0, 0),
        [hour, minute, second] => (hour, minute, second, 0),
        [hour, minute, second, nanos] => (hour, minute, second, nanos),
        _ => return None,
    };
    let narrow = |part: i64| u8::try_from(part).ok();
    LocalTime::new(narrow(hour)?, narrow(minute)?, narrow(second)?, nanos.try_into().ok()?)
}

/// Implements [`Foreign`] for our own types. The implementations for other crates build on these.
macro_rules! ours {
    ($($name:ident, $expected:literal, |$found:ident| $read:expr $(, |$this:ident| $instant:expr)?;)*) => {$(
        impl Foreign for $name {
            const EXPECTED: &str = $expected;
            const KIND: Option<Kind> = Some(match Kind::$name {
                // `native` reads a date like any other point in time.
                Kind::DateTime => Kind::Instant,
                own => own,
            });

            fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
                Some(then(self.into()))
            }

            fn from_found($found: Found<'_>) -> Option<Self> {
                $read
            }

            $(fn instant(&self) -> Option<Instant> {
                let $this = *self;
                Some($instant)
            })?
        }
    )*};
}

ours! {
    Instant, "a point in time", |found| with_offset(found).map(|(instant, _)| instant), |this| this;
    DateTime, "a date in whole milliseconds", |found| {
        let instant = Instant::from_found(found)?;
        let Rare::DateTime(millis) = as_bson_type((&instant).into())? else { return None };
        Some(Self::from_millis(millis))
    }, |this| this.into();
    LocalDate, "a local date", |found| match found {
        Found::Rare(Rare::LocalDate(Ymd(year, month, day))) => Self::new(year, month, day),
        Found::Integers(parts) => date_of(parts),
        _ => found.parse(),
    };
    LocalTime, "a local time", |found| match found {
        Found::Rare(Rare::LocalTime(Hms(hour, minute, second, nanos))) => {
            Self::new(hour, minute, second, nanos)
        }
        Found::Integers(parts) => time_of(parts),
        _ => found.parse(),
    };
    LocalDateTime, "a local date and time", |found| {
        let (date, time) = match found {
            Found::Rare(Rare::LocalDateTime(date, time)) => {
                (Found::Rare(Rare::LocalDate(date)), Found::Rare(Rare::LocalTime(time)))
            }
            Found::Integers(parts) => {
                let (date, time) = parts.split_at_checked(3)?;
                (Found::Integers(date), Found::Integers(time))
            }
            _ => return found.parse(),
        };
        Some(Self { date: LocalDate::from_found(date)?, time: LocalTime::from_found(time)? })
    };
}

impl Foreign for ZonedDateTime {
    const EXPECTED: &str = "a date and time with a zone";

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        Some(then(self.into()))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        match found {
            Found::Rare(Rare::ZonedDateTime(date, time, zone)) => {
                let local =
                    LocalDateTime::from_found(Found::Rare(Rare::LocalDateTime(date, time)))?;
                Some(Self { local, zone: zone.into() })
            }
            _ => found.parse(),
        }
    }
}

impl PointInTime for Instant {}
impl PointInTime for DateTime {}

/// Implements [`Foreign`] for a crate's local date, time and date-time types, using [`TryFrom`].
/// The second form takes a single type and the functions that convert it to and from ours.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
macro_rules! local_types {
    ($date:ty, $time:ty, $date_time:ty) => {
        local_types!($date, LocalDate, converted, converted);
        local_types!($time, LocalTime, converted, converted);
        local_types!($date_time, LocalDateTime, converted, converted);
    };
    ($theirs:ty, $ours:ident, $to_ours:ident, $to_theirs:ident) => {
        impl Foreign for $theirs {
            const EXPECTED: &str = $ours::EXPECTED;
            const KIND: Option<bjson_core::Kind> = $ours::KIND;

            fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
                let ours: $ours = $to_ours(*self)?;
                ours.with_ours(then)
            }

            fn from_found(found: Found<'_>) -> Option<Self> {
                $to_theirs($ours::from_found(found)?)
            }
        }
    };
}

#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
pub(super) use local_types;

/// Converts a value to another type, using the `chrono` and `time` conversions in `bjson-types`.
#[cfg(any(feature = "chrono", feature = "time"))]
pub(super) fn converted<T, U: TryFrom<T>>(value: T) -> Option<U> {
    value.try_into().ok()
}
