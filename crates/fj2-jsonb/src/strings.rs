//! Reading strings in their six encodings, and symbols.

use crate::{read::Reader, scalars::misplaced, wire::*};
use alloc::{string::String, sync::Arc};
use bjson_core::{Error, Key, Result, text};
use byteorder::{BigEndian, ByteOrder, LittleEndian};

/// Text that may be kept.
#[derive(Clone, Debug)]
pub(crate) enum Text<'de> {
    Borrowed(&'de str),
    Shared(Arc<str>),
}

impl core::ops::Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl<'de> From<Text<'de>> for Key<'de> {
    #[inline]
    fn from(text: Text<'de>) -> Self {
        match text {
            Text::Borrowed(text) => Self::Str(text),
            Text::Shared(text) => Self::Decoded(text),
        }
    }
}

impl<'de> Reader<'de> {
    /// Reads what follows the tag of a string. If that gives `None`, the text is in `scratch`.
    #[inline(never)]
    pub(crate) fn string_of(&mut self, tag: u8) -> Result<Option<Text<'de>>> {
        let at = self.cursor.at - 1;
        let bytes = match tag {
            STR_ASCII_FIX..STR_ASCII => self.cursor.take((tag - STR_ASCII_FIX).into())?,
            STR_ASCII => match self.int()? {
                entry @ ..0 => return self.symbol_text(entry, at).map(Some),
                len => self.cursor.take(len as usize)?,
            },
            STR_UTF8..=STR_GB18030 => self.sized()?,
            _ => return Err(misplaced(at, tag, "a string")),
        };
        let start = self.cursor.at - bytes.len();
        self.scratch.clear();
        let is_sound = match (tag, bytes) {
            (STR_UTF8, _) => {
                return text::beyond_ascii(bytes, start).map(|text| Some(Text::Borrowed(text)));
            }
            (STR_UTF16, [0xff, 0xfe, units @ ..]) | (STR_UTF16LE, units) => {
                utf16::<LittleEndian>(units, &mut self.scratch)
            }
            (STR_UTF16, [0xfe, 0xff, units @ ..]) | (STR_UTF16 | STR_UTF16BE, units) => {
                utf16::<BigEndian>(units, &mut self.scratch)
            }
            _ if let Some(ascii) = text::ascii(bytes) => return Ok(Some(Text::Borrowed(ascii))),
            (STR_GB18030, _) => gb18030(bytes, start, &mut self.scratch)?,
            _ => {
                self.scratch.extend(bytes.iter().map(|&byte| char::from(byte)));
                true
            }
        };
        if is_sound {
            Ok(None)
        } else {
            Err(Error::invalid(start, format_args!("the text is not {}", &name(tag)[4..])))
        }
    }

    /// Reads what follows the tag of a string, to keep it.
    pub(crate) fn text_of(&mut self, tag: u8) -> Result<Text<'de>> {
        Ok(self.string_of(tag)?.unwrap_or_else(|| Text::Shared(self.scratch.as_str().into())))
    }

    pub(crate) fn string(&mut self) -> Result<Text<'de>> {
        let tag = self.cursor.byte()?;
        self.text_of(tag)
    }

    /// Reads the use or the definition of a symbol, as a key or a class name has it.
    #[inline]
    pub(crate) fn symbol(&mut self) -> Result<Text<'de>> {
        let (at, tag) = (self.cursor.at, self.cursor.byte()?);
        if is_int32(tag) {
            let number = self.int32_of(tag)?;
            return self.symbol_text(number, at - 1);
        }
        let text = self.text_of(tag)?;
        let number = self
            .int()?
            .try_into()
            .map_err(|_| Error::invalid(at, "a symbol is defined with a negative number"))?;
        self.symbols.define(number, at, &text);
        Ok(text)
    }

    /// What the symbol `number` stands for at offset `at`. A negative one is in the external table.
    #[inline]
    pub(crate) fn symbol_text(&mut self, number: i32, at: usize) -> Result<Text<'de>> {
        let found = match u32::try_from(number) {
            Ok(number) => self.symbols.get(number, at).cloned(),
            Err(_) => self.external.as_ref().and_then(|table| table.get(number)).map(Text::Shared),
        };
        let text = found.ok_or_else(|| self.undefined(number, at))?;
        self.budget.spend(text.len(), at).map(|()| text)
    }

    #[cold]
    fn undefined(&self, number: i32, at: usize) -> Error {
        let entry = number.unsigned_abs();
        match &self.external {
            _ if number >= 0 => Error::invalid(at, format_args!("symbol {number} is not defined")),
            Some(table) => Error::invalid(
                at,
                format_args!("the symbol table has {} entries, not {entry}", table.count()),
            ),
            None => Error::invalid(
                at,
                format_args!("entry {entry} of an external symbol table is used; give that table"),
            )
            .needing("symbol_table"),
        }
    }
}

fn utf16<Order: ByteOrder>(bytes: &[u8], out: &mut String) -> bool {
    let (units, odd) = bytes.as_chunks::<2>();
    out.reserve(units.len() * 3);
    let mut decoded = char::decode_utf16(units.iter().map(|unit| Order::read_u16(unit)));
    odd.is_empty() && decoded.all(|decoded| decoded.map(|whole| out.push(whole)).is_ok())
}

/// Decodes as Java does, by the standard of 2022. The decoder is that of browsers, which has a euro sign
/// at 0x80, and other characters for nineteen of private use.
#[cfg(feature = "gb18030")]
fn gb18030(mut bytes: &[u8], _: usize, out: &mut String) -> Result<bool> {
    const THEIRS: &str = "\u{9fb4}\u{9fb5}\u{9fb6}\u{9fb7}\u{9fb8}\u{9fb9}\u{9fba}\u{9fbb}\
        \u{fe10}\u{fe11}\u{fe12}\u{fe13}\u{fe14}\u{fe15}\u{fe16}\u{fe17}\u{fe18}\u{fe19}";
    const PRIVATE: &str = "\u{e81e}\u{e826}\u{e82b}\u{e82c}\u{e832}\u{e843}\u{e854}\u{e864}\
        \u{e78d}\u{e78f}\u{e78e}\u{e790}\u{e791}\u{e792}\u{e793}\u{e794}\u{e795}\u{e796}";
    let decoded = encoding_rs::GB18030.decode_without_bom_handling_and_without_replacement(bytes);
    let Some(text) = decoded else { return Ok(false) };
    for found in text.chars() {
        let private = || THEIRS.chars().zip(PRIVATE.chars()).find(|pair| pair.0 == found);
        let (meant, rest) = match bytes {
            [0..=0x7f, rest @ ..] => (found, rest),
            [0xa3, 0xa0, rest @ ..] => ('\u{e5e5}', rest),
            [0x81..=0xfe, b'0'..=b'9', _, _, rest @ ..] => {
                (private().map_or(found, |pair| pair.1), rest)
            }
            [0x81..=0xfe, _, rest @ ..] => (found, rest),
            _ => return Ok(false),
        };
        out.push(meant);
        bytes = rest;
    }
    Ok(true)
}

#[cfg(not(feature = "gb18030"))]
fn gb18030(_: &[u8], at: usize, _: &mut String) -> Result<bool> {
    Err(Error::invalid(
        at,
        "the text is in GB18030; turn on the gb18030 feature of fj2-jsonb to read it",
    ))
}
