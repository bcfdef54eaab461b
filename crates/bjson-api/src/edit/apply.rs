//! What each edit means.

use super::{Edit, value::key_text};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::{borrow::Cow, boxed::Box, string::String, vec, vec::Vec};
use bjson_core::{Depth, Error, ErrorKind, Kind, Limit, Loss, Result, Step};
use bjson_text::{Path, string::unescape};
use bjson_value::Value;

/// A value of a document that is being edited. Class names around it are looked through.
#[allow(clippy::missing_errors_doc, reason = "a method fails on bad input, or to refuse the edit")]
pub trait Tree: Sized {
    /// A value that an edit brings in.
    fn new(value: Value) -> Self;

    /// Gives its kind and its length, if it is an array or an object. The methods below are called
    /// only after that.
    fn open(&mut self) -> Result<Option<(Kind, usize)>>;

    /// The text of the key of a member.
    fn key(&self, position: usize) -> Result<Cow<'_, str>>;

    /// The value of an item or a member.
    fn child(&mut self, position: usize) -> Option<&mut Self>;

    /// Appends an item, or with a key a member.
    fn push(&mut self, key: Option<Value>, child: Self) -> Result<()>;

    /// Removes the items or members at the positions that `is_removed` picks.
    fn remove(&mut self, is_removed: &dyn Fn(usize) -> bool);

    /// Gives it a class name, in the place of any that it has.
    fn set_class(&mut self, name: &str) -> Result<()>;
}

/// Where a path leads.
enum Place<'a, T> {
    /// To the value at this position of a container.
    Present(&'a mut T, usize),
    /// To the end of a container, where the first of these steps would add a value.
    Appendable(&'a mut T, &'a [Step]),
    Nowhere,
}

impl Edit {
    /// Makes the change, and returns false if there is none to make. `depth` is the limit on nesting.
    ///
    /// # Errors
    /// If the edit would remove the root or exceeds the limit, and as the tree does.
    #[doc(hidden)]
    pub fn apply<T: Tree>(&self, root: &mut T, depth: usize) -> Result<bool> {
        let (path, value) = match self {
            Self::Patch(patch) => return merge(root, &[patch], Depth(depth)).map(|()| true),
            Self::Remove(path) => return remove(root, path.steps()),
            Self::Set(path, value) | Self::Insert(path, value) | Self::Replace(path, value) => {
                (path, value)
            }
        };
        let may_overwrite = !matches!(self, Self::Insert(..));
        let may_add = !matches!(self, Self::Replace(..));
        let target = match find(root, path.steps())? {
            _ if path.steps().is_empty() => Some(root),
            Place::Present(container, position) => container.child(position),
            Place::Appendable(..) if may_add && path.steps().len() > depth => {
                return Err(Limit::Depth.exceeded());
            }
            Place::Appendable(container, steps) if may_add => {
                let is_added = add(container, steps, value)?;
                if is_added {
                    check_new_keys(path, steps.len())?;
                }
                return Ok(is_added);
            }
            _ => None,
        };
        let Some(target) = target.filter(|_| may_overwrite) else { return Ok(false) };
        *target = T::new(value.clone());
        Ok(true)
    }
}

/// Follows a path of at least one step.
fn find<'a, T: Tree>(mut container: &'a mut T, mut steps: &'a [Step]) -> Result<Place<'a, T>> {
    while let [step, rest @ ..] = steps {
        let (position, len) = match (step, container.open()?) {
            (Step::Key(key), Some((Kind::Object, len))) => (position_of(container, len, key)?, len),
            (&Step::Index(index), Some((Kind::Array, len))) if index <= len => (index, len),
            (&Step::FromEnd(back), Some((Kind::Array, len))) if back <= len => (len - back, len),
            _ => break,
        };
        if position == len {
            return Ok(Place::Appendable(container, steps));
        } else if rest.is_empty() {
            return Ok(Place::Present(container, position));
        }
        let Some(child) = container.child(position) else { break };
        container = child;
        steps = rest;
    }
    Ok(Place::Nowhere)
}

/// The position of the first member with this key, or `len` if there is none.
fn position_of(object: &impl Tree, len: usize, key: &str) -> Result<usize> {
    for position in 0..len {
        if object.key(position)? == key {
            return Ok(position);
        }
    }
    Ok(len)
}

