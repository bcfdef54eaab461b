//! An archive's collection metadata, and how far each collection has been read.

use crate::{Error, ErrorKind, Limit, Result, View};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    format,
    string::String,
    vec::Vec,
};
use core::fmt;
use core::hash::{Hash, Hasher};

/// Servers older than this version store a time series in a collection with a different
/// name.
const FIRST_WITHOUT_BUCKETS: [u32; 2] = [8, 3];
const BUCKETS_PREFIX: &str = "system.buckets.";

/// The full name of a collection. It is displayed as `db.collection`, or as `oplog` for
/// the oplog.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Namespace {
    /// The database. It is empty for the oplog.
    pub db: String,
    /// The collection's name within the database.
    pub collection: String,
}

impl Namespace {
    /// Creates the name of `collection` in the database `db`.
    pub fn new(db: impl Into<String>, collection: impl Into<String>) -> Self {
        Self { db: db.into(), collection: collection.into() }
    }

    pub(super) fn of(header: &View<'_>) -> Result<Self> {
        let collection = text_field(header, "collection")?;
        if collection.is_empty() {
            return Err(Error::invalid(0, "the archive is damaged: a header names no collection"));
        }
        Ok(Self { db: text_field(header, "db")?, collection })
    }

    pub(super) fn buckets(&self) -> Self {
        Self { db: self.db.clone(), collection: format!("{BUCKETS_PREFIX}{}", self.collection) }
    }
}

impl fmt::Display for Namespace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.db.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.db, self.collection)
    }
}

/// An entry in an archive's collection list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Collection {
    /// The name under which it is listed.
    pub namespace: Namespace,
    /// The name in its block headers. This differs from `namespace` only for a time series
    /// `x` from a server older than version 8.3, whose documents are stored under
    /// `system.buckets.x`.
    pub data_namespace: Namespace,
    /// `"timeseries"` or `"view"`. For an ordinary collection it is empty or `"collection"`.
    pub kind: String,
    /// Its options and indexes as Extended JSON: the text of its `metadata.json`. It may be empty.
    pub metadata: String,
    pub(super) original: Original,
}

impl Collection {
    /// Creates an ordinary collection to pass to a [`Writer`](super::Writer).
    pub fn new(namespace: Namespace, metadata: impl Into<String>) -> Self {
        Self {
            data_namespace: namespace.clone(),
            namespace,
            kind: "collection".into(),
            metadata: metadata.into(),
            original: Original::default(),
        }
    }
}

/// Information about the server and the tool that produced an archive.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Header {
    /// The version of the server that was dumped, or an empty string if it was not
    /// recorded.
    pub server_version: String,
    /// The version of `mongodump`, or an empty string if it was not recorded.
    pub tool_version: String,
    pub(super) original: Original,
}

impl Header {
    /// Creates a header to pass to a [`Writer`](super::Writer). `mongorestore` requires a
    /// server version like `7.0.5`.
    pub fn new(server_version: impl Into<String>, tool_version: impl Into<String>) -> Self {
        let (server_version, tool_version) = (server_version.into(), tool_version.into());
        Self { server_version, tool_version, original: Original::default() }
    }
}

/// The header of a block. A block contains documents from a single collection.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Block {
    /// The collection that the block belongs to.
    pub namespace: Namespace,
    /// True if this is the collection's last block, which contains the checksum and no
    /// documents.
    pub is_last: bool,
    pub(super) original: Original,
}

impl Block {
    /// Creates a block header to pass to a [`Writer`](super::Writer).
    pub fn new(namespace: Namespace, is_last: bool) -> Self {
        Self { namespace, is_last, original: Original::default() }
    }
}

/// The document that a header, collection or block was read from, which lets the writer
/// preserve its other members and their order. It is empty for a newly created value, and
/// comparisons ignore it.
#[derive(Clone, Default)]
pub(super) struct Original(pub(super) Vec<u8>);

