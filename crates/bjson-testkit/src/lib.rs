//! Code shared by the tests, the fuzz targets and the xtask. This crate is
//! never published.
#![allow(clippy::missing_errors_doc, reason = "these fail when the code under test does")]

mod api;
pub mod corpus;
mod digest;
pub mod edit_model;
mod edits;
mod equal;
mod mutate;
#[cfg(feature = "properties")]
pub mod properties;
#[cfg(feature = "properties")]
pub mod sqlite;

pub use api::{Api, FORMATS, Switches};
pub use digest::Hint;
pub use edits::check_edits_agree;
pub use equal::{Order, as_converted, double_gives_back, equal_across_formats, is_kept_by};
pub use mutate::mutate;

/// Runs the example in the project's README.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

/// Runs the examples in the manual's page on queries.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/query.md")]
struct QueryPage;

/// Runs the example in the manual's page on edits.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/edits.md")]
struct EditsPage;

/// Runs the examples in the manual's page on serde.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/serde.md")]
struct SerdePage;
