//! The extensions to JSON5 that MongoDB's shells print and read.
//!
//! They have the same meaning as in mongosh's parser, except where JavaScript would lose
//! information. `functions` lists the constructors, `calls` parses their arguments, and `literals`
//! parses JavaScript's numbers, strings and regular expressions.

mod calls;
mod functions;
mod literals;

use super::resolve::{Found, Resolver};
use super::tokens::{Room, Tokens};
use crate::read::json5;
use bjson_core::{Error, ErrorKind, Rare, Result};
use bjson_types::ScalarRef;
use functions::Function;

/// Returns the name or number at the start of `text`.
fn word(text: &str) -> &str {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"._+-".contains(byte);
    &text[..text.bytes().take_while(is_part).count()]
}

/// The next part of `DBRef(collection, id, database, fields)`, which is read as an ordinary object.
pub(super) enum DbRefPart {
    /// An argument, which becomes the value for this key.
    Member(&'static str),
    /// The members of the last argument, whose opening brace has been read.
    Fields,
    End,
}

impl<'de> Resolver<'de> {
    /// Returns true if the value at the cursor must be parsed by this module.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn starts_shell_value(&self) -> bool {
        self.is_shell && self.differs_from_json5()
    }

    #[inline(never)]
    fn differs_from_json5(&self) -> bool {
        let text = self.lexer.rest_text();
        match text.as_bytes().first() {
            Some(b'"' | b'\'' | b'`' | b'/') => true,
            Some(b'A'..=b'Z' | b'a'..=b'z') => {
                !matches!(word(text), "true" | "false" | "null")
                    && json5::number(text.as_bytes()).is_none()
            }
            _ => self.javascript_integer().is_some(),
        }
    }

    fn javascript_integer(&self) -> Option<ScalarRef<'static>> {
        self.has_javascript_numbers.then(|| literals::integer(word(self.lexer.rest_text())))?
    }

    /// Reads the value at the cursor. [`starts_shell_value`](Self::starts_shell_value) must be true.
    #[inline(never)]
    pub(super) fn shell_value<'a>(&mut self, room: &'a mut Room) -> Result<Found<'a, 'de>>
    where
        'de: 'a,
    {
        let start = self.lexer.at;
        let number = self.javascript_integer();
        let mut tokens = Tokens::new(&mut self.lexer, &mut room.strings);
        if let Some(number) = number {
            tokens.take_word();
            return Ok(Found::Scalar(number));
        } else if tokens.is_at_shell_string() {
            return Ok(match tokens.shell_string()? {
                (text, true) => Found::Text(text),
                (text, false) => Found::Scalar(ScalarRef::Rare(Rare::Repaired(text))),
            });
        } else if tokens.lexer.peek() == b'/' {
            return tokens.regex_literal().map(|regex| Found::Scalar(ScalarRef::Rare(regex)));
        }
        let name = tokens.function_name();
        let Some((function, example)) = Function::named(name) else {
            let cause = alloc::format!("{name} is not a value that the MongoDB shell prints");
            return Err(self.lexer.locate(Error::invalid(start, cause)));
        };
        let Some(found) = tokens.call(function, &mut room.bytes) else {
            let has_ended = self.lexer.rest().is_empty();
            let kind = if has_ended { ErrorKind::Truncated } else { ErrorKind::Invalid };
            let cause =
                alloc::format!("this call is malformed; expected one like {name}({example})");
            return Err(self.lexer.locate(Error::new(kind, cause).at(start)));
        };
        if matches!(found, Found::Object(_) | Found::Label(_)) {
            self.lexer.depth.enter(start)?;
        }
        Ok(found)
    }

    /// Consumes `token` if it comes next, after any whitespace.
    fn eat_token(&mut self, token: &str) -> bool {
        self.lexer.space();
        self.lexer.word(token.as_bytes())
    }

    /// Consumes the closing parenthesis of a call and any comma before it.
    pub(super) fn end_call(&mut self) -> Result<()> {
        self.eat_token(",");
        if self.eat_token(")") { Ok(()) } else { Err(self.lexer.expected("')'")) }
    }

    /// Moves to the next part of a `DBRef`, after `count` arguments have been read.
    pub(super) fn next_db_ref_part(&mut self, count: u8) -> Result<DbRefPart> {
        let mut has_more = count == 0 || self.eat_token(",");
        let lacks_database = count == 2 && has_more && self.eat_token("undefined");
        if lacks_database {
            has_more = self.eat_token(",");
        }
        has_more &= self.lexer.space() != b')';
        Ok(match count {
            0 | 1 if !has_more => return Err(self.lexer.expected("a collection and an id")),
            0 => DbRefPart::Member("$ref"),
            1 => DbRefPart::Member("$id"),
            _ if has_more && self.eat_token("{") => DbRefPart::Fields,
            2 if has_more && !lacks_database => DbRefPart::Member("$db"),
            _ if self.eat_token(")") => DbRefPart::End,
            _ => return Err(self.lexer.expected("')'")),
        })
    }
}
