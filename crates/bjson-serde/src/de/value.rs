//! The deserializer for a single value, including the short path.

use super::context::{Context, ValueDeserializer, unlikely};
use super::event::{Receiver, Slot};
use super::general;
use super::items::Items;
use super::members::Opened;
use super::short_arrays::NoItems;
use super::want::{Asker, Want};
use super::{bson_value, exact, json, number};
use crate::duration;
use crate::token::{self, bson, smile};
use bjson_core::{Error, Kind, Result, Source};
use bjson_types::encoded_bson::Fixed;
use bjson_types::serde_support::{Known, Packed, asked_scalar};
use core::iter;
use serde::de::value::{BorrowedStrDeserializer, MapDeserializer};
use serde::de::{Error as _, IgnoredAny, MapAccess, Unexpected, Visitor};

/// Calls one of the reader's shortcuts, unless the value is part of a wrapper.
macro_rules! shortcut {
    ($this:ident.$method:ident()) => {
        match &mut $this.source {
            Some(source) => match source.$method() {
                Ok(value) => value,
                Err(error) => return Err($this.context.fatal(*source, error)),
            },
            None => None,
        }
    };
}

impl<'de, S: Source<'de>> ValueDeserializer<'_, 'de, S> {
    /// Takes the general path. `ALL` is the result of [`Want::takes_all_events`] as a constant.
    #[inline(never)]
    fn general<const ALL: bool, V: Visitor<'de>>(self, want: Want, visitor: V) -> Result<V::Value> {
        debug_assert_eq!(ALL, want.takes_all_events());
        let mut slot = Slot::<V, ALL>::new(visitor);
        self.read(want, &mut slot)?;
        slot.into_value()
    }

    #[inline(never)]
    fn read(self, want: Want, receiver: &mut dyn Receiver<'de, S>) -> Result<()> {
        match self.source {
            Some(source) => general::read(source, self.context, want, receiver),
            None => general::show_part(self.context.part, None, self.context, receiver),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_fixed(&mut self) -> Option<Fixed<'de>> {
        Fixed::read(self.source.as_deref_mut()?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn array<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let (Some(frame), Some(source)) = (shortcut!(self.try_array()), &mut self.source) else {
            unlikely();
            return self.general::<false, V>(Want::Items, visitor);
        };
        let context = match self.context.nested() {
            Ok(context) => context,
            Err(error) => return Err(self.context.fatal(*source, error)),
        };
        let mut items = Items::new(&mut **source, frame, &context);
        let mut value = visitor.visit_seq(&mut items);
        if value.is_ok() {
            match items.expect_end() {
                Ok(()) => return value,
                Err(error) => value = Err(error),
            }
        }
        if let Err(error) = &value {
            items.skip_rest(error);
        }
        value
    }

    /// Keeps the loop over the items out of the caller, so that an empty array needs no call.
    #[inline(never)]
    fn array_out_of_line<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.array(visitor)
    }

    /// Deserializes a newtype struct whose name may be a token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reserved_newtype<V: Visitor<'de>>(mut self, name: &str, visitor: V) -> Result<V::Value> {
        if let Some(kind) = asked_scalar(name) {
            if let (Some(source), Some(kind)) = (&mut self.source, kind) {
                let (unscaled, room) = (&mut [0; 8], &mut [0; 16]);
                let found = source.try_scalar(kind, unscaled);
                if let Some(packed) = found.and_then(|found| Packed::new(found, room)) {
                    return visitor.visit_enum(packed);
                }
            }
            // An ObjectId rejects the other fixed-size types anyway.
            let takes_fixed = kind == Some(Kind::ObjectId) || !self.context.shared.strict_types;
            return match if takes_fixed { self.try_fixed() } else { None } {
                Some(fixed) => visitor.visit_enum(Packed::from(fixed)),
                None => self.general::<true, V>(Want::Scalar(kind), visitor),
            };
        }
        let mut shared = *self.context.shared;
        let mut repaired_text = None;
        match (name, &mut self.source) {
            (token::EXACT, Some(source)) => {
                let pieces = exact::read(*source, shared.lossy);
                return visitor
                    .visit_enum(pieces.map_err(|error| self.context.fatal(*source, error))?);
            }
            (token::EXACT, None) => {
                return self.general::<true, V>(Want::Any(Asker::Unknown), visitor);
            }
            (token::json::RAW_VALUE, Some(source)) => {
                let text = json::raw_text(*source, shared.lossy);
                let text = text.map_err(|error| self.context.fatal(*source, error))?;
                return visitor
                    .visit_map(MapDeserializer::new(iter::once((token::json::RAW_VALUE, text))));
            }
            (bson::RAW_DOCUMENT | bson::RAW_ARRAY | bson::RAW_VALUE, _) => {
                return self.general::<true, V>(Want::Any(Asker::RawBson), visitor);
            }
            (bson::HUMAN_READABLE, _) => shared.human_readable = true,
            (bson::UTF8_LOSSY, Some(source)) => {
                shared.lossy = true;
                repaired_text = Some(source.repair_text(true));
            }
            _ => {}
        }
        let context = &Context { shared: &shared, ..*self.context };
        let content = ValueDeserializer { source: self.source.as_deref_mut(), context };
        let value = visitor.visit_newtype_struct(content);
        if let (Some(source), Some(before)) = (self.source, repaired_text) {
            source.repair_text(before);
        }
        value
    }
}

