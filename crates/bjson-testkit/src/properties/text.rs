//! Text is read as SQLite and `serde_json` read it, and paths and edits work as in SQLite.

use super::Run;
use crate::{Order, corpus, equal_across_formats, sqlite};
use anyhow::{Result, ensure};
use bjson::{ErrorKind, Format, Options, Value};
use bson_spec::Edit;

/// Separates the blob, the path and the value of an edit. This byte never appears in UTF-8 text.
pub(super) const SEPARATOR: u8 = 0xff;

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let Ok(json) = std::str::from_utf8(data) else { return Ok(()) };
    sqlite::check_text(json)?;
    let parsed = json.parse::<Value>();
    let is_json = serde_json::from_str::<serde::de::IgnoredAny>(json).is_ok();
    match (&parsed, serde_json::from_str::<serde_json::Value>(json)) {
        (Ok(Value::F64(ours)), Ok(theirs)) => {
            ensure!(theirs.as_f64() == Some(*ours), "we read {ours}")
        }
        (Ok(Value::String(ours)), Ok(theirs)) => {
            ensure!(theirs.as_str() == Some(ours), "we read {ours:?}")
        }
        (Ok(_), _) => ensure!(is_json, "only we accept it as JSON"),
        (Err(error), _) => ensure!(
            !is_json || matches!(error.kind(), ErrorKind::Limit(_) | ErrorKind::Loss(_)),
            "{error}"
        ),
    }
    if let Ok(value) = &parsed {
        let as_decimals = fj2_jsonb::decode(&fj2_jsonb::from_json(json)?)?;
        ensure!(
            equal_across_formats(value, &as_decimals, Order::Kept),
            "as decimals it is {as_decimals}"
        );
        run.count(1);
    }
    // A stream finds the ends of documents in a different way. It also accepts other encodings and
    // a byte order mark.
    if !data.iter().take(4).any(|&byte| byte == 0) && !json.contains('\u{feff}') {
        for (format, json5) in [(Format::Json, false), (Format::Json5, true)] {
            let whole = sqlite_jsonb::Options::new().json5(json5).from_json(json);
            let streamed = Options::new().single(true).convert(data, format, Format::Sqlite);
            // SQLite ends JSON5 at a NUL. In a stream that would drop documents, so it is an error.
            let is_cut_by_nul = json5 && data.contains(&0) && streamed.is_err();
            ensure!(
                is_cut_by_nul || whole.as_ref().ok() == streamed.as_ref().ok(),
                "as {format}: {whole:?}, but streamed {streamed:?}"
            );
        }
    }
    let _ = bson_spec::Options::new().legacy_json(true).from_typed_json(json);
    if let Ok(typed) = Value::from_typed_json(json).map(|value| value.to_typed_json()) {
        ensure!(is_json, "it is accepted as typed JSON but is not valid JSON");
        match Value::from_typed_json(&typed) {
            Ok(again) => ensure!(again.to_typed_json() == typed, "{typed} changes when read"),
            Err(error) => ensure!(matches!(error.kind(), ErrorKind::Limit(_)), "{typed}: {error}"),
        }
    }
    Ok(())
}

pub(super) fn check_edits(data: &[u8], run: &Run) -> Result<()> {
    let mut parts = data.rsplitn(3, |&byte| byte == SEPARATOR);
    let mut next_text = || parts.next().and_then(|part| std::str::from_utf8(part).ok());
    let (Some(Ok(value)), Some(path)) = (next_text().map(sqlite_jsonb::from_json), next_text())
    else {
        return Ok(());
    };
    let blob = parts.next().unwrap_or_default();
    if sqlite_jsonb::validate(blob).and(sqlite_jsonb::validate(&value)).is_ok() {
        let is_excused = sqlite::check_edits(blob, path, &value)?.is_some();
        let parts = (sqlite_jsonb::decode(blob), path.parse(), sqlite_jsonb::decode(&value));
        if let ((Ok(document), Ok(path), Ok(value)), false) = (parts, is_excused) {
            crate::check_edits_agree(&document, &path, &value)?;
            run.count(1);
        }
        return Ok(());
    }
    // The bytes may be a document in another format, in which case any edit of it must produce a
    // valid one.
    for format in crate::FORMATS.into_iter().filter(|&format| format != Format::Sqlite) {
        let api = crate::Switches::default().api(format);
        let Ok(value) = sqlite_jsonb::decode(&value) else { break };
        let edits = [Edit::set(path, value.clone()), Edit::remove(path), Ok(Edit::Patch(value))];
        for edited in edits.iter().flatten().filter_map(|edit| api.edit(blob, edit).ok()) {
            api.validate(&edited)?;
        }
    }
    for edited in [
        sqlite_jsonb::set(blob, path, &value),
        sqlite_jsonb::remove(blob, path),
        sqlite_jsonb::patch(blob, &value),
    ] {
        // An edit copies any damage that it does not traverse, but it repairs a small blob that can
        // be read.
        let is_repairable = blob.len() <= 512 && sqlite_jsonb::repair(blob).is_ok();
        if let (Ok(edited), true) = (edited, is_repairable) {
            sqlite::check_is_repaired(&edited)?;
        }
    }
    Ok(())
}

pub(super) fn edit_seeds() -> Result<Vec<Vec<u8>>> {
    let [edits, paths] =
        ["edits", "paths"].map(|kind| corpus::cases(&corpus::folder(), Format::Sqlite, kind));
    let seed = |case: corpus::Case| {
        let (path, value) = (case.path.unwrap_or("$".into()), case.arg.unwrap_or("1".into()));
        [case.hex, path.into(), value.into()].join(&SEPARATOR)
    };
    let mut seeds: Vec<_> = edits?.into_iter().chain(paths?).map(seed).collect();
    let shared =
        r##"{"a":[{"b":1},{"$reference":"$.a[0]"},{"$reference":"#-1"}],"c":{"$reference":"$"}}"##;
    for format in crate::FORMATS {
        let document = crate::Switches::default().lossy().api(format).from_typed_json(shared)?;
        seeds.push([&document[..], b"$.a[1]", b"{c:null}"].join(&SEPARATOR));
    }
    Ok(seeds)
}
