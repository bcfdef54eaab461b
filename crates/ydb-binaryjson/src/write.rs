//! The writer: BinaryJson's [`Sink`]. No offsets are known until the document ends, so in the
//! meantime the words of the tree store the number of each string, double or container in place
//! of its offset.

use crate::layout::{Layout, pairs, sort_keys};
use crate::{intern::Doubles, wire::*};
use alloc::vec::Vec;
use bjson_api::Interner;
use bjson_core::{
    Budget, Buffer, Capabilities, Capability, Encoder, Error, ErrorKind, Limits, Loss, Result, Sink,
};
use bjson_sharing::Sharing;

/// Writes BinaryJson documents.
#[derive(Debug)]
pub struct Writer {
    out: Buffer,
    allow_inf: bool,
    keys: Interner,
    strings: Interner,
    doubles: Doubles,
    sharing: Sharing,
    /// The entries of the open containers. In an object, each entry follows the number of its
    /// key.
    open: Vec<u32>,
    /// The entries of the finished containers, each container preceded by its header word.
    finished: Vec<u32>,
}

#[cold]
fn too_large() -> Error {
    let cause = "a document cannot exceed 128 MiB, since offsets have 27 bits; split it";
    Error::new(ErrorKind::TooLarge, cause).in_format("YDB BinaryJson")
}

/// Fails early if one part of a document, of `size` bytes, is already too large.
#[cfg_attr(not(debug_assertions), inline(always))]
fn check_size(size: usize) -> Result<()> {
    if size > MAX_PAYLOAD { Err(too_large()) } else { Ok(()) }
}

/// The two pools of strings.
#[derive(Clone, Copy)]
enum Pool {
    Keys,
    Values,
}

impl Writer {
    #[inline]
    pub(crate) fn new(out: Vec<u8>, allow_inf: bool, limits: &Limits) -> Self {
        let out = Buffer::from(out);
        let (keys, strings, doubles) = Default::default();
        Self {
            out,
            allow_inf,
            keys,
            strings,
            doubles,
            sharing: Sharing::new(limits),
            open: Vec::with_capacity(64),
            finished: Vec::with_capacity(128),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, word: u32) -> Result<()> {
        self.open.push(word);
        check_size(self.open.len() * WORD)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entry(&mut self, tag: u8, number: usize) -> Result<()> {
        self.push(Word::new(tag, number).0)
    }

    #[inline]
    fn finish(&mut self, tag: u8, start: usize) -> Result<()> {
        let place = self.finished.len();
        let words = &self.open[start..];
        self.finished
            .push(Word::new(tag, if tag == OBJECT { words.len() / 2 } else { words.len() }).0);
        self.finished.extend_from_slice(words);
        self.open.truncate(start);
        check_size(self.finished.len() * WORD)?;
        self.entry(CONTAINER, place)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pool(&mut self, pool: Pool) -> &mut Interner {
        match pool {
            Pool::Keys => &mut self.keys,
            Pool::Values => &mut self.strings,
        }
    }

    /// Returns the number of `text` in `pool`, adding it if necessary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn intern(&mut self, pool: Pool, text: &str) -> Result<usize> {
        let number = match text.len() {
            ..=Budget::FREE_LEN => self.pool(pool).intern(text).0,
            _ => self.intern_long(pool, text)?,
        };
        let pool = self.pool(pool);
        check_size(pool.size() + pool.count() * (WORD + 1))?;
        Ok(number)
    }

    /// Like `intern`, but for text so long that each use counts against a reader's expansion
    /// limit. The text is stored again whenever that limit would be exceeded.
    #[inline(never)]
    fn intern_long(&mut self, pool: Pool, text: &str) -> Result<usize> {
        check_size(text.len())?;
        let (number, _) = self.pool(pool).intern(text);
        let words = self.open.len() + self.finished.len();
        let written = self.keys.size() + self.strings.size() + words * WORD;
        if self.sharing.allows(text.len(), written) {
            return Ok(number);
        }
        self.sharing.allows(text.len(), written + text.len());
        let pool = self.pool(pool);
        pool.renumber(number, text);
        Ok(pool.count() - 1)
    }

    #[inline(never)]
    fn new_field(&mut self, field: &'static str) -> Result<usize> {
        let number = self.intern(Pool::Keys, field)?;
        if field.len() <= Budget::FREE_LEN {
            self.keys.remember(field, number);
        }
        Ok(number)
    }
}

impl Sink for Writer {
    /// Where the container's words start.
    type Frame = usize;

    const TEXTUAL: bool = true;
    const ONLY_DOUBLES: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn capabilities(&self) -> Capabilities {
        let finite = Capabilities::JSON.without(Capability::Int64);
        if self.allow_inf { finite.with(Capability::Infinity) } else { finite }
    }

    #[inline]
    fn null(&mut self) -> Result<()> {
        self.entry(NULL, 0)
    }

    #[inline]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.entry(if value { TRUE } else { FALSE }, 0)
    }

    #[inline]
    fn i64(&mut self, value: i64) -> Result<()> {
        let nearest = value as f64;
        if bjson_core::to_integer(nearest) == Some(value) {
            self.f64(nearest)
        } else {
            Err(Loss::Integer.refusal())
        }
    }

    #[inline]
    fn f64(&mut self, value: f64) -> Result<()> {
        if !value.is_finite() && (value.is_nan() || !self.allow_inf) {
            return Err(Loss::NonFinite.refusal());
        }
        let number = self.doubles.intern(value);
        check_size(number * DOUBLE)?;
        self.entry(NUMBER, number)
    }

    #[inline]
    fn str(&mut self, value: &str) -> Result<()> {
        let number = self.intern(Pool::Values, value)?;
        self.entry(STRING, number)
    }

    #[inline]
    fn begin_array(&mut self, _: Option<usize>) -> Result<usize> {
        Ok(self.open.len())
    }

    #[inline]
    fn item(&mut self, _: &mut usize) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn end_array(&mut self, start: usize) -> Result<()> {
        self.finish(ARRAY, start)
    }

    #[inline]
    fn begin_object(&mut self) -> Result<usize> {
        Ok(self.open.len())
    }

    #[inline]
    fn key(&mut self, _: &mut usize, key: &str) -> Result<()> {
        let number = self.intern(Pool::Keys, key)?;
        self.push(number as u32)
    }

    #[inline]
    fn field(&mut self, _: &mut usize, key: &'static str) -> Result<()> {
        let number = self.keys.recall(key).map_or_else(|| self.new_field(key), Ok)?;
        self.push(number as u32)
    }

    #[inline]
    fn end_object(&mut self, start: usize) -> Result<()> {
        self.finish(OBJECT, start)
    }
}

impl Encoder for Writer {
    #[inline]
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    #[inline]
    fn begin_document(&mut self) {
        self.keys.clear();
        self.strings.clear();
        self.doubles.clear();
        self.sharing.reset();
        self.open.clear();
        self.finished.clear();
    }

