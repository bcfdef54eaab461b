//! The peers of each format. If a format has several, they all run and the fastest one counts.

mod bson;
mod fj2;
pub(crate) mod jvm;
pub(crate) mod musli;
mod smile;
pub(crate) mod sqlite;
mod ydb;

use crate::document::{Document, Model};
use crate::ours::FormatRaces;
use crate::race::Schedule;
use anyhow::Result;

/// Sets up the races that need no structs.
pub(crate) fn untyped(document: &'static Document, schedule: &mut Schedule) -> Result<()> {
    bson::untyped(&mut FormatRaces::new(schedule, document)?)?;
    smile::untyped(&mut FormatRaces::new(schedule, document)?)?;
    sqlite::untyped(&mut FormatRaces::new(schedule, document)?)?;
    ydb::untyped(&mut FormatRaces::new(schedule, document)?)?;
    fj2::untyped(&mut FormatRaces::new(schedule, document)?)
}

/// Sets up the races that decode into structs or encode them, and the lookups.
pub(crate) fn typed<T: Model>(
    document: &'static Document,
    value: &'static T,
    schedule: &mut Schedule,
) -> Result<()> {
    bson::typed(&mut FormatRaces::new(schedule, document)?, value)?;
    smile::typed(&mut FormatRaces::new(schedule, document)?, value)?;
    sqlite::typed(&mut FormatRaces::new(schedule, document)?, value)?;
    ydb::typed(&mut FormatRaces::new(schedule, document)?, value)?;
    fj2::typed(&mut FormatRaces::new(schedule, document)?, value)
}
