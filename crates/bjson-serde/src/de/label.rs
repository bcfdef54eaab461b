//! A label and its value, for a Rust type that wants both.

use super::Deserializer;
use bjson_core::{Error, ErrorKind, Result, Source};
use bjson_types::wrapper::{CODE, SCOPE, TYPED};
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};

/// Shows a class name and its value as the two fields of a variant.
pub(super) fn as_enum<'de, S: Source<'de>, V: Visitor<'de>>(
    inner: Deserializer<'_, S>,
    label: &str,
    visitor: V,
) -> Result<V::Value> {
    let mut pair = Pair { label: Some(label), value: Some(inner) };
    let out = visitor.visit_enum(&mut pair)?;
    pair.finish().map(|()| out)
}

/// Shows code and its scope as their wrapper.
pub(super) fn as_map<'de, S: Source<'de>, V: Visitor<'de>>(
    inner: Deserializer<'_, S>,
    code: &str,
    visitor: V,
) -> Result<V::Value> {
    let inner = Deserializer { mode: inner.mode.nested()?, ..inner };
    let mut pair = Pair { label: Some(code), value: Some(inner) };
    let out = visitor.visit_map(&mut pair)?;
    pair.finish().map(|()| out)
}

/// Each part is taken when it is read.
struct Pair<'a, 'b, S> {
    label: Option<&'b str>,
    value: Option<Deserializer<'a, S>>,
}

impl<S> Pair<'_, '_, S> {
    fn finish(&self) -> Result<()> {
        if self.value.is_none() { Ok(()) } else { Err(unread()) }
    }
}

#[cold]
fn unread() -> Error {
    Error::new(ErrorKind::Mismatch, "found a label and a value, which the Rust type does not take")
}

impl<'de, S: Source<'de>> SeqAccess<'de> for Pair<'_, '_, S> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        match self.label.take() {
            Some(label) => seed.deserialize(StrDeserializer::new(label)).map(Some),
            None => self.value.take().map(|inner| inner.seed(seed)).transpose(),
        }
    }
}

impl<'de, S: Source<'de>> MapAccess<'de> for Pair<'_, '_, S> {
    type Error = Error;

    fn next_key_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let key = self.value.as_ref().map(|_| if self.label.is_some() { CODE } else { SCOPE });
        key.map(|key| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.next_element_seed(seed)?.ok_or_else(unread)
    }
}

impl<'de, S: Source<'de>> EnumAccess<'de> for &mut Pair<'_, '_, S> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(StrDeserializer::<Error>::new(TYPED))?, self))
    }
}

impl<'de, S: Source<'de>> VariantAccess<'de> for &mut Pair<'_, '_, S> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Err(unread())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, _: T) -> Result<T::Value> {
        Err(unread())
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_seq(self)
    }
}
