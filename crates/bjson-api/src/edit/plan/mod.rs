//! Defines what each edit means, by turning a rule and a document into a set of
//! changes.
//!
//! `path`, `matches` and `patch` find the places to change. This file decides what
//! happens at each one.

mod fit;
#[cfg(feature = "query")]
mod group;
#[cfg(feature = "query")]
mod matches;
mod patch;
mod path;

#[cfg(feature = "query")]
pub use group::Group;

use super::read::{Nested, Slot, Wanted, offset, open_container, read_value};
use super::references::Trace;
use super::types::{ScalarType, Type};
use super::{Action, Change, Child, New, Outcome, Rule, Target, Within};
use crate::{Navigate, Settings};
use alloc::{borrow::Cow, boxed::Box, format, string::String, vec::Vec};
use bjson_core::{Error, ErrorKind, Kind, Limit, Result};
use bjson_types::{Extended, Timestamp};
use bjson_value::Value;
use fit::{Fitter, Models, fit_key};

/// A rule, and the part of a document to which it applies.
#[derive(Clone, Copy, Debug)]
pub struct Job<'r> {
    /// The rule to apply.
    pub rule: &'r Rule,
    /// The positions, in ascending order, of the root array's items that are each
    /// treated as a document. If this is `None`, the rule applies to the root.
    pub items: Option<&'r [usize]>,
}

/// Plans a job on a document without references. `reader` must be positioned at its
/// root.
///
/// # Errors
/// If the document is malformed, or the edit is rejected or would exceed a limit.
pub fn plan<'r, 'de>(
    reader: impl Navigate<'de>,
    job: Job<'r>,
    settings: &Settings,
) -> Result<(Change<'r>, Outcome)> {
    let mut outcome = Outcome::default();
    let change =
        Planner::new(job.rule, settings, &mut outcome, None).document(reader, job.items)?;
    Ok((change, outcome))
}

/// The state used while planning an edit of one document.
pub(super) struct Planner<'r, 't> {
    rule: &'r Rule,
    outcome: &'t mut Outcome,
    /// The number of further nesting levels that the limit allows at the current
    /// position.
    depth_left: usize,
    is_under_class: bool,
    /// Records where the edit touches the document, if that is needed to check
    /// references.
    trace: Option<&'t mut Trace>,
}

/// A callback that plans the change to one child and consumes its value.
type PlanChild<'a, 'r, 't, 'de, R> =
    dyn FnMut(&mut Planner<'r, 't>, &mut R, &Slot<'de>) -> Result<Change<'r>> + 'a;

/// The result of [`Planner::enter`].
enum Entered<'r> {
    /// A container at this offset, with the children that change.
    Container(usize, Vec<Child<'r>>),
    #[cfg_attr(not(feature = "query"), allow(dead_code))]
    Scalar(Option<ScalarType>),
}

impl<'r> Entered<'r> {
    fn into_within(self) -> Within<'r> {
        match self {
            Self::Container(offset, children) => Within { children, ..Within::at(offset) },
            Self::Scalar(_) => Within::default(),
        }
    }

    #[inline]
    fn into_change(self) -> Change<'r> {
        match self {
            Self::Container(offset, children) if !children.is_empty() => {
                Change::Within(Within { offset, children, uncommon: None })
            }
            _ => Change::Keep,
        }
    }
}

#[inline]
fn add_child<'r>(
    changed: &mut Vec<Child<'r>>,
    slot: &Slot<'_>,
    planned: Result<Change<'r>>,
) -> Result<()> {
    let change = planned.map_err(|error| error.within(slot.step()))?;
    changed.push(slot.place.with(change));
    Ok(())
}

