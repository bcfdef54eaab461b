//! Parses a new value from JSON text.

use super::New;
use super::new::Scalar;
use super::read::{Nested, offset, read_value};
use super::types::{ScalarType, non_finite_readings, number_readings, text_readings};
use crate::{Settings, ops};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use bjson_core::{Key, Kind, Limits, Result, Source};
use bjson_text::{Lexer, Printer, Syntax, TypedLexer};
use bjson_value::Value;

impl New {
    /// Parses `text`. `lexer` must be positioned at the start of its value. The lexer decides which
    /// wrappers are recognized, and `settings` decide whether a bare fraction is a decimal when
    /// nothing else determines its type.
    ///
    /// # Errors
    /// If the text is malformed or exceeds a limit.
    pub fn parse(text: &str, mut lexer: TypedLexer<'_>, settings: &Settings) -> Result<Self> {
        let settings = &Settings { json5: true, lossy: false, ..*settings };
        let value = Argument { text, settings }.value(&mut lexer)?;
        lexer.finish().map(|()| value)
    }

    /// Creates a key from text that contains JSON5 escapes. JSON text keeps those escapes
    /// unchanged.
    pub(super) fn escaped_key(raw: &str) -> Result<Self> {
        let mut text = String::new();
        let is_repaired = !bjson_text::string::unescape(raw, &mut text);
        // Only a single-quoted key can contain an unescaped double quote.
        let written = compact(&format!("\"{raw}\"")).or_else(|_| compact(&format!("'{raw}'")))?;
        let (value, written) = (text.into(), Some(written));
        Ok(Scalar { value, written, is_bare: true, is_repaired, ..Scalar::default() }.into())
    }
}

/// Converts JSON5 to compact JSON. Strings and numbers are kept as they were written.
fn compact(json5: &str) -> Result<String> {
    let lexer = Lexer::new(json5, Syntax { json5: true, ..Syntax::default() }, &Limits::new());
    Printer::<false>::to_string(json5.len(), false, |out| ops::copy(lexer.clone(), out))
}

struct Argument<'a> {
    text: &'a str,
    settings: &'a Settings,
}

impl Argument<'_> {
    fn value(&self, lexer: &mut TypedLexer<'_>) -> Result<New> {
        let start = offset(lexer);
        let mut found = None;
        read_value(lexer, &mut |lexer, nested| {
            found = Some(match nested {
                Nested::Scope => return lexer.skip(),
                Nested::Class(name) => New::Class(Box::new((name.into(), self.value(lexer)?))),
                Nested::Container(array) if array.is_array => self.items(lexer, array.frame)?,
                Nested::Container(object) => self.members(lexer, object.frame)?,
            });
            Ok(())
        })?;
        found.map_or_else(|| self.scalar(lexer, start), Ok)
    }

    fn items<'t>(&self, lexer: &mut TypedLexer<'t>, mut frame: Frame<'t>) -> Result<New> {
        let mut items = Vec::new();
        while lexer.next_item(&mut frame)? {
            items.push(self.value(lexer)?);
        }
        Ok(New::Array(items))
    }

    fn members<'t>(&self, lexer: &mut TypedLexer<'t>, mut frame: Frame<'t>) -> Result<New> {
        let mut pairs = Vec::new();
        while let Some(key) = self.key(lexer, &mut frame)? {
            pairs.push((key, self.value(lexer)?));
        }
        Ok(New::Object(pairs))
    }

    #[inline(never)]
    fn key<'t>(&self, lexer: &mut TypedLexer<'t>, frame: &mut Frame<'t>) -> Result<Option<New>> {
        let key = lexer.next_key(frame, true)?.map(|key| match key {
            Key::Value => self.value(lexer),
            Key::Literal(literal) => New::escaped_key(literal.raw),
            plain => Ok(New::key(plain.text().unwrap_or_default())),
        });
        key.transpose()
    }

    /// Parses the scalar at the offset `start`.
    #[inline(never)]
    fn scalar(&self, lexer: &TypedLexer<'_>, start: usize) -> Result<New> {
        let source = &self.text[lexer.span_at(start)?];
        // This fails for MongoDB shell syntax, which is not JSON5.
        let written = compact(source).ok();
        let is_bare = written.is_some() && !source.starts_with('{');
        let decode = |lossy: bool| match is_bare {
            true => {
                let lexer = &mut Lexer::new(source, self.settings.syntax(), &self.settings.limits);
                Value::from_source(lexer, lossy)
            }
            false => Value::from_source(&mut lexer.moved_to(start), lossy),
        };
        let is_repaired = decode(false).is_err();
        let mut scalar =
            Scalar { value: decode(true)?, written, is_bare, is_repaired, ..Scalar::default() };
        if is_bare && !is_repaired {
            scalar.add_readings();
        }
        Ok(scalar.into())
    }
}

type Frame<'t> = <TypedLexer<'t> as Source<'t>>::Frame;

impl Scalar {
    fn add_readings(&mut self) {
        let readings = match self.value {
            Value::String(ref text) => text_readings(text),
            Value::F64(value) if !value.is_finite() => non_finite_readings(value),
            ref number if number.is_number() => {
                let readings = number_readings(self.written.as_deref().unwrap_or_default());
                self.is_rounded = number.kind() == Kind::Float && !readings.contains(number);
                readings
            }
            _ => Vec::new(),
        };
        self.readings =
            readings.into_iter().map(|value| (ScalarType::of(&value), value.into())).collect();
    }
}
