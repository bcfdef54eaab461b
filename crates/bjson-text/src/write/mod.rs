//! Writers for JSON text.

#[cfg(feature = "types")]
mod look_alikes;
#[cfg(feature = "types")]
mod plain;
mod pretty;
#[cfg(feature = "types")]
mod printer;
#[cfg(feature = "types")]
mod wrappers;

pub use pretty::pretty;
#[cfg(feature = "types")]
pub use printer::Printer;
