//! Finding where the documents of a stream end.

use crate::{Codec, Navigate, Settings};
use bjson_core::Result;

/// What a [`Framer`] finds at the start of the bytes that it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// It cannot tell without more bytes.
    More,
    /// This many bytes belong to no document, like a header or a separator.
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

    /// The options that every format has.
    fn settings(&self) -> &Settings;

    /// Finds the next boundary in the bytes after the previous one. After [`Boundary::More`] it is
    /// shown the same bytes and more, and goes on where it stopped. `ended` says that no more will come.
    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary>;

    /// A reader for the latest document.
    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Self::Reader<'de>>;

    /// Like [`reader`](Self::reader), but it checks only the bytes that it reads later.
    fn lazy_reader<'de>(&'de self, document: &'de [u8]) -> Result<Self::Reader<'de>> {
        self.reader(document)
    }

    /// Shows the latest document once more before its bytes are dropped, so that the framer can keep
    /// what later documents may refer to.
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
    /// A framer for `codec`.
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
