//! An edit plan, which describes what changes in one document and where.

use super::New;
use alloc::{borrow::Cow, boxed::Box, vec::Vec};

/// The change to one value. `'r` is the lifetime of the rule, from which new values are borrowed.
#[derive(Clone, Debug)]
pub enum Change<'r> {
    /// Leaves the value unchanged.
    Keep,
    /// Replaces the value.
    Put(Cow<'r, New>),
    /// Removes the value and its key.
    Remove,
    /// Gives the value a new key, and then applies the inner change.
    Rename(Box<(New, Change<'r>)>),
    /// Changes something inside an array or an object.
    Within(Within<'r>),
}

/// The changes inside an array or an object.
#[derive(Clone, Debug, Default)]
pub struct Within<'r> {
    /// The reader's offset at the start of the container, inside any class names.
    pub offset: usize,
    /// The items or members that change, in document order.
    pub children: Vec<Child<'r>>,
    /// Most containers have none of these, and keeping them apart saves an allocation for each.
    pub(super) uncommon: Option<Box<Uncommon<'r>>>,
}

/// The uncommon parts of a [`Within`], whose methods describe them.
#[derive(Clone, Debug, Default)]
pub(super) struct Uncommon<'r> {
    pub(super) added: Vec<(Option<New>, Cow<'r, New>)>,
    pub(super) class: Option<&'r str>,
    pub(super) is_wrapper: bool,
}

/// An item or a member that changes.
#[derive(Clone, Debug)]
pub struct Child<'r> {
    /// Its zero-based position in the container.
    pub position: usize,
    /// The reader's offset after the previous child, which is before any key.
    pub start: usize,
    /// The reader's offset at the start of its value.
    pub offset: usize,
    /// The change to make. This is never [`Change::Keep`].
    pub change: Change<'r>,
}

impl<'r> Change<'r> {
    /// Returns the new key, if there is one, and the change to the value.
    #[inline]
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

    pub(super) fn uncommon_mut(&mut self) -> &mut Uncommon<'r> {
        self.uncommon.get_or_insert_default()
    }

    /// Returns the items to append, or the members to append with their keys.
    #[inline]
    pub fn added(&self) -> &[(Option<New>, Cow<'r, New>)] {
        self.uncommon.as_ref().map_or(&[], |uncommon| &uncommon.added)
    }

    /// Returns a new class name, which replaces any existing one.
    #[inline]
    pub fn class(&self) -> Option<&'r str> {
        self.uncommon.as_ref()?.class
    }

    /// Returns true if the container is a wrapper in JSON text, and the path names one of the
    /// wrapper's own keys.
    pub(super) fn is_wrapper(&self) -> bool {
        self.uncommon.as_ref().is_some_and(|uncommon| uncommon.is_wrapper)
    }

    /// Returns the number of items or members that are removed.
    pub fn removed(&self) -> usize {
        self.children.iter().filter(|child| matches!(child.change, Change::Remove)).count()
    }

    /// Returns an endless iterator over the change to each item or member, in order.
    pub fn each_change(&self) -> impl Iterator<Item = &Change<'r>> {
        let mut children = self.children.iter().peekable();
        (0..).map(move |position| {
            let child = children.next_if(|child| child.position == position);
            child.map_or(&Change::Keep, |child| &child.change)
        })
    }

    pub(super) fn into_change(self) -> Change<'r> {
        if self.children.is_empty() && self.added().is_empty() && self.class().is_none() {
            return Change::Keep;
        }
        Change::Within(self)
    }
}

/// A summary of what an edit did to one document.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// True if a new document was written. Otherwise the original is unchanged.
    pub is_written: bool,
    /// The number of places that the edit matched.
    pub matched: usize,
    /// The number of matched places that it changed.
    pub changed: usize,
    /// The number of changed places that had no value before.
    pub created: usize,
    /// True if the path missed its key because it found an array instead of an object, or vice
    /// versa.
    pub missed_other_shape: bool,
    /// True if a patch replaced the whole document.
    pub replaced_document: bool,
    /// True if a value of a non-JSON type, or one with a class name, was replaced by another type.
    pub changed_type: bool,
    /// True if a bare fraction under a class name became a decimal, although no existing decimal
    /// called for that type.
    pub guessed_decimal: bool,
    /// True if a bare fraction became a double that does not preserve its digits.
    pub rounded_fraction: bool,
    /// The likely mistakes that were detected in the query's filters.
    #[cfg(feature = "query")]
    pub doubts: crate::Doubts,
}

impl Outcome {
    /// Updates the outcome for a format that stores digits and escapes as they were written. In
    /// such a format, writing an equal value differently also counts as a change.
    pub fn count_respelling(&mut self, bytes_differ: bool) {
        self.is_written &= bytes_differ;
        self.changed = if self.is_written { self.changed.max(1) } else { 0 };
    }
}
