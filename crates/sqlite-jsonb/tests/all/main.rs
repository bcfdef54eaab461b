//! Tests specific to SQLite. Tests that run on all five formats are in `bjson-testkit`.
#![allow(missing_docs, clippy::unwrap_used)]

mod columns;
mod edits;
mod elements;
mod other_writers;
mod text_blobs;

/// Decodes hex, ignoring spaces.
fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}

/// A document with one field.
#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Doc<T> {
    v: T,
}

/// Runs a query in SQLite itself and returns the result.
fn ask<T: rusqlite::types::FromSql>(
    sql: &str,
    values: impl rusqlite::Params,
) -> rusqlite::Result<T> {
    thread_local! {
        static DATABASE: rusqlite::Connection = rusqlite::Connection::open_in_memory().unwrap();
    }
    DATABASE.with(|database| database.query_row(sql, values, |row| row.get(0)))
}

fn is_valid_to_sqlite(blob: &[u8]) -> bool {
    ask("select json_valid(?1, 8)", [blob]).unwrap()
}
