//! Containers, and the check that they form a tree.
//!
//! A child must come after the entry that points to it, so there are no cycles. However, shared
//! children would let a few hundred bytes expand to billions of values. In the layout that YDB
//! writes, each container comes after all the containers that a walk has already visited, which is
//! cheap to check. Any other layout is checked once in full, using one bit per byte.

use crate::{index::Index, wire::*};
use alloc::vec;
use bjson_core::{Depth, Error, Result};
use core::ops::Range;

/// A container whose words lie within the tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Container {
    pub(crate) is_object: bool,
    /// The offsets of its first word, its first entry and its end.
    pub(crate) at: usize,
    pub(crate) entries: usize,
    pub(crate) end: usize,
}

impl Index<'_> {
    /// Returns the container at `at`. The word at `from` points to it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn container(&self, at: usize, from: usize) -> Result<Container> {
        let Some(head) =
            Word::at(self.bytes, at).filter(|head| at >= from + WORD && head.tag() <= OBJECT)
        else {
            return Err(bad_container(
                from,
                "entry points backwards, or not at an array or object",
            ));
        };
        let is_object = head.tag() == OBJECT;
        let size = head.payload() * WORD;
        let entries = at + WORD + if is_object { size } else { 0 };
        if entries + size > self.slots - WORD {
            return Err(bad_container(at, "runs past the end of the tree"));
        }
        Ok(Container { is_object, at, entries, end: entries + size })
    }

    /// Checks that no two containers overlap in the subtree at `at`. The word at `from` points to
    /// that subtree.
    pub(crate) fn check_subtree(
        &self,
        at: usize,
        from: usize,
        depth: Depth,
        root_depth: Depth,
    ) -> Result<()> {
        let mut reached = 0;
        let mut is_in_order =
            |words: Range<usize>| core::mem::replace(&mut reached, words.end) <= words.start;
        match self.walk(at, from, depth, &mut is_in_order)? {
            Some(_) => self.check_whole_tree(root_depth),
            None => Ok(()),
        }
    }

    /// Checks that no two containers of the document overlap.
    #[cold]
    pub(crate) fn check_whole_tree(&self, depth: Depth) -> Result<()> {
        let mut taken = vec![0u8; self.slots.div_ceil(8)];
        let mut is_free = |mut words: Range<usize>| {
            words.all(|at| {
                taken[at / 8] ^= 1 << (at % 8);
                taken[at / 8] & 1 << (at % 8) != 0
            })
        };
        let overlap = self.walk(ROOT, 0, depth, &mut is_free)?;
        overlap.map_or(Ok(()), |at| Err(bad_container(at, "is shared, or overlaps another")))
    }

    /// Calls `accept` with the byte range of each container, and returns the offset of the first
    /// one that it rejects.
    fn walk(
        &self,
        at: usize,
        from: usize,
        mut depth: Depth,
        accept: &mut impl FnMut(Range<usize>) -> bool,
    ) -> Result<Option<usize>> {
        depth.enter(at)?;
        let container = self.container(at, from)?;
        if !accept(at..container.end) {
            return Ok(Some(at));
        }
        for place in (container.entries..container.end).step_by(WORD) {
            let entry = Word::at(self.bytes, place).filter(|entry| entry.tag() == CONTAINER);
            let Some(entry) = entry else { continue };
            if let Some(refused) = self.walk(entry.payload(), place, depth, accept)? {
                return Ok(Some(refused));
            }
        }
        Ok(None)
    }
}

#[cold]
pub(crate) fn bad_container(at: usize, fault: &str) -> Error {
    Error::invalid(at, format_args!("a container {fault}"))
}
