//! serde for [`Value`]. Through bjson's own serializer and deserializer nothing changes; any other
//! sees the wrappers of typed JSON for what its data model lacks.

mod de;
mod ser;

use crate::{Reader, Value, write};
use bjson_core::{Error, Limits, Result};
use bjson_serde::{Config, Deserializer};
use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};

/// Turns any Rust value into a [`Value`].
///
/// **It knows no format, and is human-readable, as JSON is.** BSON, Smile and fastjson2 are not, and
/// some types, like `Ipv4Addr` and `Uuid`, have another form there. `from_slice` cannot read those
/// from what `encode` makes of this `Value`. `Options::to_value` follows the format.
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
/// **It knows no format, and is human-readable, as JSON is.** BSON, Smile and fastjson2 are not, and
/// some types, like `Ipv4Addr`, have another form there. So it fails on those in a `Value` that
/// `decode` has made from what `to_vec` wrote. `Options::from_value` follows the format.
///
/// # Errors
/// If the value is not what `T` takes.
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

/// Reads as [`from_value`] does.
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
