//! Which collections of an archive are edited, and what the user must know about that.

use crate::documents::{Collection, Role};
use crate::{Options, Output, Summary, Warning};

/// The collections to which the edits of one input apply.
pub(super) struct Scope {
    /// The only one, if the user has named it.
    selected: Option<String>,
    /// Whether the output is an archive, and so has the collections that are not edited too.
    is_whole_archive: bool,
}

impl Scope {
    pub(super) fn new(options: &Options, output: &Output<'_>) -> Self {
        Self { selected: options.collection.clone(), is_whole_archive: output.is_archive() }
    }

    fn selects(&self, collection: &Collection) -> bool {
        self.selected.as_deref().is_none_or(|name| collection.is_named(name))
    }

    /// Whether an edit applies to a document of `collection`. `named` is the one that its rule names.
    #[inline]
    pub(super) fn covers(&self, named: Option<&str>, collection: Option<&Collection>) -> bool {
        let Some(collection) = collection else { return named.is_none() };
        let needs_name =
            self.is_whole_archive && matches!(collection.role, Role::Internal | Role::Version);
        self.selects(collection)
            && named
                .map_or(!needs_name || self.selected.is_some(), |name| collection.is_named(name))
    }

    /// Warns of a collection in the output that may still hold what the edits are meant to remove.
    pub(super) fn warn_of(&self, collection: &Collection, summary: &mut Summary) {
        match collection.role {
            _ if !self.is_whole_archive => {}
            Role::Internal => summary.warn_of(Warning::InternalCollectionsKept, &collection.name),
            Role::Ordinary if !self.selects(collection) => {
                summary.warn_of(Warning::CollectionsNotEdited, &collection.name);
            }
            _ => {}
        }
    }

    /// Warns of each unique index whose fields differ between two versions of a BSON document.
    #[cfg(feature = "bson")]
    pub(super) fn check_unique_indexes(
        &self,
        collection: &Collection,
        [before, after]: [&[u8]; 2],
        summary: &mut Summary,
    ) -> crate::Result<()> {
        // Plain BSON is restored without the indexes.
        for index in collection.unique_indexes.iter().filter(|_| self.is_whole_archive) {
            for field in &index.fields {
                let values = |document| {
                    let mut values = Vec::new();
                    add_values(document, &bson_spec::View::new(document)?, field, &mut values)
                        .map(|()| values)
                };
                if values(before)? != values(after)? {
                    let name = format!("{} of {}", index.name, collection.name);
                    summary.warn_of(Warning::UniqueIndexEdited, &name);
                    break;
                }
            }
        }
        Ok(())
    }
}

/// Adds the bytes of each value that an index on `field` takes from `view`. As in MongoDB, a path goes on
/// into every object of an array, and a number may also be a position in it.
#[cfg(feature = "bson")]
fn add_values<'a>(
    document: &'a [u8],
    view: &bson_spec::View<'a>,
    field: &str,
    values: &mut Vec<&'a [u8]>,
) -> crate::Result<()> {
    use {crate::Kind, bjson_api::Navigate, bjson_core::Source};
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
        (Some(found), None) => {
            let mut reader = found.reader();
            let start = reader.offset();
            reader.skip_unchecked()?;
            values.extend(
                start.zip(reader.offset()).and_then(|(start, end)| document.get(start..end)),
            );
        }
        (None, _) => {}
    }
    Ok(())
}
