//! Edits whose new value is given as JSON text, for documents in any format.

mod change;
mod editor;
mod form;

pub use change::Edit;
pub(super) use editor::Editor;
