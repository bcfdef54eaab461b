//! The new values that an edit writes.

use super::types::ScalarType;
use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use bjson_core::{Error, ErrorKind, Kind, Limits, Loss, Result, Sink, Step, Wrap};
use bjson_types::{Adapter, KeyText};
use bjson_value::{Reader, Value};

/// A new value. Unlike a `Value`, it records how its scalars were written and which other types
/// can represent them.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the variant names are self-explanatory")]
pub enum New {
    Scalar(Box<Scalar>),
    Array(Vec<New>),
    Object(Vec<(New, New)>),
    Class(Box<(String, New)>),
}

/// A new value that has no children for an edit to visit.
#[derive(Clone, Debug, Default)]
pub struct Scalar {
    pub(super) value: Value,
    /// Its JSON text, if it was parsed from text.
    pub(super) written: Option<String>,
    /// True if it has no explicit type. For example, `5` is bare and `{"$numberLong":"5"}` is
    /// not.
    pub(super) is_bare: bool,
    /// If it is bare, the same value in every type that can represent it.
    pub(super) readings: Vec<(ScalarType, New)>,
    /// True if it is a fraction and `value` is a double that does not preserve its digits.
    pub(super) is_rounded: bool,
    /// True if `value` has U+FFFD in place of a lone surrogate, which only `written` preserves.
    pub(super) is_repaired: bool,
}

impl From<Scalar> for New {
    #[inline]
    fn from(scalar: Scalar) -> Self {
        Self::Scalar(Box::new(scalar))
    }
}

// These conversions use plain loops, because in a debug build iterator adapters would overflow
// the stack before the default nesting limit is reached.
impl From<Value> for New {
    fn from(value: Value) -> Self {
        match value {
            Value::Array(items) => Self::of_items(items),
            Value::Object(_) | Value::Map(_) => Self::of_members(value),
            Value::Typed(typed) => Self::Class(Box::new((typed.0, typed.1.into()))),
            value => Self::of_scalar(value),
        }
    }
}

impl New {
    #[inline]
    pub(super) fn of_scalar(value: Value) -> Self {
        Scalar { value, ..Scalar::default() }.into()
    }

    fn of_items(values: Vec<Value>) -> Self {
        let mut items = Vec::with_capacity(values.len());
        for value in values {
            items.push(value.into());
        }
        Self::Array(items)
    }

    fn of_members(object: Value) -> Self {
        let mut pairs = Vec::new();
        if let Value::Object(members) = object {
            for (key, value) in members {
                pairs.push((Self::key(&key), value.into()));
            }
        } else if let Value::Map(members) = object {
            for (key, value) in members {
                pairs.push((key.into(), value.into()));
            }
        }
        Self::Object(pairs)
    }

    /// Creates a key from its text alone. The key may later be given a type other than string.
    pub fn key(text: &str) -> Self {
        Scalar { value: text.into(), is_bare: true, ..Scalar::default() }.into()
    }

    /// Converts this to a `Value`, dropping the information that only edits need.
    pub fn to_value(&self) -> Value {
        match self {
            Self::Scalar(scalar) => scalar.value.clone(),
            Self::Array(items) => {
                let mut values = Vec::with_capacity(items.len());
                for item in items {
                    values.push(item.to_value());
                }
                Value::Array(values)
            }
            Self::Object(pairs) => {
                let mut values = Vec::with_capacity(pairs.len());
                for (key, value) in pairs {
                    values.push((key.to_value(), value.to_value()));
                }
                values.into_iter().collect()
            }
            Self::Class(class) => Value::Typed(Box::new((class.0.clone(), class.1.to_value()))),
        }
    }

    /// Returns the value inside any class names.
    pub(super) fn without_class(&self) -> &Self {
        let mut value = self;
        while let Self::Class(class) = value {
            value = &class.1;
        }
        value
    }

    pub(super) fn kind(&self) -> Kind {
        match self.without_class() {
            Self::Scalar(scalar) => scalar.value.kind(),
            Self::Array(_) => Kind::Array,
            _ => Kind::Object,
        }
    }

