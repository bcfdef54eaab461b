//! Dates and times. These types support only storage and conversion. For arithmetic and time zones,
//! use the `jiff` feature.

use super::calendar::{self, Fraction, Grammar};
use super::{SmallText, unparsable};
use alloc::string::String;
use bjson_core::{Error, Hms, Result, Ymd};
use core::{fmt, str::FromStr};

const MILLI_NANOS: u32 = 1_000_000;

/// Prints the text that `push` appends. `{:#}` selects all nine digits of the fraction.
fn display(f: &mut fmt::Formatter<'_>, push: impl FnOnce(Fraction, &mut SmallText)) -> fmt::Result {
    let mut text = SmallText::new();
    push(if f.alternate() { Fraction::Full } else { Fraction::Short }, &mut text);
    f.write_str(text.as_str())
}

/// Milliseconds since 1970 in UTC, like BSON's date and Java's `Date`. Its text format is RFC 3339.
///
/// ```
/// # use bjson_types::DateTime;
/// let paid: DateTime = "2024-01-02T04:04:05.123+01:00".parse()?;
/// assert_eq!(paid.millis(), 1_704_164_645_123);
/// assert_eq!(paid.to_string(), "2024-01-02T03:04:05.123Z");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime(i64);

impl DateTime {
    /// Creates a date from the number of milliseconds since the Unix epoch.
    pub const fn from_millis(millis: i64) -> Self {
        Self(millis)
    }

    /// Returns the number of milliseconds since the Unix epoch.
    pub const fn millis(self) -> i64 {
        self.0
    }

    /// Returns the current system time, truncated to the millisecond.
    #[cfg(feature = "std")]
    pub fn now() -> Self {
        let since = std::time::SystemTime::now().duration_since(std::time::UNIX_EPOCH);
        Self(since.map_or_else(
            |early| -(early.duration().as_millis() as i64),
            |late| late.as_millis() as i64,
        ))
    }
}

impl FromStr for DateTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let instant: Instant = text.parse()?;
        instant.to_exact_date().ok_or_else(|| unparsable(text, "a date in whole milliseconds"))
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Instant::from(*self).fmt(f)
    }
}

/// Seconds and nanoseconds since 1970 in UTC, like Java's `Instant`. Its text format is RFC 3339.
///
/// ```
/// # use bjson_types::Instant;
/// let before_1970: Instant = "1969-12-31T23:59:59.000000001Z".parse()?;
/// assert_eq!((before_1970.seconds(), before_1970.nanos()), (-1, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instant(pub(crate) i64, pub(crate) u32);

impl Instant {
    /// Creates an instant. Returns `None` if `nanos` is one second or more.
    pub const fn new(seconds: i64, nanos: u32) -> Option<Self> {
        if nanos < 1000 * MILLI_NANOS { Some(Self(seconds, nanos)) } else { None }
    }

    /// Returns the number of whole seconds since the Unix epoch, rounded down.
    pub const fn seconds(self) -> i64 {
        self.0
    }

    /// Returns the number of nanoseconds after [`seconds`](Self::seconds).
    pub const fn nanos(self) -> u32 {
        self.1
    }

    /// Rounds the instant down to the millisecond. Returns `None` if the result is out of range.
    pub(crate) fn to_date(self) -> Option<DateTime> {
        (i128::from(self.0) * 1000 + i128::from(self.1 / MILLI_NANOS)).try_into().ok().map(DateTime)
    }

    pub(crate) fn to_exact_date(self) -> Option<DateTime> {
        self.to_date().filter(|&date| self == date.into())
    }
}

impl From<DateTime> for Instant {
    fn from(DateTime(millis): DateTime) -> Self {
        Self(millis.div_euclid(1000), millis.rem_euclid(1000) as u32 * MILLI_NANOS)
    }
}

impl FromStr for Instant {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = calendar::parse_instant(text, Grammar::Rfc3339);
        let (seconds, nanos) = parts.ok_or_else(|| unparsable(text, "an RFC 3339 date"))?;
        Ok(Self(seconds, nanos))
    }
}

impl fmt::Display for Instant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |fraction, out| calendar::push_instant(self.0, self.1, fraction, out))
    }
}

/// A date with no zone, like Java's `LocalDate`.
///
/// ```
/// # use bjson_types::LocalDate;
/// assert_eq!("2024-02-29".parse::<LocalDate>()?.parts(), (2024, 2, 29));
/// assert_eq!(LocalDate::new(2023, 2, 29), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalDate(pub(crate) Ymd);

impl LocalDate {
    /// Returns the number of days from the Unix epoch to `date`, if the date is valid.
    #[doc(hidden)]
    pub fn days_since_1970(date: Ymd) -> Option<i64> {
        calendar::count_from_day(calendar::widen(date))
    }

