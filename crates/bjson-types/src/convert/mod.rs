//! Conversion: copying a reader into a writer, and deciding what a type that the writer lacks becomes.

mod adapter;
mod copy;
mod exact;
mod key_text;
pub mod large_double;
mod losses;
mod stand_in;

pub use adapter::{Adapter, Mark};
pub use key_text::KeyText;
pub use losses::{Losses, Lost};
