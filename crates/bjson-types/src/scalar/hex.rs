//! Hex digits for ids of a fixed size, by one table lookup for each byte or digit.

use super::SmallText;

const DIGITS: &[u8; 16] = b"0123456789abcdef";
const NOT_HEX: u8 = 0xff;

/// The two digits of each byte.
static PAIRS: [[u8; 2]; 256] = {
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [DIGITS[byte >> 4], DIGITS[byte & 15]];
        byte += 1;
    }
    pairs
};

/// The value of each digit, in either case.
static VALUES: [u8; 256] = {
    let mut values = [NOT_HEX; 256];
    let mut value = 0;
    while value < 16 {
        values[DIGITS[value] as usize] = value as u8;
        values[DIGITS[value].to_ascii_uppercase() as usize] = value as u8;
        value += 1;
    }
    values
};

/// Fills `digits` with two lower-case digits for each of `bytes`.
#[inline]
pub(crate) fn encode(bytes: &[u8], digits: &mut [u8]) {
    for (pair, &byte) in digits.chunks_exact_mut(2).zip(bytes) {
        pair.copy_from_slice(&PAIRS[usize::from(byte)]);
    }
}

/// Appends two lower-case digits for each of `bytes`.
pub(crate) fn push(bytes: &[u8], out: &mut SmallText) {
    bytes.iter().for_each(|&byte| out.push_bytes(&PAIRS[usize::from(byte)]));
}

/// Fills `bytes` from exactly twice as many `digits`.
#[inline]
pub(crate) fn decode(digits: &[u8], bytes: &mut [u8]) -> Option<()> {
    if digits.len() != 2 * bytes.len() {
        return None;
    }
    let mut all_values = 0;
    for (byte, pair) in bytes.iter_mut().zip(digits.chunks_exact(2)) {
        let high = VALUES[usize::from(pair[0])];
        let low = VALUES[usize::from(pair[1])];
        all_values |= high | low;
        *byte = high << 4 | low;
    }
    (all_values != NOT_HEX).then_some(())
}
