//! The counts, losses and warnings that an operation reports.

use crate::Losses;
use std::collections::{BTreeMap, BTreeSet};

/// A summary of what an operation did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of documents that were read.
    pub documents: u64,
    /// The number of values that were written.
    pub written: u64,
    /// The number of documents that did not have the requested path.
    pub absent: u64,
    /// The number of documents that were changed by an edit.
    pub changed: u64,
    /// The counts for each edit, in the order in which the edits were given.
    pub edits: Vec<EditCount>,
    /// The number of bad documents that were skipped because of
    /// [`Input::keep_going`](crate::Input::keep_going).
    pub bad: u64,
    /// The number of errors in [`bad`](Self::bad) that caused the rest of an archive block, and so
    /// an unknown number of documents, to be skipped.
    pub damaged_blocks: u64,
    /// The number of errors in [`bad`](Self::bad) that are archive errors for which nothing was
    /// skipped, such as a wrong checksum.
    pub other_faults: u64,
    /// The number of bytes that were skipped because of these errors.
    pub skipped_bytes: u64,
    /// The data that was lost, if losses are allowed.
    pub losses: Losses,
    /// Guesses that may be wrong. [`times`](Self::times) returns how often each one was made.
    pub warnings: BTreeSet<Warning>,
    times: BTreeMap<Warning, u64>,
    subjects: BTreeMap<Warning, BTreeSet<String>>,
    /// For each collection that had documents, whether any of them were written to the output
    /// archive.
    is_kept: BTreeMap<String, bool>,
    /// The indexes of the selected fields that appear in at least one document.
    pub(crate) found_fields: BTreeSet<usize>,
}

/// The counts for one edit, over all documents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EditCount {
    /// The number of places that the edit matched.
    pub matched: u64,
    /// The number of matched places that it changed. The others already had the new value.
    pub changed: u64,
    /// The number of changed places that had no value before.
    pub created: u64,
}

/// Something that is not a loss, but may not be what the user intended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// The format was specified as JSON, so a wrapper like `{"$oid":…}` was read as an object even
    /// though the target supports its type.
    WrapperReadAsObject,
    /// A stored object looks exactly like a wrapper, so the JSON output would be read back as that
    /// wrapper's type. Typed JSON distinguishes the two.
    ObjectPrintedAsWrapper,
    /// A decimal was printed with all its digits, but it would be read back as a double, which has
    /// fewer. Typed JSON preserves it as a decimal.
    LongDecimalPrintedBare,
    /// A bare fraction was written to fastjson2 under a class name. JSON does not record whether it
    /// was a double or a decimal, and Java truncates the fraction if it receives the wrong type.
    FractionUnderClass,
    /// An edit put a bare fraction under a fastjson2 class name, with no existing double or decimal
    /// to indicate its type. It became a decimal, which Java truncates to an integer if the field
    /// is a `double`.
    NewFractionIsDecimal,
    /// An edit added a bare fraction that had to be rounded to fit in a double.
    NewFractionIsRounded,
    /// An edit replaced a date, an ID, a decimal or a value with a class name with a non-null value
    /// of a different type.
    EditChangedType,
    /// A patch replaced a whole document, because either the patch or the document is not an
    /// object.
    PatchReplacedDocument,
    /// Rows with no value were left out because the output is not line-based.
    NullRowsLeftOut,
    /// Part of a document, or several joined documents, was printed with a reference that cannot be
    /// expanded. The reference's path is relative to the root of its original document rather than
    /// to the root of the output.
    ReferenceFromOldRoot,
    /// The input is printable text, but it is also valid in a binary format and was read in that
    /// format.
    TextReadAsBinary,
    /// The input was read in the preferred format, but it is also valid in another format that
    /// reads it differently.
    AmbiguousFormat,
    /// A row could be read in two ways, for example as the hex of a blob or as the hex of a number.
    AmbiguousRow,
    /// Numbers like `10,20` were read as hex, but may be decimal.
    DigitsReadAsHex,
    /// A line break at the end of Smile input was ignored, although it is also a valid document.
    LineBreakIgnored,
    /// A line break at the end of Smile input was read as a document, although a shell may have
    /// added it.
    LineBreakReadAsDocument,
    /// Blank lines were dropped when writing lines of hex, so later documents are on different
    /// lines than in the input.
    BlankLinesDropped,
    /// A string contains a line break, so it was printed as JSON rather than raw to keep its row on
    /// one line.
    RowKeptQuoted,
    /// A CSV cell was given a leading apostrophe, because a spreadsheet would otherwise run its
    /// text as a formula.
    FormulaEscaped,
    /// A malformed wrapper in JSON text, such as `{"$date":"soon"}`, was read as an ordinary
    /// object.
    MalformedWrapper,
    /// A NaN was written to SQLite as null, which is how SQLite itself stores `NaN` from JSON5.
    NanBecameNull,
    /// A test compared a date, a time or a timestamp with something that can never equal it.
    DateNeverEqual,
    /// A test compared an array with something that is not an array.
    ArrayNeverEqual,
    /// An edit missed a member that has the requested key, because the member was in an array where
    /// the path expects an object, or in an object where the path has `[*]`.
    EditMissedOtherShape,
    /// A query or a test tried to access a wrapper's key on a typed value, as in `@._id['$oid']`.
    WrapperKeyInQuery,
    /// An edit wrote an archive that contains collections to which none of its rules apply.
    /// [`Summary::subjects`] lists them.
    CollectionsNotEdited,
    /// An edit, a filter or a field selection wrote an archive that contains the oplog, time series
    /// buckets or `system.*`. These may still contain data that was changed elsewhere.
    /// [`Summary::subjects`] lists them.
    InternalCollectionsKept,
    /// An edit other than a hash changed a field that has a unique index, so a restore may fail.
    /// [`Summary::subjects`] lists the indexes.
    UniqueIndexEdited,
    /// An edit changed a key that is mentioned in a view pipeline, a partial filter or a validator.
    /// These definitions are not edited, and may still contain the key's values.
    /// [`Summary::subjects`] lists them.
    MetadataNotEdited,
}

