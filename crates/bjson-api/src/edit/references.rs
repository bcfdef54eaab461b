//! Edits documents that contain references, without changing what any reference means.
//!
//! A reference is a path, so an edit anywhere may redirect it. For example, removing an item
//! shifts the items after it. The edit is therefore made on a copy, in which every remaining
//! reference must still lead to an equal value. A reference's target may change only if the edit
//! also selects that change through the reference.

use super::plan::{Planner, refusal};
use super::read::offset;
use super::{Change, Child, Job, New, Outcome, Rule, copy};
use crate::{Codec, Navigate, Settings, ops};
use alloc::{borrow::Cow, collections::BTreeSet, format, sync::Arc, vec, vec::Vec};
use bjson_core::{Encoder, Kind, Result};
use bjson_sharing::reference::{Destination, PREVIOUS, References};
use bjson_types::{Adapter, Extended};
use bjson_value::Value;
use core::ops::Range;

/// The parts of a document that an edit touches, as reader offsets.
#[derive(Default)]
pub(super) struct Trace {
    /// The values that are removed or replaced, in order.
    pub(super) dropped: Vec<Range<usize>>,
    /// The values that are kept but get a different index or key.
    #[cfg_attr(not(feature = "query"), allow(dead_code))]
    pub(super) moved: Vec<Range<usize>>,
    /// The query's states at each value that it reached and that may contain a match.
    #[cfg(feature = "query")]
    pub(super) states: alloc::collections::BTreeMap<usize, crate::query::States>,
}

impl Trace {
    /// Records that the items of the array that ends at `end` shift, starting at the first removed
    /// item.
    pub(super) fn note_shifted_items(&mut self, changed: &[Child<'_>], end: usize) {
        let removed = changed.iter().find(|item| matches!(item.change, Change::Remove));
        self.moved.extend(removed.map(|item| item.offset..end));
    }
}

/// A binary format or JSON text, to which a plan can be applied and whose result can be read back.
pub(super) trait Medium {
    type Reader<'a>: Navigate<'a>;

    fn settings(&self) -> &Settings;

    fn reader<'a>(&self, document: &'a [u8]) -> Result<Self::Reader<'a>>;

    /// Applies `change` and returns the new document. `reader` must be positioned at the root.
    fn write<'a>(&mut self, reader: Self::Reader<'a>, change: &Change<'_>) -> Result<Vec<u8>>;
}

/// A format's documents, written through an adapter that counts the losses.
struct Binary<'a, C: Codec>(&'a C, &'a mut Adapter<C::Writer>);

impl<C: Codec> Medium for Binary<'_, C> {
    type Reader<'a> = C::Reader<'a>;

    fn settings(&self) -> &Settings {
        self.0.settings()
    }

    fn reader<'a>(&self, document: &'a [u8]) -> Result<C::Reader<'a>> {
        self.0.new_reader(document)
    }

    fn write<'a>(&mut self, mut reader: C::Reader<'a>, change: &Change<'_>) -> Result<Vec<u8>> {
        let start = self.1.sink.output().len();
        ops::write_document(self.1, |out| copy::write(&mut reader, change, out))?;
        Ok(self.1.sink.output().split_off(start))
    }
}

/// Implements [`Editable::apply_job`](super::Editable::apply_job) for a format that has references
/// and whose documents are independent of each other.
///
/// # Errors
/// If the edit fails for any of the usual reasons, or would change what a reference means.
pub fn apply_with_references<C: Codec>(
    codec: &C,
    bytes: &[u8],
    job: Job<'_>,
    out: &mut Adapter<C::Writer>,
) -> Result<Outcome> {
    let (edited, outcome) = apply(&mut Binary(codec, out), bytes, job)?;
    out.sink.output().extend_from_slice(&edited);
    Ok(outcome)
}

