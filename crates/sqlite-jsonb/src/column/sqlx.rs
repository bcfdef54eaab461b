//! [`Jsonb`] with `sqlx`.
//!
//! The traits are implemented for any database that has SQLite's four types, and not for `sqlx::Sqlite`
//! by name. Naming it would need sqlx's SQLite driver, which links another version of `libsqlite3-sys`
//! than `rusqlite` does, and Cargo refuses a manifest that could enable both.

use super::{Jsonb, from_cell, jsonb::from_scalar};
use alloc::vec::Vec;
use bjson_api::deps::serde::{Serialize, de::DeserializeOwned};
use sqlx::{
    Database, Decode, Encode, Type, TypeInfo, ValueRef, encode::IsNull, error::BoxDynError,
};

impl<T, DB: Database> Type<DB> for Jsonb<T>
where
    Vec<u8>: Type<DB>,
    str: Type<DB>,
    i64: Type<DB>,
    f64: Type<DB>,
{
    fn type_info() -> DB::TypeInfo {
        <Vec<u8>>::type_info()
    }

    fn compatible(other: &DB::TypeInfo) -> bool {
        <Vec<u8>>::compatible(other)
            || str::compatible(other)
            || i64::compatible(other)
            || f64::compatible(other)
    }
}

impl<'q, T: Serialize, DB: Database> Encode<'q, DB> for Jsonb<T>
where
    Vec<u8>: Encode<'q, DB>,
{
    fn encode_by_ref(&self, buffer: &mut DB::ArgumentBuffer) -> Result<IsNull, BoxDynError> {
        crate::to_vec(&self.0)?.encode(buffer)
    }
}

impl<'r, T: DeserializeOwned, DB: Database> Decode<'r, DB> for Jsonb<T>
where
    &'r [u8]: Decode<'r, DB>,
    &'r str: Decode<'r, DB>,
    i64: Decode<'r, DB>,
    f64: Decode<'r, DB>,
{
    fn decode(value: DB::ValueRef<'r>) -> Result<Self, BoxDynError> {
        if value.is_null() {
            return Ok(Self(from_scalar(())?));
        }
        let kind = value.type_info().into_owned();
        Ok(Self(match kind.name() {
            "TEXT" => from_cell(<&str>::decode(value)?),
            "INTEGER" => from_scalar(i64::decode(value)?),
            "REAL" => from_scalar(f64::decode(value)?),
            _ => from_cell(<&[u8]>::decode(value)?),
        }?))
    }
}
