//! A serde deserializer that owns the bytes of its document.

use super::Deserializer;
use crate::{Codec, ops};
use alloc::vec::Vec;
use bjson_core::{Error, ErrorKind, Result, Sink};
use bjson_types::serde_support::RoundedDoubles;
use core::fmt;
use std::io::Read;

/// A serde deserializer for the one document of a reader, which `Deserializer::from_reader` makes. It
/// is `&mut ReaderDeserializer` that implements serde's trait.
pub struct ReaderDeserializer<C, R> {
    codec: C,
    reader: R,
    bytes: Vec<u8>,
    /// What `end` answers, once the document has been read.
    ended: Option<Result<()>>,
    /// It is kept for a root that serde reads from its buffer afterwards.
    rounded: Option<RoundedDoubles>,
}

impl<C: Codec> Deserializer<'_, C> {
    /// Reads `reader` to its end, and gives a deserializer for that one document, with the default
    /// options.
    ///
    /// # Errors
    /// If the reader fails or gives more than the limit for a document, or if the first bytes of the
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

    /// The reader, which is at its end.
    pub fn get_ref(&self) -> &R {
        &self.reader
    }

    /// The reader, which is at its end.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// Returns the reader, which is at its end.
    pub fn into_inner(self) -> R {
        self.reader
    }

    /// Checks that the document has been read, and that nothing follows it.
    ///
    /// # Errors
    /// If it has not, or if more bytes follow.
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
