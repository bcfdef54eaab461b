//! [`Jsonb`] with `rusqlite`.

use super::{Jsonb, from_cell, jsonb::from_scalar};
use crate::{Options, Result};
use alloc::{boxed::Box, vec::Vec};
use bjson_api::deps::serde::{Serialize, de::DeserializeOwned};
use bjson_core::text;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};

// If this does not compile, `build.rs` has not found your lock file. Set the environment variable
// SQLITE_JSONB_RUSQLITE_VERSION to your version of rusqlite, like 0.32.
impl<T: Serialize> ToSql for Jsonb<T> {
    #[cfg(not(rusqlite_before_0_44))]
    fn to_sql(&self, parameter: rusqlite::types::Assign<'_>) -> rusqlite::Result<()> {
        blob(&self.0)?.to_sql(parameter)
    }

    #[cfg(rusqlite_before_0_44)]
    fn to_sql(&self) -> rusqlite::Result<rusqlite::types::ToSqlOutput<'_>> {
        blob(&self.0).map(Into::into)
    }
}

fn blob(value: &impl Serialize) -> rusqlite::Result<Vec<u8>> {
    crate::to_vec(value).map_err(|error| rusqlite::Error::ToSqlConversionFailure(Box::new(error)))
}

impl<T: DeserializeOwned> FromSql for Jsonb<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        read(value).map(Self).map_err(|error| FromSqlError::Other(Box::new(error)))
    }
}

fn read<T: DeserializeOwned>(value: ValueRef<'_>) -> Result<T> {
    match value {
        ValueRef::Blob(blob) => from_cell(blob),
        ValueRef::Text(bytes) => from_cell(text::utf8(bytes, 0).map_err(Options::named)?),
        ValueRef::Integer(number) => from_scalar(number),
        ValueRef::Real(number) => from_scalar(number),
        ValueRef::Null => from_scalar(()),
    }
}
