//! Reading integers, lengths, dates and times.

use crate::wire::*;
use bjson_core::{Cursor, Error, Hms, Limit, Rare, Result, Ymd};

/// Reads the number whose high bits are the distance of `tag` from `zero`, and whose `N` low bytes
/// follow.
#[cfg_attr(not(debug_assertions), inline(always))]
fn packed<const N: usize>(cursor: &mut Cursor<'_>, tag: u8, zero: u8) -> Result<i32> {
    let high = i32::from(tag) - i32::from(zero);
    Ok(cursor.array::<N>()?.iter().fold(high, |high, &low| high << 8 | i32::from(low)))
}

/// Reads what follows a tag of the int32 family.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn int32_after(cursor: &mut Cursor<'_>, tag: u8) -> Result<i32> {
    match tag {
        INT32 => cursor.array().map(i32::from_be_bytes),
        INT32_BYTE_MIN..INT32_SHORT_MIN => packed::<1>(cursor, tag, INT32_BYTE_ZERO),
        INT32_SHORT_MIN..INT32 => packed::<2>(cursor, tag, INT32_SHORT_ZERO),
        _ => Ok((tag as i8).into()),
    }
}

/// Reads what follows a tag of the int64 family.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn int64_after(cursor: &mut Cursor<'_>, tag: u8) -> Result<i64> {
    let narrow = match tag {
        INT64 => return cursor.array().map(i64::from_be_bytes),
        INT64_INT => i32::from_be_bytes(cursor.array()?),
        INT64_SHORT_MIN..INT64_BYTE_MIN => packed::<2>(cursor, tag, INT64_SHORT_ZERO)?,
        INT64_BYTE_MIN..INT64_NUM_MIN => packed::<1>(cursor, tag, INT64_BYTE_ZERO)?,
        _ => packed::<0>(cursor, tag, INT64_NUM_ZERO)?,
    };
    Ok(narrow.into())
}

/// Reads an integer of the int32 family, with its tag.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn int(cursor: &mut Cursor<'_>) -> Result<i32> {
    match cursor.byte()? {
        tag if is_int32(tag) => int32_after(cursor, tag),
        tag => Err(unexpected(cursor.at - 1, tag, "an int32")),
    }
}

/// Reads an integer of either family, with its tag.
#[inline]
pub(crate) fn long(cursor: &mut Cursor<'_>) -> Result<i64> {
    match cursor.byte()? {
        tag @ INT64..INT32_NUM_MIN => int64_after(cursor, tag),
        tag if is_int32(tag) => int32_after(cursor, tag).map(Into::into),
        tag => Err(unexpected(cursor.at - 1, tag, "an integer")),
    }
}

#[cold]
fn out_of_range(at: usize, value: i64, what: &str) -> Error {
    Error::invalid(at, format_args!("{value} cannot be {what}"))
}

/// Reads an integer of either family that must fit 32 bits. `what` names it in the error.
#[inline]
pub(crate) fn narrow_long(cursor: &mut Cursor<'_>, what: &str) -> Result<i32> {
    let at = cursor.at;
    let value = long(cursor)?;
    value.try_into().map_err(|_| out_of_range(at, value, what))
}

/// Reads an int32 that must fit a `T`. `what` names it in the error.
#[cfg_attr(not(debug_assertions), inline(always))]
fn narrow_int<T: TryFrom<i32>>(cursor: &mut Cursor<'_>, what: &str) -> Result<T> {
    let at = cursor.at;
    let value = int(cursor)?;
    value.try_into().map_err(|_| out_of_range(at, value.into(), what))
}

/// Reads a length or a count, and checks that the input has a byte left for each unit of it.
#[inline]
pub(crate) fn length(cursor: &mut Cursor<'_>) -> Result<usize> {
    let len = narrow_int(cursor, "a length")?;
    if len > cursor.rest().len() { Err(cursor.truncated(len)) } else { Ok(len) }
}

/// Reads a length, followed by that many bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn sized<'de>(cursor: &mut Cursor<'de>) -> Result<&'de [u8]> {
    let len = narrow_int(cursor, "a length")?;
    cursor.take(len)
}

/// Reads the two's complement of a big integer, of at most `max_len` bytes.
pub(crate) fn big<'de>(cursor: &mut Cursor<'de>, max_len: usize) -> Result<&'de [u8]> {
    let at = cursor.at;
    match sized(cursor)? {
        [] => Err(Error::invalid(at, "a big integer has no bytes")),
        bytes if bytes.len() > max_len => Err(Limit::Digits.exceeded().at(at)),
        bytes => Ok(bytes),
    }
}

#[inline]
pub(crate) fn date(cursor: &mut Cursor<'_>) -> Result<Ymd> {
    let at = cursor.at;
    let [high, low, month, day] = cursor.array()?;
    let date = Ymd(i16::from_be_bytes([high, low]), month, day);
    if date.is_valid() {
        Ok(date)
    } else {
        Err(Error::invalid(at, "the date is not a valid calendar day"))
    }
}

#[inline]
pub(crate) fn time(cursor: &mut Cursor<'_>) -> Result<Hms> {
    let at = cursor.at;
    let [hour, minute, second] = cursor.array()?;
    let time = Hms(hour, minute, second, nanos(cursor)?);
    if time.is_valid() {
        Ok(time)
    } else {
        Err(Error::invalid(at, "the time of day is out of range"))
    }
}

fn seconds(cursor: &mut Cursor<'_>) -> Result<i64> {
    let at = cursor.at;
    match long(cursor)? {
        seconds if SECONDS.contains(&seconds) => Ok(seconds),
        _ => Err(Error::invalid(at, "the instant is outside Java's range of a billion years")),
    }
}

#[inline]
fn nanos(cursor: &mut Cursor<'_>) -> Result<u32> {
    let at = cursor.at;
    match long(cursor)? {
        nanos @ 0..1_000_000_000 => Ok(nanos as u32),
        nanos => Err(out_of_range(at, nanos, "the nanosecond part of a time")),
    }
}

/// Reads what follows the tag of a char, or of a date or time with no zone.
#[inline(never)]
pub(crate) fn rare_after(cursor: &mut Cursor<'_>, tag: u8) -> Result<Rare<'static>> {
    let epoch = |count, millis: i64| Rare::DateTime(i64::from(i32::from_be_bytes(count)) * millis);
    Ok(match tag {
        CHAR => Rare::Char(narrow_int(cursor, "a char")?),
        LOCAL_TIME => Rare::LocalTime(time(cursor)?),
        LOCAL_DATETIME => Rare::LocalDateTime(date(cursor)?, time(cursor)?),
        LOCAL_DATE => Rare::LocalDate(date(cursor)?),
        TIMESTAMP_MILLIS => Rare::DateTime(i64::from_be_bytes(cursor.array()?)),
        TIMESTAMP_SECONDS => epoch(cursor.array()?, SECOND_MILLIS),
        TIMESTAMP_MINUTES => epoch(cursor.array()?, MINUTE_MILLIS),
        TIMESTAMP => Rare::Instant(seconds(cursor)?, nanos(cursor)?),
        _ => return Err(unexpected(cursor.at - 1, tag, "a value")),
    })
}
