//! serde's own types for a format, and the steps of the serde entry points.

mod deserializer;
mod serializer;

pub use deserializer::Deserializer;
pub use serializer::Serializer;

use crate::{Codec, Settings, ops};
use bjson_core::{Error, ErrorKind, Result, Sink, Source};
use bjson_serde::Config;
use bjson_types::Adapter;
use bjson_value::Value;
use core::marker::PhantomData;
use serde::{Deserialize, Serialize};

impl Settings {
    /// The options of the deserializer.
    #[inline]
    pub(crate) const fn for_deserializer(&self) -> Config {
        let mut config = Config::new(self.limits.serde_depth);
        config.lossy = self.lossy;
        config.human_readable = self.human_readable;
        config.exact_decimals = self.exact_decimals;
        config
    }

    /// The options of the serializer.
    #[inline]
    pub(crate) const fn for_serializer(&self) -> Config {
        let mut config = Config::new(self.limits.depth);
        config.human_readable = self.human_readable;
        config.typed_keys = self.typed_keys;
        config.class_variants = self.class_variants;
        config.class_structs = self.class_structs;
        config
    }
}

/// Writes a Rust value as the next value of `out`.
///
/// # Errors
/// On a loss, or if the value fails to serialize.
#[inline]
pub fn serialize<T: Serialize + ?Sized, K: Sink>(
    value: &T,
    out: &mut Adapter<K>,
    settings: &Settings,
) -> Result<()> {
    value.serialize(bjson_serde::Serializer::new(out, &settings.for_serializer()))
}

/// The `Value` that a Rust value is once it is stored in a format.
///
/// # Errors
/// On a loss, or if the value fails to serialize.
pub fn to_value<C: Codec, T: Serialize + ?Sized>(codec: &C, value: &T) -> Result<Value> {
    // The format's own writer and reader decide, so the two ways cannot differ. The value goes
    // inside an object, since BSON has no other root.
    let bytes = ops::collect(codec, ops::TYPICAL_SIZE, |out, settings| {
        let mut frame = out.begin_object()?;
        out.key(&mut frame, "")?;
        serialize(value, out, settings)?;
        out.sink.end_object(frame)
    })?;
    read_only_member(codec, &bytes).map_err(|error| error.in_format(C::NAME))
}

fn read_only_member<C: Codec>(codec: &C, bytes: &[u8]) -> Result<Value> {
    let mut reader = codec.new_reader(bytes)?;
    let no_object =
        || Error::new(ErrorKind::Invalid, "the reader finds no object where one was written");
    let mut frame = reader.try_object()?.ok_or_else(no_object)?;
    reader.next_key(&mut frame, false)?;
    Value::from_source(&mut reader, codec.settings().lossy)
}

/// Builds a Rust value from a `Value` that came from a format.
///
/// # Errors
/// If the value is not what `T` takes.
pub fn from_value<'de, C: Codec, T: Deserialize<'de>>(codec: &C, value: &'de Value) -> Result<T> {
    let settings = codec.settings();
    let mut config = settings.for_deserializer();
    config.human_readable.get_or_insert(C::Writer::TEXTUAL);
    let mut reader = bjson_value::Reader::new(value, &settings.limits).lossy(settings.lossy);
    bjson_serde::deserialize_seed(&mut reader, &config, PhantomData)
}
