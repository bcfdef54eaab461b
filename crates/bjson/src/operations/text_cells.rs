//! Handles JSON text cells in a column of blobs. An edit converts such a cell to a blob, as
//! SQLite's `jsonb_set` does, so that the result is the same however the cell was stored.

use crate::bytes::Bytes;
use crate::dialect::{Dialect, Framing};
use crate::documents::{Document, Documents, Entry, Stream};
use crate::{Options, Output, Result};
use std::io;

pub(super) struct TextCells {
    blobs: Dialect,
    options: Options,
}

impl TextCells {
    pub(super) fn new(blobs: Dialect, options: &Options) -> Self {
        let has_prefix = blobs.framing(options) == Framing::LengthPrefix;
        let options =
            options.clone().length_prefix(has_prefix).plain(false).final_line_break(false);
        Self { blobs, options }
    }

    /// Converts `cell` to a blob and calls `apply` on it.
    pub(super) fn as_blob(
        &self,
        cell: &Document<'_>,
        apply: impl FnOnce(&Document<'_>) -> Result<()>,
    ) -> Result<()> {
        let Self { blobs, options } = self;
        let purpose = options.output(blobs.format, io::sink()).purpose();
        let blob =
            cell.reader(purpose).and_then(|text| Output::encode(&text, blobs.format, options));
        let blob = blob.map_err(|error| cell.locate(error))?;
        let mut stream = Stream::new(Bytes::in_memory(blob), *blobs, options);
        while let Entry::Gap = stream.advance()? {}
        apply(&Document { place: cell.place, ..stream.current() })
    }
}