/// Appends `value` to `container`, inside the new containers that all steps but the first ask for.
fn add<T: Tree>(container: &mut T, steps: &[Step], value: &Value) -> Result<bool> {
    let [first, rest @ ..] = steps else { return Ok(false) };
    let mut child = value.clone();
    for step in rest.iter().rev() {
        child = match step {
            Step::Key(key) => Value::Object(vec![(key.clone(), child)]),
            Step::Index(0) | Step::FromEnd(0) => Value::Array(vec![child]),
            _ => return Ok(false),
        };
    }
    let key = if let Step::Key(key) = first { Some(Value::String(key.clone())) } else { None };
    container.push(key, T::new(child)).map(|()| true)
}

/// Refuses a lone surrogate in the last `count` steps of a path, which have it as U+FFFD.
fn check_new_keys(path: &Path, count: usize) -> Result<()> {
    let mut keys =
        (0..path.steps().len()).rev().take(count).filter_map(|step| path.escaped_key(step));
    if keys.all(|key| unescape(key, &mut String::new())) {
        return Ok(());
    }
    let cause = "a new key in the path has half of a surrogate pair, which the format cannot hold";
    Err(Error::new(ErrorKind::Loss(Loss::LoneSurrogate), cause))
}

fn remove(root: &mut impl Tree, steps: &[Step]) -> Result<bool> {
    if steps.is_empty() {
        return Err(Error::new(ErrorKind::Path, "removing $ would leave no document"));
    }
    let Place::Present(container, found) = find(root, steps)? else { return Ok(false) };
    container.remove(&|position| position == found);
    Ok(true)
}

/// Merges `patches` into `target`, one after another.
///
/// A patch may repeat a key, and so patch one member many times. Taking all patches for a value at
/// once lets each object be indexed only once.
fn merge<T: Tree>(target: &mut T, patches: &[&Value], mut depth: Depth) -> Result<()> {
    let Some(plan) = plan(target, patches)? else { return Ok(()) };
    depth.0 = depth.0.checked_sub(1).ok_or_else(|| Limit::Depth.exceeded())?;
    for (&position, patches) in &plan.patches {
        if let Some(child) = target.child(position) {
            merge(child, patches, depth)?;
        }
    }
    target.remove(&|position| plan.is_removed[position]);
    Ok(())
}

/// What is still to be done to the members of an object.
struct Plan<'a> {
    patches: BTreeMap<usize, Vec<&'a Value>>,
    is_removed: Vec<bool>,
}

/// Does all of a merge that needs no recursion: it replaces `target` or makes it an object, and adds
/// the members that it lacks. Gives `None` if that was all.
#[inline(never)]
fn plan<'a, T: Tree>(target: &mut T, mut patches: &[&'a Value]) -> Result<Option<Box<Plan<'a>>>> {
    if let Some(last) = patches.iter().rposition(|patch| patch.kind() != Kind::Object) {
        if last + 1 == patches.len() {
            *target = T::new(patches[last].clone());
            return Ok(None);
        }
        *target = T::new(Value::Null);
        patches = &patches[last + 1..];
    }
    let len = match target.open()? {
        Some((Kind::Object, len)) => len,
        _ => {
            *target = T::new(Value::Object(Vec::new()));
            target.open().map(|_| 0)?
        }
    };
    let mut positions: BTreeMap<String, VecDeque<usize>> = BTreeMap::new();
    for position in 0..len {
        positions.entry(target.key(position)?.into()).or_default().push_back(position);
    }
    let mut plan = Box::new(Plan { patches: BTreeMap::new(), is_removed: vec![false; len] });
    for patch in patches {
        if let Some(name) = patch.class_name() {
            target.set_class(name)?;
        }
        for (key, value) in members(patch) {
            let same_key = positions.entry(key_text(&key)?.into()).or_default();
            if value.is_null() {
                if let Some(position) = same_key.pop_front() {
                    plan.is_removed[position] = true;
                    plan.patches.remove(&position);
                }
                continue;
            }
            if same_key.is_empty() {
                same_key.push_back(plan.is_removed.len());
                plan.is_removed.push(false);
                target.push(Some(key), T::new(Value::Null))?;
            }
            plan.patches.entry(same_key[0]).or_default().push(value);
        }
    }
    Ok(Some(plan))
}

/// The keys and values of an object.
fn members(object: &Value) -> Vec<(Value, &Value)> {
    match object.untyped() {
        Value::Object(members) => {
            members.iter().map(|(key, value)| (Value::String(key.clone()), value)).collect()
        }
        Value::Map(pairs) => pairs.iter().map(|(key, value)| (key.clone(), value)).collect(),
        _ => Vec::new(),
    }
}
