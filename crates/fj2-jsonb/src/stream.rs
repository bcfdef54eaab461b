//! Streams as Dubbo sends them, with a length prefix before each document.

use crate::prefix::{Prefix, has_prefix, prefixed_len};
use crate::read::{ReadOptions, Reader};
use crate::wire::FORMAT_NAME;
use bjson_api::{Boundary, Settings};
use bjson_core::{Error, Limit, Result};

/// Finds the end of a document from its length prefix. Without prefixes, the whole input is one
/// document.
#[derive(Clone, Debug)]
pub struct Framer {
    settings: Settings,
    options: ReadOptions,
    /// True if the single document of an input without prefixes has been returned.
    is_done: bool,
}

impl Framer {
    pub(crate) fn new(settings: Settings, options: ReadOptions) -> Self {
        Self { settings, options, is_done: false }
    }
}

impl bjson_api::Framer for Framer {
    const NAME: &'static str = FORMAT_NAME;

    type Reader<'de> = Reader<'de>;

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        if self.options.prefix == Prefix::Absent {
            let is_whole = ended && !core::mem::replace(&mut self.is_done, true);
            return Ok(if is_whole { Boundary::Document(bytes.len()) } else { Boundary::More });
        }
        match prefixed_len(bytes) {
            Some(len) if len > self.settings.limits.document => Err(too_long(bytes)),
            Some(len) if len <= bytes.len() => Ok(Boundary::Document(len)),
            Some(len) if ended => Err(Error::truncated(0, len, bytes.len())),
            _ => Ok(Boundary::More),
        }
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(document, self.options.clone())
    }
}

/// Returns the error for a length that exceeds the limit. Usually the "length" is really the start
/// of a document that has no prefix.
#[cold]
fn too_long(bytes: &[u8]) -> Error {
    if has_prefix(bytes) {
        return Limit::Document.exceeded();
    }
    let cause = "expected the length prefix that precedes each document in a stream; write the stream \
                 with length_prefix, or read the input as one document without that option";
    Error::invalid(0, cause)
}
