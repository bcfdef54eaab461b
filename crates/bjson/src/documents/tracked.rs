//! Tracks the position in an input.

use super::document::Place;
use crate::Result;
use crate::bytes::Bytes;

/// Input bytes that, for text, keep track of the current line and column.
pub(super) struct TrackedBytes<'a> {
    pub(super) bytes: Bytes<'a>,
    is_text: bool,
    pub(super) lines: u64,
    columns: u64,
}

impl<'a> TrackedBytes<'a> {
    pub(super) fn new(bytes: Bytes<'a>, is_text: bool) -> Self {
        Self { bytes, is_text, lines: 0, columns: 0 }
    }

    #[inline]
    pub(super) fn place(&self) -> Place {
        let Self { lines, columns, .. } = *self;
        Place { offset: self.bytes.offset(), lines, columns, ..Place::default() }
    }

    #[inline]
    pub(super) fn skip(&mut self, len: usize) {
        if self.is_text {
            let mut text = &self.bytes.available()[..len];
            if text == b"\n" {
                (self.lines, self.columns, text) = (self.lines + 1, 0, &[]);
            } else if let Some(last_break) = memchr::memrchr(b'\n', text) {
                self.lines += memchr::memchr_iter(b'\n', text).count() as u64;
                self.columns = 0;
                text = &text[last_break + 1..];
            }
            let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
            let count = || text.iter().filter(|&&byte| !is_continuation(byte)).count();
            self.columns += if text.is_ascii() { text.len() } else { count() } as u64;
        }
        self.bytes.skip(len);
    }

    /// Skips to the offset that `find` returns, or to the end of the input. `len` is the maximum
    /// length of the pattern that `find` looks for.
    pub(super) fn skip_until(&mut self, len: usize, find: impl Fn(&[u8]) -> Option<usize>) {
        loop {
            let rest = self.bytes.available();
            match find(rest) {
                Some(at) => return self.skip(at),
                None if self.bytes.is_exhausted() => return self.skip(rest.len()),
                None => self.skip(rest.len().saturating_sub(len - 1)),
            }
            self.bytes.sample(len);
        }
    }

    /// Skips up to the next `pattern`, or to the end if there is none.
    pub(super) fn skip_to(&mut self, pattern: &[u8]) {
        self.skip_until(pattern.len(), |bytes| memchr::memmem::find(bytes, pattern));
    }

    /// Skips `len` bytes, or all that are left.
    pub(super) fn skip_at_most(&mut self, len: usize) -> Result<()> {
        let len = self.bytes.peek(len)?.len();
        self.skip(len);
        Ok(())
    }

    pub(super) fn skip_line(&mut self) {
        self.skip_until(1, |text| Some(memchr::memchr(b'\n', text)? + 1));
    }
}
