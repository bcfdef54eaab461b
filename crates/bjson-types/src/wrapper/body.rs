//! The content of a scalar wrapper, in a flat, borrowed form that needs no allocation.

use crate::ObjectId;
use core::str::FromStr;

/// A value inside a wrapper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaf<'a> {
    /// A string.
    Text(&'a str),
    /// An integer.
    Int(i64),
    /// `true`.
    True,
    /// Bytes, which are written as base64 in JSON.
    Bytes(&'a [u8]),
    /// The `{"$oid":…}` in a `$dbPointer`, which is the only wrapper with three levels.
    Id(ObjectId),
}

/// A key and its value.
pub type Member<'a> = (&'a str, Leaf<'a>);

/// The value that follows a wrapper's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    /// A single value.
    Leaf(Leaf<'a>),
    /// An object with one member.
    One(Member<'a>),
    /// An object with two members.
    Two([Member<'a>; 2]),
}

impl<'a> Leaf<'a> {
    #[inline]
    pub(super) fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    #[inline]
    pub(super) fn parse<T: FromStr>(self) -> Option<T> {
        self.text()?.parse().ok()
    }

    #[inline]
    pub(super) fn int<T: TryFrom<i64>>(self) -> Option<T> {
        if let Self::Int(value) = self { value.try_into().ok() } else { None }
    }

    /// Interprets this leaf as the value of an `$oid`.
    #[inline]
    pub fn object_id(self) -> Option<ObjectId> {
        match self {
            Self::Bytes(bytes) => bytes.try_into().ok().map(ObjectId::from_bytes),
            _ => ObjectId::from_hex(self.text()?),
        }
    }
}

impl<'a> Body<'a> {
    #[inline]
    pub(super) fn leaf(&self) -> Option<Leaf<'a>> {
        if let Self::Leaf(leaf) = self { Some(*leaf) } else { None }
    }

    /// Returns the values of an object that has exactly these two keys, in either order.
    #[inline]
    pub(super) fn pair(&self, first: &str, second: &str) -> Option<(Leaf<'a>, Leaf<'a>)> {
        match *self {
            Self::Two([a, b]) if a.0 == first && b.0 == second => Some((a.1, b.1)),
            Self::Two([a, b]) if b.0 == first && a.0 == second => Some((b.1, a.1)),
            _ => None,
        }
    }
}
