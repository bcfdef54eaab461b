#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// The traits that a format implements, and the visitor behind `Source::skip`.
mod sink;
mod skip;
mod source;
mod visit;

mod bytes;
mod error;
mod model;
#[doc(hidden)]
pub mod reference;
mod renamed;

pub use sink::{Encoder, Sink};
#[doc(hidden)]
pub use skip::check_value;
#[doc(hidden)]
pub use source::Fixed;
pub use source::Source;
pub use visit::Visit;

pub use model::{
    Capabilities, Capability, Escapes, Hms, Key, Kind, Literal, Next, Notation, Number, Quirks,
    Rare, Wrap, Ymd,
};
#[doc(hidden)]
pub use model::{nearest_double, to_integer};

#[doc(hidden)]
pub use error::{Budget, Depth, Printable, Sharing, allow_repair};
pub use error::{Error, ErrorKind, Hint, Limit, Limits, Loss, Result, Step};

pub use bytes::{Buffer, Cursor, varint};
#[doc(hidden)]
pub use bytes::{scan, text};
