//! A serde type that accepts any value, regardless of which type it requested from the
//! deserializer, and keeps only a hash of it.

use serde::de::{Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The type to request for every value. All hints except `Any` request an `Option` of that type,
/// which exercises the reader's fast paths for null and for the type.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each is named after a `deserialize_` method")]
pub enum Hint {
    Any,
    Bool,
    I64,
    F64,
    Str,
    Seq,
    Map,
}

thread_local! {
    /// The hint is thread-local because the entry points do not take a seed, and a separate type
    /// for each hint would compile every reader seven times.
    pub(crate) static HINT: Cell<Hint> = const { Cell::new(Hint::Any) };
}

/// A hash of a value. Unlike `IgnoredAny`, this visits each value, and so follows references.
/// Numbers are hashed by value, regardless of type.
pub(crate) struct Digest(pub(crate) u64);

impl<'de> Deserialize<'de> for Digest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        HINT.get().deserialize(deserializer).map(Self)
    }
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'de> DeserializeSeed<'de> for Hint {
    type Value = u64;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<u64, D::Error> {
        match self {
            Self::Any => deserializer.deserialize_any(self),
            _ => deserializer.deserialize_option(self),
        }
    }
}

macro_rules! scalars {
    ($($method:ident($value:ident: $type:ty) => $part:expr,)*) => {$(
        fn $method<E>(self, $value: $type) -> Result<u64, E> {
            Ok(digest($part))
        }
    )*};
}

impl<'de> Visitor<'de> for Hint {
    type Value = u64;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("anything")
    }

    scalars! {
        visit_bool(value: bool) => value,
        visit_i64(value: i64) => i128::from(value),
        visit_u64(value: u64) => i128::from(value),
        visit_i128(value: i128) => value,
        visit_str(value: &str) => value,
        visit_bytes(value: &[u8]) => value,
    }

    fn visit_u128<E: serde::de::Error>(self, value: u128) -> Result<u64, E> {
        value.try_into().map_or_else(|_| self.visit_f64(value as f64), |fits| self.visit_i128(fits))
    }

    fn visit_f64<E>(self, value: f64) -> Result<u64, E> {
        let whole = bjson_core::to_integer::<i128>(value);
        Ok(whole.map_or_else(|| digest(value.to_bits()), digest))
    }

    fn visit_unit<E>(self) -> Result<u64, E> {
        Ok(0)
    }

    fn visit_none<E>(self) -> Result<u64, E> {
        Ok(0)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<u64, D::Error> {
        match self {
            Self::Any => deserializer.deserialize_any(self),
            Self::Bool => deserializer.deserialize_bool(self),
            Self::I64 => deserializer.deserialize_i64(self),
            Self::F64 => deserializer.deserialize_f64(self),
            Self::Str => deserializer.deserialize_str(self),
            Self::Seq => deserializer.deserialize_seq(self),
            Self::Map => deserializer.deserialize_map(self),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<u64, A::Error> {
        let mut all = 1;
        while let Some(item) = items.next_element_seed(self)? {
            all = digest((all, item));
        }
        Ok(all)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<u64, A::Error> {
        let mut all = 2;
        while let Some(member) = members.next_entry_seed(Self::Any, self)? {
            all = digest((all, member));
        }
        Ok(all)
    }
}
