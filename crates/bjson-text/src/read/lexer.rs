//! The reader for JSON and JSON5.

use super::ends::{self, End};
use super::json5;
use crate::number::{self, Parts};
use crate::string;
use alloc::format;
use bjson_core::scan::{self, Block};
use bjson_core::{
    Depth, Error, ErrorKind, Escapes, Key, Limits, Literal, Next, Quirks, Result, Source, Visit,
    text,
};

/// Options that control how text is parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Syntax {
    /// True if JSON5 is allowed. A NUL then ends the input, as it does in SQLite.
    pub json5: bool,
    /// True if a number with a decimal point and no exponent is read as a decimal, not a double.
    pub decimals: bool,
    /// True if wrappers may use all of the legacy Extended JSON forms.
    pub legacy: bool,
}

/// A [`Source`] that reads one value from JSON text.
#[derive(Clone, Debug)]
pub struct Lexer<'de> {
    text: &'de str,
    /// The offset of the next byte. If a value comes next, any whitespace before it has been skipped.
    pub(crate) at: usize,
    pub(crate) depth: Depth,
    pub(crate) max_digits: usize,
    pub(crate) syntax: Syntax,
    /// True if strings are decoded even for a visitor that accepts them verbatim, as in typed JSON.
    /// A string with a lone surrogate cannot be decoded, so it is still passed on verbatim.
    pub(crate) decodes_strings: bool,
    /// True if a key may be an unquoted integer, as in JavaScript.
    pub(crate) has_integer_keys: bool,
    /// The timestamp member that a path has selected. It is the next value, even though the lexer
    /// is positioned at the timestamp's closing bracket.
    pub(crate) timestamp_member: Option<u32>,
    /// The indentation of the most recent line, if it was less than 32 spaces.
    indent: usize,
    scratch: string::Scratch,
}

/// The bytes that can start whitespace or a comment.
const MAY_BE_SPACE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, 0x09..=0x0d | b' ' | b'/' | 0x80..);
        byte += 1;
    }
    table
};

impl<'de> Lexer<'de> {
    /// Creates a lexer positioned before the root value of `text`.
    #[inline]
    pub fn new(text: &'de str, syntax: Syntax, limits: &Limits) -> Self {
        let mut lexer = Self {
            text,
            at: 0,
            depth: Depth(limits.depth),
            max_digits: limits.digits,
            syntax,
            decodes_strings: false,
            has_integer_keys: false,
            timestamp_member: None,
            indent: 0,
            scratch: string::Scratch::default(),
        };
        lexer.space();
        lexer
    }

    /// Returns a copy positioned at offset `at`.
    #[cfg(feature = "types")]
    pub(crate) fn moved_to(&self, at: usize) -> Self {
        Self { at, ..self.clone() }
    }

    /// Returns the text that has not been read yet.
    #[inline]
    pub(crate) fn rest_text(&self) -> &'de str {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// Returns true if `byte` opens a string.
    #[inline]
    pub(crate) fn is_quote(&self, byte: u8) -> bool {
        byte == b'"' || (self.syntax.json5 && byte == b'\'')
    }

    #[inline]
    pub(crate) fn is_at_string(&self) -> bool {
        self.is_quote(self.peek())
    }

    /// Returns the next byte, or 0 at the end of the text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn peek(&self) -> u8 {
        self.byte(self.at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn rest(&self) -> &'de [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// Skips any whitespace and returns the next byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn space(&mut self) -> u8 {
        let (at, byte) = self.after_usual_space::<false>(self.at);
        self.at = at;
        if MAY_BE_SPACE[usize::from(byte)] { self.any_space() } else { byte }
    }

