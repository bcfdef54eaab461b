//! Functions that work on bytes in memory. Each [`Options`] method here also has a free function
//! that uses the default options.
//!
//! The methods that return or take a value are inlined, so that only programs that call them
//! compile them for every format.

use crate::bytes::Bytes;
use crate::dialect::Dialect;
use crate::dispatch::with_codec;
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Error, Format, Input, Options, Result, Value};
use bjson_api::ops;
use bjson_text::{Printer, TypedLexer};

impl Options {
    /// Converts all the documents in `bytes`. [`Input::convert`] also reports what was lost.
    ///
    /// # Errors
    /// Returns the same errors as [`convert`].
    pub fn convert(&self, bytes: &[u8], from: Format, to: Format) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        Input::open(Bytes::in_memory(bytes), Some(from), self)?.convert(to, &mut out)?;
        Ok(out)
    }

    /// Validates all the documents in `bytes` and returns their number.
    ///
    /// # Errors
    /// Returns an error if the input is invalid or exceeds a limit.
    pub fn validate(&self, bytes: &[u8], format: Format) -> Result<u64> {
        Input::open(Bytes::in_memory(bytes), Some(format), self)?.validate()
    }

    /// Decodes exactly one document.
    ///
    /// # Errors
    /// Returns the same errors as [`decode`].
    #[inline]
    pub fn decode(&self, bytes: &[u8], format: Format) -> Result<Value> {
        with_codec!(format, self,
            codec => codec.decode(bytes),
            text => self.read_text(bytes, format, |lexer| ops::decode(lexer, &self.text_settings(format)))
        )
    }

    /// Encodes one document.
    ///
    /// # Errors
    /// Returns the same errors as [`encode`].
    #[inline]
    pub fn encode(&self, value: &Value, format: Format) -> Result<Vec<u8>> {
        let settings = &self.text_settings(format);
        with_codec!(format, self,
            codec => codec.encode(value),
            text => match format {
                Format::TypedJson => Printer::<true>::to_string(0, self.lossy, |out| ops::copy_value(value, out, settings)),
                _ => Printer::<false>::to_string(0, self.lossy, |out| ops::copy_value(value, out, settings)),
            }.map(String::into_bytes)
        )
    }

    /// Decodes exactly one document into a Rust type, which may borrow from `bytes`.
    ///
    /// # Errors
    /// Returns the same errors as [`from_slice`].
    #[cfg(feature = "serde")]
    #[allow(clippy::wrong_self_convention, reason = "it has the function's name")]
    pub fn from_slice<'de, T: serde::Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
        format: Format,
    ) -> Result<T> {
        with_codec!(format, self,
            codec => codec.from_slice(bytes),
            text => self.read_text(bytes, format, |lexer| ops::deserialize(lexer, &self.text_settings(format)))
        )
    }

    /// Encodes a Rust value as one document.
    ///
    /// # Errors
    /// Returns the same errors as [`to_vec`].
    #[cfg(feature = "serde")]
    pub fn to_vec<T: serde::Serialize + ?Sized>(
        &self,
        value: &T,
        format: Format,
    ) -> Result<Vec<u8>> {
        use bjson_api::serde_support::serialize;
        let settings = &self.text_settings(format);
        with_codec!(format, self,
            codec => codec.to_vec(value),
            text => match format {
                Format::TypedJson => Printer::<true>::to_string(0, self.lossy, |out| serialize(value, out, settings)),
                _ => Printer::<false>::to_string(0, self.lossy, |out| serialize(value, out, settings)),
            }.map(String::into_bytes)
        )
    }

    /// Calls `read` with a reader for the text. Wrappers are read as typed values, because that is
    /// how `encode` prints them.
    fn read_text<'de, T>(
        &self,
        text: &'de [u8],
        format: Format,
        read: impl FnOnce(TypedLexer<'de>) -> Result<T>,
    ) -> Result<T> {
        let lexer = JsonFramer::new(Dialect::detected(format), self).lexer(text, Purpose::VALUES);
        lexer.and_then(read).map_err(|error: Error| error.in_text(text).in_format("JSON"))
    }
}

/// Detects the format of `bytes` by validating them in each format.
///
/// # Errors
/// Returns an error if the bytes are not valid in any format, or are valid in several formats that
/// read them differently.
pub fn detect(bytes: &[u8]) -> Result<Format> {
    Input::open(Bytes::in_memory(bytes), None, &Options::new())?.format()
}

/// Converts all the documents in `bytes`.
///
/// # Errors
/// Returns an error if the input is invalid, a limit is exceeded, data would be lost, or there are
/// several documents but `to` can store only one.
pub fn convert(bytes: &[u8], from: Format, to: Format) -> Result<Vec<u8>> {
    Options::new().convert(bytes, from, to)
}

/// Validates all the documents in `bytes` and returns their number.
///
/// # Errors
/// Returns an error if the input is invalid or exceeds a limit.
pub fn validate(bytes: &[u8], format: Format) -> Result<u64> {
    Options::new().validate(bytes, format)
}

/// Decodes exactly one document. In JSON text, a well-formed wrapper like `{"$oid":…}` is decoded
/// as a typed value.
///
/// ```
/// use bjson::{Format, Value};
///
/// let value: Value = r#"{"tags":["a","b"]}"#.parse()?;
/// for &format in Format::ALL {
///     let bytes = bjson::encode(&value, format)?;
///     assert_eq!(bjson::decode(&bytes, format)?["tags"][1].as_str(), Some("b"));
/// }
/// # Ok::<(), bjson::Error>(())
/// ```
///
/// # Errors
/// Returns an error if the bytes are invalid or exceed a limit.
#[inline]
pub fn decode(bytes: &[u8], format: Format) -> Result<Value> {
    Options::new().decode(bytes, format)
}

/// Encodes one document. No line break is added after JSON text.
///
/// # Errors
/// Returns an error if the format cannot represent some part of the value.
#[inline]
pub fn encode(value: &Value, format: Format) -> Result<Vec<u8>> {
    Options::new().encode(value, format)
}

/// Decodes exactly one document into a Rust type, which may borrow from `bytes`.
///
/// ```
/// use std::collections::BTreeMap;
///
/// let stock = BTreeMap::from([("tea", 3)]);
/// for &format in bjson::Format::ALL {
///     let bytes = bjson::to_vec(&stock, format)?;
///     assert_eq!(bjson::from_slice::<BTreeMap<&str, i32>>(&bytes, format)?, stock);
/// }
/// # Ok::<(), bjson::Error>(())
/// ```
///
/// # Errors
/// Returns an error if the bytes are invalid or exceed a limit, or the document does not match `T`.
#[cfg(feature = "serde")]
pub fn from_slice<'de, T: serde::Deserialize<'de>>(bytes: &'de [u8], format: Format) -> Result<T> {
    Options::new().from_slice(bytes, format)
}

/// Encodes a Rust value as one document.
///
/// # Errors
/// Returns an error if the format cannot represent some part of the value, or the value fails to
/// serialize.
#[cfg(feature = "serde")]
pub fn to_vec<T: serde::Serialize + ?Sized>(value: &T, format: Format) -> Result<Vec<u8>> {
    Options::new().to_vec(value, format)
}
