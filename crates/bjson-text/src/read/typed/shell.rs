//! The values that MongoDB's shells print, beyond JSON5: calls like `ObjectId('…')`, regular
//! expressions, and strings that are joined with `+` or stand in backticks.

use super::resolve::{Found, Label, Resolver};
use super::tokens::{Room, Tokens};
use super::{Frame, FrameKind};
use crate::read::json5;
use crate::{Lexer, string};
use alloc::{string::String, vec::Vec};
use bjson_core::{Error, ErrorKind, Rare, Result};
use bjson_types::wrapper::{self, Body, Leaf, Legacy, Name};
use bjson_types::{Binary, ScalarRef};

/// Whether the value at the cursor is one for this module.
#[inline(never)]
pub(super) fn starts_value(lexer: &Lexer<'_>) -> bool {
    let text = lexer.rest_text();
    match text.as_bytes().first() {
        Some(b'"' | b'\'' | b'`' | b'/') => true,
        Some(b'A'..=b'Z' | b'a'..=b'z') => {
            !matches!(word(text), "true" | "false" | "null")
                && json5::number(text.as_bytes()).is_none()
        }
        _ => false,
    }
}

/// The name or the number at the start of `text`.
fn word(text: &str) -> &str {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"._+-".contains(byte);
    &text[..text.bytes().take_while(is_part).count()]
}

/// What a function of the shell makes.
#[derive(Clone, Copy)]
enum Function {
    /// The scalar whose wrapper of this name holds the one argument as text.
    Wrapper(Name),
    Long,
    Date,
    Timestamp,
    Regex,
    DbPointer,
    DbRef,
    Code,
    /// Bytes from the subtype, then the text.
    Data(Encoding),
    /// Bytes from the text, then the subtype if it is not 0.
    Binary(Encoding),
    Md5,
    /// A value that may have parentheses, but has no arguments.
    Constant(Rare<'static>),
}

#[derive(Clone, Copy)]
enum Encoding {
    Base64,
    Hex,
}

impl Function {
    /// The function of this name, and an example of its arguments.
    fn named(name: &str) -> Option<(Self, &'static str)> {
        Some(match name {
            "ObjectId" | "ObjectID" => (Self::Wrapper(Name::Oid), "'65a1b2c3d4e5f60718293a4b'"),
            "ISODate" | "Date" => (Self::Date, "'2020-01-02T03:04:05Z'"),
            "NumberInt" | "Int32" => (Self::Wrapper(Name::NumberInt), "7"),
            "NumberLong" | "Long" | "Long.fromString" | "Long.fromNumber" => (Self::Long, "'7'"),
            "Double" => (Self::Wrapper(Name::NumberDouble), "1.5"),
            "NumberDecimal" | "Decimal128" | "Decimal128.fromString" => {
                (Self::Wrapper(Name::NumberDecimal), "'19.90'")
            }
            "UUID" => (Self::Wrapper(Name::Uuid), "'00112233-4455-6677-8899-aabbccddeeff'"),
            "BSONSymbol" => (Self::Wrapper(Name::Symbol), "'s'"),
            "Timestamp" => (Self::Timestamp, "{ t: 1, i: 2 }"),
            "BSONRegExp" | "RegExp" => (Self::Regex, "'^a', 'i'"),
            "DBPointer" => (Self::DbPointer, "'db.c', ObjectId('…')"),
            "DBRef" => (Self::DbRef, "'c', ObjectId('…')"),
            "Code" => (Self::Code, "'f()'"),
            "BinData" => (Self::Data(Encoding::Base64), "0, 'AQI='"),
            "HexData" => (Self::Data(Encoding::Hex), "0, '0102'"),
            "Binary.createFromBase64" => (Self::Binary(Encoding::Base64), "'AQI=', 0"),
            "Binary.createFromHexString" => (Self::Binary(Encoding::Hex), "'0102', 0"),
            "Binary" => (Self::Binary(Encoding::Hex), "Buffer.from('0102', 'hex'), 0"),
            "MD5" => (Self::Md5, "'0123456789abcdef0123456789abcdef'"),
            "MinKey" => (Self::Constant(Rare::MinKey), ""),
            "MaxKey" => (Self::Constant(Rare::MaxKey), ""),
            "undefined" => (Self::Constant(Rare::Undefined), ""),
            _ => return None,
        })
    }
}

impl<'de> Resolver<'de> {
    /// Reads the value at the cursor, for which [`starts_value`] holds.
    #[inline(never)]
    pub(super) fn shell_value<'a>(&mut self, room: &'a mut Room) -> Result<Found<'a, 'de>>
    where
        'de: 'a,
    {
        let start = self.lexer.at;
        let mut tokens = Tokens::new(&mut self.lexer, &mut room.strings);
        if tokens.is_at_shell_string() {
            return Ok(match tokens.shell_string()? {
                (text, true) => Found::Text(text),
                (text, false) => Found::Scalar(ScalarRef::Rare(Rare::Repaired(text))),
            });
        } else if tokens.lexer.peek() == b'/' {
            let regex = tokens.regex_literal().map(|regex| Found::Scalar(ScalarRef::Rare(regex)));
            let cause = "a regular expression does not end on its line";
            return regex.ok_or_else(|| self.lexer.locate(Error::invalid(start, cause)));
        }
        let name = tokens.function_name();
        let Some((function, example)) = Function::named(name) else {
            let cause = alloc::format!("{name} is no value that the MongoDB shell prints");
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

    /// Takes the parenthesis that ends a call.
    pub(super) fn end_call(&mut self) -> Result<()> {
        if self.lexer.space() != b')' {
            return Err(self.lexer.expected("')'"));
        }
        self.lexer.at += 1;
        Ok(())
    }

    /// Moves to the next argument of a `DBRef(collection, id, database)`, which is an ordinary
    /// object, and returns its key. `count` arguments have been read.
    pub(super) fn next_db_ref_key(&mut self, count: u8) -> Result<Option<&'static str>> {
        let key = ["$ref", "$id", "$db"].get(usize::from(count)).copied();
        if count > 0 {
            if key.is_some() && self.lexer.space() == b',' {
                self.lexer.at += 1;
            } else if count == 1 {
                return Err(self.lexer.expected("',' and an id"));
            } else {
                return self.end_call().map(|()| None);
            }
        }
        self.lexer.space();
        Ok(key)
    }
}

impl<'a, 'de: 'a> Tokens<'_, 'a, 'de> {
    fn take_word(&mut self) -> &'de str {
        self.lexer.space();
        let word = word(self.lexer.rest_text());
        self.lexer.at += word.len();
        word
    }

