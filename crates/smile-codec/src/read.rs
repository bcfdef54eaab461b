//! The reader.

use crate::wire::{
    self, Gap, MIN_ASCII, MIN_UNICODE, SHARED_NAMES, SHARED_VALUES, STRING_END, key, value::*,
};
use crate::{Options, bits, shared::Seen};
use alloc::{boxed::Box, vec::Vec};
use bjson_core::{
    Budget, Cursor, Depth, Error, Limit, Limits, Next, Rare, Result, Source, Visit, scan, text,
};

/// Reads one Smile document.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    pub(crate) cursor: Cursor<'de>,
    depth: Depth,
    budget: Budget,
    big_bytes: usize,
    names: Seen<'de>,
    values: Seen<'de>,
}

/// Moves past any headers and end markers, and returns the flags of the last header.
#[inline]
fn pass_gaps(cursor: &mut Cursor<'_>) -> Result<Option<u8>> {
    let mut latest = None;
    while let Some(gap) = Gap::at(cursor.rest(), cursor.at)? {
        cursor.at += gap.len();
        if let Gap::Header { flags } = gap {
            latest = Some(flags);
        }
    }
    Ok(latest)
}

impl<'de> Reader<'de> {
    #[inline]
    pub(crate) fn new(bytes: &'de [u8], options: &Options) -> Result<Self> {
        let mut cursor = Cursor::new(bytes);
        let flags = pass_gaps(&mut cursor)?;
        if options.switches.header && !bytes.starts_with(&wire::MAGIC) {
            return Err(wire::no_header(0));
        }
        Ok(Self::resume(
            cursor,
            flags.unwrap_or(SHARED_NAMES),
            [&[], &[]],
            &options.settings.limits,
        ))
    }

    /// Starts at a root value, with the names and values that earlier ones have shared.
    #[inline]
    pub(crate) fn resume(
        cursor: Cursor<'de>,
        flags: u8,
        carried: [&'de [Box<str>]; 2],
        limits: &Limits,
    ) -> Self {
        Self {
            cursor,
            depth: Depth(limits.depth),
            budget: Budget::new(limits, cursor.bytes.len()),
            big_bytes: limits.big_bytes(),
            names: Seen::new(flags & SHARED_NAMES != 0, carried[0]),
            values: Seen::new(flags & SHARED_VALUES != 0, carried[1]),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ascii(&mut self, len: usize) -> Result<&'de str> {
        self.cursor.ascii(len).ok_or_else(|| self.not_ascii(len))
    }

    #[cold]
    fn not_ascii(&self, len: usize) -> Error {
        let Some(bytes) = self.cursor.rest().get(..len) else { return self.cursor.short(len) };
        let good = bytes.iter().take_while(|byte| byte.is_ascii()).count();
        Error::invalid(self.cursor.at + good, "the text under an ASCII token is not ASCII")
    }

    #[inline]
    fn unicode(&mut self, len: usize) -> Result<&'de str> {
        let at = self.cursor.at;
        text::beyond_ascii(self.cursor.take(len)?, at)
    }

    #[inline(never)]
    fn long_text(&mut self, is_ascii: bool) -> Result<&'de str> {
        let rest = self.cursor.rest();
        let len =
            memchr::memchr(STRING_END, rest).ok_or_else(|| self.cursor.short(rest.len() + 1))?;
        let text = if is_ascii { self.ascii(len) } else { self.unicode(len) }?;
        self.cursor.at += 1;
        Ok(text)
    }

