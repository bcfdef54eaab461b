//! `jsonb_set` and its kin, with the very bytes that SQLite gives.

use crate::{Options, read::Reader, wire::*};
use alloc::vec::Vec;
use bjson_api::Navigate;
use bjson_core::{Error, ErrorKind, Limit, Result, Source, Step};
use bjson_text::{AsPath, Path};
use core::ops::Range;

bjson_api::both_ways! {
    /// `jsonb_set`: a copy of `blob` with the JSONB `value` at `path`. What is absent is created,
    /// unless the path leads through a scalar or beyond the place after an array's end.
    ///
    /// # Errors
    /// If the path or either blob is malformed, or passes a limit.
    #[cfg(all())]
    fn set[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        options.put(blob, &*path.as_path()?, value, Put::Always)
    }

    /// `jsonb_insert`: as [`set`], but only if the path is absent.
    ///
    /// # Errors
    /// If the path or either blob is malformed, or passes a limit.
    #[cfg(all())]
    fn insert[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        options.put(blob, &*path.as_path()?, value, Put::IfAbsent)
    }

    /// `jsonb_replace`: as [`set`], but only if the path is present.
    ///
    /// # Errors
    /// If the path or either blob is malformed, or passes a limit.
    #[cfg(all())]
    fn replace[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        options.put(blob, &*path.as_path()?, value, Put::IfPresent)
    }

    /// `jsonb_remove`: a copy of `blob` without the value at `path`.
    ///
    /// # Errors
    /// If the path or the blob is malformed or passes a limit, or if the path is `$`, where SQLite
    /// gives NULL.
    #[cfg(all())]
    fn remove[](options, blob: &[u8], path: impl AsPath) -> Result<Vec<u8>> {
        match options.walk(blob, &*path.as_path()?)? {
            (above, _) if above.is_empty() && path.as_path()?.steps().is_empty() => {
                Err(Error::new(ErrorKind::Path, "removing $ would leave no document"))
            }
            (above, Place::Present { from, value }) => splice(blob, &above, from..value.end, &[]),
            _ => Ok(blob.into()),
        }
    }

    /// `jsonb_patch`: a copy of `blob` with the JSONB `patch` merged in, by RFC 7396.
    ///
    /// # Errors
    /// If either blob is malformed, or passes a limit.
    #[cfg(all())]
    fn patch[](options, blob: &[u8], patch: &[u8]) -> Result<Vec<u8>> {
        crate::patch::merge(options.checked(blob)?, options.checked(patch)?)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Put {
    Always,
    IfAbsent,
    IfPresent,
}

/// Where a path leads.
enum Place {
    /// To a value, whose member or item starts at `from`.
    Present {
        from: usize,
        value: Element,
    },
    /// To the end of the innermost container, where the step of this number would add a value.
    Appendable(usize),
    Nowhere,
}

impl Options {
    /// A reader of a blob that has been found sound.
    fn checked<'de>(&self, blob: &'de [u8]) -> Result<Reader<'de>> {
        let reader = self.reader(blob)?;
        let mut ahead = reader.clone();
        ahead.skip().and_then(|()| ahead.finish()).map_err(Self::named)?;
        Ok(reader)
    }

    /// The containers that `path` enters, outermost first, and where it leads.
    fn walk(&self, blob: &[u8], path: &Path) -> Result<(Vec<Element>, Place)> {
        let (mut reader, mut above, mut from) = (self.checked(blob)?, Vec::new(), 0);
        for (number, step) in path.steps().iter().enumerate() {
            let container = Element::read(blob, reader.at)?;
            let opened =
                if let Step::Key(_) = step { reader.try_object() } else { reader.try_array() };
            let Some(frame) = opened? else { return Ok((above, Place::Nowhere)) };
            above.push(container);
            let found = match *step {
                Step::Key(ref key) => reader.find_member(key)?,
                _ => {
                    let count = reader.count(frame)?;
                    let Some(index) = index_of(step, count) else {
                        return Ok((above, Place::Nowhere));
                    };
                    reader.seek_index(frame, index)?.then_some((reader.at, reader.at))
                }
            };
            let Some(found) = found else { return Ok((above, Place::Appendable(number))) };
            (from, reader.at) = found;
            self.check_depth(number + 1)?;
        }
        Ok((above, Place::Present { from, value: Element::read(blob, reader.at)? }))
    }

    /// As in SQLite, a path may not lead through as many containers as the limit.
    fn check_depth(&self, containers: usize) -> Result<()> {
        if containers < self.settings.limits.depth {
            Ok(())
        } else {
            Err(Self::named(Limit::Depth.passed()))
        }
    }

    fn put(&self, blob: &[u8], path: &Path, value: &[u8], when: Put) -> Result<Vec<u8>> {
        self.checked(value)?;
        match self.walk(blob, path)? {
            (above, Place::Present { value: old, .. }) if when != Put::IfAbsent => {
                let new = Element::read(value, 0)?;
                let width = overwriting_width(new, old.end - old.at);
                let header = header(new.kind, new.len(), width);
                splice(blob, &above, old.at..old.end, &[&header[..width], &value[new.start..]])
            }
            (above, Place::Appendable(first)) if when != Put::IfPresent => {
                self.check_depth(path.steps().len() - 1)?;
                match (above.last(), lead_in(path, first, value.len())) {
                    (Some(last), Some(lead_in)) => {
                        splice(blob, &above, last.end..last.end, &[&lead_in, value])
                    }
                    _ => Ok(blob.into()),
                }
            }
            _ => Ok(blob.into()),
        }
    }
}

