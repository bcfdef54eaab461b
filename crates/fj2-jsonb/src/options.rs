//! Options.

use crate::{read::Reader, stream::Framer, symbols::External, write::Writer};
use alloc::{sync::Arc, vec::Vec};
use bjson_api::{Codec, Settings};
use bjson_core::Result;

/// Limits, losses and switches. It has each of the crate's functions as a method.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) external: Option<Arc<External>>,
    pub(crate) names_as_symbols: bool,
    pub(crate) length_prefix: bool,
}

impl Options {
    /// The defaults, which are those of Java's `JSONB.toBytes`.
    pub const fn new() -> Self {
        let mut settings = Settings::new();
        settings.decimals = true;
        Self { settings, external: None, names_as_symbols: false, length_prefix: false }
    }

    /// Sets the external symbol table, for reading and writing. Give the names that Java's
    /// `SymbolTable` was given, in any order.
    #[must_use]
    pub fn symbol_table<I: IntoIterator<Item: AsRef<str>>>(mut self, names: I) -> Self {
        self.external = Some(Arc::new(External::new(names)));
        self
    }

    /// Whether every key is written through the document's own symbol table, so that a repeated one
    /// takes two bytes. Reading needs no switch.
    #[must_use]
    pub const fn names_as_symbols(mut self, on: bool) -> Self {
        self.names_as_symbols = on;
        self
    }

    /// Whether a fraction in JSON text becomes a double, instead of a decimal as in Java. Java cuts
    /// off the fraction of a decimal that it reads into a `double` field.
    #[must_use]
    pub const fn fractions_as_doubles(mut self, on: bool) -> Self {
        self.settings.decimals = !on;
        self
    }

    /// Whether a document comes after its length, as Dubbo sends it. In a stream it always does.
    #[must_use]
    pub const fn length_prefix(mut self, on: bool) -> Self {
        self.length_prefix = on;
        self
    }
}

impl Codec for Options {
    const NAME: &'static str = "fastjson2 JSONB";

    type Reader<'de> = Reader<'de>;
    type Writer = Writer;
    type Framer = Framer;

    #[inline]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline]
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(bytes, self)
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Writer {
        Writer::new(out, self)
    }

    fn new_framer(&self) -> Framer {
        Framer::new(self)
    }

    fn holds_many(&self) -> bool {
        self.length_prefix
    }

    fn streaming(&self) -> Self {
        self.clone().length_prefix(true)
    }
}
