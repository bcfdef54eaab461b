//! Inspects a value without entering it.

use alloc::{borrow::Cow, string::String};
use bjson_core::{Error, Kind, Literal, Rare, Result, Source, Visit, Wrap};

/// The information about a value that a view's accessors need.
pub(crate) enum Seen<'de> {
    Bool(bool),
    Integer(i128),
    Float(f64),
    Str(Cow<'de, str>),
    Bytes(Cow<'de, [u8]>),
    Class(String),
    /// A big number, with its nearest double if that was requested.
    Big(Kind, Option<f64>),
    Other(Kind),
}

impl Seen<'_> {
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Bool(_) => Kind::Bool,
            Self::Integer(_) => Kind::Integer,
            Self::Float(_) => Kind::Float,
            Self::Str(_) | Self::Class(_) => Kind::String,
            Self::Bytes(_) => Kind::Bytes,
            Self::Big(kind, _) | Self::Other(kind) => *kind,
        }
    }
}

/// What the caller wants to know. This determines whether references are followed, and whether a
/// class name is returned or ignored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Value,
    Kind,
    Class,
}

/// The visitor that reads a scalar or the kind of a container. With `VERBATIM`, strings are not decoded.
pub(crate) struct Peek<const VERBATIM: bool> {
    pub(crate) purpose: Purpose,
    pub(crate) lossy: bool,
}

impl<'de, S: Source<'de>, const VERBATIM: bool> Visit<'de, S> for Peek<VERBATIM> {
    type Out = Seen<'de>;

    const VERBATIM_STRINGS: bool = VERBATIM;

    fn follows_references(&self) -> bool {
        self.purpose != Purpose::Kind
    }

    fn null(self) -> Result<Seen<'de>> {
        Ok(Seen::Other(Kind::Null))
    }

    fn bool(self, value: bool) -> Result<Seen<'de>> {
        Ok(Seen::Bool(value))
    }

    fn i64(self, value: i64) -> Result<Seen<'de>> {
        Ok(Seen::Integer(value.into()))
    }

    fn f64(self, value: f64) -> Result<Seen<'de>> {
        Ok(Seen::Float(value))
    }

    fn str(self, value: &str) -> Result<Seen<'de>> {
        Ok(Seen::Str(String::from(value).into()))
    }

    fn borrowed_str(self, value: &'de str) -> Result<Seen<'de>> {
        Ok(Seen::Str(value.into()))
    }

    fn borrowed_bytes(self, _: u8, bytes: &'de [u8]) -> Result<Seen<'de>> {
        Ok(Seen::Bytes(bytes.into()))
    }

    fn literal(self, _: Literal<'de>) -> Result<Seen<'de>> {
        Ok(Seen::Other(Kind::String))
    }

    fn rare(self, value: Rare<'_>) -> Result<Seen<'de>> {
        let small = match value {
            Rare::BigInt(bytes) => Rare::big_as_i128(bytes),
            Rare::Numeral(text) => text.parse().ok(),
            _ => None,
        };
        if let Some(small) = small {
            return Ok(Seen::Integer(small));
        }
        Ok(match value {
            Rare::Repaired(_) if !self.lossy => return Err(Error::lone_surrogate()),
            Rare::Repaired(text) => Seen::Str(String::from(text).into()),
            Rare::Binary(_, bytes) => Seen::Bytes(bytes.to_vec().into()),
            #[cfg(feature = "json")]
            _ if matches!(value.kind(), Kind::Integer | Kind::Decimal)
                && self.purpose == Purpose::Value =>
            {
                big(value)
            }
            _ => Seen::Big(value.kind(), None),
        })
    }

    fn array(self, _: &mut S, _: S::Frame) -> Result<Seen<'de>> {
        Ok(Seen::Other(Kind::Array))
    }

    fn object(self, _: &mut S, _: S::Frame) -> Result<Seen<'de>> {
        Ok(Seen::Other(Kind::Object))
    }

    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<Seen<'de>> {
        match wrap {
            Wrap::Class(name) if self.purpose == Purpose::Class => Ok(Seen::Class(name.into())),
            Wrap::Class(_) => source.value(self),
            Wrap::Scope(_) => Ok(Seen::Other(Kind::CodeWithScope)),
        }
    }
}

#[cfg(feature = "json")]
#[cold]
fn big(value: Rare<'_>) -> Seen<'static> {
    let value =
        bjson_types::Extended::from_rare(value).map(bjson_value::Value::from).unwrap_or_default();
    let whole = value.as_i64().map(i128::from).or_else(|| value.as_u64().map(i128::from));
    whole.map_or_else(|| Seen::Big(value.kind(), value.as_f64()), Seen::Integer)
}
