//! The subset of Hessian 2 that an error or an event needs: a single string, or null.
//!
//! A Dubbo 3.3 provider sends errors and events in its default serialization, no matter which
//! one the client used.

use super::part::Part;
use crate::{put, wire::STR_UTF16LE};
use alloc::{string::String, vec::Vec};
use bjson_core::{Buffer, Cursor, Error, ErrorKind, Result};

const NULL: u8 = b'N';
/// The tags of a string chunk with a two-byte length: one for a non-final chunk, and one for
/// the final chunk.
const PIECE: u8 = b'R';
const LAST_PIECE: u8 = b'S';

/// Reads a string or null, and returns the same value in fastjson2.
pub(super) fn string_or_null(cursor: &mut Cursor<'_>) -> Result<Part<'static>> {
    if cursor.eat(NULL) {
        return Ok(Part::NULL);
    }
    let units = string(cursor)?;
    let mut out = Buffer::from(Vec::new());
    match String::from_utf16(&units) {
        Ok(text) => put::string(&mut out, &text)?,
        // As in any other part, an unpaired surrogate is only reported when the string is read.
        Err(_) => {
            out.push(STR_UTF16LE);
            put::int32(&mut out, put::checked_len(size_of_val(&*units))?);
            units.iter().for_each(|unit| out.put(unit.to_le_bytes()));
        }
    }
    Ok(Part::new(core::mem::take(out.lend())))
}

/// Reads the chunks of a string. Their lengths count UTF-16 code units.
fn string(cursor: &mut Cursor<'_>) -> Result<Vec<u16>> {
    let mut units = Vec::new();
    loop {
        let tag = cursor.byte()?;
        let len = match tag {
            0x00..=0x1f => tag.into(),
            0x30..=0x33 => u16::from_be_bytes([tag - 0x30, cursor.byte()?]),
            PIECE | LAST_PIECE => u16::from_be_bytes(cursor.array()?),
            _ => {
                let cause = "the body is serialized with hessian2, of which only a string or null \
                             can be read";
                return Err(Error::new(ErrorKind::Mismatch, cause).at(cursor.at - 1));
            }
        };
        for _ in 0..len {
            units.push(unit(cursor)?);
        }
        if tag != PIECE {
            return Ok(units);
        }
    }
}

/// Reads one code unit. Java encodes each unit as UTF-8 separately, even half of a surrogate
/// pair.
fn unit(cursor: &mut Cursor<'_>) -> Result<u16> {
    let at = cursor.at;
    let malformed = || Error::invalid(at, "the text of a hessian2 string is malformed");
    let (high_bits, more) = match cursor.byte()? {
        first @ ..=0x7f => (first, 0),
        first @ 0xc0..=0xdf => (first & 0x1f, 1),
        first @ 0xe0..=0xef => (first & 0x0f, 2),
        _ => return Err(malformed()),
    };
    cursor.take(more)?.iter().try_fold(high_bits.into(), |unit: u16, &byte| match byte {
        0x80..=0xbf => Ok(unit << 6 | u16::from(byte & 0x3f)),
        _ => Err(malformed()),
    })
}
