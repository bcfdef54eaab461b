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
mod renamed;

pub use sink::{Encoder, Sink};
#[doc(hidden)]
pub use skip::check_value;
pub use source::Source;
pub use visit::Visit;

pub use model::{
    Capabilities, Capability, Escapes, Hms, Key, Kind, Literal, Next, Notation, Number, Quirks,
    Rare, Wrap, Ymd,
};
#[doc(hidden)]
pub use model::{nearest_double, to_integer};

#[doc(hidden)]
pub use error::{Budget, Depth, Printable, allow_repair};
pub use error::{Error, ErrorKind, Limit, Limits, Loss, Result, Step};

#[doc(hidden)]
pub use bytes::{Ascii, TextBuffer, Transcoder, digits, runs, scan, text};
pub use bytes::{Buffer, Cursor, varint};
