//! Byte-level building blocks for readers and writers.

mod buffer;
mod cursor;
pub mod digits;
pub mod scan;
#[allow(unsafe_code)]
pub mod text;
pub mod varint;

pub use buffer::Buffer;
pub use cursor::Cursor;
