#![cfg_attr(all(feature = "std", feature = "serde"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "std", feature = "serde")),
    doc = "Reads, writes and edits SQLite's JSONB format."
)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod about;
#[cfg(feature = "serde")]
mod column;
mod edit;
mod options;
mod read;
mod repair;
mod scalar;
mod text;
mod view;
mod wire;
mod write;

#[cfg(not(feature = "json"))]
pub use bjson_text::{AsPath, Path};
#[cfg(any(feature = "rusqlite", feature = "sqlx"))]
pub use column::Jsonb;
#[cfg(feature = "serde")]
pub use column::{Cell, from_cell};
pub use edit::{insert, patch, remove, replace, set};
pub use options::Options;
pub use repair::repair;

bjson_api::entry_points! {
    about: crate::about::about,
    types: [BigDecimal, BigInt, Extended],
}
bjson_api::edit_entry_point!();
bjson_api::query_entry_points!();
