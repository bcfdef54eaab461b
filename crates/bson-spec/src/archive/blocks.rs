//! Separates an archive's documents from its headers and terminators, without doing any I/O.

use super::MAGIC;
use super::catalog::{Block, Catalog, Collection, Header, Namespace, Original};
use crate::{
    Error, ErrorKind, Options, Result, View, read::Reader, stream::next_document_len, wire::LENGTH,
};
use alloc::format;
use bjson_api::{Boundary, Navigate, Settings};
use core::fmt;

/// The marker that ends each block. It appears in place of the next document's length.
pub(super) const TERMINATOR: [u8; 4] = [0xff; 4];
/// The bytes that follow the length at the start of a block header.
const HEADER_MARK: &[u8] = b"\x02db\0";

/// What the framer expects to read next.
#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Magic,
    ArchiveHeader,
    /// The description of a collection, or the terminator of the list.
    ListEntry,
    /// The header of a block, or the end of the input.
    BlockHeader,
    /// A document of the collection with this index in the catalog's `progress`, or a terminator.
    Document(usize),
    /// The terminator of a collection's last block, which has no documents.
    Terminator,
}

/// A framer that reports the collections' documents as documents, and everything else in an
/// archive as gaps.
pub struct Framer {
    settings: Settings,
    expect: Expect,
    pub(super) catalog: Catalog,
    /// The block whose header was the most recent gap. It is kept until `take_block` is
    /// called.
    block: Option<Block>,
    refuses_unlisted: bool,
    /// True if the most recent header was rejected only because of its checksum.
    has_wrong_checksum: bool,
}

impl Framer {
    /// An upper bound on the length of a block header. Real headers are much shorter, since a
    /// name has at most 255 bytes.
    pub const LONGEST_HEADER: usize = 1 << 10;

    /// Creates a framer that expects the archive's magic bytes first.
    pub fn new(options: &Options) -> Self {
        Self {
            settings: options.settings,
            expect: Expect::Magic,
            catalog: Catalog::default(),
            block: None,
            refuses_unlisted: false,
            has_wrong_checksum: false,
        }
    }

    /// Makes the framer treat a block of an unlisted collection as damage.
    #[must_use]
    pub fn refusing_unlisted(self) -> Self {
        Self { refuses_unlisted: true, ..self }
    }

    /// Returns true if the most recent error was a checksum mismatch, and clears that flag.
    /// If the same bytes are passed to `cut` again, they are accepted.
    pub fn take_wrong_checksum(&mut self) -> bool {
        core::mem::take(&mut self.has_wrong_checksum)
    }

    /// Returns true if a block header must come next.
    pub fn is_between_blocks(&self) -> bool {
        self.expect == Expect::BlockHeader
    }

    /// Returns the collection that owns the block in which `bytes` start, if it can be
    /// identified even though the bytes are damaged.
    pub fn owner_of(&self, bytes: &[u8]) -> Option<Namespace> {
        if !self.is_between_blocks() {
            return self.namespace().cloned();
        }
        let header = bytes.get(..crate::read::document_len(bytes).ok()??)?;
        let header = View::of(Reader::new(header, &self.settings).ok()?, &self.settings);
        Namespace::of(&header).ok().filter(|name| self.catalog.awaits(name))
    }

    /// Returns the archive's header, which is available once the collection list has been
    /// read.
    pub fn header(&self) -> &Header {
        &self.catalog.header
    }

    /// Returns the collections that have been listed so far.
    pub fn collections(&self) -> &[Collection] {
        &self.catalog.collections
    }

    /// Takes the block that the most recent gap started, if there is one.
    pub fn take_block(&mut self) -> Option<Block> {
        self.block.take()
    }

    /// Abandons the current block after damage. Another block header must come next.
    pub fn abandon_block(&mut self) {
        if let Expect::Document(index) = self.expect {
            self.catalog.progress[index].is_damaged = true;
        }
        self.expect = Expect::BlockHeader;
    }

    /// Returns the offset of the first complete block header in `bytes` that is allowed to
    /// come next.
    pub fn find_header(&self, bytes: &[u8]) -> Option<usize> {
        let mut starts =
            memchr::memmem::find_iter(bytes, HEADER_MARK).filter_map(|at| at.checked_sub(LENGTH));
        starts.find(|&start| {
            let candidate = &bytes[start..bytes.len().min(start + Self::LONGEST_HEADER)];
            Reader::new(candidate, &self.settings).is_ok_and(|reader| {
                let header = View::of(reader, &self.settings);
                matches!(header.get("EOF"), Ok(Some(_)))
                    && Namespace::of(&header).is_ok_and(|name| self.catalog.awaits(&name))
            })
        })
    }

    /// Returns true if the archive header and the collection list have been read.
    pub fn has_read_the_list(&self) -> bool {
        !matches!(self.expect, Expect::Magic | Expect::ArchiveHeader | Expect::ListEntry)
    }

