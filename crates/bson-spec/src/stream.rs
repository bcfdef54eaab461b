//! Dump files, which are concatenated documents.

use crate::read::{Reader, document_len};
use crate::{Options, wire::*};
use alloc::format;
use bjson_api::{Boundary, Codec, Settings};
use bjson_core::{Error, ErrorKind, Limit, Limits, Result};
use core::fmt;

/// The largest document that MongoDB writes, in its oplog.
const MAX_SERVER_DOCUMENT: usize = (16 << 20) + (16 << 10);
/// How much of a suspiciously long document is searched for an earlier end. The search is repeated as
/// bytes arrive, so a bound keeps the total time linear.
const SAMPLE: usize = 1 << 16;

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
    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        Ok(next_document_len(bytes, ended, &self.0.limits)?
            .map_or(Boundary::More, Boundary::Document))
    }

    #[inline]
    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(document, &self.0)
    }
}

/// Returns the length of the document at the start of `bytes`, or `None` if it is not complete
/// yet. `ended` is true if no more bytes will arrive.
#[inline]
pub(crate) fn next_document_len(
    bytes: &[u8],
    ended: bool,
    limits: &Limits,
) -> Result<Option<usize>> {
    match document_len(bytes) {
        Ok(Some(len)) if len <= bytes.len() && len <= limits.document => Ok(Some(len)),
        _ => check_incomplete(bytes, ended, limits).map(|()| None),
    }
}

/// Checks that more bytes could still complete the document at the start of `bytes`.
#[cold]
fn check_incomplete(bytes: &[u8], ended: bool, limits: &Limits) -> Result<()> {
    let cut_off = |needed: usize| {
        let cause = alloc::format!("a document needs {needed} bytes, found {}", bytes.len());
        Err(damaged(ErrorKind::Truncated, cause))
    };
    let Some(&head) = bytes.first_chunk::<LENGTH>() else {
        return if ended && !bytes.is_empty() { cut_off(MIN_DOCUMENT) } else { Ok(()) };
    };
    let len = match document_len(bytes) {
        Ok(len) => len.unwrap_or_default(),
        Err(error) if head == ARCHIVE_MAGIC => return Err(error),
        Err(_) => {
            let cause =
                alloc::format!("{} is not a valid document length", i32::from_le_bytes(head));
            return Err(damaged(ErrorKind::Invalid, cause));
        }
    };
    // A length that no server would write is probably damage, and the first elements often prove
    // it. Checking them avoids buffering the whole declared length, and avoids wrongly advising
    // the user to raise the limit.
    if len > limits.document.min(MAX_SERVER_DOCUMENT) {
        let sample = &bytes[..bytes.len().min(len - 1).min(SAMPLE)];
        if let Some(end) = Reader::end_of_elements(sample) {
            let cause =
                alloc::format!("a document claims {len} bytes, but its fields end after {end}");
            return Err(damaged(ErrorKind::Invalid, cause));
        }
    }
    if ended && len > bytes.len() {
        cut_off(len)
    } else if len > limits.document {
        // Any four letters decode as a huge length, so check that a valid element type follows.
        match bytes.get(LENGTH) {
            _ if len <= MAX_SERVER_DOCUMENT => Err(Limit::Document.exceeded()),
            None => Ok(()),
            Some(0x01..=0x13 | 0x7f | 0xff) => Err(Limit::Document.exceeded()),
            Some(_) => {
                let cause =
                    format!("a document claims {len} bytes, but does not start with a field");
                Err(damaged(ErrorKind::Invalid, cause))
            }
        }
    } else {
        Ok(())
    }
}

fn damaged(kind: ErrorKind, cause: impl fmt::Display) -> Error {
    Error::new(kind, format!("the file is cut off or damaged: {cause}"))
}
