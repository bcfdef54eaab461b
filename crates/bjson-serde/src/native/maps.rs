//! Support for maps whose keys, values or both are stored as the format's native types.

use super::sealed::{Form, Sealed};
use super::{Native, PointInTime, Read, Written};
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::{fmt, marker::PhantomData};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Allows ordinary types as the keys or values of a native map. They are stored in the usual way.
macro_rules! ordinary {
    ($($type:ty)*) => {$(
        impl Sealed for $type {
            fn write<S: Serializer>(&self, _: Form, serializer: S) -> Result<S::Ok, S::Error> {
                self.serialize(serializer)
            }

            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Self::deserialize(deserializer)
            }
        }
    )*};
}

ordinary!(bool char String f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! map {
    ($map:ty, $($bounds:tt)*) => {
        impl<V: Native, $($bounds)*> Sealed for $map {
            fn write<S: Serializer>(&self, form: Form, serializer: S) -> Result<S::Ok, S::Error> {
                let entries = self.iter();
                serializer.collect_map(
                    entries.map(|(key, value)| (Written(key, Form::Default), Written(value, form))),
                )
            }

            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Ok(entries(deserializer)?.map(|(Read(key), Read(value))| (key, value)).collect())
            }
        }

        impl<V: PointInTime, $($bounds)*> PointInTime for $map {}
    };
}

map!(BTreeMap<K, V>, K: Native + Ord);
#[cfg(feature = "std")]
map!(
    std::collections::HashMap<K, V, H>,
    K: Native + Eq + core::hash::Hash,
    H: core::hash::BuildHasher + Default
);

/// Reads a map as a list of its entries.
fn entries<'de, K: Deserialize<'de>, V: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<alloc::vec::IntoIter<(K, V)>, D::Error> {
    deserializer.deserialize_map(Entries(PhantomData)).map(Vec::into_iter)
}

struct Entries<K, V>(PhantomData<(K, V)>);

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for Entries<K, V> {
    type Value = Vec<(K, V)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        core::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// Stores the keys of any map as the format's native types, when used as
/// `#[serde(with = "…::native::keys")]`. The values use their own `Serialize` and `Deserialize`.
pub mod keys {
    use super::{Deserialize, Deserializer, Form, Native, Read, Serialize, Serializer, Written};

    /// Serializes `map` with native keys.
    ///
    /// # Errors
    /// Returns any error from the serializer.
    pub fn serialize<'a, K: Native + 'a, V: Serialize + 'a, S: Serializer>(
        map: impl IntoIterator<Item = (&'a K, &'a V)>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let entries = map.into_iter();
        serializer.collect_map(entries.map(|(key, value)| (Written(key, Form::Default), value)))
    }

    /// Deserializes a map with native keys.
    ///
    /// # Errors
    /// Returns an error if the deserializer fails, or if a key is out of range for the Rust type.
    pub fn deserialize<'de, M, K: Native, V: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<M, D::Error>
    where
        M: IntoIterator<Item = (K, V)> + FromIterator<(K, V)>,
    {
        Ok(super::entries(deserializer)?.map(|(Read(key), value)| (key, value)).collect())
    }
}

/// Stores the values of any map as the format's native types, when used as
/// `#[serde(with = "…::native::values")]`. The keys use their own `Serialize` and `Deserialize`.
pub mod values {
    use super::{Deserialize, Deserializer, Form, Native, Read, Serialize, Serializer, Written};

    /// Serializes `map` with native values.
    ///
    /// # Errors
    /// Returns any error from the serializer.
    pub fn serialize<'a, K: Serialize + 'a, V: Native + 'a, S: Serializer>(
        map: impl IntoIterator<Item = (&'a K, &'a V)>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let entries = map.into_iter();
        serializer.collect_map(entries.map(|(key, value)| (key, Written(value, Form::Default))))
    }

    /// Deserializes a map with native values.
    ///
    /// # Errors
    /// Returns an error if the deserializer fails, or if a value is out of range for the Rust type.
    pub fn deserialize<'de, M, K: Deserialize<'de>, V: Native, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<M, D::Error>
    where
        M: IntoIterator<Item = (K, V)> + FromIterator<(K, V)>,
    {
        Ok(super::entries(deserializer)?.map(|(key, Read(value))| (key, value)).collect())
    }
}
