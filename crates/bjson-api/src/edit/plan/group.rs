//! Plans several rules in one pass over a document.
//!
//! A list of rules means one rule after another, each applied to the result of the one before. Most
//! rules of a scrub never touch the same value, so they can all be matched on the original document.
//! As soon as two of them meet, the pass gives up, and the caller applies the rules one by one.
//!
//! The paths are matched with the shift-and algorithm. Each step of each path has one bit, and each
//! path has one more bit after those, which marks a match.

use super::Planner;
use crate::edit::read::{Children, Place, offset, open_container};
use crate::edit::{Action, Change, Child, New, Outcome, Rule, Target, Within};
use crate::query::SimpleStep;
use crate::{Navigate, Settings};
use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_core::{Next, Source};

/// Consecutive rules whose paths consist only of keys and wildcards.
#[derive(Debug, Default)]
pub struct Group {
    rules: Vec<Rule>,
    /// The number of bits in use.
    len: u32,
    /// The first step of each path, and the bit after its last step.
    starts: u64,
    matches: u64,
    /// The steps that apply at every depth, and the steps that select every child.
    descending: u64,
    wildcards: u64,
    /// Each key, with the steps that select it.
    keys: Vec<(Box<str>, u64)>,
    /// The [`signature`]s of all those keys.
    signatures: u64,
    /// The keys that apply only at the next level, and the wildcards that directly precede them.
    plain_keys: u64,
    wildcards_before_keys: u64,
}

/// Returns one of 64 bits, so that most other keys are ruled out without being compared.
#[inline]
fn signature(key: &str) -> u64 {
    1 << ((key.len() + 8 * usize::from(key.bytes().next().unwrap_or(0))) % 64)
}

impl Group {
    /// Adds a rule and returns true, or returns false if it must be applied on its own.
    pub fn push(&mut self, rule: &Rule) -> bool {
        let Some(steps) = simple_steps(rule) else { return false };
        if steps.is_empty() || self.len as usize + steps.len() >= u64::BITS as usize {
            return false;
        }
        self.starts |= 1 << self.len;
        for SimpleStep { key, descends } in steps {
            let bit = 1 << self.len;
            self.len += 1;
            self.descending |= if descends { bit } else { 0 };
            let Some(key) = key else {
                self.wildcards |= bit;
                continue;
            };
            self.signatures |= signature(key);
            match self.keys.iter_mut().find(|known| *known.0 == *key) {
                Some(known) => known.1 |= bit,
                None => self.keys.push((key.into(), bit)),
            }
        }
        self.matches |= 1 << self.len;
        self.len += 1;
        self.plain_keys = self.keys.iter().fold(0, |all, key| all | key.1) & !self.descending;
        self.wildcards_before_keys = self.wildcards & !self.descending & self.plain_keys >> 1;
        self.rules.push(rule.clone());
        true
    }

    /// Returns the rules, in order.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Plans all the rules on a document that has no class names or references, and sets one of the
    /// `outcomes` for each. Returns `None` if the rules must be applied one by one, which includes the
    /// case that one of them fails.
    pub(in crate::edit) fn plan<'de>(
        &self,
        mut reader: impl Navigate<'de>,
        settings: &Settings,
        outcomes: &mut [Outcome],
    ) -> Option<Change<'_>> {
        let mut search = Search { group: self, settings, outcomes };
        let (root, mut changed) = (Place::default(), Vec::new());
        search.within(&mut reader, root, self.starts, settings.limits.depth, &mut changed)?;
        Some(changed.pop().map_or(Change::Keep, |root| root.change))
    }

    /// Returns the steps that select a member with this key.
    #[inline]
    fn steps_with(&self, key: &str) -> u64 {
        if self.signatures & signature(key) == 0 {
            return 0;
        }
        self.keys.iter().find(|known| *known.0 == *key).map_or(0, |known| known.1)
    }
}

/// Returns the steps of a rule that can be part of a group. Such a rule adds no key and no nested value
/// that a later one might match, and does not depend on a position or on another value.
fn simple_steps(rule: &Rule) -> Option<Vec<SimpleStep<'_>>> {
    let (Target::Matches(query), action) = (&rule.target, &rule.action) else { return None };
    match action {
        Action::Set(New::Scalar(_)) | Action::Replace(New::Scalar(_)) => query.simple_steps(),
        Action::Remove | Action::MapStrings(_) => query.simple_steps(),
        _ => None,
    }
}

