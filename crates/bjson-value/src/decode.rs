//! Building a value from a reader.
//!
//! Going through the [`Sink`](bjson_core::Sink) in `write.rs` would produce the same result, but
//! it turns each key into a `Value` first.

use crate::Value;
use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_core::{Error, Key, Loss, Next, Number, Rare, Result, Source, Step, Visit, Wrap, text};
use bjson_types::{DateTime, Decimal128, Extended, ObjectId, Scalar};

impl Value {
    /// Reads the next value of `source`. With `lossy`, a lone surrogate becomes U+FFFD.
    ///
    /// # Errors
    /// If the input is malformed, exceeds a limit, or has a lone surrogate.
    #[doc(hidden)]
    pub fn from_source<'de, S: Source<'de>>(source: &mut S, lossy: bool) -> Result<Self> {
        Decoder { items: Vec::new(), members: Vec::new(), lossy }.value_apart(source)
    }
}

/// Collects the values of all open containers, so that each container is allocated once, at its
/// final size.
struct Decoder {
    items: Vec<Value>,
    members: Vec<(String, Value)>,
    lossy: bool,
}

/// The initial capacity of a stack. Most records fit in it.
const FIRST_ROOM: usize = 16;

#[cfg_attr(not(debug_assertions), inline(always))]
fn push<T>(stack: &mut Vec<T>, value: T) {
    if stack.capacity() == 0 {
        stack.reserve_exact(FIRST_ROOM);
    }
    stack.push(value);
}

/// Pops the values from `start` onwards. A large root takes over the stack's own allocation.
#[inline]
fn pop_from<T>(stack: &mut Vec<T>, start: usize) -> Vec<T> {
    if start == 0 && stack.len() > FIRST_ROOM.max(stack.capacity() / 2) {
        return core::mem::take(stack);
    }
    let mut values = Vec::with_capacity(stack.len() - start);
    values.extend(stack.drain(start..));
    values
}

impl Decoder {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<'de, S: Source<'de>>(&mut self, source: &mut S) -> Result<Value> {
        let at = source.offset();
        source.value(self).map_err(|error| error.at(at))
    }

    #[inline(never)]
    fn value_apart<'de, S: Source<'de>>(&mut self, source: &mut S) -> Result<Value> {
        self.value(source)
    }

    /// Returns an error for `loss` unless replacing invalid text with U+FFFD is allowed.
    #[cold]
    fn allow(&self, loss: Loss) -> Result<()> {
        match loss {
            _ if self.lossy => Ok(()),
            Loss::LoneSurrogate => Err(Error::lone_surrogate()),
            _ => Err(loss.refusal()),
        }
    }

    /// Returns the text of a key, or `None` if the key is not a string.
    fn key_text<'de, S: Source<'de>>(&self, source: &S, key: &Key<'de>) -> Result<Option<String>> {
        if let Key::Repaired(text) = key {
            self.allow(source.key_repair()).map_err(|error| error.within_key(text))?;
        }
        Ok(key.text().map(String::from))
    }

    /// Reads the rest of an object whose next key is not a string. The members read so far are on
    /// the stack from `start` onwards.
    #[inline(never)]
    fn rest_of_map<'de, S: Source<'de>>(
        &mut self,
        source: &mut S,
        frame: &mut S::Frame,
        start: usize,
    ) -> Result<Value> {
        let mut pairs: Vec<(Value, Value)> = self.members.drain(start..).map(as_pair).collect();
        let mut next = Some(Key::Value);
        while let Some(key) = next {
            self.pair(source, &key, &mut pairs)?;
            next = source.next_key(frame, false)?;
        }
        // A key that a reader reports as a value may still be a string.
        Ok(Value::from_iter(pairs))
    }

