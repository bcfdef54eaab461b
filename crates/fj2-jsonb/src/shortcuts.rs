//! Fast paths for the most common forms of each type.
//!
//! They never fail. For any other input they return `None` and leave the cursor where it was, so that
//! the general reader can read the value or explain what is wrong with it.

use crate::wire::*;
use bjson_core::{Cursor, Hms, Kind, Rare, Transcoder, Ymd};

/// Splits an integer of either family off the start of `bytes`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn split_integer(bytes: &[u8]) -> Option<(i64, &[u8])> {
    let (&tag, rest) = bytes.split_first()?;
    let high = |zero: u8| i64::from(tag) - i64::from(zero);
    let one_more =
        |zero| rest.split_first().map(|(&low, rest)| (high(zero) << 8 | i64::from(low), rest));
    let two_more = |zero| {
        let (&low, rest) = rest.split_first_chunk()?;
        Some((high(zero) << 16 | i64::from(u16::from_be_bytes(low)), rest))
    };
    match tag {
        ..INT32_BYTE_MIN | INT32_NUM_MIN.. => Some(((tag as i8).into(), rest)),
        INT32 | INT64_INT => {
            rest.split_first_chunk().map(|(&int, rest)| (i32::from_be_bytes(int).into(), rest))
        }
        INT64 => rest.split_first_chunk().map(|(&long, rest)| (i64::from_be_bytes(long), rest)),
        INT32_BYTE_MIN..INT32_SHORT_MIN => one_more(INT32_BYTE_ZERO),
        INT32_SHORT_MIN..INT32 => two_more(INT32_SHORT_ZERO),
        INT64_SHORT_MIN..INT64_BYTE_MIN => two_more(INT64_SHORT_ZERO),
        INT64_BYTE_MIN..INT64_NUM_MIN => one_more(INT64_BYTE_ZERO),
        INT64_NUM_MIN..INT32_NUM_MIN => Some((high(INT64_NUM_ZERO), rest)),
        _ => None,
    }
}

/// Moves the cursor to `rest`, which is the end of its input.
#[cfg_attr(not(debug_assertions), inline(always))]
fn move_to(cursor: &mut Cursor<'_>, rest: &[u8]) {
    cursor.at = cursor.bytes.len() - rest.len();
}

/// Reads an integer of either family.
#[inline(never)]
pub(crate) fn integer(cursor: &mut Cursor<'_>) -> Option<i64> {
    let (value, rest) = split_integer(cursor.bytes.get(cursor.at..)?)?;
    move_to(cursor, rest);
    Some(value)
}

/// Reads an array of exactly `N` doubles that all have the full eight bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn doubles<const N: usize>(cursor: &mut Cursor<'_>) -> Option<[f64; N]> {
    let end = cursor.at.wrapping_add(1 + 9 * N);
    let (&tag, mut items) = cursor.bytes.get(cursor.at..end)?.split_first()?;
    if N > MAX_FIX_ITEMS || usize::from(tag) != usize::from(ARRAY_FIX) + N {
        return None;
    }
    let mut doubles = [0.0; N];
    for double in &mut doubles {
        let (&[DOUBLE, bits @ ..], rest) = items.split_first_chunk::<9>()? else { return None };
        (*double, items) = (f64::from_be_bytes(bits), rest);
    }
    cursor.at = end;
    Some(doubles)
}

/// Reads a double that has the full eight bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn double(cursor: &mut Cursor<'_>) -> Option<f64> {
    let &[DOUBLE, bits @ ..] = bjson_core::scan::ahead::<9>(cursor.bytes, cursor.at)? else {
        return None;
    };
    cursor.at += 9;
    Some(f64::from_be_bytes(bits))
}

/// Reads a short string in Latin-1, or in the UTF-16 that Java writes.
#[inline]
pub(crate) fn transcoded<'a>(cursor: &mut Cursor<'_>, out: &'a mut Transcoder) -> Option<&'a str> {
    let (tag, len, rest) = match *cursor.bytes.get(cursor.at..)? {
        [tag @ (STR_UTF16LE | STR_ASCII), len @ ..INT32_BYTE_MIN, ref rest @ ..] => {
            (tag, usize::from(len), rest)
        }
        [tag @ (STR_UTF16LE | STR_ASCII), INT32_BYTE_ZERO, len, ref rest @ ..] => {
            (tag, usize::from(len), rest)
        }
        [tag @ STR_ASCII_FIX..STR_ASCII, ref rest @ ..] => {
            (tag, usize::from(tag - STR_ASCII_FIX), rest)
        }
        _ => return None,
    };
    let (stored, after) = rest.split_at_checked(len)?;
    let text = if tag == STR_UTF16LE { out.utf16_le(rest, len) } else { out.latin1(stored) }?;
    move_to(cursor, after);
    Some(text)
}