    fn function_name(&mut self) -> &'de str {
        match self.take_word() {
            "new" => self.take_word(),
            name => name,
        }
    }

    fn is_at_shell_string(&mut self) -> bool {
        matches!(self.lexer.space(), b'"' | b'\'' | b'`')
    }

    /// Takes strings that are joined with `+`, as the shell prints text of several lines. It also
    /// returns false if U+FFFD had to replace a lone surrogate.
    fn shell_string(&mut self) -> Result<(&'a str, bool)> {
        let text = self.new_string().ok_or_else(|| self.lexer.expected("fewer strings"))?;
        let mut is_intact = true;
        loop {
            is_intact &= string::unescape(self.lexer.string()?.raw, text);
            let end = self.lexer.at;
            if self.eat(b'+').is_none() || !self.is_at_shell_string() {
                self.lexer.at = end;
                return Ok((text, is_intact));
            }
        }
    }

    /// Takes `/pattern/options`. The pattern stays as it is written.
    fn regex_literal(&mut self) -> Option<Rare<'de>> {
        let body = &self.lexer.rest_text()[1..];
        let mut in_class = false;
        let mut is_escaped = false;
        let end = body.bytes().take_while(|&byte| byte != b'\n').position(|byte| {
            let was_escaped = is_escaped;
            is_escaped = byte == b'\\' && !was_escaped;
            if !was_escaped && matches!(byte, b'[' | b']') {
                in_class = byte == b'[';
            }
            byte == b'/' && !was_escaped && !in_class
        })?;
        let (pattern, rest) = (&body[..end], &body[end + 1..]);
        let options = &rest[..rest.bytes().take_while(u8::is_ascii_lowercase).count()];
        self.lexer.at += pattern.len() + options.len() + 2;
        Some(Rare::Regex(pattern, options))
    }

    fn string_argument(&mut self) -> Option<&'a str> {
        self.is_at_shell_string().then_some(())?;
        self.shell_string().ok().and_then(|(text, is_intact)| is_intact.then_some(text))
    }

    /// Takes a string, or a number as its text.
    fn argument(&mut self) -> Option<&'a str> {
        if self.is_at_shell_string() { self.string_argument() } else { Some(self.take_word()) }
    }

    fn number<T: core::str::FromStr>(&mut self) -> Option<T> {
        self.argument()?.parse().ok()
    }

    /// Takes a call after its name: all of it, or up to the first value that it holds.
    fn call(&mut self, function: Function, room: &'a mut Vec<u8>) -> Option<Found<'a, 'de>> {
        let after_name = self.lexer.at;
        if self.eat(b'(').is_none() {
            self.lexer.at = after_name;
            let Function::Constant(value) = function else { return None };
            return Some(Found::Scalar(ScalarRef::Rare(value)));
        }
        let value = match function {
            Function::DbRef => return Some(Found::Object(Frame::new(FrameKind::DbRef(0)))),
            Function::Code => {
                let code = self.string_argument()?;
                if self.eat(b',').is_some() {
                    let label =
                        Label { text: String::from(code).into(), is_class: false, end: None };
                    return (self.lexer.space() == b'{').then_some(Found::Label(label));
                }
                ScalarRef::Rare(Rare::Code(code))
            }
            Function::Wrapper(name) => {
                let body = Body::Leaf(Leaf::Text(self.argument()?));
                wrapper::decode(name, &body, Legacy::None, room)?
            }
            Function::Long => ScalarRef::I64(self.long()?),
            Function::Timestamp if self.lexer.space() == b'{' => {
                wrapper::decode(Name::Timestamp, &self.body()?, Legacy::None, room)?
            }
            _ => ScalarRef::Rare(self.other_arguments(function, room)?),
        };
        self.eat(b')').map(|()| Found::Scalar(value))
    }

    /// Takes the digits, or the low and the high 32 bits.
    fn long(&mut self) -> Option<i64> {
        let first: i64 = self.number()?;
        if self.eat(b',').is_none() {
            return Some(first);
        }
        let low = u32::try_from(first).or(i32::try_from(first).map(|low| low as u32)).ok()?;
        Some(i64::from(self.number::<i32>()?) << 32 | i64::from(low))
    }

    fn other_arguments(&mut self, function: Function, room: &'a mut Vec<u8>) -> Option<Rare<'a>> {
        let decode = |encoding, text, room| match encoding {
            Encoding::Base64 => wrapper::decode_base64(text, room),
            Encoding::Hex => wrapper::decode_hex(text, room),
        };
        Some(match function {
            Function::Constant(value) => value,
            Function::Date if self.is_at_shell_string() => {
                wrapper::decode_shell_date(self.string_argument()?)?
            }
            Function::Date => Rare::DateTime(self.number()?),
            Function::Timestamp => {
                let time = self.number()?;
                self.eat(b',')?;
                Rare::Timestamp(time, self.number()?)
            }
            Function::Regex => {
                let pattern = self.string_argument()?;
                Rare::Regex(pattern, self.eat(b',').map_or(Some(""), |()| self.string_argument())?)
            }
            Function::DbPointer => {
                let namespace = self.string_argument()?;
                self.eat(b',')?;
                (self.function_name() == "ObjectId").then(|| self.eat(b'('))??;
                let id = Leaf::Text(self.string_argument()?).object_id()?;
                self.eat(b')').map(|()| Rare::DbPointer(namespace, id.bytes()))?
            }
            Function::Data(encoding) => {
                let subtype = self.number()?;
                self.eat(b',')?;
                Rare::Binary(subtype, decode(encoding, self.string_argument()?, room)?)
            }
            Function::Binary(encoding) => {
                let text = self.string_argument().or_else(|| self.hex_buffer())?;
                let subtype = self.eat(b',').map_or(Some(Binary::GENERIC), |()| self.number())?;
                Rare::Binary(subtype, decode(encoding, text, room)?)
            }
            Function::Md5 => {
                Rare::Binary(Binary::MD5, decode(Encoding::Hex, self.string_argument()?, room)?)
            }
            _ => return None,
        })
    }

    /// Takes `Buffer.from('…', 'hex')`, and returns the digits.
    fn hex_buffer(&mut self) -> Option<&'a str> {
        (self.take_word() == "Buffer.from").then(|| self.eat(b'('))??;
        let digits = self.string_argument()?;
        self.eat(b',')?;
        (self.string_argument()? == "hex").then(|| self.eat(b')'))?.map(|()| digits)
    }
}
