#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod path;
mod read;
mod write;

// Syntax support for individual values, which SQLite stores as text.
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod print;
#[doc(hidden)]
pub mod string;

#[doc(hidden)]
pub use path::StepRef;
pub use path::{AsPath, Path};
#[cfg(feature = "types")]
#[doc(hidden)]
pub use read::typed::{Entry, Form, Outline};
#[cfg(feature = "types")]
pub use read::typed::{Mode, Notices, TypedLexer};
#[doc(hidden)]
pub use read::{Grammar, Scanned, ValueScanner, json5_number, space_len};
pub use read::{Lexer, Syntax};
#[cfg(feature = "types")]
pub use write::Printer;
pub use write::pretty;

// The name used in release 0.1.0.
#[doc(hidden)]
pub use print as spell;
