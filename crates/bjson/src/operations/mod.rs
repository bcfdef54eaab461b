//! The last stage: applies an operation to each document.
//!
//! Each operation that writes values has a variant in `Action`, which `Task::apply` handles.

mod edit;
mod faults;
mod inspect;
mod operation;
#[cfg(feature = "query")]
mod query;
mod run;
mod task;
mod text_cells;
#[cfg(feature = "threads")]
mod threads;
mod values;

#[cfg(feature = "hash")]
pub use edit::HashKey;
pub use edit::{Edit, Places};
pub use operation::Operation;
#[cfg(feature = "table")]
pub(crate) use run::Run;
pub use values::Values;
