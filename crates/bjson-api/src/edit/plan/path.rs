//! Finds the single place that a path refers to.

use super::{Planner, into_reference};
use crate::Navigate;
use crate::edit::read::{Children, Slot, Wanted, has_member, offset, open_container};
use crate::edit::types::Type;
use crate::edit::{Action, Change, New, Within};
use alloc::{boxed::Box, vec, vec::Vec};
use bjson_core::{Error, Kind, Limit, Result, Step};
use bjson_text::Path;

/// The result of following one path step.
enum Lookup<'de> {
    /// The step refers to this child. The reader is positioned at its value.
    Child(Slot<'de>),
    /// The step refers to the end of the container, where a value can be appended.
    End,
    Nowhere,
}

/// A container along the path, and the child through which the path continues.
struct Ancestor<'r, 'de> {
    within: Within<'r>,
    slot: Slot<'de>,
}

impl<'r> Planner<'r, '_> {
    #[inline(never)]
    pub(super) fn path<'de, R: Navigate<'de>>(
        &mut self,
        reader: R,
        path: &Path,
    ) -> Result<Change<'r>> {
        self.rule.action.check_steps(path.steps())?;
        let root = (self.depth_left, self.is_under_class);
        let mut ancestors = Vec::new();
        let change = self.descend(reader, path, &mut ancestors).map_err(|error| {
            ancestors.iter().map(|ancestor| ancestor.slot.step()).rfold(error, Error::within)
        })?;
        (self.depth_left, self.is_under_class) = root;
        if matches!(change, Change::Keep) {
            return Ok(change);
        }
        Ok(ancestors.into_iter().rfold(change, |change, Ancestor { mut within, slot }| {
            within.children = vec![slot.place.with(change)];
            Change::Within(within)
        }))
    }

    /// Follows the path as far as possible, and returns the change to the value
    /// there.
    fn descend<'de, R: Navigate<'de>>(
        &mut self,
        mut reader: R,
        path: &Path,
        ancestors: &mut Vec<Ancestor<'r, 'de>>,
    ) -> Result<Change<'r>> {
        for (number, step) in path.steps().iter().enumerate() {
            let value = reader.clone();
            let is_last = number + 1 == path.steps().len();
            let above = (self.depth_left, self.is_under_class);
            let opened = match self.open(&mut reader) {
                // `$.a.$reference` names the wrapper's own key, and does not follow
                // the reference.
                Err(_) if wrapper_member(&value, step)?.is_some() => None,
                opened => opened?,
            };
            let mut within = Within::at(opened.map_or(0, |children| children.offset));
            let mut lookup = match opened {
                Some(children) => look_up(&mut reader, children, step)?,
                None => Lookup::Nowhere,
            };
            if !matches!(lookup, Lookup::Child(_)) {
                if let Some((inside, slot)) = wrapper_member(&value, step)? {
                    (self.depth_left, self.is_under_class) = (above.0 + 1, above.1);
                    within = Within::at(offset(&value));
                    within.uncommon_mut().is_wrapper = true;
                    (reader, lookup) = (inside, Lookup::Child(slot));
                }
            }
            let slot = match (lookup, step) {
                (Lookup::Child(slot), _) => slot,
                (Lookup::End, _) => return self.append(value, within, path, number),
                (Lookup::Nowhere, Step::Key(name)) => {
                    let Some(items) = opened else { return self.in_scalar(value, name, is_last) };
                    self.outcome.missed_other_shape |= has_item_with(reader, items, name)?;
                    return Ok(Change::Keep);
                }
                (Lookup::Nowhere, _) => return Ok(Change::Keep),
            };
            self.depth_left = self.depth_left.saturating_sub(1);
            if let (Action::Rename(key), true) = (&self.rule.action, is_last) {
                let object = match within.is_wrapper() {
                    true => wrapper_type(value)?,
                    false => Type::read(&mut { value }, 1)?,
                };
                let key = self.rename(&object, &[slot.place.position], key)?;
                ancestors.push(Ancestor { within, slot });
                return Ok(
                    key.map_or(Change::Keep, |key| Change::Rename(Box::new((key, Change::Keep))))
                );
            }
            ancestors.push(Ancestor { within, slot });
        }
        self.act(&mut reader)
    }

    /// Opens the next value, inside any class names, if it is an array or an object.
    fn open<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
    ) -> Result<Option<Children<R::Frame>>> {
        if let Some(children) = open_container(reader)? {
            return Ok(Some(children));
        }
        let found = Type::read(&mut reader.clone(), 0)?;
        match found.kind() {
            Kind::Reference => return Err(into_reference()),
            Kind::Array | Kind::Object => reader.resolve()?,
            _ => return Ok(None),
        }
        self.is_under_class = true;
        self.depth_left = self.depth_left.saturating_sub(1);
        open_container(reader)
    }

    /// Handles a key step into a scalar. Timestamps are the only scalars that have
    /// members.
    fn in_scalar<'de, R: Navigate<'de>>(
        &mut self,
        value: R,
        name: &str,
        is_last: bool,
    ) -> Result<Change<'r>> {
        if is_last { self.in_timestamp(value, &[name]) } else { Ok(Change::Keep) }
    }

    /// Appends the rule's value to `container`, nested in any new containers that
    /// the steps after step `number` require.
    #[inline(never)]
    fn append<'de, R: Navigate<'de>>(
        &mut self,
        mut container: R,
        mut within: Within<'r>,
        path: &Path,
        number: usize,
    ) -> Result<Change<'r>> {
        let (Action::Set(new) | Action::Insert(new)) = &self.rule.action else {
            return Ok(Change::Keep);
        };
        if path.steps().len() - number > self.depth_left {
            return Err(Limit::Depth.exceeded());
        }
        let key_of = |number: usize| match (&path.steps()[number], path.escaped_key(number)) {
            (_, Some(raw)) => New::escaped_key(raw).map(Some),
            (Step::Key(name), None) => Ok(Some(New::key(name))),
            _ => Ok(None),
        };
        let mut new = new.clone();
        for inner in (number + 1..path.steps().len()).rev() {
            new = match (key_of(inner)?, &path.steps()[inner]) {
                (Some(key), _) => New::Object(vec![(key, new)]),
                (None, Step::Index(0) | Step::FromEnd(0)) => New::Array(vec![new]),
                (None, _) => return Ok(Change::Keep),
            };
        }
        let siblings = Type::read(&mut container, new.depth() + 1)?;
        let addition = self.addition::<R>(&siblings, key_of(number)?.as_ref(), &new)?;
        within.uncommon_mut().added.push(addition);
        Ok(within.into_change())
    }
}

