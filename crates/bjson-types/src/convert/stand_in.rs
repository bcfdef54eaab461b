//! Replaces a value that a writer rejects with the same value in another type, or with a
//! substitute.

use super::adapter::refusal;
use super::exact::{big_as_i64, other_decimal};
use super::large_double;
use crate::scalar::radix;
use crate::{
    Adapter, BigInt, Binary, Decimal128, Digits, Extended, Instant, small_decimal_to_f64,
    small_plain_text,
};
use bjson_core::{Capabilities, Loss, Notation, Number, Rare, Result, Sink};

impl<K: Sink> Adapter<K> {
    /// Writes a Rust integer that does not fit in an `i64`. Unlike a number from a document, it
    /// must read back as an integer, so a double is substituted only in formats where all numbers
    /// are doubles.
    ///
    /// # Errors
    /// Returns an error on a loss that is not allowed, or if the sink fails.
    #[cold]
    pub fn wide_integer(&mut self, value: &BigInt) -> Result<()> {
        match self.offer(value.into())? {
            None => Ok(()),
            Some(Loss::Root) => {
                self.retry_root(Loss::Root.refusal(), |this| this.wide_integer(value))
            }
            Some(_) => self.big_integer(value.as_signed_bytes_be(), K::ONLY_DOUBLES),
        }
    }

    /// Writes a scalar that comes from a Rust program. A big integer is written as in
    /// [`wide_integer`](Self::wide_integer), and a whole decimal must also read back unchanged.
    ///
    /// # Errors
    /// Returns an error on a loss that is not allowed, or if the sink fails.
    #[doc(hidden)]
    #[inline]
    pub fn rust_scalar(&mut self, value: Rare<'_>) -> Result<()> {
        match value {
            Rare::BigInt(_) => self.restorable(value),
            Rare::BigDecimal(..) | Rare::Decimal128(_) if K::ONLY_DOUBLES => {
                match Digits::of(value).filter(large_double::changes) {
                    Some(digits) => {
                        self.lose(Loss::Decimal).and_then(|()| self.f64(digits.to_f64()))
                    }
                    None => self.rare(value),
                }
            }
            _ => self.rare(value),
        }
    }

    /// Writes a value that its Rust type can restore from a string or from plain bytes, so that
    /// neither form counts as a loss.
    ///
    /// # Errors
    /// Returns an error on any other loss that is not allowed, or if the sink fails.
    pub fn restorable(&mut self, value: Rare<'_>) -> Result<()> {
        if let Rare::BigInt(bytes) = value {
            return self.wide_integer(&BigInt::from_signed_bytes_be(bytes));
        }
        match (self.offer(value)?, value) {
            (None, _) => Ok(()),
            (Some(Loss::BinarySubtype), Rare::Binary(_, bytes)) => {
                self.rare(Rare::Binary(0, bytes))
            }
            (Some(Loss::Type(_)), _) => self.text_of(value),
            (Some(loss), _) => self.substitute(loss, value),
        }
    }

