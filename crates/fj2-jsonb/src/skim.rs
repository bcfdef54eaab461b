//! Skips values as quickly as possible. This records symbols, and checks only what is needed to
//! find the end of each token.

use crate::scanner::{BadText, Scanner};
use crate::{numbers, wire::*};
use bjson_core::{Cursor, Result};
use bjson_sharing::Budget;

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

/// Moves past the next token.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn token(scanner: &mut Scanner<'_>) -> Result<Token> {
    let tag = scanner.cursor.byte()?;
    if let size @ 1.. = FIXED_SIZES[usize::from(tag)] {
        scanner.cursor.take(usize::from(size) - 1)?;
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
    match cursor.peek().map(|tag| FIXED_SIZES[usize::from(tag)]) {
        Some(size @ 1..) => cursor.take(size.into()).map(drop),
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
    while open_objects > 0 {
        match token(scanner)? {
            Token::Object => open_objects += 1,
            Token::ObjectEnd => open_objects -= 1,
            _ => {}
        }
    }
    Ok(())
}
