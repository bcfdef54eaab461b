//! The record of what a lossy conversion has lost.

use alloc::{string::String, vec::Vec};
use bjson_core::{Loss, Step};
use core::fmt;

/// The losses in a conversion, with one entry for each kind, in order of first appearance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Losses(pub(crate) Vec<Lost>);

/// One kind of loss, with the number of times it occurred and the location of the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lost {
    loss: Loss,
    count: u64,
    document: u64,
    /// The path of the first occurrence, innermost step first.
    pub(crate) steps: Vec<Step>,
}

impl Losses {
    /// Returns true if nothing was lost.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns an iterator over the kinds of loss.
    pub fn iter(&self) -> core::slice::Iter<'_, Lost> {
        self.0.iter()
    }

    /// Adds the losses from a later part of the same conversion. If `document` is given, it is the
    /// number of the single document that they came from.
    #[doc(hidden)]
    pub fn merge(&mut self, later: &Self, document: Option<u64>) {
        for lost in later {
            match self.0.iter_mut().find(|known| known.loss == lost.loss) {
                Some(known) => known.count += lost.count,
                None => {
                    self.0
                        .push(Lost { document: document.unwrap_or(lost.document), ..lost.clone() });
                }
            }
        }
    }

    /// Counts one loss in document number `document`. If it is the first of its kind, its path is `$`.
    #[doc(hidden)]
    pub fn count(&mut self, loss: Loss, document: u64) {
        match self.0.iter_mut().find(|lost| lost.loss == loss) {
            Some(lost) => lost.count += 1,
            None => self.0.push(Lost { loss, count: 1, document, steps: Vec::new() }),
        }
    }

    /// Creates a record of `count` losses of one kind in document number `document`, the first of
    /// which is at `path`.
    #[doc(hidden)]
    pub fn of(loss: Loss, count: u64, document: u64, path: &[Step]) -> Self {
        let steps = path.iter().rev().cloned().collect();
        Self(alloc::vec![Lost { loss, count, document, steps }])
    }
}

impl<'a> IntoIterator for &'a Losses {
    type Item = &'a Lost;
    type IntoIter = core::slice::Iter<'a, Lost>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Lost {
    /// Returns the kind of loss.
    pub fn loss(&self) -> Loss {
        self.loss
    }

    /// Returns the number of values that were affected.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Returns the path of the first affected value.
    pub fn path(&self) -> String {
        Step::join(self.steps.iter().rev())
    }

    /// Returns the number of the document that contains the first affected value, counting from 1.
    pub fn document(&self) -> u64 {
        self.document
    }
}

impl fmt::Display for Lost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { loss, count, document, .. } = self;
        let path = self.path();
        let path = bjson_core::Printable::new(&path, 400);
        write!(f, "{count} × {loss}, written as {}; first at {path}", loss.stand_in())?;
        if *document > 1 { write!(f, " in document {document}") } else { Ok(()) }
    }
}
