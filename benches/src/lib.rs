//! The contestants of every race: our crate and its peers, each checked before it may be timed.
#![allow(clippy::missing_errors_doc, reason = "each fails on a missing document or a wrong result")]

mod document;
mod java;
mod model;
mod ours;
mod payments;
mod peers;
mod race;
mod sparse;
mod workloads;

pub use race::{Contestant, FORMATS, OPERATIONS, Race, Workload};
pub use workloads::mongodb::PAYMENT;

use anyhow::Result;
use document::{Document, Model};
use race::Schedule;
use std::path::Path;

/// The names of the benchmark documents and of our own that are shaped like them.
const TWITTER: [&str; 2] = ["twitter", "timeline"];
const CITM: [&str; 2] = ["citm_catalog", "catalog"];
const CANADA: [&str; 2] = ["canada", "outline"];

/// The races on the JSON files in `folder`, or else in the corpus, on the small record, and of the
/// workloads. Only those are set up whose names, like `bson/decode/twitter`, have all the words of `filter`.
pub fn races(folder: Option<&Path>, filter: &str) -> Result<Vec<Race>> {
    let mut schedule = Schedule::new(filter);
    for document in document::all(folder)? {
        match &*document.name {
            name if TWITTER.contains(&name) => enter::<model::Twitter>(document, &mut schedule),
            name if CITM.contains(&name) => enter::<model::Citm>(document, &mut schedule),
            name if CANADA.contains(&name) => enter::<model::Canada>(document, &mut schedule),
            "record" => enter::<model::Order>(document, &mut schedule),
            _ => peers::untyped(document, &mut schedule),
        }?;
    }
    workloads::mongodb::enter(folder, &mut schedule)?;
    workloads::dubbo::enter(&mut schedule)?;
    workloads::dump::enter(&mut schedule)?;
    Ok(schedule.races)
}

fn enter<T: Model>(document: &'static Document, schedule: &mut Schedule) -> Result<()> {
    schedule.is_headline = true;
    let value: &'static T = race::leak(serde_json::from_str(document.json)?);
    if let Some(race) = schedule.race("floor", "clone", document) {
        race.enter("clone", move || Ok(value.clone()), move |copy| Ok(copy == *value))?;
    }
    peers::untyped(document, schedule)?;
    peers::typed(document, value, schedule)?;
    schedule.is_headline = false;
    workloads::edits::enter::<T>(document, schedule)
}
