//! Converts short strings from UTF-16 or Latin-1 to UTF-8, eight characters at a time.
//!
//! Each character is encoded in its own vector lane. The lanes are then stored one after another, at
//! offsets that come from a prefix sum of their sizes. The portable
//! counterpart is [`push_utf16`](crate::text::push_utf16), which takes about twice as many
//! instructions on short Chinese strings.

use bytemuck::cast;
use core::mem::MaybeUninit;
use wide::{u8x16, u16x8};

const LANES: usize = 8;

/// A buffer for one converted string. It is meant to live on the stack, and costs nothing to create.
#[derive(Debug)]
pub struct Transcoder(MaybeUninit<[u8; Self::CAPACITY]>);

impl Default for Transcoder {
    #[inline]
    fn default() -> Self {
        Self(MaybeUninit::uninit())
    }
}

impl Transcoder {
    /// The most characters that one call converts.
    pub const MAX_CHARS: usize = 16 * LANES;
    /// A character takes at most three bytes, but is stored as four.
    const CAPACITY: usize = 3 * Self::MAX_CHARS + 1;

    /// Converts the first `len` bytes of `input` from little-endian UTF-16. It is faster if more bytes
    /// follow them.
    ///
    /// Returns `None` if the text is truncated, is too long or contains a surrogate.
    #[inline]
    pub fn utf16_le(&mut self, input: &[u8], len: usize) -> Option<&str> {
        if len > 2 * Self::MAX_CHARS || len % 2 == 1 {
            return None;
        }
        match input.get(..len.next_multiple_of(2 * LANES)) {
            Some(groups) => self.convert(groups, len / 2),
            None => self.convert_padded(input.get(..len)?),
        }
    }

    /// Converts UTF-16 that is not followed by enough bytes to fill its last group.
    #[inline(never)]
    fn convert_padded(&mut self, text: &[u8]) -> Option<&str> {
        let mut groups = [0; 2 * Self::MAX_CHARS];
        groups.get_mut(..text.len())?.copy_from_slice(text);
        self.convert(&groups, text.len() / 2)
    }

    /// Converts Latin-1. Returns `None` if the text is too long.
    #[inline(never)]
    pub fn latin1(&mut self, text: &[u8]) -> Option<&str> {
        let mut units = [[0; 2]; Self::MAX_CHARS];
        for (unit, &byte) in units.get_mut(..text.len())?.iter_mut().zip(text) {
            *unit = [byte, 0];
        }
        self.convert(units.as_flattened(), text.len())
    }

    /// Converts the first `count` code units of `groups`, which is padded to a multiple of eight units.
    #[inline(never)]
    fn convert(&mut self, mut groups: &[u8], mut count: usize) -> Option<&str> {
        // The casts between lanes of different widths assume little-endian order.
        if count > Self::MAX_CHARS || cfg!(target_endian = "big") {
            return None;
        }
        let out = self.0.as_mut_ptr().cast::<u8>();
        let mut len = 0;
        while count > 0 {
            let (&units, rest) = groups.split_first_chunk::<16>()?;
            let (units, used): (u16x8, _) = (cast(units), count.min(LANES));
            let any_used =
                |lanes: u16x8| cast::<_, u8x16>(lanes).move_mask() & ((1 << (2 * used)) - 1) != 0;
            let store = |Group { encoded, sizes }| {
                let ends = sizes.wrapping_mul(0x0101_0101_0101_0101);
                for (lane, bytes) in encoded.into_iter().enumerate() {
                    let start = usize::from((ends << 8 >> (8 * lane)) as u8);
                    // SAFETY: `len + start` is the size of the lanes before this one. There are fewer
                    // than `MAX_CHARS` of them, with at most three bytes each, so four more bytes fit.
                    unsafe { out.add(len + start).cast::<u32>().write_unaligned(bytes) };
                }
                usize::from((ends >> (8 * (used - 1))) as u8)
            };
            let fits_two = (units >> 11u16).cmp_eq(all(0));
            if any_used((units >> 11u16).cmp_eq(all(0xd800 >> 11))) {
                return None;
            } else if any_used(fits_two) {
                len += store(Group::of_any(units, fits_two));
            } else {
                len += store(Group::of_three_bytes(units));
            }
            (groups, count) = (rest, count - used);
        }
        // SAFETY: the first `len` bytes are the complete UTF-8 encodings of the requested code units, none
        // of which is a surrogate. Each store began where the previous character ended, so it overwrote
        // only padding.
        Some(unsafe { core::str::from_utf8_unchecked(core::slice::from_raw_parts(out, len)) })
    }
}

