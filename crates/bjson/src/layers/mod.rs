//! The second stage: the layers around the documents. Each turns bytes into the bytes inside them.
//!
//! A new layer is a file with an `open` function, and a line in [`open`].

pub(crate) mod charset;
mod compression;
pub(crate) mod fence;
pub(crate) mod foreign;
mod hex;
mod literals;
mod lucene;
mod snappy;
pub(crate) mod text_encoding;

use crate::bytes::Bytes;
use crate::{Envelope, Error, Limits, Result};

/// The most layers that are opened. Without a bound, a file that decompresses to itself has no end.
const MOST_LAYERS: usize = 8;

/// What has been found around the documents.
#[derive(Clone, Default)]
pub(crate) struct Layers {
    /// The outermost first.
    pub(crate) envelopes: Vec<Envelope>,
    /// A fault of an envelope whose content can still be read, like a wrong checksum.
    pub(crate) damage: Option<Error>,
}

/// Opens each layer that `bytes` show by their start, and adds it to `layers`.
pub(crate) fn open<'a>(
    mut bytes: Bytes<'a>,
    limits: &Limits,
    layers: &mut Layers,
) -> Result<Bytes<'a>> {
    loop {
        let opened = layers.envelopes.len();
        bytes = compression::open(bytes, &mut layers.envelopes)?;
        bytes = lucene::open(bytes, limits, layers)?;
        if layers.envelopes.len() == opened || opened >= MOST_LAYERS {
            foreign::refuse(&mut bytes)?;
            return Ok(bytes);
        }
    }
}
