//! Dump files: documents end to end.

use crate::Options;
use crate::read::{Reader, document_len};
use bjson_api::{Codec, Cut, Settings};
use bjson_core::{Limit, Result};

/// Finds the end of a document by its length.
#[derive(Clone, Debug)]
pub struct Framer(pub(crate) Settings);

impl bjson_api::Framer for Framer {
    const NAME: &'static str = Options::NAME;

    type Reader<'de> = Reader<'de>;

    fn settings(&self) -> &Settings {
        &self.0
    }

    #[inline]
    fn cut(&mut self, bytes: &[u8], _: bool) -> Result<Cut> {
        match document_len(bytes)? {
            Some(len) if len > self.0.limits.document => Err(Limit::Document.passed()),
            Some(len) if len <= bytes.len() => Ok(Cut::Document(len)),
            _ => Ok(Cut::More),
        }
    }

    #[inline]
    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(document, &self.0.limits)
    }
}
