//! The writer's pool of doubles.

use alloc::vec::Vec;
use core::hash::BuildHasher;
use foldhash::fast::RandomState;
use hashbrown::{HashTable, hash_table::Entry};

/// Up to this many doubles, a linear search is quicker than building a hash table.
const FEW: usize = 16;

/// Assigns each distinct double a number, starting at 0, in order of first appearance. It
/// compares their bits, so that 0.0 and -0.0 stay distinct.
#[derive(Debug, Default)]
pub(crate) struct Doubles {
    pub(crate) bits: Vec<u64>,
    table: HashTable<u32>,
    seed: RandomState,
}

impl Doubles {
    #[inline]
    pub(crate) fn intern(&mut self, value: f64) -> usize {
        if self.bits.len() < FEW {
            self.bits.reserve(FEW - self.bits.len());
            let known = self.bits.iter().position(|&bits| bits == value.to_bits());
            self.bits.extend(known.is_none().then_some(value.to_bits()));
            return known.unwrap_or(self.bits.len() - 1);
        } else if self.table.is_empty() || self.bits.len() == self.table.capacity() {
            self.grow();
        }
        let Self { bits, table, seed } = self;
        let new = value.to_bits();
        let of = |number: &u32| bits[*number as usize];
        match table.entry(
            seed.hash_one(new),
            |number| of(number) == new,
            |number| seed.hash_one(of(number)),
        ) {
            Entry::Occupied(known) => *known.get() as usize,
            Entry::Vacant(free) => {
                free.insert(bits.len() as u32);
                bits.push(new);
                bits.len() - 1
            }
        }
    }

    /// Grows in larger steps than the table would, since each step hashes all doubles again.
    #[inline(never)]
    fn grow(&mut self) {
        let Self { bits, table, seed } = self;
        let more = if bits.len() < 1 << 20 { bits.len() * 3 } else { bits.len() };
        let hash = |&number: &u32| seed.hash_one(bits[number as usize]);
        table.clear();
        table.reserve(bits.len() + more, hash);
        (0..bits.len() as u32)
            .for_each(|number| _ = table.insert_unique(hash(&number), number, hash));
    }

    pub(crate) fn clear(&mut self) {
        self.bits.clear();
        self.table.clear();
    }
}
