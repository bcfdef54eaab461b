//! Writes scalars. Each one uses the form that Java would choose, and text beyond Latin-1 is
//! always written as UTF-8.

use crate::wire::*;
use bjson_core::scan::{self, Block};
use bjson_core::{Buffer, Error, ErrorKind, Hms, Loss, Rare, Result, Ymd};

/// An encoded integer: a buffer large enough for its longest form, and the number of bytes used.
pub(crate) type Encoded = ([u8; 8], usize);

/// Returns the shortest form of an int32.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn encode_int32(value: i32) -> Encoded {
    match value {
        -16..48 => ([value as u8, 0, 0, 0, 0, 0, 0, 0], 1),
        _ => encode_packed(value, [INT32_BYTE_ZERO, INT32_SHORT_ZERO, INT32]),
    }
}

/// Returns the two-, three- or five-byte form, given the tag for each form in the integer's
/// family.
#[cfg_attr(not(debug_assertions), inline(always))]
fn encode_packed(value: i32, [byte_zero, short_zero, full]: [u8; 3]) -> Encoded {
    let [a, b, c, d] = value.to_be_bytes();
    if BYTE_RANGE.contains(&value.into()) {
        ([byte_zero.wrapping_add(c), d, 0, 0, 0, 0, 0, 0], 2)
    } else if SHORT_RANGE.contains(&value.into()) {
        ([short_zero.wrapping_add(b), c, d, 0, 0, 0, 0, 0], 3)
    } else {
        ([full, a, b, c, d, 0, 0, 0], 5)
    }
}

/// Converts a length or a count to the type that the format stores, or fails if it is too large.
#[inline]
pub(crate) fn checked_len(len: usize) -> Result<i32> {
    let cause = "a length of 2 GiB or more cannot be written; split the value";
    len.try_into().map_err(|_| Error::new(ErrorKind::TooLarge, cause).in_format(FORMAT_NAME))
}

/// Writes a tag and at most eight bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn fixed<const N: usize>(out: &mut Buffer, tag: u8, bytes: [u8; N]) {
    out.put_with(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |[first, rest @ ..]: &mut [u8; 9]| {
            *first = tag;
            rest[..N].copy_from_slice(&bytes);
            N + 1
        },
    );
}

#[inline]
pub(crate) fn int32(out: &mut Buffer, value: i32) {
    let (bytes, len) = encode_int32(value);
    out.put_first(bytes, len);
}

#[inline]
pub(crate) fn int64(out: &mut Buffer, value: i64) {
    match value.try_into() {
        Ok(-8..16) => out.push(INT64_NUM_ZERO.wrapping_add(value as u8)),
        Ok(narrow) => {
            let (bytes, len) =
                encode_packed(narrow, [INT64_BYTE_ZERO, INT64_SHORT_ZERO, INT64_INT]);
            out.put_first(bytes, len);
        }
        Err(_) => fixed(out, INT64, value.to_be_bytes()),
    }
}

/// Writes a tag and an int32.
#[inline]
pub(crate) fn tagged_int32(out: &mut Buffer, tag: u8, value: i32) {
    let ([a, b, c, d, e, ..], len) = encode_int32(value);
    out.put_first([tag, a, b, c, d, e, 0, 0], len + 1);
}

fn tagged_int64(out: &mut Buffer, tag: u8, value: i64) {
    out.push(tag);
    int64(out, value);
}

/// Writes a float. Unlike Java, this keeps the sign of a zero and the payload of a NaN.
pub(crate) fn float(out: &mut Buffer, value: f32) {
    let whole = value as i32;
    if (whole as f32).to_bits() == value.to_bits() && SHORT_RANGE.contains(&whole.into()) {
        tagged_int32(out, FLOAT_INT, whole);
    } else {
        fixed(out, FLOAT, value.to_be_bytes());
    }
}

/// Writes a double. Unlike Java, this keeps the sign of a zero and the payload of a NaN.
#[inline]
pub(crate) fn double(out: &mut Buffer, value: f64) {
    match value as i32 {
        whole if f64::from(whole).to_bits() != value.to_bits() => {
            fixed(out, DOUBLE, value.to_be_bytes());
        }
        0 => out.push(DOUBLE_NUM_0),
        1 => out.push(DOUBLE_NUM_1),
        whole => tagged_int64(out, DOUBLE_LONG, whole.into()),
    }
}

#[inline]
pub(crate) fn decimal(out: &mut Buffer, unscaled: i64, scale: i32) {
    if scale == 0 {
        return tagged_int64(out, DECIMAL_LONG, unscaled);
    }
    tagged_int32(out, DECIMAL, scale);
    match unscaled.try_into() {
        Ok(narrow) => int32(out, narrow),
        Err(_) => int64(out, unscaled),
    }
}

