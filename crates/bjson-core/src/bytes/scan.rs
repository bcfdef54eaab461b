//! Portable scanning of sixteen bytes at a time.

use bytemuck::cast;
use wide::{CmpLt, i8x16, i16x8, u8x16, u16x8};

/// Sixteen bytes. Each test returns a mask in which bit n is set if byte n matches.
#[derive(Clone, Copy, Debug)]
pub struct Block(u8x16);

impl Block {
    /// The number of bytes in a block.
    pub const LEN: usize = 16;

    /// Loads the block at offset `at`, padded with zeros past the end of `bytes`.
    #[inline(always)]
    pub fn at(bytes: &[u8], at: usize) -> Self {
        match ahead(bytes, at) {
            Some(chunk) => Self(u8x16::new(*chunk)),
            None => Self(u8x16::new(tail(bytes, at).to_le_bytes())),
        }
    }

    /// Joins two little-endian words.
    #[inline(always)]
    pub(super) fn of_words(low: u64, high: u64) -> Self {
        Self(u8x16::new((u128::from(high) << 64 | u128::from(low)).to_le_bytes()))
    }

    /// Matches bytes equal to `byte`.
    #[inline(always)]
    pub fn equal(self, byte: u8) -> u32 {
        self.0.cmp_eq(u8x16::splat(byte)).move_mask() as u32
    }

    /// Matches non-ASCII bytes.
    #[inline(always)]
    pub fn high(self) -> u32 {
        self.0.move_mask() as u32
    }

    /// Matches bytes less than or equal to `max`.
    #[inline(always)]
    pub fn at_most(self, max: u8) -> u32 {
        self.0.min(u8x16::splat(max)).cmp_eq(self.0).move_mask() as u32
    }

    /// Matches decimal digits.
    #[inline(always)]
    pub fn digits(self) -> u32 {
        self.non_digits() ^ 0xffff
    }

    /// Matches everything but decimal digits.
    #[inline(always)]
    pub fn non_digits(self) -> u32 {
        Self((self.0 ^ u8x16::splat(b'0')).saturating_add(u8x16::splat(0x80 - 10))).high()
    }

    /// Reads the first `count` bytes as decimal digits, padded on the right with zeros to 16 digits.
    /// It multiplies and adds adjacent lanes, to get pairs, then groups of four, then of eight.
    /// That takes half the instructions of converting two 64-bit words.
    #[inline(always)]
    pub fn padded_number(self, count: usize) -> u64 {
        const MASKS: [[u8; 16]; 2] = [[0x0f; 16], [0; 16]];
        let digits: u16x8 = cast(self.0 & Self::at(MASKS.as_flattened(), 16 - count.min(16)).0);
        let pairs: u16x8 = match cfg!(target_endian = "little") {
            true => (digits * u16x8::splat(10 << 8 | 1)) >> 8,
            false => (digits >> 8) * u16x8::splat(10) + (digits & u16x8::splat(0xff)),
        };
        let fours = cast::<_, i16x8>(pairs).dot(i16x8::new([100, 1, 100, 1, 100, 1, 100, 1]));
        let weights = i16x8::new([10_000, 1, 10_000, 1, 10_000, 1, 10_000, 1]);
        let [high, low, ..] = i16x8::from_i32x8_saturate(cast([fours; 2])).dot(weights).to_array();
        u64::from(high as u32) * 100_000_000 + u64::from(low as u32)
    }

    /// Matches bytes that are [`special`](Self::special) or not ASCII.
    #[inline(always)]
    pub fn unusual(self) -> u32 {
        let signed: i8x16 = cast(self.0 ^ u8x16::splat(2));
        let low: u8x16 = cast(signed.cmp_lt(i8x16::splat(b' ' as i8 + 1)));
        (low | self.0.cmp_eq(u8x16::splat(b'\\'))).move_mask() as u32
    }

    /// Matches bytes that JSON must escape: quotes, backslashes and control characters.
    #[inline(always)]
    pub fn special(self) -> u32 {
        // Flipping bit 1 swaps quote and space, and maps control characters to each other.
        let flipped = self.0 ^ u8x16::splat(2);
        let low = flipped.min(u8x16::splat(b' ')).cmp_eq(flipped);
        (low | self.0.cmp_eq(u8x16::splat(b'\\'))).move_mask() as u32
    }
}

/// Returns the `N` bytes at offset `at`, if that many remain.
#[inline(always)]
pub fn ahead<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    bytes.get(at..)?.first_chunk()
}

/// Reads eight bytes at offset `at` as a little-endian number, padded with zeros past the end.
#[inline(always)]
pub fn word(bytes: &[u8], at: usize) -> u64 {
    match ahead(bytes, at) {
        Some(chunk) => u64::from_le_bytes(*chunk),
        None => tail(bytes, at) as u64,
    }
}

