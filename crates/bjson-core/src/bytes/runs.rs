//! Finds and copies long runs of bytes that need no escapes in JSON.
//!
//! Each step tests two 32-byte strides, and the last strides overlap earlier ones so that every load
//! stays in bounds. A stride is one AVX2 vector if the processor has AVX2, and otherwise two
//! [`Block`]s. On the long strings of gsoc-2018.json, AVX2 makes finding 1.4 times as fast and copying
//! 1.2 times as fast (best of 300 runs on one x86-64 core).

use crate::Buffer;
use crate::scan::{self, Block};

const STRIDE: usize = 32;
type Stride = [u8; STRIDE];

/// Returns the offset of the first byte that `test` matches in `bytes`, which must have at least one
/// stride, or the length if there is none. Every byte before that offset is passed to `visit`.
#[inline(always)]
fn search(
    bytes: &[u8],
    test: impl Fn(&Stride) -> u32,
    mut visit: impl FnMut(usize, &Stride),
) -> usize {
    let Some(last) = bytes.len().checked_sub(STRIDE) else { return 0 };
    let mut step = |at: usize| {
        // SAFETY: every offset below is at most `last`, so the stride is in bounds.
        let stride = unsafe { &*bytes.as_ptr().add(at).cast::<Stride>() };
        visit(at, stride);
        test(stride)
    };
    let mut at = 0;
    while at + STRIDE < last {
        let mask = u64::from(step(at)) | u64::from(step(at + STRIDE)) << STRIDE;
        if mask != 0 {
            return at + mask.trailing_zeros() as usize;
        }
        at += 2 * STRIDE;
    }
    let at = at.min(last);
    match u64::from(step(at)) | u64::from(step(last)) << (last - at) {
        0 => bytes.len(),
        mask => at + mask.trailing_zeros() as usize,
    }
}

/// Like [`search`], but also appends the bytes before the match to `out`.
#[inline(always)]
fn search_and_copy(bytes: &[u8], test: impl Fn(&Stride) -> u32, out: &mut Buffer) -> usize {
    out.bytes.reserve(bytes.len());
    let room = out.bytes.spare_capacity_mut().as_mut_ptr();
    // SAFETY: each stride lies within `bytes`, and there is room for all of those.
    let len =
        search(bytes, test, |at, stride| unsafe { room.add(at).cast::<Stride>().write(*stride) });
    // SAFETY: `search` has visited, and so stored, every byte before the offset that it returns.
    unsafe { out.bytes.set_len(out.end() + len) };
    len
}

/// Calls the function of the same name that suits this processor.
macro_rules! dispatch {
    ($name:ident $(::<$flag:ident>)? ($bytes:ident $(, $out:ident)?)) => {{
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        if $bytes.len() >= STRIDE && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::$name $(::<$flag>)? ($bytes $(, $out)?) };
        }
        portable::$name $(::<$flag>)? ($bytes $(, $out)?)
    }};
}

/// Returns the number of bytes before the first one that JSON must escape or, with `ASCII`, that is
/// not ASCII. It is cold only so that callers favor their inline code for short strings.
#[cold]
#[inline]
pub fn plain_len<const ASCII: bool>(bytes: &[u8]) -> usize {
    dispatch!(plain_len::<ASCII>(bytes))
}

/// Appends `bytes` up to the first one that JSON must escape, and returns how many that is.
#[inline]
pub fn copy_plain(bytes: &[u8], out: &mut Buffer) -> usize {
    dispatch!(copy_plain(bytes, out))
}

/// The versions for any processor, which tests compare the others with.
pub mod portable {
    use super::*;

    #[inline(always)]
    fn stops<const ASCII: bool>(block: Block) -> u32 {
        if ASCII { block.unusual() } else { block.special() }
    }

    #[inline(always)]
    fn test<const ASCII: bool>(stride: &Stride) -> u32 {
        stops::<ASCII>(Block::at(stride, 0)) | stops::<ASCII>(Block::at(stride, 16)) << 16
    }

