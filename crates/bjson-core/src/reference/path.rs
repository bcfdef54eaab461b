//! The path in a [`Rare::Reference`](crate::Rare::Reference), like `$.a\.b[0]`.

use alloc::{borrow::Cow, collections::BTreeMap, string::String};
use core::iter;

/// The path of the container that directly holds the reference.
pub const HOLDER: &str = "..";
/// The path that repeats that of the reference before it.
pub const PREVIOUS: &str = "#-1";

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Segment<'a> {
    /// To the member with this key.
    Name(Cow<'a, str>),
    /// To the item or member in this place.
    Index(usize),
}

/// The steps of a path from the root. A malformed one is `None`.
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

/// The number of a path in a [`Paths`].
pub type PathId = usize;

/// A set of paths, as a trie. Each path and each of its beginnings has a number, counted from 0.
#[derive(Debug, Default)]
pub struct Paths(BTreeMap<(PathId, Segment<'static>), PathId>);

impl Paths {
    /// The number of the path `$`.
    pub const ROOT: PathId = 0;

    /// How many paths have a number.
    pub fn count(&self) -> usize {
        self.0.len() + 1
    }

    /// Adds a path and returns its number, unless it is malformed.
    pub fn add(&mut self, path: &str) -> Option<PathId> {
        let mut id = Self::ROOT;
        for segment in segments(path) {
            let unused = self.count();
            id = *self.0.entry((id, segment?)).or_insert(unused);
        }
        Some(id)
    }

    /// The number of the path that extends `parent` by `segment`, if the set has it.
    pub fn child(&self, parent: Option<PathId>, segment: Segment<'_>) -> Option<PathId> {
        let children: &BTreeMap<(PathId, Segment<'_>), PathId> = &self.0;
        children.get(&(parent?, segment)).copied()
    }

    /// The last step of each path, with the number of the path that it extends.
    pub(super) fn steps(&self) -> impl Iterator<Item = &(PathId, Segment<'static>)> {
        self.0.keys()
    }
}
