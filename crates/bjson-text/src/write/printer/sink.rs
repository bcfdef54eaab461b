//! The printer's `Sink` implementation.

use super::Printer;
use crate::write::plain::MAX_SMALL_SCALE;
use crate::{print, string};
use alloc::string::String;
use bjson_core::{
    Capabilities, Capability, Escapes, Kind, Literal, Loss, Notation, Number, Rare, Result, Sink,
    Wrap,
};
use bjson_types::Digits;
use bjson_types::wrapper::{self, Legacy, Name, WrapperStyle};

/// A decimal whose unscaled value is below this is short enough to survive conversion to a double.
const SHORT_DECIMAL: u64 = 10u64.pow(f64::DIGITS);

/// The state of a container in a [`Printer`].
#[derive(Debug, Default)]
pub struct Frame {
    number: usize,
    form: Form,
}

/// How an object is being written. It fills a word, so that a [`Frame`] has no padding to copy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(usize)]
enum Form {
    /// Every key is simply printed.
    Plain,
    /// A key that starts with `$` needs a closer look. This is right for any printer, so a caller that
    /// keeps no frames can pass the default.
    #[default]
    Watched,
    /// A `$map` without a pair so far, or a label with two levels of braces.
    Wrapped,
    /// A `$map` with an open pair.
    InPair,
    /// An object with an open pair, which should have been a `$map` and will be written again.
    InStrayPair,
}

impl Frame {
    #[inline]
    fn is_wrapped(&self) -> bool {
        matches!(self.form, Form::Wrapped | Form::InPair)
    }
}

impl<const TYPED: bool> Printer<TYPED> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn integer(&mut self, name: Name, value: i64) -> Result<()> {
        if !TYPED {
            return self.plain.i64(value);
        }
        let mut digits = [0; print::ROOM];
        let len = print::integer(value, &mut digits);
        self.plain.wrapped_text(name, &digits[..len])
    }

    #[cold]
    #[inline(never)]
    fn any_f64(&mut self, value: f64) -> Result<()> {
        match value.is_finite() {
            false => self.non_finite(Name::NumberDouble, value),
            true if TYPED => {
                let mut digits = zmij::Buffer::new();
                self.plain.wrapped_text(Name::NumberDouble, digits.format_finite(value).as_bytes())
            }
            true => self.plain.f64(value),
        }
    }

    #[cold]
    fn non_finite(&mut self, name: Name, value: f64) -> Result<()> {
        let word = match value {
            f64::INFINITY => "Infinity",
            f64::NEG_INFINITY => "-Infinity",
            _ => "NaN",
        };
        if self.has_wrappers {
            self.plain.wrapped_text(name, word.as_bytes())
        } else if self.names_non_finite {
            self.plain.str_out_of_line(word)
        } else {
            Err(Loss::NonFinite.refusal())
        }
    }

    /// Prints a big decimal as a bare number.
    #[inline(never)]
    fn bare_decimal(&mut self, value: Rare<'_>) -> Result<()> {
        let Some(digits) = Digits::of(value) else { return self.plain.rare(value) };
        if self.watched.is_some() && !self.saw_long_decimal {
            let becomes_double =
                digits.json_has_exponent() || !(digits.is_integer() || self.reads_decimals);
            self.saw_long_decimal = becomes_double && digits.to_close_f64().is_none();
        }
        self.plain.bare(digits.to_json().as_bytes())
    }

    /// Returns true if a key may need special handling.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_special(frame: &Frame, key: &str) -> bool {
        frame.form != Form::Plain && (frame.is_wrapped() || key.starts_with('$'))
    }

    /// Records a key that may belong to a wrapper, and returns true if it must go in a `$map` pair.
    #[cold]
    fn needs_pair(&mut self, frame: &Frame, key: &str) -> bool {
        let name = Name::of(key);
        if frame.is_wrapped() || (TYPED && name.is_some_and(Name::is_reserved)) {
            return true;
        }
        let is_suspect = match TYPED {
            true => name.is_some(),
            false if self.watched.is_none() || self.saw_look_alike => false,
            false => name.is_some() || wrapper::is_legacy_key(key, Legacy::Mongoimport),
        };
        if is_suspect && self.plain.0.last() == Some(&b'{') {
            self.suspects.add(frame.number, self.plain.0.end() - 1);
        }
        false
    }

    /// Writes a key that may need more than just printing. It takes the parts of the [`Literal`], so that
    /// the caller can keep them in registers.
    #[cold]
    #[inline(never)]
    fn special_literal_key(
        &mut self,
        frame: &mut Frame,
        raw: &str,
        escapes: Escapes,
    ) -> Result<()> {
        let mut text = String::new();
        if escapes != Escapes::None && (TYPED || self.watched.is_some()) {
            string::unescape(raw, &mut text);
        }
        if self.needs_pair(frame, if escapes == Escapes::None { raw } else { &text }) {
            self.pair(frame)?;
            return self.plain.literal(Literal { raw, escapes });
        }
        self.plain.literal_key(&mut (), Literal { raw, escapes })
    }

    #[cold]
    fn begin_map(&mut self) {
        self.maps.pop();
        self.plain.0.put(*br#"{"$map":["#);
    }

    /// Opens the next pair of a `$map`, or records that the object should have been a `$map`.
    #[cold]
    fn pair(&mut self, frame: &mut Frame) -> Result<()> {
        match frame.form {
            Form::InPair | Form::InStrayPair => self.plain.close(b']')?,
            Form::Wrapped => frame.form = Form::InPair,
            Form::Plain | Form::Watched => {
                frame.form = Form::InStrayPair;
                self.needed_maps.push(frame.number);
                self.must_repeat = true;
            }
        }
        self.plain.raw(b"[")
    }
}

