//! A string that stays on the stack while it is short.

use alloc::vec::Vec;
use core::fmt;

/// Enough space for the text of any ObjectId, UUID, date or Decimal128.
const INLINE: usize = 64;

/// A growable string that allocates only if it exceeds 64 bytes.
#[derive(Clone)]
pub struct SmallText {
    inline: [u8; INLINE],
    len: usize,
    /// The whole text, once it is longer than [`INLINE`].
    heap: Vec<u8>,
}

impl SmallText {
    /// Creates an empty string.
    #[inline]
    pub const fn new() -> Self {
        Self { inline: [0; INLINE], len: 0, heap: Vec::new() }
    }

    /// Formats `value` with its `Display` implementation.
    pub fn of(value: impl fmt::Display) -> Self {
        let mut text = Self::new();
        // This writer never fails, so an error can only come from a faulty `Display`.
        _ = fmt::Write::write_fmt(&mut text, format_args!("{value}"));
        text
    }

    /// Appends `text`.
    #[inline]
    pub fn push_str(&mut self, text: &str) {
        self.push_bytes(text.as_bytes());
    }

    /// Appends `bytes`, which must be UTF-8.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_bytes(&mut self, bytes: &[u8]) {
        match self.inline.get_mut(self.len..self.len + bytes.len()) {
            Some(room) => room.copy_from_slice(bytes),
            None => self.push_on_heap(bytes),
        }
        self.len += bytes.len();
    }

    #[cold]
    fn push_on_heap(&mut self, bytes: &[u8]) {
        if let Some(inline) = self.inline.get(..self.len) {
            self.heap.extend_from_slice(inline);
        }
        self.heap.extend_from_slice(bytes);
    }

    /// Returns the text as bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.inline.get(..self.len).unwrap_or(&self.heap)
    }

    /// Returns the text as a string slice.
    pub fn as_str(&self) -> &str {
        bjson_core::text::utf8(self.as_bytes(), 0).unwrap_or_default()
    }
}

impl Default for SmallText {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl From<&str> for SmallText {
    #[inline]
    fn from(text: &str) -> Self {
        let mut small = Self::new();
        small.push_str(text);
        small
    }
}

impl PartialEq for SmallText {
    fn eq(&self, other: &Self) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl Eq for SmallText {}

impl fmt::Write for SmallText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

impl fmt::Debug for SmallText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::String;

    #[test]
    fn the_text_is_kept_when_it_moves_to_the_heap() {
        for piece in ["", "a", "é", "0123456789abcdef", &"x".repeat(70)] {
            let mut small = SmallText::new();
            let mut expected = String::new();
            for _ in 0..70 {
                small.push_str(piece);
                expected.push_str(piece);
                assert_eq!(small.as_str(), expected);
            }
        }
    }
}
