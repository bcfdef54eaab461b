#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod codec;
#[cfg(feature = "std")]
mod documents;
mod entry_points;
#[cfg(feature = "intern")]
mod intern;
mod iter;
mod navigate;
#[cfg(feature = "json")]
pub mod ops;
mod peek;
mod split;
#[cfg(all(feature = "std", feature = "json"))]
mod stream_writer;
mod view;

pub use codec::{Codec, Cut, Framer, Settings, Whole};
#[cfg(feature = "std")]
pub use documents::Documents;
#[cfg(feature = "intern")]
pub use intern::Interner;
pub use iter::{Items, Members};
pub use navigate::{Describe, Navigate, Note};
pub use split::{Document, Splitter};
#[cfg(all(feature = "std", feature = "json"))]
pub use stream_writer::StreamWriter;
pub use view::View;

/// What the macros name, so that a format crate need not depend on it.
#[doc(hidden)]
pub mod deps {
    pub use alloc::{string::String, vec::Vec};
    pub use bjson_core as core;
    #[cfg(feature = "serde")]
    pub use {bjson_serde as bridge, serde};
    #[cfg(feature = "json")]
    pub use {bjson_text as text, bjson_types as types, bjson_value as value};
}
