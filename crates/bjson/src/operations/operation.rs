//! What the user wants done.

use super::Edit;
use crate::Path;
#[cfg(feature = "query")]
use crate::{Filter, Query};

/// What [`Input::run`](crate::Input::run) does with each document.
#[derive(Clone, Debug)]
pub struct Operation {
    pub(super) action: Action,
    pub(super) filter: Option<Test>,
}

/// What chooses documents. Without queries there is nothing that could.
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

    /// Checks it, as strictly as its format's `validate`, and writes nothing.
    pub fn validate() -> Self {
        Self::new(Action::Validate)
    }

    /// Writes it.
    pub fn convert() -> Self {
        Self::new(Action::Convert)
    }

    /// Writes the value at `path`. Among several lines, a document that lacks it gets an empty one.
    pub fn get(path: Path) -> Self {
        Self::new(Action::Get(path))
    }

    /// Writes each match of a JSONPath query as a document.
    #[cfg(feature = "query")]
    pub fn query(query: Query) -> Self {
        Self::new(Action::Query(query))
    }

    /// Changes it, and writes it. All else in it keeps its type, and in BSON its bytes.
    pub fn edit(edit: Edit) -> Self {
        Self::edits(vec![edit])
    }

    /// Makes several edits in it, one after another, and writes it. [`Summary::edits`](crate::Summary::edits)
    /// counts what each has done.
    pub fn edits(edits: Vec<Edit>) -> Self {
        Self::new(Action::Edit(edits))
    }

    /// Leaves out the documents for which `filter` does not hold. An edit writes them unchanged. From
    /// BSON to BSON, a document that is converted keeps its very bytes.
    #[cfg(feature = "query")]
    #[must_use]
    pub fn filter(self, filter: Option<Filter>) -> Self {
        Self { filter, ..self }
    }

    /// Whether it gives one result for each document. Otherwise it selects, and gives none for some.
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
