//! From a reader to a Rust value.

mod access;
mod bridge;
mod exact;
mod key;
mod label;
mod rare;

use crate::token;
use bjson_core::{Error, Limit, Loss, Result, Source};
use bjson_types::wrapper::Node;
use bridge::{Bridge, Want};
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, Visitor};

/// Builds a `T` from the next value of `source`, at most `depth` levels deep. With `lossy`, a lone surrogate becomes U+FFFD.
///
/// # Errors
/// On bad input or a passed limit, or if the value is not what `T` takes.
#[inline]
pub fn deserialize<'de, T: serde::Deserialize<'de>, S: Source<'de>>(
    source: &mut S,
    depth: usize,
    lossy: bool,
) -> Result<T> {
    let mode = Mode(depth.saturating_mul(2) & !1 | usize::from(lossy));
    Deserializer { source, mode }.seed(core::marker::PhantomData)
}

/// Twice the levels still allowed, plus one if losses are. As one word, it travels in a register.
#[derive(Clone, Copy)]
struct Mode(usize);

impl Mode {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested(self) -> Result<Self> {
        self.0.checked_sub(2).map(Self).ok_or_else(|| Limit::Depth.passed())
    }

    fn is_lossy(self) -> bool {
        self.0 & 1 == 1
    }

    fn allow_repair(self) -> Result<()> {
        if self.is_lossy() {
            return Ok(());
        }
        let cause = "a Rust string cannot hold a lone surrogate";
        Err(Error::new(bjson_core::ErrorKind::Loss(Loss::LoneSurrogate), cause))
    }
}

struct Deserializer<'a, S> {
    source: &'a mut S,
    mode: Mode,
}

impl<'de, S: Source<'de>> Deserializer<'_, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reborrow(&mut self) -> Deserializer<'_, S> {
        Deserializer { source: self.source, mode: self.mode }
    }

    /// Reads the next value, and gives any error its offset.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        let at = self.source.offset();
        seed.deserialize(self).map_err(|error| error.at(at))
    }

    /// The way for every value that is not just what the Rust type expects.
    #[inline(never)]
    fn any<V: Visitor<'de>>(self, visitor: V, want: Want) -> Result<V::Value> {
        self.source.value(Bridge { visitor, mode: self.mode, want })
    }
}

/// Defines methods that try one short cut of the reader first.
macro_rules! short_cuts {
    ($($($method:ident)|+: $try:ident, $want:ident, |$visitor:ident, $value:ident| $visit:expr;)*) => {$($(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(self, $visitor: V) -> Result<V::Value> {
            match self.source.$try()? {
                Some($value) => $visit,
                None => self.any($visitor, Want::$want),
            }
        }
    )+)*};
}

macro_rules! wants {
    ($($method:ident: $want:ident,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.any(visitor, Want::$want)
        }
    )*};
}

impl<'de, S: Source<'de>> serde::Deserializer<'de> for Deserializer<'_, S> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        S::QUIRKS.textual
    }

    short_cuts! {
        deserialize_bool: try_bool, Any, |visitor, value| visitor.visit_bool(value);
        deserialize_i8 | deserialize_i16 | deserialize_i32: try_i64, Signed, |visitor, value| {
            if let Ok(narrow) = value.try_into() { visitor.visit_i32(narrow) } else { visitor.visit_i64(value) }
        };
        deserialize_i64 | deserialize_i128: try_i64, Signed, |visitor, value| visitor.visit_i64(value);
        deserialize_u8 | deserialize_u16 | deserialize_u32 | deserialize_u64 | deserialize_u128:
            try_i64, Unsigned, |visitor, value| bridge::unsigned(visitor, value);
        deserialize_f32 | deserialize_f64: try_f64, Float, |visitor, value| visitor.visit_f64(value);
        deserialize_str | deserialize_string | deserialize_char:
            try_str, Text, |visitor, value| visitor.visit_borrowed_str(value);
    }

    wants! {
        deserialize_any: Any,
        deserialize_identifier: Any,
        deserialize_unit: Any,
        deserialize_bytes: Bytes,
        deserialize_byte_buf: Bytes,
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.source.take_null()? { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.any(visitor, Want::Any)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            token::EXACT => exact::visit(self.source, self.mode.is_lossy(), visitor),
            token::SCALAR => {
                visitor.visit_newtype_struct(rare::Spelled(Node::from_source(self.source)?))
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.source.try_array()? {
            Some(frame) => self.items::<false, V>(frame, visitor),
            None => self.any(visitor, Want::Items),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.source.try_object()? {
            Some(frame) => self.members(frame, visitor),
            None => self.any(visitor, Want::Any),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if name == token::TYPED {
            return self.any(visitor, Want::Class);
        }
        match self.source.try_str()? {
            Some(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            None => self.any(visitor, Want::Variant(variants)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        skip(self.source)?;
        visitor.visit_unit()
    }
}

#[inline(never)]
fn skip<'de, S: Source<'de>>(source: &mut S) -> Result<()> {
    source.skip()
}
