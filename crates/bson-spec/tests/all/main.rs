//! Tests specific to BSON. Tests that run on all five formats are in `bjson-testkit`.
#![allow(missing_docs, clippy::unwrap_used)]

mod archive;
mod archive_writer;
mod dumps;
mod types;

/// Decodes hex, ignoring spaces.
fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}

/// A document with one field.
#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Doc<T> {
    v: T,
}
