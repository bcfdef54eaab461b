//! One document of an input, and the trait of all that give them.

use super::collection::{ArchivePart, Collection};
use crate::dispatch::{Framer, Reader};
use crate::json_framer::Purpose;
use crate::{Error, ErrorKind, Format, Result, Step, Summary};
use bjson_api::Settings;
use std::sync::Arc;

/// Gives the documents of an input.
pub(crate) trait Documents {
    /// Moves to what comes next. After an error, nothing does.
    fn advance(&mut self) -> Result<Entry>;

    /// The document or gap that [`advance`](Self::advance) has found. After an error, it is whatever
    /// there is of the document that failed.
    fn current(&self) -> Document<'_>;

    /// How many documents have begun.
    fn count(&self) -> u64;

    /// Adds the guesses that have been made in finding the documents.
    fn add_warnings(&self, _summary: &mut Summary) {}

    /// How many blank lines have been skipped between documents.
    fn blank_lines(&self) -> u64 {
        0
    }

    /// The collection of the documents that come next, in an archive. It changes only at an [`Entry::Archive`].
    #[cfg_attr(not(feature = "threads"), allow(dead_code))]
    fn collection(&self) -> Option<Arc<Collection>> {
        None
    }

    /// Lets go of the current document, and gives a framer with which another thread can read those
    /// that follow. It is `None` if they need more than one.
    #[cfg_attr(not(feature = "threads"), allow(dead_code))]
    fn framer_for_rest(&mut self) -> Option<Framer> {
        None
    }
}

/// What comes next in an input.
pub(crate) enum Entry {
    Document,
    /// Bytes between documents, like a header.
    Gap,
    /// A remark on the envelope, for `inspect`.
    Heading(String),
    /// The list of a mongodump archive, or the start of one of its blocks.
    Archive(Box<ArchivePart>),
    /// A row that has no value.
    NullRow,
    /// So many bytes have been skipped, since they are damaged and the user wants to keep going.
    Damage(Error, u64),
    /// The input is about to wait for more bytes, so the output should be flushed.
    Pause,
    End,
}

/// Where a document is in its input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// Counts from 1.
    pub(crate) number: u64,
    /// Its index, if it is an item of the root array that has this number.
    pub(crate) item: Option<usize>,
    pub(crate) offset: u64,
    /// In text, the line breaks before it, and the characters since the last of them.
    pub(crate) lines: u64,
    pub(crate) columns: u64,
}

impl Place {
    /// The number by which a user knows it: in an array that is split, that of the item.
    pub(crate) fn ordinal(self) -> u64 {
        self.item.map_or(self.number, |index| index as u64 + 1)
    }
}

/// The bytes of a document. Its end has been found; the rest is checked when it is read.
#[derive(Clone, Copy)]
pub(crate) struct Document<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) format: Format,
    pub(crate) framer: &'a Framer,
    pub(crate) place: Place,
    /// The collection of an archive to which it belongs.
    pub(crate) collection: Option<&'a Collection>,
}

impl<'a> Document<'a> {
    pub(crate) fn settings(&self) -> &'a Settings {
        self.framer.settings()
    }

    /// A reader before its root. Errors count from the document's start until they are [located].
    ///
    /// [located]: Self::locate
    #[inline]
    pub(crate) fn reader(&self, purpose: Purpose<'a>) -> Result<Reader<'a>> {
        self.framer.reader(self.bytes, purpose)
    }

    /// Checks it as strictly as its format's `validate`.
    #[inline]
    pub(crate) fn validate(&self) -> Result<()> {
        self.reader(Purpose::TEXT)?.validate()
    }

    /// Checks that it can be read. Reading takes some faults of other writers that `validate` does not
    /// and, if losses are allowed, text that is not valid.
    pub(crate) fn check_readable(&self) -> Result<()> {
        match self.repaired_text() {
            Some(text) => self.framer.reader(text.as_bytes(), Purpose::TEXT)?.read_through(),
            None => self.reader(Purpose::TEXT)?.read_through(),
        }
    }

    /// If this is only the start of a document of text, a fault that no further text can mend.
    pub(super) fn fault_in_whole_lines(&self) -> Option<Error> {
        let bytes = &self.bytes[..=memchr::memrchr(b'\n', self.bytes)?];
        let fault = Self { bytes, ..*self }.check_readable().err();
        fault.filter(|fault| fault.kind() != ErrorKind::Truncated)
    }

    /// JSON text that is not UTF-8, with U+FFFD for each fault, if losses are allowed.
    #[inline]
    pub(crate) fn repaired_text(&self) -> Option<String> {
        let needs_repair = self.format.is_text()
            && self.settings().lossy
            && bjson_core::text::check(self.bytes).is_none();
        needs_repair.then(|| String::from_utf8_lossy(self.bytes).into_owned())
    }

    /// Gives an error the document's number, and a position that counts from the start of the input.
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
