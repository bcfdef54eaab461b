//! Reads and writes the output of `mongodump --archive`.
//!
//! An archive lists its collections, and then holds their documents in blocks. The blocks of
//! different collections may alternate. [`Archive`] streams through them in file order, and [`Writer`]
//! writes them.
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

/// One document of an archive. It has the methods of a [`Document`](crate::Document) of a plain dump.
/// Its number and its offset count from the start of the archive, across all collections.
pub type Document<'a> = bjson_api::Document<'a, Framer>;

/// A reader of a mongodump archive.
///
/// It holds one document and the list of collections in memory, however large a block is. Each of
/// the two may be as large as [`Limits::document`](crate::Limits::document). The input needs no
/// buffer of its own, and must already be decompressed.
///
/// A collection's checksum follows its last document, so the documents are known to be intact only
/// once [`next_document`](Self::next_document) has returned `None`.
pub struct Archive<R> {
    documents: Documents<R, Framer>,
    /// The result of moving to the first document, which is how the list of collections gets read.
    first: Option<Result<bool>>,
}

impl<R: Read> Archive<R> {
    /// Reads the list of collections, with the default options.
    ///
    /// # Errors
    /// If reading fails, the input is no archive, or the list is damaged, cut off or too large.
    pub fn new(reader: R) -> Result<Self> {
        Self::with_options(reader, &Options::new())
    }

    /// Reads the list of collections. The options apply to the archive and to its documents.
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

    /// The collections that the archive lists, in its order. The oplog is one of them.
    pub fn collections(&self) -> &[Collection] {
        &self.framer().catalog.collections
    }

    /// What the archive says about its origin.
    pub fn header(&self) -> &Header {
        self.framer().header()
    }

    /// The version of the server that was dumped. It is empty if the archive does not say.
    pub fn server_version(&self) -> &str {
        &self.framer().catalog.header.server_version
    }

    /// The version of `mongodump`. It is empty if the archive does not say.
    pub fn tool_version(&self) -> &str {
        &self.framer().catalog.header.tool_version
    }

    /// The next document of any collection, with the name that its block carries. `None` means that
    /// every collection is complete and has the right checksum.
    ///
    /// Only the document's length has been checked. Its content is checked when it is read.
    ///
    /// # Errors
    /// If reading fails, a checksum is wrong, the archive is damaged or cut off, or a document exceeds
    /// the limit. Stop at the first error: no document follows damage.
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