/// Applies a job and returns the edited document, which is empty if nothing was written.
pub(super) fn apply<M: Medium>(
    medium: &mut M,
    document: &[u8],
    job: Job<'_>,
) -> Result<(Vec<u8>, Outcome)> {
    let mut root = medium.reader(document)?;
    let references = root.references()?;
    let mut trace = Trace::default();
    let mut outcome = Outcome::default();
    let needed_trace = references.is_some().then_some(&mut trace);
    let planner = Planner::new(job.rule, medium.settings(), &mut outcome, needed_trace);
    let change = planner.document(root.clone(), job.items)?;
    if outcome.is_written {
        refuse_new_references(job.rule)?;
    }
    let Some(references) = references else {
        let edited = outcome.is_written.then(|| medium.write(root, &change));
        return Ok((edited.transpose()?.unwrap_or_default(), outcome));
    };
    let before = Before { root, references, trace };
    #[cfg(feature = "query")]
    before.refuse_matches_in_targets(job.rule, medium.settings())?;
    if !outcome.is_written {
        return Ok((Vec::new(), outcome));
    }
    if let Some(spelled_out) = before.spell_out_orphans(job.rule, medium.settings())? {
        let document = medium.write(before.root, &spelled_out)?;
        return apply(medium, &document, job);
    }
    let edited = medium.write(before.root.clone(), &change)?;
    before.check_against(medium.reader(&edited)?)?;
    Ok((edited, outcome))
}

fn refuse_new_references(rule: &Rule) -> Result<()> {
    let mut values = rule.action.value().into_iter().flat_map(New::descendants);
    if values.all(|(value, _)| value.kind() != Kind::Reference) {
        return Ok(());
    }
    Err(refusal(
        "the new value has a reference, whose path would mean another place here; give the value that it refers to instead",
    ))
}

/// The document before the edit.
struct Before<R> {
    root: R,
    references: Arc<References>,
    trace: Trace,
}

impl<'de, R: Navigate<'de>> Before<R> {
    fn is_dropped(&self, offset: usize) -> bool {
        let later = self.trace.dropped.partition_point(|span| span.end <= offset);
        self.trace.dropped.get(later).is_some_and(|span| span.contains(&offset))
    }

    /// Returns the offsets of the references that remain after the edit.
    fn survivors(&self) -> impl Iterator<Item = usize> {
        self.references.positions().filter(|&at| !self.is_dropped(at))
    }

    /// `#-1` repeats the path of the previous reference. Returns a plan that writes out the full
    /// path of each such reference that would otherwise repeat a different path after the edit.
    fn spell_out_orphans<'r>(
        &self,
        rule: &'r Rule,
        settings: &Settings,
    ) -> Result<Option<Change<'r>>> {
        let repeat = Value::from(Extended::Reference(PREVIOUS.into()));
        let mut orphans = BTreeSet::new();
        let mut previous = PREVIOUS;
        for at in self.survivors() {
            let path = self.references.get(at).0;
            if path != previous && value_at(&self.root, at)? == repeat {
                orphans.insert(at);
            }
            previous = path;
        }
        if orphans.is_empty() {
            return Ok(None);
        }
        let mut outcome = Outcome::default();
        let planner = &mut Planner::new(rule, settings, &mut outcome, None);
        let change = self.spell_out(planner, &mut self.root.clone(), &mut orphans)?;
        match orphans.first() {
            // The reference is inside a key or under a class name.
            Some(&at) => Err(self.changed_meaning(at)),
            None => Ok(Some(change)),
        }
    }

    fn spell_out<'r>(
        &self,
        planner: &mut Planner<'r, '_>,
        reader: &mut R,
        orphans: &mut BTreeSet<usize>,
    ) -> Result<Change<'r>> {
        let at = offset(reader);
        if !orphans.remove(&at) {
            return planner.within(reader, &mut |planner, reader, _| {
                self.spell_out(planner, reader, orphans)
            });
        }
        reader.skip_unchecked()?;
        let reference = Value::from(Extended::Reference(self.references.get(at).0.into()));
        Ok(Change::Put(Cow::Owned(reference.into())))
    }

    /// Rejects the edit unless every reference in the edited document means the same as before.
    fn check_against<'a>(&self, mut edited: impl Navigate<'a>) -> Result<()> {
        let Some(now) = edited.references()? else { return Ok(()) };
        let mut known_equal = BTreeSet::new();
        #[cfg(feature = "query")]
        let moved = merged(&self.trace.moved);
        for (then_at, now_at) in self.survivors().zip(now.positions()) {
            let is_kept = match (self.references.get(then_at).1, now.get(now_at).1) {
                // A reference to an enclosing container, such as from a child to its parent, still
                // means that container.
                (Destination::Value(old), Destination::Value(new))
                    if old.span.contains(&then_at) && new.span.contains(&now_at) =>
                {
                    true
                }
                #[cfg(feature = "query")]
                (Destination::Value(old), Destination::Value(_))
                    if self.follows_target(then_at, old.span.start, &moved) =>
                {
                    true
                }
                (Destination::Value(old), Destination::Value(new)) => {
                    let (old, new) = (old.span.start, new.span.start);
                    !known_equal.insert((old, new))
                        || without_paths(value_at(&self.root, old)?)
                            == without_paths(value_at(&edited, new)?)
                }
                (old, new) => core::mem::discriminant(old) == core::mem::discriminant(new),
            };
            if !is_kept {
                return Err(self.changed_meaning(then_at));
            }
        }
        Ok(())
    }

    fn changed_meaning(&self, at: usize) -> bjson_core::Error {
        refusal(format!(
            "the edit would change what the reference {} means; first replace each such reference with the value that it refers to",
            self.references.get(at).0
        ))
    }
}