    /// Writes `value` unchanged, or returns the reason why the sink rejects it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn offer(&mut self, value: Rare<'_>) -> Result<Option<Loss>> {
        if let Some(loss) = predicted_refusal(&self.sink.capabilities(), value) {
            return Ok(Some(loss));
        }
        match self.sink.rare(value) {
            Ok(()) => Ok(None),
            Err(error) => refusal(error).map(Some),
        }
    }

    /// Writes a replacement for a `value` that the sink rejected because of `loss`.
    #[inline(never)]
    pub(super) fn substitute(&mut self, loss: Loss, value: Rare<'_>) -> Result<()> {
        match value {
            _ if loss == Loss::Root => self.retry_root(loss.refusal(), |this| this.rare(value)),
            Rare::Numeral(_) => match Extended::from_rare(value) {
                Some(parsed) => self.rare(parsed.as_rare()),
                None => Err(loss.refusal()),
            },
            Rare::BigInt(bytes) => self.big_integer(bytes, true),
            Rare::Decimal128(_) if self.loses_decimal128 => {
                self.lose_as(Loss::Type(value.kind()), &"a Decimal128")?;
                self.text_of(value)
            }
            Rare::BigDecimal(..) | Rare::Decimal128(_) => self.big_decimal(value),
            Rare::Repaired(text) => {
                self.lose(Loss::LoneSurrogate)?;
                self.str(text)
            }
            Rare::Binary(_, bytes) if loss == Loss::BinarySubtype => {
                self.lose(loss)?;
                self.rare(Rare::Binary(Binary::GENERIC, bytes))
            }
            Rare::Instant(seconds, nanos) if loss == Loss::SubMillisecond => {
                self.instant(Instant(seconds, nanos))
            }
            _ => self.stand_in(value),
        }
    }

    fn big_integer(&mut self, bytes: &[u8], may_be_double: bool) -> Result<()> {
        if let Some(small) = big_as_i64(bytes) {
            return match small.try_into() {
                Ok(narrow) => self.i32(narrow),
                Err(_) => self.i64(small),
            };
        }
        let digits = small_plain_text(Rare::BigInt(bytes));
        if K::VERBATIM_NUMBERS {
            return self.number(Number { text: digits.as_bytes(), notation: Notation::Integer });
        }
        let nearest = digits.as_str().parse().unwrap_or(f64::NAN);
        let is_exact = may_be_double && radix::is_exact_f64(bytes);
        if !may_be_double {
            self.lose_as(Loss::Integer, &"an integer beyond the range of i64")?;
        } else if !is_exact || (K::ONLY_DOUBLES && large_double::digits(nearest).is_none()) {
            self.lose(Loss::Integer)?;
        }
        self.f64(nearest)
    }

    fn big_decimal(&mut self, value: Rare<'_>) -> Result<()> {
        if !K::VERBATIM_NUMBERS {
            let room = &mut [0; 16];
            let other = other_decimal(value, room);
            match other.map(|other| self.offer(other)).transpose()? {
                Some(None) => return Ok(()),
                Some(Some(Loss::Root)) => return self.substitute(Loss::Root, value),
                _ => {}
            }
            if let Some(Rare::BigDecimal(bytes, scale)) = other {
                let small = big_as_i64(bytes).and_then(|small| small_decimal_to_f64(small, scale));
                if let Some(nearest) = small {
                    return self.f64(nearest);
                }
            }
        }
        let digits = match (Digits::of(value), value) {
            (Some(digits), _) => digits,
            (None, Rare::Decimal128(bits)) => {
                return self.f64(Decimal128::from_bits(bits).to_f64());
            }
            (None, _) => return self.stand_in(value),
        };
        if K::VERBATIM_NUMBERS {
            let notation = if digits.is_integer() { Notation::Integer } else { Notation::Float };
            return self.number(Number { text: digits.to_json().as_bytes(), notation });
        }
        let close = digits.to_close_f64();
        if close.is_none() {
            self.lose(Loss::Decimal)?;
        }
        self.f64(close.unwrap_or_else(|| digits.to_f64()))
    }

    fn instant(&mut self, value: Instant) -> Result<()> {
        let Some(date) = value.to_date() else { return self.stand_in((&value).into()) };
        if value != date.into() {
            self.lose(Loss::SubMillisecond)?;
        }
        self.rare((&date).into())
    }

    #[cold]
    pub(crate) fn stand_in(&mut self, value: Rare<'_>) -> Result<()> {
        self.lose(Loss::Type(value.kind()))?;
        let frame = match value {
            Rare::Undefined => return self.null(),
            Rare::Reference(path) => self.open_with("$ref", path)?,
            Rare::DbPointer(namespace, id) => {
                let mut frame = self.open_with("$ref", namespace)?;
                self.key(&mut frame, "$id")?;
                self.text_of(Rare::ObjectId(id))?;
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
            _ => return self.text_of(value),
        };
        self.sink.end_object(frame)
    }

    /// Writes the plain text of `value` as a string.
    #[inline(never)]
    fn text_of(&mut self, value: Rare<'_>) -> Result<()> {
        self.str(small_plain_text(value).as_str())
    }
}

/// Uses a writer's capabilities to predict whether it would reject a value of a common type, and
/// why. This avoids allocating an error for each such value.
#[cfg_attr(not(debug_assertions), inline(always))]
fn predicted_refusal(writer: &Capabilities, value: Rare<'_>) -> Option<Loss> {
    match value {
        _ if writer.stores(value) => None,
        Rare::Binary(_, bytes) if writer.stores(Rare::Binary(Binary::GENERIC, bytes)) => {
            Some(Loss::BinarySubtype)
        }
        Rare::Instant(..)
            if writer.stores(Rare::DateTime(0)) && !writer.stores(Rare::Instant(0, 0)) =>
        {
            Some(Loss::SubMillisecond)
        }
        Rare::BigDecimal(..) if writer.stores(Rare::BigDecimal(&[0], 0)) => Some(Loss::Decimal),
        Rare::BigInt(_)
        | Rare::BigDecimal(..)
        | Rare::Decimal128(_)
        | Rare::Binary(..)
        | Rare::ObjectId(_)
        | Rare::DateTime(_)
        | Rare::Instant(..)
        | Rare::LocalDate(_)
        | Rare::LocalTime(_)
        | Rare::LocalDateTime(..)
        | Rare::ZonedDateTime(..) => Some(Loss::Type(value.kind())),
        _ => None,
    }
}
