//! Options.

use crate::{read::Reader, write::Writer};
use alloc::vec::Vec;
use bjson_api::{Codec, Settings, Whole};
use bjson_core::Result;

/// Limits, losses and switches. It has each of the crate's functions as a method.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
}

impl Options {
    /// The defaults. As in SQLite, JSON text may be JSON5.
    pub const fn new() -> Self {
        Self { settings: Settings::new() }.json5(true)
    }
}

impl Codec for Options {
    const NAME: &'static str = "SQLite JSONB";

    type Reader<'de> = Reader<'de>;
    type Writer = Writer;
    type Framer = Whole<Self>;

    #[inline]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline]
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(bytes, &self.settings.limits)
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Writer {
        Writer::new(out)
    }

    fn new_framer(&self) -> Whole<Self> {
        Whole::new(self.clone())
    }

    fn holds_many(&self) -> bool {
        false
    }
}