    fn end_document(&mut self) -> Result<()> {
        if self.open.first().is_none_or(|&root| Word(root).tag() != CONTAINER) {
            self.finish(TOP_LEVEL_SCALAR, 0)?;
        }
        let Self { out, keys, strings, doubles, open, finished, .. } = self;
        let count = keys.count() + strings.count();
        // The header and the count of strings are one word each.
        let slots = (finished.len() + 2) * WORD;
        let text = slots + count * WORD;
        let numbers = text + keys.size() + strings.size() + count;
        check_size(numbers + doubles.bits.len().saturating_sub(1) * DOUBLE)?;

        // Once the root is taken out, the memory of `open` is reused for the sorted keys and their slots.
        let root = Word(open.pop().unwrap_or_default());
        open.resize(3 * keys.count(), 0);
        let (key_slots, sorted) = open.split_at_mut(keys.count());
        let sorted = sort_keys(keys, pairs(sorted));
        sorted
            .iter()
            .zip((slots as u32..).step_by(WORD))
            .for_each(|(&[_, key], slot)| key_slots[key as usize] = slot);

        let start = out.reclaim();
        out.put_zeros(text);
        let value_slots = slots + keys.count() * WORD;
        let mut layout = Layout {
            finished,
            tree: &mut out[start..],
            used: ROOT,
            key_slots,
            value_slots,
            numbers,
        };
        layout.put(0, Word::new(VERSION, slots - WORD).0);
        layout.container(root.payload());
        layout.put(slots - WORD, count as u32);

        let all = sorted
            .iter()
            .map(|&[_, key]| keys.get(key as usize))
            .chain((0..strings.count()).map(|n| strings.get(n)));
        for (string, slot) in all.zip((start + slots..).step_by(WORD)) {
            out.put_framed([], 0, string, [0]);
            let Word(end) = Word::new(SLOT, out.end() - start);
            out.patch(slot, end.to_le_bytes());
        }
        doubles.bits.iter().for_each(|bits| out.put(bits.to_le_bytes()));
        Ok(())
    }
}
