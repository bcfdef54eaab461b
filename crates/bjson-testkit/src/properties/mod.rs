//! Properties that must hold for any input. The fuzz targets run them, and so do the tests, on
//! seeded inputs.

mod archive;
mod bytes;
pub mod damage;
mod detect;
mod dubbo;
mod layers;
mod operations;
mod query;
mod routes;
pub mod rows;
mod rules;
mod run;
mod salvage;
mod streams;
mod tables;
mod text;
mod utf8;
mod values;
mod wrappers;

pub use operations::check_operations;
pub use rules::compare_rules;
pub use run::Run;
pub use tables::compare_tables;

use crate::{FORMATS, corpus};
use anyhow::Result;
use bjson::Format;

/// A property check, which reports why it fails, and its seed inputs.
#[derive(Debug)]
pub struct Property {
    /// The name of its fuzz target.
    pub name: &'static str,
    /// Checks one input.
    pub check: fn(&[u8], &Run) -> Result<()>,
    /// Builds seed inputs from the corpus.
    pub seeds: fn() -> Result<Vec<Vec<u8>>>,
}

/// All properties.
pub const ALL: [Property; 21] = [
    Property {
        name: "sqlite",
        check: |data, run| bytes::check(Format::Sqlite, data, run),
        seeds: || blobs(&[Format::Sqlite]),
    },
    Property {
        name: "bson",
        check: |data, run| bytes::check(Format::Bson, data, run),
        seeds: || blobs(&[Format::Bson]),
    },
    Property {
        name: "smile",
        check: |data, run| bytes::check(Format::Smile, data, run),
        seeds: || blobs(&[Format::Smile]),
    },
    Property {
        name: "fj2",
        check: |data, run| bytes::check(Format::Fj2, data, run),
        seeds: || blobs(&[Format::Fj2]),
    },
    Property {
        name: "ydb",
        check: |data, run| bytes::check(Format::Ydb, data, run),
        seeds: || blobs(&[Format::Ydb]),
    },
    Property { name: "values", check: values::check, seeds: || blobs(&[Format::Fj2]) },
    Property { name: "routes", check: routes::check, seeds: routes::seeds },
    Property { name: "text", check: text::check, seeds: texts },
    Property { name: "wrappers", check: wrappers::check, seeds: wrappers::seeds },
    Property { name: "edits", check: text::check_edits, seeds: text::edit_seeds },
    Property {
        name: "detect",
        check: detect::check,
        seeds: || Ok([blobs(&FORMATS)?, texts()?].concat()),
    },
    Property { name: "streams", check: streams::check, seeds: streams::seeds },
    Property { name: "layers", check: layers::check, seeds: layers::seeds },
    Property { name: "salvage", check: salvage::check, seeds: streams::seeds },
    Property { name: "archive", check: archive::check, seeds: archive::seeds },
    Property { name: "query", check: query::check, seeds: query::seeds },
    Property { name: "operations", check: operations::check, seeds: operations::seeds },
    Property { name: "rules", check: rules::check, seeds: rules::seeds },
    Property { name: "tables", check: tables::check, seeds: tables::seeds },
    Property { name: "dubbo", check: dubbo::check, seeds: dubbo::seeds },
    Property { name: "utf8", check: utf8::check, seeds: texts },
];

/// Checks every case of the property with this name, and returns the number of comparisons made.
///
/// # Panics
/// If the property does not hold or does not exist.
pub fn assert(name: &str, data: &[u8]) -> usize {
    assert_in(&Run::of_all_cases(), name, data)
}

/// Like [`assert()`], but checks only the case that `data` selects.
///
/// # Panics
/// If the property does not hold or does not exist.
pub fn assert_one_case(name: &str, data: &[u8]) -> usize {
    assert_in(&Run::of_one_case(data), name, data)
}

fn assert_in(run: &Run, name: &str, data: &[u8]) -> usize {
    let property =
        ALL.iter().find(|property| property.name == name).expect("each target has a property");
    if let Err(error) = (property.check)(data, run) {
        panic!("{name} fails on {}: {error:#}", hex::encode(data));
    }
    run.comparisons()
}

/// Creates a random generator for properties that generate their own input and use the data only as
/// a seed.
fn random_from(data: &[u8]) -> fastrand::Rng {
    let mix = |seed: u64, &byte: &u8| seed.wrapping_mul(257).wrapping_add(byte.into());
    fastrand::Rng::with_seed(data.iter().fold(0, mix))
}

fn blobs(formats: &[Format]) -> Result<Vec<Vec<u8>>> {
    let mut all = Vec::new();
    for (&format, kind) in
        formats.iter().flat_map(|format| [(format, "values"), (format, "invalid")])
    {
        all.extend(
            corpus::cases(&corpus::folder(), format, kind)?.into_iter().map(|case| case.hex),
        );
    }
    Ok(all)
}

fn texts() -> Result<Vec<Vec<u8>>> {
    let mut all = Vec::new();
    for (format, kind) in
        [(Format::Sqlite, "text"), (Format::Bson, "values"), (Format::Fj2, "values")]
    {
        let cases = corpus::cases(&corpus::folder(), format, kind)?.into_iter();
        all.extend(
            cases.map(|case| case.json.unwrap_or_else(|| case.value.get().into()).into_bytes()),
        );
    }
    Ok(all)
}
