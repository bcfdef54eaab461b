//! The writer.

use crate::{put, symbols::External, wire::*};
use alloc::{sync::Arc, vec::Vec};
use bjson_api::Interner;
use bjson_core::{
    Buffer, Capabilities, Capability, Encoder, Error, ErrorKind, Kind, Limits, Loss, Rare, Result,
    Sink, Wrap,
};
use bjson_sharing::Sharing;
use byteorder::{BigEndian, ByteOrder};

/// Writes JSONB documents.
#[derive(Debug)]
pub struct Writer {
    out: Buffer,
    /// The offset of the current document, or of its prefix.
    start: usize,
    symbols: Interner,
    sharing: Sharing,
    external: Option<Arc<External>>,
    names_as_symbols: bool,
    /// True if a key may be written as a symbol from either table.
    keys_may_be_symbols: bool,
    length_prefix: bool,
    /// For each long array whose count was not known beforehand, the offset where that count belongs,
    /// and the count. They are inserted at the end, so that no byte moves more than once.
    late_counts: Vec<(usize, i32)>,
}

/// The options that affect writing.
pub(crate) struct WriteOptions<'a> {
    pub(crate) limits: &'a Limits,
    pub(crate) external: Option<Arc<External>>,
    pub(crate) names_as_symbols: bool,
    pub(crate) length_prefix: bool,
}

/// An open array.
#[derive(Debug, Default)]
pub struct Frame {
    tag_at: usize,
    items: usize,
    announced: Option<usize>,
}

impl Writer {
    #[inline]
    pub(crate) fn new(out: Vec<u8>, options: WriteOptions<'_>) -> Self {
        let WriteOptions { limits, external, names_as_symbols, length_prefix } = options;
        let out = Buffer::from(out);
        Self {
            start: out.end(),
            out,
            symbols: Interner::default(),
            sharing: Sharing::new(limits),
            keys_may_be_symbols: names_as_symbols || external.is_some(),
            external,
            names_as_symbols,
            length_prefix,
            late_counts: Vec::new(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tag(&mut self, tag: u8) -> Result<()> {
        self.out.push(tag);
        Ok(())
    }

    /// Writes `tag` and the external table entry for `name`. Returns false if there is no
    /// such entry.
    fn external_symbol(&mut self, tag: u8, name: &str) -> bool {
        let entry = self.external.as_ref().and_then(|table| table.number(name));
        entry.inspect(|&entry| put::tagged_int32(&mut self.out, tag, entry)).is_some()
    }

    /// Writes `tag` and the document's symbol for `name`, defining the symbol if
    /// necessary.
    fn own_symbol(&mut self, tag: u8, name: &str) -> Result<()> {
        let (number, is_new) = self.symbols.intern(name);
        let number = put::checked_len(number)?;
        let written = self.out.end().saturating_sub(self.start + PREFIX);
        if !is_new && self.sharing.allows(name.len(), written) {
            put::tagged_int32(&mut self.out, tag, number);
            return Ok(());
        }
        self.out.push(tag);
        put::string(&mut self.out, name)?;
        put::int32(&mut self.out, number);
        Ok(())
    }

    #[inline(never)]
    fn symbolic_key(&mut self, key: &str) -> Result<()> {
        if self.external_symbol(SYMBOL, key) {
            Ok(())
        } else if self.names_as_symbols {
            self.own_symbol(SYMBOL, key)
        } else {
            put::string(&mut self.out, key)
        }
    }

    #[cold]
    fn end_long_array(&mut self, frame: &Frame) -> Result<()> {
        if frame.announced.is_some() {
            let cause = "a sequence does not have the length that it declared";
            return Err(Error::new(ErrorKind::Mismatch, cause));
        }
        self.out[frame.tag_at] = ARRAY;
        self.late_counts.push((frame.tag_at + 1, put::checked_len(frame.items)?));
        Ok(())
    }

    /// Makes room for each late count, from the last to the first.
    #[inline(never)]
    fn insert_late_counts(&mut self) {
        self.late_counts.sort_unstable();
        let mut end = self.out.end();
        let mut shift = self.late_counts.iter().map(|&(_, count)| put::encode_int32(count).1).sum();
        self.out.put_zeros(shift);
        for (at, count) in self.late_counts.drain(..).rev() {
            let (bytes, len) = put::encode_int32(count);
            self.out.copy_within(at..end, at + shift);
            end = at;
            shift -= len;
            self.out[at + shift..][..len].copy_from_slice(&bytes[..len]);
        }
    }
}

impl Sink for Writer {
    type Frame = Frame;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn capabilities(&self) -> Capabilities {
        Capabilities::JSON
            .with(Capability::Infinity)
            .with(Capability::NaN)
            .with(Capability::AnyKeys)
            .with(Capability::ClassNames)
            .storing(|value| match value {
                Rare::Instant(seconds, _) => crate::wire::SECONDS.contains(&seconds),
                _ => matches!(
                    value,
                    Rare::BigInt(_)
                        | Rare::BigDecimal(..)
                        | Rare::Binary(0, _)
                        | Rare::DateTime(_)
                        | Rare::LocalDate(_)
                        | Rare::LocalTime(_)
                        | Rare::LocalDateTime(..)
                        | Rare::ZonedDateTime(..)
                        | Rare::Char(_)
                        | Rare::Reference(_)
                ),
            })
    }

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
        put::fixed(&mut self.out, INT8, value.to_be_bytes());
        Ok(())
    }

    #[inline]
    fn i16(&mut self, value: i16) -> Result<()> {
        put::fixed(&mut self.out, INT16, value.to_be_bytes());
        Ok(())
    }

    #[inline]
    fn i32(&mut self, value: i32) -> Result<()> {
        put::int32(&mut self.out, value);
        Ok(())
    }

    #[inline]
    fn i64(&mut self, value: i64) -> Result<()> {
        put::int64(&mut self.out, value);
        Ok(())
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        put::float(&mut self.out, value);
        Ok(())
    }

    #[inline]
    fn f64(&mut self, value: f64) -> Result<()> {
        put::double(&mut self.out, value);
        Ok(())
    }

    #[inline]
    fn decimal(&mut self, unscaled: i64, scale: i32) -> Result<()> {
        put::decimal(&mut self.out, unscaled, scale);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        put::string(&mut self.out, value)
    }

    #[inline]
    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        put::rare(&mut self.out, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, announced: Option<usize>) -> Result<Frame> {
        let tag_at = self.out.end();
        put::array(&mut self.out, announced.unwrap_or_default())?;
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
                self.out.patch(frame.tag_at, [ARRAY_FIX + items as u8]);
            }
            _ => self.end_long_array(&frame)?,
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<Frame> {
        self.out.push(OBJECT);
        Ok(Frame::default())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, _: &mut Frame, key: &str) -> Result<()> {
        if self.keys_may_be_symbols { self.symbolic_key(key) } else { self.str(key) }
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
        if !self.external_symbol(TYPED_ANY, name) {
            self.own_symbol(TYPED_ANY, name)?;
        }
        Ok(Frame::default())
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
        self.sharing.reset();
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
            let len = put::checked_len(self.out.end() - self.start - PREFIX)?;
            BigEndian::write_i32(&mut self.out[self.start..], len);
        }
        Ok(())
    }
}
