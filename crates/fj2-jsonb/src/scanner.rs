//! Reads strings and symbols, the tokens that need more state than a cursor has.

use crate::encodings::{Decoded, Encoded, Text};
use crate::symbols::{Defined, Definition, External};
use crate::{numbers, wire::*};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use bjson_core::{Budget, Cursor, Error, Result, text};
use core::ops::Range;

/// How to handle text that is not valid in its encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BadText {
    Refuse,
    Repair,
}

/// A position in a document, with the symbols that are known there.
#[derive(Clone, Debug)]
pub(crate) struct Scanner<'de> {
    pub(crate) cursor: Cursor<'de>,
    pub(crate) budget: Budget,
    /// Using a symbol of up to this length is not charged to `budget`.
    pub(crate) free_len: usize,
    pub(crate) bad_text: BadText,
    /// The most recent string that could not be borrowed.
    pub(crate) scratch: String,
    pub(crate) symbols: Defined<'de>,
    pub(crate) external: Option<Arc<External>>,
    /// If set, receives every definition of a symbol.
    pub(crate) log: Option<Vec<Definition<'de>>>,
    /// True if a reference has been skimmed over.
    pub(crate) has_met_reference: bool,
    /// The byte range of the null members that repeat the key of the most recent reference.
    pub(crate) stale_nulls: Range<usize>,
}