    /// Returns the string, if this is a string with no class name.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Scalar(scalar) = self { scalar.value.as_str() } else { None }
    }

    /// Returns the text that a path uses to refer to this value as a key.
    pub(super) fn key_text(&self) -> Result<Cow<'_, str>> {
        match self.as_str() {
            Some(text) => Ok(text.into()),
            None => KeyText::of(|text| self.write(text)).map(Cow::Owned),
        }
    }

    /// Iterates over this value and all its descendants, including keys, each with its nesting
    /// level.
    pub(super) fn descendants(&self) -> impl Iterator<Item = (&Self, usize)> {
        let mut pending = Vec::new();
        let mut first = Some((self, 0));
        core::iter::from_fn(move || {
            let (value, level) = first.take().or_else(|| pending.pop())?;
            let below = |child| (child, level + 1);
            match value {
                Self::Scalar(_) => {}
                Self::Array(items) => pending.extend(items.iter().map(below)),
                Self::Object(pairs) => {
                    pending.extend(pairs.iter().flat_map(|(key, value)| [below(key), below(value)]))
                }
                Self::Class(class) => pending.push(below(&class.1)),
            }
            Some((value, level))
        })
    }

    /// Returns the number of nesting levels that this value adds to a document.
    pub(super) fn depth(&self) -> usize {
        if let Self::Scalar(_) = self {
            return 0;
        }
        let depth = |(value, level)| level + usize::from(!matches!(value, &Self::Scalar(_)));
        self.descendants().map(depth).max().unwrap_or(0)
    }

    /// Writes the value in a binary format.
    ///
    /// # Errors
    /// If the format cannot store the value.
    pub fn write<K: Sink>(&self, out: &mut Adapter<K>) -> Result<()> {
        match self {
            Self::Scalar(scalar) => scalar.write(out),
            Self::Array(items) => write_items(items, out),
            Self::Object(pairs) => write_members(pairs, out),
            Self::Class(class) => out.wrap(Wrap::Class(&class.0), |out| class.1.write(out)),
        }
    }

    /// Writes the value as a key of the open object `frame`.
    ///
    /// # Errors
    /// If the format does not support such a key.
    #[inline(never)]
    pub fn write_key<K: Sink>(&self, frame: &mut K::Frame, out: &mut Adapter<K>) -> Result<()> {
        if let Self::Scalar(scalar) = self {
            scalar.check_text()?;
        }
        if self.as_str().is_none() && out.begin_key(frame)? {
            self.write(out)?;
            return out.sink.end_key(frame);
        }
        out.key(frame, &self.key_text()?)
    }

    /// Returns the path step for the member with this key, for use in messages.
    pub fn step(&self) -> Step {
        Step::Key(self.key_text().unwrap_or_default().into())
    }
}

impl Scalar {
    fn check_text(&self) -> Result<()> {
        if !self.is_repaired {
            return Ok(());
        }
        let cause = "the edit contains half of a surrogate pair, which the format cannot store";
        Err(Error::new(ErrorKind::Loss(Loss::LoneSurrogate), cause))
    }

    #[inline(never)]
    fn write<K: Sink>(&self, out: &mut Adapter<K>) -> Result<()> {
        self.check_text()?;
        match &self.value {
            // A scrub writes millions of these, and setting up a reader costs more than they do.
            Value::Null => out.null(),
            Value::String(text) => out.str(text),
            other => out.copy_with_calls(&mut Reader::new(other, &Limits::new())),
        }
    }
}

fn write_items<K: Sink>(items: &[New], out: &mut Adapter<K>) -> Result<()> {
    let mut frame = out.begin_array(Some(items.len()))?;
    let mut mark = out.mark();
    for (index, item) in items.iter().enumerate() {
        out.sink.item(&mut frame)?;
        let written = item.write(out);
        out.track_path(written, &mut mark, || Step::Index(index))?;
    }
    out.sink.end_array(frame)
}

fn write_members<K: Sink>(pairs: &[(New, New)], out: &mut Adapter<K>) -> Result<()> {
    let mut frame = out.begin_object()?;
    let mut mark = out.mark();
    for (key, value) in pairs {
        key.write_key(&mut frame, out)?;
        let written = value.write(out);
        out.track_path(written, &mut mark, || key.step())?;
    }
    out.sink.end_object(frame)
}
