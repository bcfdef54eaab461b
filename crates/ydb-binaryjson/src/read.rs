//! The reader: BinaryJson's [`Source`].

use crate::tree::{Container, bad_container};
use crate::{Options, index::Index, wire::*};
use alloc::borrow::Cow;
use bjson_core::{Budget, Depth, Error, Key, Loss, Next, Quirks, Result, Source, Visit};

/// Reads one BinaryJson document.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    pub(crate) index: Index<'de>,
    /// The entry of the next value, and its offset. A root container has no entry, so one is made up.
    pub(crate) entry: Word,
    pub(crate) at: usize,
    pub(crate) depth: Depth,
    pub(crate) root_depth: Depth,
    budget: Budget,
    /// The budget for the bytes that are compared to check key order. It applies during
    /// validation too.
    comparisons: Budget,
    /// The end of the latest container.
    reached: usize,
    /// True if the remaining containers are known not to overlap.
    pub(crate) is_tree: bool,
    /// True if the index contains invalid UTF-8 and no repair has been requested.
    has_invalid_text: bool,
}

/// The part of a container that is still to be read.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The offsets of the next entry and of the end.
    pub(crate) next: usize,
    pub(crate) end: usize,
    /// The distance from a key to its entry, in bytes.
    pub(crate) keys: usize,
    /// The slot of the previous key, or 0 before the first key.
    previous: usize,
}

impl<'de> Reader<'de> {
    #[inline]
    pub(crate) fn new(bytes: &'de [u8], options: &Options) -> Result<Self> {
        let limits = &options.settings.limits;
        let mut index = Index::new(bytes, options.allow_inf)?;
        index.repairs_text = options.settings.lossy;
        let mut entry = Word::new(CONTAINER, ROOT);
        let mut at = 0;
        if Word::at(bytes, ROOT).is_some_and(|root| root.tag() == TOP_LEVEL_SCALAR) {
            at = ROOT + WORD;
            let scalar =
                Word::at(&bytes[..index.slots - WORD], at).filter(|entry| entry.tag() != CONTAINER);
            entry = scalar.ok_or_else(|| {
                bad_container(ROOT, "that wraps the root scalar does not contain a scalar")
            })?;
        }
        let depth = Depth(limits.depth);
        let budget = Budget::new(limits, bytes.len());
        Ok(Self {
            index,
            entry,
            at,
            depth,
            root_depth: depth,
            budget,
            comparisons: budget,
            reached: 0,
            is_tree: false,
            has_invalid_text: false,
        })
    }

    /// Checks all strings and numbers. Invalid text is reported only where it is read, or at the end,
    /// since a Rust type may request that it be repaired.
    #[inline]
    pub(crate) fn check_index(&mut self) -> Result<()> {
        match self.index.check() {
            Err(error) if error.is_invalid_text() => {
                self.has_invalid_text = true;
                self.index.repairs_text = true;
                let checked = self.index.check();
                self.index.repairs_text = false;
                checked
            }
            checked => checked,
        }
    }

    /// Makes the entry at `at` the next value. The entry must be in a container that has been
    /// checked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn go_to(&mut self, at: usize) {
        self.at = at;
        self.entry = self.word(at);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn word(&self, at: usize) -> Word {
        // The tree is smaller than 4 GiB, and the cast that says so removes an overflow check.
        Word::at(self.index.bytes, at as u32 as usize).unwrap_or(Word(u32::MAX))
    }

