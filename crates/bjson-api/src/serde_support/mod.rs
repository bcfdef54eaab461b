//! serde's own types for a format, and the steps of the serde entry points.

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
    /// The options of the deserializer.
    #[inline]
    pub(crate) const fn for_deserializer(&self) -> Config {
        let mut config = Config::new(self.limits.serde_depth);
        config.lossy = self.lossy;
        config.human_readable = self.human_readable;
        config.exact_decimals = self.exact_decimals;
        config.strict_types = self.strict_types;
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
    if C::Writer::ONLY_DOUBLES {
        let mut writer = codec.new_writer(alloc::vec::Vec::new());
        writer.begin_document();
        let mut out = Adapter::new(Recorder::new(writer), C::NAME, codec.settings().lossy);
        let written = out.document(|out| serialize(value, out, codec.settings()));
        return written.map(|()| out.sink.finish()).map_err(|error| error.in_format(C::NAME));
    }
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
    if C::Writer::VERBATIM_NUMBERS {
        return Value::from_spelled(&mut reader, codec.settings().lossy);
    }
    Value::from_source(&mut reader, codec.settings().lossy)
}

/// Puts the place of an edit before the path of an error in its new value. A query has no one place.
#[cold]
pub fn at_path(error: Error, path: &impl bjson_text::AsPath) -> Error {
    let Ok(path) = path.as_path() else { return error };
    path.steps().iter().rev().cloned().fold(error, Error::within)
}

/// Makes a `Value` behave as the format of `C` does.
struct StoredIn<C>(PhantomData<C>);

impl<C: Codec> Origin for StoredIn<C> {
    const QUIRKS: Quirks = C::Reader::QUIRKS;
}

/// Builds a Rust value from a `Value` that came from a format.
///
/// # Errors
/// If the value is not what `T` takes.
pub fn from_value<'de, C: Codec, T: Deserialize<'de>>(codec: &C, value: &'de Value) -> Result<T> {
    let settings = codec.settings();
    let mut reader = bjson_value::Reader::<StoredIn<C>>::with_origin(value, &settings.limits)
        .lossy(settings.lossy);
    bjson_serde::deserialize_with(&mut reader, &settings.for_deserializer())
}
