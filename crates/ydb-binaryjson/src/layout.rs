//! Lays out the tree that the writer has gathered.

use crate::wire::*;
use bjson_api::Interner;
use byteorder::{ByteOrder, LittleEndian};

/// Reinterprets an even number of words as pairs.
pub(crate) fn pairs(words: &mut [u32]) -> &mut [[u32; 2]] {
    bytemuck::cast_slice_mut(words)
}

/// Fills `room` with the first four bytes and the number of each key, sorted by the keys. Most keys
/// differ in those bytes, which makes them quick to compare.
pub(crate) fn sort_keys<'a>(keys: &Interner, room: &'a mut [[u32; 2]]) -> &'a [[u32; 2]] {
    for (number, place) in room.iter_mut().enumerate() {
        let byte = |index: usize| keys.get(number).get(index).copied().unwrap_or(0);
        *place = [u32::from_be_bytes([0, 1, 2, 3].map(byte)), number as u32];
    }
    room.sort_unstable_by_key(|&[start, _]| start);
    for alike in room.chunk_by_mut(|a, b| a[0] == b[0]).filter(|alike| alike.len() > 1) {
        alike.sort_unstable_by_key(|&[_, number]| (keys.get(number as usize), number));
    }
    room
}

/// Turns numbers into offsets, and writes the containers in YDB's order.
pub(crate) struct Layout<'a> {
    pub(crate) finished: &'a mut [u32],
    /// The header and the tree, and how many of their bytes have been assigned.
    pub(crate) tree: &'a mut [u8],
    pub(crate) used: usize,
    /// The offset of the slot of each key.
    pub(crate) key_slots: &'a [u32],
    /// The offsets of the slot of the first string value, and of the first double.
    pub(crate) value_slots: usize,
    pub(crate) numbers: usize,
}

impl Layout<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn put(&mut self, at: usize, word: u32) {
        LittleEndian::write_u32(&mut self.tree[at..], word);
    }

    /// Returns the stored form of an entry. If it is a container, the container is
    /// laid out first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resolve(&mut self, entry: Word) -> Word {
        match entry.tag() {
            STRING => Word::new(STRING, self.value_slots + entry.payload() * WORD),
            NUMBER => Word::new(NUMBER, self.numbers + entry.payload() * DOUBLE),
            CONTAINER => Word::new(CONTAINER, self.container(entry.payload())),
            _ => entry,
        }
    }

    /// Lays out the finished container at `place` and then its children, and returns its offset.
    pub(crate) fn container(&mut self, place: usize) -> usize {
        let head = Word(self.finished[place]);
        let at = self.used;
        let count = head.payload();
        let stride = if head.tag() == OBJECT { 2 } else { 1 };
        self.used += WORD + count * stride * WORD;
        self.put(at, head.0);
        if head.tag() == OBJECT {
            self.sort_members(place + 1, count, at + WORD);
        }
        let entries = self.used - count * WORD;
        for index in 0..count {
            let Word(stored) = self.resolve(Word(self.finished[place + (index + 1) * stride]));
            self.put(entries + index * WORD, stored);
        }
        at
    }

    /// Sorts `count` members, keeping the order of equal keys, and writes the keys at `at`.
    #[inline(never)]
    fn sort_members(&mut self, place: usize, count: usize, at: usize) {
        let members = pairs(&mut self.finished[place..][..2 * count]);
        members.iter_mut().for_each(|[key, _]| *key = self.key_slots[*key as usize]);
        members.sort_by_key(|&[slot, _]| slot);
        for (word, [slot, _]) in self.tree[at..].chunks_exact_mut(WORD).zip(members) {
            LittleEndian::write_u32(word, *slot);
        }
    }
}
