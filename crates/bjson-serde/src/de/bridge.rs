//! Shows whatever a reader finds to a serde visitor, in the form that the Rust type asked for.

use super::{Deserializer, Mode, label, rare};
use alloc::format;
use bjson_core::{Error, ErrorKind, Rare, Result, Source, Visit, Wrap};
use bjson_types::{Binary, small_decimal_to_f64};
use serde::de::Visitor;
use serde::de::value::{StrDeserializer, U32Deserializer};

/// What the Rust type has asked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Want {
    Any,
    Signed,
    Unsigned,
    Float,
    Text,
    /// Text, which the digits of a number may be.
    Key,
    Bytes,
    Items,
    Variant(&'static [&'static str]),
    /// A value with its class name.
    Class,
}

pub(super) struct Bridge<V> {
    pub(super) visitor: V,
    pub(super) mode: Mode,
    pub(super) want: Want,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn unsigned<'de, V: Visitor<'de>>(visitor: V, value: i64) -> Result<V::Value> {
    if let Ok(value) = value.try_into() {
        visitor.visit_u64(value)
    } else {
        visitor.visit_i64(value)
    }
}

impl<'de, V: Visitor<'de>> Bridge<V> {
    /// Shows an integer; through `stored`, unless the Rust type needs it in another way.
    #[inline]
    fn integer<S: Source<'de>>(
        self,
        value: i64,
        stored: impl FnOnce(V) -> Result<V::Value>,
    ) -> Result<V::Value> {
        match self.want {
            Want::Unsigned => unsigned(self.visitor, value),
            // Visitors that were written for JSON expect this.
            Want::Any if S::QUIRKS.textual => unsigned(self.visitor, value),
            Want::Key => self.visitor.visit_str(itoa::Buffer::new().format(value)),
            Want::Variant(_)
                if S::QUIRKS.enum_ordinals
                    && let Ok(ordinal) = value.try_into() =>
            {
                self.visitor.visit_enum(U32Deserializer::new(ordinal))
            }
            _ => stored(self.visitor),
        }
    }

    /// Shows a whole double of any size as an integer.
    #[cold]
    fn whole(self, value: f64) -> Result<V::Value> {
        match (value as i128, value as u128) {
            (signed, _) if signed < 0 && signed as f64 == value => {
                rare::integer(self.visitor, true, signed.unsigned_abs())
            }
            (_, size) if size < u128::MAX && size as f64 == value => {
                rare::integer(self.visitor, false, size)
            }
            _ => self.visitor.visit_f64(value),
        }
    }
}

impl<'de, S: Source<'de>, V: Visitor<'de>> Visit<'de, S> for Bridge<V> {
    type Out = V::Value;

    fn follows_references(&self) -> bool {
        true
    }

    fn null(self) -> Result<V::Value> {
        self.visitor.visit_unit()
    }

    fn bool(self, value: bool) -> Result<V::Value> {
        self.visitor.visit_bool(value)
    }

    fn i8(self, value: i8) -> Result<V::Value> {
        self.integer::<S>(value.into(), |visitor| visitor.visit_i8(value))
    }

    fn i16(self, value: i16) -> Result<V::Value> {
        self.integer::<S>(value.into(), |visitor| visitor.visit_i16(value))
    }

    fn i32(self, value: i32) -> Result<V::Value> {
        self.integer::<S>(value.into(), |visitor| visitor.visit_i32(value))
    }

    fn i64(self, value: i64) -> Result<V::Value> {
        self.integer::<S>(value, |visitor| visitor.visit_i64(value))
    }

    fn f32(self, value: f32) -> Result<V::Value> {
        self.visitor.visit_f32(value)
    }

    fn f64(self, value: f64) -> Result<V::Value> {
        match (self.want, S::QUIRKS.whole(value)) {
            (Want::Signed | Want::Unsigned, _) if S::QUIRKS.lost_integers => self.whole(value),
            (Want::Any, Some(whole)) => unsigned(self.visitor, whole),
            _ => self.visitor.visit_f64(value),
        }
    }

    fn decimal(self, unscaled: i64, scale: i32) -> Result<V::Value> {
        if matches!(self.want, Want::Any | Want::Float)
            && scale != 0
            && let Some(nearest) = small_decimal_to_f64(unscaled, scale)
        {
            return self.visitor.visit_f64(nearest);
        }
        rare::visit(self, Rare::BigDecimal(&unscaled.to_be_bytes(), scale))
    }

    fn str(self, value: &str) -> Result<V::Value> {
        match self.want {
            Want::Variant(_) => self.visitor.visit_enum(StrDeserializer::new(value)),
            _ => self.visitor.visit_str(value),
        }
    }

    fn borrowed_str(self, value: &'de str) -> Result<V::Value> {
        match self.want {
            Want::Variant(_) => Visit::<S>::str(self, value),
            _ => self.visitor.visit_borrowed_str(value),
        }
    }

    fn borrowed_bytes(self, subtype: u8, bytes: &'de [u8]) -> Result<V::Value> {
        match (self.want, subtype) {
            (Want::Bytes, _) | (Want::Any, Binary::GENERIC) => {
                self.visitor.visit_borrowed_bytes(bytes)
            }
            _ => rare::visit(self, Rare::Binary(subtype, bytes)),
        }
    }

    fn rare(self, value: Rare<'_>) -> Result<V::Value> {
        rare::visit(self, value)
    }

    fn array(self, source: &mut S, frame: S::Frame) -> Result<V::Value> {
        Deserializer { source, mode: self.mode }.items_apart(frame, self.visitor)
    }

    fn object(self, source: &mut S, frame: S::Frame) -> Result<V::Value> {
        let inner = Deserializer { source, mode: self.mode };
        match self.want {
            Want::Variant(_) => inner.variant(frame, self.visitor),
            Want::Class => Err(no_class()),
            _ => inner.members_apart(frame, self.visitor),
        }
    }

    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<V::Value> {
        let inner = Deserializer { source, mode: self.mode };
        match (wrap, self.want) {
            (Wrap::Class(name), Want::Class) => label::as_enum(inner, name, self.visitor),
            (Wrap::Scope(code), _) => label::as_map(inner, code, self.visitor),
            (Wrap::Class(name), Want::Variant(variants))
                if let Some(variant) = variant_of(name, variants) =>
            {
                inner.class_variant(variant, self.visitor)
            }
            (Wrap::Class(_), want) => inner.any(self.visitor, want),
        }
    }
}

#[cold]
fn no_class() -> Error {
    Error::new(
        ErrorKind::Mismatch,
        format!("found {}, expected a class name before it", bjson_core::Kind::Object),
    )
}

/// The variant that has the class's full name, or else its simple one.
fn variant_of(class: &str, variants: &[&'static str]) -> Option<&'static str> {
    let simple = class.rsplit(['.', '$']).next()?;
    [class, simple]
        .into_iter()
        .find_map(|name| variants.iter().copied().find(|variant| *variant == name))
}
