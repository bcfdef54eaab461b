#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod config;
mod de;
mod duration;
pub mod native;
mod ser;
#[doc(hidden)]
pub mod token;
mod typed;

pub use config::Config;
pub use de::{Deserializer, deserialize, deserialize_seed};
#[doc(hidden)]
pub use de::{READ_ONCE, deserialize_with};
#[doc(hidden)]
pub use ser::Container;
pub use ser::{Serializer, serialize};
pub use typed::Typed;

/// Re-exports for use in macros.
#[doc(hidden)]
pub mod deps {
    pub use serde;
}
