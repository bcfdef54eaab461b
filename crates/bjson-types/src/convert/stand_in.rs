//! For each type that a writer refuses: the same value in another type, or its stand-in.

use super::adapter::refusal;
use crate::{Adapter, BigDecimal, BigInt, Binary, Decimal128, Digits, Extended, Instant};
use alloc::format;
use alloc::string::{String, ToString};
use base64::{Engine, prelude::BASE64_STANDARD};
use bjson_core::{Error, Loss, Notation, Number, Rare, Result, Sink};

impl<K: Sink> Adapter<K> {
    /// Writes an integer of a Rust type that `i64` does not hold. Unlike a number in a document, it
    /// must read back as an integer, so a double stands in only where all numbers are doubles.
    ///
    /// # Errors
    /// On a loss, or as the sink fails.
    #[cold]
    pub fn wide_integer(&mut self, value: &BigInt) -> Result<()> {
        let Err(error) = self.sink.rare(value.into()) else { return Ok(()) };
        match refusal(error)? {
            Loss::Root => self.at_root(Loss::Root.refusal(), |this| this.wide_integer(value)),
            _ => self.big_integer(value, K::ONLY_DOUBLES),
        }
    }

    /// Writes a value whose Rust type can restore it from its text or its plain bytes, so that
    /// neither of those is a loss.
    ///
    /// # Errors
    /// On any other loss, or as the sink fails.
    pub fn restorable(&mut self, value: Rare<'_>) -> Result<()> {
        if let Rare::BigInt(bytes) = value {
            return self.wide_integer(&BigInt::from_signed_bytes_be(bytes));
        }
        let Err(error) = self.sink.rare(value) else { return Ok(()) };
        match (refusal(error)?, value) {
            (Loss::BinarySubtype, Rare::Binary(_, bytes)) => self.rare(Rare::Binary(0, bytes)),
            (Loss::Type(_), _) => self.str(&plain_text(value)),
            (loss, _) => self.refused(loss.refusal(), value),
        }
    }

    #[cold]
    pub(crate) fn refused(&mut self, error: Error, value: Rare<'_>) -> Result<()> {
        let loss = match refusal(error)? {
            Loss::Root => return self.at_root(Loss::Root.refusal(), |this| this.rare(value)),
            loss => loss,
        };
        match value {
            Rare::Numeral(_) => match Extended::from_rare(value) {
                Some(parsed) => self.rare(parsed.as_rare()),
                None => Err(loss.refusal()),
            },
            Rare::BigInt(bytes) => self.big_integer(&BigInt::from_signed_bytes_be(bytes), true),
            Rare::BigDecimal(..) | Rare::Decimal128(_) => self.big_decimal(value),
            Rare::Repaired(text) => self.lose(Loss::LoneSurrogate).and_then(|()| self.str(text)),
            Rare::Binary(_, bytes) if loss == Loss::BinarySubtype => {
                self.lose(loss).and_then(|()| self.rare(Rare::Binary(Binary::GENERIC, bytes)))
            }
            Rare::Instant(seconds, nanos) if loss == Loss::SubMillisecond => {
                self.instant(Instant(seconds, nanos))
            }
            _ => self.stand_in(value),
        }
    }

    fn big_integer(&mut self, value: &BigInt, may_be_double: bool) -> Result<()> {
        if let Some(small) = value.to_i128().and_then(|wide| i64::try_from(wide).ok()) {
            return if let Ok(small) = small.try_into() {
                self.i32(small)
            } else {
                self.i64(small)
            };
        } else if K::VERBATIM_NUMBERS {
            return self.numeral(&value.to_string(), Notation::Integer);
        } else if !may_be_double || value.to_exact_f64().is_none() {
            self.lose(Loss::Integer)?;
        }
        self.f64(value.to_f64())
    }

