//! A reference model of each edit on a `Value`. It is written to be obviously correct, and
//! shares no code with the edit engine.

use bjson::{Extended, Kind, Step, Value};
use bson_spec::Edit;

/// Which member a path refers to when several have the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    /// The first.
    First,
    /// The one that YDB's binary search finds.
    Bisect,
}

/// Returns the document after `edit`, or `None` if the edit must be rejected. This does not
/// check that references keep their meaning.
pub fn edited(document: &Value, edit: &Edit, lookup: Lookup) -> Option<Value> {
    let mut document = document.clone();
    match edit {
        Edit::Remove(path) if path.steps().is_empty() => return None,
        Edit::Patch(patch) => lookup.merge(&mut document, patch)?,
        Edit::Set(path, _)
        | Edit::Insert(path, _)
        | Edit::Replace(path, _)
        | Edit::Remove(path) => lookup.follow(&mut document, path.steps(), edit)?,
    }
    Some(document)
}

fn without_class(mut value: &mut Value) -> &mut Value {
    while let Value::Typed(typed) = value {
        value = &mut typed.1;
    }
    value
}

fn take_pairs(object: &mut Value) -> Vec<(Value, Value)> {
    match std::mem::take(object) {
        Value::Object(members) => {
            members.into_iter().map(|(key, value)| (key.into(), value)).collect()
        }
        Value::Map(pairs) => pairs,
        _ => Vec::new(),
    }
}

fn is_named(key: &Value, name: &Value) -> bool {
    let object = Value::Map(vec![(key.clone(), Value::Null)]);
    key == name || name.as_str().is_some_and(|name| object.get(name).is_some())
}

impl Lookup {
    fn position(self, pairs: &[(Value, Value)], name: &Value) -> Option<usize> {
        let first = pairs.iter().position(|(key, _)| is_named(key, name) || is_named(name, key));
        if self == Self::First {
            return first;
        }
        let (mut low, mut high) = (0, pairs.len());
        while low < high {
            let middle = (low + high - 1) / 2;
            match pairs[middle].0.as_str().cmp(&name.as_str()) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return Some(middle),
            }
        }
        first
    }

    fn follow(self, value: &mut Value, steps: &[Step], edit: &Edit) -> Option<()> {
        let [step, rest @ ..] = steps else {
            if let Edit::Set(_, new) | Edit::Replace(_, new) = edit {
                *value = new.clone();
            }
            return Some(());
        };
        let removes = rest.is_empty() && matches!(edit, Edit::Remove(_));
        let container = without_class(value);
        match (container.kind(), step) {
            (Kind::Reference, _) => return None,
            (Kind::Object, Step::Key(name)) => {
                let (mut pairs, name) = (take_pairs(container), Value::from(&**name));
                match self.position(&pairs, &name) {
                    Some(at) if removes => drop(pairs.remove(at)),
                    Some(at) => self.follow(&mut pairs[at].1, rest, edit)?,
                    None => pairs.extend(created(rest, edit).map(|new| (name, new))),
                }
                *container = pairs.into_iter().collect();
            }
            (Kind::Array, Step::Index(_) | Step::FromEnd(_)) => {
                let items = container.as_array_mut()?;
                let index = match *step {
                    Step::FromEnd(back) => items.len().checked_sub(back),
                    Step::Index(index) => Some(index).filter(|&index| index <= items.len()),
                    _ => None,
                };
                match index {
                    Some(end) if end == items.len() => items.extend(created(rest, edit)),
                    Some(at) if removes => drop(items.remove(at)),
                    Some(at) => self.follow(&mut items[at], rest, edit)?,
                    None => {}
                }
            }
            (Kind::Timestamp, Step::Key(name)) if rest.is_empty() => {
                set_part(container, name, edit)?
            }
            _ => {}
        }
        Some(())
    }

    fn merge(self, value: &mut Value, patch: &Value) -> Option<()> {
        match (value.kind(), patch.kind()) {
            (Kind::Reference, Kind::Object) => return None,
            (Kind::Object, Kind::Object) => {}
            (_, Kind::Object) => *value = Value::Object(Vec::new()),
            _ => {
                *value = patch.clone();
                return Some(());
            }
        }
        // A key first refers to the member that a lookup found before the patch, and then to
        // its duplicates in order.
        let mut pairs = take_pairs(without_class(value));
        let found: Vec<bool> =
            (0..pairs.len()).map(|at| self.position(&pairs, &pairs[at].0) == Some(at)).collect();
        let mut is_kept = vec![true; pairs.len()];
        for (key, member) in take_pairs(&mut patch.untyped().clone()) {
            let is_meant = |&at: &usize| {
                is_kept[at] && (is_named(&pairs[at].0, &key) || is_named(&key, &pairs[at].0))
            };
            let at =
                (0..pairs.len()).filter(is_meant).min_by_key(|&at| found.get(at) != Some(&true));
            match at {
                Some(at) if member.is_null() => is_kept[at] = false,
                Some(at) => self.merge(&mut pairs[at].1, &member)?,
                None if member.is_null() => {}
                None => {
                    let mut new = Value::Null;
                    Self::First.merge(&mut new, &member)?;
                    pairs.push((key, new));
                    is_kept.push(true);
                }
            }
        }
        let object = pairs
            .into_iter()
            .zip(is_kept)
            .filter_map(|(pair, stays)| stays.then_some(pair))
            .collect();
        match patch.class_name() {
            Some(name) => *value = Value::Typed(Box::new((name.into(), object))),
            None => *without_class(value) = object,
        }
        Some(())
    }
}

/// Returns the edit's value nested in the containers that `steps` require, if the edit
/// creates anything.
fn created(steps: &[Step], edit: &Edit) -> Option<Value> {
    let (Edit::Set(_, new) | Edit::Insert(_, new)) = edit else { return None };
    steps.iter().try_rfold(new.clone(), |inner, step| match step {
        Step::Key(key) => Some(Value::Object(vec![(key.clone(), inner)])),
        Step::Index(0) | Step::FromEnd(0) => Some(Value::Array(vec![inner])),
        _ => None,
    })
}

fn set_part(timestamp: &mut Value, name: &str, edit: &Edit) -> Option<()> {
    let Some(Extended::Timestamp(mut new)) = timestamp.as_extended().cloned() else { return None };
    let part = match (name, edit) {
        (_, Edit::Insert(..)) => return Some(()),
        ("t", _) => &mut new.time,
        ("i", _) => &mut new.increment,
        _ => return Some(()),
    };
    let number = edit.value().filter(|value| value.kind() == Kind::Integer)?;
    *part = number.as_u64()?.try_into().ok()?;
    *timestamp = new.into();
    Some(())
}
