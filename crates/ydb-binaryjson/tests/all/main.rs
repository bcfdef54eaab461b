//! Tests specific to YDB. Tests that run on all five formats are in `bjson-testkit`.
#![allow(missing_docs, clippy::unwrap_used)]

mod integers;
mod layout;

/// Decodes hex, ignoring spaces.
fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}
