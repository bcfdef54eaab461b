//! Deserializes keys. A string key can be read as a number, and a numeric key as a string.

use super::context::{ValueDeserializer, overflows};
use crate::{duration, token};
use alloc::sync::Arc;
use bjson_core::{Error, Result, Source};
use core::fmt;
use serde::de::value::StrDeserializer;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// The key of a member.
pub(super) enum KeyDeserializer<'a, 'de, S> {
    /// A string borrowed from the input.
    Borrowed(&'de str),
    Decoded(&'a str),
    /// Any value other than a string. `text` provides storage for its string form.
    Value {
        value: ValueDeserializer<'a, 'de, S>,
        text: &'a mut Option<Arc<str>>,
    },
}

impl<'de, S: Source<'de>> KeyDeserializer<'_, 'de, S> {
    fn text(&self) -> Option<&str> {
        match self {
            Self::Borrowed(text) => Some(text),
            Self::Decoded(text) => Some(text),
            Self::Value { .. } => None,
        }
    }

    /// Passes the key to the visitor as a string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_text<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self {
            Self::Borrowed(text) => return visitor.visit_borrowed_str(text),
            Self::Decoded(text) => text,
            Self::Value { value, text } => key_to_text(value, text)?,
        };
        visitor.visit_str(text)
    }
}

/// Reads a scalar key and stores its string form in `text`.
#[cold]
#[inline(never)]
fn key_to_text<'a, 'de, S: Source<'de>>(
    key: ValueDeserializer<'_, 'de, S>,
    text: &'a mut Option<Arc<str>>,
) -> Result<&'a str> {
    Ok(text.insert(key.deserialize_unit_struct(token::KEY_TEXT, TextVisitor)?))
}

/// Accepts the string form of a scalar key.
struct TextVisitor;

impl<'de> Visitor<'de> for TextVisitor {
    type Value = Arc<str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key with a string form")
    }

    fn visit_str<E>(self, text: &str) -> Result<Arc<str>, E> {
        Ok(text.into())
    }

    fn visit_unit<E: de::Error>(self) -> Result<Arc<str>, E> {
        Err(E::custom("found null or a container as a key, expected a key with a string form"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, _: A) -> Result<Arc<str>, A::Error> {
        self.visit_unit()
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<Arc<str>, A::Error> {
        IgnoredAny.visit_map(members)?;
        self.visit_unit()
    }
}

/// Defines the methods that parse a string key. A string that fails to parse is passed on
/// unchanged, so that the visitor can report what it expected.
macro_rules! parsed {
    ($($method:ident => $visit:ident $(if $check:ident)?,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            if let Self::Value { value, .. } = self {
                return value.$method(visitor);
            }
            let text = self.text().unwrap_or_default();
            let Ok(parsed) = text.parse() else { return self.visit_text(visitor) };
            $($check(text, parsed)?;)?
            visitor.$visit(parsed)
        }
    )*};
}

fn fits_f32(text: &str, parsed: f32) -> Result<()> {
    check_range(text, parsed.is_infinite(), "f32")
}

fn fits_f64(text: &str, parsed: f64) -> Result<()> {
    check_range(text, parsed.is_infinite(), "f64")
}

/// Fails if a number overflowed to infinity during parsing. A word like `inf` is accepted.
fn check_range(text: &str, is_infinite: bool, float: &str) -> Result<()> {
    if is_infinite && text.bytes().any(|byte| byte.is_ascii_digit()) {
        return Err(overflows(&text, float));
    }
    Ok(())
}

/// Reads a non-string key like any other value, and passes a string key on as a string.
macro_rules! value_or_text {
    ($this:ident, $method:ident($($argument:ident),*)) => {
        match $this {
            Self::Value { value, .. } => value.$method($($argument),*),
            text => text.visit_text(value_or_text!(@last $($argument)*)),
        }
    };
    (@last $last:ident) => { $last };
    (@last $first:ident $($rest:ident)+) => { value_or_text!(@last $($rest)+) };
}

impl<'de, S: Source<'de>> Deserializer<'de> for KeyDeserializer<'_, 'de, S> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        match self {
            Self::Value { value, .. } => value.is_human_readable(),
            _ => true,
        }
    }

    /// Always passes a string, because a number would select a struct field by its position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_text(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Value { value, .. } => value.deserialize_unit_struct(token::KEY_TEXT, visitor),
            text => text.visit_text(visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    parsed! {
        deserialize_bool => visit_bool,
        deserialize_i8 => visit_i64,
        deserialize_i16 => visit_i64,
        deserialize_i32 => visit_i64,
        deserialize_i64 => visit_i64,
        deserialize_i128 => visit_i128,
        deserialize_u8 => visit_u64,
        deserialize_u16 => visit_u64,
        deserialize_u32 => visit_u64,
        deserialize_u64 => visit_u64,
        deserialize_u128 => visit_u128,
        deserialize_f32 => visit_f32 if fits_f32,
        deserialize_f64 => visit_f64 if fits_f64,
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Value { value, .. } => value.deserialize_option(visitor),
            text => visitor.visit_some(text),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match self {
            Self::Value { value, .. } if token::is_reserved(name) => {
                value.deserialize_newtype_struct(name, visitor)
            }
            key => visitor.visit_newtype_struct(key),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self {
            Self::Value { value, .. } => value.deserialize_enum(name, variants, visitor),
            key => visitor.visit_enum(StrDeserializer::new(key.text().unwrap_or_default())),
        }
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text().filter(|_| S::QUIRKS.enum_ordinals).and_then(duration::marked) {
            Some(length) => visitor.visit_map(duration::fields(length)),
            None => value_or_text!(self, deserialize_any(visitor)),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self {
            Self::Value { value, .. } => value.deserialize_struct(name, fields, visitor),
            text if S::QUIRKS.enum_ordinals && duration::is_struct(name, fields) => {
                text.visit_text(duration::OrText(visitor))
            }
            text => text.visit_text(visitor),
        }
    }

    crate::forward_deserializer! { value_or_text:
        deserialize_char() deserialize_bytes() deserialize_byte_buf()
        deserialize_unit() deserialize_seq() deserialize_map() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
    }
}