    fn pair<'de, S: Source<'de>>(
        &mut self,
        source: &mut S,
        key: &Key<'de>,
        pairs: &mut Vec<(Value, Value)>,
    ) -> Result<()> {
        let name = match self.key_text(source, key)? {
            Some(text) => Value::String(text),
            None => self.value_apart(source)?,
        };
        pairs.push((name, self.value_apart(source).map_err(|error| error.within(key.step()))?));
        Ok(())
    }

    /// Reads a key that is not plain text in the input.
    #[inline(never)]
    fn other_key<'de, S: Source<'de>>(
        &self,
        source: &mut S,
        frame: &mut S::Frame,
    ) -> Result<OtherKey> {
        let Some(key) = source.other_key(frame, false)? else { return Ok(OtherKey::End) };
        Ok(self.key_text(source, &key)?.map_or(OtherKey::Value, OtherKey::Text))
    }
}

enum OtherKey {
    Text(String),
    Value,
    End,
}

fn as_pair((key, value): (String, Value)) -> (Value, Value) {
    (Value::String(key), value)
}

macro_rules! scalars {
    ($($method:ident($type:ty),)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $type) -> Result<Value> {
            Ok(value.into())
        }
    )*};
}

impl<'de, S: Source<'de>> Visit<'de, S> for &mut Decoder {
    type Out = Value;

    const VERBATIM_LONG_FRACTIONS: bool = S::QUIRKS.exact_fractions;

    scalars! {
        bool(bool),
        i8(i8),
        i16(i16),
        i32(i32),
        i64(i64),
        f32(f32),
        f64(f64),
        str(&str),
    }

    fn null(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn number(self, fraction: Number<'de>) -> Result<Value> {
        Ok(Scalar::of_fraction(text::utf8(fraction.text, 0)?).into())
    }

    fn invalid_text(self, repaired: &str) -> Result<Value> {
        self.allow(Loss::InvalidText)?;
        Ok(repaired.into())
    }

    #[inline]
    fn rare(self, value: Rare<'_>) -> Result<Value> {
        Ok(match value {
            Rare::ObjectId(bytes) => ObjectId::from_bytes(bytes).into(),
            Rare::DateTime(millis) => DateTime::from_millis(millis).into(),
            Rare::Decimal128(bits) => Decimal128::from_bits(bits).into(),
            Rare::Repaired(text) => {
                self.allow(Loss::LoneSurrogate)?;
                text.into()
            }
            _ => {
                Extended::from_rare(value).ok_or_else(|| Loss::Type(value.kind()).refusal())?.into()
            }
        })
    }

    #[inline(never)]
    fn array(self, source: &mut S, mut frame: S::Frame) -> Result<Value> {
        let start = self.items.len();
        while source.next_item(&mut frame)? {
            let index = self.items.len() - start;
            match self.value(source) {
                Ok(item) => push(&mut self.items, item),
                Err(error) => return Err(error.within(Step::Index(index))),
            }
        }
        Ok(Value::Array(pop_from(&mut self.items, start)))
    }

    #[inline(never)]
    fn object(self, source: &mut S, mut frame: S::Frame) -> Result<Value> {
        let start = self.members.len();
        loop {
            let key = match source.try_key(&mut frame)? {
                Next::Key(key) => String::from(key),
                Next::End => break,
                Next::Other => match self.other_key(source, &mut frame)? {
                    OtherKey::Text(key) => key,
                    OtherKey::Value => return self.rest_of_map(source, &mut frame, start),
                    OtherKey::End => break,
                },
            };
            match self.value(source) {
                Ok(value) => push(&mut self.members, (key, value)),
                Err(error) => return Err(error.within_key(&key)),
            }
        }
        Ok(Value::Object(pop_from(&mut self.members, start)))
    }

    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<Value> {
        self.value_apart(source).map(|value| labelled(wrap, value))
    }
}

fn labelled(wrap: Wrap<'_>, value: Value) -> Value {
    match wrap {
        Wrap::Class(name) => Value::Typed(Box::new((name.into(), value))),
        Wrap::Scope(code) => Value::CodeWithScope(Box::new((code.into(), value))),
    }
}
