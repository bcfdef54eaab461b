//! The trait that a format implements, and the options that all formats share.

use crate::{Framer, Navigate};
use alloc::vec::Vec;
use bjson_core::{Encoder, Limits, Result};

/// The options that every format has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Settings {
    /// The limits on the size and nesting depth of an input.
    pub limits: Limits,
    /// True if losses are allowed.
    pub lossy: bool,
    /// True if JSON text may be JSON5.
    pub json5: bool,
    /// True if fractions in JSON text become decimals.
    pub decimals: bool,
    /// True if typed JSON may use the legacy forms of Extended JSON.
    pub legacy: bool,
    /// Whether serde types use their human-readable forms. `None` uses the format's default.
    pub human_readable: Option<bool>,
    /// True if serde's `deserialize_any` provides a decimal as text.
    pub exact_decimals: bool,
    /// True if a field of a serde type accepts only values of its own type.
    pub strict_types: bool,
    /// True if serde preserves the types of map keys when it writes them.
    pub typed_keys: bool,
    /// True if a variant that is named like a Java class is serialized with that class name.
    pub class_variants: bool,
    /// True if a struct that is named like a Java class is serialized with that class name.
    pub class_structs: bool,
}

impl Settings {
    /// Returns the default settings.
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

    /// Returns the syntax options for reading JSON text.
    #[cfg(feature = "json")]
    #[inline]
    pub const fn syntax(&self) -> bjson_text::Syntax {
        bjson_text::Syntax { json5: self.json5, decimals: self.decimals, legacy: self.legacy }
    }
}

/// A format with its options.
#[allow(
    clippy::missing_errors_doc,
    reason = "creating a reader fails if the first bytes are malformed"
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

    /// Returns the options that every format has.
    fn settings(&self) -> &Settings;

    /// Creates a reader positioned at the root value of `bytes`.
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Self::Reader<'de>>;

    /// Like [`new_reader`](Self::new_reader), but the reader checks only the bytes that it actually
    /// reads.
    #[inline]
    fn lazy_reader<'de>(&self, bytes: &'de [u8]) -> Result<Self::Reader<'de>> {
        self.new_reader(bytes)
    }

    /// Creates a writer that appends to `out`.
    fn new_writer(&self, out: Vec<u8>) -> Self::Writer;

    /// Creates a framer for a new stream.
    fn new_framer(&self) -> Self::Framer;

    /// Returns true if documents that are written one after another can be separated again.
    fn holds_many(&self) -> bool {
        true
    }

    /// Returns these options plus the switches that `document` was written with, or `None` if they
    /// already include all of those.
    #[doc(hidden)]
    fn with_switches_of(&self, _document: &[u8]) -> Option<Self> {
        None
    }

    /// Returns true if this byte is left over from the previous document. This is for `read_one`,
    /// which knows nothing about earlier documents. It fails if a document that starts with this
    /// byte cannot be read on its own.
    #[doc(hidden)]
    fn is_before_lone_document(_first: u8) -> Result<bool> {
        Ok(false)
    }

    /// Returns these options with everything that [`holds_many`](Self::holds_many) needs turned on.
    fn streaming(&self) -> Self {
        self.clone()
    }
}