/// Skips the next value, leaving it unchanged.
#[inline]
fn keep<'r, 'de>(reader: &mut impl Navigate<'de>) -> Result<Change<'r>> {
    reader.skip_unchecked().map(|()| Change::Keep)
}

impl<'r, 't> Planner<'r, 't> {
    #[inline]
    pub(super) fn new(
        rule: &'r Rule,
        settings: &Settings,
        outcome: &'t mut Outcome,
        trace: Option<&'t mut Trace>,
    ) -> Self {
        let depth_left = settings.limits.depth;
        Self { rule, outcome, depth_left, is_under_class: false, trace }
    }

    pub(super) fn document<'de, R: Navigate<'de>>(
        mut self,
        mut reader: R,
        items: Option<&[usize]>,
    ) -> Result<Change<'r>> {
        let change = match items {
            None => self.root(reader)?,
            Some(items) => self.within(&mut reader, &mut |planner, reader, item| {
                let is_chosen = items.binary_search(&item.place.position).is_ok();
                let change = if is_chosen { planner.root(reader.clone())? } else { Change::Keep };
                reader.skip_unchecked().map(|()| change)
            })?,
        };
        self.outcome.is_written = !matches!(change, Change::Keep);
        Ok(change)
    }

    /// Applies the rule with the next value as `$`.
    fn root<'de, R: Navigate<'de>>(&mut self, reader: R) -> Result<Change<'r>> {
        match (&self.rule.action, &self.rule.target) {
            (Action::Patch(patch), _) => self.patch(reader, patch),
            (_, Target::Path(path)) => self.path(reader, path),
            #[cfg(feature = "query")]
            (_, Target::Matches(query)) => self.matches(reader, query),
        }
    }

    /// Reads the next value and, if it is a container, plans the change to each of
    /// its children, or at least to those that are `wanted`.
    #[inline]
    fn enter<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        wanted: Option<Wanted<'_>>,
        mut plan_child: impl FnMut(&mut Self, &mut R, &Slot<'de>) -> Result<Change<'r>>,
    ) -> Result<Entered<'r>> {
        let Some(mut children) = open_container(reader)? else {
            return self.enter_other(reader, &mut plan_child);
        };
        self.depth_left = self.depth_left.saturating_sub(1);
        let mut changed = Vec::new();
        while let Some(slot) = children.next_wanted(reader, wanted)? {
            let planned = plan_child(self, reader, &slot);
            if !matches!(planned, Ok(Change::Keep)) {
                add_child(&mut changed, &slot, planned)?;
            }
        }
        self.depth_left += 1;
        if let (Some(trace), true) = (&mut self.trace, children.is_array) {
            trace.note_shifted_items(&changed, offset(reader));
        }
        Ok(Entered::Container(children.offset, changed))
    }

    /// Continues [`enter`](Self::enter) for a scalar or a value with a class name.
    #[inline(never)]
    fn enter_other<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        plan_child: &mut PlanChild<'_, 'r, 't, 'de, R>,
    ) -> Result<Entered<'r>> {
        let mut inside = None;
        let scalar = read_value(reader, &mut |reader, nested| {
            let Nested::Class(_) = nested else { return reader.skip_unchecked() };
            let above = (self.depth_left, self.is_under_class);
            (self.depth_left, self.is_under_class) = (above.0.saturating_sub(1), true);
            inside = Some(self.enter(reader, None, &mut *plan_child)?);
            (self.depth_left, self.is_under_class) = above;
            Ok(())
        })?;
        Ok(inside.unwrap_or(Entered::Scalar(scalar)))
    }

    /// Like [`enter`](Self::enter), for callers that leave scalars unchanged.
    pub(super) fn within<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        plan_child: &mut PlanChild<'_, 'r, 't, 'de, R>,
    ) -> Result<Change<'r>> {
        self.enter(reader, None, &mut *plan_child).map(Entered::into_change)
    }

    /// Applies the rule's action to the next value and consumes it. Renaming is left
    /// to the caller, which knows the other keys.
    #[inline]
    fn act<'de, R: Navigate<'de>>(&mut self, reader: &mut R) -> Result<Change<'r>> {
        match &self.rule.action {
            Action::Set(new) | Action::Replace(new) => self.put(reader, Cow::Borrowed(new)),
            Action::Remove => self.remove(reader),
            Action::MapStrings(map) => self.map_string(reader, &**map),
            Action::Insert(_) | Action::Patch(_) | Action::Rename(_) => keep(reader),
        }
    }

    #[inline]
    fn remove<'de, R: Navigate<'de>>(&mut self, reader: &mut R) -> Result<Change<'r>> {
        let start = offset(reader);
        reader.skip_unchecked()?;
        self.note_drop(start, reader);
        self.count(true);
        Ok(Change::Remove)
    }

    /// Replaces the next value.
    #[inline(never)]
    fn put<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        new: Cow<'r, New>,
    ) -> Result<Change<'r>> {
        let before = reader.clone();
        let old = Type::read(reader, new.depth())?;
        let models =
            Models { types: &[&old], is_replacing: true, is_under_class: self.is_under_class };
        let fitted = match new {
            Cow::Borrowed(new) => self.fitter::<R>().value(new, models),
            Cow::Owned(new) => Cow::Owned(self.fitter::<R>().value(&new, models).into_owned()),
        };
        self.check_depth(&fitted)?;
        self.note_drop(offset(&before), reader);
        self.count(!is_same(before, &old, &fitted));
        Ok(Change::Put(fitted))
    }

    #[inline(never)]
    fn map_string<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        map: &dyn Fn(&str) -> String,
    ) -> Result<Change<'r>> {
        let start = offset(reader);
        let new = match reader.try_str()? {
            Some(text) => Some(New::of_scalar(Value::String(map(text)))),
            None => map_other(Value::from_source(reader, true)?, map)
                .map_err(|error| error.at(start))?,
        };
        self.count(new.is_some());
        let Some(new) = new else { return Ok(Change::Keep) };
        self.note_drop(start, reader);
        Ok(Change::Put(Cow::Owned(new)))
    }

    /// Checks that the members of `object` at these positions can be renamed to
    /// `key`. Returns the key to write, or `None` if they already have it.
    #[inline(never)]
    fn rename(&mut self, object: &Type, positions: &[usize], key: &New) -> Result<Option<New>> {
        let members = object.members();
        let name = key.key_text()?;
        let mut old_names = positions.iter().filter_map(|&at| Some(&members.get(at)?.name));
        let Some(old_name) = old_names.next() else {
            return Err(refusal("an item of an array has no key to rename"));
        };
        self.outcome.matched += positions.len();
        if old_names.any(|other| other != old_name) {
            return Err(refusal(format!("several members would get the key \"{name}\"")));
        } else if *old_name == name {
            return Ok(None);
        } else if members.iter().any(|member| member.name == name) {
            let cause =
                format!("the key \"{name}\" already exists; remove or rename that member first");
            return Err(refusal(cause));
        }
        self.outcome.changed += positions.len();
        Ok(Some(self.key_beside(key, object)))
    }

    /// Applies the rule's action to the `t` or `i` member of a timestamp.
    #[inline(never)]
    fn timestamp_part(&mut self, timestamp: &mut Timestamp, name: &str) -> Result<()> {
        let part = match name {
            "t" => &mut timestamp.time,
            "i" => &mut timestamp.increment,
            _ => return Ok(()),
        };
        let number = match &self.rule.action {
            Action::Insert(_) => return Ok(()),
            Action::Set(new) | Action::Replace(new) if new.kind() == Kind::Integer => {
                new.to_value().as_u64().and_then(|number| u32::try_from(number).ok())
            }
            _ => None,
        };
        let cause =
            "the members t and i of a timestamp can only be set to an integer from 0 to 4294967295";
        let number = number.ok_or_else(|| refusal(cause))?;
        self.count(core::mem::replace(part, number) != number);
        Ok(())
    }

    /// If the next value is a timestamp, applies the action to each member in `names`
    /// and returns the resulting change.
    #[inline(never)]
    fn in_timestamp<'de, R: Navigate<'de>>(
        &mut self,
        mut reader: R,
        names: &[&str],
    ) -> Result<Change<'r>> {
        let value = Value::from_source(&mut reader, true)?;
        let Some(&Extended::Timestamp(old)) = value.as_extended() else { return Ok(Change::Keep) };
        let mut new = old;
        names.iter().try_for_each(|name| self.timestamp_part(&mut new, name))?;
        Ok(if new == old { Change::Keep } else { Change::Put(Cow::Owned(Value::from(new).into())) })
    }

    /// Prepares a value, and its key if `container` is an object, to be appended to
    /// `container`.
    #[inline(never)]
    fn addition<'de, R: Navigate<'de>>(
        &mut self,
        container: &Type,
        key: Option<&New>,
        new: &New,
    ) -> Result<(Option<New>, Cow<'r, New>)> {
        let is_under_class = self.is_under_class || container.class_name().is_some();
        let object = Models { types: &[container], is_replacing: false, is_under_class };
        let fitted = match key {
            Some(key) => self.fitter::<R>().member(key, new, object),
            None => {
                let types: Vec<&Type> = container.items().iter().collect();
                self.fitter::<R>().value(new, Models { types: &types, ..object })
            }
        };
        if fitted.depth() >= self.depth_left {
            return Err(Limit::Depth.exceeded());
        }
        self.count(true);
        self.outcome.created += 1;
        Ok((key.map(|key| self.key_beside(key, container)), Cow::Owned(fitted.into_owned())))
    }

    fn key_beside(&self, key: &New, object: &Type) -> New {
        if self.rule.fits_keys { fit_key(key, &[object]) } else { key.clone() }
    }

    fn fitter<'de, R: Navigate<'de>>(&mut self) -> Fitter<'_> {
        let keeps_digits = R::QUIRKS.textual && !R::QUIRKS.only_doubles;
        Fitter { outcome: self.outcome, fits: self.rule.fits_values, keeps_digits }
    }

    fn check_depth(&self, new: &New) -> Result<()> {
        if new.depth() > self.depth_left { Err(Limit::Depth.exceeded()) } else { Ok(()) }
    }

    fn count(&mut self, is_changed: bool) {
        self.outcome.matched += 1;
        self.outcome.changed += usize::from(is_changed);
    }

    /// Records that the value between `start` and the reader's position is removed or
    /// replaced.
    fn note_drop<'de>(&mut self, start: usize, reader: &impl Navigate<'de>) {
        if let Some(trace) = &mut self.trace {
            trace.dropped.push(start..offset(reader));
        }
    }
}

