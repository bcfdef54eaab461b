//! SQLite's five edits, against SQLite's own. Both sides parse the path each time, and return a new blob.

use crate::document::{Document, Model};
use crate::peers::sqlite::Query;
use crate::race::{Schedule, Workload, leak};
use anyhow::Result;
use serde_json::json;
use sqlite_jsonb::{Path, Step};
use std::hint::black_box;

const EDITS: Workload = Workload { title: "SQLite's edits: speed-up over SQLite", is_cost: false };

/// One of our edits. It takes the blob, the path, and the new value or patch.
type Edit = fn(&[u8], &str, &[u8]) -> sqlite_jsonb::Result<Vec<u8>>;

/// Edits the number that the document's lookup reads. The patch changes the root and an object in it.
pub(crate) fn enter<T: Model>(document: &'static Document, schedule: &mut Schedule) -> Result<()> {
    let blob: &[u8] = leak(sqlite_jsonb::from_json(document.json)?);
    let (path, _) = document.lookup::<T>()?;
    let present: &str = path.to_string().leak();
    let absent: &str = sibling(path).to_string().leak();
    let members = document.value.as_object().into_iter().flatten();
    let inner = members.rev().find(|(_, value)| value.is_object()).map_or("inner", |(key, _)| key);
    let number: &[u8] = leak(sqlite_jsonb::to_vec(&123_456_789)?);
    let patch: &[u8] =
        leak(sqlite_jsonb::to_vec(&json!({ inner: { "seen": true }, "revision": 2 }))?);

    let edits: [(_, Edit, _, _, _); 5] = [
        (
            "set",
            |blob, path, value| sqlite_jsonb::set(blob, path, value),
            "?2, ?3",
            present,
            number,
        ),
        (
            "insert",
            |blob, path, value| sqlite_jsonb::insert(blob, path, value),
            "?2, ?3",
            absent,
            number,
        ),
        (
            "replace",
            |blob, path, value| sqlite_jsonb::replace(blob, path, value),
            "?2, ?3",
            present,
            number,
        ),
        ("remove", |blob, path, _| sqlite_jsonb::remove(blob, path), "?2", present, number),
        ("patch", |blob, _, patch| sqlite_jsonb::patch(blob, patch), "?3", "", patch),
    ];
    for (name, edit, arguments, path, value) in edits {
        let Some(race) =
            schedule.workload_race(EDITS, ["sqlite", name, &document.name], blob.len())
        else {
            continue;
        };
        let mut query = Query::new(&format!("select jsonb_{name}(?1, {arguments})"), blob)?;
        query.0.raw_bind_parameter(2, path)?;
        if arguments.contains("?3") {
            query.0.raw_bind_parameter(3, value)?;
        }
        let mut theirs = move || query.run(|edited| Ok(edited.as_blob()?.to_vec()));
        let expected = theirs()?;
        let is_right = |edited: Vec<u8>| Ok(edited == expected && edited != blob);
        race.enter("ours", move || Ok(edit(black_box(blob), black_box(path), value)?), is_right)?;
        race.enter("SQLite", theirs, is_right)?;
    }
    Ok(())
}

/// The path of a new member or item next to the value at `path`.
fn sibling(path: &Path) -> Path {
    let mut steps = path.steps().to_vec();
    if let Some(last) = steps.last_mut() {
        *last = if let Step::Key(_) = last { Step::Key("added".into()) } else { Step::FromEnd(0) };
    }
    steps.into_iter().collect()
}
