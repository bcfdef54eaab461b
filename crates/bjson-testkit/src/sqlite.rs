//! Comparisons with SQLite itself. Each fails on any disagreement that is not documented in
//! `docs/formats/sqlite.md`.

use anyhow::{Result, bail, ensure};
use bjson::{Error, ErrorKind, Path};
use rusqlite::{Connection, Params, types::FromSql};

/// The known reason why two results differ, if they do.
pub type Excuse = Option<&'static str>;

fn ask<T: FromSql>(sql: &str, parameters: impl Params) -> rusqlite::Result<T> {
    thread_local! {
        static DATABASE: Connection = Connection::open_in_memory().expect("memory can be opened");
    }
    DATABASE.with(|database| database.prepare_cached(sql)?.query_row(parameters, |row| row.get(0)))
}

/// Returns true if a blob has text of a type that can contain escapes, even if it contains
/// none.
fn has_escaped_type(blob: &[u8]) -> bool {
    let mut dump = Vec::new();
    let input = bjson::Options::new().open(blob, Some(bjson::Format::Sqlite));
    input.and_then(|input| input.inspect(&mut dump)).is_ok()
        && [b"TEXTJ", b"TEXT5"].iter().any(|name| dump.windows(5).any(|word| word == *name))
}

fn is_limit(error: &Error) -> bool {
    error.kind() == ErrorKind::Limit(bjson::Limit::Digits)
}

/// Compares `from_json` with `jsonb()`, and strict parsing with `json_valid(x, 1)`.
pub fn check_text(json: &str) -> Result<Excuse> {
    let blob = match (sqlite_jsonb::from_json(json), ask::<Vec<u8>>("select jsonb(?1)", [json])) {
        (Ok(ours), Ok(theirs)) if ours == theirs => ours,
        (Err(_), Err(_)) => return Ok(None),
        (Err(error), Ok(_)) if is_limit(&error) => return Ok(Some("the digits limit")),
        (ours, theirs) => bail!(
            "jsonb({json:?}): ours {:?}, theirs {:?}",
            ours.map(hex::encode),
            theirs.map(hex::encode)
        ),
    };
    let before_nul = json.split('\0').next().unwrap_or_default();
    let is_strict = sqlite_jsonb::Options::new().json5(false).from_json(before_nul).is_ok();
    ensure!(
        is_strict == ask::<bool>("select json_valid(?1, 1)", [json])?,
        "json_valid({json:?}, 1) is not {is_strict}"
    );
    check_blob(&blob)
}

/// Compares `validate` with `json_valid(x, 8)`, and `to_json` with `json()`.
pub fn check_blob(blob: &[u8]) -> Result<Excuse> {
    let shown = hex::encode(blob);
    match (sqlite_jsonb::validate(blob), ask::<bool>("select json_valid(?1, 8)", [blob])?) {
        (Ok(()), true) => {}
        (Err(_), false) => return Ok(None),
        (Ok(()), false) => bail!("only we find {shown} valid"),
        (Err(error), true) => {
            let at = error.offset().unwrap_or_default() as usize;
            let (before, fault) = blob.split_at_checked(at).unwrap_or_default();
            return Ok(Some(match fault {
                _ if is_limit(&error) => "the digits limit",
                [0x80..=0xff, ..] if error.message().contains("UTF-8") => {
                    "SQLite does not check UTF-8"
                }
                [b'\\', b'x' | 0, ..] => "SQLite does not check \\x and a backslash before NUL",
                [b'\\', b'u', ..] if follows_continuation(before) => {
                    "SQLite does not check \\u after a line continuation"
                }
                _ => bail!("only SQLite finds {shown} valid: {error}"),
            }));
        }
    }
    same_json(
        &format!("json({shown})"),
        &sqlite_jsonb::to_json(blob)?,
        &ask::<String>("select json(?1)", [blob])?,
    )
}

/// Checks that SQLite finds a blob valid, unless it is only nested too deeply for `json_valid`.
pub fn check_is_valid(blob: &[u8]) -> Result<()> {
    let is_too_deep = sqlite_jsonb::validate(blob)
        .is_err_and(|error| error.kind() == ErrorKind::Limit(bjson::Limit::Depth));
    let is_valid = ask::<bool>("select json_valid(?1, 8)", [blob])?;
    ensure!(is_valid || is_too_deep, "{} is not valid", hex::encode(blob));
    Ok(())
}

/// Checks a blob that we can read even though it is not valid. Its repaired form must be valid
/// and have the same value. For a text blob, it must also match the result of `jsonb()`.
pub fn check_invalid_but_readable(blob: &[u8]) -> Result<()> {
    let repaired = sqlite_jsonb::repair(blob)?;
    check_is_repaired(&repaired)?;
    let [before, after] = [blob, &repaired].map(sqlite_jsonb::to_typed_json);
    ensure!(before.as_ref().ok() == after.as_ref().ok(), "{before:?} is repaired to {after:?}");
    let theirs: Vec<u8> = ask("select jsonb(?1)", [blob])?;
    let is_text = sqlite_jsonb::Options::new().text_blobs(false).repair(blob).is_err();
    ensure!(
        theirs == if is_text { &repaired } else { blob },
        "jsonb() gives {}",
        hex::encode(theirs)
    );
    Ok(())
}

/// Returns true if `before` ends with a line continuation, optionally followed by half of a
/// surrogate pair.
fn follows_continuation(before: &[u8]) -> bool {
    let before = match before {
        [rest @ .., b'\\', b'u', b'd' | b'D', _, _, _] => rest,
        _ => before,
    };
    ["\\\n", "\\\r", "\\\r\n", "\\\u{2028}", "\\\u{2029}"]
        .iter()
        .any(|end| before.ends_with(end.as_bytes()))
}

