//! The reader's slow paths, which handle arbitrary text and rare values, and report errors.

use super::Reader;
use crate::bits::{self, Room};
use crate::read_tables::Text;
use crate::wire::{self, MIN_ASCII, MIN_UNICODE, STRING_END, key, value::*};
use alloc::string::String;
use bjson_core::{Error, Limit, Rare, Result, Visit, text};

/// A value that is not read on the fast path. It may borrow from a [`Room`].
enum Uncommon<'de, 'a> {
    Text(Text<'de>),
    Float(f32),
    Decimal(i64, i32),
    RawBytes(&'de [u8]),
    Rare(Rare<'a>),
}

impl<'de> Reader<'de> {
    /// Reads `len` bytes of text. `is_ascii` is true if the token declares it to be ASCII.
    fn text(&mut self, len: usize, is_ascii: bool) -> Result<Text<'de>> {
        let at = self.cursor.at;
        let bytes = self.cursor.take(len)?;
        match if is_ascii { text::ascii(bytes) } else { text::check(bytes) } {
            Some(text) => Ok(Text::Valid(text)),
            None if self.repairs_text => Ok(Text::Repaired(String::from_utf8_lossy(bytes).into())),
            None if is_ascii => {
                let good = bytes.iter().take_while(|byte| byte.is_ascii()).count();
                Err(Error::invalid_text(at + good, "ASCII, as its token says"))
            }
            None => Err(text::malformed(bytes, at)),
        }
    }

    /// Reads text that ends with a marker.
    fn long_text(&mut self, is_ascii: bool) -> Result<Text<'de>> {
        let rest = self.cursor.rest();
        let len = memchr::memchr(STRING_END, rest)
            .ok_or_else(|| self.cursor.truncated(rest.len() + 1))?;
        let text = self.text(len, is_ascii);
        self.cursor.at += 1;
        text
    }

    /// Charges a shared string to the expansion budget. `at` is the offset of the reference.
    fn shared(&mut self, text: Text<'de>, at: usize) -> Result<Text<'de>> {
        match &text {
            Text::Valid(valid) => self.budget.spend_shared(valid.len(), at)?,
            Text::Repaired(repaired) if self.repairs_text => {
                self.budget.spend_shared(repaired.len(), at)?;
            }
            Text::Repaired(_) => return Err(Error::invalid_text(at, "UTF-8")),
        }
        Ok(text)
    }

    fn shared_value(&mut self, slot: usize, at: usize) -> Result<Text<'de>> {
        match self.values.try_get(slot) {
            Some(text) => Ok(Text::Valid(text)),
            None => self.shared(self.values.get(slot, "value", at)?, at),
        }
    }

    fn short_string(&mut self, len: usize, is_ascii: bool) -> Result<Text<'de>> {
        let bytes = self.cursor.rest().get(..len).unwrap_or_default();
        let text = self.text(len, is_ascii);
        match &text {
            Ok(text) => self.values.add_text(text),
            // The string still takes its slot, since the caller may continue after the error.
            Err(_) => self.values.add_text(&Text::Repaired(String::from_utf8_lossy(bytes).into())),
        }
        text
    }

