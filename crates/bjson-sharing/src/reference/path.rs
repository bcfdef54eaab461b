//! The path in a [`Rare::Reference`](bjson_core::Rare::Reference), like `$.a\.b[0]`.

use alloc::{borrow::Cow, collections::BTreeMap, string::String};
use core::iter;

/// The path of the container that directly contains the reference.
pub const HOLDER: &str = "..";
/// The path that repeats the previous reference's path.
pub const PREVIOUS: &str = "#-1";

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Segment<'a> {
    /// Selects the member with this key.
    Name(Cow<'a, str>),
    /// Selects the item or member at this index.
    Index(usize),
}

/// Returns the steps of a path from the root, yielding `None` for a malformed step.
pub fn segments(path: &str) -> impl Iterator<Item = Option<Segment<'static>>> {
    let steps = path.strip_prefix('$');
    let mut rest = steps.unwrap_or_default().chars().peekable();
    let no_root = steps.is_none().then_some(None);
    no_root.into_iter().chain(iter::from_fn(move || {
        let first = rest.next()?;
        let mut text = String::new();
        while let Some(next) = rest.next_if(|next| !matches!(next, '.' | '[')) {
            let Some(literal) = (if next == '\\' { rest.next() } else { Some(next) }) else {
                return Some(None);
            };
            text.push(literal);
        }
        Some(match first {
            '.' => Some(Segment::Name(text.into())),
            '[' => text.strip_suffix(']').and_then(|index| index.parse().ok()).map(Segment::Index),
            _ => None,
        })
    }))
}

/// The ID of a path in a [`Paths`].
pub type PathId = usize;

/// A set of paths, stored as a trie. Each path and each prefix has an ID, counting from 0.
#[derive(Debug, Default)]
pub struct Paths(BTreeMap<(PathId, Segment<'static>), PathId>);

impl Paths {
    /// The ID of the path `$`.
    pub const ROOT: PathId = 0;

    /// Returns the number of paths that have an ID.
    pub fn count(&self) -> usize {
        self.0.len() + 1
    }

    /// Adds a path and returns its ID, or returns `None` if it is malformed.
    pub fn add(&mut self, path: &str) -> Option<PathId> {
        let mut id = Self::ROOT;
        for segment in segments(path) {
            let unused = self.count();
            id = *self.0.entry((id, segment?)).or_insert(unused);
        }
        Some(id)
    }

    /// Returns the ID of the path that extends `parent` by `segment`, if it is in the set.
    pub fn child(&self, parent: Option<PathId>, segment: Segment<'_>) -> Option<PathId> {
        let children: &BTreeMap<(PathId, Segment<'_>), PathId> = &self.0;
        children.get(&(parent?, segment)).copied()
    }

    /// Returns the parent ID and the last step of each path.
    pub(super) fn steps(&self) -> impl Iterator<Item = &(PathId, Segment<'static>)> {
        self.0.keys()
    }
}
