//! The second stage: the layers around the documents. Each turns bytes into the bytes inside them.
//!
//! A new layer is a file with an `open` function, and a line in [`open`].

pub(crate) mod charset;
mod compression;
pub(crate) mod foreign;
mod hex;
mod lucene;
pub(crate) mod text_encoding;

use crate::bytes::Bytes;
use crate::{Envelope, Limits, Result};

/// Opens each layer that `bytes` show by their start, and adds it to `envelopes`.
pub(crate) fn open<'a>(
    bytes: Bytes<'a>,
    limits: &Limits,
    envelopes: &mut Vec<Envelope>,
) -> Result<Bytes<'a>> {
    let bytes = compression::open(bytes, envelopes)?;
    let mut bytes = lucene::open(bytes, limits, envelopes)?;
    foreign::refuse(&mut bytes)?;
    Ok(bytes)
}
