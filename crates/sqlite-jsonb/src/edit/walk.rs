//! Finds the place that an edit changes, and checks the elements on the way there.

use crate::{read::Reader, wire::*};
use alloc::vec::Vec;
use bjson_core::{Limit, Limits, Result, Source, Step};
use bjson_text::Path;

/// Where a path leads.
pub(super) enum Place {
    /// To a value, whose member or item starts at `from`.
    Present {
        from: usize,
        value: Element,
    },
    /// To the end `at` of the innermost container, where the step with this index would add a value.
    Appendable {
        step: usize,
        at: usize,
    },
    Nowhere,
}

/// A container that a path enters.
pub(super) struct Ancestor {
    pub(super) element: Element,
    /// The length of its payload after the edit, if that changes.
    pub(super) new_len: Option<usize>,
}

/// Steps over the elements of a JSONB blob.
pub(super) struct Walker<'a> {
    pub(super) reader: Reader<'a>,
    max_depth: usize,
    /// Whether keys and scalars are checked. The sizes in headers always are.
    checks_content: bool,
}

impl<'a> Walker<'a> {
    /// A walker of a blob that has been checked already. Its root must fill it.
    pub(super) fn trusting(blob: &'a [u8], limits: &Limits) -> Self {
        let mut reader = Reader::at_root(blob, None, limits);
        reader.strict = true;
        Self { reader, max_depth: limits.depth, checks_content: false }
    }

    /// A walker that fails on any key or scalar on its way that is not valid. The root must fill the blob.
    pub(super) fn checking(blob: &'a [u8], limits: &Limits) -> Self {
        Self { checks_content: true, ..Self::trusting(blob, limits) }
    }

    pub(super) fn root(&self) -> Result<Element> {
        self.value(0, self.blob().len())
    }

    pub(super) fn blob(&self) -> &'a [u8] {
        self.reader.input
    }

    /// The value at `at`, in a container that ends at `end`. Of a container only the header is checked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value(&self, at: usize, end: usize) -> Result<Element> {
        let value = Element::read(&self.blob()[..end], at)?;
        if self.checks_content && !value.is_container() {
            self.check_scalar(at)?;
        }
        Ok(value)
    }

    #[inline(never)]
    fn check_scalar(&self, at: usize) -> Result<()> {
        let mut reader = self.reader.clone();
        reader.at = at;
        reader.skip()
    }

    /// The key at `at`, in an object that ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn key(&self, at: usize, end: usize) -> Result<Element> {
        let key = Element::read(&self.blob()[..end], at)?;
        if self.checks_content && !(key.kind == TEXT && self.reader.plain(key).is_some()) {
            self.reader.any_key(at, true)?;
        }
        Ok(key)
    }

    /// The containers that `path` enters, outermost first, and where it leads.
    pub(super) fn walk(&self, path: &Path) -> Result<(Vec<Ancestor>, Place)> {
        let mut above = Vec::with_capacity(path.steps().len());
        let mut from = 0;
        let mut value = self.root()?;
        for (index, step) in path.steps().iter().enumerate() {
            let place = match (step, value.kind) {
                (Step::Key(key), OBJECT) => self.find_member(value, key, index)?,
                (&Step::Index(item), ARRAY) => self.find_item(value, item, index)?,
                (&Step::FromEnd(back), ARRAY) => self.find_from_end(value, back, index)?,
                _ => Place::Nowhere,
            };
            above.push(Ancestor { element: value, new_len: None });
            match place {
                Place::Present { from: start, value: found } => (from, value) = (start, found),
                _ => return Ok((above, place)),
            }
            self.check_depth(index + 1)?;
        }
        Ok((above, Place::Present { from, value }))
    }

    /// As in SQLite, a path may not lead through as many containers as the limit.
    pub(super) fn check_depth(&self, containers: usize) -> Result<()> {
        if containers < self.max_depth { Ok(()) } else { Err(Limit::Depth.exceeded()) }
    }

    fn find_member(&self, object: Element, key: &str, step: usize) -> Result<Place> {
        let mut at = object.start;
        while at < object.end {
            let label = self.key(at, object.end)?;
            let value = self.value(label.end, object.end)?;
            if self.reader.is_key(label, key)? {
                return Ok(Place::Present { from: at, value });
            }
            at = value.end;
        }
        Ok(Place::Appendable { step, at })
    }

    fn find_item(&self, array: Element, mut index: usize, step: usize) -> Result<Place> {
        let mut at = array.start;
        while at < array.end {
            let value = self.value(at, array.end)?;
            if index == 0 {
                return Ok(Place::Present { from: at, value });
            }
            index -= 1;
            at = value.end;
        }
        Ok(if index == 0 { Place::Appendable { step, at } } else { Place::Nowhere })
    }

    /// Finds the item `back` places before the end in one pass: a second cursor trails the first.
    fn find_from_end(&self, array: Element, back: usize, step: usize) -> Result<Place> {
        let mut at = array.start;
        let mut trailing = array.start;
        let mut count = 0;
        while at < array.end {
            at = self.value(at, array.end)?.end;
            count += 1;
            if count > back {
                trailing = Element::read(self.blob(), trailing)?.end;
            }
        }
        Ok(match back {
            0 => Place::Appendable { step, at },
            _ if back > count => Place::Nowhere,
            _ => Place::Present { from: trailing, value: Element::read(self.blob(), trailing)? },
        })
    }
}