    pub(super) fn any_key(&mut self) -> Result<Text<'de>> {
        let at = self.cursor.at;
        let name = match self.cursor.byte()? {
            key::EMPTY => return Ok(Text::Valid("")),
            token @ key::SHORT_REFERENCE..key::SHORT_ASCII => {
                let slot = usize::from(token - key::SHORT_REFERENCE);
                return self.shared(self.names.get(slot, "name", at)?, at);
            }
            token @ key::LONG_REFERENCE..key::LONG => {
                let slot = wire::long_slot(token, self.cursor.byte()?);
                return self.shared(self.names.get(slot, "name", at)?, at);
            }
            token @ key::SHORT_ASCII..key::SHORT_UNICODE => {
                self.text(usize::from(token - key::SHORT_ASCII) + MIN_ASCII, true)?
            }
            token @ key::SHORT_UNICODE..=key::SHORT_UNICODE_LAST => {
                self.text(usize::from(token - key::SHORT_UNICODE) + MIN_UNICODE, false)?
            }
            key::LONG => self.long_text(false)?,
            token => return Err(wire::bad_token(at, token, "a key")),
        };
        self.names.add_text(&name);
        Ok(name)
    }

    /// Reads the two's complement of a big number.
    fn big<'a>(&mut self, room: &'a mut Room<'_>) -> Result<&'a [u8]> {
        let at = self.cursor.at;
        let len = bits::read_length(&mut self.cursor)?;
        if len > self.max_big_len {
            return Err(Limit::Digits.exceeded().at(at));
        }
        room.read(&mut self.cursor, len)
    }

    fn big_decimal<'a>(&mut self, room: &'a mut Room<'_>) -> Result<Uncommon<'de, 'a>> {
        let at = self.cursor.at;
        let scale = bits::read_i32(&mut self.cursor)?;
        if !wire::SCALES.contains(&scale) {
            return Err(Error::invalid(at, "the scale of a decimal is beyond 2^30"));
        }
        Ok(match self.big(room)? {
            // As in Jackson, a decimal with an empty payload is a plain zero.
            [] => Uncommon::Decimal(0, 0),
            unscaled => match Rare::big_as_i64(unscaled) {
                Some(small) => Uncommon::Decimal(small, scale),
                None => Uncommon::Rare(Rare::BigDecimal(Rare::trim_big(unscaled), scale)),
            },
        })
    }

    /// Reads what follows `token`. It is not generic, so that all visitors share its code.
    #[inline(never)]
    fn read_uncommon<'a>(
        &mut self,
        token: u8,
        room: &'a mut Room<'_>,
    ) -> Result<Uncommon<'de, 'a>> {
        let at = self.cursor.at - 1;
        let text = match token {
            SHORT_REFERENCE..EMPTY_STRING => {
                self.shared_value(usize::from(token - SHORT_REFERENCE), at)?
            }
            LONG_REFERENCE..=LONG_REFERENCE_LAST => {
                let slot = wire::long_slot(token, self.cursor.byte()?);
                self.shared_value(slot, at)?
            }
            EMPTY_STRING => Text::Valid(""),
            SHORT_ASCII..SHORT_UNICODE => {
                self.short_string(usize::from(token - SHORT_ASCII) + MIN_ASCII, true)?
            }
            SHORT_UNICODE..SMALL_INT => {
                self.short_string(usize::from(token - SHORT_UNICODE) + MIN_UNICODE, false)?
            }
            LONG_ASCII | LONG_UNICODE => self.long_text(token == LONG_ASCII)?,
            FLOAT32 => return bits::read_f32(&mut self.cursor).map(Uncommon::Float),
            BIG_INTEGER => {
                return Ok(Uncommon::Rare(Rare::BigInt(Rare::trim_big(self.big(room)?))));
            }
            BIG_DECIMAL => return self.big_decimal(room),
            BINARY_7BIT => {
                let len = bits::read_length(&mut self.cursor)?;
                return Ok(Uncommon::Rare(Rare::Binary(0, room.read(&mut self.cursor, len)?)));
            }
            BINARY_RAW => {
                let len = bits::read_length(&mut self.cursor)?;
                return self.cursor.take(len).map(Uncommon::RawBytes);
            }
            _ => return Err(wire::bad_token(at, token, "a value")),
        };
        Ok(Uncommon::Text(text))
    }

    #[inline(never)]
    pub(super) fn uncommon<V: Visit<'de, Self>>(&mut self, token: u8, visit: V) -> Result<V::Out> {
        match self.try_other_string(token) {
            Some(text) => visit.borrowed_str(text),
            None => self.rare(token, visit),
        }
    }

    #[inline(never)]
    fn rare<V: Visit<'de, Self>>(&mut self, token: u8, visit: V) -> Result<V::Out> {
        let mut scratch = core::mem::take(&mut self.scratch);
        let mut room = Room::new(&mut scratch);
        let out = match self.read_uncommon(token, &mut room)? {
            Uncommon::Text(Text::Valid(text)) => visit.borrowed_str(text),
            Uncommon::Text(Text::Repaired(text)) => visit.invalid_text(&text),
            Uncommon::Float(value) => visit.f32(value),
            Uncommon::Decimal(unscaled, scale) => visit.decimal(unscaled, scale),
            Uncommon::RawBytes(bytes) => visit.borrowed_bytes(0, bytes),
            Uncommon::Rare(value) => visit.rare(value),
        };
        scratch.clear();
        self.scratch = scratch;
        out
    }
}
