//! Numbers for strings.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};
use foldhash::fast::RandomState;
use hashbrown::HashTable;

const CACHE_LEN: usize = 1024;
/// A small document is done before a cache has paid for itself.
const FIELDS_BEFORE_CACHE: usize = 64;

/// Numbers strings from 0 in order of first appearance. It allocates only when first used, and its
/// hash is seeded at random, so that no input can be made to collide.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    text: Vec<u8>,
    /// Where each string starts and ends in `text`.
    spans: Vec<(usize, usize)>,
    table: HashTable<u32>,
    seed: RandomState,
    /// The address, length and number of strings that never move, placed by address.
    cache: Vec<(usize, u32, u32)>,
    fields: usize,
}

#[inline(always)]
fn hash(seed: &RandomState, bytes: &[u8]) -> u64 {
    let mut hasher = seed.build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

impl Interner {
    /// How many numbers have been given.
    #[inline]
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The bytes of all strings together.
    #[inline]
    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// The bytes of the string with this number.
    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        self.spans
            .get(number)
            .and_then(|&(start, end)| self.text.get(start..end))
            .unwrap_or_default()
    }

    /// The number of `text`, if it has one.
    #[inline]
    pub fn find(&self, text: &str) -> Option<usize> {
        self.find_hashed(hash(&self.seed, text.as_bytes()), text.as_bytes())
    }

    #[inline(always)]
    fn find_hashed(&self, hash: u64, bytes: &[u8]) -> Option<usize> {
        self.table
            .find(hash, |&number| self.get(number as usize) == bytes)
            .map(|&number| number as usize)
    }

    /// The number of `text`, and whether it has only now been given.
    #[inline]
    pub fn intern(&mut self, text: &str) -> (usize, bool) {
        let hash = hash(&self.seed, text.as_bytes());
        match self.find_hashed(hash, text.as_bytes()) {
            Some(number) => (number, false),
            None => (self.add(hash, text.as_bytes()), true),
        }
    }

    /// Gives `text`, which has a number, the next one instead.
    #[cold]
    pub fn renumber(&mut self, text: &str) {
        let (hash, old) = (hash(&self.seed, text.as_bytes()), self.find(text));
        if let Ok(entry) = self.table.find_entry(hash, |&number| Some(number as usize) == old) {
            entry.remove();
        }
        self.cache.clear();
        self.add(hash, text.as_bytes());
    }

    #[inline]
    fn add(&mut self, hashed: u64, bytes: &[u8]) -> usize {
        if self.spans.capacity() == 0 {
            self.allocate();
        }
        let Self { text, spans, table, seed, .. } = self;
        spans.push((text.len(), text.len() + bytes.len()));
        bjson_core::Append::put_framed(text, [], 0, bytes, []);
        table.insert_unique(hashed, spans.len() as u32 - 1, |&number| {
            let (start, end) = spans[number as usize];
            hash(seed, &text[start..end])
        });
        spans.len() - 1
    }

    #[inline(never)]
    fn allocate(&mut self) {
        (self.text, self.spans) = (Vec::with_capacity(512), Vec::with_capacity(28));
        self.table = HashTable::with_capacity(28);
    }

    /// The number of a string that never moves, if [`remember`](Self::remember) has noted it.
    #[inline(always)]
    pub fn recall(&self, field: &'static str) -> Option<usize> {
        let address = field.as_ptr().addr();
        let &(known, len, number) = self.cache.get(address % CACHE_LEN)?;
        (known == address && len as usize == field.len()).then_some(number as usize)
    }

    /// Notes the number of a string that never moves.
    #[inline]
    pub fn remember(&mut self, field: &'static str, number: usize) {
        self.fields += 1;
        if self.fields > FIELDS_BEFORE_CACHE
            && let Ok(len) = field.len().try_into()
        {
            let address = field.as_ptr().addr();
            self.cache.resize(CACHE_LEN, (0, 0, 0));
            self.cache[address % CACHE_LEN] = (address, len, number as u32);
        }
    }

    /// Forgets all strings, and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
        self.table.clear();
        self.cache.clear();
        self.fields = 0;
    }
}
