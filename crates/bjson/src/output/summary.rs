//! The account of what has been done.

use crate::Losses;
use std::collections::{BTreeMap, BTreeSet};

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
    /// What each edit has done, in the order in which they were given.
    pub edits: Vec<EditCount>,
    /// How many bad documents were passed over, with [`Input::keep_going`](crate::Input::keep_going).
    pub bad: u64,
    /// How many of the faults in [`bad`](Self::bad) have cost the rest of a block of an archive, and so an
    /// unknown number of documents.
    pub damaged_blocks: u64,
    /// How many of them are faults of an archive for which nothing was skipped, like a wrong checksum.
    pub other_faults: u64,
    /// How many bytes were skipped with them.
    pub skipped_bytes: u64,
    /// What was lost, if losses are allowed.
    pub losses: Losses,
    /// Guesses that may be wrong. [`times`](Self::times) says how often each was made.
    pub warnings: BTreeSet<Warning>,
    times: BTreeMap<Warning, u64>,
    subjects: BTreeMap<Warning, BTreeSet<String>>,
    /// For each collection that had documents, whether the archive that was written has any of them.
    is_kept: BTreeMap<String, bool>,
    /// The numbers of the chosen fields that some document has.
    pub(crate) found_fields: BTreeSet<usize>,
}

/// What one edit has done in all documents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EditCount {
    /// How many places it has found.
    pub matched: u64,
    /// How many of those it has changed. The others already had the new value.
    pub changed: u64,
    /// How many of the changed places had no value before.
    pub created: u64,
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
    /// An edit put in a bare fraction with more digits than the double that it became.
    NewFractionIsRounded,
    /// An edit replaced a date, an id, a decimal or a value with a class name by another type than null.
    EditChangedType,
    /// A patch replaced a whole document, because one of the two is not an object.
    PatchReplacedDocument,
    /// Rows with no value were left out, since the output has no lines.
    NullRowsLeftOut,
    /// A part of a document, or a join of several, was printed with a reference that cannot be expanded.
    /// Its path starts at the root of the document that it came from, and not at that of the output.
    ReferenceFromOldRoot,
    /// The input is printable text, but was read as a value of a binary format, in which it is valid.
    TextReadAsBinary,
    /// The input was read in the preferred format, but is valid in another, which reads it differently.
    AmbiguousFormat,
    /// A row could mean two things, like the hex of a blob or of a number.
    AmbiguousRow,
    /// Numbers like `10,20` were read as hex, but may be decimal.
    DigitsReadAsHex,
    /// A line break at the end of Smile was ignored, although it is also a valid document.
    LineBreakIgnored,
    /// A line break at the end of Smile was read as a document, although a shell may have added it.
    LineBreakReadAsDocument,
    /// Blank lines were dropped on the way to lines of hex, so later documents are on other lines.
    BlankLinesDropped,
    /// A raw string has a line break, and so was printed as JSON to keep its row on one line.
    RowKeptQuoted,
    /// A cell of CSV got a leading apostrophe, because a spreadsheet would run its text as a formula.
    FormulaEscaped,
    /// An object in JSON text stayed one because it is a malformed wrapper, like `{"$date":"soon"}`.
    MalformedWrapper,
    /// A NaN was written to SQLite as null, as SQLite itself stores the word `NaN` of JSON5.
    NanBecameNull,
    /// A test compared a date, a time or a timestamp with something that can never equal it.
    DateNeverEqual,
    /// A test compared an array with something that is not an array.
    ArrayNeverEqual,
    /// An edit has missed a member with its key, since that was in an array where the path expects an
    /// object, or in an object where the path has `[*]`.
    EditMissedOtherShape,
    /// A query or a test asked a typed value for the key of its wrapper, as in `@._id['$oid']`.
    WrapperKeyInQuery,
    /// An edit has written an archive with collections to which none of its rules applies.
    /// [`Summary::subjects`] names them.
    CollectionsNotEdited,
    /// An edit, a filter or a choice of fields has written an archive with the oplog, the buckets of a time
    /// series or `system.*`, which may still hold the data that it has changed elsewhere.
    /// [`Summary::subjects`] names them.
    InternalCollectionsKept,
    /// An edit other than a hash has changed a field that has a unique index, so a restore may fail.
    /// [`Summary::subjects`] names the indexes.
    UniqueIndexEdited,
    /// An edit has changed a key that the pipeline of a view, a partial filter or a validator names. Those
    /// are unchanged, and may hold its values. [`Summary::subjects`] names them.
    MetadataNotEdited,
}

impl Summary {
    /// How many documents gave rise to `warning`. A warning about a whole input counts once for it.
    pub fn times(&self, warning: Warning) -> u64 {
        self.times.get(&warning).copied().unwrap_or(0)
    }

    /// Adds what each of `len` edits has done.
    pub(crate) fn count_edits(&mut self, len: usize, counts: impl IntoIterator<Item = EditCount>) {
        self.edits.resize(len.max(self.edits.len()), EditCount::default());
        for (total, EditCount { matched, changed, created }) in self.edits.iter_mut().zip(counts) {
            total.matched += matched;
            total.changed += changed;
            total.created += created;
        }
    }

    /// The collections or indexes that `warning` is about, in alphabetical order. Most warnings have none.
    pub fn subjects(&self, warning: Warning) -> impl Iterator<Item = &str> {
        self.subjects.get(&warning).into_iter().flatten().map(String::as_str)
    }

    /// The collections that had documents, but have none in the archive that was written.
    pub fn emptied_collections(&self) -> impl Iterator<Item = &str> {
        self.is_kept.iter().filter(|(_, is_kept)| !**is_kept).map(|(name, _)| name.as_str())
    }

    /// Records a document of `collection`, and whether it was written to an archive.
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

    /// Adds the account of the work that followed.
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
