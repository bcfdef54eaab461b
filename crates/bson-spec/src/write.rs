//! The writer: BSON's [`Sink`].

use crate::wire::*;
use alloc::vec::Vec;
use bjson_core::{
    Buffer, Capabilities, Capability, Encoder, Error, ErrorKind, Kind, Limit, Limits, Loss, Rare,
    Result, Sink, Wrap, scan,
};

/// Special values of `tag_at` for the two positions that have no tag, because only a document can
/// appear there.
const AT_ROOT: usize = usize::MAX;
const AT_SCOPE: usize = usize::MAX - 1;

/// Values longer than this are checked against the size limit before they are copied.
const SHORT_VALUE: usize = 32;

/// Precomputed prefixes for the first items of an array: a placeholder for the tag, then the
/// index as a key. The last byte of each entry is the length of the prefix.
static ITEMS: [[u8; 8]; 1000] = {
    let mut table = [[0; 8]; 1000];
    let mut index = 0;
    while index < 1000 {
        let [a, b, c] =
            [b'0' + (index / 100) as u8, b'0' + (index / 10 % 10) as u8, b'0' + (index % 10) as u8];
        table[index] = match index {
            0..10 => [0, c, END, 0, 0, 0, 0, 3],
            10..100 => [0, b, c, END, 0, 0, 0, 4],
            _ => [0, a, b, c, END, 0, 0, 5],
        };
        index += 1;
    }
    table
};

/// Writes BSON documents, one after another.
#[derive(Debug)]
pub struct Writer {
    out: Buffer,
    /// The offset of the next value's tag, which comes before the key but is known only after it.
    tag_at: usize,
    max_len: usize,
    /// The length that `out` has when the document has `max_len` bytes.
    max_end: usize,
}

/// An open document.
#[derive(Debug)]
pub struct Frame {
    start: usize,
    items: usize,
}

impl Writer {
    #[inline]
    pub(crate) fn new(out: Vec<u8>, limits: &Limits) -> Self {
        let out = Buffer::from(out);
        let max_len = limits.document.min(MAX_DOCUMENT);
        Self { max_end: out.end().saturating_add(max_len), out, tag_at: AT_ROOT, max_len }
    }

