//! Access to the members of an object, including the single member that represents an enum variant.

use super::context::{Context, ValueDeserializer, prepare, too_many, unlikely};
use super::key::KeyDeserializer;
use super::short_arrays::may_be_point;
use alloc::sync::Arc;
use bjson_core::{Error, Key, Next, Result, Source, allow_repair};
use bjson_types::serde_support::Part;
use bjson_types::wrapper::Node;
use core::marker::PhantomData;
use serde::de::{
    DeserializeSeed, EnumAccess, Error as _, IgnoredAny, MapAccess, Unexpected, VariantAccess,
    Visitor,
};
use serde::{Deserialize, Deserializer as _};

/// Marks an unknown offset. This costs one store per key, whereas an `Option` costs two.
const NOWHERE: usize = usize::MAX;

/// The members of a stored object or of a wrapper.
pub(super) struct Members<'a, 'de, S: Source<'de>> {
    /// `None` while the next value is the context's `part`.
    source: Option<&'a mut S>,
    context: Context<'a, 'de>,
    rest: Rest<'a, 'de, S>,
    /// The offset of the next value, for error messages, or [`NOWHERE`] if it is unknown.
    at: usize,
    /// The most recent key, if it is borrowed from the input. It is used in error paths.
    key: Option<&'de str>,
    /// The most recent key, if it is not borrowed from the input.
    decoded_key: Option<Arc<str>>,
}

/// Describes whether an object has been opened, and where its members come from.
pub(super) enum Opened<F> {
    /// The object has not been opened, and the next value may not be an object at all.
    No,
    Stored(F),
    /// The object is the context's `part`.
    Parts,
}

impl<'de, S: Source<'de>> ValueDeserializer<'_, 'de, S> {
    /// Passes an object to `visitor`. Both paths call this, so the visitor's code is generated only
    /// once. Any other value takes the general path, on which a map is requested like a unit.
    #[inline(never)]
    pub(super) fn object<V: Visitor<'de>>(
        self,
        opened: Opened<S::Frame>,
        visitor: V,
    ) -> Result<V::Value> {
        let Self { mut source, context } = self;
        let frame = match (opened, &mut source) {
            (Opened::Stored(frame), _) => Some(frame),
            (Opened::Parts, _) => None,
            (Opened::No, Some(unread)) => match unread.try_object() {
                Ok(Some(frame)) => Some(frame),
                Ok(None) => return Self { source, context }.deserialize_unit(visitor),
                Err(error) => return Err(context.fatal(*unread, error)),
            },
            (Opened::No, None) => return Self { source, context }.deserialize_unit(visitor),
        };
        let mut members = match (frame, source) {
            (Some(frame), Some(source)) => match context.nested() {
                Ok(nested) => Members::stored(source, frame, nested),
                Err(error) => return Err(context.fatal(source, error)),
            },
            (_, source) => {
                unlikely();
                Members::of_parts(context.part, source, *context)
            }
        };
        // Updating the result in place avoids copying the user's struct.
        let mut value = visitor.visit_map(&mut members);
        if !matches!(members.rest, Rest::Nothing) {
            unlikely();
            if let Err(error) = members.end(value.as_ref().err()) {
                value = Err(error);
            }
        }
        value
    }
}

/// The members that have not been read yet. A wide tag keeps the copy of the frame aligned.
#[repr(usize)]
enum Rest<'a, 'de, S: Source<'de>> {
    Stored(S::Frame),
    /// The members of `object`, starting at index `next`. `source` is kept for a [`Part::Stored`].
    Parts {
        object: Part<'a, 'de>,
        next: usize,
        source: Option<&'a mut S>,
    },
    Nothing,
}

