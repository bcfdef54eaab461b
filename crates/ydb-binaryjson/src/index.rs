//! Reads the string index and the number index.

use crate::wire::*;
use alloc::{borrow::Cow, string::String};
use bjson_core::scan::{self, Block};
use bjson_core::{Error, Result, text};
use byteorder::{ByteOrder, LittleEndian};
use core::ops::Range;

/// The locations of a document's sections.
#[derive(Clone, Debug)]
pub(crate) struct Index<'de> {
    pub(crate) bytes: &'de [u8],
    /// The offsets of the first slot, the first string and the first double.
    pub(crate) slots: usize,
    pub(crate) strings: usize,
    pub(crate) numbers: usize,
    /// All strings with their NULs, if they have been checked and the whole section is
    /// valid UTF-8. Otherwise this is empty.
    text: &'de str,
    /// All slots if they have been checked, and empty otherwise.
    checked_slots: &'de [u8],
    /// The strings in the slots before this offset are known to be in ascending order
    /// and to need no escapes in JSON. In documents written by YDB, this usually covers
    /// all keys.
    pub(crate) plain: usize,
    allow_inf: bool,
    /// True if invalid UTF-8 is repaired instead of rejected.
    pub(crate) repairs_text: bool,
}

impl<'de> Index<'de> {
    #[inline]
    pub(crate) fn new(bytes: &'de [u8], allow_inf: bool) -> Result<Self> {
        let word = |at: usize, from: usize| {
            Word::at(bytes, at).ok_or_else(|| truncated(bytes, from, at + WORD))
        };
        let header = word(0, 0)?;
        if header.tag() != VERSION {
            return Err(Error::invalid(0, format_args!("version {} is unknown", header.tag())));
        }
        let count = word(header.payload(), 0)?.0 as usize;
        let slots = header.payload() + WORD;
        let strings = slots.saturating_add(count.saturating_mul(WORD));
        let numbers =
            if count == 0 { strings } else { word(strings - WORD, slots - WORD)?.payload() };
        if numbers < strings {
            return Err(bad_slot(strings - WORD));
        } else if numbers > bytes.len() {
            return Err(truncated(bytes, strings - WORD, numbers));
        } else if (bytes.len() - numbers) % DOUBLE != 0 {
            return Err(Error::invalid(
                numbers,
                "the bytes after the strings are not a whole number of doubles",
            ));
        }
        Ok(Self {
            bytes,
            slots,
            strings,
            numbers,
            text: "",
            checked_slots: &[],
            plain: 0,
            allow_inf,
            repairs_text: false,
        })
    }

    /// Checks every string and number, used or not.
    pub(crate) fn check(&mut self) -> Result<()> {
        self.text = text::check(&self.bytes[self.strings..self.numbers]).unwrap_or_default();
        let slots = &self.bytes[self.slots..self.strings];
        if !self.are_clearly_valid(slots) {
            self.check_each_string(slots)?;
        }
        self.plain = self.slots + WORD * self.count_plain(slots);
        self.checked_slots = slots;
        let doubles = self.bytes[self.numbers..].chunks_exact(DOUBLE).map(LittleEndian::read_f64);
        // With no early exit, this loop is vectorised.
        if !doubles.fold(true, |all, double| all & double.is_finite()) {
            (self.numbers..self.bytes.len())
                .step_by(DOUBLE)
                .try_for_each(|at| self.number(at, at).map(drop))?;
        }
        Ok(())
    }

    /// Returns true if the strings are in order and each ends with an ASCII byte of the checked
    /// text, which makes each of them valid UTF-8 on its own.
    #[inline]
    fn are_clearly_valid(&self, slots: &[u8]) -> bool {
        let mut start = self.strings;
        words(slots).all(|slot| {
            let end = slot.payload();
            slot.tag() == SLOT
                && core::mem::replace(&mut start, end) < end
                && self.text.as_bytes().get(end - 1 - self.strings).is_some_and(u8::is_ascii)
        })
    }

    #[cold]
    fn check_each_string(&self, slots: &[u8]) -> Result<()> {
        let mut start = self.strings;
        for (at, slot) in (self.slots..).step_by(WORD).zip(words(slots)) {
            let span = self.span(at, start, slot)?;
            start = span.end + 1;
            if !self.repairs_text && self.text(span.clone()).is_none() {
                return Err(text::malformed(&self.bytes[span.clone()], span.start));
            }
        }
        Ok(())
    }

    /// Counts the leading strings that are in ascending order and need no escapes in JSON. The
    /// `slots` must have been checked.
    #[inline]
    fn count_plain(&self, slots: &[u8]) -> usize {
        let (mut start, mut previous, mut previous_head) = (self.strings, 0, 0);
        let is_plain = |slot: &Word| {
            let (end, len) = (slot.payload(), slot.payload() - 1 - start);
            let first_special = (Block::at(self.bytes, start).special() | 1 << 16).trailing_zeros();
            // A plain string has no NUL, so its first eight bytes sort correctly if padded with
            // zeros.
            let padding = if len < 8 { u64::MAX >> (8 * len) } else { 0 };
            let head = scan::word(self.bytes, start).swap_bytes() & !padding;
            let is_plain = first_special as usize >= len && head > previous_head
                || self.is_plain_after(previous, start..end - 1);
            (previous, previous_head, start) = (start, head, end);
            is_plain
        };
        words(slots).take_while(is_plain).count()
    }

    /// Returns true if the string in `span` needs no escapes, and is not less than the string
    /// before it. That one starts at `previous`, which is 0 if there is none.
    #[inline(never)]
    fn is_plain_after(&self, previous: usize, span: Range<usize>) -> bool {
        scan::clean(self.bytes, span.start, span.len(), Block::special).is_some_and(|string| {
            previous == 0 || compare(&self.bytes[previous..span.start - 1], string).is_le()
        })
    }

