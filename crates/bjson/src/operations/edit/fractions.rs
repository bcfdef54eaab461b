//! The type of a bare fraction that an edit brings into fastjson2.
//!
//! Java cuts a decimal to an integer if it reads it into a `double` field, and JSON does not say which of
//! the two `19.9` is. So a fraction gets the type of the number whose place it takes.

use crate::{Kind, Step, Value};

/// The new value of an edit, read in both ways.
pub(super) struct Fractions {
    as_decimals: Value,
    as_doubles: Value,
}

/// The new value, for one document.
pub(super) struct Fitted {
    pub(super) value: Value,
    /// Whether a fraction under a class name had no number to go by, and so stayed a decimal.
    pub(super) is_guess: bool,
}

/// What the document has in some place.
#[derive(Clone, Copy)]
struct Old<'a> {
    value: &'a Value,
    is_under_class: bool,
}

impl Fractions {
    /// `None` if the value has no bare fraction.
    pub(super) fn new(as_decimals: Value, as_doubles: Value) -> Option<Self> {
        (as_decimals != as_doubles).then_some(Self { as_decimals, as_doubles })
    }

    /// The value to put where `steps` lead in `document`.
    pub(super) fn fit(&self, document: &Value, steps: &[Step]) -> Fitted {
        let root = Old { value: document, is_under_class: false };
        let mut value = self.as_decimals.clone();
        let mut is_guess = false;
        let mut pending = vec![(&mut value, &self.as_doubles, steps.iter().fold(root, Old::child))];
        while let Some((new, doubles, mut old)) = pending.pop() {
            old.is_under_class |= doubles.class_name().is_some();
            if let Some(items) = doubles.as_array() {
                let pairs = new.as_array_mut().into_iter().flatten().zip(items).enumerate();
                pending.extend(
                    pairs.map(|(at, (new, item))| (new, item, old.child(&Step::Index(at)))),
                );
            } else if let Some(members) = doubles.as_object() {
                let pairs = new.as_object_mut().into_iter().flatten().zip(members);
                pending
                    .extend(pairs.map(|((_, new), (key, member))| (new, member, old.member(key))));
            } else if new != doubles {
                match old.value.untyped() {
                    Value::F32(_) | Value::F64(_) => new.clone_from(doubles),
                    other => is_guess |= old.is_under_class && other.kind() != Kind::Decimal,
                }
            }
        }
        Fitted { value, is_guess }
    }
}

impl Old<'_> {
    fn member(self, key: &str) -> Self {
        self.child(&Step::Key(key.into()))
    }

    /// A new item goes by the last one.
    fn child(self, step: &Step) -> Self {
        let items = self.value.as_array().unwrap_or_default();
        let child = match *step {
            Step::Key(ref key) => self.value.get(key),
            Step::Index(index) => items.get(index).or(items.last()),
            Step::FromEnd(back) => items.iter().nth_back(back.saturating_sub(1)),
            _ => None,
        };
        Self {
            value: child.unwrap_or(&Value::Null),
            is_under_class: self.is_under_class || self.value.class_name().is_some(),
        }
    }
}
