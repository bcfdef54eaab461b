#![cfg_attr(all(feature = "std", feature = "serde"), doc = include_str!("../README.md"))]
#![cfg_attr(not(all(feature = "std", feature = "serde")), doc = "Reads and writes BSON.")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod about;
#[cfg(feature = "archive")]
pub mod archive;
#[cfg(feature = "json")]
mod edit;
#[doc(hidden)]
pub mod layout;
mod options;
mod read;
mod short_arrays;
mod stream;
#[cfg(feature = "json")]
mod uuid;
#[cfg(feature = "json")]
mod vector;
mod view;
mod wire;
mod write;

pub use options::Options;
#[cfg(feature = "json")]
pub use {uuid::UuidOrder, vector::Vector};

bjson_api::entry_points! {
    about: crate::about::about,
    types: [Binary, DateTime, DbPointer, Decimal128, Extended, ObjectId, Regex, Timestamp],
}
bjson_api::stream_entry_points!();
bjson_api::edit_entry_points!();
bjson_api::query_entry_points!();
bjson_api::tokio_entry_points!();
