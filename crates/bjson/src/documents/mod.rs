//! The third stage: reads the documents of an input one at a time.
//!
//! Each kind of document container has its own file, which implements [`Documents`].

#[cfg(feature = "bson")]
pub(crate) mod archive;
pub(crate) mod cells;
mod collection;
mod document;
#[cfg(feature = "fj2")]
pub(crate) mod dubbo;
mod fragments;
mod line_breaks;
mod lines;
mod provisional;
mod recovery;
pub(crate) mod repair;
mod resync;
pub(crate) mod rows;
mod single;
mod stream;
mod tracked;

pub(crate) use collection::{ArchivePart, Collection, Role};
pub(crate) use document::{Document, Documents, Entry, Place};
pub(crate) use resync::bson_frame;
pub(crate) use single::Single;
pub(crate) use stream::Stream;

use crate::bytes::Bytes;
use crate::{Envelope, Format};

/// Returns the envelope and the format of its documents, if `bytes` start with an envelope that
/// contains documents. An envelope is ignored if the user has `named` a different format.
pub(crate) fn recognize(
    bytes: &mut Bytes<'_>,
    named: Option<Format>,
) -> Option<(Envelope, Format)> {
    type Recognize = fn(&mut Bytes<'_>) -> Option<Envelope>;
    let envelopes: &[(Format, Recognize)] = &[
        #[cfg(feature = "bson")]
        (Format::Bson, archive::recognize),
        #[cfg(feature = "fj2")]
        (Format::Fj2, dubbo::recognize),
    ];
    let mut possible =
        envelopes.iter().filter(|(format, _)| named.is_none_or(|named| named == *format));
    possible.find_map(|(format, recognize)| Some((recognize(bytes)?, *format)))
}
