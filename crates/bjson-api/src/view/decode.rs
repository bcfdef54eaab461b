//! View methods that convert a value to a Rust type, a `Value` or text.

use super::{Navigate, View, named};
use alloc::string::String;
use bjson_core::Result;

impl<'de, R: Navigate<'de>> View<'de, R> {
    /// Decodes just this value into a Rust type, which may borrow from the bytes.
    ///
    /// # Errors
    /// If the value is malformed or does not match `T`.
    #[cfg(feature = "serde")]
    pub fn deserialize<T: serde::Deserialize<'de>>(&self) -> Result<T> {
        bjson_serde::deserialize_with(&mut self.reader(), &self.config).map_err(named::<R>)
    }

    /// Decodes just this value with a serde seed, which is the stateful form of `Deserialize`.
    ///
    /// # Errors
    /// If the value is malformed or `seed` rejects it.
    #[cfg(feature = "serde")]
    pub fn deserialize_seed<T: serde::de::DeserializeSeed<'de>>(
        &self,
        seed: T,
    ) -> Result<T::Value> {
        bjson_serde::deserialize_seed(&mut self.reader(), &self.config, seed).map_err(named::<R>)
    }

    /// Decodes just this value into a `Value`.
    ///
    /// # Errors
    /// If the value is malformed.
    pub fn decode(&self) -> Result<bjson_value::Value> {
        bjson_value::Value::from_source(&mut self.reader(), self.lossy).map_err(named::<R>)
    }

    /// Converts just this value to JSON.
    ///
    /// # Errors
    /// If the value is malformed.
    pub fn to_json(&self) -> Result<String> {
        bjson_text::Printer::<false>::to_string(64, self.lossy, |out| out.copy(&mut self.reader()))
            .map_err(named::<R>)
    }

    /// Converts just this value to JSON, with each nested value on its own line.
    ///
    /// # Errors
    /// If the value is malformed.
    pub fn to_json_pretty(&self) -> Result<String> {
        self.to_json().map(|json| crate::ops::indent(&json))
    }

    /// Converts just this value to plain JSON, as the application that owns the data would
    /// write it. There are no wrappers or class names, keys are text, IDs and dates are
    /// strings, and references are expanded. A cyclic or dangling reference is kept as
    /// `{"$ref":…}`, and NaN and the infinities become null.
    ///
    /// # Errors
    /// If the value is malformed, or its references exceed the expansion limit.
    pub fn to_plain_json(&self) -> Result<String> {
        use bjson_text::Printer;
        let mut out = Printer::<false>::new(alloc::vec::Vec::new(), true).plain(self.lossy);
        Printer::document(&mut out, |out| out.copy(&mut self.reader())).map_err(named::<R>)?;
        bjson_core::text::into_string(core::mem::take(out.sink.buffer().lend()))
    }
}
