//! Integers, floats and bytes in groups of seven bits.

use alloc::vec::Vec;
use bjson_core::varint::{self, HIGH_BITS, join, spread, unzigzag};
use bjson_core::{Buffer, Cursor, Error, Result};
use core::ops::RangeInclusive;

/// The allowed varint sizes for a 32-bit and a 64-bit number.
const NARROW: RangeInclusive<usize> = 1..=5;
const WIDE: RangeInclusive<usize> = 5..=11;

/// The sizes of a float and of a double, after their token.
pub(crate) const F32_LEN: usize = 5;
pub(crate) const F64_LEN: usize = 10;

/// The number of bytes that are encoded as one group of eight in 7-bit data.
const GROUP: usize = 7;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read_i32(cursor: &mut Cursor<'_>) -> Result<i32> {
    varint::read(cursor, NARROW, u32::MAX.into()).map(|zigzag| unzigzag(zigzag) as i32)
}

/// Decodes the 32-bit number at the start of `bytes`, which are little-endian, and returns it with
/// its length. This takes half the instructions of [`read_i32`], which joins up to eight bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn i32_of(bytes: u64) -> Option<(i32, usize)> {
    let last_bit = core::num::NonZero::new(bytes & HIGH_BITS >> 24)?.trailing_zeros();
    let varint = bytes.swap_bytes() >> (63 - last_bit);
    let groups = (varint >> 8) as u32;
    let twos = groups - ((groups & 0x7f00_7f00) >> 1);
    let high = twos & 0xffff | (twos >> 16) << 14;
    let zigzag = high.checked_mul(64)? | varint as u32 & 0x3f;
    Some(((zigzag >> 1) as i32 ^ -((zigzag & 1) as i32), last_bit as usize / 8 + 1))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read_i64(cursor: &mut Cursor<'_>) -> Result<i64> {
    varint::read(cursor, WIDE, u64::MAX).map(unzigzag)
}

/// Reads the length of a binary value or a big number.
pub(crate) fn read_length(cursor: &mut Cursor<'_>) -> Result<usize> {
    varint::read(cursor, NARROW, i32::MAX as u64).map(|len| len as usize)
}

/// Returns the error for `groups` at offset `at`, one of which has its high bit set.
#[cold]
fn high_bit(at: usize, groups: &[u8]) -> Error {
    let first = groups.iter().take_while(|byte| byte.is_ascii()).count();
    Error::invalid(at + first, "a byte of 7-bit data has its high bit set")
}

/// Takes `len` bytes, none of which may have its high bit set.
fn take_groups<'de>(cursor: &mut Cursor<'de>, len: usize) -> Result<&'de [u8]> {
    let at = cursor.at;
    let groups = cursor.take(len)?;
    if groups.is_ascii() { Ok(groups) } else { Err(high_bit(at, groups)) }
}

/// Decodes a double from its 7-bit groups. Returns `None` if a group has its high bit set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn f64_of([first, second, low @ ..]: [u8; F64_LEN]) -> Option<f64> {
    let [first, second] = [first, second].map(u64::from);
    let low = u64::from_be_bytes(low);
    ((first | second | low) & HIGH_BITS == 0)
        .then(|| f64::from_bits(first << 63 | second << 56 | join(low)))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read_f64(cursor: &mut Cursor<'_>) -> Result<f64> {
    let at = cursor.at;
    f64_of(cursor.array()?).ok_or_else(|| high_bit(at, &cursor.bytes[at..]))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn put_f64(out: &mut Buffer, token: u8, value: f64) {
    let bits = value.to_bits();
    out.put_with(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |[first, sign, high, low @ ..]: &mut [u8; 1 + F64_LEN]| {
            *first = token;
            *sign = (bits >> 63) as u8;
            *high = (bits >> 56) as u8 & 0x7f;
            *low = spread(bits).to_be_bytes();
            1 + F64_LEN
        },
    );
}

pub(crate) fn read_f32(cursor: &mut Cursor<'_>) -> Result<f32> {
    take_groups(cursor, F32_LEN).map(|groups| f32::from_bits(concatenate(groups, 7) as u32))
}

pub(crate) fn put_f32(out: &mut Buffer, token: u8, value: f32) {
    let [.., a, b, c, d, e] = spread(value.to_bits().into()).to_be_bytes();
    out.put([token, a, b, c, d, e]);
}

/// Builds a number by taking `width` bits from each byte, most significant first.
fn concatenate(bytes: &[u8], width: usize) -> u64 {
    bytes.iter().fold(0, |high, &low| high << width | u64::from(low))
}

/// Returns the size of `len` bytes when encoded as 7-bit data.
pub(crate) fn spread_len(len: usize) -> usize {
    len + len.div_ceil(GROUP)
}

/// Scratch space for decoding 7-bit data. A number or a UUID fits without allocating.
#[derive(Debug)]
pub(crate) struct Room<'a> {
    short: [u8; 64],
    /// The reader's buffer, which all longer values share.
    long: &'a mut Vec<u8>,
}

impl<'a> Room<'a> {
    #[inline]
    pub(crate) fn new(long: &'a mut Vec<u8>) -> Self {
        Self { short: [0; 64], long }
    }

    /// Reads `len` bytes of 7-bit data.
    pub(crate) fn read(&mut self, cursor: &mut Cursor<'_>, len: usize) -> Result<&[u8]> {
        let groups = take_groups(cursor, spread_len(len))?;
        let bytes = match self.short.get_mut(..len) {
            Some(short) => short,
            None => {
                self.long.resize(len, 0);
                self.long.as_mut_slice()
            }
        };
        let (whole, rest) = groups.split_at(len / GROUP * (GROUP + 1));
        for (from, to) in whole.chunks_exact(GROUP + 1).zip(bytes.chunks_exact_mut(GROUP)) {
            let word = from.try_into().map_or(0, u64::from_be_bytes);
            to.copy_from_slice(&join(word).to_be_bytes()[1..]);
        }
        if let Some((&last, full)) = rest.split_last() {
            let left_over = u64::from(last) & ((1 << full.len()) - 1);
            let bits = concatenate(full, 7) << full.len() | left_over;
            bytes[len - full.len()..].copy_from_slice(&bits.to_be_bytes()[8 - full.len()..]);
        }
        Ok(bytes)
    }
}

/// Writes `bytes` as 7-bit data.
pub(crate) fn put_bytes(out: &mut Buffer, bytes: &[u8]) {
    let whole = bytes.chunks_exact(GROUP);
    let rest = whole.remainder();
    whole.for_each(|chunk| out.put(spread(concatenate(chunk, 8)).to_be_bytes()));
    if !rest.is_empty() {
        // One bit is left over for each byte, and those go into the low end of one more byte.
        let bits = concatenate(rest, 8);
        let groups = spread(bits >> rest.len()) << 8 | bits & ((1 << rest.len()) - 1);
        out.put_first((groups << (8 * (GROUP - rest.len()))).to_be_bytes(), rest.len() + 1);
    }
}