/// Eight code units as UTF-8.
struct Group {
    /// The one to three bytes of each unit, followed by padding.
    encoded: [u32; LANES],
    /// Byte n is the size of unit n.
    sizes: u64,
}

impl Group {
    /// Encodes units that all take three bytes, as most Chinese and Japanese characters do.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_three_bytes(units: u16x8) -> Self {
        let bytes = [units >> 12u16 | all(0xe0), continuation(units >> 6u16), continuation(units)];
        Self { encoded: interleave(bytes), sizes: 0x0303_0303_0303_0303 }
    }

    /// Encodes any units. `fits_two` selects those that take at most two bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_any(units: u16x8, fits_two: u16x8) -> Self {
        let fits_one = (units >> 7u16).cmp_eq(all(0));
        let lead = fits_two.blend(units >> 6u16 | all(0xc0), units >> 12u16 | all(0xe0));
        let second = continuation(fits_two.blend(units, units >> 6u16));
        // A comparison yields -1 in each lane where it holds.
        let sizes = cast(all(3) + fits_one + fits_two);
        let [sizes, _] = cast::<_, [u64; 2]>(u8x16::narrow_i16x8(sizes, sizes));
        Self {
            encoded: interleave([fits_one.blend(units, lead), second, continuation(units)]),
            sizes,
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn all(value: u16) -> u16x8 {
    u16x8::splat(value)
}

/// Makes a continuation byte from the lowest six bits of each lane.
#[cfg_attr(not(debug_assertions), inline(always))]
fn continuation(bits: u16x8) -> u16x8 {
    bits & all(0x3f) | all(0x80)
}

/// Joins the first, second and third bytes of eight characters.
#[cfg_attr(not(debug_assertions), inline(always))]
fn interleave([first, second, third]: [u16x8; 3]) -> [u32; LANES] {
    let [outer, inner]: [u8x16; 2] = cast([first | third << 8u16, second]);
    cast([u8x16::unpack_low(outer, inner), u8x16::unpack_high(outer, inner)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{string::String, vec::Vec};

    fn check_utf16(units: &[u16], count: usize) {
        let bytes: Vec<u8> = units.iter().flat_map(|unit| unit.to_le_bytes()).collect();
        let expected: Option<String> =
            units[..count].iter().map(|&unit| char::from_u32(unit.into())).collect();
        let expected = expected.filter(|_| count <= Transcoder::MAX_CHARS);
        let mut transcoder = Transcoder::default();
        assert_eq!(transcoder.utf16_le(&bytes, 2 * count), expected.as_deref(), "{units:x?}");
    }

    #[test]
    #[cfg(target_endian = "little")]
    fn every_code_unit_is_converted_or_rejected() {
        for unit in 0..=u16::MAX {
            let mut units = [0x41, 0xe9, 0x897f, 0, 0x7ff, 0xffff, 0x7f, 0x800, 0x80];
            units[usize::from(unit) % 9] = unit;
            check_utf16(&units, 9);
            check_utf16(&[0x897f, unit, 0x41], 2);
        }
    }

    #[test]
    #[cfg(target_endian = "little")]
    fn only_the_requested_part_of_the_input_matters() {
        for count in 0..=Transcoder::MAX_CHARS + 1 {
            for (unit, extra) in [(0x41, 0), (0xe9, 3), (0xffff, 0), (0xffff, 9)] {
                let mut units = alloc::vec![unit; count];
                units.resize(count + extra, 0xd800);
                check_utf16(&units, count);
                check_utf16(&units, units.len().min(count + 1));
            }
        }
    }

    #[test]
    #[cfg(target_endian = "little")]
    fn latin1_is_converted_at_every_length() {
        let bytes: Vec<u8> = (0..=255u8).map(|byte| byte.wrapping_mul(37)).collect();
        for start in [0, 100] {
            for len in 0..=Transcoder::MAX_CHARS + 1 {
                let text = &bytes[start..][..len];
                let expected: String = text.iter().copied().map(char::from).collect();
                let expected = (len <= Transcoder::MAX_CHARS).then_some(&*expected);
                assert_eq!(Transcoder::default().latin1(text), expected);
            }
        }
    }

    #[test]
    fn truncated_utf16_is_rejected() {
        assert_eq!(Transcoder::default().utf16_le(b"a\0b", 3), None);
        assert_eq!(Transcoder::default().utf16_le(b"a\0b", 4), None);
    }
}
