//! The events that the general path sends to a visitor.

use super::context::ValueDeserializer;
use super::items::GeneralItems;
use super::members::{Members, Opened};
use bjson_core::{Error, ErrorKind, Result, Source};
use bjson_types::serde_support::Packed;
use serde::de::value::{StrDeserializer, U32Deserializer};
use serde::de::{Expected, Visitor};

/// A single call to a serde visitor.
pub(super) enum Event<'a, 'b, 'de, S: Source<'de>> {
    Unit,
    Bool(bool),
    I32(i32),
    I64(i64),
    U64(u64),
    F32(f32),
    F64(f64),
    Str(&'a str),
    BorrowedStr(&'de str),
    Bytes(&'a [u8]),
    BorrowedBytes(&'de [u8]),
    Items(&'a mut GeneralItems<'b, 'de, S>),
    Object(ValueDeserializer<'a, 'de, S>, Opened<S::Frame>),
    /// Builds the error for a value that the visitor cannot accept, given what the visitor expects.
    Mismatch(&'a dyn Fn(&dyn Expected) -> Error),

    // The remaining events are sent only if `Want::takes_all_events` returns true.
    I8(i8),
    I16(i16),
    I128(i128),
    U128(u128),
    Char(char),
    /// Bytes for a visitor that accepts only borrowed or owned bytes, not transient ones.
    BytesToOwn(&'a [u8]),
    /// The struct that serde uses to represent a `Duration`.
    Duration(core::time::Duration),
    /// A scalar for one of our own types.
    Packed(Packed<'a>),
    VariantName(&'a str),
    VariantNumber(u32),
    /// An enum variant, stored as a single member that contains its name and content.
    Variant(&'a mut Members<'b, 'de, S>),
}

/// A type-erased visitor.
pub(super) trait Receiver<'de, S: Source<'de>> {
    fn receive(&mut self, event: Event<'_, '_, 'de, S>) -> Result<()>;
}

/// Stores a visitor until the event arrives, and the visitor's result afterwards. If `ALL` is
/// false, no code is generated for the events that structs, sequences and strings never receive.
pub(super) struct Slot<'de, V: Visitor<'de>, const ALL: bool> {
    visitor: Option<V>,
    value: Option<V::Value>,
}

impl<'de, V: Visitor<'de>, const ALL: bool> Slot<'de, V, ALL> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(visitor: V) -> Self {
        Self { visitor: Some(visitor), value: None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn into_value(self) -> Result<V::Value> {
        match self.value {
            Some(value) => Ok(value),
            None => Err(out_of_turn()),
        }
    }
}

impl<'de, S: Source<'de>, V: Visitor<'de>, const ALL: bool> Receiver<'de, S> for Slot<'de, V, ALL> {
    fn receive(&mut self, event: Event<'_, '_, 'de, S>) -> Result<()> {
        let Some(visitor) = self.visitor.take() else { return Err(out_of_turn()) };
        let value = match event {
            Event::Unit => visitor.visit_unit(),
            Event::Bool(value) => visitor.visit_bool(value),
            Event::I32(value) => visitor.visit_i32(value),
            Event::I64(value) => visitor.visit_i64(value),
            Event::U64(value) => visitor.visit_u64(value),
            Event::F32(value) => visitor.visit_f32(value),
            Event::F64(value) => visitor.visit_f64(value),
            Event::Str(text) => visitor.visit_str(text),
            Event::BorrowedStr(text) => visitor.visit_borrowed_str(text),
            Event::Bytes(bytes) => visitor.visit_bytes(bytes),
            Event::BorrowedBytes(bytes) => visitor.visit_borrowed_bytes(bytes),
            Event::Items(items) => visitor.visit_seq(items),
            Event::Object(object, opened) => object.object(opened, visitor),
            Event::Mismatch(error) => return Err(error(&visitor)),
            other => {
                if ALL {
                    visit_other(visitor, other)
                } else {
                    return Err(out_of_turn());
                }
            }
        };
        match value {
            // The slot is known to be empty, but `insert` would still generate code to drop a
            // value.
            Ok(value) => core::mem::forget(self.value.replace(value)),
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn visit_other<'de, S: Source<'de>, V: Visitor<'de>>(
    visitor: V,
    event: Event<'_, '_, 'de, S>,
) -> Result<V::Value> {
    match event {
        Event::I8(value) => visitor.visit_i8(value),
        Event::I16(value) => visitor.visit_i16(value),
        Event::I128(value) => visitor.visit_i128(value),
        Event::U128(value) => visitor.visit_u128(value),
        Event::Char(value) => visitor.visit_char(value),
        Event::BytesToOwn(bytes) => visitor.visit_byte_buf(bytes.to_vec()),
        Event::Duration(length) => visitor.visit_map(crate::duration::fields(length)),
        Event::Packed(scalar) => visitor.visit_enum(scalar),
        Event::VariantName(name) => visitor.visit_enum(StrDeserializer::new(name)),
        Event::VariantNumber(number) => visitor.visit_enum(U32Deserializer::new(number)),
        Event::Variant(member) => visitor.visit_enum(member),
        _ => Err(out_of_turn()),
    }
}

/// Returns the error for a reader that does not visit each value exactly once.
#[cold]
fn out_of_turn() -> Error {
    Error::new(ErrorKind::Mismatch, "the reader did not provide the value that was requested")
}
