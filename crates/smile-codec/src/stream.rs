//! Streams: concatenated root values that share their tables, with headers and end markers between
//! them.
//!
//! A document has no length field, so its end is found by scanning its tokens. Unlike the reader,
//! this scan can pause at any byte and resume later.

use crate::wire::{
    self, FORMAT_NAME, Gap, MIN_ASCII, MIN_UNICODE, SHARED_NAMES, SHARED_VALUES, STRING_END, key,
    value::*,
};
use crate::{bits, read::Reader, read_tables::StreamTable};
use alloc::vec::Vec;
use bjson_api::{Boundary, Settings};
use bjson_core::{Budget, Cursor, Error, ErrorKind, Limit, Result};

/// Finds the end of a document by its tokens, and keeps the tables from one document to the next.
#[derive(Clone, Debug)]
pub struct Framer {
    settings: Settings,
    needs_header: bool,
    /// The flags of the latest header, if there has been one.
    header_flags: Option<u8>,
    names: StreamTable,
    values: StreamTable,
    /// The part of the expansion limit that earlier documents have not used. Without this, every
    /// tiny document could use up the whole limit by referring to long names from earlier
    /// documents.
    budget: Budget,
    /// The amount that the current document takes from `budget`.
    cost: usize,
    /// The offset of the next token.
    at: usize,
    /// The offset reached so far in the search for the end of that token's text.
    searched: usize,
    /// For each open container, whether it is an object.
    open: Vec<bool>,
    expects_key: bool,
    /// True if the current document refers to a slot that earlier damage has made unreliable.
    is_in_doubt: bool,
}

impl Framer {
    pub(crate) fn new(settings: Settings, needs_header: bool) -> Self {
        Self {
            settings,
            needs_header,
            header_flags: None,
            names: StreamTable::default(),
            values: StreamTable::default(),
            budget: Budget::new(&settings.limits, 0),
            cost: 0,
            at: 0,
            searched: 0,
            open: Vec::new(),
            expects_key: false,
            is_in_doubt: false,
        }
    }

    /// Returns true if the stream has had a header, or must have one.
    pub(crate) fn has_headers(&self) -> bool {
        self.needs_header || self.header_flags.is_some()
    }

    /// Records that the current document, of `len` bytes, is damaged. From here to the next header, a
    /// document can only be read if all its references are to strings from before the damage.
    pub(crate) fn distrust_tables(&mut self, len: usize) {
        // A key takes at least three bytes with its value, and a shared value at least two.
        self.names.distrust(len / 3);
        self.values.distrust(len / 2);
    }

    /// Returns the length of the members at the start of `bytes`, including the token that ends
    /// their object.
    pub(crate) fn rest_of_object(bytes: &[u8]) -> Option<usize> {
        let mut framer = Self::new(Settings::new(), false);
        framer.open.push(true);
        framer.expects_key = true;
        framer.scan_tokens(bytes).ok()
    }

    /// Returns true if the table with this flag is enabled.
    #[inline]
    fn shares(&self, flag: u8) -> bool {
        self.header_flags.unwrap_or(SHARED_NAMES) & flag != 0
    }

    /// Reads the header or end marker that `bytes` start with, if any.
    fn gap(&mut self, bytes: &[u8]) -> Result<Option<Gap>> {
        let gap = Gap::at(bytes, 0)?;
        match gap {
            Some(Gap::Header { flags }) => {
                self.header_flags = Some(flags);
                self.empty_tables();
            }
            _ if self.header_flags.is_some() => {}
            _ if self.needs_header => return Err(wire::no_header(0)),
            // Without headers, only the end marker separates one writer's output from the next.
            Some(Gap::EndMarker) => self.empty_tables(),
            None => {}
        }
        Ok(gap)
    }

    fn empty_tables(&mut self) {
        self.names = StreamTable::default();
        self.values = StreamTable::default();
        self.budget = Budget::new(&self.settings.limits, 0);
    }

    /// Finds the gap or the root value that `bytes` start with.
    fn scan(&mut self, bytes: &[u8]) -> Result<Boundary> {
        if self.at == 0 {
            if let Some(gap) = self.gap(bytes)? {
                return Ok(Boundary::Gap(gap.len()));
            }
        }
        self.scan_tokens(bytes).map(Boundary::Document)
    }

    /// Finds the end of the current root value.
    fn scan_tokens(&mut self, bytes: &[u8]) -> Result<usize> {
        let mut cursor = Cursor { bytes, at: self.at };
        loop {
            if self.expects_key { self.key(&mut cursor) } else { self.value(&mut cursor) }?;
            if self.open.is_empty() {
                self.at = 0;
                self.searched = 0;
                return Ok(cursor.at);
            }
            self.at = cursor.at;
        }
    }

