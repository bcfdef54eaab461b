//! Converts integers of any size between digits and big-endian two's complement.
//!
//! Both directions use the schoolbook method on 64-bit limbs, 19 decimal digits at a time. They
//! take quadratic time, which the digit limit keeps bounded. The formats need only these two
//! conversions, so a default build does not have to compile a big integer library.

use super::SmallText;
use super::digits::{all_digits, split_sign};
use alloc::vec::Vec;
use bjson_core::Rare;

/// The largest number of decimal digits that always fit in a limb, and ten to that power.
const GROUP_DIGITS: usize = 19;
const GROUP: u64 = 10u64.pow(GROUP_DIGITS as u32);

pub(crate) fn is_negative(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(|&first| first >= 0x80)
}

fn negate(bytes: &mut [u8]) {
    let mut carry = true;
    for byte in bytes.iter_mut().rev() {
        (*byte, carry) = (!*byte).overflowing_add(carry.into());
    }
}

/// Returns the absolute value as limbs, least significant first.
fn magnitude(bytes: &[u8]) -> Vec<u64> {
    let mut unsigned = bytes.to_vec();
    if is_negative(bytes) {
        negate(&mut unsigned);
    }
    let limb = |chunk: &[u8]| chunk.iter().fold(0, |high, &low| high << 8 | u64::from(low));
    unsigned.rchunks(8).map(limb).collect()
}

/// Returns true if a double can represent this value exactly.
pub(crate) fn is_exact_f64(bytes: &[u8]) -> bool {
    let (width, trailing_zeros) = match Rare::big_as_i128(bytes) {
        Some(0) => return true,
        Some(small) => (small.unsigned_abs().ilog2() as usize + 1, small.trailing_zeros() as usize),
        None => {
            let limbs = magnitude(bytes);
            let highest = limbs.iter().rposition(|&limb| limb != 0).unwrap_or(0);
            let lowest = limbs.iter().position(|&limb| limb != 0).unwrap_or(0);
            let width = 64 * (highest + 1) - limbs[highest].leading_zeros() as usize;
            (width, 64 * lowest + limbs[lowest].trailing_zeros() as usize)
        }
    };
    width - trailing_zeros <= f64::MANTISSA_DIGITS as usize && width <= f64::MAX_EXP as usize
}

/// Divides the two-limb number `high`, `low` by [`GROUP`], and returns the quotient and remainder.
/// `high` must be less than `GROUP`. This multiplies by a reciprocal (Möller and Granlund's 2-by-1
/// division), because dividing a `u128` calls into the runtime.
fn divide(high: u64, low: u64) -> (u64, u64) {
    const RECIPROCAL: u128 = u128::MAX / GROUP as u128 - (1 << 64);
    let dividend = u128::from(high) << 64 | u128::from(low);
    let estimate = (RECIPROCAL * u128::from(high)).wrapping_add(dividend);
    let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let mut remainder = low.wrapping_sub(quotient.wrapping_mul(GROUP));
    if remainder > estimate as u64 {
        quotient = quotient.wrapping_sub(1);
        remainder = remainder.wrapping_add(GROUP);
    }
    if remainder >= GROUP { (quotient + 1, remainder - GROUP) } else { (quotient, remainder) }
}

/// Appends the decimal digits of the absolute value.
pub(crate) fn push_digits(bytes: &[u8], out: &mut SmallText) {
    if let Some(small) = Rare::big_as_i128(bytes) {
        return out.push_str(itoa::Buffer::new().format(small.unsigned_abs()));
    }
    let mut limbs = magnitude(bytes);
    let mut groups = Vec::new();
    while let Some(highest) = limbs.iter().rposition(|&limb| limb != 0) {
        limbs.truncate(highest + 1);
        let mut remainder = 0;
        for limb in limbs.iter_mut().rev() {
            (*limb, remainder) = divide(remainder, *limb);
        }
        groups.push(remainder);
    }
    let mut buffer = itoa::Buffer::new();
    for (index, &group) in groups.iter().rev().enumerate() {
        let digits = buffer.format(group);
        if index > 0 {
            out.push_bytes(&[b'0'; GROUP_DIGITS][digits.len()..]);
        }
        out.push_str(digits);
    }
}

/// Parses a signed decimal or `0x` integer, and replaces `out` with its two's complement. The
/// result may have redundant leading bytes.
pub(crate) fn parse(text: &str, out: &mut Vec<u8>) -> Option<()> {
    out.clear();
    if let Ok(small) = text.parse::<i128>() {
        out.extend_from_slice(&small.to_be_bytes());
        return Some(());
    }
    let (negative, digits) = split_sign(text);
    let limbs = match digits.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => hex_limbs(digits)?,
        _ => all_digits(digits).then(|| decimal_limbs(digits))?,
    };
    out.push(0);
    out.extend(limbs.iter().rev().flat_map(|limb| limb.to_be_bytes()));
    if negative {
        negate(out);
    }
    Some(())
}

fn hex_limbs(digits: &str) -> Option<Vec<u64>> {
    let append =
        |high: u64, &digit: &u8| Some(high << 4 | u64::from(char::from(digit).to_digit(16)?));
    let limbs = digits.as_bytes().rchunks(16).map(|chunk| chunk.iter().try_fold(0, append));
    if digits.is_empty() { None } else { limbs.collect() }
}

fn decimal_limbs(digits: &str) -> Vec<u64> {
    let mut limbs: Vec<u64> = Vec::new();
    for group in digits.as_bytes().rchunks(GROUP_DIGITS).rev() {
        let mut carry = group.iter().fold(0, |high, &digit| high * 10 + u64::from(digit - b'0'));
        for limb in &mut limbs {
            let product = u128::from(*limb) * u128::from(GROUP) + u128::from(carry);
            *limb = product as u64;
            carry = (product >> 64) as u64;
        }
        if carry != 0 {
            limbs.push(carry);
        }
    }
    limbs
}
