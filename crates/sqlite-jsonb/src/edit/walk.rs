//! Finds the place that an edit changes, and checks the elements on the way there.

use super::route::with_room;
use crate::{read::Reader, view::skip_items, wire::*};
use bjson_core::{Limit, Limits, Result, Source};
use bjson_text::StepRef;
use core::ops::Range;

/// Where a path leads.
pub(super) enum Place {
    /// An existing value, whose member or item starts at `from`.
    Present {
        from: usize,
        value: Element,
    },
    /// The end of the innermost container, at offset `at`, where the path step
    /// with index `step` would add a value.
    Appendable {
        step: usize,
        at: usize,
    },
    Nowhere,
}

/// A container that a path enters.
#[derive(Clone, Copy)]
pub(super) struct Ancestor {
    pub(super) element: Element,
    /// The length of its payload after the edit, if that changes.
    pub(super) new_len: Option<usize>,
}

/// Steps over the elements of a JSONB blob.
pub(super) struct Walker<'a> {
    pub(super) reader: Reader<'a>,
    max_depth: usize,
    /// True if keys and scalars are checked. The sizes in headers are always
    /// checked.
    checks_content: bool,
}

impl<'a> Walker<'a> {
    /// Creates a walker for a blob that has already been checked. The root must
    /// span the whole blob.
    pub(super) fn trusting(blob: &'a [u8], limits: &Limits) -> Self {
        let mut reader = Reader::at_root(blob, None, limits);
        reader.strict = true;
        Self { reader, max_depth: limits.depth, checks_content: false }
    }

    /// Creates a walker that fails on any invalid key or scalar that it passes.
    /// The root must span the whole blob.
    pub(super) fn checking(blob: &'a [u8], limits: &Limits) -> Self {
        Self { checks_content: true, ..Self::trusting(blob, limits) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn root(&self) -> Result<Element> {
        let root = Element::read(self.blob(), 0)?;
        self.check(ARRAY, 0..root.end)?;
        Ok(root)
    }

    pub(super) fn blob(&self) -> &'a [u8] {
        self.reader.input
    }

    /// Checks the keys and scalars in `span`, which is part of a container of this
    /// `kind`, unless the walker trusts the blob. For nested containers, only the
    /// headers are read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn check(&self, kind: u8, span: Range<usize>) -> Result<()> {
        if self.checks_content { self.check_each(kind, span) } else { Ok(()) }
    }

    #[inline(never)]
    fn check_each(&self, kind: u8, span: Range<usize>) -> Result<()> {
        let mut reader = self.reader.clone();
        reader.inside = &self.blob()[..span.end];
        reader.at = span.start;
        while reader.at < span.end {
            if kind == OBJECT {
                reader.next_key(&mut 0, true)?;
            }
            match Element::read(reader.inside, reader.at)? {
                inner if inner.is_container() => reader.at = inner.end,
                _ => reader.skip()?,
            }
        }
        Ok(())
    }

    /// Calls `edit` with the containers that `steps` enter, outermost first, and where they lead.
    #[inline]
    pub(super) fn walk<T>(
        &self,
        steps: &[StepRef<'_>],
        edit: impl FnOnce(&mut [Ancestor], Place) -> Result<T>,
    ) -> Result<T> {
        with_room(steps.len(), Ancestor { element: Element::empty(NULL), new_len: None }, |above| {
            let (count, place) = self.descend(steps, above)?;
            edit(&mut above[..count], place)
        })
    }

    /// Fills `above` with the containers that `steps` enter. Returns their count and where they lead.
    fn descend(&self, steps: &[StepRef<'_>], above: &mut [Ancestor]) -> Result<(usize, Place)> {
        let mut from = 0;
        let mut value = self.root()?;
        for (index, &step) in steps.iter().enumerate() {
            let place = match (step, value.kind) {
                (StepRef::Key(key), OBJECT) => self.find_member(value, key, index)?,
                (StepRef::Index(item), ARRAY) => self.find_item(value, item, index)?,
                (StepRef::FromEnd(back), ARRAY) => self.find_from_end(value, back, index)?,
                _ => Place::Nowhere,
            };
            match place {
                Place::Present { value: found, .. } => {
                    self.check(value.kind, value.start..found.end)?
                }
                Place::Appendable { at, .. } => self.check(value.kind, value.start..at)?,
                Place::Nowhere => {}
            }
            above[index].element = value;
            match place {
                Place::Present { from: start, value: found } => (from, value) = (start, found),
                _ => return Ok((index + 1, place)),
            }
            self.check_depth(index + 1)?;
        }
        Ok((steps.len(), Place::Present { from, value }))
    }

    /// Checks the depth limit. As in SQLite, the number of containers on a path
    /// must be below the limit.
    pub(super) fn check_depth(&self, containers: usize) -> Result<()> {
        if containers < self.max_depth { Ok(()) } else { Err(Limit::Depth.exceeded()) }
    }

    /// Finds the member with this key. It is not inlined, so that its loop has all
    /// the registers to itself.
    #[inline(never)]
    fn find_member(&self, object: Element, key: &str, step: usize) -> Result<Place> {
        let inside = &self.blob()[..object.end];
        Ok(
            match self.reader.find_key(
                inside,
                skip_other_members(inside, object.start, key.as_bytes()),
                key,
            )? {
                Some(label) => {
                    Place::Present { from: label.at, value: Element::read(inside, label.end)? }
                }
                None => Place::Appendable { step, at: object.end },
            },
        )
    }

    fn find_item(&self, array: Element, index: usize, step: usize) -> Result<Place> {
        let inside = &self.blob()[..array.end];
        Ok(match skip_items(inside, array.start, index)? {
            Some(at) if at < array.end => {
                Place::Present { from: at, value: Element::read(inside, at)? }
            }
            Some(at) => Place::Appendable { step, at },
            None => Place::Nowhere,
        })
    }

    fn find_from_end(&self, array: Element, back: usize, step: usize) -> Result<Place> {
        let inside = &self.blob()[..array.end];
        let mut at = array.start;
        let mut count = 0_usize;
        while at < array.end {
            at = Element::read(inside, at)?.end;
            count += 1;
        }
        match count.checked_sub(back) {
            _ if back == 0 => Ok(Place::Appendable { step, at }),
            Some(index) => self.find_item(array, index, step),
            None => Ok(Place::Nowhere),
        }
    }
}

/// Skips the members from offset `at` on whose keys clearly differ from `name`. It stops at anything
/// else, including damage, so its loop needs no errors.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn skip_other_members(inside: &[u8], mut at: usize, name: &[u8]) -> usize {
    let Some(&initial) = name.first() else { return at };
    loop {
        let (len, key_end, own_initial) = match *inside.get(at..).unwrap_or_default() {
            [first, own, ..] if (first ^ TEXT).rotate_right(4) < SIZE_U8 => {
                (first >> 4, at + 1 + usize::from(first >> 4), own)
            }
            [first, len, own, ..] if first == SIZE_U8 << 4 | TEXT => {
                (len, at + 2 + usize::from(len), own)
            }
            _ => return at,
        };
        match Element::within(inside, key_end) {
            Some(value) if own_initial != initial || usize::from(len) != name.len() => {
                at = value.end
            }
            _ => return at,
        }
    }
}
