//! Copies values from a reader to a writer, and converts the types that the writer lacks.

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
