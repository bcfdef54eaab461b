//! Edits whose new value is given as JSON text, for documents in any format.

mod change;
mod editor;
mod form;
mod fractions;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(feature = "sqlite")]
mod wrappers;

pub use change::Edit;
pub(super) use editor::Editor;
