//! Reads column cells that contain JSONB or JSON text, with any database driver.

#[cfg(any(feature = "rusqlite", feature = "sqlx"))]
mod jsonb;
#[cfg(feature = "rusqlite")]
mod rusqlite;
#[cfg(feature = "sqlx")]
mod sqlx;

#[cfg(any(feature = "rusqlite", feature = "sqlx"))]
pub use jsonb::Jsonb;

use crate::{Options, Result, about::about, read::Reader, text::Text};
use alloc::{string::String, vec::Vec};
use bjson_api::deps::serde::Deserialize;

/// The content of a cell, for [`from_cell`]. Strings and bytes convert into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// JSON or JSON5 text.
    Text(&'a str),
    /// JSONB, or the bytes of JSON or JSON5 text.
    Blob(&'a [u8]),
}

macro_rules! cells {
    ($($variant:ident: $type:ty $(, const $len:ident)?;)*) => {$(
        impl<'a $(, const $len: usize)?> From<&'a $type> for Cell<'a> {
            fn from(content: &'a $type) -> Self {
                Self::$variant(content)
            }
        }
    )*};
}

cells! {
    Text: str;
    Text: String;
    Blob: [u8];
    Blob: Vec<u8>;
    Blob: [u8; N], const N;
}

bjson_api::both_ways! {
    /// Decodes a cell that contains JSONB or JSON text, as SQLite's JSON functions
    /// would read it. It accepts the string or bytes returned by any driver, and `T`
    /// may borrow from them.
    ///
    /// Pass text as a string if the driver can tell text from blobs. The bytes of a
    /// few short numbers are also valid JSONB, and are then read as JSONB, as in
    /// SQLite. For example, the bytes of `3456` are the JSONB encoding of 456.
    ///
    /// # Errors
    /// If the cell is malformed or exceeds a limit, or its value does not match `T`.
    example {
        "let jsonb = sqlite_jsonb::to_vec(&[1, 2])?;"
        ["assert_eq!(" CALL "::<Vec<i32>>(&jsonb)?, [1, 2]);"]
        ["assert_eq!(" CALL "::<Vec<i32>>(\"[1, 2]\")?, [1, 2]);"]
        ["assert_eq!(" CALL "::<Vec<i32>>(b\"[1, 2]\")?, [1, 2]);"]
    }
    #[cfg(all())]
    fn from_cell['de, T: Deserialize<'de>](options, cell: impl Into<Cell<'de>>) -> Result<T> {
        let reader = options.cell_reader(cell.into())?;
        bjson_api::ops::deserialize(reader, &options.settings).map_err(Options::named)
    }
}

impl Options {
    fn cell_reader<'de>(&self, cell: Cell<'de>) -> Result<Reader<'de>> {
        let limits = &self.settings.limits;
        match cell {
            Cell::Text(json) => {
                Ok(Reader::at_root(json.as_bytes(), Some(Text::new(json, limits)?), limits))
            }
            Cell::Blob(blob) => self.reader(blob),
        }
    }
}
