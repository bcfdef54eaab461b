//! Writes an archive.

use super::MAGIC;
use super::blocks::TERMINATOR;
use super::catalog::{Block, Collection, Header, Namespace};
use super::fields::{Field, document};
use crate::{Error, ErrorKind, Result};
use alloc::collections::{BTreeMap, btree_map::Entry};
use alloc::{format, vec::Vec};
use core::fmt;
use std::io::Write;

/// The only version of the format.
const VERSION: &str = "0.1";
/// How many collections `mongodump` dumps at once by default.
const CONCURRENT_COLLECTIONS: i32 = 4;

/// A writer for a mongodump archive, which `mongorestore --archive` can restore.
///
/// It keeps only one checksum per collection in memory. It makes many small writes, so wrap a file
/// in a `BufWriter`. A [`Header`], [`Collection`] or [`Block`] that was read from an archive and
/// not modified is written with its original bytes, apart from the checksum.
///
/// ```
/// use bson_spec::archive::{Archive, Collection, Header, Namespace, Writer};
///
/// let users = Namespace::new("shop", "users");
/// let listed = [Collection::new(users.clone(), r#"{"indexes":[]}"#)];
/// let mut writer = Writer::new(Vec::new(), &Header::new("7.0.5", ""), &listed)?;
/// writer.write_document(&users, b"\x0c\0\0\0\x10n\0\x07\0\0\0\0")?;
/// let original = writer.finish()?;
///
/// // A copy keeps the list of collections, with their indexes.
/// let mut archive = Archive::new(&original[..])?;
/// let mut copy = Writer::new(Vec::new(), archive.header(), archive.collections())?;
/// while let Some((namespace, document)) = archive.next_document()? {
///     copy.write_document(namespace, document.bytes())?;
/// }
/// assert_eq!(copy.finish()?, original);
/// # Ok::<(), bson_spec::Error>(())
/// ```
pub struct Writer<W> {
    out: W,
    /// The namespaces that need a last block by the end of the archive, in the order they were
    /// first seen.
    known: Vec<Namespace>,
    /// The two names of each time series, of which only one needs a last block.
    time_series: Vec<[Namespace; 2]>,
    /// The running checksum of each namespace, or `None` after its last block.
    checksums: BTreeMap<Namespace, Option<crc64fast::Digest>>,
    /// The open block. Its checksum is kept here instead of in `checksums`.
    open: Option<(Namespace, crc64fast::Digest)>,
}

impl<W: Write> Writer<W> {
    /// Creates a writer, and writes the archive header and the list of `collections`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn new(mut out: W, header: &Header, collections: &[Collection]) -> Result<Self> {
        out.write_all(&MAGIC)?;
        out.write_all(&document(
            &header.original,
            &[
                ("concurrent_collections", Field::Default(&Field::Int32(CONCURRENT_COLLECTIONS))),
                ("version", Field::Default(&Field::Text(VERSION))),
                ("server_version", Field::Text(&header.server_version)),
                ("tool_version", Field::Text(&header.tool_version)),
            ],
        )?)?;
        let mut writer = Self {
            out,
            known: Vec::new(),
            time_series: Vec::new(),
            checksums: BTreeMap::new(),
            open: None,
        };
        for collection in collections {
            writer.out.write_all(&document(
                &collection.original,
                &[
                    ("db", Field::Text(&collection.namespace.db)),
                    ("collection", Field::Text(&collection.namespace.collection)),
                    ("metadata", Field::Text(&collection.metadata)),
                    ("size", Field::Default(&Field::Int32(0))),
                    ("type", Field::Text(&collection.kind)),
                ],
            )?)?;
            writer.known.push(collection.data_namespace.clone());
            if collection.kind == "timeseries" {
                let names = [collection.namespace.clone(), collection.namespace.buckets()];
                writer.time_series.push(names);
            }
        }
        writer.out.write_all(&TERMINATOR)?;
        Ok(writer)
    }

    /// Adds a document to a collection. This starts a new block unless the open block belongs to
    /// that collection.
    ///
    /// # Errors
    /// If `document` is not valid BSON, the collection has ended, or writing fails.
    pub fn write_document(&mut self, namespace: &Namespace, document: &[u8]) -> Result<()> {
        crate::validate(document)?;
        if self.open.as_ref().is_none_or(|(open, _)| open != namespace) {
            self.begin_block(&Block::new(namespace.clone(), false))?;
        }
        self.append(document)
    }

    /// Appends bytes to the open block without checking them. The caller must know that they are
    /// documents or part of a document.
    #[doc(hidden)]
    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let (_, checksum) = self.open.as_mut().ok_or_else(|| misuse("no block is open".into()))?;
        checksum.write(bytes);
        Ok(self.out.write_all(bytes)?)
    }

    /// Ends the open block and begins another. You only need this to control where blocks and
    /// collections end. `mongorestore` keeps working on a collection until its last block, so if an
    /// archive has many collections, end each one as early as you can.
    ///
    /// # Errors
    /// If the collection has ended or has no name, or writing fails.
    pub fn begin_block(&mut self, block: &Block) -> Result<()> {
        self.end_block()?;
        let namespace = &block.namespace;
        if namespace.collection.is_empty() {
            return Err(misuse("a block must name its collection".into()));
        }
        let checksum = match self.checksums.entry(namespace.clone()) {
            Entry::Occupied(mut known) => known.get_mut().take(),
            Entry::Vacant(new) => {
                new.insert(None);
                self.known.push(namespace.clone());
                Some(crc64fast::Digest::new())
            }
        };
        let checksum = checksum.ok_or_else(|| misuse(format!("{namespace} has ended already")))?;
        let sum = Field::Int64(if block.is_last { checksum.sum64() as i64 } else { 0 });
        self.out.write_all(&document(
            &block.original,
            &[
                ("db", Field::Text(&namespace.db)),
                ("collection", Field::Text(&namespace.collection)),
                ("EOF", Field::Bool(block.is_last)),
                ("CRC", if block.is_last { sum } else { Field::Default(&sum) }),
            ],
        )?)?;
        if block.is_last {
            self.out.write_all(&TERMINATOR)?;
        } else {
            self.open = Some((namespace.clone(), checksum));
        }
        Ok(())
    }

    fn end_block(&mut self) -> Result<()> {
        let Some((namespace, checksum)) = self.open.take() else { return Ok(()) };
        self.checksums.insert(namespace, Some(checksum));
        Ok(self.out.write_all(&TERMINATOR)?)
    }

    /// Returns the underlying writer, for example so that you can flush it.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Writes the last block of each collection that does not have one yet, and returns the
    /// underlying writer without flushing it. Readers treat an unfinished archive as cut off.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(mut self) -> Result<W> {
        self.end_block()?;
        for names in core::mem::take(&mut self.time_series) {
            if names.iter().any(|name| self.checksums.contains_key(name)) {
                names.into_iter().for_each(|name| _ = self.checksums.entry(name).or_insert(None));
            }
        }
        for namespace in self.known.clone() {
            if !matches!(self.checksums.get(&namespace), Some(None)) {
                self.begin_block(&Block::new(namespace, true))?;
            }
        }
        Ok(self.out)
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}

fn misuse(cause: alloc::string::String) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}
