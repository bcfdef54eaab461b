//! What the operations know about the collection to which a document belongs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// For each key that an archive's metadata names, the views, partial indexes and validators that name it.
pub(crate) type NamedKeys = BTreeMap<String, BTreeSet<String>>;

/// A collection of a mongodump archive.
#[derive(Debug)]
pub(crate) struct Collection {
    /// The name that its blocks carry, like `shop.orders`.
    pub(crate) name: String,
    /// The name under which it is listed. It differs only for a time series.
    pub(crate) listed_name: String,
    pub(crate) role: Role,
    pub(crate) unique_indexes: Vec<UniqueIndex>,
    /// Those of the whole archive, since a view may read any collection.
    pub(crate) named_keys: Arc<NamedKeys>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// It holds a user's documents.
    Ordinary,
    /// It has only a definition, and no documents.
    View,
    /// The server keeps its documents in a form of its own: the oplog, the buckets of a time series, or
    /// `system.*`. They may repeat the data of other collections.
    Internal,
    /// `admin.system.version`, which is internal too, but holds no data of users.
    Version,
}

#[derive(Debug)]
pub(crate) struct UniqueIndex {
    pub(crate) name: String,
    /// Its fields and those of its partial filter, in MongoDB's notation with dots.
    pub(crate) fields: Vec<String>,
}

impl Collection {
    /// Whether the server keeps it for itself, so that it is changed only if the user names it.
    pub(crate) fn is_internal(&self) -> bool {
        matches!(self.role, Role::Internal | Role::Version)
    }

    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.name == name || self.listed_name == name
    }
}

/// A part of an archive that is not a document.
#[cfg(feature = "bson")]
pub(crate) enum ArchivePart {
    /// The header, and the collections that are read.
    List(bson_spec::archive::Header, Vec<bson_spec::archive::Collection>),
    Block(bson_spec::archive::Block, Arc<Collection>),
}

#[cfg(not(feature = "bson"))]
pub(crate) enum ArchivePart {}

impl ArchivePart {
    /// The collection whose block begins, and whether that block may have documents.
    pub(crate) fn block(&self) -> Option<(&Collection, bool)> {
        #[cfg(feature = "bson")]
        if let Self::Block(block, collection) = self {
            return Some((collection, !block.is_last));
        }
        None
    }
}
