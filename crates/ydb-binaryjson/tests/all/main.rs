//! The tests of what only YDB has. Those that run on all five formats are in `bjson-testkit`.
#![allow(missing_docs, clippy::unwrap_used)]

mod integers;
mod layout;

/// Decodes hex that may have spaces in it.
fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}
