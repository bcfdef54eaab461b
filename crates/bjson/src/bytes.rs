//! The first stage: buffers the input bytes, with unlimited lookahead.
//!
//! A reader that is about to block, for example on a pipe, can signal this by failing once with
//! `Interrupted`. This pause is passed up through the layers so that the output can be flushed.

use crate::{Error, Limit, Result};
use std::borrow::Cow;
use std::io::{self, BufRead, Read};

/// Reads start small, so that short inputs are cheap, and grow to a size that still fits in cache.
const FIRST_READ: usize = 4 << 10;
const LONGEST_READ: usize = 128 << 10;

/// A buffered input. Each later stage peeks at the start of it and consumes what it understands.
pub(crate) struct Bytes<'a> {
    /// `None` once the input has ended, because reading a terminal again would wait for a second
    /// EOF.
    reader: Option<Box<dyn Read + 'a>>,
    /// A read error is stored here so that the documents before it can still be read.
    failure: Option<Error>,
    buffer: Cow<'a, [u8]>,
    /// The range of `buffer` that has been read but not yet consumed.
    start: usize,
    end: usize,
    offset: u64,
    flow: Flow,
}

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Running,
    /// The reader has signalled that its next read will block.
    Paused,
    /// The reader has paused, and [`Bytes::read_or_pause`] has reported this to its caller.
    Reported,
}

impl<'a> Bytes<'a> {
    pub(crate) fn from_reader(reader: impl Read + 'a) -> Self {
        Self { reader: Some(Box::new(reader)), ..Self::in_memory(Vec::new()) }
    }

    pub(crate) fn in_memory(bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        let buffer = bytes.into();
        let end = buffer.len();
        Self { reader: None, failure: None, buffer, start: 0, end, offset: 0, flow: Flow::Running }
    }

    /// Returns the bytes that have been read but not yet consumed.
    #[inline]
    pub(crate) fn available(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Returns true if the input has ended, so that only the [`available`](Self::available) bytes
    /// remain.
    pub(crate) fn is_ended(&self) -> bool {
        self.reader.is_none()
    }

    /// Returns the error, if any, that cut the input short after the available bytes.
    pub(crate) fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    /// Returns true if no more bytes will come, because the input has ended or failed.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.is_ended() || self.failure.is_some()
    }

    /// Returns the number of bytes consumed so far.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    #[inline]
    pub(crate) fn skip(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }

    /// Makes at least one more byte available, unless the input has ended.
    pub(crate) fn read_more(&mut self) -> Result<()> {
        self.read_once()?;
        while self.flow != Flow::Running {
            self.read_once()?;
        }
        Ok(())
    }

    /// Like [`read_more`](Self::read_more), but returns false once before it would block.
    pub(crate) fn read_or_pause(&mut self) -> Result<bool> {
        if self.flow != Flow::Paused {
            self.read_once()?;
        }
        if self.flow == Flow::Paused {
            self.flow = Flow::Reported;
        }
        Ok(self.flow == Flow::Running)
    }

    /// Restores a pause that the caller did not pass on, so that it is reported again.
    pub(crate) fn repeat_pause(&mut self) {
        self.flow = Flow::Paused;
    }

    fn read_once(&mut self) -> Result<()> {
        self.flow = Flow::Running;
        let Some(reader) = &mut self.reader else { return Ok(()) };
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let buffer = self.buffer.to_mut();
        // Never moving more bytes than were consumed keeps the total work linear.
        if self.start >= self.end - self.start {
            buffer.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
        }
        let room = self.end + buffer.len().clamp(FIRST_READ, LONGEST_READ);
        buffer.resize(room.max(buffer.len()), 0);
        match reader.read(&mut buffer[self.end..room]) {
            Ok(0) => self.reader = None,
            Ok(len) => self.end += len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => self.flow = Flow::Paused,
            Err(error) => return Err(self.failure.insert(error.into()).clone()),
        }
        Ok(())
    }

    /// Returns the next `len` bytes without consuming them, or fewer if the input ends first.
    pub(crate) fn peek(&mut self, len: usize) -> Result<&[u8]> {
        while self.end - self.start < len && !self.is_ended() {
            self.read_more()?;
        }
        Ok(&self.available()[..len.min(self.end - self.start)])
    }

    /// Like [`peek`](Self::peek), but a read error only shortens the result. The next read reports
    /// the error.
    pub(crate) fn sample(&mut self, len: usize) -> &[u8] {
        let len = self.peek(len).map(<[u8]>::len).unwrap_or(self.end - self.start);
        &self.available()[..len]
    }

    /// Like [`sample`](Self::sample), but a pause also shortens the result, so it never blocks.
    pub(crate) fn arrived(&mut self, len: usize) -> &[u8] {
        while self.end - self.start < len
            && self.flow == Flow::Running
            && !self.is_ended()
            && self.read_once().is_ok()
        {}
        &self.available()[..len.min(self.end - self.start)]
    }

    /// Returns true if the remaining input starts with `prefix`. It stops reading at the first byte
    /// that differs.
    pub(crate) fn starts_with(&mut self, prefix: &[u8]) -> bool {
        (1..=prefix.len()).all(|len| self.sample(len).get(len - 1) == Some(&prefix[len - 1]))
    }

    /// Returns all remaining bytes without consuming them, or an error if there are more than
    /// `most`.
    pub(crate) fn peek_all(&mut self, most: usize) -> Result<&[u8]> {
        let all = self.peek(most.saturating_add(1))?;
        if all.len() > most { Err(Limit::Document.exceeded().at(most)) } else { Ok(all) }
    }

    /// Removes the last `len` bytes. The input must have ended.
    pub(crate) fn without_last(self, len: usize) -> Self {
        Self { end: self.end - len, ..self }
    }

    /// Returns an input that yields the same bytes and then fails with `error` instead of ending.
    pub(crate) fn ending_in(self, error: Error) -> Self {
        struct Failing(Error);
        impl Read for Failing {
            fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
                Err(self.0.clone().into())
            }
        }
        Self { offset: self.offset, ..Self::from_reader(self.chain(Failing(error))) }
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.skip(len);
        Ok(len)
    }
}

impl BufRead for Bytes<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end && !self.read_or_pause()? {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(self.available())
    }

    fn consume(&mut self, len: usize) {
        self.skip(len);
    }
}
