//! Reads one document from a buffered reader without consuming any bytes after it.

use crate::{Boundary, Codec, Framer, ops};
use alloc::vec::Vec;
use bjson_core::{Error, ErrorKind, Limit, Result};
use serde::de::DeserializeOwned;
use std::io::{self, BufRead};

/// Decodes the next document from `reader`, or returns `None` at the end of the input.
///
/// # Errors
/// If the reader fails, or the document is malformed, exceeds a limit or does not match `T`.
pub fn read_one<C: Codec, T: DeserializeOwned>(
    codec: &C,
    reader: &mut (impl BufRead + ?Sized),
) -> Result<Option<T>> {
    let mut framer = codec.streaming().new_framer();
    let Some(document) = next_document::<C>(&mut framer, reader)? else { return Ok(None) };
    ops::deserialize(framer.reader(&document)?, codec.settings()).map(Some)
}

fn next_document<C: Codec>(
    framer: &mut C::Framer,
    reader: &mut (impl BufRead + ?Sized),
) -> Result<Option<Vec<u8>>> {
    // The bytes that have been consumed since the last boundary.
    let mut bytes = Vec::new();
    let mut has_started = false;
    loop {
        let available = match reader.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            available => available?,
        };
        match available.first() {
            None if bytes.is_empty() => return Ok(None),
            Some(&first) if !has_started && C::is_before_lone_document(first)? => {
                reader.consume(1);
                continue;
            }
            _ => has_started = true,
        }
        // The reader's buffer may contain a whole file, so copy only about as much as the document
        // needs.
        let known = bytes.len();
        let taken = available.len().min(known.max(ops::TYPICAL_SIZE));
        bytes.extend_from_slice(&available[..taken]);
        let boundary = framer.cut(&bytes, taken == 0)?;
        if let Boundary::Gap(len) | Boundary::Document(len) = boundary {
            bytes.truncate(len);
        }
        if bytes.len() > framer.settings().limits.document {
            return Err(Limit::Document.exceeded());
        }
        reader.consume(bytes.len().saturating_sub(known));
        match boundary {
            Boundary::Document(_) => return Ok(Some(bytes)),
            Boundary::Gap(_) => bytes.clear(),
            Boundary::More if taken == 0 => {
                let cause = alloc::format!("the input ends after {known} bytes of a document");
                return Err(Error::new(ErrorKind::Truncated, cause));
            }
            Boundary::More => {}
        }
    }
}
