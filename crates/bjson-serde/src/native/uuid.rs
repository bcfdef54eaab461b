//! Support for the `uuid` crate.

use super::foreign::Foreign;
use bjson_core::{Kind, Rare};
use bjson_types::{Binary, serde_support::Found};

impl Foreign for uuid::Uuid {
    const EXPECTED: &str = "a UUID in the standard byte order";
    const KIND: Option<Kind> = Some(Kind::Bytes);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        Some(then(Rare::Binary(Binary::UUID, self.as_bytes())))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        match found {
            Found::Rare(Rare::Binary(Binary::GENERIC | Binary::UUID, bytes)) => {
                Self::from_slice(bytes).ok()
            }
            Found::Text(text) => text.parse().ok(),
            _ => None,
        }
    }
}