    /// Skips one space, or a line break and up to 31 spaces, which are by far the most common. Returns
    /// the offset and the value of the next byte, which may be more whitespace.
    ///
    /// With `SAME_INDENT`, the line probably has the indentation of the one before, as it does after a
    /// comma. Confirming that guess with a branch lets the processor continue without waiting for the count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_usual_space<const SAME_INDENT: bool>(&mut self, at: usize) -> (usize, u8) {
        match self.byte(at) {
            byte @ b'!'.. => (at, byte),
            b' ' => (at + 1, self.byte(at + 1)),
            byte => match scan::ahead::<33>(self.text.as_bytes(), at) {
                Some([b'\n', line @ ..]) => {
                    let spaces =
                        Block::at(line, 0).equal(b' ') | Block::at(line, 16).equal(b' ') << 16;
                    let mut indent = self.indent % 32;
                    if !SAME_INDENT || !spaces << (31 - indent) != 1 << 31 {
                        indent = (!spaces | 1 << 31).trailing_zeros() as usize;
                        self.indent = indent;
                    }
                    (at + 1 + indent, line[indent])
                }
                _ => (at, byte),
            },
        }
    }

    #[cold]
    #[inline(never)]
    fn any_space(&mut self) -> u8 {
        loop {
            self.at += match self.peek() {
                b' ' | b'\t' | b'\n' | b'\r' => {
                    let spaces = Block::at(self.text.as_bytes(), self.at + 1);
                    1 + (spaces.equal(b' ') | spaces.equal(b'\t') | spaces.equal(b'\n'))
                        .trailing_ones() as usize
                }
                byte if !self.syntax.json5 => return byte,
                byte => match json5::space_len(self.rest()) {
                    Some(len @ 1..) => len,
                    _ => return byte,
                },
            };
        }
    }

    /// Adds the line and column to an error that has an offset.
    #[cold]
    pub(crate) fn locate(&self, error: Error) -> Error {
        error.in_text(self.text.as_bytes())
    }

    /// Returns the error for finding something other than `what`.
    #[cold]
    #[inline(never)]
    pub(crate) fn expected(&self, what: &str) -> Error {
        let error = match self.rest_text().chars().next() {
            Some(found) => {
                Error::new(ErrorKind::Invalid, format!("expected {what}, found {found:?}"))
            }
            None => Error::new(ErrorKind::Truncated, format!("expected {what}, but the text ends")),
        };
        self.locate(error.at(self.at))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn word(&mut self, word: &[u8]) -> bool {
        let found = self.rest().starts_with(word);
        if found {
            self.at += word.len();
        }
        found
    }

    /// Reads the string that starts at the next `"`, if it contains no escapes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn plain_string(&mut self) -> Option<&'de str> {
        let raw = text::quoted(self.text, self.at)?;
        self.at += raw.len() + 2;
        Some(raw)
    }

    /// Reads a string. The lexer must be positioned at its opening quote.
    #[inline(never)]
    pub(crate) fn string(&mut self) -> Result<Literal<'de>> {
        let bytes = self.text.as_bytes();
        let mut escapes = Escapes::None;
        let check_part = |at: usize| {
            let (len, needs) = match bytes[at] {
                b'\\' => string::escape_at(bytes, at)?,
                0 => return None,
                _ => (1, Escapes::Json5),
            };
            escapes = escapes.max(needs);
            (self.syntax.json5 || needs != Escapes::Json5).then_some(len)
        };
        let quote = self.peek();
        let next_stop = |at| match quote {
            b'"' => string::next_special(bytes, at),
            _ => scan::find(bytes, at, |block| block.special() | block.equal(quote)),
        };
        match ends::string_end(bytes, self.at + 1, quote, next_stop, check_part) {
            End::Found(end) => {
                let raw = self.text.get(self.at + 1..end - 1).unwrap_or_default();
                self.at = end;
                Ok(Literal { raw, escapes })
            }
            End::Broken(at) | End::Pending(at) => Err(self.bad_string(at)),
        }
    }

    #[cold]
    fn bad_string(&mut self, at: usize) -> Error {
        self.at = at;
        let cause = match self.rest() {
            [] => return self.expected("the end of a string"),
            [b'\\', ..] => "a backslash starts an unknown escape",
            _ => "a control character in a string must be escaped",
        };
        self.locate(Error::invalid(at, cause))
    }

    /// Reads the next value, which starts with `byte` and is not a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn scalar<S: Source<'de>, V: Visit<'de, S>>(
        &mut self,
        byte: u8,
        visit: V,
    ) -> Result<V::Out> {
        let bytes = self.text.as_bytes();
        match byte {
            b'"' => match self.plain_string() {
                Some(raw) => {
                    string::visit(Literal { raw, escapes: Escapes::None }, &mut self.scratch, visit)
                }
                None => self.any_string(visit),
            },
            b'-' | b'0'..=b'9' => match Parts::leading(bytes, self.at) {
                Some(parts) => self.number(parts, visit),
                None => self.any_number(visit),
            },
            b't' if self.word(b"true") => visit.bool(true),
            b'f' if self.word(b"false") => visit.bool(false),
            b'n' if self.word(b"null") => visit.null(),
            _ => self.json5_scalar(visit),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number<S: Source<'de>, V: Visit<'de, S>>(
        &mut self,
        parts: Parts<'de>,
        visit: V,
    ) -> Result<V::Out> {
        let at = self.at;
        if parts.after() | 0x20 == b'x' {
            return self.json5_scalar(visit);
        }
        self.at += parts.end;
        if !V::VERBATIM_NUMBERS && self.syntax.decimals && parts.is_decimal() {
            return parts.visit_decimal(at, self.max_digits, visit);
        }
        parts.visit(at, self.max_digits, visit)
    }

    #[cold]
    #[inline(never)]
    fn any_number<S: Source<'de>, V: Visit<'de, S>>(&mut self, visit: V) -> Result<V::Out> {
        match Parts::scan(self.text.as_bytes(), self.at..self.text.len()) {
            Some(parts) => self.number(parts, visit),
            None => self.json5_scalar(visit),
        }
    }

    #[cold]
    #[inline(never)]
    fn any_string<S: Source<'de>, V: Visit<'de, S>>(&mut self, visit: V) -> Result<V::Out> {
        let literal = self.string()?;
        if V::VERBATIM_STRINGS && self.decodes_strings {
            if let Some(text) = self.scratch.decode(literal.raw) {
                return visit.str(text);
            }
        }
        string::visit(literal, &mut self.scratch, visit)
    }

    #[cold]
    #[inline(never)]
    fn json5_scalar<S: Source<'de>, V: Visit<'de, S>>(&mut self, visit: V) -> Result<V::Out> {
        let start = self.at;
        if self.is_at_string() {
            return self.any_string(visit);
        } else if let Some(member) = self.timestamp_member.take() {
            return number::visit_integer(member.into(), visit);
        }
        match json5::number(self.rest()).filter(|_| self.syntax.json5) {
            Some((number, len)) => {
                self.at += len;
                number::visit_uncommon(number, start, self.max_digits, visit)
            }
            None if matches!(self.peek(), b'-' | b'0'..=b'9') => {
                Err(self.locate(Error::invalid(start, "a number is malformed")))
            }
            None => Err(self.expected("a value")),
        }
    }

    pub(crate) fn any_key(&mut self) -> Result<Literal<'de>> {
        if self.is_at_string() {
            return self.string();
        }
        let key = if self.syntax.json5 { json5::bare_key(self.rest_text()) } else { None };
        let key = key.or_else(|| self.integer_key());
        let key = key.ok_or_else(|| self.expected("a key"))?;
        self.at += key.raw.len();
        Ok(key)
    }

    fn integer_key(&self) -> Option<Literal<'de>> {
        let rest = self.rest_text();
        let raw = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
        let is_plain = matches!(raw.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
        (self.has_integer_keys && is_plain).then_some(Literal { raw, escapes: Escapes::None })
    }

    /// Converts a string to a key in the form that the caller requests.
    pub(crate) fn to_key(&self, literal: Literal<'de>, verbatim: bool) -> Key<'de> {
        match string::key(literal, verbatim && !self.decodes_strings) {
            Key::Repaired(_) if verbatim => Key::Literal(literal),
            key => key,
        }
    }

    /// Consumes a container's opening bracket and returns its frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open(&mut self) -> Result<bool> {
        self.depth.enter(self.at)?;
        self.at += 1;
        Ok(false)
    }

    /// Consumes the comma before the next item or member and returns true, or consumes the closing
    /// `bracket` and returns false.
    #[cold]
    #[inline(never)]
    fn more(&mut self, started: &mut bool, bracket: u8) -> Result<bool> {
        let byte = self.space();
        if *started && byte == b',' {
            self.at += 1;
            if self.space() != bracket || !self.syntax.json5 {
                return Ok(true);
            }
        } else if byte != bracket {
            if core::mem::replace(started, true) {
                return Err(self.expected(if bracket == b']' {
                    "',' or ']'"
                } else {
                    "',' or '}'"
                }));
            }
            return Ok(true);
        }
        self.close(self.at);
        Ok(false)
    }

    /// Moves past the bracket at offset `at`, which closes a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, at: usize) {
        self.at = at + 1;
        self.depth.leave();
    }

    /// Does the work of `try_key` in any layout.
    #[cold]
    #[inline(never)]
    fn try_any_key(&mut self, started: &mut bool) -> Result<Next<'de>> {
        if !self.more(started, b'}')? {
            return Ok(Next::End);
        }
        match self.plain_string() {
            Some(key) => self.colon().map(|()| Next::Key(key)),
            None => Ok(Next::Other),
        }
    }

    #[inline]
    fn colon(&mut self) -> Result<()> {
        if self.peek() != b':' && self.any_space() != b':' {
            return Err(self.expected("':'"));
        }
        self.at += 1;
        self.space();
        Ok(())
    }
}

