//! An array, while its items are read.

use super::{Context, ValueDeserializer, too_many};
use bjson_core::{Error, Result, Source, Step};
use core::marker::PhantomData;
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

/// The items on the short path, where each is read inline.
pub(super) struct Items<'a, 'de, S: Source<'de>> {
    source: &'a mut S,
    context: &'a Context<'a, 'de>,
    frame: S::Frame,
    /// The index of the next item.
    index: usize,
    ended: bool,
}

impl<'a, 'de, S: Source<'de>> Items<'a, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(source: &'a mut S, frame: S::Frame, context: &'a Context<'a, 'de>) -> Self {
        Self { source, context, frame, index: 0, ended: false }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) -> Result<bool> {
        self.ended = self.ended || !self.source.next_item(&mut self.frame)?;
        Ok(!self.ended)
    }

    /// Reads the item to which [`advance`](Self::advance) has moved.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let index = self.index;
        self.index += 1;
        let at = self.source.offset();
        match seed.deserialize(ValueDeserializer::stored(self.source, self.context)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(locate(error, at, index)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expect_end(&mut self) -> Result<()> {
        if self.advance()? { Err(too_many("items", self.source.offset())) } else { Ok(()) }
    }
}

#[cold]
#[inline(never)]
fn locate(error: Error, at: Option<usize>, index: usize) -> Error {
    error.at(at).within(Step::Index(index))
}

// For the reference, since serde's own forwarding of one is not always inlined.
impl<'de, S: Source<'de>> SeqAccess<'de> for &mut Items<'_, 'de, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.advance()? { self.item(seed) } else { Ok(None) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.source.remaining(&self.frame)
    }
}

/// The items on the general path. Every derived struct has code to read these, so each item is a
/// call, which all fields of one type share.
pub(super) enum GeneralItems<'a, 'de, S: Source<'de>> {
    Stored(Items<'a, 'de, S>),
    /// Binary data, of which each byte is an item.
    Bytes(core::slice::Iter<'a, u8>),
}

impl<'a, 'de, S: Source<'de>> GeneralItems<'a, 'de, S> {
    pub(super) fn stored(
        source: &'a mut S,
        frame: S::Frame,
        context: &'a Context<'a, 'de>,
    ) -> Self {
        Self::Stored(Items::new(source, frame, context))
    }

    pub(super) fn of_bytes(bytes: &'a [u8]) -> Self {
        Self::Bytes(bytes.iter())
    }

    pub(super) fn expect_end(&mut self) -> Result<()> {
        match self {
            Self::Stored(items) => {
                if !advance_apart(items)? {
                    return Ok(());
                }
                Err(too_many("items", items.source.offset()))
            }
            Self::Bytes(bytes) if bytes.len() > 0 => Err(too_many("bytes", None)),
            Self::Bytes(_) => Ok(()),
        }
    }
}

/// One of the bytes of a binary value. Java's bytes are signed, so an `i8` takes the same bits.
struct Byte(u8);

impl<'de> Deserializer<'de> for Byte {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(self.0)
    }

    fn deserialize_i8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_i8(self.0 as i8)
    }

    serde::forward_to_deserialize_any! {
        bool i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

#[inline(never)]
fn advance_apart<'de, S: Source<'de>>(items: &mut Items<'_, 'de, S>) -> Result<bool> {
    items.advance()
}

impl<'de, S: Source<'de>> SeqAccess<'de> for &mut GeneralItems<'_, 'de, S> {
    type Error = Error;

    #[inline(never)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        match self {
            GeneralItems::Stored(items) => {
                if advance_apart(items)? {
                    items.item(seed)
                } else {
                    Ok(None)
                }
            }
            GeneralItems::Bytes(bytes) => match bytes.next() {
                Some(&byte) => seed.deserialize(Byte(byte)).map(Some),
                None => Ok(None),
            },
        }
    }

    fn size_hint(&self) -> Option<usize> {
        match self {
            GeneralItems::Stored(items) => items.source.remaining(&items.frame),
            GeneralItems::Bytes(bytes) => Some(bytes.len()),
        }
    }
}
