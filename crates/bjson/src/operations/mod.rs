//! The last stage: what is done with each document.
//!
//! An operation that writes values is a variant of `Action`, and an arm of `Task::apply`.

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
