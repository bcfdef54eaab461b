//! Reads the documents of one collection, or of all collections, from a mongodump archive.

mod metadata;
mod reader;

pub use reader::ArchiveReader;

use super::collection::{ArchivePart, Collection, NamedKeys};
use super::document::{Document, Documents, Entry, Place};
use crate::bytes::Bytes;
use crate::dialect::Dialect;
use crate::dispatch::Framer;
use crate::input::Reading;
use crate::{Envelope, Error, ErrorKind, Format, Hint, Options, Result, Summary};
use bjson_api::{Boundary, Framer as _};
use bson_spec::archive::{self, Archive, Block, MAGIC, Namespace};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The number of bytes that are read to find the collection names for the envelope.
const SAMPLE: usize = 1 << 20;
/// A fastjson2 string of this length may start with the same bytes. An archive is never this short.
const STRING_WITH_MAGIC: usize = 37;
/// The number of bytes searched at a time when looking for the next block after damage.
const SEARCH_WINDOW: usize = 1 << 16;

/// Returns the envelope if `bytes` are an archive.
pub(crate) fn recognize(bytes: &mut Bytes<'_>) -> Option<Envelope> {
    if !bytes.starts_with(&MAGIC) {
        return None;
    }
    let sample = bytes.sample(SAMPLE);
    let collections = Archive::new(sample).map(|archive| names_with_data(archive.collections()));
    let collections = collections.unwrap_or_default();
    (sample.len() != STRING_WITH_MAGIC).then_some(Envelope::MongodumpArchive { collections })
}

fn names_with_data(listed: &[archive::Collection]) -> Vec<String> {
    let with_data = listed.iter().filter(|listed| !metadata::is_view(listed));
    with_data.map(|listed| listed.data_namespace.to_string()).collect()
}

/// Which collections are read.
enum Wanted {
    All,
    /// The collection that is listed under this name.
    Listed(String),
    /// The only collection that has documents, with its name once that is known.
    Only(Option<String>),
}

pub(crate) struct ArchiveDocuments<'a> {
    bytes: Bytes<'a>,
    archive: archive::Framer,
    /// The list of collections, until it has been returned.
    list: Option<ArchivePart>,
    /// Maps each name that a listed collection's blocks may carry to the collection's index in the
    /// list.
    indexes: BTreeMap<Namespace, usize>,
    known: BTreeMap<Namespace, Arc<Collection>>,
    named_keys: Arc<NamedKeys>,
    wanted: Wanted,
    /// The collection of the current block, if it is wanted.
    collection: Option<Arc<Collection>>,
    keeps_going: bool,
    final_line_break: bool,
    /// The number of blocks that were skipped in whole or in part, and the number of errors that
    /// caused no data to be lost.
    damaged_blocks: u64,
    other_faults: u64,
    framer: Framer,
    /// The length of the current document, which is at the start of `bytes`.
    len: usize,
    place: Place,
}

