//! The paths of references, like `$.a\.b[0]`.

use alloc::collections::BTreeMap;
use bjson_core::reference::segments;

pub(crate) use bjson_core::reference::{HOLDER, PREVIOUS, Segment};

/// The number of a path in a [`Paths`].
pub(crate) type PathId = usize;

/// A set of paths, as a trie. Each path and each of its beginnings has a number, counted from 0.
#[derive(Default)]
pub(crate) struct Paths(BTreeMap<(PathId, Segment<'static>), PathId>);

impl Paths {
    /// The number of the path `$`.
    pub(crate) const ROOT: PathId = 0;

    /// How many paths have a number.
    pub(crate) fn count(&self) -> usize {
        self.0.len() + 1
    }

    /// Adds a path and returns its number, unless it is malformed.
    pub(crate) fn add(&mut self, path: &str) -> Option<PathId> {
        let mut id = Self::ROOT;
        for segment in segments(path) {
            let unused = self.count();
            id = *self.0.entry((id, segment?)).or_insert(unused);
        }
        Some(id)
    }

    /// The number of the path that extends `parent` by `segment`, if the set has it.
    pub(crate) fn child(&self, parent: Option<PathId>, segment: Segment<'_>) -> Option<PathId> {
        let children: &BTreeMap<(PathId, Segment<'_>), PathId> = &self.0;
        children.get(&(parent?, segment)).copied()
    }

    /// Whether any path of the set extends `parent`.
    pub(crate) fn has_children(&self, parent: PathId) -> bool {
        let first = (parent, Segment::Name("".into()));
        self.0.range(first..).next().is_some_and(|((found, _), _)| *found == parent)
    }
}
