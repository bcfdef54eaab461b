//! A table of shared names or shared values, as the writer fills it.

use crate::wire::SLOTS;
use alloc::vec::Vec;
use bjson_api::Interner;

/// The number of successful searches after which the table starts to predict keys. Prediction
/// would not pay off for a small document.
const SEARCHES_BEFORE_PREDICTION: usize = 64;

/// The strings that a reader of the output has in its table.
#[derive(Debug, Default)]
pub(crate) struct WriteTable {
    strings: Interner,
    /// The number of slots before those in `strings`. A reader will have filled them, but the
    /// writer discarded their contents when a document failed.
    forgotten: usize,
    /// How many slots were filled when the current document began.
    checkpoint: usize,
    /// For each slot, the slot of the key that followed it last time.
    successors: Vec<Option<u16>>,
    /// The slot of the latest key that was a reference.
    latest: usize,
    /// How many keys were found by a search.
    searches: usize,
}

/// Returns true if a reference may use `slot`. A reference that ends in `FE` or `FF` could be
/// mistaken for a marker.
#[inline]
fn is_referable(slot: usize) -> bool {
    slot & 0xfe != 0xfe
}

impl WriteTable {
    /// Returns the slot to use in a reference to `text`. `None` means that `text` has been added
    /// to the table and must be written in full.
    #[inline]
    pub(crate) fn share(&mut self, text: &str) -> Option<usize> {
        self.share_if(text, || true)
    }

    /// Like `share`, but if `may_refer` returns false, a string that already has a slot is added
    /// again and must be written in full.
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

    /// Like [`share`](Self::share), but for a key.
    ///
    /// Keys usually appear in the same order as before, so this uses a last-successor predictor:
    /// before hashing the key, it compares it with the one that followed the previous key last
    /// time. This saves 14% of the instructions needed to convert twitter.json or
    /// citm_catalog.json.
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

    /// Like [`share`](Self::share), but for a struct field name, which is then cached by its
    /// address.
    #[inline]
    pub(crate) fn share_field(&mut self, field: &'static str) -> Option<usize> {
        self.share(field).inspect(|slot| self.strings.remember(field, slot - self.forgotten))
    }

    /// Returns the slot of a field that [`share_field`](Self::share_field) has cached.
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

    /// Discards the current document. No reader will see it, so the slot count is reset to the
    /// count that a reader will have.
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
            // The same run of keys repeats often, and shifts until the table has filled up.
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
