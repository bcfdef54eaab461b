//! The writer. It picks the forms that Java picks, and for text beyond Latin-1 always UTF-8.

use crate::{Options, symbols::External, wire::*};
use alloc::{sync::Arc, vec::Vec};
use bjson_api::Interner;
use bjson_core::scan::{self, Block};
use bjson_core::{
    Buffer, Encoder, Error, ErrorKind, Hms, Kind, Loss, Rare, Result, Sink, Wrap, Ymd,
};
use byteorder::{BigEndian, ByteOrder};

const MAX_FIX_ITEMS: usize = (ARRAY - ARRAY_FIX - 1) as usize;
const MAX_FIX_STRING: usize = (STR_ASCII - STR_ASCII_FIX - 1) as usize;

/// Writes JSONB documents.
#[derive(Debug)]
pub struct Writer {
    out: Buffer,
    start: usize,
    symbols: Interner,
    external: Option<Arc<External>>,
    names_as_symbols: bool,
    /// Whether a key may be anything but a plain string.
    special_keys: bool,
    length_prefix: bool,
    /// The counts of long arrays that were not known beforehand, and the offsets at which they are
    /// due. They are put in at the end, so that no byte moves more than once.
    late_counts: Vec<(usize, i32)>,
}

/// An open array.
#[derive(Debug, Default)]
pub struct Frame {
    tag_at: usize,
    items: usize,
    announced: Option<usize>,
}

/// The shortest form of an int32, and its length.
#[cfg_attr(not(debug_assertions), inline(always))]
fn int32(value: i32) -> ([u8; 8], usize) {
    match value {
        -16..48 => ([value as u8, 0, 0, 0, 0, 0, 0, 0], 1),
        _ => packed(value, [INT32_BYTE_ZERO, INT32_SHORT_ZERO, INT32]),
    }
}

/// The form of two, three or five bytes, with these tags.
#[cfg_attr(not(debug_assertions), inline(always))]
fn packed(value: i32, [byte_zero, short_zero, full]: [u8; 3]) -> ([u8; 8], usize) {
    let [a, b, c, d] = value.to_be_bytes();
    if BYTE_RANGE.contains(&value.into()) {
        ([byte_zero.wrapping_add(c), d, 0, 0, 0, 0, 0, 0], 2)
    } else if SHORT_RANGE.contains(&value.into()) {
        ([short_zero.wrapping_add(b), c, d, 0, 0, 0, 0, 0], 3)
    } else {
        ([full, a, b, c, d, 0, 0, 0], 5)
    }
}

#[inline]
fn length(len: usize) -> Result<i32> {
    let cause = "a length of 2 GiB or more cannot be written; split the value";
    len.try_into().map_err(|_| Error::new(ErrorKind::TooLarge, cause).in_format("fastjson2 JSONB"))
}

