//! Converts numbers for the requesting Rust type on the general path.

use super::context::overflows;
use super::event::Event;
use super::general::{Reading, Request};
use super::want::{Asker, Want};
use crate::token::{json, smile};
use alloc::format;
use alloc::string::{String, ToString};
use bjson_core::{
    Error, ErrorKind, Kind, Notation, Number, Printable, Rare, Result, Source, nearest_double,
    text, to_integer,
};
use bjson_types::serde_support::{Found, Part, RoundedDoubles, Style};
use bjson_types::{Digits, Scalar, SmallText, large_double, small_decimal_to_f64};
use serde::de::{Error as _, Unexpected};

/// Fails if `value` is finite but would overflow to infinity as an `f32`.
#[inline]
pub(super) fn check_f32(value: f64) -> Result<()> {
    if value.is_finite() && (value as f32).is_infinite() {
        return Err(overflows(&format_args!("{value:?}"), "f32"));
    }
    Ok(())
}

/// An integer stored in one of Rust's two widest integer types.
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
    /// Passes an integer to the visitor as `stored`, unless the Rust type needs another form.
    pub(super) fn integer(&mut self, value: i64, stored: Event<'_, '_, 'de, S>) -> Result<()> {
        match self.want {
            Want::Unsigned => self.unsigned(value),
            Want::Any(Asker::SmileInteger | Asker::SmileDecimal) => {
                self.rare(Rare::BigInt(Rare::trim_big(&value.to_be_bytes())))
            }
            Want::Any(Asker::SmileValue) => self.show(match (stored, value.try_into()) {
                (Event::I64(_), _) | (_, Err(_)) => Event::I64(value),
                (_, Ok(narrow)) => Event::I32(narrow),
            }),
            // Visitors written for JSON expect non-negative integers to be unsigned.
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

    pub(super) fn single(&mut self, value: f32) -> Result<()> {
        match self.want {
            Want::Signed | Want::Unsigned => self.double(value.into()),
            Want::Scalar(kind) if is_point_in_time(kind) => self.double(value.into()),
            Want::Any(Asker::RustDecimal | Asker::BigDecimal) if value.is_finite() => {
                self.rare(Rare::Numeral(SmallText::of(format_args!("{value:?}")).as_str()))
            }
            _ => self.show(Event::F32(value)),
        }
    }

    pub(super) fn double(&mut self, value: f64) -> Result<()> {
        /// Above this magnitude, a double may be the result of rounding an integer.
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        /// A whole number below this probably counts seconds, because as milliseconds it would fall
        /// within four months of the Unix epoch.
        const SECONDS: u64 = 10_000_000_000;
        match (self.want, S::QUIRKS.whole(value)) {
            (Want::Signed | Want::Unsigned, _)
                if S::QUIRKS.lost_integers || value.abs() <= EXACT =>
            {
                match Wide::of(to_integer(value), to_integer(value)) {
                    Some(whole) => self.wide_integer(whole),
                    None => self.float(value),
                }
            }
            (Want::Scalar(kind), whole)
                if is_point_in_time(kind)
                    && whole.map_or(!S::QUIRKS.textual, |it| {
                        (1..SECONDS).contains(&it.unsigned_abs())
                    }) =>
            {
                Err(unknown_unit(value))
            }
            (Want::Any(asker), Some(whole)) if asker.is_smile() => {
                self.integer(whole, whole.try_into().map_or(Event::I64(whole), Event::I32))
            }
            (Want::Any(Asker::SmileInteger | Asker::SmileDecimal | Asker::BigDecimal), None)
                if value.is_finite() =>
            {
                self.double_as_digits(value)
            }
            (Want::Any(Asker::RustDecimal), None)
                if S::QUIRKS.only_doubles && large_double::is_large(value) && value.is_finite() =>
            {
                self.double_as_digits(value)
            }
            (Want::Any(_) | Want::Plain | Want::Scalar(_), Some(whole)) => self.unsigned(whole),
            (Want::Any(_) | Want::Plain, None)
                if S::QUIRKS.only_doubles && large_double::is_large(value) =>
            {
                self.show(to_integer(value).map_or(Event::F64(value), Event::U64))
            }
            (Want::Scalar(Some(Kind::Decimal)), None) if value.is_finite() => {
                self.double_as_digits(value)
            }
            (Want::Scalar(_), None) if S::QUIRKS.only_doubles => {
                match large_double::digits(value) {
                    Some(digits) => self.rare(Rare::Numeral(&digits)),
                    None => self.float(value),
                }
            }
            (Want::Key, _) => self.show(Event::Str(&format!("{value:?}"))),
            _ => self.float(value),
        }
    }

    /// Passes a finite double to a decimal type as digits. Given the double itself, the type could
    /// not tell that it has not been rounded.
    fn double_as_digits(&mut self, value: f64) -> Result<()> {
        match large_double::digits(value).filter(|_| S::QUIRKS.only_doubles) {
            Some(digits) => self.rare(Rare::Numeral(&digits)),
            None => self.rare(Rare::Numeral(SmallText::of(format_args!("{value:?}")).as_str())),
        }
    }

    fn float(&mut self, value: f64) -> Result<()> {
        if let Want::Float32 = self.want {
            check_f32(value)?;
        }
        self.show(Event::F64(value))
    }

    /// Passes an integer to the visitor as a 64-bit type if it fits, and as a 128-bit type otherwise.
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
            // A number with up to 15 digits is always the shortest representation of its double.
            Want::Any(Asker::Unknown | Asker::RustDecimal)
                if scale != 0
                    && unscaled.unsigned_abs() < 10u64.pow(f64::DIGITS)
                    && !self.context.shared.exact_decimals =>
            {
                small_decimal_to_f64(unscaled, scale)
            }
            _ => None,
        };
        match nearest {
            Some(nearest) => self.float(nearest),
            None => self.rare(Rare::BigDecimal(&unscaled.to_be_bytes(), scale)),
        }
    }

    /// Passes a big integer or a finite decimal to the visitor. `digits` is its numeric value.
    pub(super) fn big_number(&mut self, value: Rare<'_>, digits: &Digits) -> Result<()> {
        let whole = Wide::of(digits.to_integer(), digits.to_integer());
        match (self.want, whole) {
            (Want::Float32 | Want::Float64, _) if digits.to_f64().is_finite() => {
                self.float(digits.to_f64())
            }
            (Want::Signed | Want::Unsigned, Some(whole)) => self.wide_integer(whole),
            // Visitors that accept any value, like `serde_json`'s, support at most 64 bits.
            (Want::Any(_) | Want::Plain, Some(whole))
                if digits.is_integer() && whole.fits_64_bits() =>
            {
                self.wide_integer(whole)
            }
            // SQLite stores a whole decimal in the same way as an integer.
            _ if S::QUIRKS.exact_fractions && self.wants_decimals_as_text() => {
                self.show(Event::Str(digits.to_json().as_str()))
            }
            (Want::Any(_) | Want::Plain, _) if value.kind() != Kind::Decimal => self.wrapper(value),
            (Want::Any(_) | Want::Plain, _) => match digits.to_unambiguous_f64() {
                Some(same) => self.float(same),
                None => self.wrapper(value).map_err(|error| suggest_native(digits, &error)),
            },
            _ => self.wrong_value(&digits.to_string()),
        }
    }

    /// Returns true if a type that requests any value should receive decimals as strings.
    pub(super) fn wants_decimals_as_text(&self) -> bool {
        let Want::Any(asker) = self.want else { return false };
        self.context.shared.exact_decimals && asker.style() == Style::Canonical && !asker.is_smile()
    }

    /// Passes a big integer or a finite decimal to a type that can store more digits than a double.
    pub(super) fn all_digits(
        &mut self,
        asker: Asker,
        value: Rare<'_>,
        digits: &Digits,
    ) -> Result<()> {
        let text = digits.to_json();
        let text = text.as_str();
        match asker {
            Asker::PreciseJson => self.show_part(Part::Object(&[(json::NUMBER, Part::Text(text))])),
            Asker::RustDecimal => match digits.to_unambiguous_f64() {
                Some(same) if !digits.is_integer() && !matches!(value, Rare::Decimal128(_)) => {
                    self.float(same)
                }
                _ => self.show(Event::Str(text)),
            },
            Asker::BigDecimal => self.show(Event::Str(text)),
            _ => self.smile_number(asker, value, text),
        }
    }

    /// Passes a number to the visitor as one of `serde-smile`'s two big number structs.
    fn smile_number(&mut self, asker: Asker, value: Rare<'_>, text: &str) -> Result<()> {
        let Some(decimal) = Found::Rare(value).decimal() else { return self.wrong_value(text) };
        let bytes = Part::Bytes(decimal.unscaled.as_signed_bytes_be());
        let is_integer = match asker {
            Asker::SmileValue => value.kind() == Kind::Integer,
            _ => asker == Asker::SmileInteger,
        };
        match (is_integer, decimal.scale) {
            (true, 0) => self.show_part(Part::Object(&[(smile::INTEGER_BYTES, bytes)])),
            (true, _) if asker == Asker::SmileInteger => self.wrong_value(text),
            (_, scale) => self.show_part(Part::Object(&[
                (smile::DECIMAL_SCALE, Part::Int(scale.into())),
                (smile::DECIMAL_BYTES, bytes),
            ])),
        }
    }

    /// Passes on a number that the reader has provided exactly as it was written in JSON.
    pub(super) fn verbatim_number(&mut self, number: Number<'de>) -> Result<()> {
        let written = text::utf8(number.text, 0)?;
        match (self.want, number.notation) {
            (Want::Any(Asker::PreciseJson), Notation::Float) if !self.wants_decimals_as_text() => {
                self.show_part(Part::Object(&[(json::NUMBER, Part::Text(written))]))
            }
            (_, Notation::Float | Notation::BarePoint) => self.fraction(written),
            (Want::Scalar(_), Notation::Hex | Notation::StoredHex) => {
                match Digits::of(Rare::Numeral(written)) {
                    Some(decimal) => self.rare(Rare::Numeral(&decimal.to_string())),
                    None => self.wrong_value(written),
                }
            }
            // The reader has already checked the number of digits.
            _ => {
                bjson_text::number::visit_uncommon(number, 0, usize::MAX, Reading::<S, false>(self))
            }
        }
    }

    /// Passes a fraction that is stored as text to a type that may need more precision than a double.
    pub(super) fn fraction(&mut self, written: &str) -> Result<()> {
        let numeral = Rare::Numeral(written);
        if let Want::Scalar(_) = self.want {
            return self.rare(numeral);
        } else if self.wants_decimals_as_text() && !is_a_double(written) {
            return self.show(Event::Str(written));
        }
        let Some(digits) = Digits::of(numeral) else { return self.wrong_value(written) };
        match (self.want, digits.to_shortest_f64()) {
            _ if digits.is_infinity() => self.float(digits.to_f64()),
            (Want::Any(Asker::SmileValue), Some(same)) => self.float(same),
            (Want::Any(asker), _) if asker.keeps_digits() => {
                self.all_digits(asker, numeral, &digits)
            }
            (Want::Any(_), _) => self.float(digits.to_f64()),
            (_, Some(same)) => self.double(same),
            // Like `decode` and SQLite itself, read such a number as zero or infinity.
            (_, None) if digits.is_beyond_decimals() => self.float(digits.to_f64()),
            (_, None) => self.big_number(numeral, &digits),
        }
    }

    /// Passes on the nearest double to a fraction that is stored as text and may have too many digits.
    pub(super) fn long_fraction(&mut self, fraction: Number<'de>) -> Result<()> {
        match Scalar::of_fraction(text::utf8(fraction.text, 0)?) {
            Scalar::F64(same) => self.double(same),
            Scalar::Extended(long) => match Digits::of(long.as_rare()) {
                Some(digits) => self.nearest_double(&digits),
                None => self.rare(long.as_rare()),
            },
            _ => self.wrong_value("a fraction"),
        }
    }

    /// Passes the nearest double to the visitor. If it was rounded and may end up in serde's
    /// buffer, that is recorded so that decimal types can detect it.
    pub(super) fn nearest_double(&mut self, digits: &Digits) -> Result<()> {
        let nearest = digits.to_f64();
        if matches!(self.want, Want::Any(Asker::Unknown)) && digits.to_shortest_f64().is_none() {
            self.context.shared.call.rounded.get_or_init(RoundedDoubles::start).add(nearest);
        }
        self.double(nearest)
    }

    fn wrong_value(&mut self, found: &str) -> Result<()> {
        self.show(Event::Mismatch(&|expected| {
            Error::invalid_value(Unexpected::Other(found), expected)
        }))
    }
}

