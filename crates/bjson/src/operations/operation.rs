//! Describes the operation that the user has requested.

use super::Edit;
use crate::Path;
#[cfg(feature = "query")]
use crate::{Filter, Query};

/// The operation that [`Input::run`](crate::Input::run) applies to each document.
#[derive(Clone, Debug)]
pub struct Operation {
    pub(super) action: Action,
    pub(super) filter: Option<Test>,
}

/// The test that selects documents. Without the `query` feature, this type has no values.
#[cfg(feature = "query")]
pub(super) type Test = Filter;
#[cfg(not(feature = "query"))]
pub(super) type Test = std::convert::Infallible;

#[derive(Clone, Debug)]
pub(super) enum Action {
    Validate,
    Convert,
    Get(Path),
    #[cfg(feature = "query")]
    Query(Query),
    Edit(Vec<Edit>),
}

impl Operation {
    fn new(action: Action) -> Self {
        Self { action, filter: None }
    }

    /// Creates an operation that checks each document as strictly as its format's `validate` does,
    /// and writes nothing.
    pub fn validate() -> Self {
        Self::new(Action::Validate)
    }

    /// Creates an operation that writes each document in the output's format.
    pub fn convert() -> Self {
        Self::new(Action::Convert)
    }

    /// Creates an operation that writes the value at `path`. If the output has several lines, a
    /// document without that path produces an empty line.
    pub fn get(path: Path) -> Self {
        Self::new(Action::Get(path))
    }

    /// Creates an operation that writes each match of a JSONPath query as a document.
    #[cfg(feature = "query")]
    pub fn query(query: Query) -> Self {
        Self::new(Action::Query(query))
    }

    /// Creates an operation that edits each document and writes it. Every other value keeps its
    /// type, and in BSON also its bytes.
    pub fn edit(edit: Edit) -> Self {
        Self::edits(vec![edit])
    }

    /// Creates an operation that applies several edits in order to each document and writes it.
    /// [`Summary::edits`](crate::Summary::edits) reports what each edit did.
    pub fn edits(edits: Vec<Edit>) -> Self {
        Self::new(Action::Edit(edits))
    }

    /// Leaves out the documents that do not satisfy `filter`. An edit writes them unchanged
    /// instead. When filtering from BSON to BSON, each document that is kept has exactly the same
    /// bytes.
    #[cfg(feature = "query")]
    #[must_use]
    pub fn filter(self, filter: Option<Filter>) -> Self {
        Self { filter, ..self }
    }

    /// Returns true if the operation produces one result for each document, rather than selecting
    /// only some.
    pub(super) fn keeps_each_document(&self) -> bool {
        match self.action {
            Action::Edit(_) => true,
            #[cfg(feature = "query")]
            Action::Query(_) => false,
            _ => !self.has_filter(),
        }
    }

    pub(super) fn has_filter(&self) -> bool {
        self.filter.is_some()
    }
}
