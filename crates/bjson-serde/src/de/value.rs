//! The deserializer for one value, and the short path through it.

use super::event::{Receiver, Slot};
use super::general::{self, Want};
use super::items::Items;
use super::members::Opened;
use super::{Context, bson_value, exact, number};
use crate::duration;
use crate::token::{self, bson};
use bjson_core::{Error, Fixed, Result, Source};
use bjson_types::serde_support::{Packed, Style};
use core::any::type_name;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{Error as _, Unexpected, Visitor};

/// The next value. It is two words, so that it travels in registers.
pub(super) struct ValueDeserializer<'a, 'de, S> {
    /// `None` if the value is the context's `part`.
    pub(super) source: Option<&'a mut S>,
    pub(super) context: &'a Context<'a, 'de>,
}

impl<'a, 'de, S: Source<'de>> ValueDeserializer<'a, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn stored(source: &'a mut S, context: &'a Context<'a, 'de>) -> Self {
        Self { source: Some(source), context }
    }

    /// Takes the general path. `ALL` is [`Want::takes_all_events`], known to the compiler.
    #[inline(never)]
    pub(super) fn general<const ALL: bool, V: Visitor<'de>>(
        self,
        want: Want,
        visitor: V,
    ) -> Result<V::Value> {
        debug_assert_eq!(ALL, want.takes_all_events());
        let mut slot = Slot::<V, ALL>::new(visitor);
        self.read(want, &mut slot)?;
        slot.into_value()
    }

    #[inline(never)]
    pub(super) fn read(self, want: Want, receiver: &mut dyn Receiver<'de, S>) -> Result<()> {
        match self.source {
            Some(source) => general::read(source, self.context, want, receiver),
            None => general::show_part(self.context.part, None, self.context, receiver),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_fixed(&mut self) -> Option<Fixed<'de>> {
        self.source.as_mut()?.try_fixed()
    }

    /// Answers a newtype struct whose name may be a token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reserved_newtype<V: Visitor<'de>>(mut self, name: &str, visitor: V) -> Result<V::Value> {
        let mut context = *self.context;
        match name {
            token::SCALAR => {
                return match self.try_fixed() {
                    Some(fixed) => visitor.visit_enum(Packed::from(fixed)),
                    None => self.general::<true, V>(Want::Scalar, visitor),
                };
            }
            token::EXACT => {
                return match self.source {
                    Some(source) => visitor.visit_enum(exact::read(source, context.lossy)?),
                    None => self.general::<true, V>(Want::Any(Style::Canonical), visitor),
                };
            }
            bson::RAW_DOCUMENT | bson::RAW_ARRAY | bson::RAW_VALUE => {
                return self.general::<true, V>(Want::Any(Style::RawBson), visitor);
            }
            bson::HUMAN_READABLE => context.human_readable = true,
            bson::UTF8_LOSSY => context.lossy = true,
            _ => {}
        }
        visitor.visit_newtype_struct(ValueDeserializer { source: self.source, context: &context })
    }
}

/// Calls one of the reader's short cuts, unless the value is a part of a wrapper.
macro_rules! short_cut {
    ($this:ident.$method:ident()) => {
        match &mut $this.source {
            Some(source) => source.$method()?,
            None => None,
        }
    };
}

/// Defines the methods for scalars that have a short cut.
macro_rules! scalars {
    ($($($method:ident)|+: $try:ident, $want:expr, |$visitor:ident, $value:ident| $visit:expr;)*) => {$($(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(mut self, $visitor: V) -> Result<V::Value> {
            match short_cut!(self.$try()) {
                Some($value) => $visit,
                None => self.general::<{ $want.takes_all_events() }, V>($want, $visitor),
            }
        }
    )+)*};
}

