//! The reader.

mod large_objects;
mod references;

use crate::encodings::{Decoded, Text};
use crate::prefix::Prefix;
use crate::scanner::{BadText, Scanner, Stored};
use crate::{numbers, shortcuts, symbols::External, wire::*};
use alloc::{sync::Arc, vec::Vec};
use bjson_core::{
    Budget, Cursor, Depth, Key, Kind, Limits, Loss, Next, Quirks, Rare, Result, Source, Transcoder,
    Visit, Wrap,
};
use bjson_sharing::reference::References;

/// The frame of an object, which has no count.
const UNCOUNTED: usize = usize::MAX;

/// Reads one JSONB document.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    pub(crate) scanner: Scanner<'de>,
    /// The offset of the root value.
    pub(crate) root: usize,
    pub(crate) depth: Depth,
    /// The depth that is allowed at the root.
    root_depth: Depth,
    /// The maximum size of a big number, in bytes.
    max_big_len: usize,
    /// True if string values are only checked, and are not passed to the visitor.
    only_checks: bool,
    /// True if a reference that matches several values is read as null.
    lossy: bool,
    /// The offset after the latest string value that could not be decoded.
    invalid_string_end: usize,
    /// The targets of the references, computed when the first one is followed.
    references: Option<Arc<References>>,
    /// The offsets of the references that are being followed, outermost first.
    following: Vec<usize>,
}

/// The options that affect reading.
#[derive(Clone, Debug)]
pub(crate) struct ReadOptions {
    pub(crate) limits: Limits,
    pub(crate) lossy: bool,
    pub(crate) prefix: Prefix,
    pub(crate) external: Option<Arc<External>>,
}

