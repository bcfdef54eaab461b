//! Durations in the format that Java's `Duration` prints and parses, such as `PT1H30M` or `PT-0.5S`.

use alloc::{format, string::String};
use core::fmt;
use serde::de::value::MapDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Unexpected, Visitor};

pub(crate) const NANOS: i128 = 1_000_000_000;
const MINUTE: i128 = 60 * NANOS;
const HOUR: i128 = 60 * MINUTE;

/// The name and fields of the struct that serde uses for the standard library's `Duration`.
pub(crate) const NAME: &str = "Duration";
pub(crate) const FIELDS: [&str; 2] = ["secs", "nanos"];

/// Returns true if a struct with this name and these fields is serde's `Duration`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_struct(name: &str, fields: &[&str]) -> bool {
    name == NAME && fields == FIELDS
}

/// Formats a number of nanoseconds. As in Java, every component of a negative duration has a sign.
pub(crate) fn to_text(nanos: i128) -> String {
    let sign = if nanos < 0 { "-" } else { "" };
    let size = nanos.abs();
    let mut text = String::from("PT");
    for (count, unit) in [(size / HOUR, 'H'), (size % HOUR / MINUTE, 'M')] {
        if count > 0 {
            text += &format!("{sign}{count}{unit}");
        }
    }
    if size % MINUTE > 0 || size == 0 {
        let seconds = format!("{}.{:09}", size % MINUTE / NANOS, size % NANOS);
        text += &format!("{sign}{}S", seconds.trim_end_matches('0').trim_end_matches('.'));
    }
    text
}

/// Formats serde's `Duration` struct with a leading plus sign, as in `+PT1.5S`. Java parses the
/// sign, but never prints it.
///
/// Under `flatten`, and in tagged and untagged enums, serde buffers a value before any type
/// requests it, and `Duration` cannot be read from a buffered string. The sign lets the
/// deserializer tell a duration from an ordinary string at that point.
pub(crate) fn to_marked_text(nanos: i128) -> String {
    format!("+{}", to_text(nanos))
}

/// Returns the `Duration` for which [`to_marked_text`] produces exactly this text, if there is one.
#[inline]
pub(crate) fn marked(text: &str) -> Option<core::time::Duration> {
    if !text.starts_with("+PT") {
        return None;
    }
    parse(text).filter(|&nanos| to_marked_text(nanos) == text).and_then(unsigned)
}

/// Returns the fields of serde's `Duration` struct as a map.
pub(crate) fn fields<'de, E: Error>(of: core::time::Duration) -> impl MapAccess<'de, Error = E> {
    MapDeserializer::new(FIELDS.into_iter().zip([of.as_secs(), of.subsec_nanos().into()]))
}

/// Parses an ISO 8601 duration made of days, hours, minutes and seconds into nanoseconds.
pub(crate) fn parse(text: &str) -> Option<i128> {
    let (sign, text) = split_sign(text);
    let text = text.strip_prefix('P').filter(|rest| !rest.is_empty() && !rest.ends_with('T'))?;
    let (days, mut time) = text.split_once('T').unwrap_or((text, ""));
    let mut nanos = if days.is_empty() { 0 } else { part(days.strip_suffix('D')?, 24 * HOUR)? };
    for (letter, unit) in [('H', HOUR), ('M', MINUTE), ('S', NANOS)] {
        if let Some((count, rest)) = time.split_once(letter) {
            nanos += part(count, unit)?;
            time = rest;
        }
    }
    time.is_empty().then_some(sign * nanos)
}

fn split_sign(text: &str) -> (i128, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Parses a count of `unit` into nanoseconds. Only seconds may have a fraction.
fn part(text: &str, unit: i128) -> Option<i128> {
    let (sign, text) = split_sign(text);
    let (whole, fraction) = text.split_once('.').filter(|_| unit == NANOS).unwrap_or((text, ""));
    let number = |digits: &str| {
        let is_digits = digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse::<u64>().ok().filter(|_| is_digits).map(i128::from)
    };
    let fraction = number(&format!("{fraction:0<9}")).filter(|_| fraction.len() <= 9)?;
    Some(sign * (number(whole)? * unit + fraction))
}

/// Converts nanoseconds to the standard library's `Duration`, if they are in range.
pub(crate) fn unsigned(nanos: i128) -> Option<core::time::Duration> {
    let seconds = nanos.div_euclid(NANOS).try_into().ok()?;
    Some(core::time::Duration::new(seconds, nanos.rem_euclid(NANOS) as u32))
}

/// Wraps the visitor for the standard library's `Duration` so that it also accepts a string.
pub(crate) struct OrText<V>(pub(crate) V);

impl<'de, V: Visitor<'de>> Visitor<'de> for OrText<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<V::Value, E> {
        let Some(duration) = parse(text).and_then(unsigned) else {
            return Err(E::invalid_value(Unexpected::Str(text), &self));
        };
        self.0.visit_map(fields(duration))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, fields: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(fields)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(fields)
    }
}
