//! Hex encoding and decoding for fixed-size IDs. It uses one table lookup per byte or digit, or handles
//! eight digits at a time in one word (SWAR). The `hex` crate, by contrast, branches on each digit.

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

/// Fills `digits` with two lowercase digits for each byte in `bytes`.
#[inline]
pub(crate) fn encode(bytes: &[u8], digits: &mut [u8]) {
    for (pair, &byte) in digits.chunks_exact_mut(2).zip(bytes) {
        pair.copy_from_slice(&PAIRS[usize::from(byte)]);
    }
}

/// Appends two lowercase digits for each byte in `bytes`.
pub(crate) fn push(bytes: &[u8], out: &mut SmallText) {
    bytes.iter().for_each(|&byte| out.push_bytes(&PAIRS[usize::from(byte)]));
}

/// Decodes `digits` into `bytes`. There must be exactly two digits per byte.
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

/// Decodes eight digits into four bytes. Both are represented as little-endian numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn decode_word(digits: u64) -> Option<u32> {
    const ONES: u64 = 0x0101_0101_0101_0101;
    // A letter has bit 6 set, and its low four bits are 9 less than its value.
    let letters = digits >> 6 & ONES;
    let values = (digits & (0x0f * ONES)) + 9 * letters;
    // The digits are valid if encoding their values reproduces them in lowercase.
    let above_nine = (values + 6 * ONES) >> 4 & ONES;
    let encoded = values + u64::from(b'0') * ONES + u64::from(b'a' - b'0' - 10) * above_nine;
    if encoded != digits | letters << 5 || values & (0xf0 * ONES) != 0 {
        return None;
    }
    let pairs = (values << 4 | values >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs | pairs >> 8) & 0x0000_ffff_0000_ffff;
    Some((fours | fours >> 16) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_decoders_accept_only_hex_digits_in_every_position() {
        for (place, byte) in (0..8).flat_map(|place| (0..=255).map(move |byte| (place, byte))) {
            let mut digits = *b"09afAF7c";
            digits[place] = byte;
            let text = core::str::from_utf8(&digits).ok().filter(|_| byte.is_ascii_hexdigit());
            let expected = text.and_then(|text| u32::from_str_radix(text, 16).ok());
            let mut bytes = [0; 4];
            assert_eq!(decode(&digits, &mut bytes).map(|()| u32::from_be_bytes(bytes)), expected);
            assert_eq!(decode_word(u64::from_le_bytes(digits)).map(u32::swap_bytes), expected);
        }
    }
}