impl Writer {
    #[inline]
    pub(crate) fn new(out: Vec<u8>, options: &Options) -> Self {
        let out = Buffer::from(out);
        Self {
            start: out.end(),
            out,
            symbols: Interner::default(),
            external: options.external.clone(),
            names_as_symbols: options.names_as_symbols,
            special_keys: options.names_as_symbols || options.external.is_some(),
            length_prefix: options.length_prefix,
            late_counts: Vec::new(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tag(&mut self, tag: u8) -> Result<()> {
        self.out.push(tag);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fixed<const N: usize>(&mut self, tag: u8, bytes: [u8; N]) -> Result<()> {
        self.out.put_with(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |[first, rest @ ..]: &mut [u8; 9]| {
                *first = tag;
                rest[..N].copy_from_slice(&bytes);
                N + 1
            },
        );
        Ok(())
    }

    fn sized(&mut self, tag: u8, bytes: &[u8]) -> Result<()> {
        self.tag(tag).and_then(|()| self.i32(length(bytes.len())?))?;
        self.out.put_slice(bytes);
        Ok(())
    }

    #[inline(never)]
    fn any_string(&mut self, text: &str) -> Result<()> {
        // In UTF-8, only characters beyond Latin-1 have a byte above this one.
        const LAST_LATIN1_LEAD: u8 = 0xc3;
        if text.is_ascii() {
            return self.sized(STR_ASCII, text.as_bytes());
        } else if text.bytes().any(|byte| byte > LAST_LATIN1_LEAD) {
            return self.sized(STR_UTF8, text.as_bytes());
        }
        match text.chars().count() {
            len @ ..=MAX_FIX_STRING => self.tag(STR_ASCII_FIX + len as u8),
            len => self.tag(STR_ASCII).and_then(|()| self.i32(length(len)?)),
        }?;
        text.chars().for_each(|latin1| self.out.push(latin1 as u8));
        Ok(())
    }

    /// Writes `tag` and a symbol for `name`, if the external table has one or it may be `defined`.
    #[inline(never)]
    fn symbol(&mut self, tag: u8, name: &str, defined: bool) -> Result<()> {
        if let Some(entry) = self.external.as_ref().and_then(|table| table.number(name)) {
            return self.tag(tag).and_then(|()| self.i32(entry));
        } else if !defined {
            return self.str(name);
        }
        let (number, is_new) = self.symbols.intern(name);
        self.tag(tag)?;
        if is_new {
            self.str(name)?;
        }
        self.i32(length(number)?)
    }

    fn date(&mut self, tag: u8, Ymd(year, month, day): Ymd) -> Result<()> {
        let [high, low] = year.to_be_bytes();
        self.fixed(tag, [high, low, month, day])
    }

    fn time(&mut self, Hms(hour, minute, second, nanos): Hms) -> Result<()> {
        self.out.put([hour, minute, second]);
        self.i32(nanos as i32)
    }

    fn epoch(&mut self, millis: i64) -> Result<()> {
        let count = |unit: i64| i32::try_from(millis / unit).ok().filter(|_| millis % unit == 0);
        match (count(1000), count(60_000)) {
            (Some(seconds), _) => self.fixed(TIMESTAMP_SECONDS, seconds.to_be_bytes()),
            (_, Some(minutes)) => self.fixed(TIMESTAMP_MINUTES, minutes.to_be_bytes()),
            _ => self.fixed(TIMESTAMP_MILLIS, millis.to_be_bytes()),
        }
    }

    #[cold]
    fn end_long_array(&mut self, frame: &Frame) -> Result<()> {
        if frame.announced.is_some() {
            return Err(Error::new(
                ErrorKind::Mismatch,
                "a sequence has not the length that it announced",
            ));
        }
        self.out[frame.tag_at] = ARRAY;
        self.late_counts.push((frame.tag_at + 1, length(frame.items)?));
        Ok(())
    }

    #[inline(never)]
    fn insert_late_counts(&mut self) {
        self.late_counts.sort_unstable();
        let mut end = self.out.end();
        let mut shift: usize = self.late_counts.iter().map(|&(_, count)| int32(count).1).sum();
        self.out.put_zeros(shift);
        for (at, count) in self.late_counts.drain(..).rev() {
            let (bytes, len) = int32(count);
            self.out.copy_within(at..end, at + shift);
            (end, shift) = (at, shift - len);
            self.out[at + shift..][..len].copy_from_slice(&bytes[..len]);
        }
    }
}

fn big_as_i64(bytes: &[u8]) -> Option<i64> {
    Rare::big_as_i128(bytes)?.try_into().ok()
}

impl Sink for Writer {
    type Frame = Frame;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn null(&mut self) -> Result<()> {
        self.tag(NULL)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.tag(if value { TRUE } else { FALSE })
    }

    #[inline]
    fn i8(&mut self, value: i8) -> Result<()> {
        self.fixed(INT8, value.to_be_bytes())
    }

    #[inline]
    fn i16(&mut self, value: i16) -> Result<()> {
        self.fixed(INT16, value.to_be_bytes())
    }

    #[inline]
    fn i32(&mut self, value: i32) -> Result<()> {
        let (bytes, len) = int32(value);
        self.out.put_first(bytes, len);
        Ok(())
    }

    #[inline]
    fn i64(&mut self, value: i64) -> Result<()> {
        let (bytes, len) = match value.try_into() {
            Ok(-8..16) => return self.tag(INT64_NUM_ZERO.wrapping_add(value as u8)),
            Ok(narrow) => packed(narrow, [INT64_BYTE_ZERO, INT64_SHORT_ZERO, INT64_INT]),
            Err(_) => return self.fixed(INT64, value.to_be_bytes()),
        };
        self.out.put_first(bytes, len);
        Ok(())
    }

    /// Unlike Java, this keeps the sign of a zero and the payload of a NaN.
    fn f32(&mut self, value: f32) -> Result<()> {
        let whole = value as i32;
        if (whole as f32).to_bits() == value.to_bits() && SHORT_RANGE.contains(&whole.into()) {
            return self.tag(FLOAT_INT).and_then(|()| self.i32(whole));
        }
        self.fixed(FLOAT, value.to_be_bytes())
    }

    #[inline]
    fn f64(&mut self, value: f64) -> Result<()> {
        match value as i32 {
            whole if f64::from(whole).to_bits() != value.to_bits() => {
                self.fixed(DOUBLE, value.to_be_bytes())
            }
            0 => self.tag(DOUBLE_NUM_0),
            1 => self.tag(DOUBLE_NUM_1),
            whole => self.tag(DOUBLE_LONG).and_then(|()| self.i64(whole.into())),
        }
    }

    #[inline]
    fn decimal(&mut self, unscaled: i64, scale: i32) -> Result<()> {
        if scale == 0 {
            return self.tag(DECIMAL_LONG).and_then(|()| self.i64(unscaled));
        }
        self.tag(DECIMAL).and_then(|()| self.i32(scale))?;
        if let Ok(narrow) = unscaled.try_into() { self.i32(narrow) } else { self.i64(unscaled) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        if value.len() > MAX_FIX_STRING || scan::any(value.as_bytes(), Block::high) {
            return self.any_string(value);
        }
        self.out.put_framed([STR_ASCII_FIX + value.len() as u8], 1, value.as_bytes(), []);
        Ok(())
    }

    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        match value {
            Rare::BigInt(bytes) => match big_as_i64(bytes) {
                Some(small) => self.tag(BIGINT_LONG).and_then(|()| self.i64(small)),
                None => self.sized(BIGINT, Rare::trim_big(bytes)),
            },
            Rare::BigDecimal(bytes, scale) => match big_as_i64(bytes) {
                Some(small) => self.decimal(small, scale),
                None => self
                    .tag(DECIMAL)
                    .and_then(|()| self.i32(scale))
                    .and_then(|()| self.rare(Rare::BigInt(bytes))),
            },
            Rare::Binary(0, bytes) => self.sized(BINARY, bytes),
            Rare::Binary(..) => Err(Loss::BinarySubtype.refusal()),
            Rare::DateTime(millis) => self.epoch(millis),
            Rare::Instant(seconds, nanos) if SECONDS.contains(&seconds) => self
                .tag(TIMESTAMP)
                .and_then(|()| self.i64(seconds))
                .and_then(|()| self.i32(nanos as i32)),
            Rare::LocalDate(date) => self.date(LOCAL_DATE, date),
            Rare::LocalTime(time) => self.tag(LOCAL_TIME).and_then(|()| self.time(time)),
            Rare::LocalDateTime(date, time) => {
                self.date(LOCAL_DATETIME, date).and_then(|()| self.time(time))
            }
            Rare::ZonedDateTime(date, time, zone) => self
                .date(TIMESTAMP_WITH_TIMEZONE, date)
                .and_then(|()| self.time(time))
                .and_then(|()| self.str(zone)),
            Rare::Char(unit) => self.tag(CHAR).and_then(|()| self.i32(unit.into())),
            Rare::Reference(path) => self.tag(REFERENCE).and_then(|()| self.str(path)),
            _ => Err(Loss::Type(value.kind()).refusal()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, announced: Option<usize>) -> Result<Frame> {
        let tag_at = self.out.end();
        match announced.unwrap_or_default() {
            len @ ..=MAX_FIX_ITEMS => self.tag(ARRAY_FIX + len as u8),
            len => self.tag(ARRAY).and_then(|()| self.i32(length(len)?)),
        }?;
        Ok(Frame { tag_at, items: 0, announced })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, frame: &mut Frame) -> Result<()> {
        frame.items += 1;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, frame: Frame) -> Result<()> {
        match (frame.announced, frame.items) {
            (Some(announced), items) if announced == items => {}
            (None, items @ ..=MAX_FIX_ITEMS) => {
                _ = self.out.patch(frame.tag_at, [ARRAY_FIX + items as u8])
            }
            _ => self.end_long_array(&frame)?,
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<Frame> {
        self.tag(OBJECT).map(|()| Frame::default())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, _: &mut Frame, key: &str) -> Result<()> {
        if self.special_keys {
            self.symbol(SYMBOL, key, self.names_as_symbols)
        } else {
            self.str(key)
        }
    }

    fn begin_key(&mut self, _: &mut Frame) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, _: Frame) -> Result<()> {
        self.tag(OBJECT_END)
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Frame> {
        let Wrap::Class(name) = wrap else { return Err(Loss::Type(Kind::CodeWithScope).refusal()) };
        self.symbol(TYPED_ANY, name, true).map(|()| Frame::default())
    }
}

impl Encoder for Writer {
    #[inline]
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    #[inline]
    fn begin_document(&mut self) {
        self.start = self.out.reclaim();
        self.symbols.clear();
        self.late_counts.clear();
        if self.length_prefix {
            self.out.put([0; PREFIX]);
        }
    }

    #[inline]
    fn end_document(&mut self) -> Result<()> {
        if !self.late_counts.is_empty() {
            self.insert_late_counts();
        }
        if self.length_prefix {
            let len = length(self.out.end() - self.start - PREFIX)?;
            BigEndian::write_i32(&mut self.out[self.start..], len);
        }
        Ok(())
    }
}