impl<'de> Source<'de> for Lexer<'de> {
    /// True once the container's first value has been reached.
    type Frame = bool;

    const QUIRKS: Quirks = Quirks::NONE.with_textual();
    const PLAIN_KEYS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.peek() {
            b'[' => self.open().and_then(|frame| visit.array(self, frame)),
            b'{' => self.open().and_then(|frame| visit.object(self, frame)),
            byte => self.scalar(byte, visit),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, started: &mut bool) -> Result<bool> {
        let (at, byte) = if *started && self.peek() == b',' {
            self.after_usual_space::<true>(self.at + 1)
        } else {
            match self.after_usual_space::<false>(self.at) {
                (at, b']') => {
                    self.close(at);
                    return Ok(false);
                }
                _ if *started => return self.more(&mut true, b']'),
                first => first,
            }
        };
        let had_item = core::mem::replace(started, true);
        if byte == b']' || MAY_BE_SPACE[usize::from(byte)] {
            return self.more(&mut { had_item }, b']');
        }
        self.at = at;
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, started: &mut bool) -> Result<Next<'de>> {
        let (at, _) = if *started && self.peek() == b',' {
            self.after_usual_space::<true>(self.at + 1)
        } else {
            match self.after_usual_space::<false>(self.at) {
                (at, b'}') => {
                    self.close(at);
                    return Ok(Next::End);
                }
                _ if *started => return self.try_any_key(started),
                first => first,
            }
        };
        let (key, gap) = match text::short_quoted(self.text, at) {
            Some((key, &[b':', b' ', next])) if !MAY_BE_SPACE[usize::from(next)] => (key, 2),
            Some((key, &[b':', next, _])) if !MAY_BE_SPACE[usize::from(next)] => (key, 1),
            _ => return self.try_any_key(started),
        };
        (self.at, *started) = (at + key.len() + 2 + gap, true);
        Ok(Next::Key(key))
    }

    fn other_key(&mut self, _: &mut bool, verbatim: bool) -> Result<Option<Key<'de>>> {
        let key = self.any_key()?;
        self.colon().map(|()| Some(self.to_key(key, verbatim)))
    }

    fn take_null(&mut self) -> Result<bool> {
        Ok(self.word(b"null"))
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        Some(self.at)
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        let byte = self.space();
        let ended = self.at >= self.text.len() || (self.syntax.json5 && byte == 0);
        if ended { Ok(()) } else { Err(self.locate(Error::trailing(self.at))) }
    }

    fn try_array(&mut self) -> Result<Option<bool>> {
        if self.peek() == b'[' { self.open().map(Some) } else { Ok(None) }
    }

    fn try_object(&mut self) -> Result<Option<bool>> {
        if self.peek() == b'{' { self.open().map(Some) } else { Ok(None) }
    }
}
