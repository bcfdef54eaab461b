//! The wrapper that the drivers bind and read.

use crate::Result;
use bjson_api::deps::serde::{Serialize, de::DeserializeOwned};

/// A Rust value as a parameter or a column, with `rusqlite` or `sqlx`, each behind the feature of its
/// name.
///
/// It is bound as a JSONB blob. It is read from whatever SQLite's own JSON functions take: JSONB, JSON
/// or JSON5 text (also in a blob), a bare number, or NULL.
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
