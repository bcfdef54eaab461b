//! Records the value that is written to a doubles-only format, with its members in their original
//! order.
//!
//! YDB sorts the members of an object, but lays out strings and numbers in the order they were
//! written. So a value that is read back from its bytes would not encode to the same bytes.

use crate::{Value, write::Builder};
use bjson_core::{Capabilities, Result, Sink};

/// Forwards each call to a writer, and builds a [`Value`] from what the writer accepted.
#[allow(missing_debug_implementations, reason = "writers do not implement Debug")]
pub struct Recorder<K> {
    writer: K,
    builder: Builder,
}

impl<K> Recorder<K> {
    /// Creates a recorder for the next value of `writer`.
    pub fn new(writer: K) -> Self {
        Self { writer, builder: Builder::default() }
    }

    /// Returns the value that has been written.
    pub fn finish(self) -> Value {
        self.builder.finish()
    }
}

impl<K: Sink> Sink for Recorder<K> {
    type Frame = (K::Frame, usize);

    const TEXTUAL: bool = K::TEXTUAL;
    const ONLY_DOUBLES: bool = true;

    fn capabilities(&self) -> Capabilities {
        self.writer.capabilities()
    }

    fn null(&mut self) -> Result<()> {
        self.writer.null()?;
        self.builder.null()
    }

    fn bool(&mut self, value: bool) -> Result<()> {
        self.writer.bool(value)?;
        self.builder.bool(value)
    }

    fn i64(&mut self, value: i64) -> Result<()> {
        self.writer.i64(value)?;
        self.builder.f64(value as f64)
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        self.writer.f64(value)?;
        self.builder.f64(value)
    }

    fn str(&mut self, value: &str) -> Result<()> {
        self.writer.str(value)?;
        self.builder.str(value)
    }

    fn begin_array(&mut self, len: Option<usize>) -> Result<Self::Frame> {
        Ok((self.writer.begin_array(len)?, self.builder.begin_array(len)?))
    }

    fn item(&mut self, frame: &mut Self::Frame) -> Result<()> {
        self.writer.item(&mut frame.0)
    }

    fn end_array(&mut self, frame: Self::Frame) -> Result<()> {
        self.writer.end_array(frame.0)?;
        self.builder.end_array(frame.1)
    }

    fn begin_object(&mut self) -> Result<Self::Frame> {
        Ok((self.writer.begin_object()?, self.builder.begin_object()?))
    }

    fn key(&mut self, frame: &mut Self::Frame, key: &str) -> Result<()> {
        self.writer.key(&mut frame.0, key)?;
        self.builder.key(&mut frame.1, key)
    }

    fn end_object(&mut self, frame: Self::Frame) -> Result<()> {
        self.writer.end_object(frame.0)?;
        self.builder.end_object(frame.1)
    }
}
