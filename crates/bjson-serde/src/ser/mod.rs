//! From a Rust value to a writer.

mod compound;
mod key;
mod special;

use crate::token;
use bjson_core::{ErrorKind, Kind, Limit, Limits, Loss, Rare, Result, Sink, Step};
use bjson_types::{Adapter, BigInt};
use compound::{Fields, Items, Members, Variant};
use serde::Serialize;
use special::Special;

/// Writes `value` as the next value of `out`.
///
/// # Errors
/// On a loss, on nesting beyond the limit, or as the value or the writer fails.
#[inline]
pub fn serialize<T: Serialize + ?Sized, K: Sink>(
    value: &T,
    out: &mut Adapter<K>,
    limits: &Limits,
) -> Result<()> {
    value.serialize(Serializer { out, depth: limits.depth })
}

struct Serializer<'a, K: Sink> {
    out: &'a mut Adapter<K>,
    /// The levels still allowed: what is nested deeper could not be read back.
    depth: usize,
}

impl<'a, K: Sink> Serializer<'a, K> {
    /// The serializer for the values in a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested(self) -> Result<Self> {
        let Some(depth) = self.depth.checked_sub(1) else { return Err(Limit::Depth.passed()) };
        Ok(Self { depth, ..self })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reborrow(&mut self) -> Serializer<'_, K> {
        Serializer { out: self.out, depth: self.depth }
    }

    /// Opens the object of one member that an enum's variant is, and then its content.
    #[inline]
    fn variant<C>(
        self,
        name: &'static str,
        open: impl FnOnce(Self) -> Result<C>,
    ) -> Result<Variant<C, K>> {
        let inner = self.nested()?;
        let (mut frame, mark) = (inner.out.begin_object()?, inner.out.mark());
        inner.out.field(&mut frame, name)?;
        Ok(Variant { content: open(inner)?, outer: Some((frame, mark, name)) })
    }
}

/// Defines the methods that write a value as it is, or widened.
macro_rules! scalars {
    ($($method:ident($type:ty) => $write:ident,)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $type) -> Result<()> {
            self.out.$write(value.into())
        }
    )*};
}

impl<'a, K: Sink> serde::Serializer for Serializer<'a, K> {
    type Ok = ();
    type Error = bjson_core::Error;
    type SerializeSeq = Items<'a, K>;
    type SerializeTuple = Items<'a, K>;
    type SerializeTupleStruct = Items<'a, K>;
    type SerializeTupleVariant = Variant<Items<'a, K>, K>;
    type SerializeMap = compound::Entries<'a, K>;
    type SerializeStruct = Fields<'a, K>;
    type SerializeStructVariant = Variant<Fields<'a, K>, K>;

    fn is_human_readable(&self) -> bool {
        K::TEXTUAL
    }

    scalars! {
        serialize_bool(bool) => bool,
        serialize_i8(i8) => i8,
        serialize_i16(i16) => i16,
        serialize_i32(i32) => i32,
        serialize_i64(i64) => i64,
        serialize_u8(u8) => i32,
        serialize_u16(u16) => i32,
        serialize_u32(u32) => i64,
        serialize_f32(f32) => f32,
        serialize_f64(f64) => f64,
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.out.str(value)
    }

    #[inline]
    fn serialize_u64(self, value: u64) -> Result<()> {
        self.serialize_u128(value.into())
    }

    #[inline]
    fn serialize_i128(self, value: i128) -> Result<()> {
        match value.try_into() {
            Ok(narrow) => self.out.i64(narrow),
            Err(_) => self.out.wide_integer(&BigInt::from(value)),
        }
    }

    #[inline]
    fn serialize_u128(self, value: u128) -> Result<()> {
        match value.try_into() {
            Ok(narrow) => self.out.i64(narrow),
            Err(_) => self.out.wide_integer(&BigInt::from(value)),
        }
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    /// A format with no bytes takes an array of numbers, as JSON does, from which serde reads them back.
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        match self.out.sink.rare(Rare::Binary(0, value)).map_err(|error| (error.kind(), error)) {
            Ok(()) => Ok(()),
            Err((ErrorKind::Loss(Loss::Type(Kind::Bytes)), _)) => self.collect_seq(value),
            Err((ErrorKind::Loss(_), _)) => self.out.rare(Rare::Binary(0, value)),
            Err((_, error)) => Err(error),
        }
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.out.null()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.out.null()
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.out.null()
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        match name {
            token::SCALAR | token::RESTORABLE | special::BSON_UUID => {
                special::newtype(self.out, name, value)
            }
            _ => value.serialize(self),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let mut members = Members::open(self)?;
        members.field(variant, value)?;
        members.close().map(drop)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_seq(self, len: Option<usize>) -> Result<Items<'a, K>> {
        Items::open(self, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple(self, len: usize) -> Result<Items<'a, K>> {
        Items::open(self, Some(len))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Items<'a, K>> {
        Items::open(self, Some(len))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.variant(variant, |inner| Items::open(inner, Some(len)))
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap> {
        Members::open(self).map(Into::into)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Fields<'a, K>> {
        if name.starts_with('$') && special::is_struct(name) {
            return Ok(Fields::Special(Special::open(self, name)));
        }
        Members::open(self).map(Fields::Plain)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        if name == token::TYPED {
            return Ok(Variant {
                content: Fields::Special(Special::open(self, name)),
                outer: None,
            });
        }
        self.variant(variant, |inner| Members::open(inner).map(Fields::Plain))
    }
}

fn key_step(key: &str) -> Step {
    Step::Key(key.into())
}
