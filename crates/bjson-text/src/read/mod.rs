//! Readers for JSON text.

mod ends;
mod json5;
mod lexer;
mod scanner;
#[cfg(feature = "types")]
pub(crate) mod typed;

pub use ends::Grammar;
pub use json5::{number as json5_number, space_len};
pub use lexer::{Lexer, Syntax};
pub use scanner::{Scanned, ValueScanner};
