//! Skips a value as quickly as possible during a lookup. Strings that take a table slot are read,
//! since later references need them. For everything else, only the end is located.

use crate::wire::{MIN_ASCII, MIN_UNICODE, STRING_END, key, value::*};
use crate::{bits, read::Reader};
use bjson_core::{Budget, Next, Result, Source};

/// The size of each scalar (including its token) for tokens that determine the size, and 0 for all
/// other tokens.
const FIXED_SIZES: [u8; 256] = {
    let mut sizes = [0; 256];
    let mut index = 0;
    while index < sizes.len() {
        let token = index as u8;
        sizes[index] = match token {
            SHORT_REFERENCE..INT32 | SMALL_INT..LONG_ASCII => 1,
            LONG_REFERENCE..=LONG_REFERENCE_LAST => 2,
            FLOAT32 => 1 + bits::F32_LEN as u8,
            FLOAT64 => 1 + bits::F64_LEN as u8,
            SHORT_ASCII..SHORT_UNICODE => 1 + token - SHORT_ASCII + MIN_ASCII as u8,
            SHORT_UNICODE..SMALL_INT => 1 + token - SHORT_UNICODE + MIN_UNICODE as u8,
            _ => 0,
        };
        index += 1;
    }
    sizes
};

/// Skips the next value. This must not be used when shared values are enabled.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn value(reader: &mut Reader<'_>) -> Result<()> {
    let token = reader.cursor.byte()?;
    match (FIXED_SIZES[usize::from(token)], token) {
        (size @ 1.., _) => reader.cursor.take(usize::from(size) - 1).map(drop),
        (_, INT32) => bits::read_i32(&mut reader.cursor).map(drop),
        (_, START_ARRAY) if reader.cursor.eat(END_ARRAY) => Ok(()),
        (_, START_ARRAY) => items(reader),
        (_, START_OBJECT) => members(reader),
        _ => uncommon(reader, token),
    }
}

#[inline(never)]
fn items(reader: &mut Reader<'_>) -> Result<()> {
    reader.enter()?;
    while reader.next_item(&mut ())? {
        value(reader)?;
    }
    Ok(())
}

#[inline(never)]
fn members(reader: &mut Reader<'_>) -> Result<()> {
    reader.enter()?;
    loop {
        match reader.cursor.peek() {
            Some(key::SHORT_REFERENCE..key::SHORT_ASCII) => reader.cursor.at += 1,
            Some(key::LONG_REFERENCE..key::LONG) => _ = reader.cursor.take(2)?,
            _ => match reader.try_key(&mut ())? {
                Next::Key(_) => {}
                Next::End => return Ok(()),
                Next::Other => _ = other_key_is(reader, "")?,
            },
        }
        value(reader)?;
    }
}

#[inline(never)]
fn uncommon(reader: &mut Reader<'_>, token: u8) -> Result<()> {
    if matches!(token, LONG_ASCII | LONG_UNICODE) {
        if let Some(len) = memchr::memchr(STRING_END, reader.cursor.rest()) {
            reader.cursor.at += len + 1;
            return Ok(());
        }
    }
    reader.cursor.at -= 1;
    reader.skip()
}

/// Reads a key that `try_key` did not handle, and returns true if it equals `name`. The key is
/// only compared, so it does not count against the expansion limit.
#[inline(never)]
pub(crate) fn other_key_is(reader: &mut Reader<'_>, name: &str) -> Result<bool> {
    let budget = core::mem::replace(&mut reader.budget, Budget::UNLIMITED);
    let key = reader.other_key(&mut (), false);
    reader.budget = budget;
    Ok(key?.is_some_and(|key| key.text() == Some(name)))
}
