//! Rewrites readable but invalid blobs as valid JSONB.

use crate::{Options, about::about, read::Reader, scalar::Scalar, wire::*, write::Writer};
use alloc::{borrow::Cow, vec::Vec};
use bjson_api::Navigate;
use bjson_core::{Encoder, Key, Notation, Number, Result, Sink, Source};

bjson_api::both_ways! {
    /// Returns valid JSONB with the same value as `blob`. A valid blob is returned
    /// unchanged.
    ///
    /// This crate reads more than `json_valid(x, 8)` accepts: JSON text, and the blobs
    /// from serde_sqlite_jsonb, diesel and Turso that SQLite's `->>` can read. A repair
    /// preserves the order of members, repeated keys and the way numbers are written. The
    /// word `NaN`, which Glaze and sqlite3.dart store as a float, has no valid form and
    /// is left unchanged.
    ///
    /// # Errors
    /// If the blob cannot be read, or exceeds a limit.
    example {
        "let float_without_point = b\"\\x153\";"
        ["assert_eq!(*" CALL "(float_without_point)?, *b\"\\x353.0\");"]
    }
    #[cfg(all())]
    fn repair['a](options, blob: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        repaired(options.reader(blob)?).map_err(Options::named)
    }
}

pub(crate) fn repaired(mut reader: Reader<'_>) -> Result<Cow<'_, [u8]>> {
    // Replacing invalid text here would be an unreported loss.
    reader.repairs_text = false;
    if reader.clone().validate().is_ok() {
        return Ok(reader.input.into());
    }
    // A first pass checks the limits and attaches a path to any error.
    let mut ahead = reader.clone();
    ahead.skip()?;
    ahead.finish()?;
    let mut writer = Writer::new(Vec::with_capacity(reader.input.len()));
    copy(&mut reader, &mut writer)?;
    writer.end_document()?;
    Ok(core::mem::take(writer.output()).into())
}

fn copy(reader: &mut Reader<'_>, writer: &mut Writer) -> Result<()> {
    if let Some(mut from) = reader.try_array()? {
        let to = writer.begin_array(None)?;
        while reader.next_item(&mut from)? {
            copy(reader, writer)?;
        }
        writer.end_array(to)
    } else if let Some(mut from) = reader.try_object()? {
        let to = writer.begin_object()?;
        while copy_key(reader, &mut from, writer)? {
            copy(reader, writer)?;
        }
        writer.end_object(to)
    } else {
        copy_scalar(reader, writer)
    }
}

/// Copies the next key. Returns false at the end of the object.
#[inline(never)]
fn copy_key(reader: &mut Reader<'_>, frame: &mut usize, writer: &mut Writer) -> Result<bool> {
    match reader.next_key(frame, true)? {
        None => return Ok(false),
        Some(Key::Literal(literal)) => writer.literal(literal)?,
        Some(key) => writer.str(key.text().unwrap_or_default())?,
    }
    Ok(true)
}

#[inline(never)]
fn copy_scalar(reader: &mut Reader<'_>, writer: &mut Writer) -> Result<()> {
    let element = reader.element()?;
    match reader.any_scalar(element.at)? {
        Scalar::Null => writer.null(),
        Scalar::Bool(value) => writer.bool(value),
        Scalar::Standard(parts, _) => {
            let notation = if parts.is_integer() { Notation::Integer } else { Notation::Float };
            writer.number(Number { text: reader.payload(element), notation })
        }
        // A NaN has no valid form, and making it null would be an unreported loss.
        Scalar::Number(Number { notation: Notation::NaN, text }, _) => writer.element(FLOAT5, text),
        Scalar::Number(number, _) => writer.number(number),
        Scalar::Literal(literal) => writer.literal(literal),
        Scalar::Raw(text) => writer.str(text),
        Scalar::Repaired(text) => writer.str(&text),
    }
}
