//! Inspects the first call that a value makes to a serializer, in order to recognize a `Duration`
//! and its fields.

use core::fmt;
use serde::{Serialize, Serializer, ser, ser::Impossible};

/// The kind of value that was seen.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Seen {
    U32(u32),
    U64(u64),
    Struct(&'static str),
    Other,
}

impl Seen {
    pub(super) fn of<T: Serialize + ?Sized>(value: &T) -> Self {
        let mut seen = Self::Other;
        _ = value.serialize(Glance(&mut seen));
        seen
    }
}

/// The error that stops serialization after the first call.
#[derive(Debug)]
struct Enough;

impl fmt::Display for Enough {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the start of the value has been seen")
    }
}

impl ser::StdError for Enough {}

impl ser::Error for Enough {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

struct Glance<'a>(&'a mut Seen);

impl Glance<'_> {
    fn see<T>(self, seen: Seen) -> Result<T, Enough> {
        *self.0 = seen;
        Err(Enough)
    }
}

type Never = Impossible<(), Enough>;
type Name = &'static str;

macro_rules! others {
    ($out:ty: $($method:ident$(<$value:ident>)?($($type:ty),*))*) => {$(
        fn $method$(<$value: Serialize + ?Sized>)?(self $(, _: $type)*) -> Result<$out, Enough> {
            Err(Enough)
        }
    )*};
}

impl Serializer for Glance<'_> {
    type Ok = ();
    type Error = Enough;
    type SerializeSeq = Never;
    type SerializeTuple = Never;
    type SerializeTupleStruct = Never;
    type SerializeTupleVariant = Never;
    type SerializeMap = Never;
    type SerializeStruct = Never;
    type SerializeStructVariant = Never;

    fn serialize_u32(self, value: u32) -> Result<(), Enough> {
        self.see(Seen::U32(value))
    }

    fn serialize_u64(self, value: u64) -> Result<(), Enough> {
        self.see(Seen::U64(value))
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Never, Enough> {
        self.see(Seen::Struct(name))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Enough> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        value: &T,
    ) -> Result<(), Enough> {
        value.serialize(self)
    }

    others! { ():
        serialize_bool(bool) serialize_char(char) serialize_f32(f32) serialize_f64(f64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_str(&str) serialize_bytes(&[u8])
        serialize_none() serialize_unit() serialize_unit_struct(Name)
        serialize_unit_variant(Name, u32, Name) serialize_newtype_variant<T>(Name, u32, Name, &T)
    }

    others! { Never:
        serialize_seq(Option<usize>) serialize_tuple(usize) serialize_map(Option<usize>)
        serialize_tuple_struct(Name, usize) serialize_tuple_variant(Name, u32, Name, usize)
        serialize_struct_variant(Name, u32, Name, usize)
    }
}