/// Returns true if a Rust type of this kind is a point in time that may be stored as seconds.
fn is_point_in_time(kind: Option<Kind>) -> bool {
    matches!(kind, Some(Kind::Instant | Kind::ZonedDateTime))
}

#[cold]
fn unknown_unit(value: f64) -> Error {
    let cause = format!(
        "found the double {value:?} for a point in time, which may count seconds or milliseconds; \
         read the field as a number and convert that"
    );
    Error::new(ErrorKind::Mismatch, cause)
}

/// Adds a suggested fix to the `error` from a type that rejected a long decimal.
#[cold]
fn suggest_native(digits: &Digits, error: &Error) -> Error {
    let cause = format!(
        "{}; a double would change the number {}, so read it into a decimal type through \
         #[serde(with = \"native\")]",
        error.message(),
        Printable::new(digits.to_json().as_str(), 60),
    );
    Error::new(ErrorKind::Mismatch, cause)
}

/// Fails if `rust_decimal` would round the value in `event`, because that crate rounds silently.
#[inline(never)]
pub(super) fn check_rust_decimal<'de, S: Source<'de>>(event: &Event<'_, '_, 'de, S>) -> Result<()> {
    let digits = match *event {
        Event::Str(text) => Digits::parse(text),
        Event::BorrowedStr(text) => Digits::parse(text),
        // For larger values, the 17 digits of a double need at most 28 decimal places.
        Event::F64(value) if value.abs() < 1e-11 => {
            Digits::parse(SmallText::of(format_args!("{value:e}")).as_str())
        }
        _ => None,
    };
    let Some(digits) = digits.filter(|digits| digits.to_96_bits().is_none()) else { return Ok(()) };
    let cause = format!(
        "rust_decimal has 96 bits and 28 places, and cannot hold {}; read it into a BigDecimal \
         through #[serde(with = \"native\")]",
        Printable::new(digits.to_json().as_str(), 60),
    );
    Err(Error::new(ErrorKind::Mismatch, cause))
}

/// Returns true if a fraction is written exactly as a double would be printed. JSON has a single
/// type for doubles and decimals. This test lets an `f64` remain a number, while `19.90` and longer
/// decimals keep their digits.
fn is_a_double(written: &str) -> bool {
    let Ok(nearest) = written.parse::<f64>() else { return false };
    let digits = Digits::of(Rare::Numeral(written));
    let is_printed_as = |printed: String| Digits::of(Rare::Numeral(&printed)) == digits;
    let is_shortest = is_printed_as(format!("{nearest:e}"));
    // A whole double is printed with a single zero after the decimal point.
    let is_whole = || written.ends_with(".0") && is_printed_as(format!("{nearest}.0"));
    is_shortest || is_whole() || written.trim_start_matches('-') == "9e999"
}
