//! The edit that the user asks for.

use crate::dialect::Dialect;
use crate::dispatch::Reader;
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Format, Options, Path, Result, Value};
use bjson_text::TypedLexer;

/// A change to a document, with the meaning of the SQLite function of its name.
///
/// The new value is JSON or JSON5. It is converted as detected JSON is: a wrapper like `{"$oid":…}` gives
/// its type if the document's format holds that. In fastjson2, a bare fraction that takes the place of a
/// double or a float becomes a double, and any other a decimal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) function: Function,
    pub(super) path: Path,
    json: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Set,
    Insert,
    Replace,
    Remove,
    Patch,
}

impl Edit {
    /// Overwrites or creates the value at `path`.
    pub fn set(path: Path, json: &str) -> Self {
        Self { function: Function::Set, path, json: json.into() }
    }

    /// Creates the value at `path`, unless there is one.
    pub fn insert(path: Path, json: &str) -> Self {
        Self { function: Function::Insert, ..Self::set(path, json) }
    }

    /// Overwrites the value at `path`, if there is one.
    pub fn replace(path: Path, json: &str) -> Self {
        Self { function: Function::Replace, ..Self::set(path, json) }
    }

    /// Removes the value at `path`, if there is one.
    pub fn remove(path: Path) -> Self {
        Self { function: Function::Remove, ..Self::set(path, "null") }
    }

    /// Merges a patch in, by RFC 7396.
    pub fn patch(json: &str) -> Self {
        Self { function: Function::Patch, ..Self::set(Path::default(), json) }
    }

    /// Checks the JSON text, before any document is read.
    ///
    /// # Errors
    /// If it is malformed, or exceeds a limit of `options`.
    pub fn check(&self, options: &Options) -> Result<()> {
        self.read_value(Purpose::TEXT, options, |value| Reader::from(value).validate())
    }

    pub(super) fn read_value<T>(
        &self,
        purpose: Purpose<'_>,
        options: &Options,
        read: impl FnOnce(TypedLexer<'_>) -> Result<T>,
    ) -> Result<T> {
        let framer = JsonFramer::new(Dialect::detected(Format::Json5), options);
        let text = self.json.as_bytes();
        framer
            .lexer(text, purpose)
            .and_then(read)
            .map_err(|error| error.in_text(text).in_format("JSON"))
    }

    pub(super) fn with_value(&self, value: Value) -> bjson_api::Edit {
        let path = self.path.clone();
        match self.function {
            Function::Set => bjson_api::Edit::Set(path, value),
            Function::Insert => bjson_api::Edit::Insert(path, value),
            Function::Replace => bjson_api::Edit::Replace(path, value),
            Function::Remove => bjson_api::Edit::Remove(path),
            Function::Patch => bjson_api::Edit::Patch(value),
        }
    }
}