/// Defines the methods for the scalars that have a shortcut.
macro_rules! scalars {
    ($($($method:ident)|+: $try:ident, $want:expr, |$visitor:ident, $value:ident| $visit:expr;)*) => {$($(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(mut self, $visitor: V) -> Result<V::Value> {
            match shortcut!(self.$try()) {
                Some($value) => $visit,
                None => {
                    unlikely();
                    self.general::<{ $want.takes_all_events() }, V>($want, $visitor)
                }
            }
        }
    )+)*};
}

impl<'de, S: Source<'de>> serde::Deserializer<'de> for ValueDeserializer<'_, 'de, S> {
    type Error = Error;

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.context.shared.human_readable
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
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if let Some(text) = shortcut!(self.try_str()) {
            return visitor.visit_borrowed_str(text);
        }
        let mut out = bjson_core::Transcoder::default();
        match self.source.as_mut().and_then(|source| source.try_transcoded(&mut out)) {
            Some(text) => visitor.visit_str(text),
            None => self.general::<false, V>(Want::Text, visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    /// Types from several crates call this method, and each expects long numbers in a different
    /// form. The visitor's output type is the only way to tell them apart.
    #[inline]
    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let asker = match Known::of::<V::Value>() {
            Known::Bson => match self.try_fixed() {
                Some(fixed) => return bson_value::visit(fixed, visitor),
                None => Asker::Bson,
            },
            Known::BsonObjectId | Known::RawBson => Asker::Bson,
            Known::Json if json::has_arbitrary_precision() => Asker::PreciseJson,
            Known::RustDecimal => Asker::RustDecimal,
            Known::BigDecimal => Asker::BigDecimal,
            _ => Asker::Unknown,
        };
        self.general::<true, V>(Want::Any(asker), visitor)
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
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == token::KEY_TEXT {
            return self.general::<false, V>(Want::Key, visitor);
        } else if S::QUIRKS.enum_ordinals && name.contains('.') {
            return self.deserialize_unit(UnitOrObject(visitor));
        }
        self.deserialize_unit(visitor)
    }

    /// A `Uuid` makes the same call as `&[u8]`, but must not accept bytes whose order is unknown.
    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let want = match Known::of::<V::Value>() {
            Known::BsonObjectId => match self.try_fixed() {
                Some(Fixed::ObjectId(bytes)) => return visitor.visit_borrowed_bytes(bytes),
                Some(_) => {
                    let found = Unexpected::Other("a date or a decimal");
                    return Err(Error::invalid_type(found, &visitor));
                }
                None => Want::ObjectId,
            },
            Known::Uuid => Want::Uuid,
            _ => Want::Bytes,
        };
        self.general::<false, V>(want, visitor)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let is_null = match &mut self.source {
            Some(source) => match source.take_null() {
                Ok(is_null) => is_null,
                Err(error) => return Err(self.context.fatal(*source, error)),
            },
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
        match self.try_doubles() {
            Some([]) => visitor.visit_seq(NoItems),
            None => self.array_out_of_line(visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.array(visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.array(visitor)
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
        if S::QUIRKS.enum_ordinals && duration::is_struct(name, fields) {
            return self.deserialize_any(duration::OrText(visitor));
        }
        if token::is_reserved(name) {
            if let Some(asker) = smile_asker(name, Known::of::<V::Value>) {
                return self.general::<false, V>(Want::Any(asker), visitor);
            }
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
        match shortcut!(self.try_str()) {
            Some(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            None => self.general::<true, V>(Want::Variant(variants), visitor),
        }
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.context.ignore(self.source)?;
        visitor.visit_unit()
    }
}

/// Returns the `serde-smile` type that requests a struct with this name. That crate's `Value` makes
/// the same request as its `BigInteger`.
#[inline]
fn smile_asker(name: &str, known: fn() -> Known) -> Option<Asker> {
    match name {
        smile::INTEGER if known() == Known::SmileInteger => Some(Asker::SmileInteger),
        smile::INTEGER => Some(Asker::SmileValue),
        smile::DECIMAL => Some(Asker::SmileDecimal),
        _ => None,
    }
}

/// Lets a unit struct that is named like a Java class accept an object. Like any other struct, it
/// ignores unknown fields.
struct UnitOrObject<V>(V);

impl<'de, V: Visitor<'de>> Visitor<'de> for UnitOrObject<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.0.expecting(f)
    }

    fn visit_unit<E: serde::de::Error>(self) -> core::result::Result<V::Value, E> {
        self.0.visit_unit()
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> core::result::Result<V::Value, A::Error> {
        IgnoredAny.visit_map(fields)?;
        self.0.visit_unit()
    }
}
