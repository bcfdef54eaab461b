//! Reads a value as a [`Source`].

use crate::Value;
use crate::references::{References, is_reference};
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use bjson_core::{
    Budget, Depth, Key, Limit, Limits, Next, Quirks, Rare, Result, Source, Visit, Wrap,
};
use bjson_sharing::reference::{Move, Tolerance};
use bjson_types::Extended;
use core::marker::PhantomData;

/// The format that a [`Value`] came from.
pub trait Origin {
    /// The quirks of that format's reader.
    const QUIRKS: Quirks;
}

/// The origin of a value that may have come from any format.
#[derive(Clone, Debug)]
pub enum AnyFormat {}

impl Origin for AnyFormat {
    const QUIRKS: Quirks = Quirks::NONE.with_textual().with_lost_integers().with_enum_ordinals();
}

/// A [`Source`] over a [`Value`].
#[derive(Clone, Debug)]
pub struct Reader<'de, O = AnyFormat> {
    origin: PhantomData<O>,
    next: &'de Value,
    /// The value that follows `next`, if that is a key.
    after_key: Option<&'de Value>,
    depth: Depth,
    root: &'de Value,
    limits: Limits,
    /// True if a reference that matches several values is read as null.
    lossy: bool,
    /// False if a null that repeats the key of a reference is skipped, as it is in a document.
    pub(crate) keeps_stale_nulls: bool,
    /// The state for following references, which is created when the first one is
    /// followed.
    following: Option<Box<Following<'de>>>,
}

/// What a reader needs to follow references.
#[derive(Clone, Debug)]
struct Following<'de> {
    references: Arc<References<'de>>,
    /// The positions of the references being followed, outermost first.
    trail: Vec<usize>,
    budget: Budget,
}

/// The unread part of a container.
#[derive(Clone, Copy, Debug)]
pub enum Frame<'de> {
    Items(&'de [Value]),
    Members(&'de [(String, Value)]),
    Pairs(&'de [(Value, Value)]),
}

impl Frame<'_> {
    /// Skips the nulls that repeat the `key` of a reference. The fastjson2 reader skips
    /// them too, and its documentation explains why.
    #[cold]
    fn without_stale_nulls(mut self, key: &str) -> Self {
        loop {
            self = match self {
                Self::Members([(next, Value::Null), rest @ ..]) if next == key => {
                    Self::Members(rest)
                }
                Self::Pairs([(Value::String(next), Value::Null), rest @ ..]) if next == key => {
                    Self::Pairs(rest)
                }
                _ => return self,
            };
        }
    }
}

impl<'de> Reader<'de> {
    /// Creates a reader for `value`.
    #[inline]
    pub fn new(value: &'de Value, limits: &Limits) -> Self {
        Self::with_origin(value, limits)
    }
}

impl<'de, O: Origin> Reader<'de, O> {
    /// Creates a reader that reads `value` the way its original format would.
    #[inline]
    pub fn with_origin(value: &'de Value, limits: &Limits) -> Self {
        Self {
            origin: PhantomData,
            next: value,
            after_key: None,
            depth: Depth(limits.depth),
            root: value,
            limits: *limits,
            lossy: false,
            keeps_stale_nulls: false,
            following: None,
        }
    }

    /// Sets whether a reference that matches several values is read as null.
    #[must_use]
    #[inline]
    pub fn lossy(self, on: bool) -> Self {
        Self { lossy: on, ..self }
    }

    pub(crate) fn peek(&self) -> &'de Value {
        self.next
    }

    #[inline]
    fn enter(&mut self) -> Result<()> {
        self.depth.0 = self.depth.0.checked_sub(1).ok_or_else(|| Limit::Depth.exceeded())?;
        Ok(())
    }

    /// Returns the next value for use in a fast path. Returns `None` for a key, since
    /// reading a key must also advance to its value.
    #[inline]
    fn plain(&self) -> Option<&'de Value> {
        self.after_key.is_none().then_some(self.next)
    }

    fn nested<V: Visit<'de, Self>>(&mut self, value: &'de Value, visit: V) -> Result<V::Out> {
        self.enter()?;
        let (wrap, inner) = match value {
            Value::Array(items) => return visit.array(self, Frame::Items(items)),
            Value::Object(members) => return visit.object(self, Frame::Members(members)),
            Value::Map(pairs) => return visit.object(self, Frame::Pairs(pairs)),
            Value::Typed(typed) => (Wrap::Class(&typed.0), &typed.1),
            Value::CodeWithScope(code) => (Wrap::Scope(&code.0), &code.1),
            _ => return visit.null(),
        };
        self.next = inner;
        let out = visit.wrapped(self, wrap);
        self.depth.leave();
        out
    }

    #[cold]
    fn following(&mut self) -> Result<&mut Following<'de>> {
        let following = match self.following.take() {
            Some(known) => known,
            None => {
                let references = Arc::new(References::survey(self.root, &self.limits)?);
                let budget = references.budget;
                Box::new(Following { references, trail: Vec::new(), budget })
            }
        };
        Ok(self.following.insert(following))
    }

    /// Visits the target of the next value, which is a reference.
    #[cold]
    fn follow<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let next = self.next;
        let tolerance = Tolerance { keeps_cycles: visit.keeps_cycles(), lossy: self.lossy };
        let Following { references, trail, budget } = self.following()?;
        self.next = match references.follow(next, tolerance, trail, budget)? {
            Move::Jump(position) => references.value_at(position).unwrap_or(next),
            Move::Keep(path) => return visit.rare(Rare::Reference(path)),
            Move::Null => return visit.ambiguous_reference(),
        };
        self.enter()?;
        let out = self.value(visit);
        self.depth.leave();
        self.following()?.trail.pop();
        out
    }
}

