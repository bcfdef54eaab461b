//! What the list of an archive says about a collection.

use crate::Value;
use crate::documents::collection::{Collection, Role, UniqueIndex};
use bson_spec::archive::{self, Namespace};

/// Every ordinary collection has a unique index on this field, whether or not its metadata says so.
const ID: &str = "_id";

/// Its options and indexes, or null if they are missing or malformed.
fn metadata(listed: &archive::Collection) -> Value {
    let typed = Value::from_typed_json(&listed.metadata);
    typed.or_else(|_| listed.metadata.parse()).unwrap_or_default()
}

/// Whether it is a view with no documents. `mongodump --viewsAsCollections` also gives the type `view` to
/// one whose documents it dumps, but then leaves out its definition.
pub(crate) fn is_view(listed: &archive::Collection) -> bool {
    listed.metadata.contains("viewOn")
        && listed.kind != "timeseries"
        && metadata(listed)["options"]["viewOn"].as_str().is_some()
}

/// The collection whose blocks carry `namespace`.
pub(super) fn describe(namespace: &Namespace, listed: Option<&archive::Collection>) -> Collection {
    let Namespace { db, collection, .. } = namespace;
    // A dump of one database has the server's users and roles under names like `$admin.system.users`.
    let (is_admin, name) = match collection.strip_prefix("$admin.") {
        Some(name) => (true, name),
        None => (db == "admin", &**collection),
    };
    let is_oplog = db.is_empty() || db == "local" && name.starts_with("oplog.");
    let role = match listed {
        _ if is_admin && name == "system.version" => Role::Version,
        _ if is_oplog || name.starts_with("system.") => Role::Internal,
        Some(listed) if listed.kind == "timeseries" => Role::Internal,
        Some(listed) if is_view(listed) => Role::View,
        _ => Role::Ordinary,
    };
    let id_index =
        (!is_oplog).then(|| UniqueIndex { name: "_id_".into(), fields: vec![ID.into()] });
    let metadata = listed.map(metadata).unwrap_or_default();
    let indexes = metadata["indexes"].as_array().into_iter().flatten();
    Collection {
        name: namespace.to_string(),
        listed_name: listed.map_or(namespace, |listed| &listed.namespace).to_string(),
        role,
        unique_indexes: id_index.into_iter().chain(indexes.filter_map(unique_index)).collect(),
    }
}

fn unique_index(index: &Value) -> Option<UniqueIndex> {
    let flag = &index["unique"];
    let is_unique = flag.as_bool().or(flag.as_f64().map(|number| number != 0.0))?;
    let fields: Vec<String> =
        index["key"].as_object()?.iter().map(|(key, _)| key.to_string()).collect();
    let name = index["name"].as_str().map_or_else(|| fields.join(", "), String::from);
    (is_unique && fields != [ID]).then_some(UniqueIndex { name, fields })
}
