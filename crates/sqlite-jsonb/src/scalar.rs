//! The scalars and keys that the reader's fast paths do not handle: escaped strings, long and
//! JSON5 numbers, errors, and the elements that other writers get wrong but SQLite's `->>` still
//! reads.
//!
//! Nothing here depends on a visitor's type, so it is compiled once.

use crate::{read::Reader, wire::*};
use alloc::string::String;
use bjson_core::{
    Error, Escapes, Key, Literal, Notation, Number, Rare, Result, Source, Visit, Wrap, text,
};
use bjson_text::number::{self, Parts};
use bjson_text::string;

/// A scalar that has been checked. A number comes with its offset.
pub(crate) enum Scalar<'de> {
    Null,
    Bool(bool),
    /// An RFC 8259 number that matches its element's type.
    Standard(Parts<'de>, usize),
    /// Any other number.
    Number(Number<'de>, usize),
    Literal(Literal<'de>),
    /// A string with no escape sequences to decode.
    Raw(&'de str),
    /// A decoded string, with U+FFFD for the bytes that were not UTF-8.
    Repaired(String),
}

impl<'de> Reader<'de> {
    /// Reads the scalar whose header is at `at`. If the input is JSON text, reads the next scalar
    /// instead.
    #[inline(never)]
    pub(crate) fn any_scalar(&mut self, at: usize) -> Result<Scalar<'de>> {
        if let Some(text) = &mut self.text {
            return text.lexer.value(Capture);
        }
        let element = Element::read(self.inside, at)?;
        match element.kind {
            NULL | TRUE | FALSE if self.strict && element.end > at + 1 => Err(long_constant(at)),
            NULL => Ok(Scalar::Null),
            TRUE | FALSE => Ok(Scalar::Bool(element.kind == TRUE)),
            INT..=FLOAT5 => self.any_number(element),
            TEXT..=TEXTRAW => {
                let string = match element.kind {
                    TEXTJ | TEXT5 => self.literal(element).map(Scalar::Literal),
                    _ => self.raw(element).map(Scalar::Raw),
                };
                string.or_else(|error| self.repair(element, error).map(Scalar::Repaired))
            }
            kind => Err(Error::invalid(at, format_args!("element type {kind} is reserved"))),
        }
    }

    /// Reads the key whose header is at `at`, whatever its string type.
    #[inline(never)]
    pub(crate) fn any_key(&self, at: usize, verbatim: bool) -> Result<Key<'de>> {
        let element = Element::read(self.inside, at)?;
        let key = match element.kind {
            TEXTJ | TEXT5 => self.literal(element).map(|literal| string::key(literal, verbatim)),
            TEXT | TEXTRAW => self.raw(element).map(Key::Str),
            kind => {
                let found = name(kind);
                return Err(Error::invalid(at, format_args!("a key is {found} instead of text")));
            }
        };
        key.or_else(|error| Ok(Key::Repaired(self.repair(element, error)?.into())))
    }

    /// Handles an `error` from reading a string. Returns the repaired text if the only problem is
    /// invalid UTF-8 and repairs are allowed, and returns the error otherwise.
    #[cold]
    fn repair(&self, element: Element, error: Error) -> Result<String> {
        if !self.repairs_text || self.strict || !error.is_invalid_text() {
            return Err(error);
        }
        let spelled = String::from_utf8_lossy(self.payload(element));
        if matches!(element.kind, TEXT | TEXTRAW) {
            return Ok(spelled.into_owned());
        }
        let mut text = String::new();
        string::unescape(&spelled, &mut text);
        Ok(text)
    }

    fn any_number(&self, element: Element) -> Result<Scalar<'de>> {
        let Element { kind, start, end, .. } = element;
        if matches!(kind, INT | FLOAT) {
            let parts = Parts::scan(self.input, start..end);
            if let Some(parts) = parts.filter(|parts| is_whole_payload(parts, element)) {
                return Ok(Scalar::Standard(parts, start));
            }
        }
        let text = self.payload(element);
        // Glaze and sqlite3.dart write NaN and the infinities as words.
        if let (FLOAT | FLOAT5, false, Some((word, len))) =
            (kind, self.strict, bjson_text::json5_number(text))
        {
            if len == text.len() && matches!(word.notation, Notation::NaN | Notation::Infinity) {
                return Ok(Scalar::Number(word, start));
            }
        }
        let found = number::scan_json5(text).filter(|&(len, _)| len == text.len());
        let notation = match (kind, found.map(|(_, notation)| notation)) {
            (INT5, Some(Notation::Hex)) => Notation::StoredHex,
            (FLOAT5, Some(notation @ (Notation::BarePoint | Notation::Float))) => notation,
            // Turso keeps the type of `+5`, but drops its sign.
            (INT5, Some(Notation::Integer)) if !self.strict => Notation::Integer,
            // serde_sqlite_jsonb and diesel write a whole float as Rust prints it, with no point.
            (FLOAT | FLOAT5, Some(Notation::Integer)) if !self.strict => Notation::Float,
            _ => {
                let cause = alloc::format!("the payload is not a valid {} number", name(kind));
                return Err(Error::invalid(start, cause));
            }
        };
        Ok(Scalar::Number(Number { text, notation }, start))
    }

    /// Returns the text of an element of type TEXTJ or TEXT5.
    #[inline]
    fn literal(&self, element: Element) -> Result<Literal<'de>> {
        let escapes = if element.kind == TEXTJ { Escapes::Json } else { Escapes::Json5 };
        let payload = self.payload(element);
        match string::first_fault(payload, escapes) {
            Some(fault) => Err(forbidden_byte(element, fault)),
            None => Ok(Literal { raw: text::beyond_ascii(payload, element.start)?, escapes }),
        }
    }

    /// Returns the text of a TEXT or TEXTRAW element. diesel and swift-sqlite-jsonb leave
    /// unescaped quotes, backslashes and control characters in a TEXT.
    fn raw(&self, element: Element) -> Result<&'de str> {
        let payload = self.payload(element);
        let fault = match element.kind {
            TEXT if self.strict => string::first_fault(payload, Escapes::None),
            _ => None,
        };
        match fault {
            Some(fault) => Err(forbidden_byte(element, fault)),
            None => text::utf8(payload, element.start),
        }
    }
}

