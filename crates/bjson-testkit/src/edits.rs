//! Checks the edits of the other four formats against those of `sqlite-jsonb`.

use crate::edit_model::{self, Lookup};
use crate::{FORMATS, Order, Switches, equal_across_formats};
use anyhow::{Result, bail, ensure};
use bjson::{ErrorKind, Format, Path, Value};
use bson_spec::Edit;

/// Applies each of the five edits to `document` in every format that can store it, and compares the
/// result with SQLite's. Returns the number of results compared.
pub fn check_edits_agree(document: &Value, path: &Path, value: &Value) -> Result<usize> {
    let edits = [
        Edit::Set(path.clone(), value.clone()),
        Edit::Insert(path.clone(), value.clone()),
        Edit::Replace(path.clone(), value.clone()),
        Edit::Remove(path.clone()),
        Edit::Patch(value.clone()),
    ];
    let mut compared = 0;
    for edit in &edits {
        let expected = edited(Format::Sqlite, document, edit);
        for format in FORMATS.into_iter().filter(|&format| format != Format::Sqlite) {
            let order = if format == Format::Ydb { Order::Any } else { Order::Kept };
            let holds = |value: &Value| Switches::default().api(format).encode(value).is_ok();
            match (&expected, edited(format, document, edit)) {
                _ if !holds(document) => {}
                (Ok(expected), Ok(ours)) => {
                    // Unlike SQLite's, YDB's lookup does not always find the first of several
                    // duplicate keys.
                    let api = Switches::default().api(format);
                    let sorted = api.decode(&api.encode(document)?)?;
                    let by_lookup = |lookup| edit_model::edited(&sorted, edit, lookup);
                    let own = by_lookup(Lookup::Bisect).filter(|own| {
                        format == Format::Ydb && Some(own) != by_lookup(Lookup::First).as_ref()
                    });
                    let expected = own.as_ref().unwrap_or(expected);
                    let is_equal = equal_across_formats(expected, &ours, order);
                    ensure!(is_equal, "{edit:?} on {document}: {format} {ours}, SQLite {expected}");
                    compared += 1;
                }
                (Ok(expected), Err(_)) if !holds(expected) => {}
                // SQLite counts the levels of the path, whereas the others count the levels of the
                // result.
                (Err(error), _) if matches!(error.kind(), ErrorKind::Limit(_)) => {}
                (Err(theirs), Err(ours)) if theirs.kind() == ours.kind() => {}
                (expected, ours) => {
                    bail!("{edit:?} on {document}: {format} {ours:?}, SQLite {expected:?}")
                }
            }
        }
    }
    Ok(compared)
}

/// Applies an edit, using the function of the same name if the format can store the new value as a
/// document.
fn edited(format: Format, document: &Value, edit: &Edit) -> bjson::Result<Value> {
    let api = Switches::default().api(format);
    let bytes = api.encode(document)?;
    let result = match (edit, edit.value().map(|value| api.encode(value))) {
        (Edit::Set(path, _), Some(Ok(value))) => api.set(&bytes, path, &value),
        (Edit::Insert(path, _), Some(Ok(value))) => api.insert(&bytes, path, &value),
        (Edit::Replace(path, _), Some(Ok(value))) => api.replace(&bytes, path, &value),
        (Edit::Remove(path), _) => api.remove(&bytes, path),
        (Edit::Patch(_), Some(Ok(patch))) => api.patch(&bytes, &patch),
        _ => api.edit(&bytes, edit),
    }?;
    api.validate(&result)?;
    api.decode(&result)
}
