//! The second stage: opens the layers around the documents. Each layer takes bytes and yields the
//! bytes inside them.
//!
//! To add a layer, create a file with an `open` function and call it from [`open`].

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

/// The maximum number of layers to open. Without a limit, a file that decompresses to itself would
/// never finish.
const MOST_LAYERS: usize = 8;

/// The layers that were found around the documents.
#[derive(Clone, Default)]
pub(crate) struct Layers {
    /// The envelopes, outermost first.
    pub(crate) envelopes: Vec<Envelope>,
    /// An error in an envelope whose content can still be read, such as a wrong checksum.
    pub(crate) damage: Option<Error>,
}

/// Opens each layer that can be recognized from the start of `bytes`, and adds it to `layers`.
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