fn look_up<'de, R: Navigate<'de>>(
    reader: &mut R,
    mut children: Children<R::Frame>,
    step: &Step,
) -> Result<Lookup<'de>> {
    let (name, index) = match *step {
        Step::Key(ref name) if !children.is_array => (Some(name), None),
        Step::Index(index) if children.is_array => (None, Some(index)),
        Step::FromEnd(back) if children.is_array => {
            (None, reader.count(children.frame)?.checked_sub(back))
        }
        _ => (None, None),
    };
    if name.is_none() && index.is_none() {
        return Ok(Lookup::Nowhere);
    }
    let chosen = name.map_or(Ok(None), |name| indexed_member(reader, children.frame, name))?;
    let wanted = name.map(|key| Wanted { key, at_any_depth: false });
    while let Some(slot) = children.next_wanted(reader, wanted)? {
        let is_found = match name {
            Some(name) => {
                slot.is_named(name) && chosen.is_none_or(|offset| offset == slot.place.offset)
            }
            None => index == Some(slot.place.position),
        };
        if is_found {
            return Ok(Lookup::Child(slot));
        }
        reader.skip_unchecked()?;
    }
    Ok(if index.is_none_or(|index| index == children.count) {
        Lookup::End
    } else {
        Lookup::Nowhere
    })
}

/// Returns true if any item of the array that `reader` has just opened has this key.
#[inline(never)]
fn has_item_with<'de, R: Navigate<'de>>(
    mut reader: R,
    mut items: Children<R::Frame>,
    key: &str,
) -> Result<bool> {
    while items.next(&mut reader)?.is_some() {
        if has_member(&reader, key)? {
            return Ok(true);
        }
        reader.skip_unchecked()?;
    }
    Ok(false)
}

/// Returns the offset of the member that a lookup finds, for formats whose index may
/// skip the first of several members with the same key. `reader` must have just
/// opened the object.
pub(super) fn indexed_member<'de, R: Navigate<'de>>(
    reader: &R,
    frame: R::Frame,
    name: &str,
) -> Result<Option<usize>> {
    if !R::IS_INDEXED {
        return Ok(None);
    }
    let mut reader = reader.clone();
    Ok(reader.seek_key(frame, name)?.then(|| offset(&reader)))
}

/// If `value` is a wrapper in JSON text and `step` names one of the wrapper's own
/// keys, returns a reader at that member and the member's slot.
#[inline(never)]
fn wrapper_member<'de, R: Navigate<'de>>(value: &R, step: &Step) -> Result<Option<(R, Slot<'de>)>> {
    let mut reader = value.clone();
    let Some(frame) = reader.open_wrapper()? else { return Ok(None) };
    Ok(match look_up(&mut reader, Children::new(frame, false, 0), step)? {
        Lookup::Child(slot) => Some((reader, slot)),
        _ => None,
    })
}

/// Reads the type of a wrapper in JSON text as if it were an ordinary object.
fn wrapper_type<'de, R: Navigate<'de>>(mut reader: R) -> Result<Type> {
    match reader.open_wrapper()? {
        Some(frame) => Type::read_children(&mut reader, Children::new(frame, false, 0), 1),
        None => Type::read(&mut reader, 1),
    }
}
