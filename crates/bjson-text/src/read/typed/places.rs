//! Where values and members lie in the text, for an edit that replaces only those.

use super::{Frame, FrameKind, TypedLexer};
use alloc::vec::Vec;
use bjson_core::{Result, Source};
use core::ops::Range;

/// How a container is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `[value, …]`
    Array,
    /// `{key: value, …}`
    Object,
    /// `{"$map": [[key, value], …]}`
    Pairs,
}

/// The parts of an array or an object.
#[derive(Debug)]
pub struct Outline {
    /// How it is written.
    pub form: Form,
    /// The text between the brackets around its entries.
    pub inside: Range<usize>,
    /// Its items or members.
    pub entries: Vec<Entry>,
}

/// An item, a member, or a pair of a `$map`.
#[derive(Debug)]
pub struct Entry {
    /// All of it, without the commas and the space around it.
    pub span: Range<usize>,
    /// Its key, which is empty for an item.
    pub key: Range<usize>,
    /// The offset of its value.
    pub value: usize,
}

#[doc(hidden)]
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
impl<'de> TypedLexer<'de> {
    /// All of the text.
    pub fn text(&self) -> &'de str {
        self.resolver.lexer.moved_to(0).rest_text()
    }

    /// Whether every wrapper counts, and no other object may have a wrapper's key.
    pub fn is_typed_json(&self) -> bool {
        self.resolver.is_strict
    }

    /// A copy that stands before the value at `offset`.
    #[must_use]
    pub fn moved_to(&self, offset: usize) -> Self {
        let mut moved = Self { key_is_next: false, ..self.clone() };
        moved.resolver.jump_to(offset);
        moved
    }

    /// The text of the value at `offset`.
    pub fn span_at(&self, offset: usize) -> Result<Range<usize>> {
        let mut moved = self.moved_to(offset);
        moved.skip()?;
        Ok(offset..moved.resolver.lexer.at)
    }

    /// If the next value is a wrapper, opens it as the object that it is written as. In typed JSON a
    /// wrapper has no such second meaning.
    pub fn open_wrapper(&mut self) -> Result<Option<Frame>> {
        let start = self.resolver.lexer.at;
        if self.is_typed_json()
            || self.resolver.lexer.peek() != b'{'
            || !self.resolver.clone().is_wrapper_at(start)
        {
            return Ok(None);
        }
        self.resolver.lexer.open().map(|_| Some(Frame::new(FrameKind::Plain)))
    }

    /// The parts of the container at `offset`, unless it is a call of the shell. With `as_written`, a
    /// wrapper is taken as an ordinary object.
    pub fn outline(&self, offset: usize, as_written: bool) -> Result<Option<Outline>> {
        let mut reader = self.moved_to(offset);
        let opened = match reader.try_array()? {
            Some(frame) => Some((frame, Form::Array)),
            None if as_written => reader.open_wrapper()?.map(|frame| (frame, Form::Object)),
            None => reader.try_object()?.and_then(|frame| match frame.kind {
                FrameKind::Plain => Some((frame, Form::Object)),
                FrameKind::Map => Some((frame, Form::Pairs)),
                _ => None,
            }),
        };
        let Some((_, form)) = opened else { return Ok(None) };
        let start = reader.resolver.lexer.at;
        let mut entries = Vec::new();
        // The text has been checked, so only the ends of its tokens have to be found.
        while !matches!(reader.resolver.lexer.space(), b']' | b'}' | 0) {
            entries.push(reader.entry(form)?);
            reader.pass(b',');
        }
        Ok(Some(Outline { form, inside: start..reader.resolver.lexer.at, entries }))
    }

    fn entry(&mut self, form: Form) -> Result<Entry> {
        let start = self.resolver.lexer.at;
        let mut key = start..start;
        if form == Form::Object {
            self.resolver.lexer.any_key()?;
            key.end = self.resolver.lexer.at;
            self.pass(b':');
        } else if form == Form::Pairs {
            self.pass(b'[');
            key.start = self.resolver.lexer.at;
            let is_string = self.resolver.lexer.is_at_string();
            self.skip()?;
            key.end = self.resolver.lexer.at;
            self.pass(b',');
            if is_string {
                self.pair_value_at = self.resolver.lexer.at;
            }
        }
        let value = self.resolver.lexer.at;
        self.skip()?;
        if form == Form::Pairs {
            self.pass(b',');
            self.resolver.lexer.at += 1;
        }
        Ok(Entry { span: start..self.resolver.lexer.at, key, value })
    }
}
