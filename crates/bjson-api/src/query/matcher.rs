//! Matches a query against a document that is read once from start to end, as it is during an
//! edit.
//!
//! The query is a nondeterministic automaton with one state per segment. Each value has the set
//! of states in which the query reaches it. As a result, each value is visited once no matter how
//! many routes lead to it, and members with duplicate keys are all visited.

use super::filter::{Evaluation, Memory};
use super::readers::{Document, ROOT, Readers};
use super::syntax::{Segment, Selector, Slice, Test};
use super::{Doubts, Parsed, Query, work};
use crate::edit::Wanted;
use crate::{Navigate, view};
use alloc::{format, string::ToString, sync::Arc, vec, vec::Vec};
use bjson_core::{Error, ErrorKind, Result, Step};
use bjson_text::Path;

/// A set with one bit for each segment that applies to a value next, and one more bit that is set
/// if the value is a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct States(u128);

impl States {
    pub(crate) const ROOT: Self = Self(1);
    const MOST_SEGMENTS: usize = u128::BITS as usize - 1;
}

/// An item or a member that a selector may choose.
pub(crate) trait Candidate {
    fn is_named(&self, name: &str) -> bool;

    /// For an array item, returns its index and the result of [`Matcher::len_if_needed`] for its
    /// array.
    fn index_and_len(&self) -> Option<(usize, usize)>;
}

/// The segments of a query, and sets of them in the form of [`States`].
#[derive(Debug, Default)]
pub(super) struct Automaton {
    pub(super) segments: Vec<Segment>,
    /// The bit that marks a match. It is zero if there are too many segments.
    accepting: u128,
    /// The segments that count from the end of an array.
    need_len: u128,
    /// The last segment, if it names a member of a timestamp.
    names_timestamp_part: u128,
    /// The segments that consist of a single key, and the wildcards that directly precede them.
    keys: u128,
    wildcards_before_keys: u128,
}

impl From<Vec<Segment>> for Automaton {
    fn from(segments: Vec<Segment>) -> Self {
        let mut sets = Self::default();
        if segments.len() > States::MOST_SEGMENTS {
            return Self { segments, ..sets };
        }
        for (number, segment) in segments.iter().enumerate() {
            let is_last = number + 1 == segments.len() && !segment.descends;
            match (segment.descends, &segment.selectors[..]) {
                (false, [Selector::Step(Step::Key(_))]) => sets.keys |= 1 << number,
                (false, [Selector::Wildcard]) => sets.wildcards_before_keys |= 1 << number,
                _ => {}
            }
            for selector in &segment.selectors {
                sets.need_len |= u128::from(selector.counts_from_end()) << number;
                let is_part = matches!(selector.name(), Some("t" | "i"));
                sets.names_timestamp_part |= u128::from(is_last && is_part) << number;
            }
        }
        sets.wildcards_before_keys &= sets.keys >> 1;
        Self { accepting: 1 << segments.len(), segments, ..sets }
    }
}

pub(crate) struct Matcher<'q, 'de, R: Navigate<'de>> {
    automaton: &'q Automaton,
    readers: Readers<'de, R>,
    memory: Memory<'de>,
}

/// A segment that selects one key or, if `key` is `None`, every child.
pub(crate) struct SimpleStep<'q> {
    pub(crate) key: Option<&'q str>,
    pub(crate) descends: bool,
}

impl Query {
    /// Returns the segments if they are all simple, and none of them can lead into a timestamp.
    pub(crate) fn simple_steps(&self) -> Option<Vec<SimpleStep<'_>>> {
        let automaton = &self.parsed.tree;
        let steps =
            automaton.segments.iter().map(
                |&Segment { descends, ref selectors }| match &selectors[..] {
                    [Selector::Wildcard] => Some(SimpleStep { key: None, descends }),
                    [Selector::Step(Step::Key(key))] => {
                        Some(SimpleStep { key: Some(key), descends })
                    }
                    _ => None,
                },
            );
        steps.collect::<Option<_>>().filter(|_| automaton.names_timestamp_part == 0)
    }

    /// Creates a query that follows the steps of `path`.
    #[doc(hidden)]
    pub fn of_path(path: &Path) -> Self {
        let segment = |step: &Step| Segment {
            descends: false,
            selectors: vec![Selector::Step(step.clone())],
        };
        let tree = path.steps().iter().map(segment).collect::<Vec<_>>().into();
        let parsed = Arc::new(Parsed { text: path.to_string().into(), tree, warnings: Vec::new() });
        Self { parsed, max_steps: work::MAX_STEPS }
    }
}

