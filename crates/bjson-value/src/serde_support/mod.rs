//! serde support for [`Value`]. A value passes through bjson's own serializer and deserializer
//! unchanged. Other serializers see typed JSON wrappers for the types that serde's data model
//! does not have.

mod de;
mod ser;

use crate::{Reader, Value, write};
use bjson_core::{Error, Limits, Result};
use bjson_serde::{Config, Deserializer};
use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};

/// Turns any Rust value into a [`Value`].
///
/// **This function is not tied to a format, and is human-readable like JSON.** BSON, Smile and
/// fastjson2 are not human-readable, so some types, like `Ipv4Addr` and `Uuid`, have a different
/// form there. If you `encode` this `Value`, `from_slice` cannot read those types back. Use
/// `Options::to_value` to match the format.
///
/// # Errors
/// If the value fails to serialize.
///
/// # Examples
/// ```
/// # use bjson_value::{to_value, value};
/// assert_eq!(to_value(&("tea", std::net::Ipv4Addr::LOCALHOST))?, value!(["tea", "127.0.0.1"]));
/// # Ok::<(), bjson_core::Error>(())
/// ```
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value> {
    write::build(false, |out| bjson_serde::serialize(value, out, &Limits::new()))
}

/// Builds a Rust value from a [`Value`], from which it may borrow. It follows fastjson2's
/// references, whose paths start at `value`.
///
/// **This function is not tied to a format, and is human-readable like JSON.** BSON, Smile and
/// fastjson2 are not human-readable, so some types, like `Ipv4Addr`, have a different form
/// there. This function fails on those types if the `Value` was decoded from the output of
/// `to_vec`. Use `Options::from_value` to match the format.
///
/// # Errors
/// If the value does not match `T`.
///
/// # Examples
/// ```
/// # use bjson_value::{from_value, value};
/// assert_eq!(from_value::<(&str, u8)>(&value!(["tea", 3]))?, ("tea", 3));
/// # Ok::<(), bjson_core::Error>(())
/// ```
pub fn from_value<'de, T: Deserialize<'de>>(value: &'de Value) -> Result<T> {
    let limits = Limits::new();
    bjson_serde::deserialize(&mut Reader::new(value, &limits), limits.serde_depth, false)
}

macro_rules! read_value {
    ($value:ident, $method:ident $arguments:tt) => {
        Deserializer::new(Reader::new($value, &Limits::new()), Config::default(), None).$method $arguments
    };
}

/// Deserializes in the same way as [`from_value`].
///
/// ```
/// # use bjson_value::value;
/// use serde::Deserialize;
///
/// assert_eq!(Vec::<u8>::deserialize(&value!([1, 2]))?, [1, 2]);
/// # Ok::<(), bjson_core::Error>(())
/// ```
impl<'de> serde::Deserializer<'de> for &'de Value {
    type Error = Error;

    bjson_serde::forward_deserializer!(read_value);
}

impl<'de> IntoDeserializer<'de, Error> for &'de Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