/// A string value, after its tag has been read.
enum StringValue<'de> {
    Decoded(Decoded<'de>),
    External(Text<'de>),
}

impl<'de> Reader<'de> {
    #[inline]
    pub(crate) fn new(bytes: &'de [u8], options: ReadOptions) -> Result<Self> {
        let root = options.prefix.root(bytes)?;
        Ok(Self::at(Cursor { bytes, at: root }, options))
    }

    /// Creates a reader for the document that extends from the position of `cursor` to its end.
    #[inline]
    pub(crate) fn at(cursor: Cursor<'de>, options: ReadOptions) -> Self {
        let ReadOptions { limits, lossy, external, .. } = options;
        let budget = Budget::new(&limits, cursor.rest().len());
        let bad_text = if lossy { BadText::Repair } else { BadText::Refuse };
        let scanner = Scanner::new(cursor, budget, bad_text, external);
        Self { lossy, ..Self::over(scanner, Depth(limits.depth), limits.big_bytes()) }
    }

    #[inline]
    fn over(scanner: Scanner<'de>, depth: Depth, max_big_len: usize) -> Self {
        Self {
            root: scanner.cursor.at,
            scanner,
            depth,
            root_depth: depth,
            max_big_len,
            only_checks: false,
            lossy: false,
            invalid_string_end: 0,
            references: None,
            following: Vec::new(),
        }
    }

    /// Checks the next value and moves past it. Nothing is passed to the caller, so nothing
    /// counts against the expansion limit.
    pub(crate) fn check(&mut self, bad_text: BadText) -> Result<()> {
        let budget = core::mem::replace(&mut self.scanner.budget, Budget::UNLIMITED);
        let bad_text = core::mem::replace(&mut self.scanner.bad_text, bad_text);
        self.only_checks = true;
        let checked = bjson_core::check_value(self);
        self.only_checks = false;
        self.scanner.bad_text = bad_text;
        self.scanner.budget = budget;
        checked
    }

    #[inline(never)]
    fn string_after(&mut self, tag: u8) -> Result<StringValue<'de>> {
        let encoded = match self.scanner.stored_after(tag)? {
            Stored::Bytes(encoded) => encoded,
            Stored::External(text) => return Ok(StringValue::External(text)),
        };
        let needs_no_decoding = self.only_checks
            && (self.scanner.bad_text == BadText::Repair || encoded.is_plainly_valid());
        let decoded = if needs_no_decoding {
            Ok(Decoded::Borrowed(""))
        } else {
            self.scanner.decode(encoded)
        };
        decoded
            .map(StringValue::Decoded)
            .inspect_err(|_| self.invalid_string_end = self.scanner.cursor.at)
    }

    #[inline(never)]
    fn any_string<V: Visit<'de, Self>>(&mut self, tag: u8, visit: V) -> Result<V::Out> {
        let string = self.string_after(tag)?;
        let text = match &string {
            StringValue::Decoded(Decoded::Borrowed(text)) => return visit.borrowed_str(text),
            StringValue::Decoded(Decoded::Repaired) => {
                return visit.invalid_text(&self.scanner.scratch);
            }
            StringValue::Decoded(Decoded::Copied) => self.scanner.scratch.as_str(),
            StringValue::External(text) => text,
        };
        visit.str(text)
    }

    #[inline]
    fn decimal<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let cursor = &mut self.scanner.cursor;
        let scale = numbers::narrow_long(cursor, "a scale")?;
        if cursor.eat(BIGINT) {
            return visit.rare(Rare::BigDecimal(numbers::big(cursor, self.max_big_len)?, scale));
        }
        cursor.eat(BIGINT_LONG);
        visit.decimal(numbers::long(cursor)?, scale)
    }

    #[inline(never)]
    fn uncommon_scalar<V: Visit<'de, Self>>(&mut self, tag: u8, visit: V) -> Result<V::Out> {
        let cursor = &mut self.scanner.cursor;
        match tag {
            INT8 => visit.i8(i8::from_be_bytes(cursor.array()?)),
            INT16 => visit.i16(i16::from_be_bytes(cursor.array()?)),
            DOUBLE_NUM_0 | DOUBLE_NUM_1 => visit.f64((tag - DOUBLE_NUM_0).into()),
            DOUBLE_LONG => visit.f64(numbers::long(cursor)? as f64),
            FLOAT_INT => {
                visit.f32(numbers::narrow_long(cursor, "the integer form of a float")? as f32)
            }
            FLOAT => visit.f32(f32::from_be_bytes(cursor.array()?)),
            DECIMAL_LONG => visit.decimal(numbers::long(cursor)?, 0),
            BIGINT_LONG => visit.rare(Rare::BigInt(&numbers::long(cursor)?.to_be_bytes())),
            BIGINT => visit.rare(Rare::BigInt(numbers::big(cursor, self.max_big_len)?)),
            BINARY => visit.borrowed_bytes(0, numbers::sized(cursor)?),
            TIMESTAMP_WITH_TIMEZONE => {
                let date = numbers::date(cursor)?;
                let time = numbers::time(cursor)?;
                visit.rare(Rare::ZonedDateTime(date, time, &self.scanner.name()?))
            }
            _ => visit.rare(numbers::rare_after(cursor, tag)?),
        }
    }

    /// Goes one level down, for the tag that has just been read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self) -> Result<()> {
        self.depth.enter(self.scanner.cursor.at - 1)
    }

    /// Enters the array after `tag`, and returns its count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_array(&mut self, tag: u8) -> Result<usize> {
        self.enter()?;
        match tag {
            ARRAY => numbers::length(&mut self.scanner.cursor),
            _ => Ok((tag - ARRAY_FIX).into()),
        }
    }

    /// Reads a class name, and stops before its value.
    #[inline]
    pub(crate) fn enter_class(&mut self) -> Result<Text<'de>> {
        self.enter()?;
        self.scanner.class_name()
    }

    #[inline(never)]
    fn typed<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let class = self.enter_class()?;
        let out = visit.wrapped(self, Wrap::Class(&class));
        self.depth.leave();
        out
    }
}

