//! The output buffer for writers.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

/// The longest body that is copied inline, and the space that it needs with its head and tail.
const SHORT: usize = 32;
const WINDOW: usize = SHORT + 16;
/// The longest body that is copied as two fixed-size blocks instead of with `memcpy`.
const MEDIUM: usize = 128;

/// Bounds on how many extra bytes are zeroed when the buffer grows.
const MIN_SPARE: usize = 512;
const MAX_SPARE: usize = 4096;

/// A growable byte buffer that is optimized for many short writes.
///
/// It keeps initialized space past its end, so a short write takes one bounds check and a few
/// fixed-size stores, which may extend past the bytes that are kept. A plain `Vec` checks its
/// capacity and updates its length for every piece.
#[derive(Clone, Debug, Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    /// The number of bytes written so far, or [`LENT`].
    len: usize,
}

/// The value of `len` while the `Vec` is lent out. All of its bytes then count as written.
const LENT: usize = usize::MAX / 2;

impl From<Vec<u8>> for Buffer {
    #[inline]
    fn from(bytes: Vec<u8>) -> Self {
        Self { len: bytes.len(), bytes }
    }
}

impl Buffer {
    /// Returns the offset of the next byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&self) -> usize {
        self.len
    }

    /// Returns the underlying `Vec`, which may be drained or replaced. [`end`](Self::end) is
    /// meaningless until you call [`reclaim`](Self::reclaim).
    #[inline]
    pub fn lend(&mut self) -> &mut Vec<u8> {
        self.bytes.truncate(core::mem::replace(&mut self.len, LENT));
        &mut self.bytes
    }

    /// Takes the `Vec` back after [`lend`](Self::lend), and returns the offset of the next byte.
    #[inline]
    pub fn reclaim(&mut self) -> usize {
        self.len = self.len.min(self.bytes.len());
        self.len
    }

    /// Keeps only the first `len` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Calls `write` to fill the next `N` bytes. `write` returns how many of them to keep.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_with<const N: usize>(&mut self, write: impl FnOnce(&mut [u8; N]) -> usize) {
        let mut start = self.len;
        let window = match self
            .bytes
            .get_mut(start..start.wrapping_add(N))
            .and_then(<[u8]>::first_chunk_mut)
        {
            Some(window) => window,
            None => {
                start = self.make_room(N);
                let Some(window) = self.bytes[start..].first_chunk_mut() else { return };
                window
            }
        };
        self.len = start + write(window);
    }

    /// Makes room for `needed` more bytes, and returns the offset at which they start.
    #[cold]
    #[inline(never)]
    fn make_room(&mut self, needed: usize) -> usize {
        let end = self.reclaim() + needed;
        self.bytes.reserve(end.saturating_sub(self.bytes.len()));
        // Zero a little at a time, so the zeros are still cached when they are overwritten.
        self.bytes
            .resize(self.bytes.capacity().min(end + (end / 4).clamp(MIN_SPARE, MAX_SPARE)), 0);
        self.len
    }

    /// Appends one byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, byte: u8) {
        self.put([byte]);
    }

    /// Appends `bytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        self.put_first(bytes, N);
    }

    /// Appends the first `len` bytes of `bytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_first<const N: usize>(&mut self, bytes: [u8; N], len: usize) {
        self.put_with(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |window| {
                *window = bytes;
                len
            },
        );
    }

    /// Appends a slice of any length.
    #[inline]
    pub fn put_slice(&mut self, bytes: &[u8]) {
        match self.bytes.get_mut(self.len..self.len + bytes.len()) {
            Some(room) => room.copy_from_slice(bytes),
            None => {
                self.lend().extend_from_slice(bytes);
                self.len = self.bytes.len() - bytes.len();
            }
        }
        self.len += bytes.len();
    }

    /// Appends the first `head_len` bytes of `head`, then `body`, then `tail`. The head and the
    /// tail must be at most 8 bytes each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_framed<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        head_len: usize,
        body: &[u8],
        tail: [u8; T],
    ) {
        let head_len = head_len.min(H);
        if body.len() > SHORT {
            return self.put_long(head, head_len, body, tail);
        }
        self.put_with(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |window: &mut [u8; WINDOW]| {
                window[..H].copy_from_slice(&head);
                copy_short(&mut window[head_len..][..body.len()], body);
                window[head_len + body.len()..][..T].copy_from_slice(&tail);
                head_len + body.len() + T
            },
        );
    }

    #[inline(never)]
    fn put_long<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        head_len: usize,
        body: &[u8],
        tail: [u8; T],
    ) {
        if body.len() > MEDIUM {
            self.put_first(head, head_len);
            self.put_slice(body);
            return self.put(tail);
        }
        let head_len = head_len.min(H);
        self.put_with(|window: &mut [u8; MEDIUM + 16]| {
            window[..H].copy_from_slice(&head);
            let room = &mut window[head_len..][..body.len()];
            if body.len() > 64 {
                copy_ends::<64>(room, body)
            } else {
                copy_ends::<32>(room, body)
            }
            window[head_len + body.len()..][..T].copy_from_slice(&tail);
            head_len + body.len() + T
        });
    }

    /// Appends `len` zeros.
    pub fn put_zeros(&mut self, len: usize) {
        let bytes = self.lend();
        bytes.resize(bytes.len() + len, 0);
        self.reclaim();
    }

    /// Returns `N` mutable bytes starting at offset `at`. This does fewer checks than slicing, so
    /// it may include bytes past the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn chunk_mut<const N: usize>(&mut self, at: usize) -> Option<&mut [u8; N]> {
        self.bytes.get_mut(at..at.wrapping_add(N))?.first_chunk_mut()
    }

    /// Overwrites the bytes at offset `at`. Returns false if they are out of bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn patch<const N: usize>(&mut self, at: usize, bytes: [u8; N]) -> bool {
        self.chunk_mut(at).map(|place| *place = bytes).is_some()
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len.min(self.bytes.len())]
    }
}

impl DerefMut for Buffer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref_mut(&mut self) -> &mut [u8] {
        let len = self.len.min(self.bytes.len());
        &mut self.bytes[..len]
    }
}

/// Copies up to [`SHORT`] bytes as two blocks that may overlap.
#[cfg_attr(not(debug_assertions), inline(always))]
fn copy_short(to: &mut [u8], from: &[u8]) {
    match from.len() {
        16.. => copy_ends::<16>(to, from),
        8.. => copy_ends::<8>(to, from),
        4.. => copy_ends::<4>(to, from),
        0 => {}
        len => (to[0], to[len / 2], to[len - 1]) = (from[0], from[len / 2], from[len - 1]),
    }
}

/// Copies between `N` and `2 * N` bytes by copying the first `N` and the last `N`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn copy_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
    let len = from.len();
    to[..N].copy_from_slice(&from[..N]);
    to[len - N..len].copy_from_slice(&from[len - N..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_of_any_length_is_framed_after_what_the_owner_has_written() {
        let mut buffer = Buffer::default();
        let mut expected = Vec::new();
        for len in 0..140 {
            let body: Vec<u8> = (1..=len).collect();
            buffer.lend().push(200);
            buffer.put_framed([201, 202, 203], 2, &body, [204]);
            expected.extend([&[200, 201, 202], &body[..], &[204]].concat());
            assert_eq!((&*buffer, buffer.end()), (&*expected, expected.len()));
        }
    }
}
