//! A string interner.

use alloc::vec::Vec;
use bjson_core::Buffer;
use core::hash::{BuildHasher, Hasher};
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Up to this many strings, chaining with a trivial hash in fixed arrays is faster than building a
/// hash table. It halves the instruction count for encoding a 14-key record as Smile.
const FEW: usize = 20;
const TYPICAL_LEN: usize = 16;
const CACHE_LEN: usize = 1024;
/// The cache is allocated only after this many fields, since it would not pay off in a small
/// document.
const FIELDS_BEFORE_CACHE: usize = 64;

/// Assigns numbers to strings, starting from 0, in order of first appearance. It does not allocate
/// until it is first used. The hash has a random seed, so no fixed list of strings collides in
/// every run. However, foldhash does not resist an attacker who can observe the process and adapt.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    text: Buffer,
    /// Where each string starts and ends in `text`.
    spans: Vec<(usize, usize)>,
    /// This is empty while there are only a few strings. In that case each string is in one of the
    /// `chains`, chosen by its first byte, last byte and length.
    table: HashTable<u32>,
    /// The newest string of each chain, and the string before each string in its chain. An entry is
    /// the string's number plus one, or 0 for none.
    chains: [u8; 32],
    links: [u8; FEW],
    /// The number of successful searches in a chain. Once there have been many, a table is faster.
    hits: usize,
    seed: RandomState,
    /// The address, length and number of each static string, indexed by address.
    cache: Vec<(usize, u32, u32)>,
    fields: usize,
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn hash(seed: &RandomState, bytes: &[u8]) -> u64 {
    let mut hasher = seed.build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

/// Compares two strings. Short ones are compared as two overlapping chunks, which avoids a call to
/// `memcmp`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn equal(left: &[u8], right: &[u8]) -> bool {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk()
            && left.last_chunk::<N>() == right.last_chunk()
    }
    match left.len() {
        len if len != right.len() => false,
        4..8 => ends::<4>(left, right),
        8..16 => ends::<8>(left, right),
        16..32 => ends::<16>(left, right),
        _ => left == right,
    }
}

impl Interner {
    /// Returns how many numbers have been assigned.
    #[inline]
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// Returns the total size of all the strings, in bytes.
    #[inline]
    pub fn size(&self) -> usize {
        self.text.end()
    }

    /// Returns the bytes of the string with this number.
    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        self.spans
            .get(number)
            .and_then(|&(start, end)| self.text.get(start..end))
            .unwrap_or_default()
    }

    /// Returns true if the string with this number is `text`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is(&self, number: usize, text: &str) -> bool {
        equal(self.get(number), text.as_bytes())
    }

    /// Returns the number of `text`, and whether it was newly assigned.
    #[inline]
    pub fn intern(&mut self, text: &str) -> (usize, bool) {
        if self.table.is_empty() {
            self.intern_among_few(text.as_bytes())
        } else {
            self.intern_by_hash(text.as_bytes())
        }
    }

    fn intern_by_hash(&mut self, bytes: &[u8]) -> (usize, bool) {
        let hashed = hash(&self.seed, bytes);
        match self.table.find(hashed, |&number| equal(self.get(number as usize), bytes)) {
            Some(&number) => (number as usize, false),
            None => (self.add(hashed, bytes), true),
        }
    }

    fn intern_among_few(&mut self, bytes: &[u8]) -> (usize, bool) {
        let chain = match *bytes {
            [first, .., last] => usize::from(first) + 5 * usize::from(last) + 11 * bytes.len(),
            [only] => only.into(),
            [] => 0,
        } % self.chains.len();
        let mut entry = self.chains[chain];
        while let Some(number) = usize::from(entry).checked_sub(1) {
            if equal(self.get(number), bytes) {
                self.hits += 1;
                if self.hits == FEW {
                    self.build_table();
                }
                return (number, false);
            }
            entry = self.links[number];
        }
        if self.spans.capacity() == 0 {
            self.allocate();
        }
        let number = self.store(bytes);
        self.links[number] = core::mem::replace(&mut self.chains[chain], number as u8 + 1);
        if self.count() == FEW {
            self.build_table();
        }
        (number, true)
    }

    #[cold]
    fn allocate(&mut self) {
        self.text = Vec::with_capacity(FEW * TYPICAL_LEN).into();
        self.spans = Vec::with_capacity(FEW);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(&mut self, bytes: &[u8]) -> usize {
        self.spans.push((self.text.end(), self.text.end() + bytes.len()));
        self.text.put_framed([], 0, bytes, []);
        self.spans.len() - 1
    }

    #[inline(never)]
    fn build_table(&mut self) {
        self.table.reserve(4 * FEW, |_| 0);
        (0..self.count()).for_each(|number| self.enter(hash(&self.seed, self.get(number)), number));
    }

    #[inline]
    fn enter(&mut self, hashed: u64, number: usize) {
        let Self { text, spans, table, seed, .. } = self;
        table.insert_unique(hashed, number as u32, |&number| {
            let (start, end) = spans[number as usize];
            hash(seed, &text[start..end])
        });
    }

    #[inline(never)]
    fn add(&mut self, hashed: u64, bytes: &[u8]) -> usize {
        let number = self.store(bytes);
        self.enter(hashed, number);
        number
    }

    /// Assigns the next number to the string that currently has the number `old`.
    #[cold]
    pub fn renumber(&mut self, old: usize, text: &str) {
        if self.table.is_empty() {
            self.build_table();
        }
        let hashed = hash(&self.seed, text.as_bytes());
        if let Ok(entry) = self.table.find_entry(hashed, |&number| number as usize == old) {
            entry.remove();
        }
        self.cache.clear();
        self.add(hashed, text.as_bytes());
    }

    /// Returns the number of a static string, if [`remember`](Self::remember) has cached it.
    ///
    /// This is a direct-mapped cache, indexed by address, that avoids hashing struct field names.
    /// It saves 59% of the instructions when encoding 200 records as Smile.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn recall(&self, field: &'static str) -> Option<usize> {
        let address = field.as_ptr().addr();
        let &(known, len, number) = self.cache.get(address % CACHE_LEN)?;
        (known == address && len as usize == field.len()).then_some(number as usize)
    }

    /// Caches the number of a static string.
    #[inline]
    pub fn remember(&mut self, field: &'static str, number: usize) {
        self.fields += 1;
        if self.fields <= FIELDS_BEFORE_CACHE {
            return;
        }
        if let Ok(len) = field.len().try_into() {
            let address = field.as_ptr().addr();
            self.cache.resize(CACHE_LEN, (0, 0, 0));
            self.cache[address % CACHE_LEN] = (address, len, number as u32);
        }
    }

    /// Removes all the strings but keeps the allocated memory.
    #[inline]
    pub fn clear(&mut self) {
        self.text.truncate(0);
        self.spans.clear();
        self.table.clear();
        self.cache.clear();
        self.fields = 0;
        self.chains.fill(0);
        self.hits = 0;
    }
}
