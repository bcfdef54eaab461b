//! Streams as Dubbo sends them: each document after its length.

use crate::{Options, read::Reader, wire::PREFIX};
use bjson_api::{Codec, Cut, Settings, Whole};
use bjson_core::{Error, Limit, Result};

/// Finds the end of a document by the length before it.
#[derive(Clone, Debug)]
pub struct Framer {
    /// The framer for options with no prefix, and the owner of the options in any case.
    whole: Whole<Options>,
    prefixed: bool,
}

/// The length of the prefix and the document that `bytes` start with.
fn framed_len(bytes: &[u8]) -> Option<usize> {
    bytes.first_chunk().map(|&prefix| (u32::from_be_bytes(prefix) as usize).saturating_add(PREFIX))
}

/// Checks that `bytes` are one prefix and its document.
pub(crate) fn check_prefix(bytes: &[u8]) -> Result<()> {
    match framed_len(bytes).unwrap_or(PREFIX) {
        len if len > bytes.len() => Err(Error::truncated(0, len, bytes.len())),
        len if len < bytes.len() => Err(Error::trailing(len)),
        _ => Ok(()),
    }
}

impl Framer {
    pub(crate) fn new(options: &Options) -> Self {
        Self { whole: Whole::new(options.clone()), prefixed: options.length_prefix }
    }
}

impl bjson_api::Framer for Framer {
    const NAME: &'static str = Options::NAME;

    type Reader<'de> = Reader<'de>;

    fn settings(&self) -> &Settings {
        self.whole.settings()
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Cut> {
        match framed_len(bytes) {
            _ if !self.prefixed => self.whole.cut(bytes, ended),
            Some(len) if len > self.settings().limits.document => Err(Limit::Document.passed()),
            Some(len) if len <= bytes.len() => Ok(Cut::Document(len)),
            _ => Ok(Cut::More),
        }
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Reader<'de>> {
        self.whole.reader(document)
    }
}
