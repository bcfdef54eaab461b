//! [`Jsonb`] with `rusqlite`.

use super::{Jsonb, from_cell, jsonb::from_scalar};
use crate::{Options, Result};
use alloc::boxed::Box;
use bjson_api::deps::serde::{Serialize, de::DeserializeOwned};
use bjson_core::text;
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};

impl<T: Serialize> ToSql for Jsonb<T> {
    fn to_sql(&self, parameter: Assign<'_>) -> rusqlite::Result<()> {
        let blob = crate::to_vec(&self.0);
        blob.map_err(|error| rusqlite::Error::ToSqlConversionFailure(Box::new(error)))?
            .to_sql(parameter)
    }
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
