//! The reader of typed JSON.

use crate::{Lexer, Syntax, string};
use alloc::string::String;
use bjson_core::{
    Budget, Depth, Error, ErrorKind, Key, Limits, Literal, Next, Quirks, Rare, Result, Source,
    Visit, Wrap,
};
use bjson_types::Scalar;
use bjson_types::wrapper::{self, CODE, MAP, Node, SCOPE, TYPED};

/// A [`Source`] over typed JSON: it turns each wrapper, canonical or relaxed, into its value.
#[derive(Clone, Debug)]
pub struct TypedLexer<'de> {
    lexer: Lexer<'de>,
    limits: Limits,
    legacy: bool,
    /// Counts the levels of the value, which are fewer than those of its text.
    depth: Depth,
    /// Pays for reading ahead to a label that follows its value.
    budget: Budget,
    /// Whether the next value is a key in a `$map`.
    key_is_next: bool,
}

/// The state of a container in a [`TypedLexer`].
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    started: bool,
    is_map: bool,
}

impl<'de> TypedLexer<'de> {
    /// Starts before the root value of `text`.
    pub fn new(text: &'de str, syntax: Syntax, limits: &Limits) -> Self {
        // A `$map` takes three levels of text, and the wrapper of a scalar up to three more.
        let of_text = limits.with_depth(limits.depth.saturating_add(1).saturating_mul(3));
        Self {
            lexer: Lexer::new(text, Syntax::default(), &of_text),
            limits: *limits,
            legacy: syntax.legacy,
            depth: Depth(limits.depth),
            budget: Budget::new(limits, text.len()),
            key_is_next: false,
        }
    }

    fn malformed(&self, name: &str) -> Error {
        wrapper::malformed(name).at(self.lexer.at)
    }

    fn frame(&mut self, is_map: bool) -> Result<Frame> {
        self.depth.enter(self.lexer.at).map(|()| Frame { started: false, is_map })
    }

    /// Reads the next key within the wrapper `name`, which must be `key`, or its end for `None`.
    fn expect_key(&mut self, name: &str, key: Option<&str>) -> Result<()> {
        let found = self.lexer.next_key(&mut true, false)?;
        if found.as_ref().and_then(Key::text) == key { Ok(()) } else { Err(self.malformed(name)) }
    }

    /// Reads the next comma in a pair of a `$map`, or the pair's end.
    fn expect_in_pair(&mut self, more: bool) -> Result<()> {
        if self.lexer.next_item(&mut true)? == more { Ok(()) } else { Err(self.malformed(MAP)) }
    }

    /// Decides what the object at the cursor is, and reads it up to its first value, if it has any.
    #[inline(never)]
    fn open_object(&mut self) -> Result<Opened> {
        let before = self.lexer.place();
        self.lexer.try_object()?;
        let first = self.lexer.next_key(&mut false, false)?;
        let first = first.as_ref().and_then(Key::text).unwrap_or_default();
        match first {
            MAP => {
                self.lexer.try_array()?.ok_or_else(|| self.malformed(MAP))?;
                return self.frame(true).map(Opened::Object);
            }
            TYPED => {
                self.lexer.try_object()?.ok_or_else(|| self.malformed(TYPED))?;
                let first = self.lexer.next_key(&mut false, false)?;
                return self.open_label(
                    TYPED,
                    first.as_ref().and_then(Key::text),
                    ["name", "value"],
                );
            }
            CODE | SCOPE => return self.open_label(CODE, Some(first), [CODE, SCOPE]),
            _ => self.lexer.go_to(before),
        }
        let may_be_legacy = self.legacy && matches!(first, "$regex" | "$options" | "$type");
        if wrapper::is_name(first) || may_be_legacy {
            let node = Node::from_source(&mut self.lexer).map_err(|error| match error.kind() {
                ErrorKind::Mismatch => wrapper::malformed(first),
                _ => error,
            });
            match node.and_then(|node| wrapper::read(&node, self.legacy, &self.limits)) {
                Ok(scalar) => return Ok(Opened::Scalar(scalar)),
                Err(_) if may_be_legacy => self.lexer.go_to(before),
                Err(error) => return Err(error.at(before.0)),
            }
        }
        self.lexer.try_object()?;
        self.frame(false).map(Opened::Object)
    }

    /// Reads the label of a wrapper whose `first` key has been read, and stops before its value.
    fn open_label(&mut self, name: &str, first: Option<&str>, keys: [&str; 2]) -> Result<Opened> {
        let [label_key, value_key] = keys.map(Some);
        let value = self.lexer.place();
        if first == value_key {
            self.lexer.skip()?;
            self.budget.spend(self.lexer.at - value.0, value.0)?;
            self.expect_key(name, label_key)?;
        } else if first != label_key {
            return Err(self.malformed(name));
        }
        let Ok(Node::Str(text)) = Node::from_source(&mut self.lexer) else {
            return Err(self.malformed(name));
        };
        let mut end = None;
        if first == value_key {
            end = Some(self.lexer.place());
            self.lexer.go_to(value);
        } else {
            match self.lexer.next_key(&mut true, false)? {
                None if name == CODE => return Ok(Opened::Code(text.into())),
                Some(key) if key.text() == value_key => {}
                _ => return Err(self.malformed(name)),
            }
        }
        if name == CODE && self.lexer.peek() != b'{' {
            return Err(self.malformed(SCOPE));
        }
        self.depth.enter(value.0)?;
        Ok(Opened::Label { text: text.into(), is_class: name == TYPED, end })
    }

