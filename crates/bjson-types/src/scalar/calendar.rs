//! Converts between ISO 8601 text and days since 1970, for every year that 64-bit seconds can reach.
//!
//! Days are counted with Howard Hinnant's `days_from_civil` and `civil_from_days` algorithms. They
//! use 400-year cycles, and years that start on 1 March so that the leap day comes last.

use super::SmallText;
use bjson_core::{Hms, Ymd};

const CYCLE_YEARS: i64 = 400;
const CYCLE_DAYS: i64 = 146_097;
/// The number of days from 1 March of the year 0 to 1 January 1970.
const EPOCH_DAYS: i64 = 719_468;
const DAY_SECONDS: i64 = 86_400;
/// After this year, the number of seconds since 1970 cannot fit in an `i64`.
const MAX_YEAR: i64 = 300_000_000_000;

/// A year of any size, a month and a day.
pub(crate) type Day = (i64, u8, u8);

pub(crate) fn widen(Ymd(year, month, day): Ymd) -> Day {
    (year.into(), month, day)
}

pub(crate) fn narrow((year, month, day): Day) -> Option<Ymd> {
    Some(Ymd(year.try_into().ok()?, month, day)).filter(|date| date.is_valid())
}

/// Returns the number of days in a cycle before the given year of that cycle.
#[inline]
fn days_before(year_of_cycle: u32) -> u32 {
    365 * year_of_cycle + year_of_cycle / 4 - year_of_cycle / 100
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn day_from_count(days: i64) -> Day {
    let cycle = (days + EPOCH_DAYS).div_euclid(CYCLE_DAYS);
    let of_cycle = (days + EPOCH_DAYS - cycle * CYCLE_DAYS) as u32;
    let year_of_cycle = (of_cycle - of_cycle / 1460 + of_cycle / 36_524 - of_cycle / 146_096) / 365;
    let of_year = of_cycle - days_before(year_of_cycle);
    let after_march = (5 * of_year + 2) / 153;
    let day = of_year - (153 * after_march + 2) / 5 + 1;
    let month = if after_march < 10 { after_march + 3 } else { after_march - 9 };
    let year = cycle * CYCLE_YEARS + i64::from(year_of_cycle) + i64::from(month <= 2);
    (year, month as u8, day as u8)
}

/// Returns the number of days since 1970, if the date is valid.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn count_from_day((year, month, day): Day) -> Option<i64> {
    if !Ymd((year % CYCLE_YEARS) as i16, month, day).is_valid() {
        return None;
    }
    let year = year - i64::from(month <= 2);
    let after_march = u32::from(if month > 2 { month - 3 } else { month + 9 });
    let of_year = (153 * after_march + 2) / 5 + u32::from(day) - 1;
    let of_cycle = days_before(year.rem_euclid(CYCLE_YEARS) as u32) + of_year;
    Some(year.div_euclid(CYCLE_YEARS) * CYCLE_DAYS + i64::from(of_cycle) - EPOCH_DAYS)
}

#[inline]
fn seconds_of_day(Hms(hour, minute, second, _): Hms) -> i64 {
    i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second)
}

/// The formats that are accepted for an instant. Each one includes the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grammar {
    Rfc3339,
    /// Also accepts an offset without a colon, as in legacy Extended JSON.
    Legacy,
    /// Also accepts a space before the time, a missing zone (meaning UTC) or a date alone, as in
    /// MongoDB's shell.
    Shell,
}

/// Parses a date in the format of MongoDB's tools into milliseconds since 1970. That format is UTC
/// with either three fractional digits or none. Its fixed layout makes this faster than
/// [`parse_instant`].
#[inline]
pub(crate) fn parse_utc_millis(text: &str) -> Option<i64> {
    let (start, end) = text.as_bytes().split_first_chunk::<19>()?;
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2, b'T', ref clock @ ..] = *start else {
        return None;
    };
    let [h1, h2, b':', n1, n2, b':', s1, s2] = *clock else { return None };
    let millis = match *end {
        [b'Z'] => 0,
        [b'.', f1, f2, f3, b'Z'] => {
            i64::from(two_digits([f1, f2])?) * 10 + i64::from(two_digits([b'0', f3])?)
        }
        _ => return None,
    };
    let year = i64::from(two_digits([y1, y2])?) * 100 + i64::from(two_digits([y3, y4])?);
    let days = count_from_day((year, two_digits([m1, m2])?, two_digits([d1, d2])?))?;
    let time = Hms(two_digits([h1, h2])?, two_digits([n1, n2])?, two_digits([s1, s2])?, 0);
    time.is_valid().then(|| (days * DAY_SECONDS + seconds_of_day(time)) * 1000 + millis)
}

