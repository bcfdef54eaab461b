//! Applies a merge patch, as defined by RFC 7396.
//!
//! A patch may repeat a key, and so patch the same member several times. All the patches for a
//! value are handled together, so that each object is read only once.

use super::path::indexed_member;
use super::{Entered, Planner, into_reference, keep};
use crate::Navigate;
use crate::edit::read::offset;
use crate::edit::types::Type;
use crate::edit::{Change, New};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::{borrow::Cow, boxed::Box, vec::Vec};
use bjson_core::{Kind, Limit, Result};

/// The combined effect of an object's patches on one of its members.
#[derive(Default)]
struct Member<'r> {
    /// The member's key, if the object does not have it yet.
    new_key: Option<&'r New>,
    patches: Vec<&'r New>,
    is_removed: bool,
}

/// The combined effect of all the patches for one object.
#[derive(Default)]
struct Merge<'r> {
    /// The existing members, followed by the new ones.
    members: Vec<Member<'r>>,
    class: Option<&'r str>,
}

impl<'r> Planner<'r, '_> {
    #[inline(never)]
    pub(super) fn patch<'de, R: Navigate<'de>>(
        &mut self,
        mut reader: R,
        patch: &'r New,
    ) -> Result<Change<'r>> {
        if patch.depth() > self.depth_left {
            return Err(Limit::Depth.exceeded());
        }
        let change = self.merge(&mut reader, &[patch])?;
        self.outcome.replaced_document |= matches!(change, Change::Put(_));
        Ok(change)
    }

    /// Merges `patches` into the next value, one after another.
    fn merge<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        patches: &[&'r New],
    ) -> Result<Change<'r>> {
        let Some(object) = merged_object(reader, patches)? else {
            return self.overwrite(reader, patches);
        };
        let entered = self.enter(reader, None, |planner, reader, slot| {
            match object.1.members.get(slot.place.position) {
                Some(member) if member.is_removed => planner.remove(reader),
                Some(member) if !member.patches.is_empty() => {
                    planner.merge(reader, &member.patches)
                }
                _ => keep(reader),
            }
        })?;
        self.add_members::<R>(entered, &object.0, &object.1)
    }

    #[inline(never)]
    fn overwrite<'de, R: Navigate<'de>>(
        &mut self,
        reader: &mut R,
        patches: &[&'r New],
    ) -> Result<Change<'r>> {
        self.put(reader, merge_into_nothing(patches)?)
    }

    #[inline(never)]
    fn add_members<'de, R: Navigate<'de>>(
        &mut self,
        entered: Entered<'r>,
        object: &Type,
        merge: &Merge<'r>,
    ) -> Result<Change<'r>> {
        let mut within = entered.into_within();
        if let Some(class) = merge.class.filter(|&name| Some(name) != object.class_name()) {
            within.uncommon_mut().class = Some(class);
            self.outcome.changed_type |= object.class_name().is_some();
            self.count(true);
        }
        for (key, member) in merge.new_members() {
            let new = merge_into_nothing(&member.patches)?;
            let added = self.addition::<R>(object, Some(key), &new);
            within.uncommon_mut().added.push(added.map_err(|error| error.within(key.step()))?);
        }
        Ok(within.into_change())
    }
}

/// If the next value and all the patches are objects, returns the value's type and the changes
/// to its members.
#[inline(never)]
fn merged_object<'r, 'de, R: Navigate<'de>>(
    reader: &R,
    patches: &[&'r New],
) -> Result<Option<Box<(Type, Merge<'r>)>>> {
    if patches.iter().any(|patch| patch.kind() != Kind::Object) {
        return Ok(None);
    }
    let mut object = Type::read(&mut reader.clone(), 1)?;
    match object.kind() {
        Kind::Object if object.is_map() => {
            let levels = patches.iter().map(|patch| patch.depth()).max().unwrap_or(1);
            object = Type::read(&mut reader.clone(), levels)?;
        }
        Kind::Object => {}
        Kind::Reference => return Err(into_reference()),
        _ => return Ok(None),
    }
    let mut positions: BTreeMap<Cow<'_, str>, VecDeque<usize>> = BTreeMap::new();
    for (position, member) in object.members().iter().enumerate() {
        positions.entry(member.name.as_str().into()).or_default().push_back(position);
    }
    for (name, same_key) in positions.iter_mut().filter(|(_, same_key)| same_key.len() > 1) {
        let found = looked_up_position(reader.clone(), name)?;
        if let Some(at) = same_key.iter().position(|&position| Some(position) == found) {
            same_key.make_contiguous()[..=at].rotate_right(1);
        }
    }
    let merge = Merge::new(positions, object.members().len(), patches)?;
    Ok(Some(Box::new((object, merge))))
}

/// Returns the position of the member that a lookup finds, for formats in which that is not
/// always the first one with the key.
fn looked_up_position<'de, R: Navigate<'de>>(mut reader: R, name: &str) -> Result<Option<usize>> {
    let Some(mut frame) = reader.try_object()? else { return Ok(None) };
    let Some(found) = indexed_member(&reader, frame, name)? else { return Ok(None) };
    let mut position = 0;
    while reader.next_key(&mut frame, false)?.is_some() && offset(&reader) != found {
        reader.skip_unchecked()?;
        position += 1;
    }
    Ok(Some(position))
}

impl<'r> Merge<'r> {
    /// `positions` maps each key to the object's members with that key, in the order in which
    /// patches apply to them.
    #[inline(never)]
    fn new<'k>(
        mut positions: BTreeMap<Cow<'k, str>, VecDeque<usize>>,
        len: usize,
        patches: &[&'r New],
    ) -> Result<Self>
    where
        'r: 'k,
    {
        let mut merge = Self::default();
        merge.members.resize_with(len, Member::default);
        for &patch in patches {
            if let New::Class(class) = patch {
                merge.class = Some(&class.0);
            }
            let New::Object(pairs) = patch.without_class() else { continue };
            for (key, value) in pairs {
                let same_key = positions.entry(key.key_text()?).or_default();
                if value.kind() == Kind::Null {
                    if let Some(position) = same_key.pop_front() {
                        merge.members[position].is_removed = true;
                    }
                    continue;
                }
                if same_key.is_empty() {
                    same_key.push_back(merge.members.len());
                    merge.members.push(Member { new_key: Some(key), ..Member::default() });
                }
                merge.members[same_key[0]].patches.push(value);
            }
        }
        Ok(merge)
    }

    fn new_members(&self) -> impl Iterator<Item = (&'r New, &Member<'r>)> {
        let kept = self.members.iter().filter(|member| !member.is_removed);
        kept.filter_map(|member| Some((member.new_key?, member)))
    }
}

/// Returns the result of applying `patches` to a value that is missing or is not an object.
fn merge_into_nothing<'r>(patches: &[&'r New]) -> Result<Cow<'r, New>> {
    let objects = patches.iter().rev().take_while(|patch| patch.kind() == Kind::Object).count();
    if let (0, Some(last)) = (objects, patches.last()) {
        return Ok(Cow::Borrowed(last));
    }
    let merge = Merge::new(BTreeMap::new(), 0, &patches[patches.len() - objects..])?;
    let mut pairs = Vec::new();
    for (key, member) in merge.new_members() {
        pairs.push((key.clone(), merge_into_nothing(&member.patches)?.into_owned()));
    }
    Ok(Cow::Owned(match merge.class {
        Some(name) => New::Class(Box::new((name.into(), New::Object(pairs)))),
        None => New::Object(pairs),
    }))
}
