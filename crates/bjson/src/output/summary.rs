//! The account of what has been done.

use crate::Losses;
use std::collections::BTreeSet;

/// What an operation has done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many documents were read.
    pub documents: u64,
    /// How many values were written.
    pub written: u64,
    /// How many documents lack the path that was asked for.
    pub absent: u64,
    /// How many documents an edit has changed.
    pub changed: u64,
    /// How many bad documents were passed over, with [`Input::keep_going`](crate::Input::keep_going).
    pub bad: u64,
    /// How many bytes were skipped with them.
    pub skipped_bytes: u64,
    /// What was lost, if losses are allowed.
    pub losses: Losses,
    /// What may not be as the user means it.
    pub warnings: BTreeSet<Warning>,
}

/// Something that is no loss, but that may not be as the user means it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// JSON was named as the format, so a wrapper like `{"$oid":…}` stayed an object, although the
    /// target holds its type.
    WrapperReadAsObject,
    /// A stored object looks exactly like a wrapper, so the JSON that was printed would read back as
    /// that wrapper's type. Typed JSON tells the two apart.
    ObjectPrintedAsWrapper,
    /// A decimal was printed with all its digits, but has more than the double that it would be read back
    /// as. Typed JSON keeps it a decimal.
    LongDecimalPrintedBare,
    /// A bare fraction went to fastjson2 under a class name. JSON does not say whether it was a double
    /// or a decimal, and Java cuts off the fraction if it gets the wrong one.
    FractionUnderClass,
    /// An edit put a bare fraction under a class name of fastjson2, where no double or decimal showed its
    /// type. It became a decimal, which Java cuts to an integer if the field is a `double`.
    NewFractionIsDecimal,
    /// Rows with no value were left out, since the output has no lines.
    NullRowsLeftOut,
    /// A part of a document, or a join of several, was printed with a reference that cannot be expanded.
    /// Its path starts at the root of the document that it came from, and not at that of the output.
    ReferenceFromOldRoot,
}

impl Summary {
    /// Adds the account of the work that followed.
    #[cfg(feature = "threads")]
    pub(crate) fn add(&mut self, later: &Self) {
        self.written += later.written;
        self.absent += later.absent;
        self.changed += later.changed;
        self.losses.merge(&later.losses, None);
        self.warnings.extend(&later.warnings);
    }
}