/// Parses an instant into seconds and nanoseconds since 1970.
pub(crate) fn parse_instant(text: &str, grammar: Grammar) -> Option<(i64, u32)> {
    let is_shell = grammar == Grammar::Shell;
    let (date, rest) = take_date(text.as_bytes())?;
    let (time, zone) = match rest {
        [b'T' | b't', time @ ..] => take_time(time)?,
        [b' ', time @ ..] if is_shell => take_time(time)?,
        [] if is_shell => (Hms(0, 0, 0, 0), rest),
        _ => return None,
    };
    let offset = match *zone {
        [b'Z' | b'z'] => 0,
        [] if is_shell => 0,
        [sign, h1, h2, b':', m1, m2] => offset_seconds(sign, [h1, h2], [m1, m2])?,
        [sign, h1, h2, m1, m2] if grammar >= Grammar::Legacy => {
            offset_seconds(sign, [h1, h2], [m1, m2])?
        }
        _ => return None,
    };
    let midnight = i128::from(count_from_day(date)?) * i128::from(DAY_SECONDS);
    let seconds = midnight + i128::from(seconds_of_day(time) - offset);
    Some((seconds.try_into().ok()?, time.3))
}

fn offset_seconds(sign: u8, hours: [u8; 2], minutes: [u8; 2]) -> Option<i64> {
    let size = Hms(two_digits(hours)?, two_digits(minutes)?, 0, 0);
    match sign {
        b'+' if size.is_valid() => Some(seconds_of_day(size)),
        b'-' if size.is_valid() => Some(-seconds_of_day(size)),
        _ => None,
    }
}

pub(crate) fn parse_date(text: &str) -> Option<Day> {
    take_date(text.as_bytes()).and_then(|(date, rest)| rest.is_empty().then_some(date))
}

pub(crate) fn parse_time(text: &str) -> Option<Hms> {
    take_time(text.as_bytes()).and_then(|(time, rest)| rest.is_empty().then_some(time))
}

/// Parses the date at the start of `bytes`, and also returns the remaining bytes. A year has four
/// digits, or a sign and at least four digits.
#[inline]
fn take_date(bytes: &[u8]) -> Option<(Day, &[u8])> {
    let (year, rest) = match *bytes {
        [sign @ (b'+' | b'-'), ref unsigned @ ..] => {
            let (digits, rest) = split_digits(unsigned);
            let append = |high: i64, &digit: &u8| {
                Some(high * 10 + i64::from(digit - b'0')).filter(|&year| year <= MAX_YEAR)
            };
            let size = digits.iter().try_fold(0, append).filter(|_| digits.len() >= 4)?;
            (if sign == b'-' { -size } else { size }, rest)
        }
        [y1, y2, y3, y4, ref rest @ ..] => {
            (i64::from(two_digits([y1, y2])?) * 100 + i64::from(two_digits([y3, y4])?), rest)
        }
        _ => return None,
    };
    let [b'-', m1, m2, b'-', d1, d2, ref rest @ ..] = *rest else { return None };
    Some(((year, two_digits([m1, m2])?, two_digits([d1, d2])?), rest))
}

/// Parses the time at the start of `bytes`, and also returns the remaining bytes. The seconds and
/// their fraction are optional.
#[inline]
fn take_time(bytes: &[u8]) -> Option<(Hms, &[u8])> {
    let [h1, h2, b':', m1, m2, ref rest @ ..] = *bytes else { return None };
    let (second, rest) = match *rest {
        [b':', s1, s2, ref rest @ ..] => (two_digits([s1, s2])?, rest),
        _ => (0, rest),
    };
    let (nanos, rest) = match rest {
        [b'.', fraction @ ..] => {
            let (digits, rest) = split_digits(fraction);
            (fraction_nanos(digits)?, rest)
        }
        _ => (0, rest),
    };
    let time = Hms(two_digits([h1, h2])?, two_digits([m1, m2])?, second, nanos);
    time.is_valid().then_some((time, rest))
}

