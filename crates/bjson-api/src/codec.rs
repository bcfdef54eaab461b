//! What a format provides.

use crate::Navigate;
use alloc::vec::Vec;
use bjson_core::{Encoder, Limits, Result};

/// The options that every format has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Settings {
    /// How much an input may ask for.
    pub limits: Limits,
    /// Whether losses are allowed.
    pub lossy: bool,
    /// Whether JSON text may be JSON5.
    pub json5: bool,
    /// Whether fractions in JSON text become decimals.
    pub decimals: bool,
    /// Whether typed JSON may have the legacy forms of Extended JSON.
    pub legacy: bool,
}

impl Settings {
    /// The defaults.
    pub const fn new() -> Self {
        Self { limits: Limits::new(), lossy: false, json5: false, decimals: false, legacy: false }
    }

    /// How JSON text is to be read.
    #[cfg(feature = "json")]
    #[inline]
    pub const fn syntax(&self) -> bjson_text::Syntax {
        bjson_text::Syntax { json5: self.json5, decimals: self.decimals, legacy: self.legacy }
    }
}

/// A format with its options.
#[allow(clippy::missing_errors_doc, reason = "a reader is refused if the input starts wrongly")]
pub trait Codec: Clone + Default {
    /// The format's name in messages.
    const NAME: &'static str;

    /// Reads one document.
    type Reader<'de>: Navigate<'de>;
    /// Writes documents.
    type Writer: Encoder;
    /// Finds the documents in a stream.
    type Framer: Framer;

    /// The options that every format has.
    fn settings(&self) -> &Settings;

    /// A reader that stands before the root value of `bytes`.
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Self::Reader<'de>>;

    /// The same, but it checks only what it comes to read.
    #[inline]
    fn lazy_reader<'de>(&self, bytes: &'de [u8]) -> Result<Self::Reader<'de>> {
        self.new_reader(bytes)
    }

    /// A writer that appends to `out`.
    fn new_writer(&self, out: Vec<u8>) -> Self::Writer;

    /// A framer for a new stream.
    fn new_framer(&self) -> Self::Framer;

    /// Whether documents written one after another can be told apart again.
    fn holds_many(&self) -> bool {
        true
    }

    /// These options, changed as far as [`holds_many`](Self::holds_many) needs it.
    fn streaming(&self) -> Self {
        self.clone()
    }
}

/// What a [`Framer`] finds at the start of the bytes that it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// It cannot tell without more bytes.
    More,
    /// So many bytes that belong to no document, like a header or a separator.
    Gap(usize),
    /// A document of so many bytes.
    Document(usize),
}

/// Finds where documents end, without I/O.
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or a passed limit")]
pub trait Framer {
    /// The format's name in messages.
    const NAME: &'static str;

    /// Reads one document of the stream.
    type Reader<'de>: Navigate<'de>
    where
        Self: 'de;

    /// The options that every format has.
    fn settings(&self) -> &Settings;

    /// Looks at the bytes after the latest cut. After [`Cut::More`] it is shown the same bytes and
    /// more, and goes on where it stopped. `ended` says that no more will come.
    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Cut>;

    /// A reader for the document that was cut last.
    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Self::Reader<'de>>;

    /// The same, but it checks only what it comes to read.
    fn lazy_reader<'de>(&'de self, document: &'de [u8]) -> Result<Self::Reader<'de>> {
        self.reader(document)
    }

    /// Shows the document that was cut last once more, before its bytes are dropped.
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

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Cut> {
        let is_due = ended && !core::mem::replace(&mut self.done, true);
        Ok(if is_due { Cut::Document(bytes.len()) } else { Cut::More })
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<C::Reader<'de>> {
        self.codec.new_reader(document)
    }

    fn lazy_reader<'de>(&'de self, document: &'de [u8]) -> Result<C::Reader<'de>> {
        self.codec.lazy_reader(document)
    }
}
