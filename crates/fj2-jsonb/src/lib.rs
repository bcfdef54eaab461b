#![cfg_attr(all(feature = "std", feature = "serde"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "std", feature = "serde")),
    doc = "Reads and writes the JSONB of fastjson2."
)]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod options;
mod read;
mod references;
mod scalars;
mod stream;
mod strings;
mod symbols;
mod view;
mod wire;
mod write;

#[cfg(feature = "serde")]
pub use bjson_api::deps::bridge::Typed;
pub use options::Options;

bjson_api::entry_points!();
bjson_api::stream_entry_points!();
