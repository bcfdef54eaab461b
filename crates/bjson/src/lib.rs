#![cfg_attr(all(feature = "bson", feature = "smile"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "bson", feature = "smile")),
    doc = "Binary JSON, with the format chosen at run time."
)]
#![cfg_attr(
    not(any(
        feature = "sqlite",
        feature = "bson",
        feature = "smile",
        feature = "fj2",
        feature = "ydb"
    )),
    allow(dead_code, reason = "with all formats turned off, only text is left")
)]
#![forbid(unsafe_code)]

mod convert;
mod detect;
mod encoding;
mod format;
mod gzip;
mod input;
mod inspect;
mod json_stream;
mod options;
mod spelling;
mod target;

pub use bjson_core::{Error, ErrorKind, Kind, Limit, Limits, Loss, Printable, Result, Step};
pub use bjson_text::{AsPath, Path};
pub use bjson_types::{Extended, Losses, Lost};
pub use bjson_value::Value;
pub use convert::Summary;
pub use encoding::Encoding;
pub use format::*;
pub use input::Input;
pub use options::Options;
pub use spelling::Spelling;

/// The format of `bytes`, found by validating them as each.
///
/// # Errors
/// If they are in no format, or in several that read them differently.
pub fn detect(bytes: &[u8]) -> Result<Format> {
    Options::new().open(bytes, None)?.format()
}

/// Converts all the documents in `bytes`.
///
/// # Errors
/// On bad input, a passed limit or a loss, or if `to` holds one document and there are more.
pub fn convert(bytes: &[u8], from: Format, to: Format) -> Result<Vec<u8>> {
    Options::new().convert(bytes, from, to)
}

/// Checks all the documents in `bytes`, and counts them.
///
/// # Errors
/// On bad input or a passed limit.
pub fn validate(bytes: &[u8], format: Format) -> Result<u64> {
    Options::new().validate(bytes, format)
}