/// Reads the remaining bytes from `at`, fewer than sixteen, as a little-endian number.
#[cold]
fn tail(bytes: &[u8], at: usize) -> u128 {
    let rest = bytes.get(at..).unwrap_or_default();
    match bytes.last_chunk() {
        Some(last) if !rest.is_empty() => u128::from_le_bytes(*last) >> (128 - 8 * rest.len()),
        _ => rest.iter().rev().fold(0, |high, &low| high << 8 | u128::from(low)),
    }
}

/// Returns true if `test` matches any byte. `test` may see a byte twice, and in any position.
#[inline(always)]
pub fn any(bytes: &[u8], test: impl Fn(Block) -> u32) -> bool {
    let mask = if let Some(last) = bytes.last_chunk::<16>() {
        let mut mask = test(Block(u8x16::new(*last)));
        let mut rest = bytes;
        while let Some((chunk, after)) = rest.split_first_chunk() {
            mask |= test(Block(u8x16::new(*chunk)));
            rest = after;
        }
        mask
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        test(Block::of_words(u64::from_le_bytes(*first), u64::from_le_bytes(*last)))
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let word =
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last));
        test(Block::of_words(word, 0)) & 0xff
    } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
        test(Block::of_words(
            u32::from_le_bytes([first, bytes[bytes.len() / 2], last, 0]).into(),
            0,
        )) & 0b111
    } else {
        0
    };
    mask != 0
}

/// Returns the `len` bytes at offset `at` if they exist and `test` matches none of them. It may
/// also load the bytes after them, so that all short lengths take the same branch.
#[inline(always)]
pub fn clean(bytes: &[u8], at: usize, len: usize, test: impl Fn(Block) -> u32) -> Option<&[u8]> {
    if let Some(ahead) = if len < 32 { ahead::<32>(bytes, at) } else { None } {
        let mask = test(Block::at(ahead, 0)) | test(Block::at(ahead, 16)) << 16;
        return ahead.get(..len).filter(|_| (mask | 1 << 31).trailing_zeros() as usize >= len);
    }
    bytes.get(at..at.wrapping_add(len)).filter(|run| !any_in_long(run, test))
}

/// Like [`any`], but for long input. A loop whose count varies between strings is mispredicted, so
/// this takes the largest steps that fit and lets the last one overlap.
#[inline(never)]
fn any_in_long(bytes: &[u8], test: impl Fn(Block) -> u32) -> bool {
    let half = |bytes: &[u8; 32], at| test(Block::at(bytes, at));
    let pair = |bytes: &[u8; 32]| half(bytes, 0) | half(bytes, 16);
    let Some(last) = bytes.last_chunk() else { return any(bytes, test) };
    let mut mask = pair(last);
    let mut rest = bytes;
    while let Some((chunk, after)) = rest.split_first_chunk::<64>() {
        mask |= [0, 16, 32, 48].iter().fold(0, |mask, &at| mask | test(Block::at(chunk, at)));
        rest = after;
    }
    mask | pair(rest.first_chunk().unwrap_or(last)) != 0
}

/// Returns the offset of the first match at or after `at`, or the length if there is none.
#[inline(always)]
pub fn find(bytes: &[u8], mut at: usize, test: impl Fn(Block) -> u32) -> usize {
    while let Some(chunk) = ahead::<16>(bytes, at) {
        match test(Block::at(chunk, 0)) {
            0 => at += Block::LEN,
            mask => return at + mask.trailing_zeros() as usize,
        }
    }
    (at + test(Block::at(bytes, at)).trailing_zeros() as usize).min(bytes.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_classified_correctly_in_every_place() {
        for len in (1..40).chain([63, 64, 65, 95, 96, 97, 130]) {
            for place in 0..len {
                for byte in 0..=255u8 {
                    let mut bytes = alloc::vec![b'a'; len];
                    bytes[place] = byte;
                    let special = byte < b' ' || byte == b'"' || byte == b'\\';
                    assert_eq!(any(&bytes, Block::special), special);
                    assert_eq!(any(&bytes, Block::high), !byte.is_ascii());
                    assert_eq!(any(&bytes, Block::digits), byte.is_ascii_digit());
                    for leading in [place, place + 1] {
                        let is_unusual = (special || !byte.is_ascii()) && leading > place;
                        assert_eq!(clean(&bytes, 0, leading, Block::unusual).is_none(), is_unusual);
                    }
                    assert_eq!(find(&bytes, 0, Block::special), if special { place } else { len });
                }
            }
        }
    }
}