impl<'a> ArchiveDocuments<'a> {
    /// Reads the list of collections.
    pub(crate) fn new(bytes: Bytes<'a>, options: &Options, reading: Reading) -> Result<Self> {
        let mut documents = Self {
            bytes,
            archive: archive::Framer::new(&options.bson.clone().limits(options.limits))
                .refusing_unlisted(),
            list: None,
            indexes: BTreeMap::new(),
            known: BTreeMap::new(),
            named_keys: Arc::default(),
            wanted: Wanted::All,
            collection: None,
            keeps_going: reading.keeps_going,
            final_line_break: options.final_line_break,
            damaged_blocks: 0,
            other_faults: 0,
            framer: Framer::new(Dialect::named(Format::Bson), options),
            len: 0,
            place: Place::default(),
        };
        while !documents.archive.has_read_the_list() {
            match documents.cut().map_err(|error| documents.locate(error))? {
                Boundary::Gap(len) => documents.bytes.skip(len),
                _ => documents.bytes.read_more()?,
            }
        }
        let mut listed = documents.archive.collections().to_vec();
        for (index, listed) in listed.iter().enumerate() {
            documents.indexes.insert(listed.namespace.clone(), index);
            documents.indexes.insert(listed.data_namespace.clone(), index);
        }
        if reading.passes_other_collections {
            documents.named_keys = Arc::new(metadata::named_keys(&listed));
        }
        documents.wanted = match options.collection.as_deref() {
            Some(name) => {
                let name = documents.find(name)?;
                if reading.passes_other_collections { Wanted::All } else { Wanted::Listed(name) }
            }
            None if reading.all_collections => Wanted::All,
            None => match &names_with_data(&listed)[..] {
                names @ ([] | [_]) => Wanted::Only(names.first().cloned()),
                _ => return Err(documents.choose_one("the archive has several collections")),
            },
        };
        if let Wanted::Listed(name) = &documents.wanted {
            listed.retain(|listed| listed.namespace.to_string() == *name);
        }
        documents.list = Some(ArchivePart::List(documents.archive.header().clone(), listed));
        Ok(documents)
    }

    /// Returns the listed name of the collection that the user calls `name`.
    fn find(&self, name: &str) -> Result<String> {
        let found = self.indexes.iter().find(|(namespace, _)| namespace.to_string() == name);
        let found =
            found.map(|(_, &index)| self.archive.collections()[index].namespace.to_string());
        found.ok_or_else(|| self.choose_one(&format!("the archive has no collection {name}")))
    }

    fn choose_one(&self, problem: &str) -> Error {
        let names = names_with_data(self.archive.collections()).join(", ");
        Hint::Collection
            .on(Error::new(ErrorKind::Mismatch, format!("{problem}; choose one of {names}")))
    }

    #[inline]
    fn cut(&mut self) -> Result<Boundary> {
        let (rest, ended) = (self.bytes.available(), self.bytes.is_ended());
        let is_line_break = ended && self.final_line_break && matches!(rest, b"\n" | b"\r\n");
        self.archive.cut(if is_line_break { &[] } else { rest }, ended)
    }

    #[cold]
    fn locate(&self, error: Error) -> Error {
        error.in_format(self.framer.name()).in_document(self.place.number + 1, self.bytes.offset())
    }

    /// Enters a block, and returns its entry if the block is wanted.
    fn enter(&mut self, block: Block) -> Result<Option<Entry>> {
        let collection =
            self.known.entry(block.namespace.clone()).or_insert_with_key(|namespace| {
                let listed =
                    self.indexes.get(namespace).map(|&index| &self.archive.collections()[index]);
                Arc::new(metadata::describe(namespace, listed, &self.named_keys))
            });
        let collection = Arc::clone(collection);
        let is_wanted = match &mut self.wanted {
            Wanted::All => true,
            Wanted::Listed(name) => collection.listed_name == *name,
            Wanted::Only(_) if block.is_last => false,
            Wanted::Only(only) => {
                // The list may be wrong, and documents must not be silently mixed or dropped.
                if !collection.is_named(only.get_or_insert_with(|| collection.name.clone())) {
                    let problem = format!("the archive also has documents of {}", collection.name);
                    return Err(self.choose_one(&problem));
                }
                true
            }
        };
        self.collection = is_wanted.then(|| Arc::clone(&collection));
        Ok(is_wanted.then(|| Entry::Archive(Box::new(ArchivePart::Block(block, collection)))))
    }

    /// Returns the next document's error if a damaged length makes it extend into another block.
    fn overrun(&self, len: usize) -> Option<Error> {
        let bytes = &self.bytes.available()[..len];
        self.archive.find_header(bytes)?;
        Document { bytes, ..self.current() }.validate().err()
    }

