//! Finds every match of a query in a single pass over the document.

use super::{Entered, Planner, keep};
use crate::edit::read::{Place, Slot, has_member, offset};
use crate::edit::types::{ScalarType, Type};
use crate::edit::{Action, Change, Within};
use crate::query::{Candidate, Matcher, States};
use crate::{Navigate, Query};
use alloc::{boxed::Box, vec::Vec};
use bjson_core::{Kind, Result};

impl<'r> Planner<'r, '_> {
    pub(super) fn matches<'de, R: Navigate<'de>>(
        &mut self,
        mut reader: R,
        query: &Query,
    ) -> Result<Change<'r>> {
        let mut matcher = Matcher::new(query, reader.clone())?;
        if matcher.is_match(States::ROOT) {
            self.rule.action.check_steps(&[])?;
            return self.act(&mut reader);
        }
        *matcher.doubts() = self.outcome.doubts;
        let change = self.search(&mut reader, &mut matcher, States::ROOT)?;
        self.outcome.doubts = *matcher.doubts();
        Ok(change)
    }

    /// Plans the changes inside the next value, which the query has reached in these `states`.
    pub(in crate::edit) fn search<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        matcher: &mut Matcher<'_, 'de, R>,
        states: States,
    ) -> Result<Change<'r>> {
        if !matcher.goes_on(states) {
            return keep(reader);
        }
        let mut second_look = self.prepare(reader, matcher, states);
        let len = matcher.len_if_needed(states, reader)?;
        let entered = self.enter(reader, matcher.wanted(states), |planner, reader, slot| {
            if let Some(key) = matcher.key_in_other_shape(states, slot.key.is_none()) {
                planner.note_other_shape(reader, slot, key)?;
            }
            let states = matcher.advance(states, &InContainer { slot, len }, reader)?;
            match (matcher.is_match(states), &mut second_look, &planner.rule.action) {
                (false, ..) => planner.search(reader, matcher, states),
                (true, Some(object), Action::Rename(_)) => {
                    let change = planner.search(reader, matcher, states);
                    object.renamed.push((slot.place, offset(reader)));
                    change
                }
                (true, ..) => planner.act(reader),
            }
        });
        match second_look {
            None => entered.map(Entered::into_change),
            Some(value) => self.look_again(entered, value, matcher, states),
        }
    }

    /// Records whether the query misses a member with this key because it expects an object where
    /// there is an array, or vice versa. `reader` is positioned at the child in `slot`.
    #[inline(never)]
    fn note_other_shape<'de, R: Navigate<'de>>(
        &mut self,
        reader: &R,
        slot: &Slot<'de>,
        key: &str,
    ) -> Result<()> {
        self.outcome.missed_other_shape |= match slot.key {
            None => has_member(reader, key)?,
            Some(_) => slot.is_named(key) && !has_member(reader, key)?,
        };
        Ok(())
    }

    /// Records that the search has reached the next value, and saves the reader if the value may
    /// need to be read again.
    #[inline]
    fn prepare<'de, R: Navigate<'de>>(
        &mut self,
        reader: &R,
        matcher: &Matcher<'_, 'de, R>,
        states: States,
    ) -> Option<Box<SecondLook<R>>> {
        if let Some(trace) = &mut self.trace {
            trace.states.insert(offset(reader), states);
        }
        let renames = matches!(self.rule.action, Action::Rename(_));
        (renames || matcher.may_name_timestamp_part(states)).then(|| SecondLook::at(reader))
    }

    /// Finishes an object in which members are renamed, or a timestamp whose members the query names.
    #[inline(never)]
    #[allow(
        clippy::boxed_local,
        reason = "unboxing it in the caller would enlarge its stack frame"
    )]
    fn look_again<'de, R: Navigate<'de>>(
        &mut self,
        entered: Result<Entered<'r>>,
        value: Box<SecondLook<R>>,
        matcher: &Matcher<'_, 'de, R>,
        states: States,
    ) -> Result<Change<'r>> {
        match entered? {
            Entered::Scalar(Some(ScalarType::Other(Kind::Timestamp))) => {
                self.in_timestamp(value.reader, &matcher.last_names(states))
            }
            entered if value.renamed.is_empty() => Ok(entered.into_change()),
            entered => self.rename_members(*value, entered.into_within()),
        }
    }

    /// Adds the new key to the changes `within` an object.
    fn rename_members<'de, R: Navigate<'de>>(
        &mut self,
        SecondLook { mut reader, renamed }: SecondLook<R>,
        mut within: Within<'r>,
    ) -> Result<Change<'r>> {
        let Action::Rename(key) = &self.rule.action else { return Ok(within.into_change()) };
        let positions: Vec<usize> = renamed.iter().map(|member| member.0.position).collect();
        let Some(key) = self.rename(&Type::read(&mut reader, 1)?, &positions, key)? else {
            return Ok(within.into_change());
        };
        let mut inner = core::mem::take(&mut within.children).into_iter().peekable();
        for (place, end) in renamed {
            let position = place.position;
            within
                .children
                .extend(core::iter::from_fn(|| inner.next_if(|child| child.position < position)));
            let own = inner.next_if(|child| child.position == position);
            let change =
                Change::Rename(Box::new((key.clone(), own.map_or(Change::Keep, |own| own.change))));
            within.children.push(place.with(change));
            if let Some(trace) = &mut self.trace {
                trace.moved.push(place.offset..end);
            }
        }
        within.children.extend(inner);
        Ok(within.into_change())
    }
}

/// A value that may need to be read again after it has been searched.
struct SecondLook<R> {
    reader: R,
    /// The place of each member to rename, and the offset at which it ends.
    renamed: Vec<(Place, usize)>,
}

impl<R: Clone> SecondLook<R> {
    /// Saves the reader in a box, to keep it off the stack of the recursive caller.
    #[inline(never)]
    fn at(reader: &R) -> Box<Self> {
        Box::new(Self { reader: reader.clone(), renamed: Vec::new() })
    }
}

struct InContainer<'a, 'de> {
    slot: &'a Slot<'de>,
    len: usize,
}

impl Candidate for InContainer<'_, '_> {
    #[inline]
    fn is_named(&self, name: &str) -> bool {
        self.slot.is_named(name)
    }

    #[inline]
    fn index_and_len(&self) -> Option<(usize, usize)> {
        self.slot.key.is_none().then_some((self.slot.place.position, self.len))
    }
}