/// What follows the tag of a string.
pub(crate) enum Stored<'de> {
    Bytes(Encoded<'de>),
    /// An entry of the external table.
    External(Text<'de>),
}

impl<'de> Scanner<'de> {
    #[inline]
    pub(crate) fn new(
        cursor: Cursor<'de>,
        budget: Budget,
        bad_text: BadText,
        external: Option<Arc<External>>,
    ) -> Self {
        Self {
            cursor,
            budget,
            free_len: Budget::FREE_LEN,
            bad_text,
            scratch: String::new(),
            symbols: Defined::default(),
            external,
            log: None,
            has_met_reference: false,
            stale_nulls: 0..0,
        }
    }

    /// Creates a scanner for the same input that starts at `at`, knows no symbols, and repairs
    /// invalid text.
    pub(crate) fn restart(&self, at: usize) -> Self {
        let cursor = Cursor { bytes: self.cursor.bytes, at };
        Self::new(cursor, self.budget, BadText::Repair, self.external.clone())
    }

    /// Takes the next tag if `test` accepts it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn tag_if(&mut self, test: impl FnOnce(u8) -> bool) -> Option<u8> {
        let tag = self.cursor.peek().filter(|&tag| test(tag))?;
        self.cursor.at += 1;
        Some(tag)
    }

    /// Reads the string after `tag`, if it is short and ASCII.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn short_ascii_after(&mut self, tag: u8) -> Option<&'de str> {
        match tag {
            STR_ASCII_FIX..STR_ASCII => self.cursor.ascii((tag - STR_ASCII_FIX).into()),
            _ => None,
        }
    }

    /// Reads the string after `tag` if it has a separate length field and can be borrowed.
    /// Otherwise moves back to the tag.
    #[inline(never)]
    pub(crate) fn try_long_string_after(&mut self, tag: u8) -> Option<&'de str> {
        let at = self.cursor.at - 1;
        let text = match (tag, self.cursor.peek()) {
            (STR_UTF8, _) => numbers::sized(&mut self.cursor).ok().and_then(text::check),
            // A negative length names an entry of the external table.
            (STR_ASCII, Some(..INT32_NUM_MIN)) => {
                numbers::sized(&mut self.cursor).ok().and_then(text::ascii)
            }
            _ => None,
        };
        if text.is_none() {
            self.cursor.at = at;
        }
        text
    }

    /// Reads what follows the tag of a string value, or of a symbol used as a value, without
    /// decoding it.
    #[inline]
    pub(crate) fn stored_after(&mut self, tag: u8) -> Result<Stored<'de>> {
        let at = self.cursor.at - 1;
        let bytes = match tag {
            ..STR_ASCII => self.cursor.take((tag - STR_ASCII_FIX).into())?,
            STR_UTF8..=STR_GB18030 => numbers::sized(&mut self.cursor)?,
            STR_ASCII | SYMBOL.. => match numbers::int(&mut self.cursor)? {
                entry @ ..0 => return self.external_entry(entry, at).map(Stored::External),
                len if tag == STR_ASCII => self.cursor.take(len as usize)?,
                _ => {
                    let cause = "only a symbol of the external table can be a value";
                    return Err(Error::invalid(at, cause));
                }
            },
        };
        Ok(Stored::Bytes(Encoded { tag, bytes, start: self.cursor.at - bytes.len() }))
    }

    /// Decodes a string, into `scratch` unless it can be borrowed.
    #[inline]
    pub(crate) fn decode(&mut self, encoded: Encoded<'de>) -> Result<Decoded<'de>> {
        match encoded.decode(&mut self.scratch)? {
            Decoded::Repaired if self.bad_text == BadText::Refuse => Err(encoded.error()),
            decoded => Ok(decoded),
        }
    }

    /// Reads what follows the tag of a string, as text that can be kept.
    #[inline(never)]
    pub(crate) fn text_after(&mut self, tag: u8) -> Result<Text<'de>> {
        if !matches!(tag, STR_ASCII_FIX..SYMBOL) {
            return Err(unexpected(self.cursor.at - 1, tag, "a string"));
        }
        Ok(match self.stored_after(tag)? {
            Stored::External(text) => text,
            Stored::Bytes(encoded) => match self.decode(encoded)? {
                Decoded::Borrowed(text) => Text::Borrowed(text),
                Decoded::Copied => Text::Shared(self.scratch.as_str().into()),
                Decoded::Repaired => Text::Repaired(self.scratch.as_str().into()),
            },
        })
    }

    /// Reads the next key if it is short and ASCII, or is the use of such a symbol, and if no reference
    /// follows it. One bounds check covers all of this, so it declines keys near the end of the input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn common_key(&mut self) -> Option<&'de str> {
        let ahead = self.cursor.bytes.get(self.cursor.at..)?.first_chunk::<33>()?;
        let (text, size) = match (usize::from(ahead[0].wrapping_sub(STR_ASCII_FIX)), ahead) {
            (len @ ..32, _) => (text::ascii_at(ahead, 1, len)?, 1 + len),
            (_, &[SYMBOL, number @ ..INT32_BYTE_MIN, ..]) => {
                let text = self.symbols.borrowed(number.into())?;
                (Some(text).filter(|text| text.len() <= self.free_len)?, 2)
            }
            _ => return None,
        };
        if ahead[size] == REFERENCE {
            return None;
        }
        self.cursor.at += size;
        Some(text)
    }

    /// Reads any other key that is a short ASCII string or symbol.
    #[inline(never)]
    pub(crate) fn other_short_key(&mut self) -> Option<&'de str> {
        self.common_key_definition().or_else(|| self.uncommon_short_key())
    }

    /// Like [`common_key`](Self::common_key), for a key that defines a symbol.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn common_key_definition(&mut self) -> Option<&'de str> {
        let ahead = self.cursor.bytes.get(self.cursor.at..)?.first_chunk::<35>()?;
        let len = usize::from(ahead[1].wrapping_sub(STR_ASCII_FIX));
        if ahead[0] != SYMBOL || len >= 32 || self.log.is_some() {
            return None;
        }
        let (text, number) = (text::ascii_at(ahead, 2, len)?, ahead[2 + len]);
        let is_common = number < INT32_BYTE_MIN && ahead[3 + len] != REFERENCE;
        if !is_common || !self.symbols.try_define(number.into(), text) {
            return None;
        }
        self.cursor.at += 3 + len;
        Some(text)
    }

    #[inline(never)]
    fn uncommon_short_key(&mut self) -> Option<&'de str> {
        let tag = self.tag_if(|_| true)?;
        let text = if tag == SYMBOL { self.try_symbol() } else { self.short_ascii_after(tag) };
        match text {
            Some(text) => self.after_key(text),
            None => self.cursor.at -= 1,
        }
        text
    }

    /// Reads the next key if it is a string or a symbol.
    pub(crate) fn text_key(&mut self) -> Result<Option<Text<'de>>> {
        let tag = self.tag_if(|tag| matches!(tag, STR_ASCII_FIX..=SYMBOL));
        tag.map(|tag| if tag == SYMBOL { self.symbol() } else { self.text_after(tag) }).transpose()
    }

    /// Reads a path or a zone ID. It must be valid text, because a repair would change what it
    /// refers to.
    #[inline]
    pub(crate) fn name(&mut self) -> Result<Text<'de>> {
        let at = self.cursor.at;
        let tag = self.cursor.byte()?;
        match self.short_ascii_after(tag) {
            Some(text) => Ok(Text::Borrowed(text)),
            None => unrepaired(self.text_after(tag)?, at),
        }
    }

    /// Reads what follows the tag of a class name, which must be valid text.
    #[inline]
    pub(crate) fn class_name(&mut self) -> Result<Text<'de>> {
        let at = self.cursor.at;
        match self.try_symbol() {
            Some(text) => Ok(Text::Borrowed(text)),
            None => unrepaired(self.symbol()?, at),
        }
    }

    /// A fast path for [`symbol`](Self::symbol) that handles what Java usually writes: a one-byte
    /// number for a short ASCII name. `None` means that nothing was consumed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_symbol(&mut self) -> Option<&'de str> {
        let tag = self.cursor.peek()?;
        if tag >= INT32_BYTE_MIN {
            return self.try_definition(tag);
        }
        match self.symbols.get(tag.into(), self.cursor.at) {
            Some(&Text::Borrowed(text)) if text.len() <= self.free_len => {
                self.cursor.at += 1;
                Some(text)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn try_definition(&mut self, tag: u8) -> Option<&'de str> {
        let STR_ASCII_FIX..STR_ASCII = tag else { return None };
        let at = self.cursor.at;
        let mut ahead = Cursor { at: at + 1, ..self.cursor };
        let text = ahead.ascii((tag - STR_ASCII_FIX).into())?;
        let number = ahead.peek().filter(|&number| number < INT32_BYTE_MIN)?;
        self.cursor.at = ahead.at + 1;
        if self.log.is_some() || !self.symbols.try_define(number.into(), text) {
            self.define(number.into(), at, Text::Borrowed(text));
        }
        Some(text)
    }

    /// Reads the use or the definition of a symbol, which follows the tag of a key or a class name.
    #[inline(never)]
    pub(crate) fn symbol(&mut self) -> Result<Text<'de>> {
        let at = self.cursor.at;
        let tag = self.cursor.byte()?;
        if is_int32(tag) {
            let number = numbers::int32_after(&mut self.cursor, tag)?;
            return match number.try_into() {
                Ok(number) => self.use_symbol(number, at - 1),
                Err(_) => self.external_entry(number, at - 1),
            };
        }
        let text = self.text_after(tag)?;
        let Ok(number) = numbers::int(&mut self.cursor)?.try_into() else {
            return Err(Error::invalid(at, "a symbol is defined with a negative number"));
        };
        self.define(number, at, text.clone());
        Ok(text)
    }

    #[inline(never)]
    fn define(&mut self, number: u32, at: usize, text: Text<'de>) {
        if let Some(log) = &mut self.log {
            log.push(Definition { number, at, text: text.clone() });
        }
        self.symbols.define(number, text);
    }

    fn use_symbol(&mut self, number: u32, at: usize) -> Result<Text<'de>> {
        let Some(text) = self.symbols.get(number, at).cloned() else {
            return Err(Error::invalid(at, format_args!("symbol {number} is not defined")));
        };
        self.budget.spend(text.len().saturating_sub(self.free_len), at)?;
        // The definition may have been in a skipped value, where invalid text is not an error.
        if self.bad_text == BadText::Refuse { unrepaired(text, at) } else { Ok(text) }
    }

    /// Returns the external table entry with this negative number. The caller supplied the entries,
    /// so using them does not count against the expansion limit.
    fn external_entry(&self, number: i32, at: usize) -> Result<Text<'de>> {
        let entry = number.unsigned_abs();
        let Some(table) = &self.external else {
            let cause =
                format!("entry {entry} of an external symbol table is used; provide that table");
            return Err(Error::invalid(at, cause).suggest_option("symbol_table"));
        };
        table.get(number).map(Text::Shared).ok_or_else(|| {
            let count = table.count();
            Error::invalid(
                at,
                format_args!("entry {entry} is used, but the symbol table has {count} entries"),
            )
        })
    }
}

/// Returns an error if the text at offset `at` has been repaired.
fn unrepaired(text: Text<'_>, at: usize) -> Result<Text<'_>> {
    match text {
        Text::Repaired(_) => Err(Error::invalid(at, "a name is not valid text")),
        text => Ok(text),
    }
}
