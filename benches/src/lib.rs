//! The contestants of every race: our crate and its peers, each checked before it may be timed.
#![allow(clippy::missing_errors_doc, reason = "each fails on a missing document or a wrong result")]

mod document;
mod java;
mod model;
mod ours;
mod peers;
mod race;
mod sparse;

pub use race::{Contestant, FORMATS, OPERATIONS, Race};

use anyhow::Result;
use document::{Document, Model};
use race::Field;
use std::path::Path;

/// The names of the benchmark documents and of our own that are shaped like them.
const TWITTER: [&str; 2] = ["twitter", "timeline"];
const CITM: [&str; 2] = ["citm_catalog", "catalog"];
const CANADA: [&str; 2] = ["canada", "outline"];

/// The races on the JSON files in `folder`, or else in the corpus, and on the small record. Only
/// those are set up whose names, like `bson/decode/twitter`, have all the words of `filter`.
pub fn races(folder: Option<&Path>, filter: &str) -> Result<Vec<Race>> {
    let mut field = Field::new(filter);
    for document in document::all(folder)? {
        match &*document.name {
            name if TWITTER.contains(&name) => enter::<model::Twitter>(document, &mut field),
            name if CITM.contains(&name) => enter::<model::Citm>(document, &mut field),
            name if CANADA.contains(&name) => enter::<model::Canada>(document, &mut field),
            "record" => enter::<model::Order>(document, &mut field),
            _ => peers::untyped(document, &mut field),
        }?;
    }
    Ok(field.races)
}

fn enter<T: Model>(document: &'static Document, field: &mut Field) -> Result<()> {
    field.is_scored = true;
    let value: &'static T = race::keep(serde_json::from_str(document.json)?);
    if let Some(race) = field.race("floor", "clone", document) {
        race.enter("clone", move || Ok(value.clone()), move |copy| Ok(copy == *value))?;
    }
    peers::untyped(document, field)?;
    peers::typed(document, value, field)?;
    field.is_scored = false;
    Ok(())
}
