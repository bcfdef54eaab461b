//! Skips values as quickly as possible. This records symbols, and checks only what is needed to
//! find the end of each token.

use crate::scanner::{BadText, Scanner};
use crate::{numbers, wire::*};
use bjson_core::{Budget, Cursor, Result};

/// What a token means for the structure of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// A complete value or key, including a reference.
    Scalar,
    /// A class name, which is followed by a value.
    Class,
    /// The start of an array with this many items.
    Array(usize),
    Object,
    ObjectEnd,
}

/// The size of each fixed-size scalar (including its tag), indexed by tag. All other entries are
/// 0.
const FIXED_SIZES: [u8; 256] = {
    let mut sizes = [0; 256];
    let mut index = 0;
    while index < sizes.len() {
        let tag = index as u8;
        sizes[index] = match tag {
            ..INT32_BYTE_MIN | NULL..=DOUBLE_NUM_1 | INT64_NUM_MIN.. => 1,
            INT32_BYTE_MIN..INT32_SHORT_MIN | INT64_BYTE_MIN..INT64_NUM_MIN | INT8 => 2,
            INT32_SHORT_MIN..INT32 | INT64_SHORT_MIN..INT64_BYTE_MIN | INT16 => 3,
            INT32 | INT64_INT | FLOAT | LOCAL_DATE | TIMESTAMP_SECONDS | TIMESTAMP_MINUTES => 5,
            INT64 | DOUBLE | TIMESTAMP_MILLIS => 9,
            STR_ASCII_FIX..STR_ASCII => 1 + tag - STR_ASCII_FIX,
            _ => 0,
        };
        index += 1;
    }
    sizes
};

#[cfg_attr(not(debug_assertions), inline(always))]
fn fixed_size(tag: u8) -> usize {
    FIXED_SIZES[usize::from(tag)].into()
}

/// Moves past the next token.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn token(scanner: &mut Scanner<'_>) -> Result<Token> {
    let tag = scanner.cursor.byte()?;
    if let size @ 1.. = fixed_size(tag) {
        scanner.cursor.take(size - 1)?;
        return Ok(Token::Scalar);
    }
    Ok(match tag {
        OBJECT => Token::Object,
        OBJECT_END => Token::ObjectEnd,
        ARRAY_FIX..ARRAY => Token::Array((tag - ARRAY_FIX).into()),
        ARRAY => Token::Array(numbers::length(&mut scanner.cursor)?),
        SYMBOL | TYPED_ANY => {
            if scanner.try_symbol().is_none() {
                symbol(scanner)?;
            }
            if tag == SYMBOL { Token::Scalar } else { Token::Class }
        }
        _ => {
            uncommon_scalar(scanner, tag)?;
            Token::Scalar
        }
    })
}

/// Moves past a run of common tokens: scalars, known symbols, and the tags of objects and short arrays.
/// It is faster than [`token`], because the position stays in a register.
///
/// `object_tag` receives each tag that starts or ends an object, with its offset, and returns whether to
/// go on. If it returns false, so does this function, with the cursor after that tag.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn common_tokens(
    scanner: &mut Scanner<'_>,
    mut object_tag: impl FnMut(u8, usize) -> bool,
) -> bool {
    let known = scanner.symbols.dense_len().min(INT32_BYTE_MIN.into()) as u8;
    let (end, mut rest) = (scanner.cursor.bytes.len(), scanner.cursor.rest());
    let goes_on = loop {
        // Taking a key together with its value halves the number of iterations.
        if let [SYMBOL, number, ref value @ ..] = *rest {
            if number < known {
                rest = value;
            }
        }
        let size = match *rest {
            [tag, ..] if fixed_size(tag) > 0 => fixed_size(tag),
            [tag @ (OBJECT | OBJECT_END), ref after @ ..] => {
                let goes_on = object_tag(tag, end - rest.len());
                rest = after;
                if goes_on { continue } else { break false }
            }
            [STR_UTF8 | STR_UTF16LE, len @ ..INT32_BYTE_MIN, ..] => 2 + usize::from(len),
            [DECIMAL, ..INT32_BYTE_MIN, digits, ..] if fixed_size(digits) > 0 => {
                2 + fixed_size(digits)
            }
            [LOCAL_DATETIME, _, _, _, _, _, _, _, nanos, ..] if fixed_size(nanos) > 0 => {
                8 + fixed_size(nanos)
            }
            [TYPED_ANY, number, ..] if number < known => 2,
            [tag @ ARRAY_FIX..=ARRAY, ..] if tag != ARRAY => 1,
            _ => break true,
        };
        let Some(after) = rest.get(size..) else { break true };
        rest = after;
    };
    scanner.cursor.at = end - rest.len();
    goes_on
}

/// Returns true if the rest of the document defines a symbol for a key.
pub(crate) fn defines_key(scanner: &mut Scanner<'_>) -> bool {
    loop {
        if matches!(*scanner.cursor.rest(), [SYMBOL, next, ..] if !is_int32(next)) {
            return true;
        } else if token(scanner).is_err() {
            return false;
        }
    }
}

