//! How a number reaches a Rust type on the general path.

use super::event::Event;
use super::general::{Reading, Request, Want};
use alloc::format;
use alloc::string::{String, ToString};
use bjson_core::{
    Error, ErrorKind, Kind, Notation, Number, Rare, Result, Source, nearest_double, text,
    to_integer,
};
use bjson_types::serde_support::Style;
use bjson_types::{Digits, large_double, small_decimal_to_f64};
use serde::de::{Error as _, Unexpected};

/// Fails if `value` is finite, but would be an infinity as an `f32`.
#[inline]
pub(super) fn check_f32(value: f64) -> Result<()> {
    if value.is_finite() && (value as f32).is_infinite() {
        return Err(overflows(&format_args!("{value:?}"), "f32"));
    }
    Ok(())
}

#[cold]
pub(super) fn overflows(number: &dyn core::fmt::Display, float: &str) -> Error {
    Error::new(ErrorKind::Mismatch, format!("{number} is too large for an {float}"))
}

/// An integer in one of Rust's two widest types.
#[derive(Clone, Copy)]
enum Wide {
    Natural(u128),
    Negative(i128),
}

impl Wide {
    fn of(unsigned: Option<u128>, signed: Option<i128>) -> Option<Self> {
        unsigned.map(Self::Natural).or(signed.map(Self::Negative))
    }

    fn fits_64_bits(self) -> bool {
        match self {
            Self::Natural(value) => u64::try_from(value).is_ok(),
            Self::Negative(value) => i64::try_from(value).is_ok(),
        }
    }
}

impl<'de, S: Source<'de>> Request<'_, 'de, S> {
    /// Shows an integer as `stored`, unless the Rust type needs it in another way.
    pub(super) fn integer(&mut self, value: i64, stored: Event<'_, '_, 'de, S>) -> Result<()> {
        match self.want {
            Want::Unsigned => self.unsigned(value),
            // Visitors that were written for JSON expect this.
            Want::Any(_) | Want::Plain if S::QUIRKS.textual => self.unsigned(value),
            Want::Key => self.show(Event::Str(itoa::Buffer::new().format(value))),
            Want::Variant(_) if S::QUIRKS.enum_ordinals => {
                self.show(value.try_into().map_or(stored, Event::VariantNumber))
            }
            want if want.takes_all_events() => self.show(stored),
            _ => self.show(Event::I64(value)),
        }
    }

    fn unsigned(&mut self, value: i64) -> Result<()> {
        self.show(value.try_into().map_or(Event::I64(value), Event::U64))
    }

    pub(super) fn double(&mut self, value: f64) -> Result<()> {
        match (self.want, S::QUIRKS.whole(value)) {
            (Want::Signed | Want::Unsigned, _) if S::QUIRKS.lost_integers => {
                match Wide::of(to_integer(value), to_integer(value)) {
                    Some(whole) => self.wide_integer(whole),
                    None => self.float(value),
                }
            }
            (Want::Any(_) | Want::Plain | Want::Scalar, Some(whole)) => self.unsigned(whole),
            (Want::Any(_) | Want::Plain, None)
                if S::QUIRKS.only_doubles && large_double::is_large(value) =>
            {
                self.show(to_integer(value).map_or(Event::F64(value), Event::U64))
            }
            (Want::Scalar, None) if S::QUIRKS.only_doubles => match large_double::digits(value) {
                Some(digits) => self.rare(Rare::Numeral(&digits)),
                None => self.float(value),
            },
            (Want::Key, _) => self.show(Event::Str(&format!("{value:?}"))),
            _ => self.float(value),
        }
    }

    fn float(&mut self, value: f64) -> Result<()> {
        if let Want::Float32 = self.want {
            check_f32(value)?;
        }
        self.show(Event::F64(value))
    }

