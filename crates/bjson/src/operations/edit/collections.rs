//! Decides which collections in an archive are edited, and warns the user about the consequences.

use crate::documents::{Collection, Role};
use crate::{Options, Output, Summary, Warning};

/// The collections to which the edits of one input apply.
pub(super) struct Scope {
    /// The only collection to edit, if the user selected one.
    selected: Option<String>,
    /// True if the output is an archive, and therefore also contains the unedited collections.
    is_whole_archive: bool,
}

impl Scope {
    pub(super) fn new(options: &Options, output: &Output<'_>) -> Self {
        Self { selected: options.collection.clone(), is_whole_archive: output.is_archive() }
    }

    fn selects(&self, collection: &Collection) -> bool {
        self.selected.as_deref().is_none_or(|name| collection.is_named(name))
    }

    /// Returns true if an edit applies to a document in `collection`. `named` is the collection
    /// that the edit's rule names.
    #[inline]
    pub(super) fn covers(&self, named: Option<&str>, collection: Option<&Collection>) -> bool {
        let Some(collection) = collection else { return named.is_none() };
        let needs_name = self.is_whole_archive && collection.is_internal();
        self.selects(collection)
            && named
                .map_or(!needs_name || self.selected.is_some(), |name| collection.is_named(name))
    }

    /// Warns that the output includes a collection that no edit applies to, if it is a user
    /// collection.
    pub(super) fn warn_of_unedited(&self, collection: &Collection, summary: &mut Summary) {
        if self.is_whole_archive && collection.role == Role::Ordinary {
            summary.warn_of(Warning::CollectionsNotEdited, &collection.name);
        }
    }

    /// Returns the description of each unique index whose fields differ between two versions of a BSON
    /// document.
    #[cfg(feature = "bson")]
    pub(super) fn edited_unique_indexes(
        &self,
        collection: &Collection,
        [before, after]: [&[u8]; 2],
    ) -> crate::Result<Vec<String>> {
        let mut edited = Vec::new();
        // Plain BSON is restored without the indexes.
        for index in collection.unique_indexes.iter().filter(|_| self.is_whole_archive) {
            for field in &index.fields {
                let values = |document| {
                    let mut values = Vec::new();
                    add_values(document, &bson_spec::View::new(document)?, field, &mut values)
                        .map(|()| values)
                };
                if values(before)? != values(after)? {
                    edited.push(format!("{} of {}", index.name, collection.name));
                    break;
                }
            }
        }
        Ok(edited)
    }
}

/// Warns about metadata that mentions a key whose value differs between two versions of a BSON
/// document.
#[cfg(feature = "bson")]
pub(super) fn check_metadata(
    collection: &Collection,
    documents: [&[u8]; 2],
    summary: &mut Summary,
) -> crate::Result<()> {
    if collection.named_keys.is_empty() {
        return Ok(());
    }
    let roots = [bson_spec::View::new(documents[0])?, bson_spec::View::new(documents[1])?];
    for_each_changed_key(documents, roots.each_ref(), "", &mut |key| {
        for subject in collection.named_keys.get(key).into_iter().flatten() {
            summary.warn_of(Warning::MetadataNotEdited, subject);
        }
    })
}

/// Calls `show` with the innermost key of each difference between two `values`, which are stored
/// under `key` in `documents`.
#[cfg(feature = "bson")]
fn for_each_changed_key<'a>(
    documents: [&'a [u8]; 2],
    values: [&bson_spec::View<'a>; 2],
    key: &str,
    show: &mut dyn FnMut(&str),
) -> crate::Result<()> {
    use {crate::Kind, std::collections::BTreeMap};
    // The items of an array have no keys of their own, and a key may be repeated.
    let mut children = BTreeMap::<_, [Vec<_>; 2]>::new();
    match [values[0].kind()?, values[1].kind()?] {
        [Kind::Object, Kind::Object] => {
            for (side, value) in values.iter().enumerate() {
                for member in value.members()? {
                    let (key, child) = member?;
                    children.entry(Some(key)).or_default()[side].push(child);
                }
            }
        }
        [Kind::Array, Kind::Array] => {
            let [before, after] = values.map(|value| value.items()?.collect::<crate::Result<_>>());
            children.insert(None, [before?, after?]);
        }
        _ => show(key),
    }
    for (own_key, [before, after]) in &children {
        let key = own_key.as_deref().unwrap_or(key);
        if before.len() != after.len() {
            show(key);
        }
        for (before, after) in before.iter().zip(after) {
            if bytes_of(documents[0], before)? != bytes_of(documents[1], after)? {
                for_each_changed_key(documents, [before, after], key, show)?;
            }
        }
    }
    Ok(())
}

/// Returns the bytes of a value in `document`.
#[cfg(feature = "bson")]
fn bytes_of<'a>(
    document: &'a [u8],
    value: &bson_spec::View<'a>,
) -> crate::Result<Option<&'a [u8]>> {
    use {bjson_api::Navigate, bjson_core::Source};
    let mut reader = value.reader();
    let start = reader.offset();
    reader.skip_unchecked()?;
    Ok(start.zip(reader.offset()).and_then(|(start, end)| document.get(start..end)))
}

/// Adds the bytes of each value in `view` that an index on `field` covers. As in MongoDB, a path
/// descends into every object in an array, and a number can also be an array index.
#[cfg(feature = "bson")]
fn add_values<'a>(
    document: &'a [u8],
    view: &bson_spec::View<'a>,
    field: &str,
    values: &mut Vec<&'a [u8]>,
) -> crate::Result<()> {
    use crate::Kind;
    let (key, rest) = field.split_once('.').map_or((field, None), |(key, rest)| (key, Some(rest)));
    let mut found = view.get(key)?;
    if found.is_none() && view.kind()? == Kind::Array {
        for item in view.items()? {
            add_values(document, &item?, field, values)?;
        }
        found = key.parse().map_or(Ok(None), |position| view.at(position))?;
    }
    match (found, rest) {
        (Some(found), Some(rest)) => add_values(document, &found, rest, values)?,
        (Some(found), None) => values.extend(bytes_of(document, &found)?),
        (None, _) => {}
    }
    Ok(())
}
