//! What a format provides.

use crate::{Framer, Navigate};
use alloc::vec::Vec;
use bjson_core::{Encoder, Limits, Result};

/// The options that every format has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Settings {
    /// The limits on the size and the nesting of an input.
    pub limits: Limits,
    /// Whether losses are allowed.
    pub lossy: bool,
    /// Whether JSON text may be JSON5.
    pub json5: bool,
    /// Whether fractions in JSON text become decimals.
    pub decimals: bool,
    /// Whether typed JSON may have the legacy forms of Extended JSON.
    pub legacy: bool,
    /// Whether serde's types take their human-readable forms. `None` leaves that to the format.
    pub human_readable: Option<bool>,
    /// Whether serde's `deserialize_any` gives a decimal as its text.
    pub exact_decimals: bool,
    /// Whether a field of a serde type takes only a value of its own type.
    pub strict_types: bool,
    /// Whether serde writes a map's keys as their own types.
    pub typed_keys: bool,
    /// Whether serde writes a variant that is named like a Java class with that class name.
    pub class_variants: bool,
    /// Whether serde writes a struct that is named like a Java class with that class name.
    pub class_structs: bool,
}

impl Settings {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            limits: Limits::new(),
            lossy: false,
            json5: false,
            decimals: false,
            legacy: false,
            human_readable: None,
            exact_decimals: false,
            strict_types: false,
            typed_keys: false,
            class_variants: false,
            class_structs: false,
        }
    }

    /// How JSON text is to be read.
    #[cfg(feature = "json")]
    #[inline]
    pub const fn syntax(&self) -> bjson_text::Syntax {
        bjson_text::Syntax { json5: self.json5, decimals: self.decimals, legacy: self.legacy }
    }
}

/// A format with its options.
#[allow(
    clippy::missing_errors_doc,
    reason = "making a reader fails if the first bytes are malformed"
)]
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

    /// Like [`new_reader`](Self::new_reader), but it checks only the bytes that it reads later.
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

    /// These options with the switches that `document` was written with, if they lack any of those.
    #[doc(hidden)]
    fn with_switches_of(&self, _document: &[u8]) -> Option<Self> {
        None
    }

    /// For `read_one`, which knows nothing of earlier documents: whether this byte is left over from
    /// the one before. It fails if a document that starts so cannot be read alone.
    #[doc(hidden)]
    fn is_before_lone_document(_first: u8) -> Result<bool> {
        Ok(false)
    }

    /// These options, with whatever [`holds_many`](Self::holds_many) needs switched on.
    fn streaming(&self) -> Self {
        self.clone()
    }
}