    /// Skips the rest of a damaged block, if the user wants to keep going.
    #[cold]
    fn recover(&mut self, error: Error) -> Result<Entry> {
        let start = self.bytes.offset();
        let error = self.locate(error);
        if !self.keeps_going || self.bytes.available().len() < size_of_val(&MAGIC) {
            return Err(self.end_with(error));
        } else if self.archive.take_wrong_checksum() {
            self.other_faults += 1;
            return Ok(Entry::Damage(error, 0));
        }
        let owner = self.archive.owner_of(self.bytes.available());
        let is_in_header = self.archive.is_between_blocks();
        self.archive.abandon_block();
        // The search must not find the header that just failed.
        self.bytes.skip(usize::from(is_in_header));
        loop {
            let window = self.bytes.sample(SEARCH_WINDOW);
            let (found, len) = (self.archive.find_header(window), window.len());
            if found.is_some() || len < SEARCH_WINDOW {
                self.bytes.skip(found.unwrap_or(len));
                break;
            }
            self.bytes.skip(len - archive::Framer::LONGEST_HEADER);
        }
        // Bytes skipped in an unwanted collection do not count as missing from the output.
        let is_wanted = match (&self.wanted, &owner) {
            (Wanted::Listed(name), Some(owner)) => {
                self.find(&owner.to_string()).ok().is_none_or(|listed| listed == *name)
            }
            _ => true,
        };
        let lost = if is_wanted { self.bytes.offset() - start } else { 0 };
        *(if lost > 0 { &mut self.damaged_blocks } else { &mut self.other_faults }) += 1;
        let context = match owner {
            Some(owner) => format!("skipping the rest of a block of {owner}: "),
            None => "skipping to the next block: ".into(),
        };
        Ok(Entry::Damage(error.with_context(&context), lost))
    }

    /// Counts an error after which nothing more can be read.
    #[cold]
    fn end_with(&mut self, error: Error) -> Error {
        self.other_faults += 1;
        error
    }
}

impl Documents for ArchiveDocuments<'_> {
    fn advance(&mut self) -> Result<Entry> {
        if let Some(list) = self.list.take() {
            return Ok(Entry::Archive(Box::new(list)));
        }
        self.bytes.skip(std::mem::take(&mut self.len));
        loop {
            match self.cut() {
                Ok(Boundary::Document(len)) => {
                    if let Some(error) = self.keeps_going.then(|| self.overrun(len)).flatten() {
                        return self.recover(error);
                    } else if self.collection.is_none() {
                        self.bytes.skip(len);
                        continue;
                    }
                    self.len = len;
                    self.place.number += 1;
                    self.place.offset = self.bytes.offset();
                    return Ok(Entry::Document);
                }
                Ok(Boundary::Gap(len)) => {
                    self.bytes.skip(len);
                    let block = self.archive.take_block();
                    if let Some(entry) = block
                        .map_or(Ok(None), |block| self.enter(block))
                        .map_err(|error| self.end_with(error))?
                    {
                        return Ok(entry);
                    }
                }
                Ok(_) if self.bytes.is_ended() => return Ok(Entry::End),
                Ok(_) => {
                    if !self
                        .bytes
                        .read_or_pause()
                        .map_err(|error| self.end_with(self.locate(error)))?
                    {
                        return Ok(Entry::Pause);
                    }
                }
                Err(error) => return self.recover(error),
            }
        }
    }

    fn current(&self) -> Document<'_> {
        Document {
            bytes: &self.bytes.available()[..self.len],
            format: Format::Bson,
            framer: &self.framer,
            place: self.place,
            collection: self.collection.as_deref(),
        }
    }

    fn count(&self) -> u64 {
        self.place.number
    }

    fn add_warnings(&self, summary: &mut Summary) {
        summary.damaged_blocks += self.damaged_blocks;
        summary.other_faults += self.other_faults;
    }

    fn collection(&self) -> Option<Arc<Collection>> {
        self.collection.clone()
    }

    fn framer_for_rest(&mut self) -> Option<Framer> {
        Some(self.framer.clone())
    }
}
