//! The serializer for the contents of a special struct.
//!
//! It writes common scalars immediately, and collects any other wrapper into a [`Node`]. It is kept
//! small because a struct's name is known only at run time, so every field of every struct is
//! compiled for this serializer too.

use super::Serializer;
use alloc::{borrow::Cow, string::String, vec::Vec};
use bjson_core::{Error, ErrorKind, Kind, Loss, Rare, Result, Sink};
use bjson_types::serde_support::{ERASED_TOKEN, Packed, Probed};
use bjson_types::wrapper::{Node, WrapperStyle, to_node};
use bjson_types::{Adapter, Binary, ObjectId, small_plain_text};
use serde::Serialize;
use serde::ser::{self, Impossible};

pub(super) type Members = Vec<(Cow<'static, str>, Node<'static>)>;

/// The kind of value that a [`Probe`] expects next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expect {
    /// One of our scalars.
    Scalar,
    /// A scalar that its Rust type can restore from a string or from plain bytes.
    Restorable,
    /// A restorable instant that should be stored in milliseconds.
    Date,
    /// The bytes of the `bson` crate's UUID.
    Uuid,
    /// The bytes of the `bson` crate's raw document or array.
    RawBson { is_array: bool },
    /// One of the `bson` crate's wrappers.
    Wrapper,
    /// The content of `$oid`.
    ObjectIdHex,
    /// The content of `$date`.
    DateBody,
    /// The content of `$numberLong` inside `$date`.
    Millis,
    /// The content of `$numberDecimalBytes`.
    DecimalBytes,
    /// Any other part of a wrapper.
    Part,
}

impl Expect {
    /// Returns what to expect in the only field of a struct, given that `self` describes the struct.
    #[inline]
    pub(super) fn field(self, key: &str) -> Self {
        match (self, key) {
            (Self::Wrapper, "$oid") => Self::ObjectIdHex,
            (Self::Wrapper, "$date") => Self::DateBody,
            (Self::Wrapper, "$numberDecimalBytes") => Self::DecimalBytes,
            (Self::DateBody, "$numberLong") => Self::Millis,
            _ => Self::Part,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn write<K: Sink>(self, out: &mut Adapter<K>, value: Rare<'_>) -> Result<()> {
        match self {
            Self::Restorable => write_restorable(out, value),
            Self::Date => write_date(out, value),
            _ => out.rust_scalar(value),
        }
    }
}

/// Writes a restorable value. A decimal is written as a number in every format that preserves its
/// digits and scale.
fn write_restorable<K: Sink>(out: &mut Adapter<K>, value: Rare<'_>) -> Result<()> {
    match value {
        Rare::BigDecimal(..) if K::ONLY_DOUBLES => out.str(small_plain_text(value).as_str()),
        Rare::BigDecimal(..) => out.rare(value),
        _ => out.restorable(value),
    }
}

fn write_date<K: Sink>(out: &mut Adapter<K>, value: Rare<'_>) -> Result<()> {
    const MILLI_NANOS: u32 = 1_000_000;
    let Rare::Instant(seconds, nanos) = value else { return out.restorable(value) };
    if nanos % MILLI_NANOS != 0 {
        out.lose(Loss::SubMillisecond)?;
    }
    let millis = i128::from(seconds) * 1000 + i128::from(nanos / MILLI_NANOS);
    out.restorable(Rare::DateTime(millis.try_into().map_err(|_| unfit())?))
}

/// Parses up to 18 digits, which cannot overflow.
#[inline]
fn recent_millis(digits: &str) -> Option<i64> {
    let add =
        |sum: i64, digit: u8| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'));
    if (1..=18).contains(&digits.len()) { digits.bytes().try_fold(0, add) } else { None }
}

#[cold]
pub(super) fn unfit() -> Error {
    Error::new(ErrorKind::Mismatch, "a struct is named like a wrapper but has the wrong fields")
}

pub(super) struct Probe<'a, K: Sink> {
    inner: Serializer<'a, K>,
    expect: Expect,
    /// The tag of the [`Packed`] value whose bytes come next.
    tag: Option<u32>,
    /// True if a scalar has used [`ERASED_TOKEN`] to find out whether this serializer is ours.
    is_asked: bool,
}

impl<'a, K: Sink> Probe<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(inner: Serializer<'a, K>, expect: Expect) -> Self {
        Self { inner, expect, tag: None, is_asked: false }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(self, value: Rare<'_>) -> Result<Probed> {
        self.expect.write(self.inner.out, value)?;
        Ok(Probed(None))
    }

    #[inline(never)]
    fn other_bytes(self, bytes: &[u8]) -> Result<Probed> {
        match (self.expect, bytes.try_into()) {
            (Expect::DecimalBytes, Ok(bits)) => {
                self.write(Rare::Decimal128(u128::from_le_bytes(bits)))
            }
            (Expect::Uuid, _) => self.write(Rare::Binary(Binary::UUID, bytes)),
            (Expect::RawBson { is_array }, _) => {
                let kind = if is_array { Kind::Array } else { Kind::Object };
                self.inner.out.sink.encoded(kind, bytes, self.inner.mode.depth())?;
                Ok(Probed(None))
            }
            _ => gathered(Node::Bytes(bytes.to_vec().into())),
        }
    }

