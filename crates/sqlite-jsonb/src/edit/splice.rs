//! Writes an edited blob, with the headers that SQLite would give it.

use super::{route::Route, walk::Ancestor};
use crate::{wire::*, write::put_header};
use alloc::vec::Vec;
use bjson_core::{Buffer, Result};
use bjson_text::StepRef;
use core::ops::Range;

/// Returns the header length for `new` when it overwrites `room` bytes. SQLite widens the
/// header if that fills the space exactly, so that nothing has to move.
pub(super) fn overwriting_width(new: Element, room: usize) -> usize {
    let own = new.start - new.at;
    let filling = room.saturating_sub(new.len());
    if new.kind > FALSE && filling > own && WIDE_HEADERS.contains(&filling) { filling } else { own }
}

/// Returns the keys and headers of the new containers that lead from step `first` of the path
/// to a value of `value_len` bytes. Returns `None` if a step refers to an item that a new array
/// cannot have.
pub(super) fn new_containers(path: Route<'_>, first: usize, value_len: usize) -> Option<Vec<u8>> {
    // Each header needs the length of everything after it, so the bytes are built in reverse.
    let mut reversed = Vec::with_capacity(64);
    let prepend_header = |reversed: &mut Vec<u8>, kind: u8, len: usize| {
        let width = header_len(len);
        reversed.extend(header(kind, len, width)[..width].iter().rev());
    };
    for (index, &step) in path.steps.iter().enumerate().skip(first).rev() {
        let container = match step {
            StepRef::Key(key) => {
                let (kind, text) =
                    path.escaped_key(index).map_or((TEXTRAW, key), |spelled| (TEXT5, spelled));
                reversed.extend(text.bytes().rev());
                prepend_header(&mut reversed, kind, text.len());
                OBJECT
            }
            StepRef::Index(0) | StepRef::FromEnd(0) => ARRAY,
            _ if index == first => ARRAY,
            _ => return None,
        };
        if index > first {
            let len = reversed.len() + value_len;
            prepend_header(&mut reversed, container, len);
        }
    }
    reversed.reverse();
    Some(reversed)
}

/// Returns a copy of `blob` with `new` in place of `old`, which is nested in the containers
/// `above`. A container whose payload changes length gets the shortest header, and the others
/// keep their headers.
pub(super) fn splice(
    blob: &[u8],
    above: &mut [Ancestor],
    old: Range<usize>,
    new: [&[u8]; 2],
) -> Result<Vec<u8>> {
    let mut added = new[0].len() + new[1].len();
    let mut removed = old.len();
    for Ancestor { element, new_len } in above.iter_mut().rev() {
        if added == removed {
            break;
        }
        let len = element.len() + added - removed;
        *new_len = Some(len);
        added += header_len(len);
        removed += element.start - element.at;
    }
    let size = blob.len() + added - removed;
    check_size(size)?;
    let mut out = output(size);
    let mut copied = 0;
    for &mut Ancestor { element, new_len } in above {
        let Some(len) = new_len else { continue };
        out.put_slice(&blob[copied..element.at]);
        put_header(&mut out, element.kind, len, header_len(len));
        copied = element.start;
    }
    for part in [&blob[copied..old.start], new[0], new[1], &blob[old.end..]] {
        out.put_slice(part);
    }
    Ok(core::mem::take(out.lend()))
}

/// Returns a buffer for a blob of `size` bytes, with the extra room that short writes need.
#[inline]
pub(super) fn output(size: usize) -> Buffer {
    Vec::with_capacity(size + 48).into()
}
