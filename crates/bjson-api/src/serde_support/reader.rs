//! A serde deserializer that owns the bytes of its document.

use super::Deserializer;
use crate::{Codec, ops};
use alloc::vec::Vec;
use bjson_core::{Error, ErrorKind, Result, Sink};
use bjson_types::serde_support::RoundedDoubles;
use core::fmt;
use std::io::Read;

/// A serde deserializer for a single document from a reader, created by
/// `Deserializer::from_reader`. serde's trait is implemented for `&mut ReaderDeserializer`.
pub struct ReaderDeserializer<C, R> {
    codec: C,
    reader: R,
    bytes: Vec<u8>,
    /// The result that `end` returns, once the document has been read.
    ended: Option<Result<()>>,
    /// This is kept in case serde buffers the root value and reads it afterwards.
    rounded: Option<RoundedDoubles>,
}

impl<C: Codec> Deserializer<'_, C> {
    /// Reads `reader` to the end, and returns a deserializer with the default options for that one
    /// document.
    ///
    /// # Errors
    /// If the reader fails, its input exceeds the document size limit, or the first bytes of the
    /// document are malformed.
    pub fn from_reader<R: Read>(reader: R) -> Result<ReaderDeserializer<C, R>> {
        ReaderDeserializer::of(C::default(), reader)
    }
}

impl<C: Codec, R: Read> ReaderDeserializer<C, R> {
    #[doc(hidden)]
    pub fn of(codec: C, mut reader: R) -> Result<Self> {
        let bytes = ops::read_all(&mut reader, codec.settings()).map_err(named::<C>)?;
        Deserializer::of(&codec, &bytes)?;
        Ok(Self { codec, reader, bytes, ended: None, rounded: None })
    }

    /// Returns a reference to the reader, which has been read to the end.
    pub fn get_ref(&self) -> &R {
        &self.reader
    }

    /// Returns a mutable reference to the reader, which has been read to the end.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// Returns the reader, which has been read to the end.
    pub fn into_inner(self) -> R {
        self.reader
    }

    /// Checks that the document has been read, and that nothing follows it.
    ///
    /// # Errors
    /// If the document has not been read, or there are trailing bytes.
    pub fn end(&mut self) -> Result<()> {
        self.ended.clone().unwrap_or_else(|| Deserializer::of(&self.codec, &self.bytes)?.end())
    }

    fn read<'de, T>(
        &'de mut self,
        read: impl FnOnce(&mut Deserializer<'de, C>) -> Result<T>,
    ) -> Result<T> {
        if self.ended.is_some() {
            return Err(named::<C>(Error::new(ErrorKind::Mismatch, bjson_serde::READ_ONCE)));
        }
        let mut deserializer = Deserializer::of(&self.codec, &self.bytes)?;
        let value = read(&mut deserializer);
        self.ended = Some(deserializer.end());
        self.rounded = deserializer.0.into_rounded();
        value
    }
}

#[cold]
fn named<C: Codec>(error: Error) -> Error {
    error.in_format(C::NAME)
}

macro_rules! pass_on {
    ($this:ident, $method:ident $arguments:tt) => {
        $this.read(|deserializer| deserializer.$method $arguments)
    };
}

impl<'de, C: Codec, R: Read> serde::Deserializer<'de> for &'de mut ReaderDeserializer<C, R> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        self.codec.settings().human_readable.unwrap_or(C::Writer::TEXTUAL)
    }

    bjson_serde::forward_deserializer!(pass_on);
}

impl<C: Codec, R> fmt::Debug for ReaderDeserializer<C, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReaderDeserializer").field("format", &C::NAME).finish_non_exhaustive()
    }
}
