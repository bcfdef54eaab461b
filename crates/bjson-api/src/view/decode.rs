//! Turning the value of a view into a Rust type, a `Value` or text.

use super::{Navigate, View, named};
use alloc::string::String;
use bjson_core::Result;

impl<'de, R: Navigate<'de>> View<'de, R> {
    /// Decodes this value alone into a Rust type, which may borrow from the bytes.
    ///
    /// # Errors
    /// If its bytes are bad, or it is not what `T` takes.
    #[cfg(feature = "serde")]
    pub fn deserialize<T: serde::Deserialize<'de>>(&self) -> Result<T> {
        bjson_serde::deserialize_with(&mut self.reader(), &self.config).map_err(named::<R>)
    }

    /// Gives this value alone to a serde seed, which is a deserializer with state.
    ///
    /// # Errors
    /// If its bytes are bad, or it is not what `seed` takes.
    #[cfg(feature = "serde")]
    pub fn deserialize_seed<T: serde::de::DeserializeSeed<'de>>(
        &self,
        seed: T,
    ) -> Result<T::Value> {
        bjson_serde::deserialize_seed(&mut self.reader(), &self.config, seed).map_err(named::<R>)
    }

    /// Decodes this value alone into a `Value`.
    ///
    /// # Errors
    /// If its bytes are bad.
    pub fn decode(&self) -> Result<bjson_value::Value> {
        bjson_value::Value::from_source(&mut self.reader(), self.lossy).map_err(named::<R>)
    }

    /// This value alone as JSON.
    ///
    /// # Errors
    /// If its bytes are bad.
    pub fn to_json(&self) -> Result<String> {
        bjson_text::Printer::<false>::to_string(64, self.lossy, |out| out.copy(&mut self.reader()))
            .map_err(named::<R>)
    }

    /// This value alone as JSON, with a line for each value.
    ///
    /// # Errors
    /// If its bytes are bad.
    pub fn to_json_pretty(&self) -> Result<String> {
        self.to_json().map(|json| crate::ops::indent(&json))
    }

    /// This value alone as the JSON that the owner of the data would write: with no wrappers or class
    /// names, keys as text, ids and dates as strings, and references expanded. A reference that makes
    /// a cycle or leads nowhere stays as `{"$ref":…}`, and NaN and the infinities become null.
    ///
    /// # Errors
    /// If its bytes are bad, or its references exceed the expansion limit.
    pub fn to_plain_json(&self) -> Result<String> {
        use bjson_text::Printer;
        let mut out = Printer::<false>::new(alloc::vec::Vec::new(), true).plain(self.lossy);
        Printer::document(&mut out, |out| out.copy(&mut self.reader())).map_err(named::<R>)?;
        bjson_core::text::into_string(core::mem::take(out.sink.buffer().lend()))
    }
}