/// Skips a symbol. Its text is not passed to the caller, so it may be invalid and is not charged
/// to the budget.
#[inline(never)]
fn symbol(scanner: &mut Scanner<'_>) -> Result<()> {
    let budget = core::mem::replace(&mut scanner.budget, Budget::UNLIMITED);
    let bad_text = core::mem::replace(&mut scanner.bad_text, BadText::Repair);
    let read = scanner.symbol();
    scanner.budget = budget;
    scanner.bad_text = bad_text;
    read.map(drop)
}

#[inline(never)]
fn uncommon_scalar(scanner: &mut Scanner<'_>, tag: u8) -> Result<()> {
    let cursor = &mut scanner.cursor;
    match tag {
        REFERENCE => {
            scanner.has_met_reference = true;
            scanner.reference()?;
        }
        STR_ASCII => _ = scanner.stored_after(tag)?,
        STR_UTF8..=STR_GB18030 | BINARY | BIGINT => _ = numbers::sized(cursor)?,
        DOUBLE_LONG | FLOAT_INT | DECIMAL_LONG | BIGINT_LONG => integer(cursor)?,
        LOCAL_DATETIME => date_and_time(cursor)?,
        DECIMAL => {
            integer(cursor)?;
            if cursor.eat(BIGINT) {
                numbers::sized(cursor)?;
            } else {
                cursor.eat(BIGINT_LONG);
                integer(cursor)?;
            }
        }
        TIMESTAMP_WITH_TIMEZONE => {
            date_and_time(cursor)?;
            scanner.name()?;
        }
        _ => _ = numbers::rare_after(cursor, tag)?,
    }
    Ok(())
}

/// Moves past the integer that is part of another scalar.
#[cfg_attr(not(debug_assertions), inline(always))]
fn integer(cursor: &mut Cursor<'_>) -> Result<()> {
    match cursor.peek().map(fixed_size) {
        Some(size @ 1..) => cursor.take(size).map(drop),
        _ => numbers::long(cursor).map(drop),
    }
}

#[inline]
fn date_and_time(cursor: &mut Cursor<'_>) -> Result<()> {
    /// The size of the year, month, day, hour, minute and second, which precede the nanoseconds.
    const CLOCK_LEN: usize = 7;
    cursor.take(CLOCK_LEN)?;
    integer(cursor)
}

/// Moves past the next value.
///
/// It needs no stack. Inside an object only the object's end matters, so the items of an array are
/// counted only outside all objects.
#[inline]
pub(crate) fn value(scanner: &mut Scanner<'_>) -> Result<()> {
    let mut values_left: usize = 1;
    while values_left > 0 {
        match token(scanner)? {
            Token::Scalar => values_left -= 1,
            Token::Class => {}
            Token::Array(count) => values_left = (values_left - 1).saturating_add(count),
            Token::Object => {
                rest_of_object(scanner)?;
                values_left -= 1;
            }
            Token::ObjectEnd => {
                return Err(unexpected(scanner.cursor.at - 1, OBJECT_END, "a value"));
            }
        }
    }
    Ok(())
}

/// Moves past the end of the object that has just begun.
fn rest_of_object(scanner: &mut Scanner<'_>) -> Result<()> {
    let mut open_objects: usize = 1;
    let mut is_open = |tag, _| {
        open_objects = if tag == OBJECT { open_objects + 1 } else { open_objects - 1 };
        open_objects > 0
    };
    while common_tokens(scanner, &mut is_open) {
        token(scanner)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    /// Returns the offsets of the object tags before the first error, and that error's offset.
    fn object_tags(bytes: &[u8], takes_runs: bool) -> (Vec<usize>, Option<u64>) {
        let mut scanner =
            Scanner::new(Cursor::new(bytes), Budget::UNLIMITED, BadText::Repair, None);
        let mut found = Vec::new();
        loop {
            if takes_runs {
                common_tokens(&mut scanner, |_, at| {
                    found.push(at);
                    true
                });
            }
            let at = scanner.cursor.at;
            match token(&mut scanner) {
                Ok(Token::Object | Token::ObjectEnd) if !takes_runs => found.push(at),
                Ok(_) => {}
                Err(error) => return (found, error.offset()),
            }
        }
    }

    #[test]
    fn a_run_of_tokens_ends_where_single_tokens_do() {
        let valid = b"\xa6\x7f\x4aa\x00\x96\x92\x00\xa6\x7f\x00\xb9\x02\x3f\xc6\xa5\
            \xa8\x07\xe8\x05\x01\x10\x02\x07\x38\x40\x7f\x00\x7c\x02\xa5\xa6\xa5";
        assert_eq!(object_tags(valid, true), ([0, 8, 15, 32].into(), Some(valid.len() as u64)));
        for at in 0..valid.len() {
            for byte in 0..=u8::MAX {
                let mut bytes = *valid;
                bytes[at] = byte;
                for input in [&bytes[..], &bytes[..=at]] {
                    assert_eq!(object_tags(input, true), object_tags(input, false), "{input:x?}");
                }
            }
        }
    }
}
