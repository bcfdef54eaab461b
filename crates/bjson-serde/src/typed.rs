//! A value with a class name.

use alloc::string::String;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A value with the name of a Java class, which fastjson2 needs in order to build that class.
///
/// Decoding skips class names unless a `Typed` asks for one. Other formats have none, so there the
/// name is a loss.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typed<T> {
    /// The class, like `com.example.Order`.
    pub class: String,
    /// The value.
    pub value: T,
}

impl<T> Typed<T> {
    /// `value` as an object of `class`.
    pub fn new(class: impl Into<String>, value: T) -> Self {
        Self { class: class.into(), value }
    }
}

/// Any other serializer makes this the wrapper of typed JSON.
#[derive(Serialize, Deserialize)]
#[serde(rename = "$bjson::Typed")]
enum Spelled<N, T> {
    #[serde(rename = "$typed")]
    Typed { name: N, value: T },
}

impl<T: Serialize> Serialize for Typed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Spelled::Typed { name: &self.class, value: &self.value }.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Typed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Spelled::deserialize(deserializer)
            .map(|Spelled::Typed { name, value }| Self { class: name, value })
    }
}