/// Returns true if the number spans the whole payload and matches the element's type.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_whole_payload(parts: &Parts<'_>, element: Element) -> bool {
    parts.end == element.len() && parts.is_integer() == (element.kind == INT)
}

#[cold]
pub(crate) fn long_constant(at: usize) -> Error {
    Error::invalid(at, "null, true and false must be one byte")
}

#[cold]
fn forbidden_byte(element: Element, index: usize) -> Error {
    let cause = alloc::format!("this byte is not allowed in a {} string", name(element.kind));
    Error::invalid(element.start + index, cause)
}

/// A visitor that captures a JSON text scalar exactly as it is written.
pub(crate) struct Capture;

/// Returns the error for methods that the lexer never calls on a verbatim visitor.
fn unexpected<T>() -> Result<T> {
    Err(Error::invalid(0, "expected a JSON scalar"))
}

impl<'de, S: Source<'de>> Visit<'de, S> for Capture {
    type Out = Scalar<'de>;

    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = true;

    fn null(self) -> Result<Scalar<'de>> {
        Ok(Scalar::Null)
    }

    fn bool(self, value: bool) -> Result<Scalar<'de>> {
        Ok(Scalar::Bool(value))
    }

    fn literal(self, value: Literal<'de>) -> Result<Scalar<'de>> {
        Ok(Scalar::Literal(value))
    }

    /// Gives each number the meaning that it has once `jsonb()` has stored it.
    fn number(self, value: Number<'de>) -> Result<Scalar<'de>> {
        let notation = match value.notation {
            Notation::NaN => return Ok(Scalar::Null),
            Notation::Hex => Notation::StoredHex,
            Notation::Infinity => Notation::Float,
            other => other,
        };
        Ok(Scalar::Number(Number { notation, ..value }, 0))
    }

    fn i64(self, _: i64) -> Result<Scalar<'de>> {
        unexpected()
    }

    fn f64(self, _: f64) -> Result<Scalar<'de>> {
        unexpected()
    }

    fn str(self, _: &str) -> Result<Scalar<'de>> {
        unexpected()
    }

    fn rare(self, _: Rare<'_>) -> Result<Scalar<'de>> {
        unexpected()
    }

    fn array(self, _: &mut S, _: S::Frame) -> Result<Scalar<'de>> {
        unexpected()
    }

    fn object(self, _: &mut S, _: S::Frame) -> Result<Scalar<'de>> {
        unexpected()
    }

    fn wrapped(self, _: &mut S, _: Wrap<'_>) -> Result<Scalar<'de>> {
        unexpected()
    }
}
