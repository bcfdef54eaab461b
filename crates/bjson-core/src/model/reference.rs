//! The path in a [`Rare::Reference`](crate::Rare::Reference), like `$.a\.b[0]`.

use alloc::{borrow::Cow, string::String};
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