    /// Moves past text that ends with a marker, and returns its length.
    fn long_text(&mut self, cursor: &mut Cursor<'_>) -> Result<usize> {
        let start = cursor.at;
        let from = self.searched.max(start);
        let found = memchr::memchr(STRING_END, &cursor.bytes[from..]);
        self.searched = found.map_or(cursor.bytes.len(), |len| from + len);
        cursor.take(self.searched + 1 - start).map(|text| text.len() - 1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let token = cursor.byte()?;
        let start = cursor.at;
        let len = match token {
            key::END_OBJECT => return self.close(),
            key::SHORT_REFERENCE..key::SHORT_ASCII => {
                return self.refer((token - key::SHORT_REFERENCE).into());
            }
            key::LONG_REFERENCE..key::LONG => {
                return self.refer(wire::long_slot(token, cursor.byte()?));
            }
            key::EMPTY => {
                self.expects_key = false;
                return Ok(());
            }
            key::SHORT_ASCII..key::SHORT_UNICODE => {
                cursor.take(usize::from(token - key::SHORT_ASCII) + MIN_ASCII)?.len()
            }
            key::SHORT_UNICODE..=key::SHORT_UNICODE_LAST => {
                cursor.take(usize::from(token - key::SHORT_UNICODE) + MIN_UNICODE)?.len()
            }
            key::LONG => self.long_text(cursor)?,
            _ => return Err(wire::bad_token(start - 1, token, "a key")),
        };
        self.expects_key = false;
        if self.shares(SHARED_NAMES) {
            self.names.add(start..start + len);
        }
        Ok(())
    }

    /// Accounts for a key that refers to `slot`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn refer(&mut self, slot: usize) -> Result<()> {
        self.expects_key = false;
        self.is_in_doubt |= self.names.is_in_doubt(slot);
        let cost = self.names.carried_len(slot).saturating_sub(Budget::FREE_LEN);
        self.cost = self.cost.saturating_add(cost);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let token = cursor.byte()?;
        let start = cursor.at;
        let rest = match token {
            SHORT_ASCII..SHORT_UNICODE => usize::from(token - SHORT_ASCII) + MIN_ASCII,
            SHORT_UNICODE..SMALL_INT => usize::from(token - SHORT_UNICODE) + MIN_UNICODE,
            SHORT_REFERENCE..EMPTY_STRING => {
                self.is_in_doubt |= self.values.is_in_doubt((token - SHORT_REFERENCE).into());
                0
            }
            EMPTY_STRING..INT32 | SMALL_INT..LONG_ASCII => 0,
            INT32 => bits::read_i32(cursor).map(|_| 0)?,
            INT64 => bits::read_i64(cursor).map(|_| 0)?,
            FLOAT32 => bits::F32_LEN,
            FLOAT64 => bits::F64_LEN,
            LONG_REFERENCE..=LONG_REFERENCE_LAST => {
                self.is_in_doubt |= self.values.is_in_doubt(wire::long_slot(token, cursor.byte()?));
                0
            }
            LONG_ASCII | LONG_UNICODE => self.long_text(cursor).map(|_| 0)?,
            BINARY_RAW => self.length(cursor)?,
            BINARY_7BIT | BIG_INTEGER => bits::spread_len(self.length(cursor)?),
            BIG_DECIMAL => {
                bits::read_i32(cursor)?;
                bits::spread_len(self.length(cursor)?)
            }
            START_ARRAY | START_OBJECT if self.open.len() >= self.settings.limits.depth => {
                return Err(Limit::Depth.exceeded().at(start - 1));
            }
            START_ARRAY | START_OBJECT => {
                self.open.push(token == START_OBJECT);
                0
            }
            END_ARRAY if self.open.last() == Some(&false) => return self.close(),
            _ => return Err(wire::bad_token(start - 1, token, "a value")),
        };
        cursor.take(rest)?;
        if matches!(token, SHORT_ASCII..SMALL_INT) && self.shares(SHARED_VALUES) {
            self.values.add(start..start + rest);
        }
        self.expects_key = self.open.last() == Some(&true);
        Ok(())
    }

    fn length(&self, cursor: &mut Cursor<'_>) -> Result<usize> {
        let at = cursor.at;
        let len = bits::read_length(cursor)?;
        if len > self.settings.limits.document {
            Err(Limit::Document.exceeded().at(at))
        } else {
            Ok(len)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self) -> Result<()> {
        self.open.pop();
        self.expects_key = self.open.last() == Some(&true);
        Ok(())
    }
}

impl bjson_api::Framer for Framer {
    const NAME: &'static str = FORMAT_NAME;

    type Reader<'de> = Reader<'de>;

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        if bytes.is_empty() {
            return Ok(Boundary::More);
        }
        match self.scan(bytes) {
            Err(error) if error.kind() == ErrorKind::Truncated && !ended => Ok(Boundary::More),
            cut => cut,
        }
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Reader<'de>> {
        if self.needs_header && self.header_flags.is_none() {
            return Err(wire::no_header(0));
        } else if self.is_in_doubt {
            let cause = "the document uses a shared string that was lost to earlier damage";
            return Err(Error::invalid(0, cause));
        }
        let names = self.names.lend(self.shares(SHARED_NAMES));
        let values = self.values.lend(self.shares(SHARED_VALUES));
        let mut budget = self.budget.min(Budget::new(&self.settings.limits, 0));
        budget.earn(document.len());
        Ok(Reader::resume(Cursor::new(document), [names, values], budget, &self.settings))
    }

    fn release(&mut self, document: &[u8]) {
        self.is_in_doubt = false;
        self.names.commit(document);
        self.values.commit(document);
        self.budget.earn(document.len());
        self.budget.spend_at_most(core::mem::take(&mut self.cost));
    }

    bjson_api::renamed_methods!(passed);
}
