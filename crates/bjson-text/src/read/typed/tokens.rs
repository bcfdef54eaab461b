//! Reads the few tokens that make up a wrapper or a shell call.
//!
//! Nothing in this module creates an error. `None` means that the text has a different shape, and
//! the caller then rewinds the lexer.

use crate::{Lexer, string};
use alloc::{string::String, vec::Vec};
use bjson_core::{Escapes, Literal};
use bjson_types::wrapper::{Body, Leaf, Member, Name};

/// The maximum number of strings in one wrapper, which is reached by `$dbPointer`.
const MAX_STRINGS: usize = 6;

/// Reusable buffers for decoding wrappers. A clone starts out empty.
#[derive(Debug, Default)]
pub(super) struct Room {
    pub(super) bytes: Vec<u8>,
    pub(super) strings: Vec<String>,
}

impl Clone for Room {
    #[inline]
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A lexer with buffers for strings that need decoding. The tokens that it reads live for `'a`.
pub(super) struct Tokens<'l, 'a, 'de> {
    pub(super) lexer: &'l mut Lexer<'de>,
    /// The buffers, until the first string needs one.
    unused: Option<&'a mut Vec<String>>,
    free: &'a mut [String],
}

impl<'l, 'a, 'de: 'a> Tokens<'l, 'a, 'de> {
    #[inline]
    pub(super) fn new(lexer: &'l mut Lexer<'de>, strings: &'a mut Vec<String>) -> Self {
        Self { lexer, unused: Some(strings), free: &mut [] }
    }

    /// Returns an empty string that no other token is using.
    pub(super) fn new_string(&mut self) -> Option<&'a mut String> {
        if let Some(strings) = self.unused.take() {
            strings.resize(MAX_STRINGS, String::new());
            self.free = strings;
        }
        let (first, rest) = core::mem::take(&mut self.free).split_first_mut()?;
        self.free = rest;
        first.clear();
        Some(first)
    }

    /// Consumes `byte` if it comes next, after any whitespace.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn eat(&mut self, byte: u8) -> Option<()> {
        (self.lexer.peek() == byte || self.lexer.space() == byte).then(|| self.lexer.at += 1)
    }

    /// Consumes an object's closing brace and returns true, or consumes the comma before another
    /// member and returns false.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn ends_object(&mut self) -> Option<bool> {
        if self.eat(b'}').is_some() {
            return Some(true);
        }
        self.eat(b',')?;
        Some(self.lexer.syntax.json5 && self.eat(b'}').is_some())
    }

    /// Consumes an object's closing brace.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn end_object(&mut self) -> Option<()> {
        self.ends_object()?.then_some(())
    }

    #[cold]
    fn decoded(&mut self, literal: Literal<'de>) -> Option<&'a str> {
        if literal.escapes == Escapes::None {
            return Some(literal.raw);
        }
        let text = self.new_string()?;
        string::unescape(literal.raw, text).then_some(text)
    }

    /// Reads a key and its colon.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn key(&mut self) -> Option<&'a str> {
        let plain = if self.lexer.space() == b'"' { self.lexer.plain_string() } else { None };
        let key = plain.or_else(|| self.any_key())?;
        self.eat(b':').map(|()| key)
    }

    #[cold]
    fn any_key(&mut self) -> Option<&'a str> {
        let literal = self.lexer.any_key().ok()?;
        self.decoded(literal)
    }

    /// Reads a string, an integer or `true`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaf(&mut self) -> Option<Leaf<'a>> {
        let plain = if self.lexer.space() == b'"' { self.lexer.plain_string() } else { None };
        plain.map(Leaf::Text).or_else(|| self.other_leaf())
    }

    #[inline(never)]
    fn other_leaf(&mut self) -> Option<Leaf<'a>> {
        if self.lexer.is_at_string() {
            let literal = self.lexer.string().ok()?;
            return self.decoded(literal).map(Leaf::Text);
        } else if self.lexer.word(b"true") {
            return Some(Leaf::True);
        }
        let rest = self.lexer.rest_text();
        let sign = usize::from(rest.starts_with('-'));
        let digits = rest.bytes().skip(sign).take_while(u8::is_ascii_digit).count();
        let has_leading_zero = digits > 1 && rest.as_bytes()[sign] == b'0';
        let value = rest[..sign + digits].parse().ok().filter(|_| !has_leading_zero)?;
        self.lexer.at += sign + digits;
        Some(Leaf::Int(value))
    }

    /// Reads a key and its value, which may be a leaf or an `$oid`.
    #[inline(never)]
    pub(super) fn member(&mut self) -> Option<Member<'a>> {
        let key = self.key()?;
        if self.eat(b'{').is_none() {
            return Some((key, self.leaf()?));
        } else if self.lexer.space() == b'}' || self.key()? != Name::Oid.as_str() {
            return None;
        }
        let id = self.leaf()?.object_id()?;
        self.end_object().map(|()| (key, Leaf::Id(id)))
    }

    /// Reads a leaf, or an object with one or two members.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn body(&mut self) -> Option<Body<'a>> {
        if self.lexer.space() == b'{' { self.members() } else { self.leaf().map(Body::Leaf) }
    }

    fn members(&mut self) -> Option<Body<'a>> {
        self.eat(b'{')?;
        if self.lexer.space() == b'}' {
            return None;
        }
        let first = self.member()?;
        if self.ends_object()? {
            return Some(Body::One(first));
        }
        let second = self.member()?;
        self.end_object().map(|()| Body::Two([first, second]))
    }
}
