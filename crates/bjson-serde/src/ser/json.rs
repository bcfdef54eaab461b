//! Writes the JSON text of a `RawValue`, or of a `serde_json` number with `arbitrary_precision`.
//!
//! A fraction keeps its exact value in every format whose decimals are read into a `RawValue` as
//! plain numbers. Other details of the text, such as the choice of escapes, are not preserved even
//! in SQLite, because a `Value` could not preserve them.

use super::Serializer;
use alloc::string::String;
use bjson_core::{Key, Kind, Limits, Loss, Notation, Number, Rare, Result, Sink, Source, Step};
use bjson_text::{Lexer, Syntax, string::unescape};
use bjson_types::{Adapter, Digits, Scalar};

/// Parses `text` as JSON and writes the value.
pub(super) fn write<K: Sink>(serializer: Serializer<'_, K>, text: &str) -> Result<()> {
    let Serializer { out, mode } = serializer;
    let lexer = Lexer::new(text, Syntax::default(), &Limits::new().with_depth(mode.depth()));
    let mut json = Json { text, lexer, out };
    json.value()?;
    json.lexer.finish()
}

/// Writes a `serde_json` number.
pub(super) fn write_number<K: Sink>(serializer: Serializer<'_, K>, text: &str) -> Result<()> {
    let long = match Scalar::of_number(text) {
        Some(Scalar::Extended(long)) if !K::VERBATIM_NUMBERS => long,
        Some(Scalar::F64(double)) if !K::VERBATIM_NUMBERS => return serializer.out.f64(double),
        _ => return write(serializer, text),
    };
    match Digits::of(long.as_rare()) {
        Some(digits) if K::ONLY_DOUBLES && long.as_rare().kind() == Kind::Decimal => {
            serializer.out.lose(Loss::Decimal)?;
            serializer.out.f64(digits.to_f64())
        }
        _ => serializer.out.rust_scalar(long.as_rare()),
    }
}

struct Json<'a, K: Sink> {
    text: &'a str,
    lexer: Lexer<'a>,
    out: &'a mut Adapter<K>,
}

impl<'a, K: Sink> Json<'a, K> {
    fn value(&mut self) -> Result<()> {
        if let Some(from) = self.lexer.try_array()? {
            self.array(from)
        } else if let Some(from) = self.lexer.try_object()? {
            self.object(from)
        } else {
            self.scalar()
        }
    }

    fn array(&mut self, mut from: <Lexer<'a> as Source<'a>>::Frame) -> Result<()> {
        let mut to = self.out.begin_array(None)?;
        let (mut mark, mut index) = (self.out.mark(), 0);
        while self.lexer.next_item(&mut from)? {
            self.out.sink.item(&mut to)?;
            let written = self.value();
            self.out.track_path(written, &mut mark, || Step::Index(index))?;
            index += 1;
        }
        self.out.sink.end_array(to)
    }

    fn object(&mut self, mut from: <Lexer<'a> as Source<'a>>::Frame) -> Result<()> {
        let mut to = self.out.begin_object()?;
        let mut mark = self.out.mark();
        while let Some(key) = self.lexer.next_key(&mut from, K::VERBATIM_STRINGS)? {
            self.key(&mut to, &key)?;
            let written = self.value();
            self.out.track_path(written, &mut mark, || key.step())?;
        }
        self.out.sink.end_object(to)
    }

    #[inline(never)]
    fn key(&mut self, to: &mut K::Frame, key: &Key<'_>) -> Result<()> {
        match key {
            Key::Literal(literal) => match unescaped(literal.raw) {
                Some(text) => self.out.key(to, &text),
                None => self.out.sink.literal_key(to, *literal),
            },
            Key::Repaired(text) => {
                self.out.lose(Loss::LoneSurrogate).map_err(|error| error.within_key(text))?;
                self.out.key(to, text)
            }
            _ => self.out.key(to, key.text().unwrap_or_default()),
        }
    }

    #[inline(never)]
    fn scalar(&mut self) -> Result<()> {
        let mut before = self.lexer.clone();
        self.lexer.skip()?;
        let span = before.offset().zip(self.lexer.offset());
        let token =
            span.and_then(|(start, end)| self.text.get(start..end)).unwrap_or_default().trim();
        match token.as_bytes() {
            [b'"', .., b'"'] if K::VERBATIM_STRINGS => {
                if let Some(text) = unescaped(&token[1..token.len() - 1]) {
                    return self.out.str(&text);
                }
            }
            [b'-' | b'0'..=b'9', ..] if token.contains(['.', 'e', 'E']) => {
                let is_kept = self.has_bare_decimals() && token.len() <= Limits::new().digits;
                if let Some(digits) = Digits::parse(token).filter(|_| is_kept) {
                    return self.fraction(token, &digits);
                }
            }
            _ => {}
        }
        self.out.copy_with_calls(&mut before)
    }

    /// Returns true if the format has decimals that are read into a `RawValue` as plain numbers.
    /// Reading a BSON decimal into a `RawValue` is a loss.
    fn has_bare_decimals(&self) -> bool {
        let stores = |value| self.out.sink.capabilities().stores(value);
        K::VERBATIM_NUMBERS || (stores(Rare::BigDecimal(&[1], 1)) && !stores(Rare::Decimal128(0)))
    }

    fn fraction(&mut self, token: &str, digits: &Digits) -> Result<()> {
        let is_positional = !token.contains(['e', 'E']) && !digits.json_has_exponent();
        if is_positional && K::VERBATIM_NUMBERS {
            return self.out.number(Number { text: token.as_bytes(), notation: Notation::Float });
        }
        // Trailing zeros do not justify a decimal, which Java would truncate to a whole number when
        // reading it into a `double` field.
        self.out.scalar(&Scalar::of_fraction(token))
    }
}

/// Unescapes a JSON string. Returns `None` if it contains a lone surrogate, which can be expressed
/// only as an escape.
fn unescaped(raw: &str) -> Option<String> {
    let mut text = String::new();
    unescape(raw, &mut text).then_some(text)
}