impl<'q, 'de, R: Navigate<'de>> Matcher<'q, 'de, R> {
    /// Creates a matcher. `root` must be positioned at the value that `$` refers to.
    #[inline]
    pub(crate) fn new(query: &'q Query, root: R) -> Result<Self> {
        let automaton = &query.parsed.tree;
        if automaton.accepting == 0 {
            let cause =
                format!("a query in an edit can have at most {} steps", States::MOST_SEGMENTS);
            return Err(Error::new(ErrorKind::Path, cause));
        }
        let readers = Readers::new(root, query.max_steps);
        Ok(Self { automaton, readers, memory: Memory::default() })
    }

    pub(crate) fn doubts(&mut self) -> &mut Doubts {
        self.readers.doubts()
    }

    #[inline]
    pub(crate) fn is_match(&self, states: States) -> bool {
        states.0 & self.automaton.accepting != 0
    }

    /// Returns true if a value with these states can contain a match.
    #[inline]
    pub(crate) fn goes_on(&self, states: States) -> bool {
        states.0 & !self.automaton.accepting != 0
    }

    #[inline]
    pub(crate) fn may_name_timestamp_part(&self, states: States) -> bool {
        states.0 & self.automaton.names_timestamp_part != 0
    }

    /// Returns the keys that the last segment would select in a timestamp with these states.
    pub(crate) fn last_names(&self, states: States) -> Vec<&'q str> {
        let last = self.automaton.segments.last().filter(|_| self.may_name_timestamp_part(states));
        last.iter().flat_map(|last| &last.selectors).filter_map(Selector::name).collect()
    }

    /// Returns the key that the query would look for in a container with these states, if the
    /// container were an object instead of an array, or vice versa.
    #[inline]
    pub(crate) fn key_in_other_shape(&self, states: States, is_array: bool) -> Option<&'q str> {
        let due = if is_array {
            states.0 & self.automaton.keys
        } else {
            (states.0 & self.automaton.wildcards_before_keys) << 1
        };
        self.automaton.segments.get(due.trailing_zeros() as usize)?.selectors.first()?.name()
    }

    /// Returns the only key that matters in an object with these states, if there is just one.
    #[inline]
    pub(crate) fn wanted(&self, states: States) -> Option<Wanted<'q>> {
        let segment = self.automaton.segments.get(states.0.trailing_zeros() as usize)?;
        match &segment.selectors[..] {
            [Selector::Step(Step::Key(key))] if states.0.is_power_of_two() => {
                Some(Wanted { key, at_any_depth: segment.descends })
            }
            _ => None,
        }
    }

    /// Returns the length of the next value if a selector depends on it, and a placeholder
    /// otherwise.
    #[inline]
    pub(crate) fn len_if_needed(&self, states: States, reader: &R) -> Result<usize> {
        if states.0 & self.automaton.need_len == 0 { Ok(i64::MAX as usize) } else { len(reader) }
    }

    /// Returns the states of a child whose parent has the states `parent`. `reader` must be
    /// positioned at that child.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        parent: States,
        child: &impl Candidate,
        reader: &R,
    ) -> Result<States> {
        let mut states = 0;
        let mut due = parent.0;
        while let Some(segment) = self.automaton.segments.get(due.trailing_zeros() as usize) {
            let bit = due & due.wrapping_neg();
            due ^= bit;
            if segment.descends {
                states |= bit;
            }
            for selector in &segment.selectors {
                let is_chosen = match (selector, child.index_and_len()) {
                    (Selector::Wildcard, _) => true,
                    (Selector::Filter(test), _) => self.holds(test, reader)?,
                    (Selector::Step(Step::Key(name)), _) => child.is_named(name),
                    (&Selector::Step(Step::Index(wanted)), Some((index, _))) => index == wanted,
                    (&Selector::Step(Step::FromEnd(back)), Some((index, len))) => {
                        len - index == back
                    }
                    (Selector::Slice(slice), Some((index, len))) => {
                        slice.has(index as i64, len as i64)
                    }
                    _ => false,
                };
                if is_chosen {
                    states |= bit << 1;
                    break;
                }
            }
        }
        Ok(States(states))
    }

    #[inline(never)]
    fn holds(&mut self, test: &Test, candidate: &R) -> Result<bool> {
        self.readers.push(candidate.clone())?;
        let slot = self.readers.top();
        let holds =
            Evaluation { document: &mut self.readers, memory: &mut self.memory }.holds(test, slot);
        self.readers.truncate(ROOT);
        holds
    }
}

#[inline(never)]
fn len<'de, R: Navigate<'de>>(reader: &R) -> Result<usize> {
    Ok(view::len(&mut reader.clone())?.unwrap_or(0))
}

impl Selector {
    fn name(&self) -> Option<&str> {
        if let Self::Step(Step::Key(name)) = self { Some(name) } else { None }
    }

    fn counts_from_end(&self) -> bool {
        match self {
            Self::Slice(slice) => slice.needs_len(),
            other => matches!(other, Self::Step(Step::FromEnd(_))),
        }
    }
}

impl Slice {
    /// Returns true if the slice selects the item at `index` in an array of `len` items.
    fn has(self, index: i64, len: i64) -> bool {
        let (first, count) = self.first_and_count(len);
        let distance = index - first;
        count > 0 && distance % self.step == 0 && (0..count).contains(&(distance / self.step))
    }
}
