//! Reads and writes the output of `mongodump --archive`.
//!
//! An archive starts with a list of its collections, followed by their documents in blocks. Blocks
//! from different collections may be interleaved. [`Archive`] reads them in file order, and
//! [`Writer`] writes them.
//!
//! ```
//! use bson_spec::archive::Archive;
//! use std::{collections::BTreeMap, io::Read};
//!
//! /// Counts the documents of each collection.
//! fn count(file: impl Read) -> bson_spec::Result<BTreeMap<String, u64>> {
//!     let mut archive = Archive::new(file)?;
//!     let mut counts = BTreeMap::new();
//!     while let Some((namespace, document)) = archive.next_document()? {
//!         document.validate()?;
//!         *counts.entry(namespace.to_string()).or_default() += 1;
//!     }
//!     Ok(counts)
//! }
//!
//! let error = count(&bson_spec::archive::MAGIC[..]).unwrap_err();
//! assert!(error.message().contains("cut off"));
//! ```

mod blocks;
mod catalog;
mod fields;
mod writer;

use crate::{Options, Result};
use bjson_api::Documents;
use core::fmt;
use std::io::Read;

#[doc(hidden)]
pub use blocks::Framer;
pub use catalog::{Block, Collection, Header, Namespace};
pub use writer::Writer;

/// The first bytes of every archive. `mongodump --gzip` compresses these too.
pub const MAGIC: [u8; 4] = crate::wire::ARCHIVE_MAGIC;

/// One document from an archive. It has the same methods as a [`Document`](crate::Document) from a
/// plain dump. Its number and offset are counted from the start of the archive, across all
/// collections.
pub type Document<'a> = bjson_api::Document<'a, Framer>;

/// A reader for a mongodump archive.
///
/// It keeps only one document and the collection list in memory, no matter how large a block is.
/// Each of the two may be as large as [`Limits::document`](crate::Limits::document). The input
/// does not need to be buffered, but it must already be decompressed.
///
/// A collection's checksum follows its last document, so the documents are known to be intact only
/// once [`next_document`](Self::next_document) has returned `None`.
pub struct Archive<R> {
    documents: Documents<R, Framer>,
    /// The result of advancing to the first document, which the constructor does in order to read
    /// the collection list.
    first: Option<Result<bool>>,
}

impl<R: Read> Archive<R> {
    /// Opens an archive with the default options and reads its collection list.
    ///
    /// # Errors
    /// If reading fails, the input is not an archive, or the list is damaged, cut off or too large.
    pub fn new(reader: R) -> Result<Self> {
        Self::with_options(reader, &Options::new())
    }

    /// Opens an archive and reads its collection list. The options apply to both the archive and
    /// its documents.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_options(reader: R, options: &Options) -> Result<Self> {
        let mut documents = Documents::of(reader, Framer::new(options));
        match documents.advance(&mut |_, _| ()) {
            Err(error) if !documents.current().framer().has_read_the_list() => Err(error),
            first => Ok(Self { documents, first: Some(first) }),
        }
    }

    /// Returns the collections that the archive lists, in their original order. This includes the
    /// oplog.
    pub fn collections(&self) -> &[Collection] {
        &self.framer().catalog.collections
    }

    /// Returns the archive's header.
    pub fn header(&self) -> &Header {
        self.framer().header()
    }

    /// Returns the version of the server that was dumped, or an empty string if it was not
    /// recorded.
    pub fn server_version(&self) -> &str {
        &self.framer().catalog.header.server_version
    }

    /// Returns the version of `mongodump`, or an empty string if it was not recorded.
    pub fn tool_version(&self) -> &str {
        &self.framer().catalog.header.tool_version
    }

    /// Returns the next document of any collection, along with the namespace of its block. `None`
    /// means that every collection is complete and has the right checksum.
    ///
    /// Only the document's length has been checked. Its content is checked when it is read.
    ///
    /// # Errors
    /// If reading fails, a checksum is wrong, the archive is damaged or cut off, or a document exceeds
    /// the limit. Stop at the first error: no documents are returned after damage.
    pub fn next_document(&mut self) -> Result<Option<(&Namespace, Document<'_>)>> {
        let found = self.first.take().unwrap_or_else(|| self.documents.advance(&mut |_, _| ()))?;
        let namespace = self.framer().namespace().filter(|_| found);
        Ok(namespace.map(|namespace| (namespace, self.documents.current())))
    }

    fn framer(&self) -> &Framer {
        self.documents.current().framer()
    }
}

impl<R> fmt::Debug for Archive<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive").finish_non_exhaustive()
    }
}
