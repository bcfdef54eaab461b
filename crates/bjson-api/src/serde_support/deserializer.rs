//! A format's serde deserializer.

use crate::Codec;
use bjson_core::{Error, Result};
use core::fmt;

/// A serde deserializer for one document. serde's trait is implemented for `&mut Deserializer`.
pub struct Deserializer<'de, C: Codec>(pub(super) bjson_serde::Deserializer<C::Reader<'de>>);

impl<'de, C: Codec> Deserializer<'de, C> {
    /// Creates a deserializer with the default options for the document in `bytes`.
    ///
    /// # Errors
    /// If the first bytes of the document are malformed.
    pub fn from_slice(bytes: &'de [u8]) -> Result<Self> {
        Self::of(&C::default(), bytes)
    }

    #[doc(hidden)]
    pub fn of(codec: &C, bytes: &'de [u8]) -> Result<Self> {
        let reader = codec.new_reader(bytes).map_err(|error| error.in_format(C::NAME))?;
        let config = codec.settings().for_deserializer();
        Ok(Self(bjson_serde::Deserializer::new(reader, config, Some(C::NAME))))
    }

    /// Checks that the document has been read, and that nothing follows it.
    ///
    /// # Errors
    /// If the document has not been read, or there are trailing bytes.
    pub fn end(&mut self) -> Result<()> {
        self.0.end()
    }
}

macro_rules! pass_on {
    ($this:ident, $method:ident $arguments:tt) => {
        $this.0.$method $arguments
    };
}

impl<'de, C: Codec> serde::Deserializer<'de> for &mut Deserializer<'de, C> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        self.0.is_readable()
    }

    bjson_serde::forward_deserializer!(pass_on);
}

impl<C: Codec> fmt::Debug for Deserializer<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").field("format", &C::NAME).finish_non_exhaustive()
    }
}
