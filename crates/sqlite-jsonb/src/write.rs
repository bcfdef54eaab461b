//! The writer. Like SQLite's parser, it gives every element the shortest header.

use crate::wire::*;
use alloc::vec::Vec;
use bjson_core::{Append, Encoder, Escapes, Literal, Loss, Notation, Number, Result, Sink};
use bjson_text::{number, string};

/// Writes JSONB blobs.
#[derive(Debug)]
pub struct Writer {
    out: Vec<u8>,
    start: usize,
    depth: usize,
    /// For each of the upper levels, the length of the latest container's header. A header comes
    /// before its payload's length is known, and a wrong guess moves the payload; siblings are
    /// mostly alike. Deeper levels guess the longest, so that no large payload moves once for each.
    guesses: [u8; 16],
}

/// An element whose length is not known yet: where its payload starts, and the room before that.
#[derive(Debug)]
pub struct Frame {
    start: usize,
    room: usize,
}

impl Writer {
    #[inline]
    pub(crate) fn new(out: Vec<u8>) -> Self {
        Self { start: out.len(), out, depth: 0, guesses: [2; 16] }
    }

    #[inline(always)]
    fn byte(&mut self, kind: u8) -> Result<()> {
        self.out.push(kind);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element(&mut self, kind: u8, payload: &[u8]) -> Result<()> {
        let len = payload.len();
        if len > u8::MAX.into() {
            self.long_element(kind, payload);
        } else {
            let width = header_len(len);
            let [first, second, ..] = header(kind, len, width);
            self.out.put_framed([first, second], width, payload, []);
        }
        Ok(())
    }

    #[inline(never)]
    fn long_element(&mut self, kind: u8, payload: &[u8]) {
        put_header(&mut self.out, kind, payload.len());
        self.out.extend_from_slice(payload);
    }

    #[inline(never)]
    fn escaped(&mut self, text: &str) -> Result<()> {
        let frame = self.open(header_len(text.len() + 1));
        string::escape(text, &mut self.out);
        self.close(frame, TEXTJ);
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, room: usize) -> Frame {
        self.out.put_first([0; 8], room);
        Frame { start: self.out.len(), room }
    }

    /// Writes the header, and returns its length.
    #[inline(always)]
    fn close(&mut self, Frame { start, room }: Frame, kind: u8) -> usize {
        let (at, len) = (start - room, self.out.len() - start);
        let width = header_len(len);
        if width != room {
            self.shift(start, at + width);
        }
        let header = header(kind, len, width);
        match self.out.get_mut(at..) {
            Some([first, ..]) if width == 1 => *first = header[0],
            Some([first, second, ..]) if width == 2 => [*first, *second] = [header[0], header[1]],
            _ => self.out[at..at + width].copy_from_slice(&header[..width]),
        }
        width
    }

    /// Moves the bytes from `from` on to `to`.
    #[inline]
    fn shift(&mut self, from: usize, to: usize) {
        let end = self.out.len();
        self.out.extend_from_slice(&[0; 4]);
        if from < end {
            self.out.copy_within(from..end, to);
        }
        self.out.truncate(end + to - from);
    }

    #[inline(always)]
    fn begin_container(&mut self) -> Result<Frame> {
        let room = self.guesses.get(self.depth).map_or(header_len(MAX_BLOB), |&guess| guess.into());
        self.depth += 1;
        Ok(self.open(room))
    }

    #[inline(always)]
    fn end_container(&mut self, frame: Frame, kind: u8) -> Result<()> {
        let (is_empty, width) = (frame.start == self.out.len(), self.close(frame, kind));
        self.depth -= 1;
        // An empty container has nothing to move, so it need not be foreseen.
        if !is_empty && let Some(guess) = self.guesses.get_mut(self.depth) {
            *guess = width as u8;
        }
        Ok(())
    }
}

/// Appends the shortest header.
pub(crate) fn put_header(out: &mut Vec<u8>, kind: u8, len: usize) {
    out.put_first(header(kind, len, header_len(len)), header_len(len));
}

impl Sink for Writer {
    type Frame = Frame;

    const TEXTUAL: bool = true;
    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = true;

    #[inline(always)]
    fn null(&mut self) -> Result<()> {
        self.byte(NULL)
    }

    #[inline(always)]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.byte(if value { TRUE } else { FALSE })
    }

    #[inline]
    fn i64(&mut self, value: i64) -> Result<()> {
        number::spell_i64(value, |digits| self.element(INT, digits))
    }

    #[inline]
    fn f64(&mut self, value: f64) -> Result<()> {
        match value {
            _ if value.is_finite() => {
                number::spell_f64(value, |digits| self.element(FLOAT, digits))
            }
            f64::INFINITY => self.element(FLOAT, b"9e999"),
            f64::NEG_INFINITY => self.element(FLOAT, b"-9e999"),
            _ => Err(Loss::NonFinite.refusal()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        if string::needs_escapes(value) {
            self.escaped(value)
        } else {
            self.element(TEXT, value.as_bytes())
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
            Notation::Float | Notation::Infinity => FLOAT,
            Notation::Hex | Notation::StoredHex => INT5,
            Notation::BarePoint => FLOAT5,
            Notation::NaN => return self.null(),
        };
        self.element(kind, value.text)
    }

    #[inline(always)]
    fn begin_array(&mut self, _: Option<usize>) -> Result<Frame> {
        self.begin_container()
    }

    #[inline(always)]
    fn item(&mut self, _: &mut Frame) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, frame: Frame) -> Result<()> {
        self.end_container(frame, ARRAY)
    }

    #[inline(always)]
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
    fn output(&mut self) -> &mut Vec<u8> {
        &mut self.out
    }

    #[inline]
    fn begin_document(&mut self) {
        (self.start, self.depth) = (self.out.len(), 0);
    }

    #[inline]
    fn end_document(&mut self) -> Result<()> {
        check_size(self.out.len() - self.start)
    }
}
