//! Serializes Rust values to a writer.

mod compound;
mod fields;
mod glance;
mod java;
mod json;
mod key;
mod probe;
mod special;
mod variant;

use crate::Config;
use crate::token;
use bjson_core::{Limit, Limits, Rare, Result, Sink};
use bjson_types::{Adapter, BigInt, Binary};
use compound::{Entries, Items, Members};
use fields::Fields;
use serde::Serialize;
use special::Special;
use variant::Variant;

/// Writes `value` as the next value of `out`.
///
/// # Errors
/// Returns an error on a loss, if the nesting exceeds the limit, or if the value or the writer fails.
#[inline]
pub fn serialize<T: Serialize + ?Sized, K: Sink>(
    value: &T,
    out: &mut Adapter<K>,
    limits: &Limits,
) -> Result<()> {
    value.serialize(Serializer::new(out, &Config::new(limits.depth)))
}

/// A serializer that writes the next value of an [`Adapter`]. It is two words wide, so it is passed
/// in registers.
#[derive(Debug)]
pub struct Serializer<'a, K: Sink> {
    out: &'a mut Adapter<K>,
    mode: Mode,
}

/// A container that returns the writer when it ends, so that the root can finish its document.
#[doc(hidden)]
pub trait Container<'a, K: Sink> {
    /// Ends the container like serde's `end`, and returns the writer.
    fn end_and_return(self) -> Result<&'a mut Adapter<K>>;
}

macro_rules! containers {
    ($($type:ty => |$this:ident| $close:expr;)*) => {$(
        impl<'a, K: Sink> Container<'a, K> for $type {
            fn end_and_return(self) -> Result<&'a mut Adapter<K>> {
                let $this = self;
                $close
            }
        }
    )*};
}

containers! {
    Items<'a, K> => |items| items.close();
    Entries<'a, K> => |entries| entries.members.close();
    Fields<'a, K> => |fields| fields.close();
    Variant<Items<'a, K>, K> => |variant| variant.close(Items::close);
    Variant<Fields<'a, K>, K> => |variant| variant.close(Fields::close);
}

/// Flags in the low bits, and the remaining nesting depth in the bits above them. The depth is
/// limited because a more deeply nested value could not be read back.
#[derive(Clone, Copy, Debug)]
struct Mode(usize);

impl Mode {
    const HUMAN_READABLE: usize = 1;
    const TYPED_KEYS: usize = 2;
    const CLASS_VARIANTS: usize = 4;
    /// Bytes will be read back as whatever type is stored, so they must not become an array of numbers.
    const EXACT_BYTES: usize = 8;
    /// The value is a key that is not a string.
    const IN_KEY: usize = 16;
    const CLASS_STRUCTS: usize = 32;
    /// A class name has just been written for the value, so it does not need another one.
    const HAS_CLASS: usize = 64;
    /// The value is inside a map of unknown length, which is how serde writes a struct with `flatten`.
    const FLATTENED: usize = 128;
    const LEVEL: usize = 256;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has(self, switch: usize) -> bool {
        self.0 & switch != 0
    }

    fn depth(self) -> usize {
        self.0 / Self::LEVEL
    }
}

impl<'a, K: Sink> Serializer<'a, K> {
    /// Creates a serializer for the next value of `out`.
    #[inline]
    pub fn new(out: &'a mut Adapter<K>, config: &Config) -> Self {
        let switch = |is_on: bool, switch: usize| if is_on { switch } else { 0 };
        let mode = (config.depth.min(usize::MAX / Mode::LEVEL) * Mode::LEVEL)
            | switch(config.human_readable.unwrap_or(K::TEXTUAL), Mode::HUMAN_READABLE)
            | switch(config.typed_keys, Mode::TYPED_KEYS)
            | switch(config.class_variants, Mode::CLASS_VARIANTS)
            | switch(config.class_structs, Mode::CLASS_STRUCTS);
        Self { out, mode: Mode(mode) }
    }

    /// Returns the serializer for the values inside a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested(self) -> Result<Self> {
        match self.mode.0.checked_sub(Mode::LEVEL) {
            Some(mode) => Ok(Self { mode: Mode(mode & !Mode::HAS_CLASS), ..self }),
            None => Err(Limit::Depth.exceeded()),
        }
    }

    fn with(self, switches: usize) -> Self {
        Self { mode: Mode(self.mode.0 | switches), ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reborrow(&mut self) -> Serializer<'_, K> {
        Serializer { out: self.out, mode: self.mode }
    }
}

/// Defines the methods that write a value unchanged or widen it.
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
    type SerializeMap = Entries<'a, K>;
    type SerializeStruct = Fields<'a, K>;
    type SerializeStructVariant = Variant<Fields<'a, K>, K>;

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.mode.has(Mode::HUMAN_READABLE)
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

    /// Writes a string, which Java can read into a `char` field. A typed key is written as a char
    /// instead, because a string would have the wrong class.
    fn serialize_char(self, value: char) -> Result<()> {
        if self.mode.has(Mode::IN_KEY) && self.mode.has(Mode::TYPED_KEYS) {
            if let Ok(unit) = u16::try_from(value) {
                return self.out.rare(Rare::Char(unit));
            }
        }
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    /// If the format has no binary type, this writes an array of numbers, as `serde_json` does.
    /// Serde can read the bytes back from that array.
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        let bytes = Rare::Binary(Binary::GENERIC, value);
        if self.out.sink.capabilities().stores(bytes) || self.mode.has(Mode::EXACT_BYTES) {
            self.out.rare(bytes)
        } else {
            self.collect_seq(value)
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

    fn serialize_unit_struct(self, name: &'static str) -> Result<()> {
        java::unit_struct(self, name)
    }

    #[inline]
    fn serialize_unit_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<()> {
        if self.is_class(variant) && !self.may_be_event_name(variant) {
            return variant::empty_object_of_class(self, variant);
        } else if self.is_class(name) {
            return variant::constant_of_class(self, name, variant);
        }
        self.serialize_str(variant)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if token::is_reserved(name) {
            special::newtype(self, name, value)
        } else {
            value.serialize(self)
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let mut opened = Variant::open(self, variant, Ok)?;
        let written = value.serialize(opened.content.reborrow());
        opened.locate(written)?;
        opened.close(|content| Ok(content.out)).map(drop)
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
        Variant::open(self, variant, |inner| Items::open(inner, Some(len)))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        Members::open(self.with(if len.is_none() { Mode::FLATTENED } else { 0 })).map(Entries::new)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Fields<'a, K>> {
        if token::is_reserved(name) && special::is_struct(name) {
            return Ok(Fields::special(Special::open(self, name, len)));
        } else if java::applies(name, self.mode) {
            return java::JavaStruct::open(self, name).map(Fields::java);
        }
        Members::open(self).map(Fields::plain)
    }

    #[inline]
    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        if name == token::TYPED {
            return Ok(Variant::bare(Fields::special(Special::open(self, name, len))));
        }
        Variant::open(self, variant, |inner| Members::open(inner).map(Fields::plain))
    }
}
