//! The public deserializer.

use super::{context::ValueDeserializer, read_root};
use crate::Config;
use bjson_core::{Error, ErrorKind, Result, Source};
use bjson_types::serde_support::RoundedDoubles;

/// A deserializer for the root value of a reader. `&mut Deserializer` implements serde's trait.
#[derive(Clone, Debug)]
pub struct Deserializer<S> {
    source: S,
    config: Config,
    format: Option<&'static str>,
    progress: Progress,
    /// Kept here because a tagged or untagged enum at the root reads from serde's buffer after the
    /// call has returned.
    rounded: Option<RoundedDoubles>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Progress {
    Unread,
    Failed,
    Read,
}

impl<'de, S: Source<'de>> Deserializer<S> {
    /// Creates a deserializer for the next value of `source`. Its errors mention `format`.
    pub fn new(source: S, config: Config, format: Option<&'static str>) -> Self {
        Self { source, config, format, progress: Progress::Unread, rounded: None }
    }

    /// Checks that the value has been read, and that nothing follows it.
    ///
    /// # Errors
    /// Returns an error if the value has not been read successfully, or if more bytes follow it.
    pub fn end(&mut self) -> Result<()> {
        let ended = match self.progress {
            Progress::Read => self.source.finish(),
            Progress::Unread => Err(misuse("the document has not been read")),
            Progress::Failed => Err(misuse("an earlier attempt to read the document failed")),
        };
        ended.map_err(|error| self.named(error))
    }

    /// Returns the record of rounded doubles, which the caller must keep alive for as long as the
    /// value may be in serde's buffer.
    #[doc(hidden)]
    pub fn into_rounded(self) -> Option<RoundedDoubles> {
        self.rounded
    }

    /// Returns the same value as serde's `is_human_readable`.
    pub fn is_readable(&self) -> bool {
        self.config.human_readable.unwrap_or(S::QUIRKS.textual)
    }

    #[inline]
    fn read<T>(
        &mut self,
        read: impl FnOnce(ValueDeserializer<'_, 'de, S>) -> Result<T>,
    ) -> Result<T> {
        if self.progress != Progress::Unread {
            return Err(self.named(misuse(READ_ONCE)));
        }
        self.progress = Progress::Failed;
        let value = read_root(&mut self.source, &self.config, &mut self.rounded, read)
            .map_err(|error| self.named(error))?;
        self.progress = Progress::Read;
        Ok(value)
    }

    #[cold]
    fn named(&self, error: Error) -> Error {
        match self.format {
            Some(format) => error.in_format(format),
            None => error,
        }
    }
}

/// The error message for an attempt to read a second value from one deserializer.
pub const READ_ONCE: &str = "a deserializer reads its document only once; \
                             in a format that has streams, `documents` reads one after another";

#[cold]
fn misuse(cause: &'static str) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}

/// Defines every `deserialize_*` method of a `serde::Deserializer<'de>` in terms of the macro
/// `$forward`, which receives `self` and the call to forward.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_deserializer {
    ($forward:ident) => {
        $crate::forward_deserializer! { $forward:
            deserialize_any() deserialize_bool() deserialize_char() deserialize_f32()
            deserialize_f64() deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
            deserialize_i128() deserialize_u8() deserialize_u16() deserialize_u32()
            deserialize_u64() deserialize_u128() deserialize_str() deserialize_string()
            deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
            deserialize_seq() deserialize_map() deserialize_identifier() deserialize_ignored_any()
            deserialize_unit_struct(name: &'static str)
            deserialize_newtype_struct(name: &'static str)
            deserialize_tuple(len: usize)
            deserialize_tuple_struct(name: &'static str, len: usize)
            deserialize_struct(name: &'static str, fields: &'static [&'static str])
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }
    };
    ($forward:ident: $($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: $crate::deps::serde::de::Visitor<'de>>(
            self,
            $($argument: $type,)*
            visitor: V,
        ) -> ::core::result::Result<V::Value, Self::Error> {
            $forward!(self, $method($($argument,)* visitor))
        }
    )*};
}

macro_rules! read_root {
    ($this:ident, $method:ident $arguments:tt) => {
        $this.read(|root| root.$method $arguments)
    };
}

impl<'de, S: Source<'de>> serde::Deserializer<'de> for &mut Deserializer<S> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        self.is_readable()
    }

    forward_deserializer!(read_root);
}