impl<'de, S: Source<'de>> serde::Deserializer<'de> for ValueDeserializer<'_, 'de, S> {
    type Error = Error;

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.context.human_readable
    }

    scalars! {
        deserialize_bool: try_bool, Want::Plain, |visitor, value| visitor.visit_bool(value);
        deserialize_i8 | deserialize_i16 | deserialize_i32: try_i64, Want::Signed, |visitor, value| {
            match value.try_into() {
                Ok(narrow) => visitor.visit_i32(narrow),
                Err(_) => visitor.visit_i64(value),
            }
        };
        deserialize_i64 | deserialize_i128: try_i64, Want::Signed, |visitor, value| {
            visitor.visit_i64(value)
        };
        deserialize_u8 | deserialize_u16 | deserialize_u32 | deserialize_u64 | deserialize_u128:
            try_i64, Want::Unsigned, |visitor, value| match value.try_into() {
                Ok(unsigned) => visitor.visit_u64(unsigned),
                Err(_) => visitor.visit_i64(value),
            };
        deserialize_f32: try_f64, Want::Float32, |visitor, value| {
            number::check_f32(value)?;
            visitor.visit_f64(value)
        };
        deserialize_f64: try_f64, Want::Float64, |visitor, value| visitor.visit_f64(value);
        deserialize_str | deserialize_string | deserialize_char:
            try_str, Want::Text, |visitor, value| visitor.visit_borrowed_str(value);
    }

    /// The `bson` crate's types ask for any value, and take a Decimal128 by its bits. Only the name
    /// of what their visitor makes tells them from the types that need its text.
    #[inline]
    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let made = type_name::<V::Value>();
        let is_bson = made.starts_with("bson::");
        if is_bson && made.ends_with("::Bson") {
            if let Some(fixed) = self.try_fixed() {
                return bson_value::visit(fixed, visitor);
            }
        }
        let style = if is_bson { Style::Bson } else { Style::Canonical };
        self.general::<true, V>(Want::Any(style), visitor)
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_any(visitor)
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.general::<false, V>(Want::Plain, visitor)
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    /// A `Uuid` asks just as `&[u8]` does, but must not take bytes in an unknown order.
    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if type_name::<V::Value>() == "bson::oid::ObjectId" {
            match self.try_fixed() {
                Some(Fixed::ObjectId(bytes)) => return visitor.visit_borrowed_bytes(bytes),
                Some(_) => {
                    return Err(Error::invalid_type(
                        Unexpected::Other("a date or a decimal"),
                        &visitor,
                    ));
                }
                None => {}
            }
        }
        let is_uuid = type_name::<V::Value>().starts_with("uuid::");
        self.general::<false, V>(if is_uuid { Want::Uuid } else { Want::Bytes }, visitor)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let is_null = match &mut self.source {
            Some(source) => source.take_null()?,
            None => false,
        };
        if is_null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if token::is_reserved(name) {
            self.reserved_newtype(name, visitor)
        } else {
            visitor.visit_newtype_struct(self)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if let Some(source) = &mut self.source {
            if let Some(frame) = source.try_array()? {
                let context = self.context.nested()?;
                let mut items = Items::new(&mut **source, frame, &context);
                let mut value = visitor.visit_seq(&mut items);
                if value.is_ok() {
                    if let Err(error) = items.expect_end() {
                        value = Err(error);
                    }
                }
                return value;
            }
        }
        self.general::<false, V>(Want::Items, visitor)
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
        self.object(Opened::No, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if S::QUIRKS.enum_ordinals && name == duration::NAME && fields == duration::FIELDS {
            return self.deserialize_any(duration::OrText(visitor));
        }
        self.deserialize_map(visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if name == token::TYPED {
            return self.general::<true, V>(Want::Class, visitor);
        }
        match short_cut!(self.try_str()) {
            Some(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            None => self.general::<true, V>(Want::Variant(variants), visitor),
        }
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        skip(self.source)?;
        visitor.visit_unit()
    }
}

#[inline(never)]
fn skip<'de, S: Source<'de>>(source: Option<&mut S>) -> Result<()> {
    source.map_or(Ok(()), S::skip)
}
