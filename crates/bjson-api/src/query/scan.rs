//! Scans the tokens of a query: whitespace, names, strings and numbers.

use alloc::{format, string::String};
use bjson_core::{Error, ErrorKind, Result};

/// The largest index that the standard allows. Above it, a double cannot represent every integer
/// unambiguously.
const MAX_INDEX: i64 = (1 << 53) - 1;

/// A cursor over the text of a query.
pub(super) struct Scanner<'a> {
    text: &'a str,
    pub(super) at: usize,
}

/// Creates an error at byte `at` of the query.
pub(super) fn syntax_error(at: usize, cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Path, cause.into()).at(at).in_format("JSONPath")
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Consumes `token` if it comes next.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        if is_next {
            self.at += token.len();
        }
        is_next
    }

    /// Consumes `token` and the whitespace around it, if it comes next after any whitespace.
    pub(super) fn eat_spaced(&mut self, token: &str) -> bool {
        let before = self.at;
        self.skip_blanks();
        let is_next = self.eat(token);
        if is_next {
            self.skip_blanks();
        } else {
            self.at = before;
        }
        is_next
    }

    pub(super) fn skip_blanks(&mut self) {
        self.take_while(|next| matches!(next, ' ' | '\t' | '\n' | '\r'));
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|next| !test(next)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    /// Creates the error for finding something other than `what`.
    pub(super) fn expected(&self, what: &str) -> Error {
        match self.peek() {
            Some(found) => syntax_error(self.at, format!("expected {what}, found {found:?}")),
            None => syntax_error(self.at, format!("expected {what}, found the end")),
        }
    }

    /// Consumes an unquoted name, if one comes next.
    pub(super) fn name(&mut self) -> Option<&'a str> {
        let is_letter = |next: char| next.is_ascii_alphabetic() || next == '_' || !next.is_ascii();
        self.peek().filter(|&first| is_letter(first))?;
        Some(self.take_while(|next| is_letter(next) || next.is_ascii_digit()))
    }

    /// Consumes a single-quoted or double-quoted string, if one comes next.
    pub(super) fn string(&mut self) -> Result<Option<String>> {
        let Some(quote @ ('\'' | '"')) = self.peek() else { return Ok(None) };
        self.at += 1;
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|next| next != quote && next != '\\' && next >= ' '));
            match self.peek() {
                Some('\\') => text.push(self.escape(quote)?),
                Some(next) if next == quote => break,
                Some(_) => {
                    return Err(syntax_error(self.at, "a control character must be escaped"));
                }
                None => return Err(self.expected("a closing quote")),
            }
        }
        self.at += 1;
        Ok(Some(text))
    }

    /// Consumes an escape sequence, starting at its backslash.
    fn escape(&mut self, quote: char) -> Result<char> {
        let start = self.at;
        if self.rest().starts_with("\\u") {
            let cause = "\\u needs four hex digits, and a surrogate needs its partner";
            return self.unicode_escape().ok_or_else(|| syntax_error(start, cause));
        }
        self.at += 1;
        let meaning = match self.peek() {
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some(next) if matches!(next, '/' | '\\') || next == quote => next,
            _ => {
                return Err(syntax_error(
                    start,
                    "this escape is unknown; a backslash itself is \\\\",
                ));
            }
        };
        self.at += 1;
        Ok(meaning)
    }

    fn unicode_escape(&mut self) -> Option<char> {
        let first = self.code_unit()?;
        char::from_u32(first.into())
            .or_else(|| char::decode_utf16([first, self.code_unit()?]).next()?.ok())
    }

    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.rest().strip_prefix("\\u")?.get(..4)?;
        let unit = u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
        self.at += "\\u".len() + digits.len();
        Some(unit)
    }

    fn starts_number(&self) -> bool {
        matches!(self.peek(), Some('-' | '0'..='9'))
    }

    fn digits(&mut self) -> Result<&'a str> {
        let digits = self.take_while(|next| next.is_ascii_digit());
        if digits.is_empty() { Err(self.expected("a digit")) } else { Ok(digits) }
    }

    /// Consumes an optional sign and the digits before any decimal point.
    fn whole_part(&mut self) -> Result<&'a str> {
        let start = self.at;
        self.eat("-");
        let digits = self.digits()?;
        if digits.len() > 1 && digits.starts_with('0') {
            return Err(syntax_error(start, "a number cannot have a leading zero"));
        }
        Ok(&self.text[start..self.at])
    }

    /// Consumes an index or one part of a slice, if one comes next.
    pub(super) fn integer(&mut self) -> Result<Option<i64>> {
        if !self.starts_number() {
            return Ok(None);
        }
        let start = self.at;
        let text = self.whole_part()?;
        match text.parse() {
            _ if text == "-0" => Err(syntax_error(start, "an index cannot be -0")),
            Ok(index) if (-MAX_INDEX..=MAX_INDEX).contains(&index) => Ok(Some(index)),
            _ => Err(syntax_error(start, format!("an index must be within ±{MAX_INDEX}"))),
        }
    }

    /// Consumes a number and returns its text, if one comes next.
    pub(super) fn number(&mut self) -> Result<Option<&'a str>> {
        if !self.starts_number() {
            return Ok(None);
        }
        let start = self.at;
        self.whole_part()?;
        if self.eat(".") {
            self.digits()?;
        }
        if self.eat("e") || self.eat("E") {
            if !self.eat("-") {
                self.eat("+");
            }
            self.digits()?;
        }
        Ok(Some(&self.text[start..self.at]))
    }
}
