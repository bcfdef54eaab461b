//! The output buffer for writers.

use crate::scan::Block;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};

/// The longest body that is copied inline, and the space that it needs with its head and tail.
const SHORT: usize = 32;
const WINDOW: usize = SHORT + 16;
/// The longest body that is copied as two fixed-size blocks instead of with `memcpy`.
const MEDIUM: usize = 128;

type Uninit = MaybeUninit<u8>;

/// A growable byte buffer that is optimized for many short writes.
///
/// A short write takes one comparison and a few fixed-size stores, which may extend past the bytes
/// that are kept. A plain `Vec` checks its capacity and updates its length for every piece.
#[derive(Debug, Default)]
pub struct Buffer {
    pub(super) bytes: Vec<u8>,
    /// At any length below this, `bytes` has room for [`WINDOW`] more. The `unsafe` code relies on
    /// that, so it is reset whenever the capacity could shrink.
    roomy_below: usize,
}

impl From<Vec<u8>> for Buffer {
    #[inline]
    fn from(bytes: Vec<u8>) -> Self {
        let mut buffer = Self { bytes, roomy_below: 0 };
        buffer.reclaim();
        buffer
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        self.bytes.clone().into()
    }
}

impl Buffer {
    /// Returns the offset of the next byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&self) -> usize {
        self.bytes.len()
    }

    /// Returns the underlying `Vec`, which may be drained or replaced.
    #[inline]
    pub fn lend(&mut self) -> &mut Vec<u8> {
        self.roomy_below = 0;
        &mut self.bytes
    }

    /// Prepares for more writes after [`lend`](Self::lend), and returns the offset of the next byte.
    #[inline]
    pub fn reclaim(&mut self) -> usize {
        self.roomy_below = self.bytes.capacity().saturating_sub(WINDOW - 1);
        self.end()
    }

    /// Keeps only the first `len` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len);
    }

    /// Calls `write` with the `N` bytes after the end, and keeps as many as it returns.
    ///
    /// # Safety
    /// `write` must return at most `N`, and must have initialized that many bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn append<const N: usize>(&mut self, write: impl FnOnce(&mut [Uninit; N]) -> usize) {
        let end = self.end();
        if if N <= WINDOW { end >= self.roomy_below } else { self.bytes.capacity() - end < N } {
            self.make_room(N);
        }
        // SAFETY: the capacity is at least `end + N` now, and the caller vouches for the new length.
        unsafe {
            let len = write(&mut *self.bytes.as_mut_ptr().add(end).cast());
            self.bytes.set_len(end + len);
        }
    }

    #[cold]
    #[inline(never)]
    fn make_room(&mut self, needed: usize) {
        self.bytes.reserve(needed);
        self.reclaim();
    }

    /// Calls `write` to fill the next `N` bytes. `write` returns how many of them to keep.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_with<const N: usize>(&mut self, write: impl FnOnce(&mut [u8; N]) -> usize) {
        // SAFETY: all `N` bytes are zeroed before a reference to them is made.
        unsafe {
            self.append(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |room: &mut [Uninit; N]| {
                    store(room, 0, [0; N]);
                    write(&mut *room.as_mut_ptr().cast()).min(N)
                },
            );
        }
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
        // SAFETY: all `N` bytes are written.
        unsafe {
            self.append(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |room: &mut [Uninit; N]| store(room, 0, bytes).min(len),
            );
        }
    }

    /// Appends the pieces that `write` adds to an [`Ascii`].
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_ascii(&mut self, write: impl for<'a> FnOnce(&mut Ascii<'a>)) {
        // SAFETY: an `Ascii` has initialized the first `len` bytes of its room. `write` cannot swap it
        // for another, because no two of them have the same lifetime.
        unsafe {
            self.append(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |room| {
                    let mut ascii = Ascii { room, len: 0, _invariant: PhantomData };
                    write(&mut ascii);
                    ascii.len
                },
            );
        }
    }

    /// Appends a slice of any length.
    #[inline]
    pub fn put_slice(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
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
        if !self.put_short_unless(head, head_len, body, tail, |_| 0) {
            self.put_long(head, head_len, body, tail);
        }
    }

    /// Works like [`put_framed`](Self::put_framed) if `body` has at most 32 bytes and `test` matches
    /// none of them. Otherwise it appends nothing and returns false.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_short_unless<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        head_len: usize,
        body: &[u8],
        tail: [u8; T],
        test: impl Fn(Block) -> u32,
    ) -> bool {
        if body.len() > SHORT {
            return false;
        }
        let mut is_clean = false;
        // SAFETY: the head, the body and the tail are written with no gap between them.
        unsafe {
            self.append(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |room: &mut [Uninit; WINDOW]| {
                    let start = store(room, 0, head).min(head_len);
                    is_clean = copy_short(&mut room[start..][..body.len()], body, test) == 0;
                    if is_clean { store(room, start + body.len(), tail) } else { 0 }
                },
            );
        }
        is_clean
    }

    /// Appends a body of more than [`SHORT`] bytes. It is cold only so that callers favor short ones.
    #[cold]
    #[inline(never)]
    fn put_long<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        head_len: usize,
        body: &[u8],
        tail: [u8; T],
    ) {
        let end = self.end();
        let room = self.bytes.spare_capacity_mut().first_chunk_mut::<{ MEDIUM + 16 }>();
        let Some(room) = room.filter(|_| (SHORT..=MEDIUM).contains(&body.len())) else {
            return self.put_in_parts(head, head_len, body, tail);
        };
        let start = store(room, 0, head).min(head_len);
        if copy_ends::<{ MEDIUM / 2 }>(&mut room[start..], body).is_none() {
            copy_ends::<SHORT>(&mut room[start..], body);
        }
        let len = store(room, start + body.len(), tail);
        // SAFETY: the head, the body and the tail have been written with no gap between them.
        unsafe { self.bytes.set_len(end + len) };
    }

    #[inline(never)]
    fn put_in_parts<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        head_len: usize,
        body: &[u8],
        tail: [u8; T],
    ) {
        self.put_first(head, head_len);
        self.put_slice(body);
        self.put(tail);
    }

    /// Appends `len` zeros.
    pub fn put_zeros(&mut self, len: usize) {
        self.bytes.resize(self.end() + len, 0);
    }

    /// Returns `N` mutable bytes starting at offset `at`, if they have been written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn chunk_mut<const N: usize>(&mut self, at: usize) -> Option<&mut [u8; N]> {
        self.bytes.get_mut(at..)?.first_chunk_mut()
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
        &self.bytes
    }
}