fn same_json(what: &str, ours: &str, theirs: &str) -> Result<Excuse> {
    let pieces = |json: &str| {
        json.split([',', ':', '[', ']', '{', '}']).map(String::from).collect::<Vec<_>>()
    };
    let is_same = |(a, b): (&String, &String)| {
        a == b || (a.contains("e+") && a.parse::<f64>().is_ok() && a.parse::<f64>() == b.parse())
    };
    if ours == theirs {
        return Ok(None);
    }
    let [a, b] = [ours, theirs].map(pieces);
    ensure!(
        a.len() == b.len() && a.iter().zip(&b).all(is_same),
        "{what}: ours {ours}, theirs {theirs}"
    );
    Ok(Some("the last digit of a hex integer beyond i64"))
}

/// Compares a lookup and the five edits on a valid blob. `value` must also be valid.
pub fn check_edits(blob: &[u8], path: &str, value: &[u8]) -> Result<Excuse> {
    let excuse = |error: anyhow::Error| {
        let has = |piece: &[u8]| {
            [blob, path.as_bytes(), value]
                .iter()
                .any(|all| all.windows(piece.len()).any(|own| own.eq_ignore_ascii_case(piece)))
        };
        let has_nul =
            |blob: &[u8]| sqlite_jsonb::to_json(blob).is_ok_and(|json| json.contains("\\u0000"));
        let has_lone_surrogate = |blob: &[u8]| sqlite_jsonb::decode(blob).is_err();
        match () {
            () if path.contains('\0') => Ok(Some("SQLite ends a path at a NUL")),
            () if (has(b"\\") || has_escaped_type(blob) || has_escaped_type(value))
                && (has_nul(blob)
                    || has_nul(value)
                    || has(b"\\u0000")
                    || has(b"\\0")
                    || has(b"\\x00")) =>
            {
                Ok(Some("SQLite compares escaped keys only up to a NUL"))
            }
            () if has_lone_surrogate(blob)
                || has_lone_surrogate(value)
                || path.to_lowercase().contains("\\ud") =>
            {
                Ok(Some("a lone surrogate in a key matches U+FFFD"))
            }
            () => Err(error.context(format!(
                "blob {}, path {path:?}, value {}",
                hex::encode(blob),
                hex::encode(value)
            ))),
        }
    };
    compare_edits(blob, path, value).or_else(excuse)
}

fn compare_edits(blob: &[u8], path: &str, value: &[u8]) -> Result<Excuse> {
    let same = |name: &str,
                ours: bjson::Result<Vec<u8>>,
                theirs: rusqlite::Result<Option<Vec<u8>>>| {
        let (ours, theirs) = (ours.ok().map(hex::encode), theirs.ok().flatten().map(hex::encode));
        ensure!(ours == theirs, "{name}: ours {ours:?}, theirs {theirs:?}");
        Ok(())
    };
    same(
        "patch",
        sqlite_jsonb::patch(blob, value),
        ask("select jsonb_patch(?1, ?2)", (blob, value)),
    )?;
    let Ok(parsed) = Path::parse(path) else {
        let theirs = ask::<Option<String>>("select json_type(?1, ?2)", (blob, path));
        return Ok(theirs.is_ok().then_some("SQLite checks a path only as far as it walks"));
    };
    // SQLite lacks the steps `[-1]` and `['key']`, so it gets the same path in its own syntax.
    let is_extended = ["[-", "['", "[\""].iter().any(|step| path.contains(step));
    let path = &if is_extended { parsed.to_string() } else { path.into() };
    let (written, parsed) = (parsed, Path::parse(path)?);
    ensure!(written.steps() == parsed.steps(), "{path} is a different path");
    let put = |name: &str| ask(&format!("select jsonb_{name}(?1, ?2, ?3)"), (blob, path, value));
    same("set", sqlite_jsonb::set(blob, &parsed, value), put("set"))?;
    same("insert", sqlite_jsonb::insert(blob, &parsed, value), put("insert"))?;
    same("replace", sqlite_jsonb::replace(blob, &parsed, value), put("replace"))?;
    same(
        "remove",
        sqlite_jsonb::remove(blob, &parsed),
        ask("select jsonb_remove(?1, ?2)", (blob, path)),
    )?;

    // With two paths the result is an array, which preserves the JSON types and formatting.
    let theirs: String = ask("select json(jsonb_extract(?1, ?2, ?2))", (blob, path))?;
    let found =
        sqlite_jsonb::View::new(blob)?.path(&parsed)?.map(|found| found.to_json()).transpose()?;
    let is_there = ask::<Option<String>>("select json_type(?1, ?2)", (blob, path))?.is_some();
    ensure!(found.is_some() == is_there, "the lookup finds {found:?}");
    same_json("jsonb_extract", &format!("[{0},{0}]", found.as_deref().unwrap_or("null")), &theirs)
}

/// Checks that a repaired blob is valid. A blob with a stored NaN cannot be, so it must be
/// valid once the NaN is replaced by null.
pub fn check_is_repaired(blob: &[u8]) -> Result<()> {
    let json = sqlite_jsonb::to_typed_json(blob).unwrap_or_default();
    if !json.contains(r#"{"$numberDouble":"NaN"}"#) {
        return check_is_valid(blob);
    }
    let lossy = bjson::Options::new().lossy(true);
    check_is_valid(&lossy.convert(blob, bjson::Format::Sqlite, bjson::Format::Sqlite)?)
}
