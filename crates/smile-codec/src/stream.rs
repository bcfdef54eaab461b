//! Streams: root values end to end, with tables that carry on, and headers and end markers between.
//!
//! A document has no length, so its end is found by passing over its tokens. Unlike the reader, this
//! pass can stop at any byte and go on later.

use crate::wire::{
    self, Gap, MIN_ASCII, MIN_UNICODE, SHARED_NAMES, SHARED_VALUES, STRING_END, key, value::*,
};
use crate::{Options, bits, read::Reader, shared::Carried};
use alloc::vec::Vec;
use bjson_api::{Boundary, Codec, Settings};
use bjson_core::{Budget, Cursor, ErrorKind, Limit, Result, text};

/// Finds the end of a document by its tokens, and keeps the tables from one document to the next.
#[derive(Clone, Debug)]
pub struct Framer {
    settings: Settings,
    /// None while the header is still due.
    flags: Option<u8>,
    names: Carried,
    values: Carried,
    /// Pays for the long names of earlier documents, which no one document's budget would bound.
    budget: Budget,
    /// The offset of the next token, and how far the search for the end of its text has come.
    at: usize,
    searched: usize,
    /// For each open container, whether it is an object.
    open: Vec<bool>,
    key_is_due: bool,
}

impl Framer {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            settings: options.settings,
            flags: (!options.switches.header).then_some(SHARED_NAMES),
            names: Carried::default(),
            values: Carried::default(),
            budget: Budget::new(&options.settings.limits, 0),
            at: 0,
            searched: 0,
            open: Vec::new(),
            key_is_due: false,
        }
    }

    fn gap(&mut self, bytes: &[u8]) -> Result<Option<Boundary>> {
        let gap = Gap::at(bytes, 0)?;
        match gap {
            Some(Gap::Header { flags }) => self.flags = Some(flags),
            _ if self.flags.is_none() && !bytes.is_empty() => return Err(wire::no_header(0)),
            _ => {}
        }
        if gap.is_some() {
            (self.names, self.values) = Default::default();
        }
        Ok(gap.map(|gap| Boundary::Gap(gap.len())))
    }

    /// Passes tokens up to the end of the root value.
    fn scan(&mut self, bytes: &[u8]) -> Result<Boundary> {
        let mut cursor = Cursor { bytes, at: self.at };
        loop {
            if self.key_is_due { self.key(&mut cursor) } else { self.value(&mut cursor) }?;
            if self.open.is_empty() {
                self.at = 0;
                self.budget.earn(cursor.at);
                self.searched = 0;
                return Ok(Boundary::Document(cursor.at));
            }
            self.at = cursor.at;
        }
    }

    /// Passes text that ends with a marker, and returns its length.
    fn long_text(&mut self, cursor: &mut Cursor<'_>) -> Result<usize> {
        let (start, from) = (cursor.at, self.searched.max(cursor.at));
        let found = memchr::memchr(STRING_END, &cursor.bytes[from..]);
        self.searched = found.map_or(cursor.bytes.len(), |len| from + len);
        cursor.take(self.searched + 1 - start).map(|text| text.len() - 1)
    }

    /// Gives a slot to the `len` bytes from `start` on, if the table of this `flag` is on.
    #[inline]
    fn share(&mut self, flag: u8, bytes: &[u8], start: usize, len: usize) -> Result<()> {
        if self.flags.is_some_and(|flags| flags & flag != 0) {
            text::utf8(&bytes[start..][..len], start)?;
            if flag == SHARED_NAMES { &mut self.names } else { &mut self.values }
                .add(start..start + len);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let (token, start) = (cursor.byte()?, cursor.at);
        let len = match token {
            key::END_OBJECT => return self.close(),
            key::SHORT_REFERENCE..key::SHORT_ASCII => {
                return self.refer((token - key::SHORT_REFERENCE).into(), start);
            }
            key::LONG_REFERENCE..key::LONG => {
                return self.refer(wire::long_slot(token, cursor.byte()?), start);
            }
            key::EMPTY => return self.refer(usize::MAX, start),
            key::SHORT_ASCII..key::SHORT_UNICODE => {
                cursor.take(usize::from(token - key::SHORT_ASCII) + MIN_ASCII)?.len()
            }
            key::SHORT_UNICODE..=key::SHORT_UNICODE_LAST => {
                cursor.take(usize::from(token - key::SHORT_UNICODE) + MIN_UNICODE)?.len()
            }
            key::LONG => self.long_text(cursor)?,
            _ => return Err(wire::bad_token(start - 1, token, "a key")),
        };
        self.key_is_due = false;
        self.share(SHARED_NAMES, cursor.bytes, start, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn refer(&mut self, slot: usize, after_token: usize) -> Result<()> {
        self.key_is_due = false;
        self.budget.spend(
            self.names.carried_len(slot).saturating_sub(key::MAX_SHORT_ASCII),
            after_token - 1,
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let (token, start) = (cursor.byte()?, cursor.at);
        let rest = match token {
            SHORT_ASCII..SHORT_UNICODE => usize::from(token - SHORT_ASCII) + MIN_ASCII,
            SHORT_UNICODE..SMALL_INT => usize::from(token - SHORT_UNICODE) + MIN_UNICODE,
            SHORT_REFERENCE..INT32 | SMALL_INT..LONG_ASCII => 0,
            INT32 => bits::read_vint(cursor, bits::NARROW, u32::MAX.into()).map(|_| 0)?,
            INT64 => bits::read_vint(cursor, bits::WIDE, u64::MAX).map(|_| 0)?,
            FLOAT32 => 5,
            FLOAT64 => 10,
            LONG_REFERENCE..=LONG_REFERENCE_LAST => 1,
            LONG_ASCII | LONG_UNICODE => self.long_text(cursor).map(|_| 0)?,
            BINARY_RAW => self.length(cursor)?,
            BINARY_7BIT | BIG_INTEGER => bits::spread_len(self.length(cursor)?),
            BIG_DECIMAL => {
                bits::read_vint(cursor, bits::NARROW, u32::MAX.into())?;
                bits::spread_len(self.length(cursor)?)
            }
            START_ARRAY | START_OBJECT if self.open.len() >= self.settings.limits.depth => {
                return Err(Limit::Depth.passed().at(start - 1));
            }
            START_ARRAY | START_OBJECT => {
                self.open.push(token == START_OBJECT);
                0
            }
            END_ARRAY if self.open.last() == Some(&false) => return self.close(),
            _ => return Err(wire::bad_token(start - 1, token, "a value")),
        };
        cursor.take(rest)?;
        if let SHORT_ASCII..SMALL_INT = token {
            self.share(SHARED_VALUES, cursor.bytes, start, rest)?;
        }
        self.key_is_due = self.open.last() == Some(&true);
        Ok(())
    }

    fn length(&self, cursor: &mut Cursor<'_>) -> Result<usize> {
        let (at, len) = (cursor.at, bits::read_length(cursor)?);
        if len > self.settings.limits.document {
            Err(Limit::Document.passed().at(at))
        } else {
            Ok(len)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self) -> Result<()> {
        self.open.pop();
        self.key_is_due = self.open.last() == Some(&true);
        Ok(())
    }
}

impl bjson_api::Framer for Framer {
    const NAME: &'static str = Options::NAME;

    type Reader<'de> = Reader<'de>;

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        if bytes.is_empty() {
            return Ok(Boundary::More);
        }
        let gap = if self.at == 0 { self.gap(bytes) } else { Ok(None) };
        match gap.and_then(|gap| gap.map_or_else(|| self.scan(bytes), Ok)) {
            Err(error) if error.kind() == ErrorKind::Truncated && !ended => Ok(Boundary::More),
            cut => cut,
        }
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Reader<'de>> {
        let flags = self.flags.ok_or_else(|| wire::no_header(0))?;
        let carried = [&*self.names.before, &*self.values.before];
        Ok(Reader::resume(Cursor::new(document), flags, carried, &self.settings.limits))
    }

    fn release(&mut self, document: &[u8]) {
        self.names.commit(document);
        self.values.commit(document);
    }

    bjson_api::renamed_methods!(passed);
}