struct Search<'r, 'a> {
    group: &'r Group,
    settings: &'a Settings,
    outcomes: &'a mut [Outcome],
}

impl<'r> Search<'r, '_> {
    /// Plans the changes inside the next value, to whose children the steps in `due` apply. If there
    /// are any, adds the value to `changed`, which is faster than returning it.
    fn within<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        place: Place,
        due: u64,
        depth_left: usize,
        changed: &mut Vec<Child<'r>>,
    ) -> Option<()> {
        let group = self.group;
        let Some(Children { mut frame, is_array, offset: container, .. }) =
            open_container(reader).ok()?
        else {
            return reader.skip_unchecked().ok();
        };
        // Here and below, a rule may have missed its key in the wrong kind of container.
        if is_array && due & group.plain_keys != 0 {
            return None;
        }
        let depth_left = depth_left.saturating_sub(1);
        let for_every_child = due & group.descending | (due & group.wildcards) << 1;
        let mut children = Vec::new();
        for position in 0.. {
            let start = offset(reader);
            let named = match is_array {
                true if reader.next_item(&mut frame).ok()? => 0,
                true => break,
                false => match reader.try_key(&mut frame).ok()? {
                    Next::Key(key) => group.steps_with(key),
                    Next::End => break,
                    Next::Other => match other_key(reader, &mut frame)? {
                        Some(key) => group.steps_with(&key),
                        None => break,
                    },
                },
            };
            if named & (due & group.wildcards_before_keys) << 1 != 0 {
                return None;
            }
            let reached = for_every_child | (due & named) << 1;
            let place = Place { position, start, offset: offset(reader) };
            if reached & group.matches != 0 {
                self.act(reader, place, reached, depth_left, &mut children)?;
            } else if reached == 0 || reader.is_at_plain_scalar() {
                reader.skip_unchecked().ok()?;
            } else {
                self.within(reader, place, reached, depth_left, &mut children)?;
            }
        }
        if !children.is_empty() {
            add(changed, place, || {
                Change::Within(Within { offset: container, children, uncommon: None })
            });
        }
        Some(())
    }

    /// Applies the rule that matches the next value, unless another rule concerns that value too.
    #[inline]
    fn act<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        place: Place,
        reached: u64,
        depth_left: usize,
        changed: &mut Vec<Child<'r>>,
    ) -> Option<()> {
        let Group { rules, starts, matches, .. } = self.group;
        let matched = reached & matches;
        if matched & (matched - 1) != 0 {
            return None;
        }
        let first_step = 1u64 << (starts & (matched - 1)).ilog2();
        // An earlier rule may change something inside the value. A later one never sees its contents.
        if reached & (first_step - 1) != 0 && !reader.is_at_plain_scalar() {
            return None;
        }
        let number = (matches & (matched - 1)).count_ones() as usize;
        let outcome = self.outcomes.get_mut(number)?;
        let planner = Planner::new(&rules[number], self.settings, outcome, None);
        match (Planner { depth_left, ..planner }).act(reader).ok()? {
            Change::Keep => {}
            Change::Remove => add(changed, place, || Change::Remove),
            change => add(changed, place, || change),
        }
        Some(())
    }
}

/// Makes room first, so that the change can be built in its final place.
#[inline]
fn add<'r>(changed: &mut Vec<Child<'r>>, place: Place, change: impl FnOnce() -> Change<'r>) {
    if changed.capacity() == 0 {
        *changed = Vec::with_capacity(4);
    }
    changed.extend(core::iter::once_with(|| place.with(change())));
}

/// Reads a key that cannot be borrowed from the input. The inner `None` is the end of the object.
#[inline(never)]
fn other_key<'de, R: Source<'de>>(reader: &mut R, frame: &mut R::Frame) -> Option<Option<String>> {
    match reader.other_key(frame, false).ok()? {
        Some(key) => Some(Some(key.text()?.into())),
        None => Some(None),
    }
}
