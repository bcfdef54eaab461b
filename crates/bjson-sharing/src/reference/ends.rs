//! Chooses among the values that a path matches.
//!
//! Inside a `HashSet`, older versions of fastjson2 omit the element's index from a path, so
//! `$.roles.site` can mean either `$.roles[0].site` or `$.roles[1].site`. Such values are called
//! candidates here.

use super::{Destination, Target};

/// The kind of value at the end of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Null or a reference. Java never writes a reference to either.
    Unshared,
    Scalar,
    Container,
}

/// What a search has learned about one path.
#[derive(Clone, Default)]
pub(super) struct Ends {
    /// True if a reference has this path.
    pub(super) is_goal: bool,
    /// True if a longer path continues from here with a name.
    pub(super) has_names: bool,
    /// True if a longer path continues from here with an index.
    pub(super) has_indexes: bool,
    /// The value that matches with no index omitted. As in Java, the last of several wins.
    pub(super) exact: Option<Target>,
    /// The first two candidates, which are enough to detect an ambiguity.
    candidates: [Option<Target>; 2],
    /// The position of the first candidate that is an array or an object.
    first_container: Option<usize>,
}

impl Ends {
    pub(super) fn add_candidate(&mut self, target: Target, shape: Shape) {
        if shape == Shape::Unshared {
            return;
        }
        let start = target.span.start;
        if shape == Shape::Container {
            self.first_container = Some(self.first_container.map_or(start, |at| at.min(start)));
        }
        let is_later =
            |known: &Option<Target>| known.as_ref().is_none_or(|it| it.span.start > start);
        let [first, second] = &mut self.candidates;
        if is_later(first) {
            *second = first.replace(target);
        } else if is_later(second) {
            *second = Some(target);
        }
    }

    /// Returns the destination of this path for the reference at position `at`.
    pub(super) fn seen_from(&self, at: usize) -> Destination {
        let is_earlier = |target: &&Target| target.span.start < at;
        let mut candidates = self.candidates.iter().flatten().filter(is_earlier);
        let target = match (self.exact.as_ref(), candidates.next(), candidates.next()) {
            // In a set of lists, `[1]` may be the second list or the second item of any list.
            (Some(exact), ..) if is_earlier(&exact) => match self.first_container {
                Some(rival) if rival < at => return Destination::Ambiguous,
                _ => exact,
            },
            (_, Some(_), Some(_)) => return Destination::Ambiguous,
            (_, Some(only), None) | (Some(only), None, _) => only,
            (None, None, _) => return Destination::Nowhere,
        };
        Destination::Value(target.clone())
    }
}
