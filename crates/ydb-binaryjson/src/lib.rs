#![cfg_attr(all(feature = "std", feature = "serde"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "std", feature = "serde")),
    doc = "Reads and writes YDB's BinaryJson format."
)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod about;
mod index;
mod intern;
mod layout;
mod options;
mod read;
mod tree;
mod view;
mod wire;
mod write;

pub use options::Options;

bjson_api::entry_points! {
    about: crate::about::about,
    types: [],
}
bjson_api::edit_entry_points!();
bjson_api::query_entry_points!();

#[cfg(feature = "json")]
impl bjson_api::Editable for Options {}
