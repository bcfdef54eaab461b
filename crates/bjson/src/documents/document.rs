//! A single input document, and the trait for sources of documents.

use super::collection::{ArchivePart, Collection};
use crate::dispatch::{Framer, Reader};
use crate::json_framer::Purpose;
use crate::{Error, ErrorKind, Format, Result, Step, Summary};
use bjson_api::Settings;
use std::sync::Arc;

/// A source that yields the documents of an input.
pub(crate) trait Documents {
    /// Advances to the next entry. There are no more entries after an error.
    fn advance(&mut self) -> Result<Entry>;

    /// Returns the document or gap that [`advance`](Self::advance) found. After an error, it
    /// returns the available part of the document that failed.
    fn current(&self) -> Document<'_>;

    /// Returns the number of documents started so far.
    fn count(&self) -> u64;

    /// Adds warnings for any guesses that were made while finding the documents.
    fn add_warnings(&self, _summary: &mut Summary) {}

    /// Returns the number of blank lines that were skipped between documents.
    fn blank_lines(&self) -> u64 {
        0
    }

    /// Returns the archive collection that the next documents belong to. It changes only at an
    /// [`Entry::Archive`].
    #[cfg_attr(not(feature = "threads"), allow(dead_code))]
    fn collection(&self) -> Option<Arc<Collection>> {
        None
    }

    /// Releases the current document and returns a framer that another thread can use to read the
    /// following ones. Returns `None` if one framer cannot read all of them.
    #[cfg_attr(not(feature = "threads"), allow(dead_code))]
    fn framer_for_rest(&mut self) -> Option<Framer> {
        None
    }

    /// A shortcut for many calls of [`advance`](Self::advance), if each document starts with its
    /// length. Moves past the documents that are available without reading more input, until they
    /// have at least `len` bytes. Returns the place of the first one, and appends them all to `bytes`.
    #[cfg(feature = "threads")]
    fn take_run(&mut self, _len: usize, _bytes: &mut Vec<u8>) -> Option<Place> {
        None
    }
}

/// The next item in an input.
pub(crate) enum Entry {
    Document,
    /// Bytes between documents, like a header.
    Gap,
    /// A note about the envelope, for `inspect`.
    Heading(String),
    /// The collection list of a mongodump archive, or the start of one of its blocks.
    Archive(Box<ArchivePart>),
    /// A row that has no value.
    NullRow,
    /// This many damaged bytes were skipped because the user asked to keep going.
    Damage(Error, u64),
    /// The input is about to block, so the output should be flushed.
    Pause,
    End,
}

/// The position of a document in its input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// The document number, starting at 1.
    pub(crate) number: u64,
    /// The item's index, if this is an item of a root array. `number` then refers to the array.
    pub(crate) item: Option<usize>,
    pub(crate) offset: u64,
    /// For text, the number of line breaks before the document, and the number of characters since
    /// the last one.
    pub(crate) lines: u64,
    pub(crate) columns: u64,
}

impl Place {
    /// Returns the number that is shown to the user. For an array that is being split, this is the
    /// item's number.
    pub(crate) fn ordinal(self) -> u64 {
        self.item.map_or(self.number, |index| index as u64 + 1)
    }
}

/// The bytes of a document. Only its end has been found so far. The content is checked when it is
/// read.
#[derive(Clone, Copy)]
pub(crate) struct Document<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) format: Format,
    pub(crate) framer: &'a Framer,
    pub(crate) place: Place,
    /// The archive collection that the document belongs to.
    pub(crate) collection: Option<&'a Collection>,
}

impl<'a> Document<'a> {
    pub(crate) fn settings(&self) -> &'a Settings {
        self.framer.settings()
    }

    /// Returns a reader positioned before the root value. Error offsets are relative to the start
    /// of the document until they are [located].
    ///
    /// [located]: Self::locate
    #[inline]
    pub(crate) fn reader(&self, purpose: Purpose<'a>) -> Result<Reader<'a>> {
        self.framer.reader(self.bytes, purpose)
    }

    /// Validates the document as strictly as its format's `validate` does.
    #[inline]
    pub(crate) fn validate(&self) -> Result<()> {
        self.reader(Purpose::TEXT)?.validate()
    }

    /// Checks that the document can be read. Unlike `validate`, reading tolerates some mistakes
    /// made by other writers, and also invalid text if losses are allowed.
    pub(crate) fn check_readable(&self) -> Result<()> {
        match self.repaired_text() {
            Some(text) => self.framer.reader(text.as_bytes(), Purpose::TEXT)?.read_through(),
            None => self.reader(Purpose::TEXT)?.read_through(),
        }
    }

    /// Returns an error that no further text could fix, treating these bytes as only the start of a
    /// text document.
    pub(super) fn fault_in_whole_lines(&self) -> Option<Error> {
        let bytes = &self.bytes[..=memchr::memrchr(b'\n', self.bytes)?];
        let fault = Self { bytes, ..*self }.check_readable().err();
        fault.filter(|fault| fault.kind() != ErrorKind::Truncated)
    }

    /// Returns JSON text with each invalid UTF-8 sequence replaced by U+FFFD, if it has any and
    /// losses are allowed.
    #[inline]
    pub(crate) fn repaired_text(&self) -> Option<String> {
        let needs_repair = self.format.is_text()
            && self.settings().lossy
            && bjson_core::text::check(self.bytes).is_none();
        needs_repair.then(|| String::from_utf8_lossy(self.bytes).into_owned())
    }

    /// Adds the document number to an error, and makes its position relative to the start of the
    /// input.
    #[cold]
    pub(crate) fn locate(&self, mut error: Error) -> Error {
        let Place { number, item, offset, lines, columns } = self.place;
        if error.document().is_some() {
            return error;
        }
        if let Some(framer) = self.framer.as_text() {
            error = framer.explain(self.bytes, error);
        }
        if let Some(index) = item {
            error = error.within(Step::Index(index));
        }
        if self.format.is_text() {
            error = error.at(0).in_text(self.bytes).after_lines(lines, columns);
        }
        error.in_format(self.framer.name()).in_document(number, offset)
    }
}
