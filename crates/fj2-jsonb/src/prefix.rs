//! The length that Dubbo puts before each document.

use crate::wire::{INT32_BYTE_MIN, PREFIX};
use bjson_core::{Error, Result};

/// Whether a document has a length prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prefix {
    Absent,
    Required,
    /// The length is written, but a document without one is read too.
    Optional,
}

impl Prefix {
    /// Returns the offset of the root value in `bytes`, which must be exactly one document,
    /// including its prefix if it has one.
    #[inline]
    pub(crate) fn root(self, bytes: &[u8]) -> Result<usize> {
        match self {
            Self::Absent => Ok(0),
            Self::Optional if !has_prefix(bytes) => Ok(0),
            _ => match prefixed_len(bytes).unwrap_or(PREFIX) {
                len if len > bytes.len() => Err(Error::truncated(0, len, bytes.len())),
                len if len < bytes.len() => Err(Error::trailing(len)),
                _ => Ok(PREFIX),
            },
        }
    }
}

/// Returns true if `bytes` start with a length prefix rather than a document. For a length below
/// 768 MiB, the first byte read as a tag would be a complete document, so nothing could follow
/// it.
pub(crate) fn has_prefix(bytes: &[u8]) -> bool {
    matches!(bytes, [..INT32_BYTE_MIN, _, ..]) || prefixed_len(bytes) == Some(bytes.len())
}

/// Returns the combined length of the prefix and the document at the start of `bytes`, or `None`
/// if the prefix is incomplete.
pub fn prefixed_len(bytes: &[u8]) -> Option<usize> {
    bytes.first_chunk().map(|&prefix| (u32::from_be_bytes(prefix) as usize).saturating_add(PREFIX))
}
