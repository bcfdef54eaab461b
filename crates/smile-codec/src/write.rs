//! The writer. It picks the tokens that Jackson's generator picks.

use crate::wire::{
    self, END_MARKER, FORMAT_NAME, MIN_ASCII, MIN_UNICODE, STRING_END, key, value::*,
};
use crate::{bits, write_table::WriteTable};
use alloc::vec::Vec;
use bjson_core::scan::{self, Block};
use bjson_core::{
    Budget, Buffer, Capabilities, Capability, Encoder, Error, ErrorKind, Limits, Loss, Rare,
    Result, Sink, varint,
};
use bjson_sharing::Sharing;

/// The options that affect writing. Each one is documented on `Options`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Switches {
    pub(crate) header: bool,
    pub(crate) shared_names: bool,
    pub(crate) shared_values: bool,
    pub(crate) raw_binary: bool,
    pub(crate) end_marker: bool,
    pub(crate) separate: bool,
    /// True if the output already has a header, which was copied from another stream.
    pub(crate) follows_header: bool,
}

/// Writes Smile documents, one after another.
#[derive(Debug)]
pub struct Writer {
    out: Buffer,
    /// The offset of the current root value.
    start: usize,
    switches: Switches,
    names: WriteTable,
    values: WriteTable,
    sharing: Sharing,
    /// True if at least one document has been completed.
    has_written: bool,
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn is_ascii(text: &str) -> bool {
    !scan::any(text.as_bytes(), Block::high)
}

impl Writer {
    #[inline]
    pub(crate) fn new(out: Vec<u8>, switches: Switches, limits: &Limits) -> Self {
        let out = Buffer::from(out);
        Self {
            start: out.end(),
            out,
            switches,
            names: WriteTable::default(),
            values: WriteTable::default(),
            sharing: Sharing::new(limits),
            has_written: false,
        }
    }

    #[inline]
    fn header(&mut self) {
        let Switches { header, shared_names, shared_values, raw_binary, .. } = self.switches;
        let flags = (u8::from(shared_names) * wire::SHARED_NAMES)
            | (u8::from(shared_values) * wire::SHARED_VALUES)
            | (u8::from(raw_binary) * wire::RAW_BINARY);
        let [a, b, c] = wire::MAGIC;
        if header && !self.switches.follows_header {
            self.out.put([a, b, c, flags]);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&mut self, token: u8) -> Result<()> {
        self.out.push(token);
        Ok(())
    }

    /// Writes text whose length is in its token. The token `first` represents `min_len` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn short_text(&mut self, first: u8, min_len: usize, text: &str) {
        self.out.put_framed([first + (text.len() - min_len) as u8], 1, text.as_bytes(), []);
    }

    #[inline(never)]
    fn long_text(&mut self, token: u8, text: &str) {
        self.out.put_framed([token], 1, text.as_bytes(), [STRING_END]);
    }

    /// Writes a reference to `slot`. The first `count` slots use one-byte tokens starting at
    /// `short`, and the rest use two bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reference(&mut self, slot: usize, short: u8, count: usize, long: u8) {
        if slot < count {
            self.out.push(short + slot as u8);
        } else {
            self.out.put([long + (slot >> 8) as u8, slot as u8]);
        }
    }

    #[cold]
    #[inline(never)]
    fn any_string(&mut self, value: &str) {
        match value.len() {
            0 => self.out.push(EMPTY_STRING),
            1..=MAX_SHORT if self.switches.shared_values && self.shared_value(value) => {}
            1..=MAX_SHORT => {
                let (first, min_len) = if is_ascii(value) {
                    (SHORT_ASCII, MIN_ASCII)
                } else {
                    (SHORT_UNICODE, MIN_UNICODE)
                };
                self.short_text(first, min_len, value);
            }
            ..=MAX_LONG_ASCII if is_ascii(value) => self.long_text(LONG_ASCII, value),
            _ => self.long_text(LONG_UNICODE, value),
        }
    }

    /// Writes a reference to `value`, or returns false if it has no slot.
    #[inline]
    fn shared_value(&mut self, value: &str) -> bool {
        let Some(slot) = self.values.share(value) else { return false };
        self.reference(slot, SHORT_REFERENCE, SHORT_REFERENCES, LONG_REFERENCE);
        true
    }

    /// Writes a key, calling `share` to look up its slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn name(&mut self, name: &str, share: impl FnOnce(&mut WriteTable) -> Option<usize>) {
        if !(1..=Budget::FREE_LEN).contains(&name.len()) {
            return self.empty_or_costly_name(name);
        }
        let slot = if self.switches.shared_names { share(&mut self.names) } else { None };
        match (slot, name.len()) {
            (Some(slot), _) => self.name_reference(slot),
            (_, ..=key::MAX_SHORT_ASCII) if is_ascii(name) => {
                self.short_text(key::SHORT_ASCII, MIN_ASCII, name);
            }
            (_, ..=key::MAX_SHORT_UNICODE) => {
                self.short_text(key::SHORT_UNICODE, MIN_UNICODE, name)
            }
            _ => self.long_text(key::LONG, name),
        }
    }

    /// Writes the empty key, or one so long that each reference to it counts against a reader's
    /// expansion limit.
    #[inline(never)]
    fn empty_or_costly_name(&mut self, name: &str) {
        if name.is_empty() {
            return self.out.push(key::EMPTY);
        }
        let written = self.written();
        let Self { names, sharing, switches, .. } = self;
        let share = || names.share_if(name, || sharing.allows(name.len(), written));
        match switches.shared_names.then(share).flatten() {
            Some(slot) => self.name_reference(slot),
            None => self.long_text(key::LONG, name),
        }
    }

    /// Returns the size of the current root value so far.
    #[inline]
    fn written(&self) -> usize {
        self.out.len().saturating_sub(self.start)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn name_reference(&mut self, slot: usize) {
        self.reference(slot, key::SHORT_REFERENCE, key::SHORT_REFERENCES, key::LONG_REFERENCE);
    }

    #[inline(never)]
    fn new_field(&mut self, field: &'static str) {
        self.name(field, |names| names.share_field(field));
    }

    /// Writes a token, if there is one, and the length of `bytes`.
    fn length(&mut self, token: Option<u8>, bytes: &[u8]) -> Result<()> {
        let len = i32::try_from(bytes.len()).map_err(|_| too_large())?;
        varint::put(&mut self.out, token, len as u64);
        Ok(())
    }

    fn seven_bit(&mut self, token: Option<u8>, bytes: &[u8]) -> Result<()> {
        self.length(token, bytes)?;
        bits::put_bytes(&mut self.out, bytes);
        Ok(())
    }
}

