//! Editing a document as a `Value`.

use super::Tree;
use crate::{Navigate, Settings, ops};
use alloc::{borrow::Cow, boxed::Box, string::ToString, vec::Vec};
use bjson_core::{Encoder, Error, ErrorKind, Kind, Limits, Loss, Result};
use bjson_types::{Adapter, KeyText};
use bjson_value::{Reader, Value};

/// Decodes a document and lets `change` edit it. If that gives true, it appends the result to `out`.
///
/// # Errors
/// If the document is malformed, `change` fails, or the format cannot hold the result.
pub fn edit_as_value<'de, K: Encoder>(
    reader: impl Navigate<'de>,
    settings: &Settings,
    out: &mut Adapter<K>,
    change: impl FnOnce(&mut Value) -> Result<bool>,
) -> Result<bool> {
    // Text that a Rust string cannot hold is repaired only if losses are allowed, and is then counted.
    let strict = Settings { lossy: false, ..*settings };
    let (mut document, loss) = match ops::decode(reader.clone(), &strict) {
        Ok(document) if settings.lossy && reader.clone().validate().is_err() => {
            (document, Some(Loss::InvalidText))
        }
        Ok(document) => (document, None),
        Err(error) => match error.kind() {
            ErrorKind::Loss(loss) if settings.lossy => (ops::decode(reader, settings)?, Some(loss)),
            _ => return Err(error),
        },
    };
    if !change(&mut document)? {
        return Ok(false);
    }
    ops::write_document(out, |out| {
        loss.map_or(Ok(()), |loss| out.lose(loss))?;
        ops::copy_value(&document, out, settings)
    })?;
    Ok(true)
}

/// The text by which a path names a key.
pub(super) fn key_text(key: &Value) -> Result<Cow<'_, str>> {
    match key {
        Value::String(text) => Ok(text.into()),
        _ => KeyText::of(|text| text.copy(&mut Reader::new(key, &Limits::new()))).map(Cow::Owned),
    }
}

fn untyped(mut value: &mut Value) -> &mut Value {
    while let Value::Typed(typed) = value {
        value = &mut typed.1;
    }
    value
}

/// A new key for a map. A path has only text, so beside integer keys its digits become such an integer:
/// Java cannot read a map whose keys are of mixed types.
fn key_beside(pairs: &[(Value, Value)], key: Value) -> Value {
    let (Value::String(text), Some((first, _))) = (&key, pairs.first()) else { return key };
    let number = match first {
        Value::I8(_) => text.parse().map(Value::I8),
        Value::I16(_) => text.parse().map(Value::I16),
        Value::I32(_) => text.parse().map(Value::I32),
        Value::I64(_) => text.parse().map(Value::I64),
        _ => return key,
    };
    let is_plain = text.parse::<i64>().is_ok_and(|number| number.to_string() == *text);
    number.ok().filter(|_| is_plain).unwrap_or(key)
}

fn retain<T>(values: &mut Vec<T>, is_removed: &dyn Fn(usize) -> bool) {
    let mut positions = 0..;
    values.retain(|_| !positions.next().is_some_and(is_removed));
}

impl Tree for Value {
    fn new(value: Value) -> Self {
        value
    }

    fn open(&mut self) -> Result<Option<(Kind, usize)>> {
        match self.untyped() {
            Self::Array(items) => Ok(Some((Kind::Array, items.len()))),
            Self::Object(members) => Ok(Some((Kind::Object, members.len()))),
            Self::Map(pairs) => Ok(Some((Kind::Object, pairs.len()))),
            other if other.kind() == Kind::Reference => Err(Error::new(
                ErrorKind::Mismatch,
                "the edit leads into a reference, whose target other places share; \
                 replace the reference as a whole",
            )),
            _ => Ok(None),
        }
    }

    fn key(&self, position: usize) -> Result<Cow<'_, str>> {
        match self.untyped() {
            Self::Object(members) => Ok(members[position].0.as_str().into()),
            Self::Map(pairs) => key_text(&pairs[position].0),
            _ => Ok("".into()),
        }
    }

    fn child(&mut self, position: usize) -> Option<&mut Self> {
        match untyped(self) {
            Self::Array(items) => items.get_mut(position),
            Self::Object(members) => members.get_mut(position).map(|member| &mut member.1),
            Self::Map(pairs) => pairs.get_mut(position).map(|pair| &mut pair.1),
            _ => None,
        }
    }

    fn push(&mut self, key: Option<Value>, child: Self) -> Result<()> {
        let container = untyped(self);
        match (&mut *container, key) {
            (Self::Array(items), _) => items.push(child),
            (Self::Object(members), Some(Self::String(key))) => members.push((key, child)),
            (Self::Object(members), Some(key)) => {
                let pairs = members.drain(..).map(|(text, value)| (Self::String(text), value));
                *container = Self::Map(pairs.chain([(key, child)]).collect());
            }
            (Self::Map(pairs), Some(key)) => pairs.push((key_beside(pairs, key), child)),
            _ => {}
        }
        Ok(())
    }

    fn remove(&mut self, is_removed: &dyn Fn(usize) -> bool) {
        match untyped(self) {
            Self::Array(items) => retain(items, is_removed),
            Self::Object(members) => retain(members, is_removed),
            Self::Map(pairs) => retain(pairs, is_removed),
            _ => {}
        }
    }

    fn set_class(&mut self, name: &str) -> Result<()> {
        let content = core::mem::take(untyped(self));
        *self = Self::Typed(Box::new((name.into(), content)));
        Ok(())
    }
}