    /// Returns the namespace of the current block.
    pub(super) fn namespace(&self) -> Option<&Namespace> {
        let Expect::Document(index) = self.expect else { return None };
        Some(&self.catalog.progress[index].namespace)
    }

    /// Checks that the input is allowed to end here. `rest` holds the remaining bytes, which
    /// are too few to be a length.
    fn check_end(&self, rest: &[u8]) -> Result<()> {
        let place = match self.catalog.incomplete() {
            _ if !self.has_read_the_list() => "inside its list of collections".into(),
            Some(namespace) => format!("before the end of the collection {namespace}"),
            None if self.expect == Expect::BlockHeader && rest.is_empty() => return Ok(()),
            None => "inside its last block".into(),
        };
        Err(Error::new(ErrorKind::Truncated, format!("the archive is cut off {place}")))
    }

    /// Reads the archive header, an entry of the collection list, or a block header.
    fn read_header(&mut self, document: &[u8]) -> Result<()> {
        let reader = Reader::new(document, &self.settings)?;
        reader.clone().validate()?;
        let header = View::of(reader, &self.settings);
        match self.expect {
            Expect::ArchiveHeader => {
                self.expect = Expect::ListEntry;
                self.catalog.read_header(&header, document)
            }
            Expect::ListEntry => {
                self.catalog.list(&header, document, self.settings.limits.document)
            }
            _ => self.begin_block(&header, document),
        }
    }

    fn begin_block(&mut self, header: &View<'_>, bytes: &[u8]) -> Result<()> {
        let namespace = Namespace::of(header)?;
        if self.refuses_unlisted && !self.catalog.lists(&namespace) {
            return Err(damaged(format_args!("a block names {namespace}, which is not listed")));
        }
        let index = self.catalog.index_of(namespace, self.settings.limits.document)?;
        let progress = &mut self.catalog.progress[index];
        let namespace = &progress.namespace;
        if progress.is_complete {
            return Err(damaged(format_args!("a block of {namespace} follows its last one")));
        }
        let is_last = header.get("EOF")?.map_or(Ok(false), |field| field.as_bool())?;
        let block =
            Block { namespace: namespace.clone(), is_last, original: Original(bytes.into()) };
        if !is_last {
            self.block = Some(block);
            self.expect = Expect::Document(index);
            return Ok(());
        }
        let stored = header.get("CRC")?.map_or(Ok(0), |field| field.as_i64())? as u64;
        let computed = progress.checksum.sum64();
        if stored != computed && !core::mem::replace(&mut progress.is_damaged, true) {
            self.has_wrong_checksum = true;
            return Err(damaged(format_args!(
                "the checksum of {namespace} should be {stored:016x}, but its documents hash to \
                 {computed:016x}"
            )));
        }
        progress.is_complete = true;
        self.block = Some(block);
        self.expect = Expect::Terminator;
        Ok(())
    }
}

fn damaged(cause: impl fmt::Display) -> Error {
    Error::invalid(0, format_args!("the archive is damaged: {cause}"))
}

impl bjson_api::Framer for Framer {
    const NAME: &'static str = "BSON";

    type Reader<'de> = Reader<'de>;

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        let Some(&head) = bytes.first_chunk() else {
            if ended {
                self.check_end(bytes)?;
            }
            return Ok(Boundary::More);
        };
        match (self.expect, head) {
            (Expect::Magic, MAGIC) => self.expect = Expect::ArchiveHeader,
            (Expect::Magic, _) => return Err(Error::invalid(0, "this is not a mongodump archive")),
            (_, MAGIC) => {
                let cause = "a second archive starts here; joined archives cannot be read, so keep \
                             each in a file of its own";
                return Err(Error::invalid(0, cause));
            }
            (Expect::ArchiveHeader | Expect::BlockHeader, TERMINATOR) => {
                return Err(damaged("a block has no header"));
            }
            (_, TERMINATOR) => self.expect = Expect::BlockHeader,
            (Expect::Terminator, _) => {
                return Err(damaged("the last block of a collection is not empty"));
            }
            _ => {
                let Some(len) = next_document_len(bytes, ended, &self.settings.limits)? else {
                    return Ok(Boundary::More);
                };
                let Expect::Document(index) = self.expect else {
                    self.read_header(&bytes[..len])?;
                    return Ok(Boundary::Gap(len));
                };
                self.catalog.progress[index].checksum.write(&bytes[..len]);
                return Ok(Boundary::Document(len));
            }
        }
        Ok(Boundary::Gap(head.len()))
    }

    #[inline]
    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(document, &self.settings)
    }
}

impl fmt::Debug for Framer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Framer").field("namespace", &self.namespace()).finish_non_exhaustive()
    }
}