/// Appends the shortest header.
fn put_header(out: &mut Vec<u8>, kind: u8, len: usize) {
    out.extend_from_slice(&header(kind, len, header_len(len))[..header_len(len)]);
}

/// The index that `step` means in an array of `count` items, if it is an item's or the one after them.
fn index_of(step: &Step, count: usize) -> Option<usize> {
    match *step {
        Step::Index(index) => (index <= count).then_some(index),
        Step::FromEnd(back) => count.checked_sub(back),
        _ => None,
    }
}

/// The length of the header that `new` gets when it overwrites `room` bytes. SQLite widens it if
/// that fills the room exactly, so that nothing has to move.
pub(crate) fn overwriting_width(new: Element, room: usize) -> usize {
    let (own, filling) = (new.start - new.at, room.saturating_sub(new.len()));
    if new.kind > FALSE && filling > own && WIDE_HEADERS.contains(&filling) { filling } else { own }
}

/// The keys and the headers of new containers that lead from step `first` to a value of `len` bytes.
fn lead_in(path: &Path, first: usize, mut len: usize) -> Option<Vec<u8>> {
    let mut pieces = Vec::new();
    for (number, step) in path.steps().iter().enumerate().skip(first).rev() {
        let (mut label, mut container) = (Vec::new(), Vec::new());
        if let Step::Key(key) = step {
            let (kind, text) =
                path.escaped_key(number).map_or((TEXTRAW, &**key), |spelled| (TEXT5, spelled));
            put_header(&mut label, kind, text.len());
            label.extend_from_slice(text.as_bytes());
        } else if number > first {
            index_of(step, 0)?;
        }
        if number > first {
            put_header(
                &mut container,
                if label.is_empty() { ARRAY } else { OBJECT },
                len + label.len(),
            );
        }
        len += label.len() + container.len();
        pieces.extend([label, container]);
    }
    pieces.reverse();
    Some(pieces.concat())
}

/// A copy of `blob` with `new` in the place of `old`, which lies in the containers `above`. One whose
/// payload changes its length gets the shortest header; any other keeps its own.
fn splice(blob: &[u8], above: &[Element], old: Range<usize>, new: &[&[u8]]) -> Result<Vec<u8>> {
    let (mut added, mut removed) = (new.iter().map(|part| part.len()).sum::<usize>(), old.len());
    let mut resized = Vec::new();
    for container in above.iter().rev() {
        if added == removed {
            break;
        }
        let len = container.len() + added - removed;
        (added, removed) = (added + header_len(len), removed + container.start - container.at);
        resized.push((container, len));
    }
    check_size(blob.len() + added - removed)?;
    let (mut out, mut copied) = (Vec::with_capacity(blob.len() + added), 0);
    for (container, len) in resized.into_iter().rev() {
        out.extend_from_slice(&blob[copied..container.at]);
        put_header(&mut out, container.kind, len);
        copied = container.start;
    }
    out.extend_from_slice(&blob[copied..old.start]);
    new.iter().for_each(|part| out.extend_from_slice(part));
    out.extend_from_slice(&blob[old.end..]);
    Ok(out)
}
