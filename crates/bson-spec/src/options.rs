//! The crate's options, and the [`Codec`] that ties its parts together.

use crate::{read::Reader, stream::Framer, write::Writer};
use alloc::vec::Vec;
use bjson_api::{Codec, Settings};
use bjson_core::Result;

/// Limits, losses and switches. It has each of the crate's functions as a method.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self { settings: Settings::new() }
    }

    /// Lets `from_typed_json` read the legacy forms of Extended JSON too: `{"$binary":…,"$type":…}`,
    /// `{"$regex":…,"$options":…}`, `{"$date":1}` and offsets like `+0100`.
    #[must_use]
    pub const fn legacy_json(mut self, allowed: bool) -> Self {
        self.settings.legacy = allowed;
        self
    }
}

impl Codec for Options {
    const NAME: &'static str = "BSON";

    type Reader<'de> = Reader<'de>;
    type Writer = Writer;
    type Framer = Framer;

    #[inline]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline]
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(bytes, &self.settings)
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Writer {
        Writer::new(out, &self.settings.limits)
    }

    fn new_framer(&self) -> Framer {
        Framer(self.settings)
    }
}
