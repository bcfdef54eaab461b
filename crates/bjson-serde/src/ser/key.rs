//! The text of a map's key.

use alloc::{format, string::ToString};
use bjson_core::{Error, ErrorKind, Loss, Result};
use serde::{Serialize, Serializer, ser::Impossible};

/// Calls `then` with the text of `key`, if it is a string, a number, a boolean or a unit variant.
#[inline]
pub(super) fn with_text<T: Serialize + ?Sized, R>(
    key: &T,
    then: impl FnOnce(&str) -> Result<R>,
) -> Option<Result<R>> {
    match key.serialize(Text(then)) {
        Err(error) if error.kind() == ErrorKind::Loss(Loss::Key) => None,
        result => Some(result),
    }
}

struct Text<F>(F);

macro_rules! integers {
    ($($method:ident($type:ty)),*) => {$(
        fn $method(self, value: $type) -> Result<R> {
            self.0(itoa::Buffer::new().format(value))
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

impl<R, F: FnOnce(&str) -> Result<R>> Serializer for Text<F> {
    type Ok = R;
    type Error = Error;
    type SerializeSeq = Impossible<R, Error>;
    type SerializeTuple = Impossible<R, Error>;
    type SerializeTupleStruct = Impossible<R, Error>;
    type SerializeTupleVariant = Impossible<R, Error>;
    type SerializeMap = Impossible<R, Error>;
    type SerializeStruct = Impossible<R, Error>;
    type SerializeStructVariant = Impossible<R, Error>;

    #[inline]
    fn serialize_str(self, value: &str) -> Result<R> {
        self.0(value)
    }

    integers!(
        serialize_i8(i8),
        serialize_i16(i16),
        serialize_i32(i32),
        serialize_i64(i64),
        serialize_i128(i128)
    );
    integers!(
        serialize_u8(u8),
        serialize_u16(u16),
        serialize_u32(u32),
        serialize_u64(u64),
        serialize_u128(u128)
    );

    fn serialize_bool(self, value: bool) -> Result<R> {
        self.0(&value.to_string())
    }

    fn serialize_f32(self, value: f32) -> Result<R> {
        self.0(&format!("{value:?}"))
    }

    fn serialize_f64(self, value: f64) -> Result<R> {
        self.0(&format!("{value:?}"))
    }

    fn serialize_char(self, value: char) -> Result<R> {
        self.0(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<R> {
        self.0(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, _: &T) -> Result<R> {
        Err(Loss::Key.refusal())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<R> {
        if name == crate::token::KEY { Err(Loss::Key.refusal()) } else { value.serialize(self) }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<R> {
        Err(Loss::Key.refusal())
    }

    no_text! {
        serialize_bytes(&[u8]) -> R;
        serialize_none() -> R;
        serialize_unit() -> R;
        serialize_unit_struct(&'static str) -> R;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> Self::SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Self::SerializeTupleVariant;
        serialize_map(Option<usize>) -> Self::SerializeMap;
        serialize_struct(&'static str, usize) -> Self::SerializeStruct;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Self::SerializeStructVariant;
    }
}