impl<'de> Source<'de> for Reader<'de> {
    /// The number of items that are left.
    type Frame = usize;

    const QUIRKS: Quirks = Quirks::NONE.with_enum_ordinals().with_types(&[
        Kind::Bytes,
        Kind::DateTime,
        Kind::Decimal,
        Kind::Instant,
        Kind::LocalDate,
        Kind::LocalDateTime,
        Kind::LocalTime,
        Kind::ZonedDateTime,
    ]);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let cursor = &mut self.scanner.cursor;
        match cursor.byte()? {
            tag @ (..=INT32 | INT32_NUM_MIN..) => visit.i32(numbers::int32_after(cursor, tag)?),
            tag @ STR_ASCII_FIX..=SYMBOL => match self.scanner.short_ascii_after(tag) {
                Some(text) => visit.borrowed_str(text),
                None => self.any_string(tag, visit),
            },
            tag @ ARRAY_FIX..=ARRAY => {
                let count = self.enter_array(tag)?;
                visit.array(self, count)
            }
            OBJECT => {
                self.enter()?;
                visit.object(self, UNCOUNTED)
            }
            NULL => visit.null(),
            tag @ (FALSE | TRUE) => visit.bool(tag == TRUE),
            DOUBLE => visit.f64(f64::from_be_bytes(cursor.array()?)),
            DECIMAL => self.decimal(visit),
            tag @ INT64..INT32_NUM_MIN => visit.i64(numbers::int64_after(cursor, tag)?),
            TYPED_ANY => self.typed(visit),
            REFERENCE => self.reference(visit),
            tag => self.uncommon_scalar(tag, visit),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, left: &mut usize) -> Result<bool> {
        let Some(fewer) = left.checked_sub(1) else {
            self.depth.leave();
            return Ok(false);
        };
        *left = fewer;
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, _: &mut usize) -> Result<Next<'de>> {
        if self.scanner.cursor.eat(OBJECT_END) {
            self.depth.leave();
            return Ok(Next::End);
        }
        let key = self.scanner.common_key().or_else(|| self.scanner.other_short_key());
        Ok(key.map_or(Next::Other, Next::Key))
    }

    fn other_key(&mut self, _: &mut usize, _: bool) -> Result<Option<Key<'de>>> {
        let Some(text) = self.scanner.text_key()? else { return Ok(Some(Key::Value)) };
        self.scanner.after_key(&text);
        Ok(Some(text.into()))
    }

    fn key_repair(&self) -> Loss {
        Loss::InvalidText
    }

    fn repair_text(&mut self, on: bool) -> bool {
        let bad_text = if on { BadText::Repair } else { BadText::Refuse };
        core::mem::replace(&mut self.scanner.bad_text, bad_text) == BadText::Repair
    }

    fn is_past_invalid_text(&self) -> bool {
        self.invalid_string_end == self.scanner.cursor.at
    }

    #[inline]
    fn take_null(&mut self) -> Result<bool> {
        Ok(self.scanner.cursor.eat(NULL) || (self.lossy && self.take_ambiguous_reference()?))
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        Some(self.scanner.cursor.at)
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.scanner.cursor.finish()
    }

    #[inline]
    fn remaining(&self, &left: &usize) -> Option<usize> {
        (left != UNCOUNTED).then_some(left)
    }

    /// Java writes strings that end in half an emoji, so invalid text in a skipped value is not
    /// an error.
    #[inline]
    fn skip(&mut self) -> Result<()> {
        self.check(BadText::Repair)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        let Some(tag) = self.scanner.tag_if(|tag| matches!(tag, STR_ASCII_FIX..=STR_UTF8)) else {
            return Ok(None);
        };
        Ok(self.scanner.short_ascii_after(tag).or_else(|| self.scanner.try_long_string_after(tag)))
    }

    #[inline(never)]
    fn try_transcoded<'a>(&mut self, out: &'a mut Transcoder) -> Option<&'a str> {
        shortcuts::transcoded(&mut self.scanner.cursor, out)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_scalar<'a>(&mut self, kind: Kind, unscaled: &'a mut [u8; 8]) -> Option<Rare<'a>> {
        shortcuts::scalar(&mut self.scanner.cursor, kind, unscaled)
    }

    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(self.scanner.tag_if(|tag| matches!(tag, FALSE | TRUE)).map(|tag| tag == TRUE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        Ok(shortcuts::integer(&mut self.scanner.cursor))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        Ok(shortcuts::double(&mut self.scanner.cursor))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_doubles<const N: usize>(&mut self) -> Option<[f64; N]> {
        if self.depth.0 > 0 { shortcuts::doubles(&mut self.scanner.cursor) } else { None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_array(&mut self) -> Result<Option<usize>> {
        let tag = self.scanner.tag_if(|tag| matches!(tag, ARRAY_FIX..=ARRAY));
        tag.map(|tag| self.enter_array(tag)).transpose()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_object(&mut self) -> Result<Option<usize>> {
        if !self.scanner.cursor.eat(OBJECT) {
            return Ok(None);
        }
        self.enter()?;
        Ok(Some(UNCOUNTED))
    }
}
