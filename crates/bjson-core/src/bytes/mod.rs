//! Byte-level building blocks for readers and writers. All `unsafe` code in bjson is here, behind
//! functions that are safe to call with any arguments.

#[allow(unsafe_code)]
mod buffer;
mod cursor;
pub mod digits;
#[allow(unsafe_code)]
pub mod runs;
pub mod scan;
#[allow(unsafe_code)]
pub mod text;
#[allow(unsafe_code)]
mod text_buffer;
#[allow(unsafe_code)]
mod transcode;
pub mod varint;

pub use buffer::{Ascii, Buffer};
pub use cursor::Cursor;
pub use text_buffer::TextBuffer;
pub use transcode::Transcoder;
