//! What an edit asks for.

use super::{Edit, New};
use alloc::{string::String, sync::Arc, vec::Vec};
use bjson_core::{Error, ErrorKind, Result, Step};
use bjson_text::{AsPath, Path};
use bjson_value::Value;
use core::fmt;

/// A change to one place in a document or to many, parsed once for any number of documents.
///
/// A path like `$.a[#-1]` names one place, as in an [`Edit`]. With the feature `query`, a path that has
/// `[*]`, `..`, a slice or a filter is JSONPath. The rule then changes every match in the original
/// document, including every member that repeats a matching key, and creates nothing.
#[derive(Clone, Debug)]
pub struct Rule {
    #[doc(hidden)]
    pub target: Target,
    #[doc(hidden)]
    pub action: Action,
    /// Whether a bare value takes the type of the one that it replaces.
    #[doc(hidden)]
    pub fits_values: bool,
    /// Whether a new key takes the type of the keys beside it.
    #[doc(hidden)]
    pub fits_keys: bool,
    /// The new value in the document's own format, if its spelling matters there.
    #[doc(hidden)]
    pub encoded_value: Option<Vec<u8>>,
}

/// The places that a rule changes.
#[derive(Clone, Debug)]
pub enum Target {
    /// The one place that a path names.
    Path(Path),
    /// Every match of a query.
    #[cfg(feature = "query")]
    Matches(crate::Query),
}

/// What a rule does in those places.
#[derive(Clone)]
#[allow(missing_docs, reason = "the constructors of `Rule` describe them")]
pub enum Action {
    Set(New),
    Insert(New),
    Replace(New),
    Remove,
    Patch(New),
    Rename(New),
    /// Replaces each string by what the function makes of it. Null stays, and any other value is an error.
    MapStrings(Arc<dyn Fn(&str) -> String + Send + Sync>),
}

impl Target {
    /// Takes text for a path if it is one, and otherwise for JSONPath.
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
    /// Puts `value` in each place. A path to one place also creates what is absent, unless it leads
    /// through a scalar or beyond the place after an array's end.
    pub fn set(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Set(value.into().into())))
    }

    /// As [`set`](Self::set), but only if the path is absent. It cannot be JSONPath.
    pub fn insert(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Edit::insert(path, value).map(Self::from)
    }

    /// As [`set`](Self::set), but it creates nothing.
    pub fn replace(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Replace(value.into().into())))
    }

    /// Removes the value in each place.
    pub fn remove(path: impl AsPath) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Remove))
    }

    /// Gives the member in each place a new key. It keeps its position and its value. Applying the rule
    /// fails if the object already has that key.
    pub fn rename(path: impl AsPath, key: &str) -> Result<Self> {
        Ok(Self::new(Target::of(path)?, Action::Rename(New::key(key))))
    }

    /// Merges `patch` in, as [`Edit::Patch`] does.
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
    /// The value that it brings in.
    pub fn value(&self) -> Option<&New> {
        match self {
            Self::Set(value) | Self::Insert(value) | Self::Replace(value) => Some(value),
            Self::Patch(value) => Some(value),
            Self::Remove | Self::Rename(_) | Self::MapStrings(_) => None,
        }
    }

    /// Refuses what cannot be done to the root, where `steps` are empty.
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
