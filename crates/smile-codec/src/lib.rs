#![cfg_attr(all(feature = "std", feature = "serde"), doc = include_str!("../README.md"))]
#![cfg_attr(not(all(feature = "std", feature = "serde")), doc = "Reads and writes Smile.")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod about;
mod bits;
#[doc(hidden)]
pub mod layout;
mod options;
mod read;
mod read_tables;
mod skim;
mod stream;
mod view;
mod wire;
mod write;
mod write_table;

pub use options::Options;

bjson_api::entry_points! {
    about: crate::about::about,
    types: [BigDecimal, BigInt, Binary, Extended],
}
bjson_api::stream_entry_points!();
bjson_api::edit_entry_points!();
bjson_api::query_entry_points!();
bjson_api::tokio_entry_points!();

#[cfg(feature = "json")]
impl bjson_api::Editable for Options {
    const APPLIES_GROUPS: bool = true;
}