    fn big_decimal(&mut self, value: Rare<'_>) -> Result<()> {
        let Some(digits) = Digits::of(value) else {
            return self.f64(plain_text(value).parse().unwrap_or(f64::NAN));
        };
        if K::VERBATIM_NUMBERS {
            let notation = if digits.is_integer() { Notation::Integer } else { Notation::Float };
            return self.numeral(&digits.to_string(), notation);
        }
        // Of the other types only a double has a negative zero.
        let other: Option<Extended> = match value {
            Rare::Decimal128(_) if digits.negative && digits.is_zero() => None,
            Rare::Decimal128(_) => BigDecimal::from_digits(&digits).map(Into::into),
            _ => Decimal128::from_digits(&digits).map(Into::into),
        };
        if let Some(other) = other {
            let Err(error) = self.sink.rare(other.as_rare()) else { return Ok(()) };
            refusal(error)?;
        }
        if digits.to_close_f64().is_none() {
            self.lose(Loss::Decimal)?;
        }
        self.f64(digits.to_f64())
    }

    fn numeral(&mut self, text: &str, notation: Notation) -> Result<()> {
        self.number(Number { text: text.as_bytes(), notation })
    }

    fn instant(&mut self, value: Instant) -> Result<()> {
        let Some(date) = value.to_date() else { return self.stand_in((&value).into()) };
        if value != date.into() {
            self.lose(Loss::SubMillisecond)?;
        }
        self.rare((&date).into())
    }

    fn stand_in(&mut self, value: Rare<'_>) -> Result<()> {
        self.lose(Loss::Type(value.kind()))?;
        let frame = match value {
            Rare::Undefined => return self.null(),
            Rare::Reference(path) => self.open_with("$ref", path)?,
            Rare::DbPointer(namespace, id) => {
                let mut frame = self.open_with("$ref", namespace)?;
                self.key(&mut frame, "$id")?;
                self.str(&hex::encode(id))?;
                frame
            }
            Rare::Timestamp(time, increment) => {
                let mut frame = self.sink.begin_object()?;
                for (key, part) in [("t", time), ("i", increment)] {
                    self.key(&mut frame, key)?;
                    self.i64(part.into())?;
                }
                frame
            }
            _ => return self.str(&plain_text(value)),
        };
        self.sink.end_object(frame)
    }
}

/// The text that a person would expect for a value: digits, ISO 8601, hex, base64.
pub fn plain_text(value: Rare<'_>) -> String {
    match value {
        Rare::Numeral(text)
        | Rare::Repaired(text)
        | Rare::Reference(text)
        | Rare::Code(text)
        | Rare::Symbol(text) => text.into(),
        Rare::Binary(Binary::UUID, bytes) if bytes.len() == 16 => {
            [0..4, 4..6, 6..8, 8..10, 10..16].map(|group| hex::encode(&bytes[group])).join("-")
        }
        Rare::Binary(_, bytes) => BASE64_STANDARD.encode(bytes),
        Rare::Char(unit) => String::from_utf16_lossy(&[unit]),
        Rare::ObjectId(bytes) => hex::encode(bytes),
        Rare::Regex(pattern, options) => format!("/{pattern}/{}", Rare::sort_options(options)),
        Rare::Timestamp(time, increment) => format!("{time}:{increment}"),
        Rare::DbPointer(namespace, id) => format!("{namespace}:{}", hex::encode(id)),
        _ => match Extended::from_rare(value) {
            Some(Extended::BigInt(value)) => value.to_string(),
            Some(Extended::BigDecimal(value)) => value.to_string(),
            Some(Extended::Decimal128(value)) => value.to_string(),
            Some(Extended::DateTime(value)) => value.to_string(),
            Some(Extended::Instant(value)) => value.to_string(),
            Some(Extended::LocalDate(value)) => value.to_string(),
            Some(Extended::LocalTime(value)) => value.to_string(),
            Some(Extended::LocalDateTime(value)) => value.to_string(),
            Some(Extended::ZonedDateTime(value)) => value.to_string(),
            _ => value.kind().to_string(),
        },
    }
}
