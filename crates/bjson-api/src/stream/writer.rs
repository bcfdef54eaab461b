//! Writes a stream of documents to a `Write`.

use crate::{Codec, Settings, ops};
use alloc::vec::Vec;
use bjson_core::{Encoder, Error, ErrorKind, Result};
use bjson_types::{Adapter, Losses};
use core::fmt;
use std::io::Write;

/// Writes one document after another, each with a single call to `write_all`. If a document
/// cannot be encoded, nothing is written for it, and more documents can still follow.
pub struct StreamWriter<W, C: Codec> {
    writer: W,
    out: Adapter<C::Writer>,
    settings: Settings,
    broken: bool,
}

impl<W: Write, C: Codec> StreamWriter<W, C> {
    #[doc(hidden)]
    pub fn of(writer: W, codec: &C) -> Self {
        Self {
            writer,
            out: ops::adapter(codec, Vec::new()),
            settings: *codec.settings(),
            broken: false,
        }
    }

    /// Writes a Rust value.
    ///
    /// # Errors
    /// On a loss, if the value fails to serialize, or if the writer fails.
    #[cfg(feature = "serde")]
    pub fn serialize<T: serde::Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.document(|out, settings| crate::serde_support::serialize(value, out, settings))
    }

    /// Writes a `Value`.
    ///
    /// # Errors
    /// On a loss, or if the writer fails.
    pub fn encode(&mut self, value: &bjson_value::Value) -> Result<()> {
        self.document(|out, settings| value.write_to(out, &settings.limits))
    }

    /// Parses one JSON value and writes it.
    ///
    /// # Errors
    /// If the text is malformed, on a loss, or if the writer fails.
    pub fn write_json(&mut self, json: &str) -> Result<()> {
        self.document(|out, settings| ops::copy_json(json, out, settings))
    }

    /// Returns what has been lost so far, if losses are allowed.
    pub fn losses(&self) -> &Losses {
        self.out.losses()
    }

    /// Returns a reference to the writer, which has received every document so far.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    /// Returns a mutable reference to the writer. Any bytes written to it directly become part
    /// of the stream, between two documents.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.writer
    }

    /// Flushes the writer.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn flush(&mut self) -> Result<()> {
        Ok(self.writer.flush()?)
    }

    /// Ends the stream, flushes the writer and returns it.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn finish(mut self) -> Result<W> {
        self.out.sink.end_stream();
        self.drain()?;
        self.flush().map(|()| self.writer)
    }

    fn document(
        &mut self,
        write: impl FnOnce(&mut Adapter<C::Writer>, &Settings) -> Result<()>,
    ) -> Result<()> {
        let written = ops::write_document(&mut self.out, |out| write(out, &self.settings));
        written.map_err(|error| error.in_format(C::NAME))?;
        self.drain()
    }

    fn drain(&mut self) -> Result<()> {
        let bytes = self.out.sink.output();
        let written = match self.broken {
            true => {
                Err(Error::new(ErrorKind::Io, "an earlier write failed, perhaps within a document"))
            }
            false => self.writer.write_all(bytes).map_err(Error::from),
        };
        bytes.clear();
        self.broken = written.is_err();
        written
    }
}

impl<W, C: Codec> fmt::Debug for StreamWriter<W, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamWriter").field("losses", self.out.losses()).finish_non_exhaustive()
    }
}
