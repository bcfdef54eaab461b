//! The building blocks of the entry points.
#![allow(clippy::missing_errors_doc, reason = "the entry points document how each of these fails")]

use crate::{Codec, Settings};
use alloc::{string::String, vec::Vec};
use bjson_core::{Encoder, Result, Sink, Source};
use bjson_text::{Lexer, Printer, TypedLexer};
use bjson_types::{Adapter, Losses};
use bjson_value::Value;

/// The capacity of a new buffer when the document's size is unknown. Most records fit in it.
pub const TYPICAL_SIZE: usize = 448;

/// Creates the format's writer, which appends to `out`, wrapped in the `Adapter` that handles
/// losses.
#[inline]
pub fn adapter<C: Codec>(codec: &C, out: Vec<u8>) -> Adapter<C::Writer> {
    Adapter::new(codec.new_writer(out), C::NAME, codec.settings().lossy)
}

/// Appends the value that `write` writes as one document. If that fails, nothing is appended.
#[inline]
pub fn write_document<K: Encoder>(
    out: &mut Adapter<K>,
    write: impl FnOnce(&mut Adapter<K>) -> Result<()>,
) -> Result<()> {
    let start = out.sink.buffer().reclaim();
    out.sink.begin_document();
    let written = out.document(write).and_then(|()| out.sink.end_document());
    if written.is_err() {
        out.sink.abandon_document();
        out.sink.buffer().truncate(start);
    }
    written
}

/// Appends a standalone document to the caller's buffer.
#[inline]
pub fn append<C: Codec>(
    codec: &C,
    buffer: &mut Vec<u8>,
    write: impl FnOnce(&mut Adapter<C::Writer>, &Settings) -> Result<()>,
) -> Result<Losses> {
    /// Returns the buffer to the caller, even if a `Serialize` implementation panics.
    struct Loan<'a, K: Encoder>(&'a mut Vec<u8>, Adapter<K>);

    impl<K: Encoder> Drop for Loan<'_, K> {
        #[inline]
        fn drop(&mut self) {
            core::mem::swap(self.0, self.1.sink.output());
        }
    }

    let out = adapter(codec, core::mem::take(buffer));
    let Loan(_, out) = &mut Loan(buffer, out);
    write_alone(codec, out, write).map(|()| out.take_losses())
}

/// Writes a standalone document into a new buffer with room for about `size` bytes.
#[inline]
pub fn collect<C: Codec>(
    codec: &C,
    size: usize,
    write: impl FnOnce(&mut Adapter<C::Writer>, &Settings) -> Result<()>,
) -> Result<Vec<u8>> {
    // Short writes need some spare capacity past their end.
    let mut out = adapter(codec, Vec::with_capacity(size + 64));
    write_alone(codec, &mut out, write).map(|()| core::mem::take(out.sink.output()))
}

#[inline]
fn write_alone<C: Codec>(
    codec: &C,
    out: &mut Adapter<C::Writer>,
    write: impl FnOnce(&mut Adapter<C::Writer>, &Settings) -> Result<()>,
) -> Result<()> {
    write_document(out, |out| write(out, codec.settings()))
        .map_err(|error| error.in_format(C::NAME))?;
    out.sink.end_stream();
    Ok(())
}

/// Copies the whole of `source`.
#[inline]
pub fn copy<'de, K: Sink>(mut source: impl Source<'de>, out: &mut Adapter<K>) -> Result<()> {
    out.copy(&mut source)?;
    source.finish()
}

/// Copies a `Value`.
pub fn copy_value<K: Sink>(value: &Value, out: &mut Adapter<K>, settings: &Settings) -> Result<()> {
    copy(bjson_value::Reader::new(value, &settings.limits).lossy(settings.lossy), out)
}

/// Copies JSON text.
#[inline]
pub fn copy_json<K: Sink>(json: &str, out: &mut Adapter<K>, settings: &Settings) -> Result<()> {
    let lexer = Lexer::new(json, settings.syntax(), &settings.limits);
    copy(lexer, out).map_err(|error| error.in_format("JSON"))
}

/// Copies typed JSON.
pub fn copy_typed_json<K: Sink>(
    json: &str,
    out: &mut Adapter<K>,
    settings: &Settings,
) -> Result<()> {
    let lexer = TypedLexer::new(json, settings.syntax(), &settings.limits);
    copy(lexer, out).map_err(|error| error.in_format("JSON"))
}

/// Prints a document of `len` bytes as JSON.
#[inline]
pub fn print<'de, const TYPED: bool, S: Source<'de> + Clone>(
    source: &S,
    len: usize,
    settings: &Settings,
) -> Result<String> {
    Printer::<TYPED>::to_string(len + len / 2 + 64, settings.lossy, |out| copy(source.clone(), out))
}

/// Reformats single-line JSON so that each value is on its own line.
pub fn indent(json: &str) -> String {
    let mut text = String::with_capacity(2 * json.len());
    let Ok(()) = bjson_text::pretty::<core::convert::Infallible>(json, 2, |piece| {
        text.push_str(piece);
        Ok(())
    });
    text
}

/// Decodes a document into a `Value`.
pub fn decode<'de>(mut source: impl Source<'de>, settings: &Settings) -> Result<Value> {
    let value = Value::from_source(&mut source, settings.lossy)?;
    source.finish().map(|()| value)
}

/// Deserializes a document into a Rust value.
#[cfg(feature = "serde")]
#[inline]
pub fn deserialize<'de, T: serde::Deserialize<'de>>(
    mut source: impl Source<'de>,
    settings: &Settings,
) -> Result<T> {
    let value = bjson_serde::deserialize_with(&mut source, &settings.for_deserializer());
    if value.is_ok() {
        source.finish()?;
    }
    value
}

/// Reads all the bytes of `reader`, and fails if they exceed the document size limit.
#[cfg(feature = "std")]
pub fn read_all(reader: impl std::io::Read, settings: &Settings) -> Result<Vec<u8>> {
    use std::io::Read;
    let (mut bytes, most) = (Vec::new(), settings.limits.document);
    let mut reader = reader.take(most as u64);
    reader.read_to_end(&mut bytes)?;
    reader.set_limit(1);
    if bytes.len() == most && reader.read_to_end(&mut Vec::new())? > 0 {
        return Err(bjson_core::Limit::Document.exceeded().at(most));
    }
    Ok(bytes)
}
