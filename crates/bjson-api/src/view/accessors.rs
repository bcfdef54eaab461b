//! View methods that check a value's type or read a scalar.

use super::peek::{Peek, Purpose, Seen};
use super::{Navigate, View, named};
use alloc::{borrow::Cow, format, string::String};
use bjson_core::{Error, ErrorKind, Kind, Result};

impl<'de, R: Navigate<'de>> View<'de, R> {
    #[inline]
    pub(super) fn see<const VERBATIM: bool>(&self, purpose: Purpose) -> Result<Seen<'de>> {
        let seen = self.reader().value(Peek::<VERBATIM> { purpose, lossy: self.lossy });
        seen.map_err(|error| named::<R>(error.at(self.reader.offset())))
    }

    #[cold]
    pub(super) fn mismatch(&self, found: &Seen<'_>, expected: &str) -> Error {
        let cause = format!("found {}, expected {expected}", found.kind());
        named::<R>(Error::new(ErrorKind::Mismatch, cause).at(self.reader.offset()))
    }

    /// Returns the value's kind. A reference has its own kind and is not followed, so that a
    /// walk over all values ends even if there is a cycle.
    ///
    /// # Errors
    /// If the value's bytes are malformed.
    pub fn kind(&self) -> Result<Kind> {
        self.see::<true>(Purpose::Kind).map(|seen| seen.kind())
    }

    /// Returns the Java class name, if the value has one.
    ///
    /// # Errors
    /// If the value's bytes are malformed.
    pub fn class_name(&self) -> Result<Option<String>> {
        Ok(if let Seen::Class(name) = self.see::<true>(Purpose::Class)? {
            Some(name)
        } else {
            None
        })
    }

    /// Returns true if the value is null.
    ///
    /// # Errors
    /// If the value's bytes are malformed.
    pub fn is_null(&self) -> Result<bool> {
        self.kind().map(|kind| kind == Kind::Null)
    }

    /// Returns the value as a boolean.
    ///
    /// # Errors
    /// If the value is not a boolean.
    #[inline]
    pub fn as_bool(&self) -> Result<bool> {
        match self.see::<true>(Purpose::Value)? {
            Seen::Bool(value) => Ok(value),
            other => Err(self.mismatch(&other, "a boolean")),
        }
    }

    /// Returns the value as an `i64`. It can be a number of any type, as long as it is whole and
    /// in range.
    ///
    /// # Errors
    /// If the value is not a whole number that fits in an `i64`.
    #[inline]
    pub fn as_i64(&self) -> Result<i64> {
        match self.reader().try_i64() {
            Ok(Some(value)) => Ok(value),
            _ => self.as_whole("a whole number that fits i64"),
        }
    }

    /// Returns the value as a `u64`. It can be a number of any type, as long as it is whole and
    /// in range.
    ///
    /// # Errors
    /// If the value is not a whole number that fits in a `u64`.
    pub fn as_u64(&self) -> Result<u64> {
        self.as_whole("a whole number that fits u64")
    }

    #[inline(never)]
    fn as_whole<T: TryFrom<i128>>(&self, expected: &str) -> Result<T> {
        let seen = self.see::<true>(Purpose::Value)?;
        let whole = match seen {
            Seen::Integer(value) => Some(value),
            Seen::Float(value) => bjson_core::to_integer(value),
            _ => None,
        };
        whole.and_then(|whole| whole.try_into().ok()).ok_or_else(|| self.mismatch(&seen, expected))
    }

    /// Returns the nearest `f64` to a number of any type. Big numbers require the `json`
    /// feature.
    ///
    /// # Errors
    /// If the value is not a number.
    #[inline]
    pub fn as_f64(&self) -> Result<f64> {
        if let Ok(Some(value)) = self.reader().try_f64() {
            return Ok(value);
        } else if let Ok(Some(value)) = self.reader().try_i64() {
            return Ok(value as f64);
        }
        self.any_f64()
    }

    #[inline(never)]
    fn any_f64(&self) -> Result<f64> {
        match self.see::<true>(Purpose::Value)? {
            Seen::Float(value) | Seen::Big(_, Some(value)) => Ok(value),
            Seen::Integer(value) => Ok(value as f64),
            other => Err(self.mismatch(&other, "a number")),
        }
    }

    /// Returns the value as a string. The string is borrowed unless it contains escapes or is
    /// stored in an encoding other than UTF-8.
    ///
    /// # Errors
    /// If the value is not a string.
    #[inline]
    pub fn as_str(&self) -> Result<Cow<'de, str>> {
        match self.see::<false>(Purpose::Value)? {
            Seen::Str(text) => Ok(text),
            other => Err(self.mismatch(&other, "a string")),
        }
    }

    /// Returns binary data of any subtype. The bytes are borrowed unless they are stored in
    /// 7-bit groups.
    ///
    /// # Errors
    /// If the value is not binary data.
    pub fn as_bytes(&self) -> Result<Cow<'de, [u8]>> {
        match self.see::<true>(Purpose::Value)? {
            Seen::Bytes(bytes) => Ok(bytes),
            other => Err(self.mismatch(&other, "binary data")),
        }
    }
}
