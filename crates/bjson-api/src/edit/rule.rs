//! Rules, which describe the edit to make.

use super::{Edit, New};
use alloc::{string::String, sync::Arc, vec::Vec};
use bjson_core::{Error, ErrorKind, Result, Step};
use bjson_text::{AsPath, Path};
use bjson_value::Value;
use core::fmt;

/// A change to one or more places in a document. It is parsed once and can be applied to any number
/// of documents.
///
/// A path like `$.a[#-1]` refers to a single place, as in an [`Edit`]. With the `query` feature, a
/// path that contains `[*]`, `..`, a slice or a filter is treated as JSONPath. The rule then
/// changes every match in the original document, including every member that repeats a matching
/// key, and never creates anything.
#[derive(Clone, Debug)]
pub struct Rule {
    #[doc(hidden)]
    pub target: Target,
    #[doc(hidden)]
    pub action: Action,
    /// True if a bare value takes the type of the value that it replaces.
    #[doc(hidden)]
    pub fits_values: bool,
    /// True if a new key takes the type of its sibling keys.
    #[doc(hidden)]
    pub fits_keys: bool,
    /// The new value in the document's own format, if it matters exactly how it is written there.
    #[doc(hidden)]
    pub encoded_value: Option<Vec<u8>>,
}

/// The places that a rule changes.
#[derive(Clone, Debug)]
pub enum Target {
    /// The single place that a path refers to.
    Path(Path),
    /// Every match of a query.
    #[cfg(feature = "query")]
    Matches(crate::Query),
}

/// What a rule does at each place that it matches.
#[derive(Clone)]
#[allow(missing_docs, reason = "the constructors of `Rule` describe them")]
pub enum Action {
    Set(New),
    Insert(New),
    Replace(New),
    Remove,
    Patch(New),
    Rename(New),
    /// Replaces each string with the function's result. Null is kept, and any other value is an
    /// error.
    MapStrings(Arc<dyn Fn(&str) -> String + Send + Sync>),
}

impl Target {
    /// Parses a target as a simple path if possible, and otherwise as JSONPath.
    ///
    /// # Errors
    /// If it is neither.
    pub fn of(path: impl AsPath) -> Result<Self> {
        let parsed = path.as_path().map(|path| Self::Path(path.into_owned()));
        let looks_like_query =
            |text: &&str| ["[*", "[?", "..", ":", ","].iter().any(|mark| text.contains(mark));
        match (parsed, path.unparsed().filter(looks_like_query)) {
            #[cfg(feature = "query")]
            (Err(_), Some(text)) => crate::Query::parse(text).map(Self::Matches),
            #[cfg(not(feature = "query"))]
            (Err(error), Some(_)) => {
                Err(error.with_context("JSONPath in an edit needs the feature `query`; "))
            }
            (parsed, _) => parsed,
        }
    }
}

#[allow(clippy::missing_errors_doc, reason = "each fails only if the path is malformed")]
impl Rule {
    /// Creates a rule that sets each matched place to `value`. A path to a single place also
    /// creates anything that is missing, unless it goes through a scalar or would leave a gap after
    /// the end of an array.
    pub fn set(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Set(value.into().into())))
    }

    /// Like [`set`](Self::set), but only if the path does not exist. The path cannot be JSONPath.
    pub fn insert(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Edit::insert(path, value).map(Self::from)
    }

    /// Like [`set`](Self::set), but never creates anything.
    pub fn replace(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Replace(value.into().into())))
    }

    /// Creates a rule that removes each matched value.
    pub fn remove(path: impl AsPath) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Remove))
    }

    /// Creates a rule that renames each matched member, keeping its position and its value.
    /// Applying the rule fails if the object already has the new key.
    pub fn rename(path: impl AsPath, key: &str) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Rename(New::key(key))))
    }

    /// Creates a rule that applies `patch` as a merge patch, like [`Edit::Patch`].
    pub fn patch(patch: impl Into<Value>) -> Self {
        Edit::Patch(patch.into()).into()
    }

    #[doc(hidden)]
    pub fn new(target: Target, action: Action) -> Self {
        Self { target, action, fits_values: false, fits_keys: true, encoded_value: None }
    }
}

impl From<Edit> for Rule {
    fn from(edit: Edit) -> Self {
        let (path, action) = match edit {
            Edit::Set(path, value) => (path, Action::Set(value.into())),
            Edit::Insert(path, value) => (path, Action::Insert(value.into())),
            Edit::Replace(path, value) => (path, Action::Replace(value.into())),
            Edit::Remove(path) => (path, Action::Remove),
            Edit::Patch(patch) => (Path::default(), Action::Patch(patch.into())),
        };
        Self::new(Target::Path(path), action)
    }
}

impl Action {
    /// Returns the action's new value, if it has one.
    pub fn value(&self) -> Option<&New> {
        match self {
            Self::Set(value) | Self::Insert(value) | Self::Replace(value) => Some(value),
            Self::Patch(value) => Some(value),
            Self::Remove | Self::Rename(_) | Self::MapStrings(_) => None,
        }
    }

    /// Rejects an action that cannot be applied to the root, if `steps` is empty.
    pub(super) fn check_steps(&self, steps: &[Step]) -> Result<()> {
        let cause = match self {
            _ if !steps.is_empty() => return Ok(()),
            Self::Remove => "removing $ would leave no document",
            Self::Rename(_) => "$ has no key to rename",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Path, cause))
    }
}

impl fmt::Debug for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, argument) = match self {
            Self::Set(value) => ("Set", value),
            Self::Insert(value) => ("Insert", value),
            Self::Replace(value) => ("Replace", value),
            Self::Patch(value) => ("Patch", value),
            Self::Rename(key) => ("Rename", key),
            Self::Remove => return f.write_str("Remove"),
            Self::MapStrings(_) => return f.write_str("MapStrings"),
        };
        f.debug_tuple(name).field(&argument.to_value()).finish()
    }
}