/// Reads a decimal, a date or a local date and time, if it is of the given `kind`. The digits of a
/// decimal are stored in `unscaled`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn scalar<'a>(
    cursor: &mut Cursor<'_>,
    kind: Kind,
    unscaled: &'a mut [u8; 8],
) -> Option<Rare<'a>> {
    let date = |[high, low, month, day]: [u8; 4]| {
        Some(Ymd(i16::from_be_bytes([high, low]), month, day)).filter(|date| date.is_valid())
    };
    let (&tag, rest) = cursor.bytes.get(cursor.at..)?.split_first()?;
    let (value, rest) = match (kind, tag) {
        (Kind::Decimal, DECIMAL) => {
            let [scale @ ..INT32_BYTE_MIN, ref rest @ ..] = *rest else { return None };
            let (digits, rest) = split_integer(rest)?;
            *unscaled = digits.to_be_bytes();
            (Rare::BigDecimal(unscaled, scale.into()), rest)
        }
        (Kind::DateTime, TIMESTAMP_MILLIS) => {
            let (&millis, rest) = rest.split_first_chunk()?;
            (Rare::DateTime(i64::from_be_bytes(millis)), rest)
        }
        (Kind::LocalDate, LOCAL_DATE) => {
            let (&day, rest) = rest.split_first_chunk()?;
            (Rare::LocalDate(date(day)?), rest)
        }
        (Kind::LocalDateTime, LOCAL_DATETIME) => {
            let (&[day @ .., hour, minute, second], rest) = rest.split_first_chunk::<7>()?;
            let (nanos, rest) = split_integer(rest)?;
            let time = Hms(hour, minute, second, nanos.try_into().ok()?);
            (Rare::LocalDateTime(date(day)?, time.is_valid().then_some(time)?), rest)
        }
        _ => return None,
    };
    move_to(cursor, rest);
    Some(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numbers;
    use alloc::vec::Vec;

    /// Returns `valid` with each byte changed to every value, and cut off after each such byte.
    fn variations(valid: &[u8]) -> impl Iterator<Item = Vec<u8>> {
        let changes = (0..valid.len()).flat_map(|at| (0..=u8::MAX).map(move |byte| (at, byte)));
        changes.flat_map(|(at, byte)| {
            let mut bytes = valid.to_vec();
            bytes[at] = byte;
            [bytes[..=at].to_vec(), bytes]
        })
    }

    #[test]
    fn every_form_of_integer_is_read_as_the_general_reader_reads_it() {
        for bytes in variations(b"\x48\x81\x02\x83\x04\x05\x06\x07\x08") {
            let [mut fast, mut general] = [Cursor::new(&bytes); 2];
            let expected = numbers::long(&mut general).ok();
            assert_eq!(integer(&mut fast), expected, "{bytes:x?}");
            assert_eq!(fast.at, expected.map_or(0, |_| general.at));
        }
    }

    #[test]
    fn dates_are_read_and_rejected_as_the_general_reader_does() {
        let mut read = 0;
        for (kind, valid) in [
            (Kind::DateTime, &b"\xab\x00\x00\x01\x8f\x33\x2a\xe4\x7b"[..]),
            (Kind::LocalDate, b"\xa9\x07\xe8\x02\x1d"),
            (Kind::LocalDateTime, b"\xa8\x07\xe8\x02\x1d\x10\x02\x07\x48\x0e\xe6\xb2\x80"),
        ] {
            for bytes in variations(valid) {
                let (mut fast, mut general) =
                    (Cursor::new(&bytes), Cursor { bytes: &bytes, at: 1 });
                let expected = numbers::rare_after(&mut general, bytes[0]).ok();
                let expected = expected.filter(|_| bytes[0] == valid[0]);
                assert_eq!(scalar(&mut fast, kind, &mut [0; 8]), expected, "{bytes:x?}");
                assert_eq!(fast.at, expected.map_or(0, |_| general.at));
                read += usize::from(expected.is_some());
            }
        }
        assert!(read > 3000);
    }
}
