//! The edit that the user asks for.

use crate::dialect::{Dialect, Wrappers};
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Error, Format, Options, Path, Result};
use bjson_api::edit::{Action, New, Rule, Target};
use bjson_text::TypedLexer;
use std::{fmt, str::FromStr};

/// A change to each document. The five that SQLite has too have the meaning of its functions.
///
/// The new value is JSON or JSON5. A bare value in it takes the type of the value that it replaces, or the
/// type that its siblings share, if that type holds it. A wrapper like `{"$oid":…}`, or `ObjectId('…')` as
/// in the MongoDB shell, states the type instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) function: Function,
    places: Places,
    /// JSON text, or for a rename the new key.
    argument: String,
    pub(super) is_as_written: bool,
    /// The text of a JSONPath test, which has been checked.
    pub(super) test: Option<String>,
    pub(super) collection: Option<String>,
    max_steps: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Set,
    Insert,
    Replace,
    Remove,
    Patch,
    Rename,
    #[cfg(feature = "hash")]
    Hash(super::HashKey),
}

/// The places in a document that an edit changes.
///
/// Text that is a [`Path`] names one place. With the feature `query`, text that has `[*]`, `..`, a slice or
/// a filter is JSONPath, and names every match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Places(Spelling);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Spelling {
    Path(Path),
    /// JSONPath, which has been checked.
    #[cfg(feature = "query")]
    Query(String),
}

impl Places {
    /// The path, unless this is JSONPath.
    pub fn path(&self) -> Option<&Path> {
        match &self.0 {
            Spelling::Path(path) => Some(path),
            #[cfg(feature = "query")]
            Spelling::Query(_) => None,
        }
    }

    /// The JSONPath query, unless this is a path.
    #[cfg(feature = "query")]
    pub fn query(&self) -> Option<crate::Query> {
        if let Spelling::Query(text) = &self.0 { text.parse().ok() } else { None }
    }

    #[cfg_attr(not(feature = "query"), allow(unused_variables))]
    fn target(&self, max_steps: Option<usize>) -> Result<Target> {
        match &self.0 {
            Spelling::Path(path) => Target::of(path),
            #[cfg(feature = "query")]
            Spelling::Query(text) => Ok(Target::Matches(
                max_steps.into_iter().fold(text.parse()?, crate::Query::max_steps),
            )),
        }
    }
}

impl From<Path> for Places {
    fn from(path: Path) -> Self {
        Self(Spelling::Path(path))
    }
}

impl FromStr for Places {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match Target::of(text)? {
            Target::Path(path) => Ok(path.into()),
            #[cfg(feature = "query")]
            _ => Ok(Self(Spelling::Query(text.into()))),
            // Another crate in the build may have turned queries on.
            #[cfg(not(feature = "query"))]
            #[allow(unreachable_patterns)]
            _ => Path::parse(text).map(Self::from),
        }
    }
}

impl fmt::Display for Places {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Spelling::Path(path) => path.fmt(f),
            #[cfg(feature = "query")]
            Spelling::Query(text) => f.pad(text),
        }
    }
}

impl Edit {
    pub(super) fn new(function: Function, places: Places, argument: &str) -> Self {
        let argument = argument.into();
        Self {
            function,
            places,
            argument,
            is_as_written: false,
            test: None,
            collection: None,
            max_steps: None,
        }
    }

    /// Overwrites or creates the value at `path`.
    pub fn set(path: Path, json: &str) -> Self {
        Self::set_each(path.into(), json)
    }

    /// Creates the value at `path`, unless there is one.
    pub fn insert(path: Path, json: &str) -> Self {
        Self::new(Function::Insert, path.into(), json)
    }

    /// Overwrites the value at `path`, if there is one.
    pub fn replace(path: Path, json: &str) -> Self {
        Self::replace_each(path.into(), json)
    }

    /// Removes the value at `path`, if there is one.
    pub fn remove(path: Path) -> Self {
        Self::remove_each(path.into())
    }

    /// Merges a patch in, by RFC 7396.
    pub fn patch(json: &str) -> Self {
        Self::new(Function::Patch, Path::default().into(), json)
    }

    /// As [`set`](Self::set), in each of the `places`. JSONPath creates nothing.
    pub fn set_each(places: Places, json: &str) -> Self {
        Self::new(Function::Set, places, json)
    }

    /// As [`replace`](Self::replace), in each of the `places`.
    pub fn replace_each(places: Places, json: &str) -> Self {
        Self::new(Function::Replace, places, json)
    }