impl<const TYPED: bool> Sink for Printer<TYPED> {
    type Frame = Frame;

    const TEXTUAL: bool = true;
    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = !TYPED;

    #[inline]
    fn capabilities(&self) -> Capabilities {
        const PLAIN: Capabilities =
            Capabilities::JSON.with(Capability::NumberText).storing(|value| {
                matches!(value, Rare::BigInt(_) | Rare::BigDecimal(..) | Rare::Numeral(_))
            });
        if TYPED || self.has_wrappers { Capabilities::ALL } else { PLAIN }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn null(&mut self) -> Result<()> {
        self.plain.null()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.plain.bool(value)
    }

    #[inline]
    fn i8(&mut self, value: i8) -> Result<()> {
        self.integer(Name::NumberByte, value.into())
    }

    #[inline]
    fn i16(&mut self, value: i16) -> Result<()> {
        self.integer(Name::NumberShort, value.into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i32(&mut self, value: i32) -> Result<()> {
        self.integer(Name::NumberInt, value.into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i64(&mut self, value: i64) -> Result<()> {
        self.integer(Name::NumberLong, value)
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        if !value.is_finite() {
            return self.non_finite(Name::NumberFloat, value.into());
        }
        print::with_f32(value, |digits| match TYPED {
            true => self.plain.wrapped_text(Name::NumberFloat, digits),
            false => self.plain.bare(digits),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn f64(&mut self, value: f64) -> Result<()> {
        if !TYPED && self.plain.everyday_f64(value) { Ok(()) } else { self.any_f64(value) }
    }

    #[inline]
    fn decimal(&mut self, unscaled: i64, scale: i32) -> Result<()> {
        let is_unremarkable = self.watched.is_none() || unscaled.unsigned_abs() < SHORT_DECIMAL;
        if TYPED || !is_unremarkable || !(0..=MAX_SMALL_SCALE).contains(&scale) {
            return self.rare(Rare::BigDecimal(&unscaled.to_be_bytes(), scale));
        }
        self.plain.small_decimal(unscaled, scale as u32, *b",");
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        self.plain.str(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&mut self, value: Literal<'_>) -> Result<()> {
        self.plain.literal(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&mut self, value: Number<'_>) -> Result<()> {
        match value.notation {
            Notation::NaN => self.f64(f64::NAN),
            Notation::Infinity if value.text.starts_with(b"-") => self.f64(f64::NEG_INFINITY),
            Notation::Infinity => self.f64(f64::INFINITY),
            _ => self.plain.number(value),
        }
    }

    #[inline]
    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        match value {
            Rare::BigInt(_) | Rare::Numeral(_) if !TYPED => self.plain.rare(value),
            Rare::BigDecimal(..) if !TYPED => self.bare_decimal(value),
            _ if TYPED => self.plain.wrapper(value, WrapperStyle::Canonical),
            _ if self.has_wrappers => self.plain.wrapper(value, WrapperStyle::Relaxed),
            _ => Err(Loss::Type(value.kind()).refusal()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, len: Option<usize>) -> Result<Frame> {
        self.plain.begin_array(len).map(|()| Frame::default())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, _: &mut Frame) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, _: Frame) -> Result<()> {
        self.plain.end_array(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<Frame> {
        self.objects += 1;
        let number = self.objects;
        if self.maps.last() == Some(&number) {
            self.begin_map();
            return Ok(Frame { number, form: Form::Wrapped });
        }
        self.plain.begin_object()?;
        Ok(Frame {
            number,
            form: if TYPED || self.watched.is_some() { Form::Watched } else { Form::Plain },
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, frame: &mut Frame, key: &str) -> Result<()> {
        if Self::is_special(frame, key) && self.needs_pair(frame, key) {
            self.pair(frame)?;
            return self.plain.str_out_of_line(key);
        }
        self.plain.key(&mut (), key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal_key(&mut self, frame: &mut Frame, key: Literal<'_>) -> Result<()> {
        // The `$` may be escaped.
        if Self::is_special(frame, key.raw) || key.escapes != Escapes::None {
            return self.special_literal_key(frame, key.raw, key.escapes);
        }
        self.plain.literal_key(&mut (), key)
    }

    fn begin_key(&mut self, frame: &mut Frame) -> Result<()> {
        if self.has_wrappers { self.pair(frame) } else { Err(Loss::Key.refusal()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, frame: Frame) -> Result<()> {
        if matches!(frame.form, Form::InPair | Form::InStrayPair) {
            self.plain.close(b']')?;
            self.plain.close(b']')?;
        }
        self.plain.end_object(())
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Frame> {
        let (before, label, after): (&[u8], _, &[u8]) = match wrap {
            Wrap::Class(_) if !self.has_wrappers => return Err(Loss::ClassName.refusal()),
            Wrap::Scope(_) if !self.has_wrappers => {
                return Err(Loss::Type(Kind::CodeWithScope).refusal());
            }
            Wrap::Class(name) => (br#"{"$typed":{"name":"#, name, br#""value":"#),
            Wrap::Scope(code) => (br#"{"$code":"#, code, br#""$scope":"#),
        };
        self.plain.0.unchecked().put_slice(before);
        self.plain.str_out_of_line(label)?;
        self.plain.0.unchecked().put_slice(after);
        Ok(Frame {
            number: 0,
            form: if let Wrap::Class(_) = wrap { Form::Wrapped } else { Form::Plain },
        })
    }

    fn end_wrap(&mut self, frame: Frame) -> Result<()> {
        if frame.is_wrapped() {
            self.plain.close(b'}')?;
        }
        self.plain.close(b'}')
    }
}
