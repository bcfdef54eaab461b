//! A format's serde `Serializer` and `Deserializer`, and the building blocks of the serde
//! entry points.

mod deserializer;
#[cfg(feature = "std")]
mod read_one;
#[cfg(feature = "std")]
mod reader;
mod serializer;

pub use deserializer::Deserializer;
pub use serializer::Serializer;
#[cfg(feature = "std")]
pub use {read_one::read_one, reader::ReaderDeserializer};

use crate::{Codec, Settings, ops};
use bjson_core::{Encoder, Error, ErrorKind, Quirks, Result, Sink, Source};
use bjson_serde::Config;
use bjson_types::Adapter;
use bjson_value::{Origin, Recorder, Value};
use core::marker::PhantomData;
use serde::{Deserialize, Serialize};

impl Settings {
    /// Returns the deserializer's configuration.
    #[inline]
    pub(crate) const fn for_deserializer(&self) -> Config {
        let mut config = Config::new(self.limits.serde_depth);
        config.lossy = self.lossy;
        config.human_readable = self.human_readable;
        config.exact_decimals = self.exact_decimals;
        config.strict_types = self.strict_types;
        config
    }

    /// Returns the serializer's configuration.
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

/// Converts a Rust value to the `Value` that the format would store for it.
///
/// # Errors
/// On a loss, or if the value fails to serialize.
pub fn to_value<C: Codec, T: Serialize + ?Sized>(codec: &C, value: &T) -> Result<Value> {
    if C::Writer::ONLY_DOUBLES {
        let mut writer = codec.new_writer(alloc::vec::Vec::new());
        writer.begin_document();
        let mut out = Adapter::new(Recorder::new(writer), C::NAME, codec.settings().lossy);
        let written = out.document(|out| serialize(value, out, codec.settings()));
        return written.map(|()| out.sink.finish()).map_err(|error| error.in_format(C::NAME));
    }
    // Use the format's own writer and reader, so that the result always matches what is
    // stored. The value is wrapped in an object, because BSON allows no other root.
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
        || Error::new(ErrorKind::Invalid, "the reader did not find the object that was written");
    let mut frame = reader.try_object()?.ok_or_else(no_object)?;
    reader.next_key(&mut frame, false)?;
    if C::Writer::VERBATIM_NUMBERS {
        return Value::from_spelled(&mut reader, codec.settings().lossy);
    }
    Value::from_source(&mut reader, codec.settings().lossy)
}

/// Prepends an edit's path to the path of an error in its new value. A query has no single
/// path, so its errors are left unchanged.
#[cold]
pub fn at_path(error: Error, path: &impl bjson_text::AsPath) -> Error {
    let Ok(path) = path.as_path() else { return error };
    path.steps().iter().rev().cloned().fold(error, Error::within)
}

/// Makes a `Value` behave as if it were read from the format `C`.
struct StoredIn<C>(PhantomData<C>);

impl<C: Codec> Origin for StoredIn<C> {
    const QUIRKS: Quirks = C::Reader::QUIRKS;
}

/// Builds a Rust value from a `Value` that came from a format.
///
/// # Errors
/// If the value does not match `T`.
pub fn from_value<'de, C: Codec, T: Deserialize<'de>>(codec: &C, value: &'de Value) -> Result<T> {
    let settings = codec.settings();
    let mut reader = bjson_value::Reader::<StoredIn<C>>::with_origin(value, &settings.limits)
        .lossy(settings.lossy);
    bjson_serde::deserialize_with(&mut reader, &settings.for_deserializer())
}