impl DerefMut for Buffer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }
}

/// Room for a short run of ASCII, such as a number, which is written a word at a time.
#[derive(Debug)]
pub struct Ascii<'a> {
    room: &'a mut [Uninit; WINDOW],
    len: usize,
    _invariant: PhantomData<fn(&'a ()) -> &'a ()>,
}

impl Ascii<'_> {
    /// Appends the lowest `len` bytes of `word`, without their high bits.
    ///
    /// # Panics
    /// If more than 40 bytes have been appended already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put(&mut self, word: u64, len: usize) {
        store(self.room, self.len, (word & 0x7f7f_7f7f_7f7f_7f7f).to_le_bytes());
        self.len += len.min(8);
    }
}

/// Writes `bytes` at offset `at` and returns the offset after them. It panics if they do not fit.
#[cfg_attr(not(debug_assertions), inline(always))]
fn store<const N: usize>(room: &mut [Uninit], at: usize, bytes: [u8; N]) -> usize {
    let place = &mut room[at..][..N];
    // SAFETY: `place` has `N` bytes, and an array of bytes needs no alignment.
    unsafe { place.as_mut_ptr().cast::<[u8; N]>().write(bytes) };
    at + N
}

/// Copies up to [`SHORT`] bytes as two blocks that may overlap, and returns 0 if `test` matches none.
#[cfg_attr(not(debug_assertions), inline(always))]
fn copy_short(to: &mut [Uninit], from: &[u8], test: impl Fn(Block) -> u32) -> u32 {
    if let Some([first, last]) = copy_ends::<16>(to, from) {
        test(Block::at(&first, 0)) | test(Block::at(&last, 0))
    } else if let Some([first, last]) = copy_ends(to, from) {
        test(Block::of_words(u64::from_le_bytes(first), u64::from_le_bytes(last)))
    } else if let Some([first, last]) = copy_ends(to, from) {
        let word = u64::from(u32::from_le_bytes(last)) << 32 | u64::from(u32::from_le_bytes(first));
        test(Block::of_words(word, 0)) & 0xff
    } else if let Some([[first], [last]]) = copy_ends(to, from) {
        let middle = *to[from.len() / 2].write(from[from.len() / 2]);
        test(Block::of_words(u32::from_le_bytes([first, middle, last, 0]).into(), 0)) & 0b111
    } else {
        0
    }
}

/// Copies and returns the first `N` and the last `N` bytes, if there are that many.
#[cfg_attr(not(debug_assertions), inline(always))]
fn copy_ends<const N: usize>(to: &mut [Uninit], from: &[u8]) -> Option<[[u8; N]; 2]> {
    let (&first, &last) = (from.first_chunk()?, from.last_chunk()?);
    store(to, 0, first);
    store(to, from.len() - N, last);
    Some([first, last])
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
