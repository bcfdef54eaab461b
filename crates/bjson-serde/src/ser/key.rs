//! Converts map keys to strings.

use super::{Mode, variant::is_class_name};
use crate::token;
use alloc::format;
use bjson_core::{Error, ErrorKind, Loss, Result, Step};
use serde::{Serialize, Serializer, ser::Impossible};

/// Calls `then` with the string form of `key`, or returns `None` if the key must be written as a
/// value. Strings and unit variants have a string form. So do numbers and booleans, unless
/// `typed_keys` is set.
#[inline]
pub(super) fn with_text<T: Serialize + ?Sized, R>(
    key: &T,
    mode: Mode,
    then: impl FnOnce(&str) -> Result<R>,
) -> Result<Option<R>> {
    match key.serialize(KeySerializer { mode, then }) {
        Err(error) if error.kind() == ErrorKind::Loss(Loss::Key) => Ok(None),
        other => other,
    }
}

/// Returns the path step for a member with this key, for use in messages.
#[cold]
pub(super) fn step<T: Serialize + ?Sized>(key: &T) -> Step {
    let step = with_text(key, Mode(0), |text| Ok(Step::Key(text.into())));
    step.ok().flatten().unwrap_or_else(|| Step::Key("?".into()))
}

struct KeySerializer<F> {
    mode: Mode,
    then: F,
}

impl<R, F: FnOnce(&str) -> Result<R>> KeySerializer<F> {
    /// Handles a key that is not a string but has a string form.
    #[inline]
    fn formatted(self, text: &str) -> Result<Option<R>> {
        if self.mode.has(Mode::TYPED_KEYS) { Ok(None) } else { self.serialize_str(text) }
    }
}

macro_rules! integers {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Option<R>> {
            self.formatted(itoa::Buffer::new().format(value))
        }
    )*};
}

macro_rules! no_text {
    ($($method:ident($($type:ty),*) -> $out:ty;)*) => {$(
        fn $method(self $(, _: $type)*) -> Result<$out> {
            Err(Loss::Key.refusal())
        }
    )*};
}

impl<R, F: FnOnce(&str) -> Result<R>> Serializer for KeySerializer<F> {
    type Ok = Option<R>;
    type Error = Error;
    type SerializeSeq = Impossible<Option<R>, Error>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;
    type SerializeMap = Self::SerializeSeq;
    type SerializeStruct = Self::SerializeSeq;
    type SerializeStructVariant = Self::SerializeSeq;

    /// Makes a type with two forms, like a UUID, choose its string form unless `typed_keys` is set.
    fn is_human_readable(&self) -> bool {
        !self.mode.has(Mode::TYPED_KEYS) || self.mode.has(Mode::HUMAN_READABLE)
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<Option<R>> {
        (self.then)(value).map(Some)
    }

    integers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
    }

    fn serialize_bool(self, value: bool) -> Result<Option<R>> {
        self.formatted(if value { "true" } else { "false" })
    }

    fn serialize_f32(self, value: f32) -> Result<Option<R>> {
        self.formatted(&format!("{value:?}"))
    }

    fn serialize_f64(self, value: f64) -> Result<Option<R>> {
        self.formatted(&format!("{value:?}"))
    }

    /// A Java `char` is a single UTF-16 code unit, so a character that needs two remains a string.
    fn serialize_char(self, value: char) -> Result<Option<R>> {
        if self.mode.has(Mode::TYPED_KEYS) && value.len_utf16() == 1 {
            return Ok(None);
        }
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_unit_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<Option<R>> {
        // Java converts a key to an enum constant only if the key has a class name.
        if self.mode.has(Mode::TYPED_KEYS) && is_class_name(name) {
            return Ok(None);
        }
        self.serialize_str(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, _: &T) -> Result<Option<R>> {
        Ok(None)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Option<R>> {
        let is_typed = self.mode.has(Mode::TYPED_KEYS) && token::is_reserved(name);
        if is_typed || name == token::KEY { Ok(None) } else { value.serialize(self) }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<Option<R>> {
        Ok(None)
    }

    no_text! {
        serialize_bytes(&[u8]) -> Option<R>;
        serialize_none() -> Option<R>;
        serialize_unit() -> Option<R>;
        serialize_unit_struct(&'static str) -> Option<R>;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeSeq;
        serialize_tuple_struct(&'static str, usize) -> Self::SerializeSeq;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Self::SerializeSeq;
        serialize_map(Option<usize>) -> Self::SerializeSeq;
        serialize_struct(&'static str, usize) -> Self::SerializeSeq;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Self::SerializeSeq;
    }
}