    /// As [`remove`](Self::remove), in each of the `places`.
    pub fn remove_each(places: Places) -> Self {
        Self::new(Function::Remove, places, "")
    }

    /// Gives the member in each of the `places` a new key. It keeps its position and its value. A document
    /// in which its object already has that key is an error.
    pub fn rename(places: Places, key: &str) -> Self {
        Self::new(Function::Rename, places, key)
    }

    /// Replaces the string in each of the `places` by its keyed hash, also in every member that repeats a
    /// key. Null stays, and any other value is an error, since it would stay readable.
    #[cfg(feature = "hash")]
    pub fn hash(places: Places, key: super::HashKey) -> Self {
        Self::new(Function::Hash(key), places, "")
    }

    /// Stores bare values in the types that a conversion from JSON gives them, whatever they replace.
    #[must_use]
    pub fn as_written(self, on: bool) -> Self {
        Self { is_as_written: on, ..self }
    }

    /// Sets the limit of [`Query::max_steps`](crate::Query::max_steps) for its query and its test.
    #[cfg(feature = "query")]
    #[must_use]
    pub fn max_steps(self, steps: usize) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// The name of the edit, like `set`.
    pub fn name(&self) -> &'static str {
        match self.function {
            Function::Set => "set",
            Function::Insert => "insert",
            Function::Replace => "replace",
            Function::Remove => "remove",
            Function::Patch => "patch",
            Function::Rename => "rename",
            #[cfg(feature = "hash")]
            Function::Hash(_) => "hash",
        }
    }

    /// The places that it changes. Those of a patch are `$`.
    pub fn places(&self) -> &Places {
        &self.places
    }

    /// The JSONPath test that chooses its documents, if its rule has one.
    #[cfg(feature = "query")]
    pub fn filter(&self) -> Option<crate::Filter> {
        let filter = self.test.as_ref()?.parse().ok()?;
        Some(self.max_steps.into_iter().fold(filter, crate::Filter::max_steps))
    }

    /// The only collection of an archive that it changes, if its rule names one.
    pub fn collection(&self) -> Option<&str> {
        self.collection.as_deref()
    }

    /// Checks the JSON text, before any document is read.
    ///
    /// # Errors
    /// If it is malformed, or exceeds a limit of `options`.
    pub fn check(&self, options: &Options) -> Result<()> {
        self.rule(Purpose::VALUES, options).map(drop)
    }

    pub(super) fn has_value(&self) -> bool {
        matches!(
            self.function,
            Function::Set | Function::Insert | Function::Replace | Function::Patch
        )
    }

    /// The edit for documents in which `purpose` decides what a wrapper means.
    pub(super) fn rule(&self, purpose: Purpose<'_>, options: &Options) -> Result<Rule> {
        let mut settings = options.text_settings(Format::Json5);
        settings.decimals = purpose.decimals;
        let value = || {
            self.read_value(purpose, options, |lexer| New::parse(&self.argument, lexer, &settings))
        };
        let target = self.places.target(self.max_steps)?;
        let mut rule = match &self.function {
            Function::Set => Rule::new(target, Action::Set(value()?)),
            Function::Insert => Rule::new(target, Action::Insert(value()?)),
            Function::Replace => Rule::new(target, Action::Replace(value()?)),
            Function::Patch => Rule::new(target, Action::Patch(value()?)),
            Function::Remove => Rule::new(target, Action::Remove),
            Function::Rename => Rule::new(target, Action::Rename(New::key(&self.argument))),
            #[cfg(feature = "hash")]
            Function::Hash(key) => key.rule(target),
        };
        rule.fits_values = !self.is_as_written;
        rule.fits_keys = !self.is_as_written;
        Ok(rule)
    }

    /// Lends a lexer of the new value to `read`: of JSON5, or else of the MongoDB shell's constructors.
    pub(super) fn read_value<T>(
        &self,
        purpose: Purpose<'_>,
        options: &Options,
        read: impl Fn(TypedLexer<'_>) -> Result<T>,
    ) -> Result<T> {
        let text = self.argument.as_bytes();
        let read_as = |wrappers: Wrappers| {
            let dialect = Dialect { wrappers, ..Dialect::named(Format::Json5) };
            JsonFramer::new(dialect, options).lexer(text, purpose).and_then(&read)
        };
        // Without a parenthesis, `/tmp/` is more likely a string that lacks its quotes than a pattern.
        read_as(Wrappers::Detected)
            .or_else(
                |error| if text.contains(&b'(') { read_as(Wrappers::Shell) } else { Err(error) },
            )
            .map_err(|error| error.in_text(text).in_format("JSON"))
    }
}
