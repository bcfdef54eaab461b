//! A plan: what changes in one document, and where.

use super::New;
use alloc::{borrow::Cow, boxed::Box, vec::Vec};

/// What happens to one value. `'r` is the life of the rule, from which new values are borrowed.
#[derive(Clone, Debug)]
pub enum Change<'r> {
    /// Nothing.
    Keep,
    /// Another value takes its place.
    Put(Cow<'r, New>),
    /// It goes, with its key.
    Remove,
    /// It gets this key, and then the other change.
    Rename(Box<(New, Change<'r>)>),
    /// It is an array or an object, and something changes inside it.
    Within(Box<Within<'r>>),
}

/// The changes inside an array or an object.
#[derive(Clone, Debug, Default)]
pub struct Within<'r> {
    /// The reader's offset before the container, inside any class names.
    pub offset: usize,
    /// The items or members that change, in the order of the document.
    pub children: Vec<Child<'r>>,
    /// What is appended: items, or members with their keys.
    pub added: Vec<(Option<New>, Cow<'r, New>)>,
    /// A class name that takes the place of any that it has.
    pub class: Option<&'r str>,
    /// Whether it is a wrapper in JSON text, which a path has entered by one of its own keys.
    pub is_wrapper: bool,
}

/// An item or a member that changes.
#[derive(Clone, Debug)]
pub struct Child<'r> {
    /// How many others come before it.
    pub position: usize,
    /// The reader's offset before its value.
    pub offset: usize,
    /// It is never [`Change::Keep`].
    pub change: Change<'r>,
}

impl<'r> Change<'r> {
    /// The new key if there is one, and what happens to the value.
    pub fn parts(&self) -> (Option<&New>, &Self) {
        match self {
            Self::Rename(renamed) => (Some(&renamed.0), &renamed.1),
            other => (None, other),
        }
    }
}

impl<'r> Within<'r> {
    pub(super) fn at(offset: usize) -> Self {
        Self { offset, ..Self::default() }
    }

    /// How many items or members go.
    pub fn removed(&self) -> usize {
        self.children.iter().filter(|child| matches!(child.change, Change::Remove)).count()
    }

    /// The change to each item or member in turn, without end.
    pub fn each_change(&self) -> impl Iterator<Item = &Change<'r>> {
        let mut children = self.children.iter().peekable();
        (0..).map(move |position| {
            let child = children.next_if(|child| child.position == position);
            child.map_or(&Change::Keep, |child| &child.change)
        })
    }

    pub(super) fn into_change(self) -> Change<'r> {
        if self.children.is_empty() && self.added.is_empty() && self.class.is_none() {
            return Change::Keep;
        }
        Change::Within(Box::new(self))
    }
}

/// What an edit has done to one document.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// Whether a new document was written. If not, the old one stands.
    pub is_written: bool,
    /// How many places the edit has found.
    pub matched: usize,
    /// How many of those it has changed.
    pub changed: usize,
    /// How many of those had no value before.
    pub created: usize,
    /// Whether the path has missed its key by meeting an array instead of an object, or the reverse.
    pub missed_other_shape: bool,
    /// Whether a patch has replaced the whole document.
    pub replaced_document: bool,
    /// Whether a type that JSON lacks, or a value with a class name, was replaced by another type.
    pub changed_type: bool,
    /// Whether a bare fraction under a class name became a decimal, with no decimal to go by.
    pub guessed_decimal: bool,
    /// Whether a bare fraction became a double that does not give its digits back.
    pub rounded_fraction: bool,
    /// The likely mistakes that the query's filters have met.
    #[cfg(feature = "query")]
    pub doubts: crate::Doubts,
}

impl Outcome {
    /// In a format that stores digits and escapes, an equal value with another spelling is a change too.
    pub fn count_respelling(&mut self, bytes_differ: bool) {
        self.is_written &= bytes_differ;
        self.changed = if self.is_written { self.changed.max(1) } else { 0 };
    }
}
