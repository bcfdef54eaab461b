//! Bounds-checked sequential reads from a byte slice.

use crate::{Error, Result};

/// A position in the input.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'de> {
    /// The whole input.
    pub bytes: &'de [u8],
    /// The offset of the next byte.
    pub at: usize,
}

#[allow(clippy::missing_errors_doc, reason = "each read fails only where the input ends early")]
impl<'de> Cursor<'de> {
    /// Creates a cursor at the first byte.
    #[inline]
    pub const fn new(bytes: &'de [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    /// Returns the bytes that have not been read yet.
    #[inline]
    pub fn rest(&self) -> &'de [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    /// Returns the next byte without consuming it.
    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    /// Consumes the next byte and returns true if it equals `byte`.
    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        if found {
            self.at += 1;
        }
        found
    }

    /// Reads one byte.
    #[inline]
    pub fn byte(&mut self) -> Result<u8> {
        let Some(byte) = self.peek() else { return Err(self.truncated(1)) };
        self.at += 1;
        Ok(byte)
    }

    /// Reads `len` bytes.
    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'de [u8]> {
        let end = self.at.wrapping_add(len);
        let Some(taken) = self.bytes.get(self.at..end) else { return Err(self.truncated(len)) };
        self.at = end;
        Ok(taken)
    }

    /// Reads `len` bytes if that many remain and all are ASCII.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascii(&mut self, len: usize) -> Option<&'de str> {
        let text = crate::text::ascii_at(self.bytes, self.at, len)?;
        self.at += len;
        Some(text)
    }

    /// Reads `N` bytes.
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N).map(|taken| taken.first_chunk().copied().unwrap_or([0; N]))
    }

    /// Checks that no bytes are left.
    #[inline]
    pub fn finish(&self) -> Result<()> {
        if self.at < self.bytes.len() { Err(Error::trailing(self.at)) } else { Ok(()) }
    }

    /// Returns the error for input that has fewer than `needed` bytes left.
    #[cold]
    pub fn truncated(&self, needed: usize) -> Error {
        Error::truncated(self.at, needed, self.rest().len())
    }
}
