//! A table of shared names or shared values, as the writer fills it.

use crate::wire::SLOTS;
use alloc::vec::Vec;
use bjson_api::Interner;

/// After so many searches that found their key, the table starts to predict keys. A small document
/// ends before that would pay.
const SEARCHES_BEFORE_PREDICTION: usize = 64;

/// The strings that a reader of the output has in its table.
#[derive(Debug, Default)]
pub(crate) struct WriteTable {
    strings: Interner,
    /// The slots before those of `strings`. A reader has filled them, but with what was forgotten when
    /// a document failed.
    forgotten: usize,
    /// How many slots were filled when the current document began.
    checkpoint: usize,
    /// For each slot, that of the key which followed it last time.
    successors: Vec<Option<u16>>,
    /// The slot of the latest key that was a reference.
    latest: usize,
    /// How many keys were found by a search.
    searches: usize,
}

/// Whether a reference may name `slot`. One that ends in `FE` or `FF` could be taken for a marker.
#[inline]
fn is_referable(slot: usize) -> bool {
    slot & 0xfe != 0xfe
}

impl WriteTable {
    /// The slot by which to refer to `text`. `None` means that it must be spelled, and has been added.
    #[inline]
    pub(crate) fn share(&mut self, text: &str) -> Option<usize> {
        self.share_if(text, || true)
    }

    /// The same, but a string that has a slot is spelled and added again unless `may_refer`.
    #[inline]
    pub(crate) fn share_if(
        &mut self,
        text: &str,
        may_refer: impl FnOnce() -> bool,
    ) -> Option<usize> {
        let (number, is_new) = self.strings.intern(text);
        let slot = self.forgotten + number;
        if !is_new {
            if is_referable(slot) && may_refer() {
                return Some(slot);
            }
            self.strings.renumber(number, text);
        }
        if self.forgotten + self.strings.count() > SLOTS {
            self.clear();
            self.strings.intern(text);
        }
        None
    }

    /// [`share`](Self::share) for a key.
    ///
    /// Keys mostly come in the order in which they came before. So this is a last-successor predictor:
    /// it compares the key with the one that followed its predecessor last time, before it hashes.
    /// That saves 14% of the instructions that converting twitter.json or citm_catalog.json takes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn share_key(&mut self, key: &str) -> Option<usize> {
        match self.successors.get(self.latest) {
            Some(&Some(slot)) if self.strings.is(usize::from(slot) - self.forgotten, key) => {
                self.latest = slot.into();
                Some(self.latest)
            }
            _ => self.share(key).inspect(|&slot| self.record_successor(slot)),
        }
    }

    #[inline]
    fn record_successor(&mut self, slot: usize) {
        self.searches += 1;
        if self.searches > SEARCHES_BEFORE_PREDICTION {
            self.successors.resize(SLOTS, None);
            self.successors[self.latest] = Some(slot as u16);
        }
        self.latest = slot;
    }

    /// [`share`](Self::share) for the name of a struct's field, which is then cached by its address.
    #[inline]
    pub(crate) fn share_field(&mut self, field: &'static str) -> Option<usize> {
        self.share(field).inspect(|slot| self.strings.remember(field, slot - self.forgotten))
    }

    /// The slot of a field that [`share_field`](Self::share_field) has cached.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn cached_field(&self, field: &'static str) -> Option<usize> {
        self.strings.recall(field).map(|number| self.forgotten + number)
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.strings.clear();
        self.successors.clear();
        self.forgotten = 0;
        self.searches = 0;
    }

    #[inline]
    pub(crate) fn begin_document(&mut self) {
        self.checkpoint = self.forgotten + self.strings.count();
    }

    /// No reader will see the current document, so the count of slots goes back to that of a reader.
    pub(crate) fn abandon_document(&mut self) {
        self.clear();
        self.forgotten = self.checkpoint;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_predicted_key_gets_the_slot_that_a_search_finds() {
        let mut searched = WriteTable::default();
        let mut predicted = WriteTable::default();
        for document in 0..400 {
            // The same run of keys comes often, and moves on until the table has been full.
            for key in (0..200).map(|place| alloc::format!("k{}", 7 * document + place % 30)) {
                assert_eq!(predicted.share_key(&key), searched.share(&key));
            }
            for table in [&mut searched, &mut predicted] {
                if document % 170 == 169 {
                    table.abandon_document();
                }
                table.begin_document();
            }
        }
        assert!(!predicted.successors.is_empty());
    }
}
