//! The tests that run on all five formats. A format's own tests are in its crate.
#![allow(missing_docs, clippy::unwrap_used)]

/// Repeats the items in a module for each format, in which `codec` is that format's crate.
macro_rules! in_each_format {
    ($($item:item)*) => {
        in_format!(sqlite, sqlite_jsonb, Sqlite, $($item)*);
        in_format!(bson, bson_spec, Bson, $($item)*);
        in_format!(smile, smile_codec, Smile, $($item)*);
        in_format!(fj2, fj2_jsonb, Fj2, $($item)*);
        in_format!(ydb, ydb_binaryjson, Ydb, $($item)*);
    };
}

macro_rules! in_format {
    ($module:ident, $krate:ident, $format:ident, $($item:item)*) => {
        mod $module {
            use super::*;
            use ::$krate as codec;
            const FORMAT: bjson::Format = bjson::Format::$format;
            $($item)*
        }
    };
}

mod allocations;
mod big_numbers;
mod conversions;
mod edit_laws;
mod edits;
mod edits_in_many_places;
mod expansion;
mod foreign_types;
mod invalid_text;
mod limits;
mod native;
mod native_crates;
mod native_maps;
mod properties;
mod query;
mod raw;
mod references;
mod round_trip;
mod serde_allocations;
mod serde_bson_crate;
mod serde_caught_errors;
mod serde_decimals;
mod serde_dubbo;
mod serde_io;
mod serde_java;
mod serde_model;
mod serde_peers;
mod serde_raw_value;
mod serde_shortcuts;
mod serde_strict;
mod serde_types;
mod stored_bytes;
mod streams;
mod tokio;
mod value;
mod views;
mod wrappers;

/// Decodes hex, ignoring spaces.
fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}

/// Wraps any value in an object, so that BSON accepts it too.
#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Doc<T> {
    v: T,
}
