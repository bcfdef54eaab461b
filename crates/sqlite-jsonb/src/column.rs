//! JSONB in a column, through `rusqlite`.

use crate::{Options, Result};
use alloc::boxed::Box;
use bjson_api::deps::serde::{Serialize, de::DeserializeOwned};
use bjson_core::text;
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};

/// A Rust value as a parameter or a column.
///
/// It is bound as a JSONB blob. It is read from whatever SQLite's own JSON functions take: JSONB, JSON
/// or JSON5 text (also in a blob), a bare number, or NULL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Jsonb<T>(pub T);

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
    let from_text = |bytes| text::utf8(bytes, 0).map_err(Options::named).and_then(crate::from_json);
    crate::from_slice(&match value {
        ValueRef::Blob(blob) => match crate::from_slice(blob) {
            Err(_)
                if crate::validate(blob).is_err()
                    && let Ok(converted) = from_text(blob) =>
            {
                converted
            }
            decoded => return decoded,
        },
        ValueRef::Text(bytes) => from_text(bytes)?,
        ValueRef::Integer(number) => crate::to_vec(&number)?,
        ValueRef::Real(number) => crate::to_vec(&number)?,
        ValueRef::Null => crate::to_vec(&())?,
    })
}
