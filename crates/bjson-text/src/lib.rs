#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod json5;
mod lexer;
pub mod number;
mod path;
#[cfg(feature = "types")]
mod plain;
mod pretty;
#[cfg(feature = "types")]
mod printer;
pub mod spell;
pub mod string;
#[cfg(feature = "types")]
mod typed;

pub use json5::space_len;
pub use lexer::{Lexer, Syntax};
pub use path::{AsPath, Path};
pub use pretty::pretty;
#[cfg(feature = "types")]
pub use printer::Printer;
#[cfg(feature = "types")]
pub use typed::TypedLexer;
