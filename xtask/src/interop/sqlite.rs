//! Interop tests with SQLite itself.

use super::{Tally, generate::Generator};
use anyhow::{Result, ensure};
use bjson::Format;
use bjson_testkit::mutate;
use bjson_testkit::sqlite::{check_blob, check_edits, check_text};
use fastrand::Rng;

pub fn case(random: &mut Rng, tally: &mut Tally) -> Result<()> {
    let mut make = Generator { random, format: Format::Sqlite };
    let written = sqlite_jsonb::Options::new().lossy(true).encode(&make.document())?;
    sqlite_jsonb::validate(&written)?;
    tally.count("they read what we write", check_blob(&written)?);
    let json = sqlite_jsonb::to_json(&written)?;
    ensure!(
        sqlite_jsonb::from_json(&json)? == written,
        "{json} is encoded differently from a value than from text"
    );
    tally.count("jsonb(), json() and json_valid() on JSON", check_text(&json)?);

    let text = make.json5(3);
    tally.count("the same on JSON5", check_text(&text)?);
    tally.count(
        "the same on damaged text",
        check_text(&String::from_utf8_lossy(&mutate(text.as_bytes(), make.random)))?,
    );

    // Each edit works on the result of the previous one, so it encounters padded headers and raw
    // keys.
    let mut blob = sqlite_jsonb::from_json(&text)?;
    for _ in 0..3 {
        let depth = make.random.u32(..3);
        let (path, value) = (make.path(), sqlite_jsonb::from_json(&make.json5(depth))?);
        tally.count("jsonb_extract() and the five edits", check_edits(&blob, &path, &value)?);
        blob = sqlite_jsonb::set(&blob, &path, &value)?;
        tally.count(
            "json_valid() and json() on damaged bytes",
            check_blob(&mutate(&blob, make.random))?,
        );
    }
    Ok(())
}
