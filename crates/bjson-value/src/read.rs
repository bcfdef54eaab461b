//! A value as a source.

use crate::Value;
use alloc::string::String;
use bjson_core::{Depth, Key, Limit, Limits, Next, Quirks, Result, Source, Visit, Wrap};
use bjson_types::Extended;

/// A [`Source`] over a [`Value`].
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    next: &'de Value,
    /// The value that follows `next`, if that is a key.
    after_key: Option<&'de Value>,
    depth: Depth,
}

/// What is left of a container.
#[derive(Clone, Copy, Debug)]
pub enum Frame<'de> {
    Items(&'de [Value]),
    Members(&'de [(String, Value)]),
    Pairs(&'de [(Value, Value)]),
}

impl<'de> Reader<'de> {
    /// Starts before `value`.
    pub fn new(value: &'de Value, limits: &Limits) -> Self {
        Self { next: value, after_key: None, depth: Depth(limits.depth) }
    }

    fn nested<V: Visit<'de, Self>>(&mut self, value: &'de Value, visit: V) -> Result<V::Out> {
        self.depth.0 = self.depth.0.checked_sub(1).ok_or_else(|| Limit::Depth.passed())?;
        let out = match value {
            Value::Array(items) => visit.array(self, Frame::Items(items)),
            Value::Object(members) => visit.object(self, Frame::Members(members)),
            Value::Map(pairs) => visit.object(self, Frame::Pairs(pairs)),
            Value::Typed(inner) | Value::CodeWithScope(inner) => {
                self.next = &inner.1;
                let is_class = matches!(value, Value::Typed(_));
                visit.wrapped(
                    self,
                    if is_class { Wrap::Class(&inner.0) } else { Wrap::Scope(&inner.0) },
                )
            }
            _ => visit.null(),
        };
        self.depth.leave();
        out
    }
}

impl<'de> Source<'de> for Reader<'de> {
    type Frame = Frame<'de>;

    const QUIRKS: Quirks = Quirks::ANY;

    #[inline]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let after_key = self.after_key.take();
        let out = match self.next {
            Value::Null => visit.null(),
            Value::Bool(value) => visit.bool(*value),
            Value::I8(value) => visit.i8(*value),
            Value::I16(value) => visit.i16(*value),
            Value::I32(value) => visit.i32(*value),
            Value::I64(value) => visit.i64(*value),
            Value::F32(value) => visit.f32(*value),
            Value::F64(value) => visit.f64(*value),
            Value::String(value) => visit.borrowed_str(value),
            Value::Extended(value) => match &**value {
                Extended::Binary(value) => visit.borrowed_bytes(value.subtype, &value.bytes),
                value => visit.rare(value.as_rare()),
            },
            nested => self.nested(nested, visit),
        };
        self.next = after_key.unwrap_or(self.next);
        out
    }

    #[inline]
    fn next_item(&mut self, frame: &mut Frame<'de>) -> Result<bool> {
        let Frame::Items([item, rest @ ..]) = *frame else { return Ok(false) };
        (self.next, *frame) = (item, Frame::Items(rest));
        Ok(true)
    }

    #[inline]
    fn try_key(&mut self, frame: &mut Frame<'de>) -> Result<Next<'de>> {
        let (key, value, rest) = match *frame {
            Frame::Members([(key, value), rest @ ..]) => (key, value, Frame::Members(rest)),
            Frame::Pairs([(Value::String(key), value), rest @ ..]) => {
                (key, value, Frame::Pairs(rest))
            }
            Frame::Pairs([_, ..]) => return Ok(Next::Other),
            _ => return Ok(Next::End),
        };
        (self.next, *frame) = (value, rest);
        Ok(Next::Key(key))
    }

    fn other_key(&mut self, frame: &mut Frame<'de>, _: bool) -> Result<Option<Key<'de>>> {
        let Frame::Pairs([(key, value), rest @ ..]) = *frame else { return Ok(None) };
        (self.next, self.after_key, *frame) = (key, Some(value), Frame::Pairs(rest));
        Ok(Some(Key::Value))
    }

    fn take_null(&mut self) -> Result<bool> {
        if matches!(self.next, Value::Null) { self.skip().map(|()| true) } else { Ok(false) }
    }

    fn offset(&self) -> Option<usize> {
        None
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    fn remaining(&self, frame: &Frame<'de>) -> Option<usize> {
        Some(match frame {
            Frame::Items(items) => items.len(),
            Frame::Members(members) => members.len(),
            Frame::Pairs(pairs) => pairs.len(),
        })
    }
}