    fn close_label(&mut self, is_class: bool, end: Option<(usize, Depth)>) -> Result<()> {
        self.depth.leave();
        if let Some(end) = end {
            self.lexer.go_to(end);
        }
        self.expect_key(if is_class { TYPED } else { CODE }, None)?;
        if is_class { self.expect_key(TYPED, None) } else { Ok(()) }
    }

    fn object<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.open_object()? {
            Opened::Object(frame) => visit.object(self, frame),
            Opened::Scalar(scalar) => scalar.visit(visit),
            Opened::Code(code) => visit.rare(Rare::Code(&code)),
            Opened::Label { text, is_class, end } => {
                let out = visit.wrapped(
                    self,
                    if is_class { Wrap::Class(&text) } else { Wrap::Scope(&text) },
                )?;
                self.close_label(is_class, end).map(|()| out)
            }
        }
    }

    /// A string is a value here, so its spelling is passed on only if nothing else can express it.
    #[inline(never)]
    fn scalar<V: Visit<'de, Self>>(&mut self, byte: u8, visit: V) -> Result<V::Out> {
        if byte != b'"' {
            return self.lexer.scalar(byte, visit);
        }
        match plain_key(self.lexer.string()?, V::VERBATIM_STRINGS) {
            Key::Str(text) => visit.borrowed_str(text),
            Key::Literal(literal) => visit.literal(literal),
            Key::Repaired(text) => visit.rare(Rare::Repaired(&text)),
            key => visit.str(key.text().unwrap_or_default()),
        }
    }

    fn next_pair(&mut self, frame: &mut Frame, verbatim: bool) -> Result<Option<Key<'de>>> {
        if frame.started {
            self.expect_in_pair(false)?;
        }
        if !self.lexer.next_item(&mut frame.started)? {
            return self.expect_key(MAP, None).map(|()| None);
        }
        if self.lexer.try_array()?.is_none() || !self.lexer.next_item(&mut false)? {
            return Err(self.malformed(MAP));
        }
        if self.lexer.peek() != b'"' {
            self.key_is_next = true;
            return Ok(Some(Key::Value));
        }
        let key = plain_key(self.lexer.string()?, verbatim);
        self.expect_in_pair(true).map(|()| Some(key))
    }
}

/// What an object in the text has turned out to be.
enum Opened {
    Object(Frame),
    Scalar(Scalar),
    Code(String),
    /// `end` is the place after the label, if that follows the value.
    Label {
        text: String,
        is_class: bool,
        end: Option<(usize, Depth)>,
    },
}

/// The decoded text, unless it has a lone surrogate and may stay `verbatim`.
fn plain_key(literal: Literal<'_>, verbatim: bool) -> Key<'_> {
    match string::key(literal, false) {
        Key::Repaired(_) if verbatim => Key::Literal(literal),
        key => key,
    }
}

impl<'de> Source<'de> for TypedLexer<'de> {
    type Frame = Frame;

    const QUIRKS: Quirks = Quirks::JSON;

    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let is_key = core::mem::take(&mut self.key_is_next);
        let out = match self.lexer.peek() {
            b'[' => {
                let frame = self.frame(false)?;
                self.lexer.try_array()?;
                visit.array(self, frame)
            }
            b'{' => self.object(visit),
            byte => self.scalar(byte, visit),
        };
        if is_key && out.is_ok() {
            self.expect_in_pair(true)?;
        }
        out
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        let more = self.lexer.next_item(&mut frame.started)?;
        if !more {
            self.depth.leave();
        }
        Ok(more)
    }

    fn try_key(&mut self, _: &mut Frame) -> Result<Next<'de>> {
        Ok(Next::Other)
    }

    fn other_key(&mut self, frame: &mut Frame, verbatim: bool) -> Result<Option<Key<'de>>> {
        let key = match frame.is_map {
            true => self.next_pair(frame, verbatim)?,
            false => self.lexer.next_key(&mut frame.started, true)?.map(|key| match key {
                Key::Literal(literal) => plain_key(literal, verbatim),
                key => key,
            }),
        };
        match key.as_ref().map(Key::text) {
            None => self.depth.leave(),
            Some(Some(name)) if !frame.is_map && wrapper::is_name(name) => {
                return Err(self.malformed(name));
            }
            Some(_) => {}
        }
        Ok(key)
    }

    fn take_null(&mut self) -> Result<bool> {
        let is_null = self.lexer.peek() == b'n';
        if is_null { self.skip().map(|()| true) } else { Ok(false) }
    }

    fn offset(&self) -> Option<usize> {
        self.lexer.offset()
    }

    fn finish(&mut self) -> Result<()> {
        self.lexer.finish()
    }
}