impl PartialEq for Original {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Original {}

impl Hash for Original {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl fmt::Debug for Original {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// How far the blocks of one namespace have been read.
pub(super) struct Progress {
    pub(super) namespace: Namespace,
    pub(super) checksum: crc64fast::Digest,
    pub(super) is_complete: bool,
    /// True if damage to it has already been reported, so a checksum mismatch need not be
    /// reported too.
    pub(super) is_damaged: bool,
}

#[derive(Default)]
pub(super) struct Catalog {
    pub(super) header: Header,
    pub(super) collections: Vec<Collection>,
    pub(super) progress: Vec<Progress>,
    /// The namespaces that blocks of the listed collections may use.
    listed: BTreeSet<Namespace>,
    /// The index in `progress` of each namespace seen in a block header.
    indexes: BTreeMap<Namespace, usize>,
    /// The approximate memory used by the collections, in bytes.
    size: usize,
}

impl Catalog {
    pub(super) fn read_header(&mut self, header: &View<'_>, bytes: &[u8]) -> Result<()> {
        self.header.server_version = text_field(header, "server_version")?;
        self.header.tool_version = text_field(header, "tool_version")?;
        self.header.original = Original(bytes.into());
        Ok(())
    }

    /// Adds the collection that `entry` describes.
    pub(super) fn list(&mut self, entry: &View<'_>, bytes: &[u8], max_size: usize) -> Result<()> {
        let namespace = Namespace::of(entry)?;
        let kind = text_field(entry, "type")?;
        let metadata = text_field(entry, "metadata")?;
        self.grow(size_of::<Collection>() + bytes.len(), &namespace, max_size)?;
        let has_buckets = kind == "timeseries" && self.server_has_buckets();
        let data_namespace = if has_buckets { namespace.buckets() } else { namespace.clone() };
        self.listed.insert(namespace.clone());
        self.listed.extend((kind == "timeseries").then(|| namespace.buckets()));
        let original = Original(bytes.into());
        self.collections.push(Collection { namespace, data_namespace, kind, metadata, original });
        Ok(())
    }

    fn server_has_buckets(&self) -> bool {
        let numbers =
            self.header.server_version.split('.').map_while(|part| part.parse::<u32>().ok());
        numbers.lt(FIRST_WITHOUT_BUCKETS)
    }

    /// Returns the index in `progress` of a block's namespace, adding an entry if this is
    /// its first block.
    pub(super) fn index_of(&mut self, namespace: Namespace, max_size: usize) -> Result<usize> {
        if let Some(&index) = self.indexes.get(&namespace) {
            return Ok(index);
        }
        self.grow(size_of::<Progress>() + size_of::<Namespace>(), &namespace, max_size)?;
        let index = self.progress.len();
        self.indexes.insert(namespace.clone(), index);
        let checksum = crc64fast::Digest::new();
        self.progress.push(Progress { namespace, checksum, is_complete: false, is_damaged: false });
        Ok(index)
    }

    /// Returns true if this namespace is listed. The oplog always counts as listed.
    pub(super) fn lists(&self, namespace: &Namespace) -> bool {
        self.listed.contains(namespace)
            || namespace.db.is_empty() && namespace.collection == "oplog"
    }

    /// Returns true if a block may use this namespace, which means that the archive knows
    /// it and its last block has not been read yet.
    pub(super) fn awaits(&self, namespace: &Namespace) -> bool {
        match self.indexes.get(namespace) {
            Some(&index) => !self.progress[index].is_complete,
            None => self.lists(namespace),
        }
    }

    /// Accounts for the memory of a new entry: `len` bytes plus two copies of `namespace`.
    fn grow(&mut self, len: usize, namespace: &Namespace, max_size: usize) -> Result<()> {
        let names = 2 * (namespace.db.len() + namespace.collection.len());
        self.size = self.size.saturating_add(len + names);
        if self.size > max_size {
            let cause = "the archive's list of collections is too large";
            return Err(Error::new(ErrorKind::Limit(Limit::Document), cause));
        }
        Ok(())
    }

    /// Returns a collection that is listed or has had a block, but whose last block has
    /// not been read.
    pub(super) fn incomplete(&self) -> Option<&Namespace> {
        let has_blocks = |namespace: &Namespace| self.indexes.contains_key(namespace);
        // Accept either name of a time series, so that an archive is never rejected just
        // because of its server version.
        let absent = self.collections.iter().find(|listed| {
            let has_buckets =
                listed.kind == "timeseries" && has_blocks(&listed.namespace.buckets());
            !(has_blocks(&listed.namespace) || has_buckets)
        });
        let unfinished = self.progress.iter().find(|progress| !progress.is_complete);
        unfinished
            .map(|progress| &progress.namespace)
            .or(absent.map(|listed| &listed.data_namespace))
    }
}

/// Returns the string in a field, or an empty string if the field is missing.
pub(super) fn text_field(document: &View<'_>, key: &str) -> Result<String> {
    document.get(key)?.map_or(Ok(String::new()), |field| Ok(field.as_str()?.into_owned()))
}
