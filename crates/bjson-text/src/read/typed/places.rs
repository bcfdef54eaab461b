//! Locates values and members in the text, so that an edit can replace just those parts.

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
    /// How the container is written.
    pub form: Form,
    /// The text between the brackets around its entries.
    pub inside: Range<usize>,
    /// Its items or members.
    pub entries: Vec<Entry>,
}

/// An array item, an object member or a `$map` pair.
#[derive(Debug)]
pub struct Entry {
    /// The whole entry, excluding the surrounding commas and whitespace.
    pub span: Range<usize>,
    /// The range of its key, which is empty for an array item.
    pub key: Range<usize>,
    /// The offset of its value.
    pub value: usize,
}

#[doc(hidden)]
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
impl<'de> TypedLexer<'de> {
    /// Returns the whole text.
    pub fn text(&self) -> &'de str {
        self.resolver.lexer.moved_to(0).rest_text()
    }

    /// Returns true if every wrapper is recognized and no other object may have a wrapper's key.
    pub fn is_typed_json(&self) -> bool {
        self.resolver.is_strict
    }

    /// Returns a copy positioned before the value at `offset`.
    #[must_use]
    pub fn moved_to(&self, offset: usize) -> Self {
        let mut moved = Self { key_is_next: false, ..self.clone() };
        moved.resolver.jump_to(offset);
        moved
    }

    /// Returns the range of text occupied by the value at `offset`.
    pub fn span_at(&self, offset: usize) -> Result<Range<usize>> {
        let mut moved = self.moved_to(offset);
        moved.skip()?;
        Ok(offset..moved.resolver.lexer.at)
    }

    /// If the next value is a wrapper, opens it as an ordinary object. This does not apply to typed
    /// JSON, where a wrapper has only one meaning.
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

    /// Returns the parts of the container at `offset`, unless it is a shell function call. If
    /// `as_written` is true, a wrapper is treated as an ordinary object.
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
        // The text has already been validated, so it is enough to find the end of each token.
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
