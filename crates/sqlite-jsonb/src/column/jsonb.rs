//! The wrapper that the drivers bind and read.

use crate::Result;
use bjson_api::deps::serde::{Serialize, de::DeserializeOwned};

/// Wraps a Rust value so that it can be bound as a parameter or read from a column with `rusqlite`
/// or `sqlx`. Each driver needs the feature of the same name.
///
/// The value is bound as a JSONB blob. It can be read from anything that SQLite's own JSON
/// functions accept: JSONB, JSON or JSON5 text (even in a blob), a bare number, or NULL.
///
/// ```
/// # #[cfg(feature = "rusqlite")] {
/// use sqlite_jsonb::Jsonb;
///
/// let database = rusqlite::Connection::open_in_memory()?;
/// let sql = "select jsonb_insert(?1, '$[#]', 3)";
/// let Jsonb(list): Jsonb<Vec<i32>> = database.query_row(sql, [Jsonb([1, 2])], |row| row.get(0))?;
/// assert_eq!(list, [1, 2, 3]);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Jsonb<T>(pub T);

/// Decodes a cell that is an SQL number or NULL.
pub(super) fn from_scalar<T: DeserializeOwned>(scalar: impl Serialize) -> Result<T> {
    crate::from_slice(&crate::to_vec(&scalar)?)
}