/// Maps a value that the reader did not return as a plain string. Returns `None` for null.
#[inline(never)]
fn map_other(old: Value, map: &dyn Fn(&str) -> String) -> Result<Option<New>> {
    let Some(text) = old.as_str() else {
        let cause = || {
            format!(
                "found {}, which would stay readable, since only strings can be hashed; remove it, or set it to null",
                old.kind()
            )
        };
        return if old.is_null() { Ok(None) } else { Err(refusal(cause())) };
    };
    let new = New::of_scalar(map(text).into());
    Ok(Some(match old.class_name() {
        Some(name) => New::Class(Box::new((name.into(), new))),
        None => new,
    }))
}

/// Returns true if the next value, whose type is `old`, already equals `new`.
fn is_same<'de, R: Navigate<'de>>(mut reader: R, old: &Type, new: &New) -> bool {
    let is_untyped = old.scalar() == Some(ScalarType::BareNumber)
        || R::QUIRKS.only_doubles && old.kind() == Kind::Float;
    if !is_untyped && old.kind() != new.kind() {
        return false;
    }
    let (Ok(old), new) = (Value::from_source(&mut reader, false), new.to_value()) else {
        return false;
    };
    let bits = |number: &Value| number.as_f64().map(f64::to_bits);
    if is_untyped { old.eq_by_value(&new) && bits(&old) == bits(&new) } else { old == new }
}

pub(super) fn refusal(cause: impl Into<Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Mismatch, cause.into())
}

/// Returns the error for a path that continues through a reference.
pub(super) fn into_reference() -> Error {
    refusal(
        "the edit leads into a reference, whose target other places share; replace the reference as a whole",
    )
}