#[cold]
fn too_large() -> Error {
    Error::new(ErrorKind::TooLarge, "a length of 2 GiB or more cannot be written; split the value")
        .in_format(FORMAT_NAME)
}

impl Sink for Writer {
    type Frame = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn capabilities(&self) -> Capabilities {
        Capabilities::JSON.with(Capability::Infinity).with(Capability::NaN).storing(|value| {
            match value {
                Rare::BigDecimal(_, scale) => wire::SCALES.contains(&scale),
                _ => matches!(value, Rare::BigInt(_) | Rare::Binary(0, _)),
            }
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn null(&mut self) -> Result<()> {
        self.token(NULL)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.token(if value { TRUE } else { FALSE })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i64(&mut self, value: i64) -> Result<()> {
        let zigzag = varint::zigzag(value);
        if zigzag < u64::from(LONG_ASCII - SMALL_INT) {
            return self.token(SMALL_INT + zigzag as u8);
        }
        let token = if zigzag <= u32::MAX.into() { INT32 } else { INT64 };
        varint::put(&mut self.out, Some(token), zigzag);
        Ok(())
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        bits::put_f32(&mut self.out, FLOAT32, value);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn f64(&mut self, value: f64) -> Result<()> {
        bits::put_f64(&mut self.out, FLOAT64, value);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        let token = SHORT_ASCII.wrapping_add(value.len().wrapping_sub(MIN_ASCII) as u8);
        if value.is_empty()
            || self.switches.shared_values
            || !self.out.put_short_unless([token], 1, value.as_bytes(), [], Block::high)
        {
            self.any_string(value);
        }
        Ok(())
    }

    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        match value {
            Rare::BigInt(bytes) => self.seven_bit(Some(BIG_INTEGER), Rare::trim_big(bytes)),
            Rare::BigDecimal(_, scale) if !wire::SCALES.contains(&scale) => {
                Err(Loss::Decimal.refusal())
            }
            Rare::BigDecimal(unscaled, scale) => {
                varint::put(&mut self.out, Some(BIG_DECIMAL), varint::zigzag(scale.into()));
                self.seven_bit(None, Rare::trim_big(unscaled))
            }
            Rare::Binary(0, bytes) if self.switches.raw_binary => {
                self.length(Some(BINARY_RAW), bytes)?;
                self.out.put_slice(bytes);
                Ok(())
            }
            Rare::Binary(0, bytes) => self.seven_bit(Some(BINARY_7BIT), bytes),
            Rare::Binary(..) => Err(Loss::BinarySubtype.refusal()),
            _ => Err(Loss::Type(value.kind()).refusal()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, _: Option<usize>) -> Result<()> {
        self.token(START_ARRAY)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, (): &mut ()) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, (): ()) -> Result<()> {
        self.token(END_ARRAY)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<()> {
        self.token(START_OBJECT)
    }

    #[inline]
    fn key(&mut self, (): &mut (), key: &str) -> Result<()> {
        self.name(key, |names| names.share_key(key));
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field(&mut self, (): &mut (), key: &'static str) -> Result<()> {
        match self.names.cached_field(key) {
            Some(slot) => self.name_reference(slot),
            None => self.new_field(key),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, (): ()) -> Result<()> {
        self.token(key::END_OBJECT)
    }
}

impl Encoder for Writer {
    #[inline]
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    #[inline]
    fn begin_document(&mut self) {
        if self.switches.separate {
            self.names.clear();
            self.values.clear();
        }
        if self.switches.separate || !self.has_written {
            self.header();
        }
        self.start = self.out.reclaim();
        self.names.begin_document();
        self.values.begin_document();
    }

    #[inline]
    fn end_document(&mut self) -> Result<()> {
        let Switches { header, shared_values, raw_binary, separate, .. } = self.switches;
        if !header && (shared_values || raw_binary) {
            let cause =
                "shared values and raw binary need the header, which declares them to readers";
            return Err(Error::new(ErrorKind::Mismatch, cause).in_format(FORMAT_NAME));
        }
        self.has_written = true;
        self.sharing.carry_over(self.written());
        self.out.put_first([END_MARKER], separate.into());
        Ok(())
    }

    fn abandon_document(&mut self) {
        self.sharing.abandon();
        self.names.abandon_document();
        self.values.abandon_document();
    }

    #[inline]
    fn end_stream(&mut self) {
        if !self.switches.separate {
            if !self.has_written {
                self.header();
            }
            self.out.put_first([END_MARKER], self.switches.end_marker.into());
        }
    }
}
