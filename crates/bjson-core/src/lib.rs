#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod buffer;
mod cursor;
mod decimal;
mod error;
mod limits;
mod loss;
mod model;
mod path;
pub mod scan;
mod sink;
mod skip;
mod source;
#[allow(unsafe_code)]
pub mod text;

pub use buffer::Buffer;
pub use cursor::Cursor;
pub use decimal::nearest_double;
pub use error::{Error, ErrorKind, Result};
pub use limits::{Budget, Depth, Limit, Limits};
pub use loss::Loss;
pub use model::{Escapes, Hms, Kind, Literal, Notation, Number, Rare, Wrap, Ymd};
pub use path::{Printable, Step};
pub use sink::{Encoder, Sink};
pub use source::{Key, Next, Quirks, Source, Visit};
