//! Makes small random changes to valid bytes.

use fastrand::Rng;

/// Returns a copy of `bytes` with one to three random changes.
pub fn mutate(bytes: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.choice([1, 1, 1, 2, 3]).unwrap_or(1) {
        let (at, other) = (random.usize(..=bytes.len()), random.usize(..=bytes.len()));
        match (random.u8(..12), bytes.get(at).copied()) {
            (0, _) | (_, None) => bytes.insert(at, random.u8(..)),
            (1, _) => bytes.truncate(at),
            (2, _) => drop(bytes.remove(at)),
            (3..6, Some(old)) => bytes[at] = old ^ (1 << random.u8(..8)),
            (6 | 7, Some(old)) => bytes[at] = old.wrapping_add_signed(random.i8(-2..=2)),
            (8 | 9, Some(old)) => bytes[at] = bytes.get(other).copied().unwrap_or(old),
            _ => bytes[at] = random.u8(..),
        }
    }
    bytes
}
