//! The arrays that a reader can check in one step: empty ones, and a few doubles such as a point.

use super::context::ValueDeserializer;
use bjson_core::{Error, Result, Source};
use bjson_types::serde_support::is_doubles;
use serde::de::value::F64Deserializer;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

impl<'de, S: Source<'de>> ValueDeserializer<'_, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_doubles<const N: usize>(&mut self) -> Option<[f64; N]> {
        match &mut self.source {
            Some(source) if self.context.depth > 0 => source.try_doubles(),
            _ => None,
        }
    }

    /// Reads a `T` in one step if it is an array or a tuple of doubles, and is stored as such.
    ///
    /// This depends on the type and not on its visitor, because only serde's own visitors are known
    /// to request a double for every item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_point<T: Deserialize<'de>>(mut self) -> Option<T> {
        if !is_doubles::<T>() {
            None
        } else if const { size_of::<T>() == size_of::<[f64; 2]>() } {
            T::deserialize(Doubles(self.try_doubles::<2>()?.iter())).ok()
        } else if const { size_of::<T>() == size_of::<[f64; 3]>() } {
            T::deserialize(Doubles(self.try_doubles::<3>()?.iter())).ok()
        } else {
            T::deserialize(Doubles(self.try_doubles::<4>()?.iter())).ok()
        }
    }
}

/// The part of [`is_doubles`] that is a constant, which spares most types from compiling
/// `try_point`.
pub(super) const fn may_be_point<T>() -> bool {
    matches!(size_of::<T>(), 16 | 24 | 32) && !core::mem::needs_drop::<T>()
}

/// The items of an empty array.
pub(super) struct NoItems;

impl<'de> SeqAccess<'de> for NoItems {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, _: T) -> Result<Option<T::Value>> {
        Ok(None)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(0)
    }
}

/// An array of doubles that have already been read.
struct Doubles<'a>(core::slice::Iter<'a, f64>);

impl<'de> Deserializer<'de> for Doubles<'_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> SeqAccess<'de> for Doubles<'_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        match self.0.next() {
            Some(&double) => seed.deserialize(F64Deserializer::new(double)).map(Some),
            None => Ok(None),
        }
    }
}
