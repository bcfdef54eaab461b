//! An index of where objects end, so that the second pass of a survey does not have to skim them again.

use alloc::vec::Vec;
use core::ops::Range;

/// Only this many levels are indexed. Together with [`MIN_SIZE`], this keeps the index smaller than the
/// document.
const LEVELS: usize = 4;
/// A smaller object is quick to skim.
const MIN_SIZE: usize = 128;

/// The byte ranges of the large objects near the root of a document.
#[derive(Default)]
pub(super) struct LargeObjects {
    /// Sorted by their start. The range of an object that is still open is empty.
    spans: Vec<Range<usize>>,
    /// For each level, the index in `spans` of the object that is open there.
    open: [usize; LEVELS],
    depth: usize,
}

impl LargeObjects {
    /// Records that an object starts at offset `start`.
    #[inline]
    pub(super) fn open(&mut self, start: usize) {
        if let Some(index) = self.open.get_mut(self.depth) {
            *index = self.spans.len();
            self.spans.push(start..start);
        }
        self.depth += 1;
    }

    /// Records that the innermost open object, if there is one, ends before offset `end`.
    #[inline]
    pub(super) fn close(&mut self, end: usize) {
        let Some(depth) = self.depth.checked_sub(1) else { return };
        self.depth = depth;
        let Some(&index) = self.open.get(depth) else { return };
        if end - self.spans[index].start >= MIN_SIZE {
            self.spans[index].end = end;
        } else {
            self.spans.truncate(index);
        }
    }

    /// Returns the end of the object that starts at offset `start`, if it is in the index.
    pub(super) fn end_of(&self, start: usize) -> Option<usize> {
        let index = self.spans.binary_search_by_key(&start, |span| span.start).ok()?;
        Some(self.spans[index].end).filter(|&end| end > start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_large_closed_objects_near_the_root_have_an_end() {
        let mut objects = LargeObjects::default();
        objects.close(0);
        (1..=5).for_each(|start| objects.open(start));
        [500, 501, 502].into_iter().for_each(|end| objects.close(end));
        objects.open(600);
        objects.close(610);
        objects.close(700);
        let ends = [1, 2, 3, 4, 5, 600].map(|start| objects.end_of(start));
        assert_eq!(ends, [None, Some(700), Some(502), Some(501), None, None]);
    }
}
