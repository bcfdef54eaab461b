//! The byte-level tools from which readers and writers are built.

mod buffer;
mod cursor;
pub mod scan;
#[allow(unsafe_code)]
pub mod text;
pub mod varint;

pub use buffer::Buffer;
pub use cursor::Cursor;
