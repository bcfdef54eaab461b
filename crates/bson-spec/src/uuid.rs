//! UUIDs in binary values.

use crate::{Binary, Error, ErrorKind, Result};
use alloc::format;

/// The byte order of a UUID in a [`Binary`]. Older drivers each used their own
/// order, and the stored bytes do not record which one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UuidOrder {
    /// Subtype 4, in the order of RFC 9562.
    #[default]
    Standard,
    /// Subtype 3, in the order of RFC 9562.
    PythonLegacy,
    /// Subtype 3, with each half reversed.
    JavaLegacy,
    /// Subtype 3, with the first three groups reversed.
    CSharpLegacy,
}

impl UuidOrder {
    /// Converts a UUID in RFC 9562 order to a `Binary` in this order.
    pub fn encode(self, uuid: [u8; 16]) -> Binary {
        Binary::new(self.subtype(), self.reorder(uuid))
    }

    /// Returns the UUID stored in `binary`, in RFC 9562 order.
    ///
    /// # Errors
    /// If `binary` does not have this order's subtype, or is not 16 bytes long.
    pub fn decode(self, binary: &Binary) -> Result<[u8; 16]> {
        match binary.bytes.as_slice().try_into() {
            Ok(bytes) if binary.subtype == self.subtype() => Ok(self.reorder(bytes)),
            _ => {
                let cause = format!(
                    "found {} bytes of subtype {}, expected 16 of subtype {}",
                    binary.bytes.len(),
                    binary.subtype,
                    self.subtype()
                );
                Err(Error::new(ErrorKind::Mismatch, cause))
            }
        }
    }

    fn subtype(self) -> u8 {
        if self == Self::Standard { Binary::UUID } else { Binary::OLD_UUID }
    }

    /// Converts to or from RFC 9562 order. Each conversion is its own inverse.
    fn reorder(self, mut bytes: [u8; 16]) -> [u8; 16] {
        let reversed: &[_] = match self {
            Self::Standard | Self::PythonLegacy => &[],
            Self::JavaLegacy => &[0..8, 8..16],
            Self::CSharpLegacy => &[0..4, 4..6, 6..8],
        };
        reversed.iter().for_each(|group| bytes[group.clone()].reverse());
        bytes
    }
}