    /// Shows an integer in the narrowest of serde's wide types.
    fn wide_integer(&mut self, value: Wide) -> Result<()> {
        self.show(match value {
            Wide::Natural(value) => value.try_into().map_or(Event::U128(value), Event::U64),
            Wide::Negative(value) => value.try_into().map_or(Event::I128(value), Event::I64),
        })
    }

    pub(super) fn small_decimal(&mut self, unscaled: i64, scale: i32) -> Result<()> {
        let nearest = match self.want {
            Want::Float32 | Want::Float64 => {
                scale.try_into().ok().and_then(|scale| nearest_double(unscaled, scale))
            }
            Want::Any(Style::Canonical) if scale != 0 && !self.context.exact_decimals => {
                small_decimal_to_f64(unscaled, scale)
            }
            _ => None,
        };
        match nearest {
            Some(nearest) => self.float(nearest),
            None => self.rare(Rare::BigDecimal(&unscaled.to_be_bytes(), scale)),
        }
    }

    /// Shows a big integer or a finite decimal, whose value is `digits`.
    pub(super) fn big_number(&mut self, value: Rare<'_>, digits: &Digits) -> Result<()> {
        let whole = Wide::of(digits.to_integer(), digits.to_integer());
        match (self.want, whole) {
            (Want::Float32 | Want::Float64, _) if digits.to_f64().is_finite() => {
                self.float(digits.to_f64())
            }
            (Want::Signed | Want::Unsigned, Some(whole)) => self.wide_integer(whole),
            // Visitors that take anything, like `serde_json`'s, stop at 64 bits.
            (Want::Any(_) | Want::Plain, Some(whole))
                if digits.is_integer() && whole.fits_64_bits() =>
            {
                self.wide_integer(whole)
            }
            (Want::Any(_) | Want::Plain, _) => {
                match digits.to_close_f64().filter(|_| value.kind() == Kind::Decimal) {
                    Some(same) => self.show(Event::F64(same)),
                    None => self.wrapper(value),
                }
            }
            _ => self.wrong_value(&digits.to_string()),
        }
    }

    /// Shows a number that JSON has spelled to one of our own types, or with `exact_decimals`.
    pub(super) fn verbatim_number(&mut self, number: Number<'de>) -> Result<()> {
        let spelled = text::utf8(number.text, 0)?;
        let is_fraction = matches!(number.notation, Notation::Float | Notation::BarePoint);
        match self.want {
            Want::Scalar if is_fraction => self.rare(Rare::Numeral(spelled)),
            Want::Scalar if matches!(number.notation, Notation::Hex | Notation::StoredHex) => {
                match Digits::of(Rare::Numeral(spelled)) {
                    Some(decimal) => self.rare(Rare::Numeral(&decimal.to_string())),
                    None => self.wrong_value(spelled),
                }
            }
            Want::Any(_) if is_fraction && !is_a_double(spelled) => self.show(Event::Str(spelled)),
            // The reader has checked the number of digits.
            _ => {
                bjson_text::number::visit_uncommon(number, 0, usize::MAX, Reading::<S, false>(self))
            }
        }
    }

    fn wrong_value(&mut self, found: &str) -> Result<()> {
        self.show(Event::Mismatch(&|expected| {
            Error::invalid_value(Unexpected::Other(found), expected)
        }))
    }
}

/// Whether a fraction is what a double prints as. JSON has one type for doubles and decimals, and
/// this keeps an `f64` a number, while `19.90` and longer decimals keep their digits.
fn is_a_double(spelled: &str) -> bool {
    let Ok(nearest) = spelled.parse::<f64>() else { return false };
    let digits = Digits::of(Rare::Numeral(spelled));
    let is_printed_as = |printed: String| Digits::of(Rare::Numeral(&printed)) == digits;
    let is_shortest = is_printed_as(format!("{nearest:e}"));
    // A whole double is printed with one zero after its point.
    let is_whole = || spelled.ends_with(".0") && is_printed_as(format!("{nearest}.0"));
    is_shortest || is_whole() || spelled.trim_start_matches('-') == "9e999"
}
