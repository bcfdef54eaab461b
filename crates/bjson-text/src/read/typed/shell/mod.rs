//! The values that MongoDB's shells print and read, beyond JSON5.
//!
//! They mean what they do to mongosh's parser, except where JavaScript would lose something. `functions`
//! has the names of the constructors, `calls` reads their arguments, and `literals` reads JavaScript's
//! numbers, strings and regular expressions.

mod calls;
mod functions;
mod literals;

use super::resolve::{Found, Resolver};
use super::tokens::{Room, Tokens};
use crate::read::json5;
use bjson_core::{Error, ErrorKind, Rare, Result};
use bjson_types::ScalarRef;
use functions::Function;

/// The name or the number at the start of `text`.
fn word(text: &str) -> &str {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"._+-".contains(byte);
    &text[..text.bytes().take_while(is_part).count()]
}

/// What comes next in `DBRef(collection, id, database, fields)`, which is an ordinary object.
pub(super) enum DbRefPart {
    /// An argument, which is the value of this key.
    Member(&'static str),
    /// The members of the last argument, whose opening brace has been read.
    Fields,
    End,
}

impl<'de> Resolver<'de> {
    /// Whether the value at the cursor is one for this module.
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

    /// Reads the value at the cursor, for which [`starts_shell_value`](Self::starts_shell_value) holds.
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

    /// Takes `token` if it is next after any space.
    fn eat_token(&mut self, token: &str) -> bool {
        self.lexer.space();
        self.lexer.word(token.as_bytes())
    }

    /// Takes the parenthesis that ends a call, and any comma before it.
    pub(super) fn end_call(&mut self) -> Result<()> {
        self.eat_token(",");
        if self.eat_token(")") { Ok(()) } else { Err(self.lexer.expected("')'")) }
    }

    /// Moves to the next part of a `DBRef`, of which `count` arguments have been read.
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