#[cfg(feature = "query")]
impl<'de, R: Navigate<'de>> Before<R> {
    /// Returns true if the query reached the reference at `at` in the same states as its `target`,
    /// and the target does not move. In that case the target gets exactly the changes that the
    /// query selects through the reference.
    fn follows_target(&self, at: usize, target: usize, moved: &[Range<usize>]) -> bool {
        let states = |offset| self.trace.states.get(&offset);
        let later = moved.partition_point(|span| span.end <= target);
        let is_moved = moved.get(later).is_some_and(|span| span.contains(&target));
        states(at).is_some() && states(at) == states(target) && !is_moved
    }

    /// Rejects a query that matches a value through a reference, unless it also matches that value
    /// at the target itself. Otherwise the match would be left unchanged.
    fn refuse_matches_in_targets(&self, rule: &Rule, settings: &Settings) -> Result<()> {
        let super::Target::Matches(query) = &rule.target else { return Ok(()) };
        let mut matcher = crate::query::Matcher::new(query, self.root.clone())?;
        let mut searched = BTreeSet::new();
        let mut pending: Vec<_> =
            self.trace.states.iter().map(|(&at, &states)| (at, states)).collect();
        while let Some((at, states)) = pending.pop() {
            let Destination::Value(target) = self.references.get(at).1 else { continue };
            let target = target.span.start;
            if self.trace.states.get(&target) == Some(&states) || !searched.insert((target, states))
            {
                continue;
            }
            let mut trace = Trace::default();
            let mut outcome = Outcome::default();
            let mut planner = Planner::new(rule, settings, &mut outcome, Some(&mut trace));
            let change = planner.search(&mut self.root.moved_to(target), &mut matcher, states)?;
            if !matches!(change, Change::Keep) {
                return Err(super::plan::into_reference());
            }
            pending.extend(trace.states);
        }
        Ok(())
    }
}

/// Sorts `spans` and merges those that overlap.
#[cfg(feature = "query")]
fn merged(spans: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut spans = spans.to_vec();
    spans.sort_unstable_by_key(|span| span.start);
    spans.dedup_by(|later, earlier| {
        let overlaps = later.start < earlier.end;
        if overlaps {
            earlier.end = earlier.end.max(later.end);
        }
        overlaps
    });
    spans
}

fn value_at<'de>(root: &impl Navigate<'de>, offset: usize) -> Result<Value> {
    Value::from_source(&mut root.moved_to(offset), true)
}

/// Clears the path of each reference in `root`, because references are checked separately.
fn without_paths(mut root: Value) -> Value {
    let mut pending = vec![&mut root];
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(members) => pending.extend(members.iter_mut().map(|(_, value)| value)),
            Value::Map(pairs) => {
                pending.extend(pairs.iter_mut().flat_map(|(key, value)| [key, value]))
            }
            Value::Typed(typed) => pending.push(&mut typed.1),
            Value::Extended(extended) => {
                if let Extended::Reference(path) = &mut **extended {
                    path.clear();
                }
            }
            _ => {}
        }
    }
    root
}
