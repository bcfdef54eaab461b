//! An output buffer that knows whether it holds valid UTF-8.

use crate::scan::Block;
use crate::{Ascii, Buffer, Result, runs, text};
use alloc::{string::String, vec::Vec};
use core::ops::Deref;

/// A [`Buffer`] whose own methods append only whole characters, so that the result does not have to
/// be validated. The high bits of every head and tail are cleared, which costs nothing for constants.
#[derive(Debug, Default)]
pub struct TextBuffer {
    bytes: Buffer,
    /// False only if `bytes` is valid UTF-8.
    needs_check: bool,
}

impl From<Vec<u8>> for TextBuffer {
    #[inline]
    fn from(bytes: Vec<u8>) -> Self {
        Self { needs_check: !bytes.is_empty(), bytes: bytes.into() }
    }
}

impl Deref for TextBuffer {
    type Target = Buffer;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &Buffer {
        &self.bytes
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn ascii<const N: usize>(mut bytes: [u8; N]) -> [u8; N] {
    for byte in &mut bytes {
        *byte &= 0x7f;
    }
    bytes
}

impl TextBuffer {
    /// Returns the buffer for any kind of write. The result will then be validated.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unchecked(&mut self) -> &mut Buffer {
        self.needs_check = true;
        &mut self.bytes
    }

    /// Keeps only the first `len` bytes.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.needs_check |= self.bytes.get(len).is_some_and(|byte| !byte.is_ascii());
        self.bytes.truncate(len);
    }

    /// Removes the last byte if it is the ASCII character `byte`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_if(&mut self, byte: u8) {
        if self.bytes.last() == Some(&(byte & 0x7f)) {
            self.bytes.bytes.pop();
        }
    }

    /// Appends ASCII characters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        self.bytes.put(ascii(bytes));
    }

    /// Appends the pieces that `write` adds to an [`Ascii`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_ascii(&mut self, write: impl FnOnce(&mut Ascii<'_>)) {
        self.bytes.put_ascii(write);
    }

    /// Appends `head`, `body` and `tail`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_framed<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        body: &str,
        tail: [u8; T],
    ) {
        self.bytes.put_framed(ascii(head), H, body.as_bytes(), ascii(tail));
    }

    /// Appends `head`, `body` and `tail` if `body` is short and `test` matches none of its bytes.
    /// Otherwise it appends nothing and returns false.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_short_unless<const H: usize, const T: usize>(
        &mut self,
        head: [u8; H],
        body: &str,
        tail: [u8; T],
        test: impl Fn(Block) -> u32,
    ) -> bool {
        self.bytes.put_short_unless(ascii(head), H, body.as_bytes(), ascii(tail), test)
    }

    /// Appends `body`, which is probably short and ASCII, and `tail`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_bytes<const T: usize>(&mut self, body: &[u8], tail: [u8; T]) {
        if !self.bytes.put_short_unless([], 0, body, ascii(tail), Block::high) {
            self.put_unchecked(body, ascii(tail));
        }
    }

    #[cold]
    fn put_unchecked<const T: usize>(&mut self, body: &[u8], tail: [u8; T]) {
        self.unchecked().put_framed([], 0, body, tail);
    }

    /// Appends `text` up to the first character that JSON must escape, and returns that length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_plain(&mut self, text: &str) -> usize {
        runs::copy_plain(text.as_bytes(), &mut self.bytes)
    }

    /// Takes the text, and leaves the buffer empty.
    ///
    /// # Errors
    /// Fails if it is not valid UTF-8.
    #[inline]
    pub fn take(&mut self) -> Result<String> {
        let bytes = core::mem::take(self.bytes.lend());
        if core::mem::take(&mut self.needs_check) {
            return text::into_string(bytes);
        }
        // SAFETY: only ASCII and whole characters of a `str` have been appended, and every cut was
        // made before an ASCII character.
        Ok(unsafe { String::from_utf8_unchecked(bytes) })
    }
}
