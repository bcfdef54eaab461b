//! Access to the items of an array.

use super::context::{Context, ValueDeserializer, prepare, too_many, unlikely};
use super::short_arrays::may_be_point;
use bjson_core::{Error, Result, Source, Step};
use bjson_types::serde_support::is_doubles;
use core::marker::PhantomData;
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

/// The items of an array on the short path, where each item is read inline.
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

    /// Reads the item that [`advance`](Self::advance) has moved to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let index = self.index;
        self.index += 1;
        let at = self.source.offset();
        match seed.deserialize(ValueDeserializer::stored(self.source, self.context)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(item_failed(self.source, self.context, error, at, index)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expect_end(&mut self) -> Result<()> {
        if self.advance()? { Err(one_too_many(self.source, self.context)) } else { Ok(()) }
    }

    /// Skips to the end of the array after `error`. This never passes on the address of `self`, so
    /// the compiler can keep the fields in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skip_rest(&mut self, error: &Error) {
        self.context.skip_items(self.source, (!self.ended).then_some(self.frame), error);
    }
}

#[cold]
#[inline(never)]
fn one_too_many<'de, S: Source<'de>>(source: &mut S, context: &Context<'_, 'de>) -> Error {
    let at = source.offset();
    context.skip_if_unread(source, at);
    too_many("items", at)
}

#[cold]
#[inline(never)]
fn item_failed<'de, S: Source<'de>>(
    source: &mut S,
    context: &Context<'_, 'de>,
    error: Error,
    at: Option<usize>,
    index: usize,
) -> Error {
    context.skip_if_unread(source, at);
    error.at(at).within(Step::Index(index))
}

// This is implemented for the reference because serde's forwarding impl is not always inlined.
impl<'de, S: Source<'de>> SeqAccess<'de> for &mut Items<'_, 'de, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.advance()? { self.item(seed) } else { Ok(None) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        prepare::<T, S>();
        if !self.advance()? {
            return Ok(None);
        }
        if const { may_be_point::<T>() } && is_doubles::<T>() {
            if let Some(point) = ValueDeserializer::stored(self.source, self.context).try_point() {
                self.index += 1;
                return Ok(Some(point));
            }
            unlikely();
        }
        self.item(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        if self.ended { Some(0) } else { self.source.count_items(&self.frame) }
    }
}

/// The items of an array on the general path. Every derived struct contains code to read them, so
/// each item is read by an out-of-line call that all fields of the same type share.
pub(super) enum GeneralItems<'a, 'de, S: Source<'de>> {
    Stored(Items<'a, 'de, S>),
    /// Binary data, in which each byte is an item.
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

    /// Moves past the end of the array. `visited` is the visitor's result.
    pub(super) fn end(&mut self, visited: Result<()>) -> Result<()> {
        let ended = visited.and_then(|()| self.expect_end());
        if let (Err(error), Self::Stored(items)) = (&ended, self) {
            items.skip_rest(error);
        }
        ended
    }

    fn expect_end(&mut self) -> Result<()> {
        match self {
            Self::Stored(items) => {
                if !advance_out_of_line(items)? {
                    return Ok(());
                }
                Err(one_too_many(items.source, items.context))
            }
            Self::Bytes(bytes) if bytes.len() > 0 => Err(too_many("bytes", None)),
            Self::Bytes(_) => Ok(()),
        }
    }
}

/// A single byte of a binary value. Java's bytes are signed, so an `i8` receives the same bits.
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
fn advance_out_of_line<'de, S: Source<'de>>(items: &mut Items<'_, 'de, S>) -> Result<bool> {
    items.advance()
}

impl<'de, S: Source<'de>> SeqAccess<'de> for &mut GeneralItems<'_, 'de, S> {
    type Error = Error;

    #[inline(never)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        match self {
            GeneralItems::Stored(items) => {
                if advance_out_of_line(items)? {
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        prepare::<T, S>();
        self.next_element_seed(PhantomData)
    }

    fn size_hint(&self) -> Option<usize> {
        match self {
            GeneralItems::Stored(items) => items.source.remaining(&items.frame),
            GeneralItems::Bytes(bytes) => Some(bytes.len()),
        }
    }
}