impl<'de, O: Origin> Source<'de> for Reader<'de, O> {
    type Frame = Frame<'de>;

    const QUIRKS: Quirks = O::QUIRKS;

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
                Extended::Reference(_) if visit.follows_references() => self.follow(visit),
                value => visit.rare(value.as_rare()),
            },
            nested => self.nested(nested, visit),
        };
        self.next = after_key.unwrap_or(self.next);
        out
    }

    #[inline]
    fn next_item(&mut self, frame: &mut Frame<'de>) -> Result<bool> {
        let Frame::Items([item, rest @ ..]) = *frame else {
            self.depth.leave();
            return Ok(false);
        };
        self.next = item;
        *frame = Frame::Items(rest);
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
            _ => {
                self.depth.leave();
                return Ok(Next::End);
            }
        };
        self.next = value;
        let skips = is_reference(value) && !self.keeps_stale_nulls;
        *frame = if skips { rest.without_stale_nulls(key) } else { rest };
        Ok(Next::Key(key))
    }

    fn other_key(&mut self, frame: &mut Frame<'de>, _: bool) -> Result<Option<Key<'de>>> {
        let Frame::Pairs([(key, value), rest @ ..]) = *frame else { return Ok(None) };
        self.next = key;
        self.after_key = Some(value);
        *frame = Frame::Pairs(rest);
        Ok(Some(Key::Value))
    }

    #[inline]
    fn take_null(&mut self) -> Result<bool> {
        let next = self.next;
        let is_null = matches!(next, Value::Null)
            || (self.lossy
                && is_reference(next)
                && self.following()?.references.is_ambiguous(next));
        if is_null {
            self.next = self.after_key.take().unwrap_or(self.next);
        }
        Ok(is_null)
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        None
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn remaining(&self, frame: &Frame<'de>) -> Option<usize> {
        Some(match frame {
            Frame::Items(items) => items.len(),
            Frame::Members(members) => members.len(),
            Frame::Pairs(pairs) => pairs.len(),
        })
    }

    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        Ok(if let Some(Value::String(text)) = self.plain() { Some(text) } else { None })
    }

    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(if let Some(&Value::Bool(value)) = self.plain() { Some(value) } else { None })
    }

    #[inline]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        Ok(match self.plain() {
            Some(&Value::I32(value)) => Some(value.into()),
            Some(&Value::I64(value)) => Some(value),
            _ => None,
        })
    }

    #[inline]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        Ok(if let Some(&Value::F64(value)) = self.plain() { Some(value) } else { None })
    }

    #[inline]
    fn try_array(&mut self) -> Result<Option<Frame<'de>>> {
        let Some(Value::Array(items)) = self.plain() else { return Ok(None) };
        self.enter()?;
        Ok(Some(Frame::Items(items)))
    }

    #[inline]
    fn try_object(&mut self) -> Result<Option<Frame<'de>>> {
        let Some(Value::Object(members)) = self.plain() else { return Ok(None) };
        self.enter()?;
        Ok(Some(Frame::Members(members)))
    }
}
