//! The writer. Like SQLite's parser, it gives every element the shortest header.

use crate::wire::*;
use alloc::vec::Vec;
use bjson_core::scan::Block;
use bjson_core::{
    Buffer, Capabilities, Capability, Encoder, Escapes, Literal, Loss, Notation, Number, Result,
    Sink,
};
use bjson_text::{print, string};

/// Writes JSONB blobs.
#[derive(Debug)]
pub struct Writer {
    out: Buffer,
    start: usize,
    depth: usize,
    /// The header length of the most recent container at each of the outer levels. Space
    /// for a header is reserved before the payload's length is known, and a wrong guess
    /// means moving the payload. Siblings usually have similar sizes. Deeper levels assume
    /// the longest header, so that a large payload is not moved once for each enclosing
    /// level.
    guesses: [u8; 16],
}

/// An element whose length is not known yet: where its payload starts, and the room left for its header.
#[derive(Debug)]
pub struct Frame {
    start: usize,
    room: usize,
}

impl Writer {
    #[inline]
    pub(crate) fn new(out: Vec<u8>) -> Self {
        let out = Buffer::from(out);
        Self { start: out.end(), out, depth: 0, guesses: [2; 16] }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn byte(&mut self, kind: u8) -> Result<()> {
        self.out.push(kind);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn element(&mut self, kind: u8, payload: &[u8]) -> Result<()> {
        let (head, width) = short_header(kind, payload.len());
        if !self.out.put_short_unless(head, width, payload, [], |_| 0) {
            self.long_element(kind, payload);
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn long_element(&mut self, kind: u8, payload: &[u8]) {
        if let Ok(len) = payload.len().try_into() {
            return self.out.put_framed([SIZE_U8 << 4 | kind, len], 2, payload, []);
        }
        put_header(&mut self.out, kind, payload.len(), header_len(payload.len()));
        self.out.put_slice(payload);
    }

    /// Writes a float that another writer formatted as an integer, adding `.0` to make it
    /// valid.
    #[cold]
    fn whole_float(&mut self, digits: &[u8]) -> Result<()> {
        self.element(FLOAT, &[digits, b".0"].concat())
    }

    #[cold]
    #[inline(never)]
    fn any_string(&mut self, text: &str) -> Result<()> {
        let frame = self.open(header_len(text.len()));
        string::escape(text, &mut self.out);
        let kind = if self.out.end() - frame.start == text.len() { TEXT } else { TEXTJ };
        self.close(frame, kind);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(&mut self, room: usize) -> Frame {
        self.out.put_first([0; 8], room % 8);
        Frame { start: self.out.end(), room }
    }

    /// Writes the header, and returns its length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, Frame { start, room }: Frame, kind: u8) -> usize {
        let len = self.out.end() - start;
        if room == 2 && header_len(len) == 2 {
            self.out.patch(start - 2, short_header(kind, len).0);
            return 2;
        }
        self.close_any(start, room, kind)
    }

    #[cold]
    #[inline(never)]
    fn close_any(&mut self, start: usize, room: usize, kind: u8) -> usize {
        let at = start - room;
        let len = self.out.end() - start;
        let width = header_len(len);
        if width != room {
            self.shift(start, at + width);
        }
        let header = header(kind, len, width);
        match width {
            1 => _ = self.out.patch(at, [header[0]]),
            2 => _ = self.out.patch(at, [header[0], header[1]]),
            3 => _ = self.out.patch(at, [header[0], header[1], header[2]]),
            _ => self.out[at..at + width].copy_from_slice(&header[..width]),
        }
        width
    }

    /// Moves the bytes that start at offset `from` to offset `to`.
    #[inline]
    fn shift(&mut self, from: usize, to: usize) {
        let end = self.out.end();
        self.out.put([0; 4]);
        if from < end {
            self.out.copy_within(from..end, to);
        }
        self.out.truncate(end + to - from);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_container(&mut self) -> Result<Frame> {
        let room = self.guesses.get(self.depth).map_or(header_len(MAX_BLOB), |&guess| guess.into());
        self.depth += 1;
        Ok(self.open(room))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_container(&mut self, frame: Frame, kind: u8) -> Result<()> {
        self.depth -= 1;
        // An empty container has nothing to move, so it does not change the guess.
        if frame.start == self.out.end() {
            self.out.truncate(frame.start - frame.room);
            return self.byte(kind);
        }
        let width = self.close(frame, kind);
        if let Some(guess) = self.guesses.get_mut(self.depth) {
            *guess = width as u8;
        }
        Ok(())
    }
}

/// Returns the header for a payload of up to 255 bytes, and its length.
#[cfg_attr(not(debug_assertions), inline(always))]
fn short_header(kind: u8, len: usize) -> ([u8; 2], usize) {
    let width = header_len(len).min(2);
    let [first, second, ..] = header(kind, len, width);
    ([first, second], width)
}

/// Appends a header of `width` bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn put_header(out: &mut Buffer, kind: u8, len: usize, width: usize) {
    match width {
        1 => out.push(header(kind, len, 1)[0]),
        2 => out.put([SIZE_U8 << 4 | kind, len as u8]),
        _ => put_wide_header(out, kind, len, width),
    }
}

#[inline(never)]
fn put_wide_header(out: &mut Buffer, kind: u8, len: usize, width: usize) {
    out.put_first(header(kind, len, width), width);
}

impl Sink for Writer {
    type Frame = Frame;

    const TEXTUAL: bool = true;
    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn capabilities(&self) -> Capabilities {
        Capabilities::JSON.with(Capability::NumberText).with(Capability::Infinity)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn null(&mut self) -> Result<()> {
        self.byte(NULL)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.byte(if value { TRUE } else { FALSE })
    }

    #[inline]
    fn i64(&mut self, value: i64) -> Result<()> {
        // A payload of up to eleven bytes has a header of one byte.
        let width = if (-9_999_999_999..=99_999_999_999).contains(&value) { 1 } else { 2 };
        self.out.put_with(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |window: &mut [u8; print::ROOM]| {
                let len = print::integer(value, &mut window[width..]);
                let [first, second, ..] = header(INT, len, width);
                (window[width - 1], window[0]) = (second, first);
                width + len
            },
        );
        Ok(())
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        if !value.is_finite() {
            return self.f64(value.into());
        }
        print::with_f32(value, |digits| self.element(FLOAT, digits))
    }

    #[inline]
    fn f64(&mut self, value: f64) -> Result<()> {
        match value {
            _ if value.is_finite() => {
                print::float(value, |len| short_header(FLOAT, len), [], &mut self.out);
                Ok(())
            }
            f64::INFINITY => self.element(FLOAT, b"9e999"),
            f64::NEG_INFINITY => self.element(FLOAT, b"-9e999"),
            _ => Err(Loss::NonFinite.refusal()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        let (head, width) = short_header(TEXT, value.len());
        match self.out.put_short_unless(head, width, value.as_bytes(), [], Block::special) {
            true => Ok(()),
            false => self.any_string(value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&mut self, value: Literal<'_>) -> Result<()> {
        let kind = match value.escapes {
            Escapes::None => TEXT,
            Escapes::Json => TEXTJ,
            Escapes::Json5 => TEXT5,
        };
        self.element(kind, value.raw.as_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&mut self, value: Number<'_>) -> Result<()> {
        let kind = match value.notation {
            Notation::Integer => INT,
            Notation::Float if lacks_point(value.text) => return self.whole_float(value.text),
            Notation::Float | Notation::Infinity => FLOAT,
            Notation::Hex | Notation::StoredHex => INT5,
            Notation::BarePoint => FLOAT5,
            Notation::NaN => return self.null(),
        };
        self.element(kind, value.text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, _: Option<usize>) -> Result<Frame> {
        self.begin_container()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, _: &mut Frame) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, frame: Frame) -> Result<()> {
        self.end_container(frame, ARRAY)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<Frame> {
        self.begin_container()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, _: &mut Frame, key: &str) -> Result<()> {
        self.str(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal_key(&mut self, _: &mut Frame, key: Literal<'_>) -> Result<()> {
        self.literal(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, frame: Frame) -> Result<()> {
        self.end_container(frame, OBJECT)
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
        self.depth = 0;
    }

    #[inline]
    fn end_document(&mut self) -> Result<()> {
        check_size(self.out.end() - self.start)
    }
}