impl Summary {
    /// Returns the number of documents that caused `warning`. A warning about a whole input counts
    /// once per input.
    pub fn times(&self, warning: Warning) -> u64 {
        self.times.get(&warning).copied().unwrap_or(0)
    }

    /// Adds the counts for each of `len` edits.
    pub(crate) fn count_edits(&mut self, len: usize, counts: impl IntoIterator<Item = EditCount>) {
        self.edits.resize(len.max(self.edits.len()), EditCount::default());
        for (total, EditCount { matched, changed, created }) in self.edits.iter_mut().zip(counts) {
            total.matched += matched;
            total.changed += changed;
            total.created += created;
        }
    }

    /// Returns the collections or indexes that `warning` is about, in alphabetical order. Most
    /// warnings have none.
    pub fn subjects(&self, warning: Warning) -> impl Iterator<Item = &str> {
        self.subjects.get(&warning).into_iter().flatten().map(String::as_str)
    }

    /// Returns the collections that had documents in the input but have none in the output archive.
    pub fn emptied_collections(&self) -> impl Iterator<Item = &str> {
        self.is_kept.iter().filter(|(_, is_kept)| !**is_kept).map(|(name, _)| name.as_str())
    }

    /// Records a document in `collection`, and whether it was written to an archive.
    pub(crate) fn note_document_of(&mut self, collection: &str, is_written: bool) {
        match self.is_kept.get_mut(collection) {
            Some(is_kept) => *is_kept |= is_written,
            None => _ = self.is_kept.insert(collection.into(), is_written),
        }
    }

    /// Records that `warning` applies to the collection or index with this name.
    pub(crate) fn warn_of(&mut self, warning: Warning, subject: &str) {
        self.warnings.insert(warning);
        self.times.insert(warning, 1);
        let subjects = self.subjects.entry(warning).or_default();
        if !subjects.contains(subject) {
            subjects.insert(subject.into());
        }
    }

    /// Records that `warning` applies `times` more times.
    #[inline]
    pub(crate) fn warn(&mut self, warning: Warning, times: u64) {
        if times > 0 {
            self.record(warning, times);
        }
    }

    #[cold]
    fn record(&mut self, warning: Warning, times: u64) {
        self.warnings.insert(warning);
        *self.times.entry(warning).or_default() += times;
    }

    /// Adds the summary of some later work to this one.
    pub(crate) fn add(&mut self, later: &Self) {
        self.written += later.written;
        self.absent += later.absent;
        self.changed += later.changed;
        self.count_edits(later.edits.len(), later.edits.iter().copied());
        later.is_kept.iter().for_each(|(name, &is_kept)| self.note_document_of(name, is_kept));
        self.found_fields.extend(&later.found_fields);
        self.losses.merge(&later.losses, None);
        self.warnings.extend(&later.warnings);
        later.times.iter().for_each(|(&warning, &times)| self.warn(warning, times));
        for (&warning, subjects) in &later.subjects {
            subjects.iter().for_each(|subject| self.warn_of(warning, subject));
        }
    }
}