    /// Reads the string of a token from `SHORT_ASCII` up to `SMALL_INT`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn short_string(&mut self, token: u8) -> Result<&'de str> {
        let text = match token {
            ..SHORT_UNICODE => self.ascii(usize::from(token - SHORT_ASCII) + MIN_ASCII)?,
            _ => self.unicode(usize::from(token - SHORT_UNICODE) + MIN_UNICODE)?,
        };
        self.values.add(text);
        Ok(text)
    }

    #[inline]
    fn shared_value(&mut self, slot: usize, at: usize) -> Result<&'de str> {
        let text = self.values.get(slot, "value", at)?;
        self.budget.spend(text.len(), at).map(|()| text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn int32(&mut self) -> Result<i32> {
        bits::read_vint(&mut self.cursor, bits::NARROW, u32::MAX.into())
            .map(|zigzag| bits::unzigzag(zigzag) as i32)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn int64(&mut self) -> Result<i64> {
        bits::read_vint(&mut self.cursor, bits::WIDE, u64::MAX).map(bits::unzigzag)
    }

    fn big(&mut self) -> Result<Vec<u8>> {
        let (at, len) = (self.cursor.at, bits::read_length(&mut self.cursor)?);
        if len > self.big_bytes {
            return Err(Limit::Digits.passed().at(at));
        }
        bits::read_bytes(&mut self.cursor, len)
    }

    fn big_decimal(&mut self) -> Result<(Vec<u8>, i32)> {
        let (at, scale) = (self.cursor.at, self.int32()?);
        if !wire::SCALES.contains(&scale) {
            return Err(Error::invalid(at, "the scale of a decimal is beyond 2^30"));
        }
        // As in Jackson, a decimal of no bytes is a plain zero.
        self.big()
            .map(|unscaled| if unscaled.is_empty() { (unscaled, 0) } else { (unscaled, scale) })
    }

    #[inline(never)]
    fn uncommon<V: Visit<'de, Self>>(&mut self, token: u8, visit: V) -> Result<V::Out> {
        let at = self.cursor.at - 1;
        match token {
            SHORT_REFERENCE..EMPTY_STRING => {
                visit.borrowed_str(self.shared_value(usize::from(token - SHORT_REFERENCE), at)?)
            }
            LONG_REFERENCE..=LONG_REFERENCE_LAST => {
                let slot = wire::long_slot(token, self.cursor.byte()?);
                visit.borrowed_str(self.shared_value(slot, at)?)
            }
            EMPTY_STRING => visit.borrowed_str(""),
            LONG_ASCII | LONG_UNICODE => visit.borrowed_str(self.long_text(token == LONG_ASCII)?),
            FLOAT32 => visit.f32(bits::read_f32(&mut self.cursor)?),
            BIG_INTEGER => visit.rare(Rare::BigInt(Rare::trim_big(&self.big()?))),
            BIG_DECIMAL => {
                let (unscaled, scale) = self.big_decimal()?;
                visit.rare(Rare::BigDecimal(Rare::trim_big(&unscaled), scale))
            }
            BINARY_7BIT => {
                let len = bits::read_length(&mut self.cursor)?;
                visit.rare(Rare::Binary(0, &bits::read_bytes(&mut self.cursor, len)?))
            }
            BINARY_RAW => {
                let len = bits::read_length(&mut self.cursor)?;
                visit.borrowed_bytes(0, self.cursor.take(len)?)
            }
            _ => Err(wire::bad_token(at, token, "a value")),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shared_name(&mut self, slot: usize, at: usize) -> Result<&'de str> {
        let name = self.names.get(slot, "name", at)?;
        self.budget.spend(name.len(), at).map(|()| name)
    }

    #[inline(never)]
    fn uncommon_key(&mut self, token: u8) -> Result<&'de str> {
        let name = match token {
            key::EMPTY => return Ok(""),
            key::SHORT_UNICODE..=key::SHORT_UNICODE_LAST => {
                self.unicode(usize::from(token - key::SHORT_UNICODE) + MIN_UNICODE)?
            }
            key::LONG => self.long_text(false)?,
            _ => return Err(wire::bad_token(self.cursor.at - 1, token, "a key")),
        };
        self.names.add(name);
        Ok(name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self) -> Result<()> {
        self.depth.enter(self.cursor.at - 1)
    }

    /// Takes the next token if it is in `tokens`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token_in(&mut self, tokens: core::ops::Range<u8>) -> Option<u8> {
        let token = self.cursor.peek().filter(|token| tokens.contains(token))?;
        self.cursor.at += 1;
        Some(token)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn small_int(token: u8) -> i32 {
    bits::unzigzag((token - SMALL_INT).into()) as i32
}

impl<'de> Source<'de> for Reader<'de> {
    type Frame = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.cursor.byte()? {
            // A jump table takes longer than a test, and floats come in long runs.
            token if token == FLOAT64 => visit.f64(bits::read_f64(&mut self.cursor)?),
            token @ SHORT_ASCII..SMALL_INT => visit.borrowed_str(self.short_string(token)?),
            token @ SMALL_INT..LONG_ASCII => visit.i32(small_int(token)),
            START_ARRAY => self.enter().and_then(|()| visit.array(self, ())),
            START_OBJECT => self.enter().and_then(|()| visit.object(self, ())),
            NULL => visit.null(),
            token @ (FALSE | TRUE) => visit.bool(token == TRUE),
            INT32 => visit.i32(self.int32()?),
            INT64 => visit.i64(self.int64()?),
            token => self.uncommon(token, visit),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, (): &mut ()) -> Result<bool> {
        let ends = self.cursor.eat(END_ARRAY);
        if ends {
            self.depth.leave();
        }
        Ok(!ends)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, (): &mut ()) -> Result<Next<'de>> {
        let at = self.cursor.at;
        Ok(Next::Key(match self.cursor.byte()? {
            token @ key::SHORT_REFERENCE..key::SHORT_ASCII => {
                self.shared_name(usize::from(token - key::SHORT_REFERENCE), at)?
            }
            key::END_OBJECT => {
                self.depth.leave();
                return Ok(Next::End);
            }
            token @ key::SHORT_ASCII..key::SHORT_UNICODE => {
                let name = self.ascii(usize::from(token - key::SHORT_ASCII) + MIN_ASCII)?;
                self.names.add(name);
                name
            }
            token @ key::LONG_REFERENCE..key::LONG => {
                let slot = wire::long_slot(token, self.cursor.byte()?);
                self.shared_name(slot, at)?
            }
            token => self.uncommon_key(token)?,
        }))
    }

    #[inline]
    fn take_null(&mut self) -> Result<bool> {
        Ok(self.cursor.eat(NULL))
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        Some(self.cursor.at)
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        pass_gaps(&mut self.cursor)?;
        self.cursor.finish()
    }

    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        self.token_in(SHORT_ASCII..SMALL_INT).map(|token| self.short_string(token)).transpose()
    }

    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(self.token_in(FALSE..TRUE + 1).map(|token| token == TRUE))
    }

    #[inline]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        Ok(if self.cursor.eat(INT32) {
            Some(self.int32()?.into())
        } else if self.cursor.eat(INT64) {
            Some(self.int64()?)
        } else {
            self.token_in(SMALL_INT..LONG_ASCII).map(|token| small_int(token).into())
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        // With no error of its own, this is small enough for serde's code to inline.
        let Some(&[FLOAT64, groups @ ..]) = scan::ahead::<11>(self.cursor.bytes, self.cursor.at)
        else {
            return Ok(None);
        };
        Ok(bits::f64_of(groups).inspect(|_| self.cursor.at += 11))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_array(&mut self) -> Result<Option<()>> {
        if self.cursor.eat(START_ARRAY) { self.enter().map(Some) } else { Ok(None) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_object(&mut self) -> Result<Option<()>> {
        if self.cursor.eat(START_OBJECT) { self.enter().map(Some) } else { Ok(None) }
    }
}
