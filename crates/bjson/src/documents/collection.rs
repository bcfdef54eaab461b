//! The information that operations need about the collection a document belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Maps each key in an archive's metadata to the views, partial indexes and validators that mention
/// it.
pub(crate) type NamedKeys = BTreeMap<String, BTreeSet<String>>;

/// A collection in a mongodump archive.
#[derive(Debug)]
pub(crate) struct Collection {
    /// The name that its blocks carry, like `shop.orders`.
    pub(crate) name: String,
    /// The name under which it is listed. It differs from `name` only for a time series.
    pub(crate) listed_name: String,
    pub(crate) role: Role,
    pub(crate) unique_indexes: Vec<UniqueIndex>,
    /// The keys mentioned anywhere in the archive, because a view can read any collection.
    pub(crate) named_keys: Arc<NamedKeys>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// A collection of user documents.
    Ordinary,
    /// A view, which has a definition but no documents.
    View,
    /// A collection that the server maintains in its own form: the oplog, time series buckets or
    /// `system.*`. It may contain copies of data from other collections.
    Internal,
    /// `admin.system.version`, which is also internal but contains no user data.
    Version,
}

#[derive(Debug)]
pub(crate) struct UniqueIndex {
    pub(crate) name: String,
    /// The fields of the index and of its partial filter, in MongoDB's dot notation.
    pub(crate) fields: Vec<String>,
}

impl Collection {
    /// Returns true if the server manages this collection itself. Such a collection is changed only
    /// if the user names it.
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
    /// Returns the collection whose block starts here, and whether that block may contain
    /// documents.
    pub(crate) fn block(&self) -> Option<(&Collection, bool)> {
        #[cfg(feature = "bson")]
        if let Self::Block(block, collection) = self {
            return Some((collection, !block.is_last));
        }
        None
    }
}
