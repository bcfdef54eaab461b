//! The text that a path uses to refer to a key that is not a string.

use alloc::string::String;
use bjson_core::{Result, Source};

/// The text forms of one key.
#[derive(Debug, Default)]
pub(crate) struct KeyNames {
    /// The text that this crate uses for the key everywhere.
    ours: Option<String>,
    /// The result of Java's `toString`, if it is different.
    java: Option<String>,
}

impl KeyNames {
    /// Reads the next value, which is a key.
    #[cfg(feature = "json")]
    pub(crate) fn read<'de>(source: &mut impl Source<'de>) -> Result<Self> {
        use bjson_api::deps::types::KeyText;
        let ours = KeyText::of(|text| text.copy(source))?;
        Ok(Self { java: KeyText::java_spelling(&ours), ours: Some(ours) })
    }

    /// Reads the next value, which is a key. Without the code that prints numbers and dates, only
    /// null, integers, booleans and enum constants have a text form.
    #[cfg(not(feature = "json"))]
    pub(crate) fn read<'de>(source: &mut impl Source<'de>) -> Result<Self> {
        Ok(Self { ours: source.value(basic::BasicText)?, java: None })
    }

    pub(crate) fn into_texts(self) -> [Option<String>; 2] {
        [self.ours, self.java]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.ours.iter().chain(&self.java).map(String::as_str)
    }
}

#[cfg(not(feature = "json"))]
mod basic {
    use alloc::string::{String, ToString};
    use bjson_core::{Key, Rare, Result, Source, Visit, Wrap};

    pub(super) struct BasicText;

    impl<'de, S: Source<'de>> Visit<'de, S> for BasicText {
        type Out = Option<String>;

        fn null(self) -> Result<Self::Out> {
            Ok(Some("null".into()))
        }

        fn bool(self, value: bool) -> Result<Self::Out> {
            Ok(Some(value.to_string()))
        }

        fn i64(self, value: i64) -> Result<Self::Out> {
            Ok(Some(value.to_string()))
        }

        fn f64(self, _: f64) -> Result<Self::Out> {
            Ok(None)
        }

        fn str(self, value: &str) -> Result<Self::Out> {
            Ok(Some(value.into()))
        }

        fn rare(self, _: Rare<'_>) -> Result<Self::Out> {
            Ok(None)
        }

        fn array(self, source: &mut S, mut frame: S::Frame) -> Result<Self::Out> {
            while source.next_item(&mut frame)? {
                source.skip()?;
            }
            Ok(None)
        }

        fn object(self, source: &mut S, mut frame: S::Frame) -> Result<Self::Out> {
            while let Some(key) = source.next_key(&mut frame, true)? {
                if key == Key::Value {
                    source.skip()?;
                }
                source.skip()?;
            }
            Ok(None)
        }

        fn wrapped(self, source: &mut S, _: Wrap<'_>) -> Result<Self::Out> {
            source.value(self)
        }
    }
}
