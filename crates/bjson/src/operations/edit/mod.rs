//! Edits whose new values are given as JSON text, for documents in any format.

mod change;
mod collections;
mod editor;
mod engine;
mod form;
#[cfg(feature = "hash")]
mod hash;
mod rules;

pub use change::{Edit, Places};
pub(super) use editor::{Edited, Editor};
#[cfg(feature = "hash")]
pub use hash::HashKey;