/// Writes a tag, the length of `bytes`, and the bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
fn sized(out: &mut Buffer, tag: u8, bytes: &[u8]) -> Result<()> {
    let ([a, b, c, d, e, ..], len) = encode_int32(checked_len(bytes.len())?);
    out.put_framed([tag, a, b, c, d, e, 0, 0], len + 1, bytes, []);
    Ok(())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn string(out: &mut Buffer, text: &str) -> Result<()> {
    if text.len() > MAX_FIX_STRING || scan::any(text.as_bytes(), Block::high) {
        return any_string(out, text);
    }
    out.put_framed([STR_ASCII_FIX + text.len() as u8], 1, text.as_bytes(), []);
    Ok(())
}

#[inline(never)]
fn any_string(out: &mut Buffer, text: &str) -> Result<()> {
    /// In UTF-8, only the characters beyond Latin-1 have a byte above this one.
    const LAST_LATIN1_LEAD: u8 = 0xc3;
    let bytes = text.as_bytes();
    let is_beyond_latin1 = |byte: &u8| *byte > LAST_LATIN1_LEAD;
    // Chinese text can usually be recognized by its first byte.
    let is_ascii = bytes.first().is_some_and(u8::is_ascii) && !scan::any(bytes, Block::high);
    if is_ascii || bytes.iter().any(is_beyond_latin1) {
        return sized(out, if is_ascii { STR_ASCII } else { STR_UTF8 }, bytes);
    }
    match text.chars().count() {
        len @ ..=MAX_FIX_STRING => out.push(STR_ASCII_FIX + len as u8),
        len => tagged_int32(out, STR_ASCII, checked_len(len)?),
    }
    text.chars().for_each(|latin1| out.push(latin1 as u8));
    Ok(())
}

/// Writes the start of an array of `len` items.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn array(out: &mut Buffer, len: usize) -> Result<()> {
    match len {
        ..=MAX_FIX_ITEMS => out.push(ARRAY_FIX + len as u8),
        _ => tagged_int32(out, ARRAY, checked_len(len)?),
    }
    Ok(())
}

fn date(out: &mut Buffer, tag: u8, Ymd(year, month, day): Ymd) {
    let [high, low] = year.to_be_bytes();
    fixed(out, tag, [high, low, month, day]);
}

fn time(out: &mut Buffer, Hms(hour, minute, second, nanos): Hms) {
    out.put([hour, minute, second]);
    int32(out, nanos as i32);
}

/// Writes a `java.util.Date` in the coarsest unit that represents it exactly.
fn epoch(out: &mut Buffer, millis: i64) {
    let count = |unit: i64| i32::try_from(millis / unit).ok().filter(|_| millis % unit == 0);
    match (count(SECOND_MILLIS), count(MINUTE_MILLIS)) {
        (Some(seconds), _) => fixed(out, TIMESTAMP_SECONDS, seconds.to_be_bytes()),
        (_, Some(minutes)) => fixed(out, TIMESTAMP_MINUTES, minutes.to_be_bytes()),
        _ => fixed(out, TIMESTAMP_MILLIS, millis.to_be_bytes()),
    }
}

/// Writes any other scalar. If it cannot be stored, returns an error and writes nothing.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn rare(out: &mut Buffer, value: Rare<'_>) -> Result<()> {
    match value {
        Rare::BigInt(bytes) => match Rare::big_as_i64(bytes) {
            Some(small) => tagged_int64(out, BIGINT_LONG, small),
            None => sized(out, BIGINT, Rare::trim_big(bytes))?,
        },
        Rare::BigDecimal(bytes, scale) => match Rare::big_as_i64(bytes) {
            Some(small) => decimal(out, small, scale),
            None => {
                tagged_int32(out, DECIMAL, scale);
                sized(out, BIGINT, Rare::trim_big(bytes))?;
            }
        },
        Rare::Binary(0, bytes) => sized(out, BINARY, bytes)?,
        Rare::Binary(..) => return Err(Loss::BinarySubtype.refusal()),
        Rare::DateTime(millis) => epoch(out, millis),
        Rare::Instant(seconds, nanos) if SECONDS.contains(&seconds) => {
            tagged_int64(out, TIMESTAMP, seconds);
            int32(out, nanos as i32);
        }
        Rare::LocalDate(day) => date(out, LOCAL_DATE, day),
        Rare::LocalTime(clock) => {
            out.push(LOCAL_TIME);
            time(out, clock);
        }
        Rare::LocalDateTime(day, clock) => {
            date(out, LOCAL_DATETIME, day);
            time(out, clock);
        }
        Rare::ZonedDateTime(day, clock, zone) => {
            date(out, TIMESTAMP_WITH_TIMEZONE, day);
            time(out, clock);
            string(out, zone)?;
        }
        Rare::Char(unit) => tagged_int32(out, CHAR, unit.into()),
        Rare::Reference(path) => {
            out.push(REFERENCE);
            string(out, path)?;
        }
        _ => return Err(Loss::Type(value.kind()).refusal()),
    }
    Ok(())
}
