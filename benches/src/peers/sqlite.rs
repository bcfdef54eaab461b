//! SQLite itself, `serde_sqlite_jsonb` and `musli`.
//!
//! Each statement is prepared in advance and returns one row. The document is bound only once, so SQLite's
//! times do not include copying it.

use crate::document::Model;
use crate::ours::{FormatRaces, Sqlite};
use crate::race::leak;
use anyhow::{Context, Result, ensure};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Statement, ToSql};

pub(crate) struct Query(pub(crate) Statement<'static>);

impl Query {
    pub(crate) fn new(sql: &str, document: impl ToSql) -> Result<Self> {
        let mut statement = leak(Connection::open_in_memory()?).prepare(sql)?;
        statement.raw_bind_parameter(1, document)?;
        Ok(Self(statement))
    }

    pub(crate) fn run<T>(&mut self, take: impl FnOnce(ValueRef<'_>) -> Result<T>) -> Result<T> {
        take(self.0.raw_query().next()?.context("there is no row")?.get_ref(0)?)
    }
}

pub(super) fn untyped(races: &mut FormatRaces<'_, Sqlite>) -> Result<()> {
    races.validate(|peers| {
        let mut query = Query::new("select json_valid(?1, 8)", peers.input)?;
        peers.enter("SQLite, json_valid", move |_| {
            ensure!(query.run(|valid| Ok(valid.as_i64()?))? == 1);
            Ok(())
        })
    })?;
    races.print(|peers| {
        let mut query = Query::new("select json(?1)", peers.input)?;
        let text =
            |json: ValueRef<'_>| Ok(simdutf8::basic::from_utf8(json.as_bytes()?)?.to_owned());
        peers.enter("SQLite, json", move |_| query.run(text))
    })?;
    races.parse(|peers| {
        let mut query = Query::new("select jsonb(?1)", peers.input)?;
        peers.enter("SQLite, jsonb", move |_| query.run(|blob| Ok(blob.as_blob()?.to_vec())))
    })
}

pub(super) fn typed<T: Model>(
    races: &mut FormatRaces<'_, Sqlite>,
    value: &'static T,
) -> Result<()> {
    races.decode::<T>(|peers| {
        let mut query = Query::new("select json(?1)", peers.input)?;
        peers.enter("SQLite, json and sonic-rs", move |_| {
            query.run(|json| Ok(sonic_rs::from_slice(json.as_bytes()?)?))
        })?;
        peers.enter("serde_sqlite_jsonb", |bytes| Ok(serde_sqlite_jsonb::from_slice(bytes)?))?;
        T::enter_decoder(peers)
    })?;
    races.encode(value, |peers| {
        let mut query = Query::new("select jsonb(?1)", "")?;
        peers.enter("SQLite, sonic-rs and jsonb", move |value| {
            query.0.raw_bind_parameter(1, sonic_rs::to_string(value)?)?;
            query.run(|blob| Ok(blob.as_blob()?.to_vec()))
        })?;
        peers.enter("serde_sqlite_jsonb", |value| Ok(serde_sqlite_jsonb::to_vec(value)?))?;
        T::enter_encoder(peers)
    })?;
    races.lookup::<T>(|peers| {
        let (bytes, path) = peers.input;
        let mut query = Query::new(&format!("select jsonb_extract(?1, '{path}')"), bytes)?;
        peers.enter("SQLite, jsonb_extract", move |_| {
            query.run(|number| Ok(rusqlite::types::FromSql::column_result(number)?))
        })
    })
}
