//! The reader, and its fast paths.

mod uncommon;

use crate::bits;
use crate::read_tables::{ReadTable, Text};
use crate::wire::{
    self, Gap, MIN_ASCII, MIN_UNICODE, SHARED_NAMES, SHARED_VALUES, STRING_END, key, value::*,
};
use alloc::vec::Vec;
use bjson_api::Settings;
use bjson_core::{
    Budget, Cursor, Depth, Key, Kind, Loss, Next, Quirks, Result, Source, Visit, scan, text, varint,
};

/// Reads one Smile document.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    pub(crate) cursor: Cursor<'de>,
    depth: Depth,
    pub(crate) budget: Budget,
    /// The maximum size of a big number, in bytes.
    max_big_len: usize,
    /// True if invalid text is repaired instead of rejected.
    pub(crate) repairs_text: bool,
    names: ReadTable<'de>,
    pub(crate) values: ReadTable<'de>,
    /// Scratch space for long 7-bit data. It is empty between values.
    scratch: Vec<u8>,
}

/// Moves past any headers and end markers, and returns the flags of the last header.
#[inline]
fn skip_gaps(cursor: &mut Cursor<'_>) -> Result<Option<u8>> {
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
    pub(crate) fn new(bytes: &'de [u8], settings: &Settings, needs_header: bool) -> Result<Self> {
        let mut cursor = Cursor::new(bytes);
        let flags = skip_gaps(&mut cursor)?.unwrap_or(SHARED_NAMES);
        if needs_header && !bytes.starts_with(&wire::MAGIC) {
            return Err(wire::no_header(0));
        }
        let tables = [SHARED_NAMES, SHARED_VALUES].map(|flag| ReadTable::new(flags & flag != 0));
        Ok(Self::resume(cursor, tables, Budget::new(&settings.limits, bytes.len()), settings))
    }

    /// Creates a reader at a root value, given the state of the name and value tables at that
    /// point.
    #[inline]
    pub(crate) fn resume(
        cursor: Cursor<'de>,
        [names, values]: [ReadTable<'de>; 2],
        budget: Budget,
        settings: &Settings,
    ) -> Self {
        Self {
            cursor,
            depth: Depth(settings.limits.depth),
            budget,
            max_big_len: settings.limits.big_bytes(),
            repairs_text: settings.lossy,
            names,
            values,
            scratch: Vec::new(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn enter(&mut self) -> Result<()> {
        self.depth.enter(self.cursor.at - 1)
    }

    /// Reads a 64-bit integer, or any integer near the end of the input.
    #[inline(never)]
    fn try_other_integer(&mut self) -> Option<i64> {
        let mut cursor = self.cursor;
        let value = match cursor.byte().ok()? {
            INT64 => bits::read_i64(&mut cursor).ok()?,
            INT32 => bits::read_i32(&mut cursor).ok()?.into(),
            token @ SMALL_INT..LONG_ASCII => small_int(token).into(),
            _ => return None,
        };
        self.cursor.at = cursor.at;
        Some(value)
    }

    /// Consumes the next token if it is in `tokens`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token_in(&mut self, tokens: core::ops::Range<u8>) -> Option<u8> {
        let token = self.cursor.peek().filter(|token| tokens.contains(token))?;
        self.cursor.at += 1;
        Some(token)
    }
}

/// The fast paths for text. Each one consumes nothing and returns `None` if the input is invalid
/// or unusual.
impl<'de> Reader<'de> {
    #[inline]
    fn try_unicode(&mut self, len: usize) -> Option<&'de str> {
        let text = text::check(self.cursor.rest().get(..len)?)?;
        self.cursor.at += len;
        Some(text)
    }

    /// Reads the string of a token from `SHORT_ASCII` up to `SMALL_INT`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_short_string(&mut self, token: u8) -> Option<&'de str> {
        let text = match token {
            ..SHORT_UNICODE => self.cursor.ascii(usize::from(token - SHORT_ASCII) + MIN_ASCII)?,
            _ => self.try_unicode(usize::from(token - SHORT_UNICODE) + MIN_UNICODE)?,
        };
        self.values.add(text);
        Some(text)
    }

    /// Reads the string of any other token: an empty, a shared or a long one.
    #[inline(never)]
    fn try_other_string(&mut self, token: u8) -> Option<&'de str> {
        match token {
            EMPTY_STRING => Some(""),
            SHORT_REFERENCE..EMPTY_STRING => {
                self.values.try_get(usize::from(token - SHORT_REFERENCE))
            }
            LONG_ASCII | LONG_UNICODE => {
                let rest = self.cursor.rest();
                let bytes = &rest[..memchr::memchr(STRING_END, rest)?];
                let text =
                    if token == LONG_ASCII { text::ascii(bytes) } else { text::check(bytes) }?;
                self.cursor.at += bytes.len() + 1;
                Some(text)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn try_unicode_key(&mut self, token: u8) -> Option<&'de str> {
        let name = self.try_unicode(usize::from(token - key::SHORT_UNICODE) + MIN_UNICODE)?;
        self.names.add(name);
        Some(name)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn small_int(token: u8) -> i32 {
    varint::unzigzag((token - SMALL_INT).into()) as i32
}

impl<'de> Source<'de> for Reader<'de> {
    type Frame = ();

    const QUIRKS: Quirks = Quirks::NONE.with_types(&[Kind::Bytes, Kind::Decimal]);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.cursor.byte()? {
            // The guard tests for a double before the jump table, since doubles come in long runs.
            token if token == FLOAT64 => visit.f64(bits::read_f64(&mut self.cursor)?),
            token @ SHORT_ASCII..SMALL_INT => match self.try_short_string(token) {
                Some(text) => visit.borrowed_str(text),
                None => self.uncommon(token, visit),
            },
            token @ SMALL_INT..LONG_ASCII => visit.i32(small_int(token)),
            START_ARRAY => {
                self.enter()?;
                visit.array(self, ())
            }
            START_OBJECT => {
                self.enter()?;
                visit.object(self, ())
            }
            NULL => visit.null(),
            token @ (FALSE | TRUE) => visit.bool(token == TRUE),
            INT32 => visit.i32(bits::read_i32(&mut self.cursor)?),
            INT64 => visit.i64(bits::read_i64(&mut self.cursor)?),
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
        let name = match self.cursor.byte()? {
            token @ key::SHORT_REFERENCE..key::SHORT_ASCII => {
                self.names.try_get(usize::from(token - key::SHORT_REFERENCE))
            }
            key::END_OBJECT => {
                self.depth.leave();
                return Ok(Next::End);
            }
            token @ key::SHORT_ASCII..key::SHORT_UNICODE => {
                let name = self.cursor.ascii(usize::from(token - key::SHORT_ASCII) + MIN_ASCII);
                name.inspect(|name| self.names.add(name))
            }
            token @ key::LONG_REFERENCE..key::LONG => {
                self.names.try_get(wire::long_slot(token, self.cursor.byte()?))
            }
            token @ key::SHORT_UNICODE..=key::SHORT_UNICODE_LAST => self.try_unicode_key(token),
            _ => None,
        };
        let Some(name) = name else {
            self.cursor.at = at;
            return Ok(Next::Other);
        };
        Ok(Next::Key(name))
    }

    #[inline(never)]
    fn other_key(&mut self, (): &mut (), _: bool) -> Result<Option<Key<'de>>> {
        Ok(Some(match self.any_key()? {
            Text::Valid(name) => Key::Str(name),
            Text::Repaired(name) => Key::Repaired(name),
        }))
    }

    fn key_repair(&self) -> Loss {
        Loss::InvalidText
    }

    fn repair_text(&mut self, on: bool) -> bool {
        core::mem::replace(&mut self.repairs_text, on)
    }

    fn is_past_invalid_text(&self) -> bool {
        true
    }

    fn give_up(&mut self) {
        self.cursor = Cursor::new(&[END_ARRAY]);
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
        skip_gaps(&mut self.cursor)?;
        self.cursor.finish()
    }

    /// Skipped strings are never passed to the caller, so they do not count against the expansion
    /// limit.
    #[inline]
    fn skip(&mut self) -> Result<()> {
        let budget = core::mem::replace(&mut self.budget, Budget::UNLIMITED);
        let checked = bjson_core::check_value(self);
        self.budget = budget;
        checked
    }

    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        let Some(token) = self.cursor.peek() else { return Ok(None) };
        self.cursor.at += 1;
        let text = match token {
            SHORT_ASCII..SMALL_INT => self.try_short_string(token),
            _ => self.try_other_string(token),
        };
        if text.is_none() {
            self.cursor.at -= 1;
        }
        Ok(text)
    }

    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(self.token_in(FALSE..TRUE + 1).map(|token| token == TRUE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        let word = scan::ahead(self.cursor.bytes, self.cursor.at).map(|it| u64::from_le_bytes(*it));
        let short = match word.map(|word| (word as u8, word >> 8)) {
            Some((INT32, varint)) => bits::i32_of(varint),
            Some((token @ SMALL_INT..LONG_ASCII, _)) => Some((small_int(token), 0)),
            _ => None,
        };
        let Some((value, len)) = short else { return Ok(self.try_other_integer()) };
        self.cursor.at += 1 + len;
        Ok(Some(value.into()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        // This function has no error path, which keeps it small enough to be inlined into serde's
        // code.
        const LEN: usize = 1 + bits::F64_LEN;
        let Some(&[FLOAT64, groups @ ..]) = scan::ahead::<LEN>(self.cursor.bytes, self.cursor.at)
        else {
            return Ok(None);
        };
        Ok(bits::f64_of(groups).inspect(|_| self.cursor.at += LEN))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_doubles<const N: usize>(&mut self) -> Option<[f64; N]> {
        const ITEM: usize = 1 + bits::F64_LEN;
        let end = self.cursor.at.wrapping_add(2 + N * ITEM);
        let [START_ARRAY, items @ .., END_ARRAY] = self.cursor.bytes.get(self.cursor.at..end)?
        else {
            return None;
        };
        let mut doubles = [0.0; N];
        for (index, double) in doubles.iter_mut().enumerate() {
            let &[FLOAT64, groups @ ..] = scan::ahead::<ITEM>(items, index * ITEM)? else {
                return None;
            };
            *double = bits::f64_of(groups)?;
        }
        (self.depth.0 > 0).then_some(doubles).inspect(|_| self.cursor.at = end)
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
