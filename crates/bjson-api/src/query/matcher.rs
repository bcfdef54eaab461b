//! Matching a query against a document that is read once, in order, as an edit reads it.
//!
//! The query is a nondeterministic automaton with a state for each segment. A value has the set of states
//! in which the query reaches it. So each value is seen once however many ways lead to it, and every
//! member with a repeated key is seen too.

use super::filter::{Evaluation, Memory};
use super::readers::{Document, ROOT, Readers};
use super::syntax::{Segment, Selector, Slice, Test};
use super::{Doubts, Parsed, Query, work};
use crate::{Navigate, view};
use alloc::{format, string::ToString, sync::Arc, vec, vec::Vec};
use bjson_core::{Error, ErrorKind, Result, Step};
use bjson_text::Path;

/// A bit for each segment that is due to be applied to a value, and one more if the value is a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct States(u128);

impl States {
    pub(crate) const ROOT: Self = Self(1);
    const MOST_SEGMENTS: usize = u128::BITS as usize - 1;
}

/// An item or a member that a selector may choose.
pub(crate) trait Candidate {
    fn is_named(&self, name: &str) -> bool;

    /// For an item, its index and what [`Matcher::len_if_needed`] gave for its array.
    fn index_and_len(&self) -> Option<(usize, usize)>;
}

pub(crate) struct Matcher<'q, 'de, R: Navigate<'de>> {
    segments: &'q [Segment],
    /// The segments that count from the end of an array.
    need_len: u128,
    /// The last segment, if it names a member that a timestamp has.
    names_timestamp_part: u128,
    /// The segments that are one key, and the wildcards before those.
    keys: u128,
    wildcards_before_keys: u128,
    readers: Readers<'de, R>,
    memory: Memory<'de>,
}

impl Query {
    /// The query that follows the steps of `path`.
    #[doc(hidden)]
    pub fn of_path(path: &Path) -> Self {
        let segment = |step: &Step| Segment {
            descends: false,
            selectors: vec![Selector::Step(step.clone())],
        };
        let tree = path.steps().iter().map(segment).collect();
        let parsed = Arc::new(Parsed { text: path.to_string().into(), tree, warnings: Vec::new() });
        Self { parsed, max_steps: work::MAX_STEPS }
    }
}

impl<'q, 'de, R: Navigate<'de>> Matcher<'q, 'de, R> {
    /// `root` stands before the value that `$` means.
    pub(crate) fn new(query: &'q Query, root: R) -> Result<Self> {
        let segments = &query.parsed.tree[..];
        if segments.len() > States::MOST_SEGMENTS {
            let cause =
                format!("a query in an edit can have at most {} steps", States::MOST_SEGMENTS);
            return Err(Error::new(ErrorKind::Path, cause));
        }
        let mut matcher = Self {
            segments,
            need_len: 0,
            names_timestamp_part: 0,
            keys: 0,
            wildcards_before_keys: 0,
            readers: Readers::new(root, query.max_steps),
            memory: Memory::default(),
        };
        for (number, segment) in segments.iter().enumerate() {
            let is_last = number + 1 == segments.len() && !segment.descends;
            match (segment.descends, &segment.selectors[..]) {
                (false, [Selector::Step(Step::Key(_))]) => matcher.keys |= 1 << number,
                (false, [Selector::Wildcard]) => matcher.wildcards_before_keys |= 1 << number,
                _ => {}
            }
            for selector in &segment.selectors {
                matcher.need_len |= u128::from(selector.counts_from_end()) << number;
                let is_part = matches!(selector.name(), Some("t" | "i"));
                matcher.names_timestamp_part |= u128::from(is_last && is_part) << number;
            }
        }
        matcher.wildcards_before_keys &= matcher.keys >> 1;
        Ok(matcher)
    }

    pub(crate) fn doubts(&mut self) -> &mut Doubts {
        self.readers.doubts()
    }

    #[inline]
    pub(crate) fn is_match(&self, states: States) -> bool {
        states.0 >> self.segments.len() != 0
    }

    /// Whether there can be a match inside a value with these states.
    #[inline]
    pub(crate) fn goes_on(&self, states: States) -> bool {
        states.0 & !(1 << self.segments.len()) != 0
    }

    #[inline]
    pub(crate) fn may_name_timestamp_part(&self, states: States) -> bool {
        states.0 & self.names_timestamp_part != 0
    }

    /// The keys by which the last segment would choose a member of a timestamp with these states.
    pub(crate) fn last_names(&self, states: States) -> Vec<&'q str> {
        let last = self.segments.last().filter(|_| self.may_name_timestamp_part(states));
        last.iter().flat_map(|last| &last.selectors).filter_map(Selector::name).collect()
    }

    /// The key that the query would look for in a container with these states, if that were an object
    /// instead of an array, or an array instead of an object.
    #[inline]
    pub(crate) fn key_in_other_shape(&self, states: States, is_array: bool) -> Option<&'q str> {
        let due = if is_array {
            states.0 & self.keys
        } else {
            (states.0 & self.wildcards_before_keys) << 1
        };
        self.segments.get(due.trailing_zeros() as usize)?.selectors.first()?.name()
    }

    /// The length of the next value, if a selector depends on it. Otherwise any length will do.
    #[inline]
    pub(crate) fn len_if_needed(&self, states: States, reader: &R) -> Result<usize> {
        if states.0 & self.need_len == 0 { Ok(i64::MAX as usize) } else { len(reader) }
    }

    /// The states of a child of a value with the states `parent`. `reader` stands before that child.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        parent: States,
        child: &impl Candidate,
        reader: &R,
    ) -> Result<States> {
        let mut states = 0;
        let mut due = parent.0;
        while let Some(segment) = self.segments.get(due.trailing_zeros() as usize) {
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
    /// Whether it selects the item at `index` of an array with `len` items.
    fn has(self, index: i64, len: i64) -> bool {
        let (first, count) = self.first_and_count(len);
        let distance = index - first;
        count > 0 && distance % self.step == 0 && (0..count).contains(&(distance / self.step))
    }
}
