//! Reads a value exactly as it is stored, into the flat list that [`token::EXACT`] describes.
//!
//! With serde's own containers, each level of nesting costs a dozen stack frames. In a debug build,
//! that is too much for the default depth limit.

use crate::token::{self, Piece};
use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_core::{Error, Loss, Number, Rare, Result, Sink, Source, Wrap, text};
use bjson_types::serde_support::Packed;
use bjson_types::wrapper::{Node, WrapperStyle, to_node};
use bjson_types::{Adapter, Extended, Scalar};
use serde::de::value::{MapAccessDeserializer, MapDeserializer};
use serde::de::{EnumAccess, IntoDeserializer, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

/// Reads the next value and returns an enum variant that contains its pieces.
pub(super) fn read<'de, S: Source<'de>>(
    source: &mut S,
    lossy: bool,
) -> Result<impl EnumAccess<'de, Error = Error> + use<'de, S>> {
    let mut out = Adapter::new(List { pieces: Vec::new(), held: 0 }, "Value", lossy);
    out.copy(source)?;
    let pieces = out.sink.pieces.into_iter().map(|(piece, content)| (piece as u8, content));
    let variant = [(token::EXACT, MapDeserializer::new(pieces))];
    Ok(MapAccessDeserializer::new(MapDeserializer::new(variant.into_iter())))
}

/// The data that accompanies a [`Piece`].
enum Content {
    Null,
    Bool(bool),
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    F32(f32),
    F64(f64),
    Str(String),
    Extended(Box<Extended>),
    /// The position on the receiver's stack at which a container's values start.
    Start(usize),
    /// This variant and the next one are parts of an uncommon scalar's wrapper.
    Bytes(Vec<u8>),
    Wrapper(Vec<(String, Content)>),
}

impl From<Node<'_>> for Content {
    fn from(node: Node<'_>) -> Self {
        match node {
            Node::Bool(value) => Self::Bool(value),
            Node::Int(value) => Self::I64(value),
            Node::Float(value) => Self::F64(value),
            Node::Numeral(text) | Node::Str(text) => Self::Str(text.into_owned()),
            Node::Bytes(bytes) => Self::Bytes(bytes.into_owned()),
            Node::Object(members) => Self::Wrapper(
                members.into_iter().map(|(key, node)| (key.into_owned(), node.into())).collect(),
            ),
        }
    }
}

/// A [`Sink`] that collects the pieces.
struct List {
    pieces: Vec<(Piece, Content)>,
    /// The number of values on the receiver's stack after these pieces.
    held: usize,
}

impl List {
    fn push(&mut self, piece: Piece, content: Content) -> Result<()> {
        self.pieces.push((piece, content));
        self.held += 1;
        Ok(())
    }

    fn close(&mut self, (piece, start): (Piece, usize)) -> Result<()> {
        self.held = start;
        self.push(piece, Content::Start(start))
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty): $variant:ident,)*) => {$(
        fn $method(&mut self, value: $type) -> Result<()> {
            self.push(Piece::Scalar, Content::$variant(value.into()))
        }
    )*};
}

impl Sink for List {
    /// The piece that will close the container, and the position at which its values start.
    type Frame = (Piece, usize);

    const VERBATIM_LONG_FRACTIONS: bool = true;

    scalars! {
        bool(bool): Bool,
        i8(i8): I8,
        i16(i16): I16,
        i32(i32): I32,
        i64(i64): I64,
        f32(f32): F32,
        f64(f64): F64,
        str(&str): Str,
    }

    fn null(&mut self) -> Result<()> {
        self.push(Piece::Scalar, Content::Null)
    }

    fn number(&mut self, fraction: Number<'_>) -> Result<()> {
        match Scalar::of_fraction(text::utf8(fraction.text, 0)?) {
            Scalar::Extended(decimal) => self.rare(decimal.as_rare()),
            Scalar::F64(double) => self.f64(double),
            _ => Err(Loss::Decimal.refusal()),
        }
    }

    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        let value = Extended::from_rare(value).ok_or_else(bjson_core::Error::lone_surrogate)?;
        self.push(Piece::Wrapper, Content::Extended(value.into()))
    }

    fn begin_array(&mut self, _: Option<usize>) -> Result<Self::Frame> {
        Ok((Piece::Array, self.held))
    }

    fn item(&mut self, _: &mut Self::Frame) -> Result<()> {
        Ok(())
    }

    fn end_array(&mut self, frame: Self::Frame) -> Result<()> {
        self.close(frame)
    }

    fn begin_object(&mut self) -> Result<Self::Frame> {
        Ok((Piece::Object, self.held))
    }

    fn key(&mut self, _: &mut Self::Frame, key: &str) -> Result<()> {
        self.str(key)
    }

    fn begin_key(&mut self, _: &mut Self::Frame) -> Result<()> {
        Ok(())
    }

    fn end_object(&mut self, frame: Self::Frame) -> Result<()> {
        self.close(frame)
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Self::Frame> {
        let (piece, label) = match wrap {
            Wrap::Class(name) => (Piece::Class, name),
            Wrap::Scope(code) => (Piece::Scope, code),
        };
        let frame = (Piece::Labelled, self.held);
        self.push(piece, Content::Str(label.into()))?;
        Ok(frame)
    }

    fn end_wrap(&mut self, frame: Self::Frame) -> Result<()> {
        self.close(frame)
    }
}

impl<'de> Deserializer<'de> for Content {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Null => visitor.visit_unit(),
            Self::Bool(value) => visitor.visit_bool(value),
            Self::I8(value) => visitor.visit_i8(value),
            Self::I16(value) => visitor.visit_i16(value),
            Self::I32(value) => visitor.visit_i32(value),
            Self::I64(value) => visitor.visit_i64(value),
            Self::F32(value) => visitor.visit_f32(value),
            Self::F64(value) => visitor.visit_f64(value),
            Self::Str(value) => visitor.visit_string(value),
            Self::Extended(value) => match Packed::new(value.as_rare(), &mut [0; 16]) {
                Some(packed) => visitor.visit_enum(packed),
                None => Self::from(to_node(value.as_rare(), WrapperStyle::Compact))
                    .deserialize_any(visitor),
            },
            Self::Bytes(bytes) => visitor.visit_byte_buf(bytes),
            Self::Wrapper(members) => {
                MapDeserializer::new(members.into_iter()).deserialize_any(visitor)
            }
            Self::Start(start) => visitor.visit_u64(start as u64),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl IntoDeserializer<'_, Error> for Content {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