impl<'a, 'de, S: Source<'de>> Members<'a, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn stored(source: &'a mut S, frame: S::Frame, context: Context<'a, 'de>) -> Self {
        let rest = Rest::Stored(frame);
        Self { source: Some(source), context, rest, at: NOWHERE, key: None, decoded_key: None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of_parts(
        object: Part<'a, 'de>,
        source: Option<&'a mut S>,
        context: Context<'a, 'de>,
    ) -> Self {
        let rest = Rest::Parts { object, next: 0, source };
        Self { source: None, context, rest, at: NOWHERE, key: None, decoded_key: None }
    }

    /// Calls `prepare`, except for a part of a wrapper, because `prepare` itself reads such a part.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prepare<T: Deserialize<'de>>(&self) {
        if self.source.is_some() {
            prepare::<T, S>();
        }
    }

    fn is_wrapper(&self) -> bool {
        matches!(self.rest, Rest::Parts { .. })
    }

    /// Moves past the end of the object after the visitor has returned. If the visitor succeeded
    /// (`error` is `None`), this fails when any member is left unread.
    #[inline(never)]
    pub(super) fn end(&mut self, error: Option<&Error>) -> Result<()> {
        let ended = if error.is_none() { self.expect_end() } else { Ok(()) };
        if let (Some(error), Rest::Stored(frame), Some(source)) =
            (error.or(ended.as_ref().err()), &self.rest, &mut self.source)
        {
            self.context.skip_members(*source, *frame, Some(self.at), error);
        }
        ended
    }

    fn expect_end(&mut self) -> Result<()> {
        let at = self.source.as_ref().and_then(|source| source.offset());
        let has_more = match (&mut self.rest, &mut self.source) {
            (Rest::Stored(frame), Some(source)) => {
                let key = source.next_key(frame, true)?;
                if key == Some(Key::Value) {
                    source.skip()?;
                }
                self.at = source.offset().unwrap_or(NOWHERE);
                key.is_some()
            }
            (Rest::Parts { object, next, .. }, _) => *next < object.member_count(),
            _ => false,
        };
        if has_more { Err(too_many("members", at)) } else { Ok(()) }
    }

    /// Reads a key that can be borrowed from the input, or the end of a stored object.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self) -> Result<Next<'de>> {
        let Rest::Stored(frame) = &mut self.rest else { return Ok(Next::Other) };
        let Some(source) = &mut self.source else { return Ok(Next::End) };
        let next = source.try_key(frame)?;
        match next {
            Next::Key(text) => {
                self.at = source.offset().unwrap_or(NOWHERE);
                self.key = Some(text);
            }
            Next::End => self.rest = Rest::Nothing,
            Next::Other => {}
        }
        Ok(next)
    }

    /// Moves past a non-string key if necessary, and records the offset of the value that follows
    /// it.
    #[inline(never)]
    fn skip_key(&mut self) {
        if let Some(source) = &mut self.source {
            self.context.skip_if_unread(*source, Some(self.at));
            self.at = source.offset().unwrap_or(NOWHERE);
        }
    }

    /// Reads any key that `try_key` could not borrow from the input.
    #[inline(never)]
    fn other_key(&mut self) -> Result<Option<KeyDeserializer<'_, 'de, S>>> {
        if self.is_wrapper() {
            return Ok(self.next_part());
        }
        let (Rest::Stored(frame), Some(source)) = (&mut self.rest, &mut self.source) else {
            return Ok(None);
        };
        let Some(key) = source.other_key(frame, false)? else {
            self.rest = Rest::Nothing;
            return Ok(None);
        };
        self.at = source.offset().unwrap_or(NOWHERE);
        self.key = None;
        self.decoded_key = None;
        if let Key::Repaired(_) = key {
            allow_repair(self.context.shared.lossy)?;
        }
        Ok(Some(match key {
            Key::Str(text) => KeyDeserializer::Borrowed(self.key.insert(text)),
            Key::Decoded(text) | Key::Repaired(text) => {
                KeyDeserializer::Decoded(self.decoded_key.insert(text))
            }
            _ => KeyDeserializer::Value {
                value: ValueDeserializer::stored(source, &self.context),
                text: &mut self.decoded_key,
            },
        }))
    }

    /// Moves to the next member of a wrapper and returns its key.
    #[inline]
    fn next_part(&mut self) -> Option<KeyDeserializer<'a, 'de, S>> {
        let Rest::Parts { object, next, source } = &mut self.rest else { return None };
        let index = *next;
        let (key, part) = match *object {
            Part::Object(members) => {
                let &(key, part) = members.get(index)?;
                (KeyDeserializer::Borrowed(key), part)
            }
            Part::Node(Node::Object(members)) => {
                let (key, node) = members.get(index)?;
                (KeyDeserializer::Decoded(key), Part::Node(node))
            }
            _ => return None,
        };
        *next += 1;
        self.context.part = part;
        self.source = if let Part::Stored = part { source.take() } else { None };
        self.at = self.source.as_ref().and_then(|source| source.offset()).unwrap_or(NOWHERE);
        Some(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self) -> ValueDeserializer<'_, 'de, S> {
        ValueDeserializer { source: self.source.as_deref_mut(), context: &self.context }
    }

    /// Adds the current member's offset and key to an error in its value.
    #[cold]
    #[inline(never)]
    fn locate(&self, error: Error) -> Error {
        let error = error.at((self.at != NOWHERE).then_some(self.at));
        if self.is_wrapper() {
            return error;
        }
        error.within_key(self.key.or(self.decoded_key.as_deref()).unwrap_or("?"))
    }
}