    /// Returns the string in a slot, or `None` if it is not UTF-8. The word at `from` points
    /// to that slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn string(&mut self, slot: usize, from: usize) -> Result<Option<&'de str>> {
        let Some(text) = self.index.string(slot, from)? else { return Ok(None) };
        self.budget.spend_shared(text.len(), from)?;
        Ok(Some(text))
    }

    #[cold]
    fn repaired_string(&mut self, slot: usize, from: usize) -> Result<Cow<'de, str>> {
        let text = self.index.repaired_string(slot, from)?;
        self.budget.spend_shared(text.len(), from)?;
        Ok(text)
    }

    #[cold]
    #[inline(never)]
    fn invalid_string<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        visit.invalid_text(&self.repaired_string(self.entry.payload(), self.at)?)
    }

    /// Checks that the key in slot `previous` is not greater than the key in `slot`. The word
    /// at `at` points to `slot`.
    fn check_order(&mut self, previous: usize, slot: usize, at: usize) -> Result<()> {
        let before = &self.index.bytes[self.index.locate(previous, at)?];
        let key = &self.index.bytes[self.index.locate(slot, at)?];
        let common = before.iter().zip(key).take_while(|(left, right)| left == right).count();
        self.comparisons.spend_shared(common, at)?;
        if before.get(common) > key.get(common) {
            return Err(Error::invalid(at, "the keys of an object are not sorted"));
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&self) -> Result<f64> {
        self.index.number(self.entry.payload(), self.at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn container(&self) -> Result<Container> {
        self.index.container(self.entry.payload(), self.at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, container: Container) -> Result<Frame> {
        self.depth.enter(container.at)?;
        if core::mem::replace(&mut self.reached, container.end) > container.at && !self.is_tree {
            self.index.check_whole_tree(self.root_depth)?;
            self.is_tree = true;
        }
        let keys = container.entries - container.at - WORD;
        Ok(Frame { next: container.entries, end: container.end, keys, previous: 0 })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_container(&mut self, is_object: bool) -> Result<Option<Frame>> {
        if self.entry.tag() != CONTAINER {
            return Ok(None);
        }
        let container = self.container()?;
        if container.is_object == is_object { self.enter(container).map(Some) } else { Ok(None) }
    }

    /// Returns the offset of the current member's key, and the slot that it points to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&self, frame: &Frame) -> (usize, usize) {
        let at = self.at - frame.keys;
        (at, self.word(at).0 as usize)
    }
}

impl<'de> Source<'de> for Reader<'de> {
    type Frame = Frame;

    const QUIRKS: Quirks = Quirks::NONE.with_textual().with_only_doubles();
    const PLAIN_KEYS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        match self.entry.tag() {
            tag @ (FALSE | TRUE) => visit.bool(tag == TRUE),
            NULL => visit.null(),
            STRING => match self.string(self.entry.payload(), self.at)? {
                Some(text) => visit.borrowed_str(text),
                None => self.invalid_string(visit),
            },
            NUMBER => visit.f64(self.number()?),
            CONTAINER => {
                let container = self.container()?;
                let frame = self.enter(container)?;
                if container.is_object {
                    visit.object(self, frame)
                } else {
                    visit.array(self, frame)
                }
            }
            tag => Err(Error::invalid(self.at, format_args!("{tag} is not a valid entry type"))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        if frame.next == frame.end {
            self.depth.leave();
            return Ok(false);
        }
        self.go_to(frame.next);
        frame.next += WORD;
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, frame: &mut Frame) -> Result<Next<'de>> {
        if !self.next_item(frame)? {
            return Ok(Next::End);
        }
        let (at, slot) = self.key(frame);
        if slot < frame.previous || slot >= self.index.plain {
            return Ok(Next::Other);
        }
        frame.previous = slot;
        Ok(self.string(slot, at)?.map_or(Next::Other, Next::Key))
    }

    fn other_key(&mut self, frame: &mut Frame, _: bool) -> Result<Option<Key<'de>>> {
        let (at, slot) = self.key(frame);
        let key = match self.string(slot, at)? {
            Some(text) => Key::Str(text),
            None => Key::Repaired(self.repaired_string(slot, at)?.into()),
        };
        let previous = core::mem::replace(&mut frame.previous, slot);
        if previous != 0 && previous != slot {
            self.check_order(previous, slot, at)?;
        }
        Ok(Some(key))
    }

    fn key_repair(&self) -> Loss {
        Loss::InvalidText
    }

    /// Strings that have been checked once are not touched again, so they do not count as expansion.
    #[inline]
    fn skip(&mut self) -> Result<()> {
        if !self.index.is_text_checked() {
            return bjson_core::check_value(self);
        }
        let budget = core::mem::replace(&mut self.budget, Budget::UNLIMITED);
        let checked = bjson_core::check_value(self);
        self.budget = budget;
        checked
    }

    fn repair_text(&mut self, on: bool) -> bool {
        self.has_invalid_text &= !on;
        core::mem::replace(&mut self.index.repairs_text, on)
    }

    fn is_past_invalid_text(&self) -> bool {
        true
    }

    #[inline]
    fn take_null(&mut self) -> Result<bool> {
        Ok(self.entry.tag() == NULL)
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        Some(self.at)
    }

    /// The last section runs to the end, so nothing can follow.
    #[inline]
    fn finish(&mut self) -> Result<()> {
        if self.has_invalid_text { self.index.check() } else { Ok(()) }
    }

    #[inline]
    fn remaining(&self, frame: &Frame) -> Option<usize> {
        Some((frame.end - frame.next) / WORD)
    }

    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        if self.entry.tag() == STRING {
            self.string(self.entry.payload(), self.at)
        } else {
            Ok(None)
        }
    }

    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok((self.entry.tag() <= TRUE).then(|| self.entry.tag() == TRUE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        let value = self.index.unchecked_number(self.entry);
        // The range test spares each caller the code for 128-bit integers.
        Ok(value.filter(|value| value.abs() < -(i64::MIN as f64)).and_then(bjson_core::to_integer))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        Ok(self.index.unchecked_number(self.entry).filter(|value| value.is_finite()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_doubles<const N: usize>(&mut self) -> Option<[f64; N]> {
        let at = self.entry.payload();
        let end = at + WORD + N * WORD;
        let array = self.index.bytes.get(at..end).filter(|_| self.entry.tag() == CONTAINER)?;
        let is_in_order =
            at >= self.at + WORD && at >= self.reached && end + WORD <= self.index.slots;
        if Word::at(array, 0)?.0 != Word::new(ARRAY, N).0 || !is_in_order || self.depth.0 == 0 {
            return None;
        }
        let mut doubles = [0.0; N];
        for (index, double) in doubles.iter_mut().enumerate() {
            let entry = Word::at(array, WORD + index * WORD)?;
            *double = self.index.unchecked_number(entry).filter(|value| value.is_finite())?;
        }
        if N > 0 {
            (self.at, self.entry) = (end - WORD, Word::at(array, N * WORD)?);
        }
        self.reached = end;
        Some(doubles)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_array(&mut self) -> Result<Option<Frame>> {
        self.try_container(false)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_object(&mut self) -> Result<Option<Frame>> {
        self.try_container(true)
    }
}