/// Converts the digits after the point to nanoseconds. Any digits after the ninth must be zeros.
fn fraction_nanos(digits: &[u8]) -> Option<u32> {
    let (kept, excess) = digits.split_at(digits.len().min(9));
    let value = kept.iter().fold(0, |high, &digit| high * 10 + u32::from(digit - b'0'));
    let is_exact = !kept.is_empty() && excess.iter().all(|&digit| digit == b'0');
    is_exact.then(|| value * 10u32.pow(9 - kept.len() as u32))
}

fn split_digits(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

#[inline]
fn two_digits(digits: [u8; 2]) -> Option<u8> {
    let [tens, ones] = digits.map(|digit| digit.wrapping_sub(b'0'));
    (tens < 10 && ones < 10).then(|| tens * 10 + ones)
}

/// Returns the last `N` decimal digits of `value`.
#[inline]
fn last_digits<const N: usize>(mut value: u32) -> [u8; N] {
    let mut digits = [0; N];
    for digit in digits.iter_mut().rev() {
        *digit = b'0' + (value % 10) as u8;
        value /= 10;
    }
    digits
}

/// The number of digits to print for the fraction of a second.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fraction {
    /// As few groups of three digits as are needed.
    Short,
    /// All nine digits.
    Full,
}

/// Appends a date. A year outside 0000 to 9999 gets a sign.
#[inline]
pub(crate) fn push_date((year, month, day): Day, out: &mut SmallText) {
    if !(0..=9999).contains(&year) {
        push_year_start(year, out);
    }
    let [y1, y2, y3, y4] = last_digits((year.unsigned_abs() % 10_000) as u32);
    let [m1, m2] = last_digits(month.into());
    let [d1, d2] = last_digits(day.into());
    out.push_bytes(&[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2]);
}

/// Appends the sign of a year and all of its digits except the last four.
#[cold]
fn push_year_start(year: i64, out: &mut SmallText) {
    out.push_str(if year < 0 { "-" } else { "+" });
    if let high @ 1.. = year.unsigned_abs() / 10_000 {
        out.push_str(itoa::Buffer::new().format(high));
    }
}

#[inline]
pub(crate) fn push_time(time: Hms, fraction: Fraction, out: &mut SmallText) {
    let Hms(hour, minute, second, nanos) = time;
    let [h1, h2] = last_digits(hour.into());
    let [m1, m2] = last_digits(minute.into());
    let [s1, s2] = last_digits(second.into());
    out.push_bytes(&[h1, h2, b':', m1, m2, b':', s1, s2]);
    if nanos == 0 && fraction == Fraction::Short {
        return;
    }
    let [f1, f2, f3] = last_digits(nanos / 1_000_000);
    out.push_bytes(&[b'.', f1, f2, f3]);
    if fraction == Fraction::Full || nanos % 1000 != 0 {
        out.push_bytes(&last_digits::<6>(nanos));
    } else if nanos % 1_000_000 != 0 {
        out.push_bytes(&last_digits::<3>(nanos / 1000));
    }
}

#[inline]
pub(crate) fn push_date_time(date: Day, time: Hms, fraction: Fraction, out: &mut SmallText) {
    push_date(date, out);
    out.push_str("T");
    push_time(time, fraction, out);
}

/// Appends an instant, given as seconds and nanoseconds since 1970, in RFC 3339 format in UTC.
pub(crate) fn push_instant(seconds: i64, nanos: u32, fraction: Fraction, out: &mut SmallText) {
    let of_day = seconds.rem_euclid(DAY_SECONDS) as u32;
    let time = Hms((of_day / 3600) as u8, (of_day / 60 % 60) as u8, (of_day % 60) as u8, nanos);
    push_date_time(day_from_count(seconds.div_euclid(DAY_SECONDS)), time, fraction, out);
    out.push_str("Z");
}

