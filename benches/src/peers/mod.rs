//! The peers of each format. Where there are several ways, all are entered and the fastest counts.

use crate::document::{Document, Model};
use crate::ours::Heats;
use crate::race::Field;
use anyhow::Result;

macro_rules! formats {
    ($($module:ident $feature:literal),*) => {
        $(#[cfg(feature = $feature)] mod $module;)*

        /// Sets up the races that need no structs.
        pub(crate) fn untyped(document: &'static Document, field: &mut Field) -> Result<()> {
            $(#[cfg(feature = $feature)] $module::untyped(&mut Heats::new(field, document)?)?;)*
            Ok(())
        }

        /// Sets up the races that do.
        pub(crate) fn typed<T: Model>(document: &'static Document, value: &'static T, field: &mut Field) -> Result<()> {
            $(#[cfg(feature = $feature)] $module::typed(&mut Heats::new(field, document)?, value)?;)*
            Ok(())
        }
    };
}

formats!(bson "bson", smile "smile", sqlite "sqlite", ydb "ydb", fj2 "fj2");
