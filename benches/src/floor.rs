//! The floor for decoding: a serde deserializer that replays ready-made tokens.
//!
//! It parses nothing, validates nothing and knows every length in advance. The time that remains is spent
//! in serde's derived code and in the allocator, which no format can avoid.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use std::fmt;

/// A scalar, a key, or the start of a container with its length.
#[derive(Clone, Copy)]
pub(crate) enum Token {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    /// The second reference keeps a token at 16 bytes.
    Text(&'static &'static str),
    Array(usize),
    Object(usize),
}

/// Turns a document into tokens.
pub(crate) fn record(value: &Value) -> Vec<Token> {
    let mut tokens = Vec::new();
    push_tokens(value, &mut tokens, &mut Default::default());
    tokens
}

/// Equal strings are stored once, so that they take as little of the cache as possible.
type Strings<'a> = std::collections::HashMap<&'a str, Token>;

fn push_tokens<'a>(value: &'a Value, tokens: &mut Vec<Token>, strings: &mut Strings<'a>) {
    let text = |text: &'a str, strings: &mut Strings<'a>| {
        let store = || Token::Text(Box::leak(Box::new(&*text.to_owned().leak())));
        *strings.entry(text).or_insert_with(store)
    };
    match value {
        Value::Null => tokens.push(Token::Null),
        Value::Bool(value) => tokens.push(Token::Bool(*value)),
        Value::Number(number) => {
            tokens.extend(number.as_i64().map(Token::Integer).or(number.as_f64().map(Token::Float)))
        }
        Value::String(value) => tokens.push(text(value, strings)),
        Value::Array(items) => {
            tokens.push(Token::Array(items.len()));
            items.iter().for_each(|item| push_tokens(item, tokens, strings));
        }
        Value::Object(members) => {
            tokens.push(Token::Object(members.len()));
            for (key, value) in members {
                tokens.push(text(key, strings));
                push_tokens(value, tokens, strings);
            }
        }
    }
}

/// Builds a `T` from tokens.
pub(crate) fn replay<T: Deserialize<'static>>(tokens: &[Token]) -> Result<T, Mismatch> {
    T::deserialize(&mut Replay(tokens.iter()))
}

/// The only error. It is empty, so returning it costs nothing.
#[derive(Debug)]
pub(crate) struct Mismatch;

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the tokens do not match the type")
    }
}

impl std::error::Error for Mismatch {}

impl de::Error for Mismatch {
    fn custom<T>(_: T) -> Self {
        Self
    }
}

struct Replay<'a>(std::slice::Iter<'a, Token>);

/// Defines methods that accept only the tokens that their type can come from.
macro_rules! methods {
    ($this:ident, $visitor:ident; $($name:ident($($unused:ty),*) { $($token:pat => $visit:expr),* })*) => {$(
        #[inline(always)]
        fn $name<V: Visitor<'de>>($this, $(_: $unused,)* $visitor: V) -> Result<V::Value, Mismatch> {
            match $this.0.next() {
                $(Some(&$token) => $visit,)*
                _ => Err(Mismatch),
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Replay<'_> {
    type Error = Mismatch;

    methods! {
        self, visitor;
        deserialize_bool() { Token::Bool(value) => visitor.visit_bool(value) }
        deserialize_i32() { Token::Integer(value) => visitor.visit_i32(value as i32) }
        deserialize_i64() { Token::Integer(value) => visitor.visit_i64(value) }
        deserialize_f64() {
            Token::Float(value) => visitor.visit_f64(value),
            Token::Integer(value) => visitor.visit_i64(value)
        }
        deserialize_string() { Token::Text(text) => visitor.visit_borrowed_str(text) }
        deserialize_seq() { Token::Array(left) => visitor.visit_seq(Contents { replay: self, left }) }
        deserialize_tuple(usize) {
            Token::Array(left) => visitor.visit_seq(Contents { replay: self, left })
        }
        deserialize_map() { Token::Object(left) => visitor.visit_map(Contents { replay: self, left }) }
        deserialize_struct(&'static str, &'static [&'static str]) {
            Token::Object(left) => visitor.visit_map(Contents { replay: self, left })
        }
    }

    #[inline(always)]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        if let [Token::Null, rest @ ..] = self.0.as_slice() {
            self.0 = rest.iter();
            return visitor.visit_none();
        }
        visitor.visit_some(self)
    }

    /// The models need only the methods above.
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Mismatch> {
        Err(Mismatch)
    }

    serde::forward_to_deserialize_any! {
        i8 i16 u8 u16 u32 u64 f32 char str bytes byte_buf unit unit_struct newtype_struct
        tuple_struct enum identifier ignored_any
    }
}

/// The items or members of a container that have not been read yet.
struct Contents<'r, 'a> {
    replay: &'r mut Replay<'a>,
    left: usize,
}

impl<'de> SeqAccess<'de> for Contents<'_, '_> {
    type Error = Mismatch;

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Mismatch> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        seed.deserialize(&mut *self.replay).map(Some)
    }

    #[inline(always)]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de> MapAccess<'de> for Contents<'_, '_> {
    type Error = Mismatch;

    #[inline(always)]
    fn next_key_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Mismatch> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        let Some(Token::Text(key)) = self.replay.0.next() else { return Err(Mismatch) };
        seed.deserialize(BorrowedStrDeserializer::new(key)).map(Some)
    }

    #[inline(always)]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Mismatch> {
        seed.deserialize(&mut *self.replay)
    }

    #[inline(always)]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}
