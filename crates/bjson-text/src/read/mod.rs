//! Reading JSON text.

mod json5;
mod lexer;
#[cfg(feature = "types")]
pub(crate) mod typed;

pub use json5::space_len;
pub use lexer::{Lexer, Syntax};
