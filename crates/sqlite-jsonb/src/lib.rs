#![cfg_attr(all(feature = "std", feature = "serde"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "std", feature = "serde")),
    doc = "Reads, writes and edits the JSONB of SQLite."
)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod about;
#[cfg(feature = "rusqlite")]
mod column;
mod edit;
mod options;
mod patch;
mod read;
mod view;
mod wire;
mod write;

#[cfg(not(feature = "json"))]
pub use bjson_text::{AsPath, Path};
#[cfg(feature = "rusqlite")]
pub use column::Jsonb;
pub use edit::{insert, patch, remove, replace, set};
pub use options::Options;

bjson_api::entry_points!(crate::about::about);
