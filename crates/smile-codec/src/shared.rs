//! The tables of shared names and shared values.
//!
//! Each has 1024 slots. A full table stays usable until one more string comes, which empties it and
//! takes slot 0.

use alloc::{boxed::Box, vec::Vec};
use bjson_api::Interner;
use bjson_core::{Error, Result};
use core::ops::Range;

const SLOTS: usize = 1024;
/// A small document is done before a table of followers has paid for itself.
const KEYS_BEFORE_FOLLOWERS: usize = 64;

/// A reader's table.
#[derive(Clone, Debug)]
pub(crate) struct Seen<'de> {
    is_on: bool,
    /// The first slots, from earlier documents of the stream.
    carried: &'de [Box<str>],
    fresh: Vec<&'de str>,
}

impl<'de> Seen<'de> {
    #[inline]
    pub(crate) fn new(is_on: bool, carried: &'de [Box<str>]) -> Self {
        Self { is_on, carried, fresh: Vec::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn add(&mut self, text: &'de str) {
        if self.is_on {
            if self.fresh.len() == self.fresh.capacity()
                || self.carried.len() + self.fresh.len() == SLOTS
            {
                self.make_room();
            }
            self.fresh.push(text);
        }
    }

    #[inline(never)]
    fn make_room(&mut self) {
        if self.carried.len() + self.fresh.len() == SLOTS {
            self.carried = &[];
            self.fresh.clear();
        }
        self.fresh.reserve(32);
    }

    /// The string in `slot`, for the reference to a `what` at offset `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn get(&self, slot: usize, what: &str, at: usize) -> Result<&'de str> {
        match self.fresh.get(slot.wrapping_sub(self.carried.len())) {
            Some(text) => Ok(text),
            None => self
                .carried
                .get(slot)
                .map(|text| &**text)
                .ok_or_else(|| self.undefined(slot, what, at)),
        }
    }

    #[cold]
    fn undefined(&self, slot: usize, what: &str, at: usize) -> Error {
        match self.carried.len() + self.fresh.len() {
            _ if !self.is_on => Error::invalid(
                at,
                format_args!("{what} reference but the header shares no {what}s"),
            ),
            count => Error::invalid(
                at,
                format_args!("{what} reference {slot} but only {count} {what}s are defined"),
            ),
        }
    }
}

/// A stream's table. It owns its strings, since the bytes of earlier documents are gone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    /// The slots as they were before the current document.
    pub(crate) before: Vec<Box<str>>,
    /// Where the strings lie that the current document adds, and whether it has emptied the table.
    added: Vec<Range<usize>>,
    emptied: bool,
}

impl Carried {
    fn kept(&self) -> &[Box<str>] {
        if self.emptied { &[] } else { &self.before }
    }

    pub(crate) fn add(&mut self, span: Range<usize>) {
        if self.kept().len() + self.added.len() == SLOTS {
            self.emptied = true;
            self.added.clear();
        }
        self.added.push(span);
    }

    /// The length of the string in `slot`, if an earlier document has put it there.
    #[inline]
    pub(crate) fn carried_len(&self, slot: usize) -> usize {
        self.kept().get(slot).map_or(0, |text| text.len())
    }

    /// Takes over what `document` has added. Its strings have been checked.
    pub(crate) fn commit(&mut self, document: &[u8]) {
        if core::mem::take(&mut self.emptied) {
            self.before.clear();
        }
        let text = |span| document.get(span).and_then(bjson_core::text::check).unwrap_or_default();
        self.before.extend(self.added.drain(..).map(|span| text(span).into()));
    }
}

/// A writer's table.
#[derive(Debug, Default)]
pub(crate) struct Written {
    strings: Interner,
    /// The slots before those of `strings`: a reader has filled them, but we no longer know with what.
    forgotten: usize,
    /// How many slots were filled when the current document began.
    checkpoint: usize,
    /// For each slot, the one that was referred to after it last time; and the latest such slot.
    followers: Vec<Option<u16>>,
    latest: usize,
    /// How often a key in the table has not been foreseen.
    misses: usize,
}

impl Written {
    /// The slot by which to refer to `text`. If there is none, it must be spelled, and has now been added.
    #[inline]
    pub(crate) fn share(&mut self, text: &str) -> Option<usize> {
        let (number, is_new) = self.strings.intern(text);
        let slot = self.forgotten + number;
        // These slots are never referred to, so that a reference holds no byte that could end a stream.
        if !is_new && slot & 0xfe != 0xfe {
            return Some(slot);
        } else if !is_new {
            self.strings.renumber(number, text);
        }
        if self.forgotten + self.strings.count() > SLOTS {
            self.clear();
            self.strings.intern(text);
        }
        None
    }

    /// [`share`](Self::share) for a key. Keys mostly come in the order in which they came before, and
    /// trying that spares a hash.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn share_key(&mut self, key: &str) -> Option<usize> {
        match self.followers.get(self.latest) {
            Some(&Some(slot)) if self.strings.is(usize::from(slot) - self.forgotten, key) => {
                self.latest = slot.into();
                Some(self.latest)
            }
            _ => self.share(key).inspect(|&slot| self.note_follower(slot)),
        }
    }

    #[inline]
    fn note_follower(&mut self, slot: usize) {
        self.misses += 1;
        if self.misses > KEYS_BEFORE_FOLLOWERS {
            self.followers.resize(SLOTS, None);
            self.followers[self.latest] = Some(slot as u16);
        }
        self.latest = slot;
    }

    /// [`share`](Self::share) for a name that never moves.
    #[inline]
    pub(crate) fn share_field(&mut self, field: &'static str) -> Option<usize> {
        self.share(field).inspect(|slot| self.strings.remember(field, slot - self.forgotten))
    }

    /// The slot of a name that [`share_field`](Self::share_field) has seen lately.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn recall(&self, field: &'static str) -> Option<usize> {
        self.strings.recall(field).map(|number| self.forgotten + number)
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.strings.clear();
        self.followers.clear();
        (self.forgotten, self.misses) = (0, 0);
    }

    #[inline]
    pub(crate) fn begin_document(&mut self) {
        self.checkpoint = self.forgotten + self.strings.count();
    }

    /// No reader will see the current document, so the count goes back to where theirs is.
    pub(crate) fn abandon_document(&mut self) {
        self.clear();
        self.forgotten = self.checkpoint;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_foreseen_key_gets_the_slot_that_a_search_finds() {
        let (mut searched, mut foreseen) = (Written::default(), Written::default());
        for document in 0..400 {
            // The same run of keys comes often, and moves on until the table has been full.
            for key in (0..200).map(|place| alloc::format!("k{}", 7 * document + place % 30)) {
                assert_eq!(foreseen.share_key(&key), searched.share(&key));
            }
            for table in [&mut searched, &mut foreseen] {
                if document % 170 == 169 {
                    table.abandon_document();
                }
                table.begin_document();
            }
        }
        assert!(!foreseen.followers.is_empty());
    }
}