    /// Creates a date. Returns `None` if it does not exist in the proleptic Gregorian calendar.
    pub fn new(year: i16, month: u8, day: u8) -> Option<Self> {
        calendar::narrow((year.into(), month, day)).map(Self)
    }

    /// Returns the year, month and day.
    pub const fn parts(self) -> (i16, u8, u8) {
        (self.0.0, self.0.1, self.0.2)
    }
}

impl FromStr for LocalDate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let date = calendar::parse_date(text).and_then(calendar::narrow);
        date.map(Self).ok_or_else(|| unparsable(text, "a date like 2020-01-02, with a 16-bit year"))
    }
}

impl fmt::Display for LocalDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |_, out| calendar::push_date(calendar::widen(self.0), out))
    }
}

/// A time of day with no zone, like Java's `LocalTime`. `{:#}` prints all nine digits of the fraction.
///
/// ```
/// # use bjson_types::LocalTime;
/// let noon: LocalTime = "12:00:00".parse()?;
/// assert_eq!(noon.parts(), (12, 0, 0, 0));
/// assert_eq!(format!("{noon:#}"), "12:00:00.000000000");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalTime(pub(crate) Hms);

impl LocalTime {
    /// Creates a time. Returns `None` if a field is out of range. Leap seconds are not supported.
    pub fn new(hour: u8, minute: u8, second: u8, nanos: u32) -> Option<Self> {
        Some(Self(Hms(hour, minute, second, nanos))).filter(|time| time.0.is_valid())
    }

    /// Returns the hour, minute, second and nanosecond.
    pub const fn parts(self) -> (u8, u8, u8, u32) {
        (self.0.0, self.0.1, self.0.2, self.0.3)
    }
}

impl FromStr for LocalTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        calendar::parse_time(text).map(Self).ok_or_else(|| unparsable(text, "a time like 01:02:03"))
    }
}

impl fmt::Display for LocalTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |fraction, out| calendar::push_time(self.0, fraction, out))
    }
}

/// A date and time with no zone, like Java's `LocalDateTime`.
///
/// ```
/// # use bjson_types::LocalDateTime;
/// let due: LocalDateTime = "2024-01-02T03:04:05".parse()?;
/// assert_eq!((due.date.parts(), due.time.parts()), ((2024, 1, 2), (3, 4, 5, 0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalDateTime {
    /// The date.
    pub date: LocalDate,
    /// The time.
    pub time: LocalTime,
}

impl LocalDateTime {
    pub(crate) const fn of(date: Ymd, time: Hms) -> Self {
        Self { date: LocalDate(date), time: LocalTime(time) }
    }
}

impl FromStr for LocalDateTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once('T');
        let (date, time) = parts.ok_or_else(|| unparsable(text, "like 2020-01-02T01:02:03"))?;
        Ok(Self { date: date.parse()?, time: time.parse()? })
    }
}

impl fmt::Display for LocalDateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let date = calendar::widen(self.date.0);
        display(f, |fraction, out| calendar::push_date_time(date, self.time.0, fraction, out))
    }
}

/// A local date and time with a zone, like Java's `ZonedDateTime`. In its text format, an offset directly
/// follows the time, and a region is enclosed in brackets: `2020-01-02T01:02:03[Asia/Shanghai]`.
///
/// As in fastjson2, a region is stored without an offset, so parsing text that has both keeps only the region.
/// In the hour that repeats when the clocks go back, Java then chooses the earlier of the two instants.
///
/// ```
/// # use bjson_types::ZonedDateTime;
/// let due: ZonedDateTime = "2024-01-02T03:04:05[Asia/Shanghai]".parse()?;
/// assert_eq!((due.local.to_string().as_str(), due.zone.as_str()), ("2024-01-02T03:04:05", "Asia/Shanghai"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ZonedDateTime {
    /// The local date and time.
    pub local: LocalDateTime,
    /// A region like `Asia/Shanghai`, an offset like `+08:00`, or `Z`. It is not validated.
    pub zone: String,
}

impl FromStr for ZonedDateTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let time_at = text.find('T').unwrap_or(text.len());
        let zone_at = text[time_at..].find(['Z', '+', '-', '[']);
        let zone_at = zone_at.ok_or_else(|| unparsable(text, "a date and time with a zone"))?;
        let (local, zone) = text.split_at(time_at + zone_at);
        let region = zone.split_once('[').and_then(|(_, rest)| rest.strip_suffix(']'));
        Ok(Self { local: local.parse()?, zone: region.unwrap_or(zone).into() })
    }
}

impl fmt::Display for ZonedDateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.local.fmt(f)?;
        display(f, |_, out| calendar::push_zone(&self.zone, out))
    }
}