    /// Writes a value's tag and its first bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put<const N: usize>(&mut self, tag: u8, bytes: &[u8; N]) -> Result<()> {
        if !self.out.patch(self.tag_at, [tag]) {
            return Err(no_document(self.tag_at));
        }
        if N > 0 {
            self.out.put(*bytes);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_size(&self) -> Result<()> {
        self.check_room(0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_room(&self, len: usize) -> Result<()> {
        if self.out.end() + len > self.max_end { Err(too_large(self.max_len)) } else { Ok(()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn string(&mut self, tag: u8, text: &str) -> Result<()> {
        self.put(tag, &[])?;
        if text.len() > SHORT_VALUE {
            self.check_room(text.len())?;
        }
        self.out.put_framed(
            (text.len() as u32).wrapping_add(1).to_le_bytes(),
            LENGTH,
            text.as_bytes(),
            [END],
        );
        Ok(())
    }

    /// Reserves space for a length field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(&mut self) -> Frame {
        let start = self.out.end();
        self.out.put([0; LENGTH]);
        Frame { start, items: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, frame: &Frame) -> Result<()> {
        let len = self.out.end() - frame.start;
        self.out.patch(frame.start, (len as u32).to_le_bytes());
        self.check_size()
    }

    fn binary(&mut self, subtype: u8, bytes: &[u8]) -> Result<()> {
        let inner = if subtype == OLD_BINARY { LENGTH } else { 0 };
        self.put(BINARY, &((bytes.len() + inner) as u32).to_le_bytes())?;
        self.check_room(bytes.len())?;
        self.out.push(subtype);
        self.out.put_framed((bytes.len() as u32).to_le_bytes(), inner, bytes, []);
        Ok(())
    }

    fn regex(&mut self, pattern: &str, options: &str) -> Result<()> {
        if pattern.contains('\0') || options.contains('\0') {
            return Err(Error::new(
                ErrorKind::Invalid,
                "a regular expression cannot contain a NUL; write it as \\x00",
            ));
        }
        self.put(REGEX, &[])?;
        self.out.put_slice(pattern.as_bytes());
        self.out.put_framed([END], 1, Rare::sort_options(options).as_bytes(), [END]);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn name(&mut self, key: &str) -> Result<()> {
        let tag_at = self.out.end();
        if !self.out.put_short_unless([0], 1, key.as_bytes(), [END], |block| block.equal(END)) {
            self.any_name(key)?;
        }
        self.tag_at = tag_at;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn any_name(&mut self, key: &str) -> Result<()> {
        if scan::any(key.as_bytes(), |block| block.equal(END)) {
            return Err(Loss::NulInKey.refusal());
        }
        self.out.put_framed([0], 1, key.as_bytes(), [END]);
        Ok(())
    }

    /// Writes a rare value that has no fast path.
    #[inline(never)]
    fn other_rare(&mut self, value: Rare<'_>) -> Result<()> {
        match value {
            _ if self.tag_at >= AT_SCOPE => Err(no_document(self.tag_at)),
            Rare::Binary(subtype, bytes) => self.binary(subtype, bytes),
            Rare::Timestamp(time, increment) => {
                self.put(TIMESTAMP, &(u64::from(time) << 32 | u64::from(increment)).to_le_bytes())
            }
            Rare::Regex(pattern, options) => self.regex(pattern, options),
            Rare::DbPointer(namespace, id) => {
                self.string(DB_POINTER, namespace)?;
                self.out.put(id);
                Ok(())
            }
            Rare::Code(code) => self.string(CODE, code),
            Rare::Symbol(symbol) => self.string(SYMBOL, symbol),
            Rare::Undefined => self.put(UNDEFINED, &[]),
            Rare::MinKey => self.put(MIN_KEY, &[]),
            Rare::MaxKey => self.put(MAX_KEY, &[]),
            Rare::Instant(..) => Err(Loss::SubMillisecond.refusal()),
            _ => Err(Loss::Type(value.kind()).refusal()),
        }
    }

    /// Starts an item whose index is beyond the `ITEMS` table.
    #[cold]
    #[inline(never)]
    fn far_item(&mut self, index: usize) {
        let Some(&thousands @ [.., len]) = ITEMS.get(index / 1000) else {
            return self.out.put_framed(
                [0],
                1,
                itoa::Buffer::new().format(index).as_bytes(),
                [END],
            );
        };
        let digit = |unit: u32| b'0' + (index as u32 / unit % 10) as u8;
        self.out.put_first(thousands, usize::from(len) - 1);
        self.out.put([digit(100), digit(10), digit(1), END]);
    }
}

#[cold]
fn no_document(tag_at: usize) -> Error {
    match tag_at {
        AT_ROOT => Loss::Root.refusal(),
        _ => Error::new(
            ErrorKind::Mismatch,
            "the scope of a code-with-scope value must be an object",
        ),
    }
}

#[cold]
fn too_large(max_len: usize) -> Error {
    match max_len {
        MAX_DOCUMENT => {
            Error::new(ErrorKind::TooLarge, "a document must be smaller than 2 GiB; split it")
        }
        _ => Limit::Document.exceeded(),
    }
    .in_format("BSON")
}

impl Sink for Writer {
    type Frame = Frame;

    const ENCODING: Option<&'static str> = Some(NAME);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn capabilities(&self) -> Capabilities {
        Capabilities::JSON
            .without(Capability::AnyRoot)
            .without(Capability::NulInKeys)
            .with(Capability::Infinity)
            .with(Capability::NaN)
            .with(Capability::Scopes)
            .storing(|value| match value {
                Rare::Regex(pattern, options) => !pattern.contains('\0') && !options.contains('\0'),
                _ => matches!(
                    value,
                    Rare::ObjectId(_)
                        | Rare::DateTime(_)
                        | Rare::Binary(..)
                        | Rare::Decimal128(_)
                        | Rare::Timestamp(..)
                        | Rare::DbPointer(..)
                        | Rare::Code(_)
                        | Rare::Symbol(_)
                        | Rare::Undefined
                        | Rare::MinKey
                        | Rare::MaxKey
                ),
            })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn null(&mut self) -> Result<()> {
        self.put(NULL, &[])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.put(BOOLEAN, &[value.into()])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i32(&mut self, value: i32) -> Result<()> {
        self.put(INT32, &value.to_le_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i64(&mut self, value: i64) -> Result<()> {
        self.put(INT64, &value.to_le_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn f64(&mut self, value: f64) -> Result<()> {
        self.put(DOUBLE, &value.to_le_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        self.string(STRING, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        match value {
            Rare::ObjectId(bytes) => self.put(OBJECT_ID, &bytes),
            Rare::DateTime(millis) => self.put(DATE, &millis.to_le_bytes()),
            Rare::Decimal128(bits) => self.put(DECIMAL128, &bits.to_le_bytes()),
            _ => self.other_rare(value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, _: Option<usize>) -> Result<Frame> {
        self.put(ARRAY, &[])?;
        Ok(self.open())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, frame: &mut Frame) -> Result<()> {
        self.tag_at = self.out.end();
        match ITEMS.get(frame.items) {
            Some(&start @ [.., len]) => self.out.put_first(start, usize::from(len) % 8),
            None => {
                self.check_size()?;
                self.far_item(frame.items);
            }
        }
        frame.items += 1;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, frame: Frame) -> Result<()> {
        self.end_object(frame)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<Frame> {
        self.out.patch(self.tag_at, [DOCUMENT]);
        Ok(self.open())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, _: &mut Frame, key: &str) -> Result<()> {
        self.name(key)?;
        self.check_size()
    }

    /// A struct has a fixed number of fields, so the size check can wait until it ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field(&mut self, _: &mut Frame, key: &'static str) -> Result<()> {
        self.name(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, frame: Frame) -> Result<()> {
        self.out.push(END);
        self.close(&frame)
    }

    fn encoded(&mut self, kind: Kind, bytes: &[u8], depth: usize) -> Result<()> {
        if !matches!(kind, Kind::Array | Kind::Object) {
            return Err(Loss::Type(kind).refusal());
        }
        let options = crate::Options::new().limits(Limits::new().with_depth(depth));
        options
            .validate(bytes)
            .map_err(|error| error.with_context("a raw document is not valid: "))?;
        if kind == Kind::Array {
            self.put(ARRAY, &[])?;
        } else {
            self.out.patch(self.tag_at, [DOCUMENT]);
        }
        self.check_room(bytes.len())?;
        self.out.put_slice(bytes);
        Ok(())
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Frame> {
        let Wrap::Scope(code) = wrap else { return Err(Loss::ClassName.refusal()) };
        self.put(CODE_WITH_SCOPE, &[])?;
        let frame = self.open();
        self.string(CODE_WITH_SCOPE, code)?;
        self.tag_at = AT_SCOPE;
        Ok(frame)
    }

    fn end_wrap(&mut self, frame: Frame) -> Result<()> {
        self.close(&frame)
    }
}

impl Encoder for Writer {
    #[inline]
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    #[inline]
    fn begin_document(&mut self) {
        self.tag_at = AT_ROOT;
        self.max_end = self.out.reclaim().saturating_add(self.max_len);
    }
}
