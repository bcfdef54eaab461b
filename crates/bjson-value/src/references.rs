//! Following fastjson2's references within a [`Value`], by the rules of that format's reader.
//!
//! A reference is known by its address. A path may point forward, and `#-1` repeats the reference
//! before it, so the whole value is surveyed before the first one is followed.

use crate::Value;
use alloc::{borrow::Cow, boxed::Box, collections::BTreeMap, format, vec, vec::Vec};
use bjson_core::reference::{HOLDER, PREVIOUS, Segment, segments};
use bjson_core::{Error, ErrorKind, Limit, Limits, Result};
use bjson_types::{Extended, KeyText};

/// What each value of a target counts against the expansion limit, beyond its text or bytes.
const VALUE_COST: usize = 16;
/// How many times its own cost a value may expand to, beyond that limit.
const FREE_EXPANSION: usize = 4;

/// The references in a value, and those that are being followed.
#[derive(Clone, Debug)]
pub(crate) struct References<'de> {
    /// The path and the target of the reference at each address. The path is never `#-1`, unless
    /// no reference comes before it.
    all: BTreeMap<usize, (&'de str, Option<&'de Value>)>,
    /// The addresses of those that are being followed, outermost first.
    following: Vec<usize>,
    /// What is left of the expansion limit.
    budget: usize,
}

fn address(value: &Value) -> usize {
    core::ptr::from_ref(value).addr()
}

impl<'de> References<'de> {
    pub(crate) fn survey(root: &'de Value, limits: &Limits) -> Box<Self> {
        let mut all = BTreeMap::new();
        let mut names = Names::default();
        let mut previous = None;
        let cost = walk(root, |reference, path, holder| {
            let found = match (path, previous) {
                (HOLDER, _) | (PREVIOUS, Some((HOLDER, _))) => (HOLDER, holder),
                (PREVIOUS, Some(previous)) => previous,
                _ => (path, names.resolve(root, path)),
            };
            previous = Some(found);
            all.insert(address(reference), found);
        });
        let budget = limits.expansion.saturating_add(cost.saturating_mul(FREE_EXPANSION));
        Box::new(Self { all, following: Vec::new(), budget })
    }

    fn get(&self, reference: &Value) -> (&'de str, Option<&'de Value>) {
        self.all.get(&address(reference)).copied().unwrap_or_default()
    }

    /// The path of a reference that leads nowhere, or to a value that is being read.
    pub(crate) fn kept_path(&mut self, reference: &Value) -> Result<Option<&'de str>> {
        let (path, target) = self.get(reference);
        let Some(target) = target else { return Ok(Some(path)) };
        let mut is_cycle = false;
        let cost = walk(target, |inner, _, _| {
            is_cycle |= core::ptr::eq(inner, reference) || self.following.contains(&address(inner));
        });
        self.spend(cost)?;
        Ok(is_cycle.then_some(path))
    }

    /// Starts to follow a reference, and returns its target.
    pub(crate) fn enter(&mut self, reference: &Value) -> Result<&'de Value> {
        let (path, target) = self.get(reference);
        let failure =
            |why: &str| Error::new(ErrorKind::Mismatch, format!("the reference {path} {why}"));
        if self.following.contains(&address(reference)) {
            return Err(failure("makes a cycle, which a Rust type cannot hold"));
        }
        let target = target.ok_or_else(|| failure("leads nowhere"))?;
        self.spend(walk(target, |_, _, _| ()) + self.following.len())?;
        self.following.push(address(reference));
        Ok(target)
    }

    pub(crate) fn leave(&mut self) {
        self.following.pop();
    }

    fn spend(&mut self, cost: usize) -> Result<()> {
        self.budget = self.budget.checked_sub(cost).ok_or_else(|| Limit::Expansion.exceeded())?;
        Ok(())
    }
}

/// Shows each reference in `root` to `found`, in document order, with its path and the container
/// that holds it. Returns what `root` costs.
fn walk<'de>(
    root: &'de Value,
    mut found: impl FnMut(&'de Value, &'de str, Option<&'de Value>),
) -> usize {
    let mut cost = 0;
    let mut pending = vec![(root, None)];
    while let Some((outer, holder)) = pending.pop() {
        let mut value = outer;
        while let Value::Typed(inner) | Value::CodeWithScope(inner) = value {
            cost += VALUE_COST + inner.0.len();
            value = &inner.1;
        }
        cost += VALUE_COST;
        let held = |child| (child, Some(outer));
        match value {
            Value::Array(items) => pending.extend(items.iter().rev().map(held)),
            Value::Object(members) => {
                cost += members.iter().map(|(key, _)| key.len()).sum::<usize>();
                pending.extend(members.iter().rev().map(|(_, value)| held(value)));
            }
            Value::Map(pairs) => {
                pending
                    .extend(pairs.iter().rev().flat_map(|(key, value)| [held(value), held(key)]));
            }
            Value::String(text) => cost += text.len(),
            Value::Extended(scalar) => {
                cost += payload_len(scalar);
                if let Extended::Reference(path) = &**scalar {
                    found(value, path, holder);
                }
            }
            _ => {}
        }
    }
    cost
}

/// The length of the part of a scalar that may be of any size.
fn payload_len(scalar: &Extended) -> usize {
    match scalar {
        Extended::Binary(binary) => binary.bytes.len(),
        Extended::BigInt(integer) => integer.as_signed_bytes_be().len(),
        Extended::BigDecimal(decimal) => decimal.unscaled.as_signed_bytes_be().len(),
        Extended::ZonedDateTime(zoned) => zoned.zone.len(),
        Extended::Regex(regex) => regex.pattern.len() + regex.options.len(),
        Extended::DbPointer(pointer) => pointer.namespace.len(),
        Extended::Code(text) | Extended::Symbol(text) | Extended::Reference(text) => text.len(),
        _ => 0,
    }
}

/// The members of the objects that paths have entered, by the object's address and then by name.
/// Without it, many references into one large object would take quadratic time.
#[derive(Default)]
struct Names<'de>(BTreeMap<usize, BTreeMap<Cow<'de, str>, &'de Value>>);

impl<'de> Names<'de> {
    fn resolve(&mut self, root: &'de Value, path: &str) -> Option<&'de Value> {
        segments(path).try_fold(root, |value, segment| match (segment?, value.untyped()) {
            (Segment::Index(index), Value::Array(items)) => items.get(index),
            // Java names a member by its place if its key is a bean.
            (Segment::Index(index), Value::Object(members)) => Some(&members.get(index)?.1),
            (Segment::Index(index), Value::Map(pairs)) => Some(&pairs.get(index)?.1),
            (Segment::Name(name), object) => self
                .0
                .entry(address(object))
                .or_insert_with(|| by_name(object))
                .get(&*name)
                .copied(),
            _ => None,
        })
    }
}

/// The members of an object. Of several with one name the last counts, as in Java.
fn by_name(object: &Value) -> BTreeMap<Cow<'_, str>, &Value> {
    let mut members = BTreeMap::new();
    match object {
        Value::Object(all) => members.extend(all.iter().map(|(key, value)| (key.into(), value))),
        Value::Map(pairs) => {
            for (key, value) in pairs {
                let Some(text) = key.key_text() else { continue };
                let in_java = KeyText::java_spelling(&text).filter(|_| !key.is_string());
                members.extend(in_java.into_iter().chain([text]).map(|name| (name.into(), value)));
            }
        }
        _ => {}
    }
    members
}
