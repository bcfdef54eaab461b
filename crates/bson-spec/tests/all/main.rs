//! The tests of what only BSON has. Those that run on all five formats are in `bjson-testkit`.
#![allow(missing_docs, clippy::unwrap_used)]

mod archive;
mod archive_builder;
mod archive_writer;
mod dumps;
mod types;

/// Decodes hex that may have spaces in it.
fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}

/// A document with one field.
#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Doc<T> {
    v: T,
}
