//! Shortcuts for readers and writers whose encoding is BSON.

use bjson_core::{Kind, Sink, Source};

const BSON: Option<&str> = Some("BSON");

/// The bytes of a fixed-size scalar, as BSON stores them.
#[derive(Clone, Copy, Debug)]
pub enum Fixed<'de> {
    /// An ObjectId.
    ObjectId(&'de [u8; 12]),
    /// Milliseconds since 1970, in little-endian order.
    DateTime(&'de [u8; 8]),
    /// A Decimal128, in little-endian order.
    Decimal128(&'de [u8; 16]),
}

impl<'de> Fixed<'de> {
    /// Reads the next value if it is one of these scalars and `source` reads BSON.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<S: Source<'de>>(source: &mut S) -> Option<Self> {
        if S::ENCODING == BSON { source.try_encoded(Self::parse) } else { None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parse(kind: Kind, bytes: &'de [u8]) -> Option<(Self, usize)> {
        Some(match kind {
            Kind::ObjectId => (Self::ObjectId(bytes.first_chunk()?), 12),
            Kind::DateTime => (Self::DateTime(bytes.first_chunk()?), 8),
            Kind::Decimal => (Self::Decimal128(bytes.first_chunk()?), 16),
            _ => return None,
        })
    }
}

/// Returns the input from the next value on, if `source` reads BSON. Nothing is consumed.
#[inline]
pub fn peek<'de, S: Source<'de>>(source: &mut S) -> Option<&'de [u8]> {
    if S::ENCODING == BSON { source.try_encoded(|_, bytes| Some((bytes, 0))) } else { None }
}

/// Returns true if `K` can copy values that are already encoded as BSON.
#[inline]
pub fn is_accepted_by<K: Sink>() -> bool {
    K::ENCODING == BSON
}
