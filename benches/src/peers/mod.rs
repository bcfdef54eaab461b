//! The peers of each format. Where there are several ways, all are entered and the fastest counts.

mod bson;
mod fj2;
mod smile;
mod sqlite;
mod ydb;

use crate::document::{Document, Model};
use crate::ours::Heats;
use crate::race::Field;
use anyhow::Result;

/// Sets up the races that need no structs.
pub(crate) fn untyped(document: &'static Document, field: &mut Field) -> Result<()> {
    bson::untyped(&mut Heats::new(field, document)?)?;
    smile::untyped(&mut Heats::new(field, document)?)?;
    sqlite::untyped(&mut Heats::new(field, document)?)?;
    ydb::untyped(&mut Heats::new(field, document)?)?;
    fj2::untyped(&mut Heats::new(field, document)?)
}

/// Sets up the races that do.
pub(crate) fn typed<T: Model>(
    document: &'static Document,
    value: &'static T,
    field: &mut Field,
) -> Result<()> {
    bson::typed(&mut Heats::new(field, document)?, value)?;
    smile::typed(&mut Heats::new(field, document)?, value)?;
    sqlite::typed(&mut Heats::new(field, document)?, value)?;
    ydb::typed(&mut Heats::new(field, document)?, value)?;
    fj2::typed(&mut Heats::new(field, document)?, value)
}
