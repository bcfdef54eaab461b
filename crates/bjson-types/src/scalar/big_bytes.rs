//! Storage for big integers.

use alloc::boxed::Box;
use core::ops::Deref;

/// The number of bytes that fit in the three words of a [`BigBytes`], next to its tag and length.
/// This is enough for any 52-digit number.
const INLINE_LEN: usize = 22;

/// Bytes that are stored inline if there are few of them. Equal bytes always have the same
/// representation, with zeros in the unused space, so the derived comparison and hash are correct.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum BigBytes {
    Inline { len: u8, room: [u8; INLINE_LEN] },
    Boxed(Box<[u8]>),
}

impl From<&[u8]> for BigBytes {
    #[inline]
    fn from(bytes: &[u8]) -> Self {
        let mut room = [0; INLINE_LEN];
        let Some(used) = room.get_mut(..bytes.len()) else { return Self::Boxed(bytes.into()) };
        used.copy_from_slice(bytes);
        Self::Inline { len: bytes.len() as u8, room }
    }
}

/// Stores the shortest two's complement. Readers pass most decimals as eight bytes, and this trims
/// them without a loop.
impl From<i64> for BigBytes {
    #[inline]
    fn from(value: i64) -> Self {
        let sign_bits = (value ^ value >> 63).leading_zeros();
        let spare_bytes = (sign_bits - 1) / 8;
        let mut room = [0; INLINE_LEN];
        room[..8].copy_from_slice(&(value << (8 * spare_bytes)).to_be_bytes());
        Self::Inline { len: 8 - spare_bytes as u8, room }
    }
}

impl Deref for BigBytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Inline { len, room } => &room[..usize::from(*len)],
            Self::Boxed(bytes) => bytes,
        }
    }
}