    #[inline]
    fn object(self, len: Option<usize>) -> Result<Object<'a, K>> {
        let expect = if len == Some(1) { self.expect } else { Expect::Part };
        Ok(Object { inner: self.inner, expect, members: Vec::new(), key: None, is_written: false })
    }
}

#[inline]
fn gathered(node: Node<'static>) -> Result<Probed> {
    Ok(Probed(Some(node)))
}

macro_rules! numbers {
    ($($method:ident($type:ty) => $node:ident,)*) => {$(
        fn $method(self, value: $type) -> Result<Probed> {
            gathered(Node::$node(value.into()))
        }
    )*};
}

macro_rules! unfit {
    ($($method:ident($($type:ty),*) -> $out:ty;)*) => {$(
        fn $method(self $(, _: $type)*) -> Result<$out> {
            Err(unfit())
        }
    )*};
}

impl<'a, K: Sink> ser::Serializer for Probe<'a, K> {
    type Ok = Probed;
    type Error = Error;
    type SerializeSeq = Impossible<Probed, Error>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;
    type SerializeStructVariant = Self::SerializeSeq;
    type SerializeMap = Object<'a, K>;
    type SerializeStruct = Object<'a, K>;

    fn is_human_readable(&self) -> bool {
        self.is_asked
    }

    numbers! {
        serialize_bool(bool) => Bool,
        serialize_i8(i8) => Int,
        serialize_i16(i16) => Int,
        serialize_i32(i32) => Int,
        serialize_i64(i64) => Int,
        serialize_u8(u8) => Int,
        serialize_u16(u16) => Int,
        serialize_u32(u32) => Int,
        serialize_f32(f32) => Float,
        serialize_f64(f64) => Float,
    }

    fn serialize_u64(self, value: u64) -> Result<Probed> {
        self.serialize_i64(value.try_into().map_err(|_| unfit())?)
    }

    fn serialize_char(self, value: char) -> Result<Probed> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline(never)]
    fn serialize_str(self, text: &str) -> Result<Probed> {
        let scalar = match self.expect {
            Expect::ObjectIdHex => text.parse().ok().map(|id: ObjectId| Rare::ObjectId(id.bytes())),
            Expect::Millis => recent_millis(text).map(Rare::DateTime),
            _ => None,
        };
        match scalar {
            Some(scalar) => self.write(scalar),
            None => gathered(Node::Str(String::from(text).into())),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_bytes(self, bytes: &[u8]) -> Result<Probed> {
        let Some(tag) = self.tag else { return self.other_bytes(bytes) };
        let Some(value) = (Packed { tag, bytes }).unpack() else { return Err(unfit()) };
        match self.expect {
            Expect::Scalar | Expect::Restorable | Expect::Date => self.write(value),
            _ => gathered(to_node(value, WrapperStyle::Compact).into_owned()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        tag: u32,
        _: &'static str,
        value: &T,
    ) -> Result<Probed> {
        if name != crate::token::SCALAR {
            return Err(unfit());
        }
        value.serialize(Self { tag: Some(tag), ..self })
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<Probed> {
        self.serialize_str(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Probed> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Probed> {
        value.serialize(Self { is_asked: name == ERASED_TOKEN, ..self })
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Object<'a, K>> {
        self.object(None)
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, len: usize) -> Result<Object<'a, K>> {
        self.object(Some(len))
    }

    unfit! {
        serialize_none() -> Probed;
        serialize_unit() -> Probed;
        serialize_unit_struct(&'static str) -> Probed;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeSeq;
        serialize_tuple_struct(&'static str, usize) -> Self::SerializeSeq;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Self::SerializeSeq;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Self::SerializeSeq;
    }
}

/// The state of an object inside a wrapper while its members are being written.
pub(super) struct Object<'a, K: Sink> {
    inner: Serializer<'a, K>,
    expect: Expect,
    members: Members,
    /// The current map key, which is kept until its value arrives.
    key: Option<Cow<'static, str>>,
    is_written: bool,
}

impl<K: Sink> Object<'_, K> {
    fn keep(&mut self, key: Cow<'static, str>, probed: Result<Probed>) -> Result<()> {
        match probed? {
            _ if self.is_written => return Err(unfit()),
            Probed(Some(node)) => self.members.push((key, node)),
            Probed(None) => self.is_written = true,
        }
        Ok(())
    }

    #[inline]
    fn finish(self) -> Result<Probed> {
        if self.is_written { Ok(Probed(None)) } else { gathered(Node::Object(self.members)) }
    }
}

impl<K: Sink> ser::SerializeStruct for Object<'_, K> {
    type Ok = Probed;
    type Error = Error;

    #[inline(never)]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        let probed = value.serialize(Probe::new(self.inner.reborrow(), self.expect.field(key)));
        self.keep(key.into(), probed)
    }

    fn end(self) -> Result<Probed> {
        self.finish()
    }
}

impl<K: Sink> ser::SerializeMap for Object<'_, K> {
    type Ok = Probed;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let Probed(Some(Node::Str(key))) =
            key.serialize(Probe::new(self.inner.reborrow(), Expect::Part))?
        else {
            return Err(unfit());
        };
        self.key = Some(key);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let probed = value.serialize(Probe::new(self.inner.reborrow(), Expect::Part));
        let key = self.key.take().unwrap_or_default();
        self.keep(key, probed)
    }

    fn end(self) -> Result<Probed> {
        self.finish()
    }
}
