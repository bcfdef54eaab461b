//! Describes an edit that the user has requested.

use crate::dialect::{Dialect, Wrappers};
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Error, Format, Options, Path, Result};
use bjson_api::edit::{Action, New, Rule, Target};
use bjson_text::TypedLexer;
use std::{fmt, str::FromStr};

/// A change to apply to each document. Set, insert, replace, remove and patch have the same meaning
/// as the corresponding SQLite functions.
///
/// The new value is JSON or JSON5. A bare value in it takes the type of the value that it replaces,
/// or the type that its siblings share, provided that type can represent it. To state the type
/// explicitly, use a wrapper like `{"$oid":…}` or a MongoDB shell constructor like `ObjectId('…')`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) function: Function,
    places: Places,
    /// The JSON text of the new value, or the new key for a rename.
    argument: String,
    pub(super) is_as_written: bool,
    /// The text of a JSONPath test, which has already been validated.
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
/// Text that is a valid [`Path`] refers to one place. With the `query` feature, text that contains
/// `[*]`, `..`, a slice or a filter is JSONPath, and refers to every match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Places(Spelling);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Spelling {
    Path(Path),
    /// A JSONPath query, which has already been validated.
    #[cfg(feature = "query")]
    Query(String),
}

impl Places {
    /// Returns the path, or `None` if this is a JSONPath query.
    pub fn path(&self) -> Option<&Path> {
        match &self.0 {
            Spelling::Path(path) => Some(path),
            #[cfg(feature = "query")]
            Spelling::Query(_) => None,
        }
    }

    /// Returns the JSONPath query, or `None` if this is a path.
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
            // Another crate in the build may have enabled queries.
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

    /// Creates an edit that overwrites the value at `path`, or adds it if there is none.
    pub fn set(path: Path, json: &str) -> Self {
        Self::set_each(path.into(), json)
    }

    /// Creates an edit that adds a value at `path`, unless one already exists.
    pub fn insert(path: Path, json: &str) -> Self {
        Self::new(Function::Insert, path.into(), json)
    }

    /// Creates an edit that overwrites the value at `path`, if there is one.
    pub fn replace(path: Path, json: &str) -> Self {
        Self::replace_each(path.into(), json)
    }

    /// Creates an edit that removes the value at `path`, if there is one.
    pub fn remove(path: Path) -> Self {
        Self::remove_each(path.into())
    }

    /// Creates an edit that applies a JSON merge patch, as defined in RFC 7396.
    pub fn patch(json: &str) -> Self {
        Self::new(Function::Patch, Path::default().into(), json)
    }

    /// Like [`set`](Self::set), but applies to each of the `places`. A JSONPath query never creates
    /// new values.
    pub fn set_each(places: Places, json: &str) -> Self {
        Self::new(Function::Set, places, json)
    }

    /// Like [`replace`](Self::replace), but applies to each of the `places`.
    pub fn replace_each(places: Places, json: &str) -> Self {
        Self::new(Function::Replace, places, json)
    }

    /// Like [`remove`](Self::remove), but applies to each of the `places`.
    pub fn remove_each(places: Places) -> Self {
        Self::new(Function::Remove, places, "")
    }

    /// Creates an edit that renames the member at each of the `places`. The member keeps its
    /// position and its value. It is an error if the enclosing object already has the new key.
    pub fn rename(places: Places, key: &str) -> Self {
        Self::new(Function::Rename, places, key)
    }

    /// Creates an edit that replaces the string at each of the `places` with its keyed hash,
    /// including in members with duplicate keys. Null is left unchanged. Any other value is an
    /// error, because it would remain readable.
    #[cfg(feature = "hash")]
    pub fn hash(places: Places, key: super::HashKey) -> Self {
        Self::new(Function::Hash(key), places, "")
    }

    /// Sets whether bare values keep the types that a conversion from JSON would give them,
    /// regardless of what they replace.
    #[must_use]
    pub fn as_written(self, on: bool) -> Self {
        Self { is_as_written: on, ..self }
    }

    /// Sets the [`Query::max_steps`](crate::Query::max_steps) limit for the edit's query and test.
    #[cfg(feature = "query")]
    #[must_use]
    pub fn max_steps(self, steps: usize) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// Returns the name of the edit, such as `set`.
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

    /// Returns the places that the edit changes. For a patch, this is `$`.
    pub fn places(&self) -> &Places {
        &self.places
    }

    /// Returns the JSONPath test that selects the documents to edit, if the rule has one.
    #[cfg(feature = "query")]
    pub fn filter(&self) -> Option<crate::Filter> {
        let filter = self.test.as_ref()?.parse().ok()?;
        Some(self.max_steps.into_iter().fold(filter, crate::Filter::max_steps))
    }

    /// Returns the archive collection that the edit is restricted to, if the rule names one.
    pub fn collection(&self) -> Option<&str> {
        self.collection.as_deref()
    }

    /// Checks the JSON text of the new value, without reading any documents.
    ///
    /// # Errors
    /// Returns an error if the text is malformed or exceeds a limit in `options`.
    pub fn check(&self, options: &Options) -> Result<()> {
        self.rule(Purpose::VALUES, options).map(drop)
    }

    pub(super) fn has_value(&self) -> bool {
        matches!(
            self.function,
            Function::Set | Function::Insert | Function::Replace | Function::Patch
        )
    }

    /// Builds the rule for this edit. `purpose` decides how wrappers in the new value are read.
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

    /// Calls `read` with a lexer for the new value. It tries JSON5 first, and then JSON5 with
    /// MongoDB shell constructors.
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
        // Without a parenthesis, `/tmp/` is more likely a string with missing quotes than a regular
        // expression.
        read_as(Wrappers::Detected)
            .or_else(
                |error| if text.contains(&b'(') { read_as(Wrappers::Shell) } else { Err(error) },
            )
            .map_err(|error| error.in_text(text).in_format("JSON"))
    }
}
