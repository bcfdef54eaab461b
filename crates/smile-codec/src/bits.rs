//! Numbers and bytes in groups of seven bits.

use alloc::vec::Vec;
use bjson_core::{Buffer, Cursor, Error, Result, scan};
use core::ops::RangeInclusive;

const HIGH_BITS: u64 = 0x8080_8080_8080_8080;
/// Marks the last byte of a VInt, which holds only six bits.
const LAST: u8 = 0x80;

/// The sizes that a VInt may have.
pub(crate) const NARROW: RangeInclusive<usize> = 1..=5;
pub(crate) const WIDE: RangeInclusive<usize> = 5..=11;

/// The length of a VInt, by the number of its bits beyond the last six.
const VINT_LENS: [u8; 64] = {
    let (mut lens, mut bits) = ([0; 64], 0u8);
    while bits < 64 {
        lens[bits as usize] = bits.div_ceil(7) + 1;
        bits += 1;
    }
    lens
};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// Joins eight bytes of seven bits each.
#[cfg_attr(not(debug_assertions), inline(always))]
fn join(groups: u64) -> u64 {
    let twos = groups - ((groups & 0x7f00_7f00_7f00_7f00) >> 1);
    let fours = twos - 3 * ((twos & 0x3fff_0000_3fff_0000) >> 2);
    fours & 0x0fff_ffff | (fours >> 32) << 28
}

/// Spreads the low 56 bits over eight bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
fn spread(bits: u64) -> u64 {
    let fours = bits & 0x0fff_ffff | (bits & 0x00ff_ffff_f000_0000) << 4;
    let twos = fours + 3 * (fours & 0x0fff_c000_0fff_c000);
    twos + (twos & 0x3f80_3f80_3f80_3f80)
}

/// Reads a VInt of one of these `sizes` that is at most `most`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read_vint(
    cursor: &mut Cursor<'_>,
    sizes: RangeInclusive<usize>,
    most: u64,
) -> Result<u64> {
    let word = scan::word(cursor.bytes, cursor.at);
    let len = (word & HIGH_BITS).trailing_zeros() as usize / 8 + 1;
    if len <= 8 && sizes.contains(&len) {
        let bytes = word.swap_bytes() >> (64 - 8 * len);
        let value = join(bytes >> 8) << 6 | bytes & 0x3f;
        if value <= most {
            cursor.at += len;
            return Ok(value);
        }
    }
    read_any_vint(cursor, sizes, most)
}

#[inline(never)]
fn read_any_vint(cursor: &mut Cursor<'_>, sizes: RangeInclusive<usize>, most: u64) -> Result<u64> {
    let (start, mut value) = (cursor.at, 0u128);
    for len in 1..=*sizes.end() {
        let byte = cursor.byte()?;
        if byte & LAST == 0 {
            value = value << 7 | u128::from(byte);
            continue;
        }
        match u64::try_from(value << 6 | u128::from(byte & 0x3f)) {
            Ok(value) if value <= most && sizes.contains(&len) => return Ok(value),
            _ => break,
        }
    }
    Err(Error::invalid(start, "an integer has the wrong width for its token"))
}

/// Reads the length of bytes or of a big number.
pub(crate) fn read_length(cursor: &mut Cursor<'_>) -> Result<usize> {
    read_vint(cursor, NARROW, i32::MAX as u64).map(|len| len as usize)
}

/// Writes a token, if there is one, and a VInt.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn put_vint(out: &mut Buffer, token: Option<u8>, value: u64) {
    let (high, last) = (value >> 6, LAST | (value & 0x3f) as u8);
    let len = usize::from(VINT_LENS[(high << 1 | 1).ilog2() as usize]);
    if let (Some(token), ..8) = (token, len) {
        let bytes =
            (spread(high) << 8 | u64::from(last)) << (56 - 8 * len) | u64::from(token) << 56;
        return out.put_first(bytes.to_be_bytes(), len + 1);
    }
    put_any_vint(out, token, [high, last.into()], len);
}

#[inline(never)]
fn put_any_vint(out: &mut Buffer, token: Option<u8>, [high, last]: [u64; 2], len: usize) {
    let bytes =
        u128::from(spread(high >> 56)) << 72 | u128::from(spread(high)) << 8 | u128::from(last);
    out.put_slice(token.as_slice());
    out.put_first((bytes << (128 - 8 * len)).to_be_bytes(), len);
}

#[cold]
fn high_bit(at: usize, groups: &[u8]) -> Error {
    let first = groups.iter().take_while(|byte| byte.is_ascii()).count();
    Error::invalid(at + first, "a byte of 7-bit data has its high bit set")
}

/// The double of these groups, unless one has its high bit set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn f64_of([first, second, low @ ..]: [u8; 10]) -> Option<f64> {
    let (first, second, low) = (u64::from(first), u64::from(second), u64::from_be_bytes(low));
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
        |[first, second, third, rest @ ..]: &mut [u8; 11]| {
            (*first, *second, *third, *rest) =
                (token, (bits >> 63) as u8, (bits >> 56) as u8 & 0x7f, spread(bits).to_be_bytes());
            11
        },
    );
}

pub(crate) fn read_f32(cursor: &mut Cursor<'_>) -> Result<f32> {
    let (at, groups) = (cursor.at, cursor.take(5)?);
    if groups.is_ascii() {
        Ok(f32::from_bits(fold(groups, 7) as u32))
    } else {
        Err(high_bit(at, groups))
    }
}

pub(crate) fn put_f32(out: &mut Buffer, token: u8, value: f32) {
    out.push(token);
    out.put_slice(&spread(value.to_bits().into()).to_be_bytes()[3..]);
}

fn fold(bytes: &[u8], width: usize) -> u64 {
    bytes.iter().fold(0, |high, &low| high << width | u64::from(low))
}

/// The size of `len` bytes as 7-bit data.
pub(crate) fn spread_len(len: usize) -> usize {
    len + len.div_ceil(7)
}

/// Reads `len` bytes of 7-bit data.
pub(crate) fn read_bytes(cursor: &mut Cursor<'_>, len: usize) -> Result<Vec<u8>> {
    let (at, groups) = (cursor.at, cursor.take(spread_len(len))?);
    if !groups.is_ascii() {
        return Err(high_bit(at, groups));
    }
    let mut bytes = Vec::with_capacity(len);
    let (whole, rest) = groups.as_chunks();
    whole.iter().for_each(|&chunk| {
        bytes.extend_from_slice(&join(u64::from_be_bytes(chunk)).to_be_bytes()[1..])
    });
    if let Some((&last, full)) = rest.split_last() {
        let bits = fold(full, 7) << full.len() | u64::from(last) & ((1 << full.len()) - 1);
        bytes.extend_from_slice(&bits.to_be_bytes()[8 - full.len()..]);
    }
    Ok(bytes)
}

pub(crate) fn put_bytes(out: &mut Buffer, bytes: &[u8]) {
    let (whole, rest) = bytes.as_chunks::<7>();
    whole.iter().for_each(|chunk| out.put_slice(&spread(fold(chunk, 8)).to_be_bytes()));
    if !rest.is_empty() {
        // One bit is left over for each byte, and those go into the low end of one more.
        let bits = fold(rest, 8);
        out.put_slice(&spread(bits >> rest.len()).to_be_bytes()[8 - rest.len()..]);
        out.push((bits & ((1 << rest.len()) - 1)) as u8);
    }
}
