//! Rewrites as valid JSONB what can be read but is not valid.

use crate::{Options, about::about, read::Reader, scalar::Scalar, wire::*, write::Writer};
use alloc::{borrow::Cow, vec::Vec};
use bjson_api::Navigate;
use bjson_core::scan::{self, Block};
use bjson_core::{Encoder, Key, Notation, Number, Result, Sink, Source};

bjson_api::both_ways! {
    /// Valid JSONB with the value of `blob`; that is `blob` itself if it is valid.
    ///
    /// This crate reads more than `json_valid(x, 8)` accepts: JSON text, and the blobs of
    /// serde_sqlite_jsonb, diesel and Turso that SQLite's `->>` reads. Repairing one keeps its order,
    /// its repeated keys and the spelling of its numbers.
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
    // Replacing bad text would be a loss that nobody counts.
    reader.repairs_text = false;
    if reader.clone().validate().is_ok() {
        return Ok(reader.input.into());
    }
    // Reading it once checks the limits, and gives any error its path.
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

/// Returns false at the end of the object.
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
        Scalar::Number(number, _) => writer.number(number),
        Scalar::Literal(literal) => writer.literal(literal),
        Scalar::Raw(text) => writer.str(text),
        Scalar::Repaired(text) => writer.str(&text),
    }
}

/// A quick test that `blob` has none of the elements that a repair mends. It also says no to much that
/// is valid, and it does not look for all kinds of damage.
///
/// Containers are not tracked: each element's header follows the header of its container or the payload
/// of the scalar before it, so one flat loop meets them all.
pub(crate) fn surely_needs_no_repair(blob: &[u8]) -> bool {
    let is_quote_or_backslash = |block: Block| block.equal(b'"') | block.equal(b'\\');
    let may_have_either = scan::any(blob, is_quote_or_backslash);
    let mut at = 0;
    while let Some(element) = Element::within(blob, at) {
        let payload = || &blob[element.start..element.end];
        let is_usual = match element.kind {
            TEXT => !may_have_either || !scan::any(payload(), is_quote_or_backslash),
            ARRAY | OBJECT => {
                at = element.start;
                continue;
            }
            INT => payload().iter().all(|&byte| byte.is_ascii_digit() || byte == b'-'),
            FLOAT => !lacks_point(payload()),
            NULL | TRUE | FALSE => element.end == at + 1,
            kind => matches!(kind, TEXTJ | TEXT5 | TEXTRAW),
        };
        if !is_usual {
            return false;
        }
        at = element.end;
    }
    at == blob.len()
}
