//! Finds the document boundaries in a stream.

use crate::{Codec, Navigate, Settings};
use bjson_core::Result;

/// What a [`Framer`] finds at the start of the bytes that it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// More bytes are needed to decide.
    More,
    /// This many bytes, such as a header or a separator, are not part of any document.
    Gap(usize),
    /// This many bytes are a document.
    Document(usize),
}

/// Finds where documents end, without I/O.
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
pub trait Framer {
    /// The format's name in messages.
    const NAME: &'static str;

    /// Reads one document of the stream.
    type Reader<'de>: Navigate<'de>
    where
        Self: 'de;

    /// Returns the options that every format has.
    fn settings(&self) -> &Settings;

    /// Finds the next boundary in the bytes that follow the previous one. After
    /// [`Boundary::More`], it is called again with the same bytes plus any new ones, and resumes
    /// where it stopped. `ended` is true if no more bytes will arrive.
    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary>;

    /// Creates a reader for the current document.
    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Self::Reader<'de>>;

    /// Like [`reader`](Self::reader), but the reader checks only the bytes that it actually reads.
    fn lazy_reader<'de>(&'de self, document: &'de [u8]) -> Result<Self::Reader<'de>> {
        self.reader(document)
    }

    /// Called with the current document before its bytes are dropped, so that the framer can keep
    /// anything that later documents may refer to.
    fn release(&mut self, document: &[u8]) {
        self.passed(document);
    }

    #[doc(hidden)]
    fn passed(&mut self, _document: &[u8]) {}
}

/// The framer of a format whose input is always one document.
#[derive(Clone, Debug)]
pub struct Whole<C> {
    codec: C,
    done: bool,
}

impl<C> Whole<C> {
    /// Creates a framer for `codec`.
    pub const fn new(codec: C) -> Self {
        Self { codec, done: false }
    }
}

impl<C: Codec> Framer for Whole<C> {
    const NAME: &'static str = C::NAME;

    type Reader<'de>
        = C::Reader<'de>
    where
        C: 'de;

    fn settings(&self) -> &Settings {
        self.codec.settings()
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        let is_complete = ended && !core::mem::replace(&mut self.done, true);
        Ok(if is_complete { Boundary::Document(bytes.len()) } else { Boundary::More })
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<C::Reader<'de>> {
        self.codec.new_reader(document)
    }

    fn lazy_reader<'de>(&'de self, document: &'de [u8]) -> Result<C::Reader<'de>> {
        self.codec.lazy_reader(document)
    }
}