impl<'de, S: Source<'de>> MapAccess<'de> for &mut Members<'_, 'de, S> {
    type Error = Error;

    /// The seed is called in only one place, which lets the compiler inline it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let key = match self.try_key()? {
            Next::Key(text) => KeyDeserializer::Borrowed(text),
            Next::End => return Ok(None),
            Next::Other => {
                unlikely();
                let Some(key) = self.other_key()? else { return Ok(None) };
                key
            }
        };
        let is_value = matches!(key, KeyDeserializer::Value { .. });
        let read = seed.deserialize(key);
        if is_value {
            self.skip_key();
        }
        read.map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_key_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        match seed.deserialize(self.value()) {
            Ok(value) => Ok(value),
            Err(error) => Err(self.locate(error)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.prepare::<T>();
        if const { may_be_point::<T>() } {
            if let Some(point) = self.value().try_point() {
                return Ok(point);
            }
        }
        self.next_value_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_entry<K: Deserialize<'de>, T: Deserialize<'de>>(&mut self) -> Result<Option<(K, T)>> {
        self.prepare::<T>();
        self.next_entry_seed(PhantomData, PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        match &self.rest {
            Rest::Stored(frame) => self.source.as_ref()?.remaining(frame),
            Rest::Parts { object, next, .. } => Some(object.member_count() - next),
            Rest::Nothing => Some(0),
        }
    }
}

impl<'de, S: Source<'de>> EnumAccess<'de> for &mut Members<'_, 'de, S> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(mut self, seed: T) -> Result<(T::Value, Self)> {
        match self.next_key_seed(seed)? {
            Some(variant) => Ok((variant, self)),
            None => Err(Error::invalid_type(Unexpected::Map, &"enum")),
        }
    }
}

/// If the members belong to a wrapper, the variant was selected by a class name.
impl<'de, S: Source<'de>> VariantAccess<'de> for &mut Members<'_, 'de, S> {
    type Error = Error;

    fn unit_variant(mut self) -> Result<()> {
        if self.is_wrapper() {
            self.next_value::<IgnoredAny>().map(drop)
        } else {
            self.next_value()
        }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(mut self, seed: T) -> Result<T::Value> {
        // Otherwise a recursive enum could follow a chain of class names without ever counting a
        // level.
        if self.is_wrapper() {
            self.context = self.context.nested()?;
        }
        self.next_value_seed(seed)
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T> {
        self.prepare::<T>();
        self.newtype_variant_seed(PhantomData)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.value().deserialize_tuple(len, visitor).map_err(|error| self.locate(error))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.value().deserialize_map(visitor).map_err(|error| self.locate(error))
    }
}
