//! Interprets the metadata that an archive lists for each collection.

use crate::Value;
use crate::documents::collection::{Collection, NamedKeys, Role, UniqueIndex};
use bson_spec::archive::{self, Namespace};
use std::sync::Arc;

/// Every ordinary collection has a unique index on this field, whether or not its metadata says so.
const ID: &str = "_id";

/// Returns the collection's options and indexes, or null if they are missing or malformed.
fn metadata(listed: &archive::Collection) -> Value {
    let typed = Value::from_typed_json(&listed.metadata);
    typed.or_else(|_| listed.metadata.parse()).unwrap_or_default()
}

/// Returns true if the collection is a view with no documents. `mongodump --viewsAsCollections`
/// also uses the type `view` for a view whose documents it dumps, but in that case it omits the
/// definition.
pub(crate) fn is_view(listed: &archive::Collection) -> bool {
    listed.metadata.contains("viewOn")
        && listed.kind != "timeseries"
        && metadata(listed)["options"]["viewOn"].as_str().is_some()
}

/// Describes the collection whose blocks carry `namespace`.
pub(super) fn describe(
    namespace: &Namespace,
    listed: Option<&archive::Collection>,
    named_keys: &Arc<NamedKeys>,
) -> Collection {
    let Namespace { db, collection, .. } = namespace;
    // A dump of one database stores the server's users and roles under names like
    // `$admin.system.users`.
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
        named_keys: Arc::clone(named_keys),
        unique_indexes: id_index.into_iter().chain(indexes.filter_map(unique_index)).collect(),
    }
}

fn unique_index(index: &Value) -> Option<UniqueIndex> {
    let flag = &index["unique"];
    let is_unique = flag.as_bool().or(flag.as_f64().map(|number| number != 0.0))?;
    let mut fields: Vec<String> =
        index["key"].as_object()?.iter().map(|(key, _)| key.to_string()).collect();
    let name = index["name"].as_str().map_or_else(|| fields.join(", "), String::from);
    let is_id_index = fields == [ID];
    add_filtered_fields(&index["partialFilterExpression"], &mut fields);
    (is_unique && !is_id_index).then_some(UniqueIndex { name, fields })
}

/// Adds the fields that a partial filter tests, including those inside `$and` and `$or`.
fn add_filtered_fields(filter: &Value, fields: &mut Vec<String>) {
    for (key, value) in filter.as_object().into_iter().flatten() {
        match value.as_array().filter(|_| key.starts_with('$')) {
            Some(parts) => parts.iter().for_each(|part| add_filtered_fields(part, fields)),
            None => fields.push(key.clone()),
        }
    }
}

/// Returns the keys that are mentioned in view pipelines, partial filters and validators.
pub(super) fn named_keys(collections: &[archive::Collection]) -> NamedKeys {
    let mut keys = NamedKeys::new();
    for listed in collections {
        let (metadata, name) = (metadata(listed), &listed.namespace);
        let mut add = |definition: &Value, subject: String| {
            for_each_path(definition, false, &mut |path| {
                for key in path.trim_start_matches('$').split('.') {
                    keys.entry(key.into()).or_default().insert(subject.clone());
                }
            });
        };
        add(&metadata["options"]["pipeline"], format!("the view {name}"));
        add(&metadata["options"]["validator"], format!("the validator of {name}"));
        for index in metadata["indexes"].as_array().into_iter().flatten() {
            let index_name = index["name"].as_str().unwrap_or_default();
            add(&index["partialFilterExpression"], format!("the index {index_name} of {name}"));
        }
    }
    keys
}

/// Calls `show` with each string in a definition that may be a field path: any key that is not an
/// operator, any string like `$address.city`, and every string if `has_paths` is true.
fn for_each_path(value: &Value, has_paths: bool, show: &mut dyn FnMut(&str)) {
    const KEYS_OF_PATHS: [&str; 6] =
        ["required", "localField", "foreignField", "connectFromField", "connectToField", "$unset"];
    if let Some(text) = value.as_str().filter(|text| has_paths || text.starts_with('$')) {
        show(text);
    }
    for item in value.as_array().into_iter().flatten() {
        for_each_path(item, has_paths, show);
    }
    for (key, member) in value.as_object().into_iter().flatten() {
        if !key.starts_with('$') {
            show(key);
        }
        for_each_path(member, KEYS_OF_PATHS.contains(&key.as_str()), show);
    }
}