    /// See [`super::plain_len`].
    #[inline(never)]
    pub fn plain_len<const ASCII: bool>(bytes: &[u8]) -> usize {
        match bytes.len() {
            STRIDE.. => search(bytes, test::<ASCII>, |_, _| ()),
            len if !scan::any(bytes, stops::<ASCII>) => len,
            _ => scan::find(bytes, 0, stops::<ASCII>),
        }
    }

    /// See [`super::copy_plain`].
    #[inline(never)]
    pub fn copy_plain(bytes: &[u8], out: &mut Buffer) -> usize {
        if bytes.len() >= STRIDE {
            return search_and_copy(bytes, test::<false>, out);
        }
        let len = plain_len::<false>(bytes);
        out.put_framed([], 0, &bytes[..len], []);
        len
    }
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2 {
    use super::*;
    use core::arch::x86_64::*;

    /// [`Block::special`], or with `ASCII` [`Block::unusual`], for a whole stride.
    ///
    /// # Safety
    /// The processor must have AVX2. The same goes for the functions below.
    #[inline(always)]
    unsafe fn test<const ASCII: bool>(stride: &Stride) -> u32 {
        // SAFETY: the load reads exactly `stride`, and the caller vouches for AVX2.
        unsafe {
            let bytes = _mm256_loadu_si256(stride.as_ptr().cast());
            let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(2));
            let low = match ASCII {
                true => _mm256_cmpgt_epi8(_mm256_set1_epi8(b' ' as i8 + 1), flipped),
                false => _mm256_cmpeq_epi8(
                    _mm256_min_epu8(flipped, _mm256_set1_epi8(b' ' as i8)),
                    flipped,
                ),
            };
            let backslash = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\\' as i8));
            _mm256_movemask_epi8(_mm256_or_si256(low, backslash)) as u32
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn plain_len<const ASCII: bool>(bytes: &[u8]) -> usize {
        // SAFETY: the caller vouches for AVX2.
        search(bytes, |stride| unsafe { test::<ASCII>(stride) }, |_, _| ())
    }

    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn copy_plain(bytes: &[u8], out: &mut Buffer) -> usize {
        // SAFETY: the caller vouches for AVX2.
        search_and_copy(bytes, |stride| unsafe { test::<false>(stride) }, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_version_stops_at_the_same_byte_for_all_lengths_and_alignments() {
        let mut memory = [0; 300];
        for (len, stop) in (0..200).flat_map(|len| (0..=len).map(move |stop| (len, stop))) {
            for (turn, byte) in
                [0, 0x1f, b' ', b'!', b'"', b'\\', 0x7f, 0x80, 0xa2, 0xff].into_iter().enumerate()
            {
                // The bytes around the slice would all be matches.
                memory.fill(b'"');
                let bytes = &mut memory[(len + stop + 7 * turn) % 64..][..len];
                bytes
                    .iter_mut()
                    .zip((b'#'..b'Z').cycle())
                    .for_each(|(place, letter)| *place = letter);
                bytes.iter_mut().skip(stop).step_by(37).for_each(|place| *place = byte);
                let plain = if matches!(byte, ..b' ' | b'"' | b'\\') { stop } else { len };
                let ascii = if byte.is_ascii() { plain } else { stop };
                assert_eq!(
                    [plain_len::<false>(bytes), portable::plain_len::<false>(bytes)],
                    [plain; 2]
                );
                assert_eq!(
                    [plain_len::<true>(bytes), portable::plain_len::<true>(bytes)],
                    [ascii; 2]
                );
                for copy in [copy_plain, portable::copy_plain] {
                    let mut out = Buffer::from(alloc::vec![0; turn]);
                    assert_eq!((copy(bytes, &mut out), &out[turn..]), (plain, &bytes[..plain]));
                }
            }
        }
    }
}
