//! Races between our crates and their peers. Each contestant's output is checked before it is timed.
#![allow(clippy::missing_errors_doc, reason = "each fails on a missing document or a wrong result")]

mod document;
mod floor;
mod java;
mod model;
mod ours;
mod payments;
mod peers;
mod race;
mod report;
mod sparse;
mod workloads;

pub use race::{Contestant, Race, Workload};
pub use report::main;

use anyhow::Result;
use document::{Document, Model};
use race::Schedule;
use std::path::Path;

// Each model fits a well-known benchmark document, and the one in our corpus that has the same shape.
const TWITTER: [&str; 2] = ["twitter", "timeline"];
const CITM: [&str; 2] = ["citm_catalog", "catalog"];
const CANADA: [&str; 2] = ["canada", "outline"];

/// Sets up the races on the JSON files in `folder` (by default the corpus) and on the small record,
/// followed by the workloads. A race is included only if its name, such as `bson/decode/twitter`,
/// contains every word of `filter`.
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
    peers::untyped(document, schedule)?;
    peers::typed(document, value, schedule)?;
    schedule.is_headline = false;
    workloads::edits::enter::<T>(document, schedule)
}
