//! Containers and variants, while their values are read.

use super::{Deserializer, key, skip};
use alloc::sync::Arc;
use bjson_core::{Error, ErrorKind, Key, Next, Result, Source, Step};
use core::marker::PhantomData;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer as _};

impl<'a, 'de, S: Source<'de>> Deserializer<'a, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested(self) -> Result<Self> {
        Ok(Self { mode: self.mode.nested()?, ..self })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn items<const APART: bool, V: Visitor<'de>>(
        self,
        frame: S::Frame,
        visitor: V,
    ) -> Result<V::Value> {
        let mut items = Items::<S, APART> { inner: self.nested()?, frame, index: 0, ended: false };
        let mut out = visitor.visit_seq(&mut items);
        if let Ok(_) = out
            && let Err(error) = items.expect_end()
        {
            out = Err(error);
        }
        out
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn members<V: Visitor<'de>>(self, frame: S::Frame, visitor: V) -> Result<V::Value> {
        let mut members = Members::new(self.nested()?, frame);
        let mut out = visitor.visit_map(&mut members);
        if let Ok(_) = out
            && !members.ended
            && let Err(error) = members.expect_end()
        {
            out = Err(error);
        }
        out
    }

    /// [`items`](Self::items) for a place where it is not the usual way.
    #[inline(never)]
    pub(super) fn items_apart<V: Visitor<'de>>(
        self,
        frame: S::Frame,
        visitor: V,
    ) -> Result<V::Value> {
        self.items::<true, V>(frame, visitor)
    }

    /// The same for [`members`](Self::members).
    #[inline(never)]
    pub(super) fn members_apart<V: Visitor<'de>>(
        self,
        frame: S::Frame,
        visitor: V,
    ) -> Result<V::Value> {
        self.members(frame, visitor)
    }

    /// Reads an object of one member as a variant and its content.
    pub(super) fn variant<V: Visitor<'de>>(self, frame: S::Frame, visitor: V) -> Result<V::Value> {
        let mut members = Members::new(self.nested()?, frame);
        let out = visitor.visit_enum(serde::de::value::MapAccessDeserializer::new(&mut members))?;
        members.expect_end().map(|()| out)
    }

    /// Reads the next value as the content of the variant that its class has chosen.
    pub(super) fn class_variant<V: Visitor<'de>>(
        self,
        variant: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(Chosen { inner: self, variant })
    }
}

#[cold]
fn too_many(what: &str) -> Error {
    Error::new(ErrorKind::Mismatch, alloc::format!("found more {what} than the Rust type takes"))
}

/// `APART` only makes two types of it. A visitor's code for each then has one caller, and is inlined there.
struct Items<'a, 'de, S: Source<'de>, const APART: bool> {
    inner: Deserializer<'a, S>,
    frame: S::Frame,
    index: usize,
    ended: bool,
}

impl<'de, S: Source<'de>, const APART: bool> Items<'_, 'de, S, APART> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn more(&mut self) -> Result<bool> {
        self.ended = self.ended || !self.inner.source.next_item(&mut self.frame)?;
        Ok(!self.ended)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_end(&mut self) -> Result<()> {
        if self.more()? { Err(too_many("items").at(self.inner.source.offset())) } else { Ok(()) }
    }
}

// For the reference, since serde's own forwarding of one is not always inlined.
impl<'de, S: Source<'de>, const APART: bool> SeqAccess<'de> for &mut Items<'_, 'de, S, APART> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if !self.more()? {
            return Ok(None);
        }
        let index = self.index;
        self.index += 1;
        match self.inner.reborrow().seed(seed) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.within(Step::Index(index))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.inner.source.remaining(&self.frame)
    }
}

struct Members<'a, 'de, S: Source<'de>> {
    inner: Deserializer<'a, S>,
    frame: S::Frame,
    /// The latest key, for the path of an error, if it lies in the input.
    key: Option<&'de str>,
    /// The latest key that does not, if it is text.
    other_key: Option<Arc<str>>,
    ended: bool,
}

impl<'a, 'de, S: Source<'de>> Members<'a, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(inner: Deserializer<'a, S>, frame: S::Frame) -> Self {
        Self { inner, frame, key: None, other_key: None, ended: false }
    }

    #[inline(never)]
    fn expect_end(&mut self) -> Result<()> {
        let at = self.inner.source.offset();
        match self.inner.source.next_key(&mut self.frame, true)? {
            Some(_) => Err(too_many("members").at(at)),
            None => Ok(()),
        }
    }

    #[cold]
    #[inline(never)]
    fn other_key<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let key = self.inner.source.other_key(&mut self.frame, false)?;
        (self.key, self.other_key, self.ended) = (None, None, key.is_none());
        if let Some(Key::Repaired(_)) = key {
            self.inner.mode.allow_repair()?;
        }
        let read = |key| match key {
            Key::Str(text) => seed.deserialize(key::Text::Borrowed(self.key.insert(text))),
            Key::Decoded(text) | Key::Repaired(text) => {
                seed.deserialize(key::Text::Passing(self.other_key.insert(text)))
            }
            _ => seed.deserialize(key::Other(self.inner.reborrow())),
        };
        key.map(read).transpose()
    }

    #[cold]
    #[inline(never)]
    fn within(&self, error: Error) -> Error {
        error.within_key(self.key.or(self.other_key.as_deref()).unwrap_or("?"))
    }
}

impl<'de, S: Source<'de>> MapAccess<'de> for &mut Members<'_, 'de, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        match if self.ended { Next::End } else { self.inner.source.try_key(&mut self.frame)? } {
            Next::Key(text) => {
                self.key = Some(text);
                seed.deserialize(key::Text::Borrowed(text)).map(Some)
            }
            Next::End => {
                self.ended = true;
                Ok(None)
            }
            Next::Other => self.other_key(seed),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_key_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.inner.reborrow().seed(seed).map_err(|error| self.within(error))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.next_value_seed(PhantomData)
    }

    fn size_hint(&self) -> Option<usize> {
        self.inner.source.remaining(&self.frame)
    }
}

/// A variant that a class name has chosen.
struct Chosen<'a, S> {
    inner: Deserializer<'a, S>,
    variant: &'static str,
}

impl<'de, S: Source<'de>> EnumAccess<'de> for Chosen<'_, S> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.variant))?, self))
    }
}

impl<'de, S: Source<'de>> VariantAccess<'de> for Chosen<'_, S> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        skip(self.inner.source)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.inner.nested()?.seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.inner.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.inner.deserialize_map(visitor)
    }
}