/// Formats a date from 1970 to 9999 like [`push_instant`], and returns the text and its length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn utc_millis_text(millis: u64) -> ([u8; 24], usize) {
    const DAY_MILLIS: u64 = 1000 * DAY_SECONDS as u64;
    let (year, month, day) = day_from_count((millis / DAY_MILLIS) as i64);
    let of_day = (millis % DAY_MILLIS) as u32;
    let seconds = of_day / 1000;
    let fraction = of_day % 1000;
    let mut text = *b"0000-00-00T00:00:00.000Z";
    let mut put = |at: usize, value: u32| {
        text[at..at + 2].copy_from_slice(&PAIRS[value as usize % PAIRS.len()])
    };
    put(0, year as u32 / 100);
    put(2, year as u32 % 100);
    put(5, month.into());
    put(8, day.into());
    put(11, seconds / 3600);
    put(14, seconds / 60 % 60);
    put(17, seconds % 60);
    put(20, fraction / 10);
    text[22] = b'0' + (fraction % 10) as u8;
    if fraction == 0 {
        text[19] = b'Z';
    }
    (text, if fraction == 0 { 20 } else { 24 })
}

/// The two digits of each number below 100. The length is a power of two to avoid a bounds check.
static PAIRS: [[u8; 2]; 128] = {
    let mut pairs = [[0; 2]; 128];
    let mut value = 0;
    while value < 100 {
        pairs[value as usize] = [b'0' + value / 10, b'0' + value % 10];
        value += 1;
    }
    pairs
};

/// Appends the zone that follows a time. An offset is written directly, and a region in brackets.
pub(crate) fn push_zone(zone: &str, out: &mut SmallText) {
    let is_offset = zone == "Z" || zone.starts_with(['+', '-']);
    let pieces = if is_offset { ["", zone, ""] } else { ["[", zone, "]"] };
    pieces.iter().for_each(|piece| out.push_str(piece));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_day_counts_agree_with_a_walk_through_the_calendar() {
        let mut count = -EPOCH_DAYS - 60 - CYCLE_DAYS;
        for year in -400..2500 {
            for (month, day) in (1..=12).flat_map(|month| (1..=31).map(move |day| (month, day))) {
                let date = (i64::from(year), month, day);
                if Ymd(year, month, day).is_valid() {
                    assert_eq!((count_from_day(date), day_from_count(count)), (Some(count), date));
                    count += 1;
                } else {
                    assert_eq!(count_from_day(date), None);
                }
            }
        }
        assert_eq!(count_from_day((1970, 1, 1)), Some(0));
    }

    #[test]
    fn the_fixed_layout_agrees_with_the_general_one() {
        for millis in
            (0..253_402_300_800_000).step_by(31_557_600_250).chain([1, 253_402_300_799_999])
        {
            let (text, len) = utc_millis_text(millis as u64);
            let mut general = SmallText::new();
            push_instant(
                millis / 1000,
                (millis % 1000) as u32 * 1_000_000,
                Fraction::Short,
                &mut general,
            );
            assert_eq!(&text[..len], general.as_bytes());
            assert_eq!(parse_utc_millis(general.as_str()), Some(millis));
        }
        for text in ["2023-02-29T00:00:00Z", "2023-01-01T00:00:60Z", "2023-01-01T00:00:00.00xZ"] {
            assert_eq!(parse_utc_millis(text), None);
        }
    }

    #[test]
    fn each_grammar_adds_its_own_forms() {
        let grammars = [Grammar::Rfc3339, Grammar::Legacy, Grammar::Shell];
        for (text, first_to_accept) in [
            ("1970-01-02T01:00:00.0000000000+01:00", 0),
            ("1970-01-01T23:30-0030", 1),
            ("1970-01-02 00:00:00", 2),
            ("1970-01-02", 2),
            ("1970-01-02T00:00:00.0000000001Z", 3),
            ("1970-01-02T00:00:00.Z", 3),
            ("1970-01-02T24:00:00Z", 3),
            ("+999999999999999999999-01-02T00:00:00Z", 3),
        ] {
            for (index, grammar) in grammars.into_iter().enumerate() {
                let expected = (index >= first_to_accept).then_some((DAY_SECONDS, 0));
                assert_eq!(parse_instant(text, grammar), expected, "{text} as {grammar:?}");
            }
        }
    }
}