    /// Returns the range of the string that begins at `start`, given its `slot` at
    /// offset `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn span(&self, at: usize, start: usize, slot: Word) -> Result<Range<usize>> {
        let end = slot.payload();
        let is_valid =
            slot.tag() == SLOT && self.strings <= start && start < end && end <= self.numbers;
        if is_valid { Ok(start..end - 1) } else { Err(bad_slot(at)) }
    }

    /// Returns the range of the string whose slot is at `slot`. The word at `from`
    /// points to that slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn locate(&self, slot: usize, from: usize) -> Result<Range<usize>> {
        let is_slot = slot.wrapping_sub(self.slots) < self.strings - self.slots
            && (slot - self.slots) % WORD == 0;
        let Some((before, own)) = Word::at(self.bytes, slot.wrapping_sub(WORD))
            .zip(Word::at(self.bytes, slot))
            .filter(|_| is_slot)
        else {
            return Err(Error::invalid(
                from,
                "a key or string does not point at a slot of the string index",
            ));
        };
        self.span(slot, if slot == self.slots { self.strings } else { before.payload() }, own)
    }

    /// Returns true if all strings are known to be UTF-8, so that using one takes
    /// constant time.
    pub(crate) fn is_text_checked(&self) -> bool {
        !self.text.is_empty() && !self.repairs_text
    }

    /// Returns the string whose slot is at `slot`, or `None` if it is not UTF-8. The
    /// word at `from` points to that slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn string(&self, slot: usize, from: usize) -> Result<Option<&'de str>> {
        match self.checked_string(slot) {
            Some(text) => Ok(Some(text)),
            None => self.any_string(slot, from),
        }
    }

    /// The fast path for when all slots have been checked, so that only `slot` itself can be wrong.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn checked_string(&self, slot: usize) -> Option<&'de str> {
        // An offset fits in 32 bits. The cast tells the compiler so, which removes an overflow check.
        let before = slot.wrapping_sub(self.slots + WORD) as u32 as usize;
        let before = Some(before).filter(|at| at % WORD == 0)?;
        let pair = self.checked_slots.get(before..before.wrapping_add(2 * WORD))?;
        let [start, end] = [0, WORD]
            .map(|at| Word::at(pair, at).map_or(0, Word::payload).wrapping_sub(self.strings));
        self.text.get(start..end.wrapping_sub(1))
    }

    #[inline(never)]
    fn any_string(&self, slot: usize, from: usize) -> Result<Option<&'de str>> {
        Ok(self.text(self.locate(slot, from)?))
    }

    /// Like `string`, but replaces invalid UTF-8 with U+FFFD if repairs are allowed.
    #[cold]
    pub(crate) fn repaired_string(&self, slot: usize, from: usize) -> Result<Cow<'de, str>> {
        let span = self.locate(slot, from)?;
        match self.repairs_text {
            true => Ok(String::from_utf8_lossy(&self.bytes[span])),
            false => Err(text::malformed(&self.bytes[span.clone()], span.start)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text(&self, span: Range<usize>) -> Option<&'de str> {
        let checked = self.text.get(span.start - self.strings..span.end - self.strings);
        checked.or_else(|| self.unchecked_text(span))
    }

    #[inline(never)]
    fn unchecked_text(&self, span: Range<usize>) -> Option<&'de str> {
        text::check_at(self.bytes, span.start, span.len())
    }

    /// Returns the double that `entry` points to, if it is a number. The double may not be finite.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn unchecked_number(&self, entry: Word) -> Option<f64> {
        // The low byte of an entry holds its tag and the three bits that show its alignment.
        let at = entry.payload();
        if entry.0 as u8 != Word::new(NUMBER, self.numbers).0 as u8 || at < self.numbers {
            return None;
        }
        self.bytes.get(at..at + DOUBLE).map(LittleEndian::read_f64)
    }

    /// Returns the double at `at`. The word at `from` points to it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn number(&self, at: usize, from: usize) -> Result<f64> {
        let is_start = at >= self.numbers && (at - self.numbers) % DOUBLE == 0;
        let double = self.bytes.get(at..).and_then(<[u8]>::first_chunk).filter(|_| is_start);
        match double.map(|&double| f64::from_le_bytes(double)) {
            Some(value) if value.is_finite() || (self.allow_inf && !value.is_nan()) => Ok(value),
            Some(value) => Err(not_finite(at, value)),
            None => {
                Err(Error::invalid(from, "a number does not point at a double of the number index"))
            }
        }
    }
}

#[inline]
fn words(bytes: &[u8]) -> impl Iterator<Item = Word> {
    bytes.chunks_exact(WORD).map(|word| Word(LittleEndian::read_u32(word)))
}

/// Returns the error for a word at `at` that requires the document to have `needed`
/// bytes.
#[cold]
fn truncated(bytes: &[u8], at: usize, needed: usize) -> Error {
    Error::truncated(at, needed - at, bytes.len() - at)
}

#[cold]
fn bad_slot(at: usize) -> Error {
    Error::invalid(
        at,
        "a slot of the string index has a tag other than 0, or its string is out of bounds",
    )
}

#[cold]
fn not_finite(at: usize, value: f64) -> Error {
    match value.is_nan() {
        true => Error::invalid(at, "found NaN, which YDB does not allow"),
        false => Error::invalid(at, "found an infinite number; allow infinities to read it")
            .suggest_option("allow_inf"),
    }
}
