//! The documents of a mongodump archive: of one collection, or of all.

use super::document::{Document, Documents, Entry, Place};
use crate::bytes::Bytes;
use crate::dialect::Dialect;
use crate::dispatch::Framer;
use crate::{Envelope, Error, ErrorKind, Format, Hint, Options, Result};
use bson_spec::archive::{Archive, Collection, MAGIC, Namespace};

/// How much is read to name the collections in the envelope.
const SAMPLE: usize = 1 << 20;
/// A fastjson2 string of this length may start with the same bytes. No archive is so short.
const STRING_WITH_MAGIC: usize = 37;

/// The envelope, if `bytes` are an archive.
pub(crate) fn recognize(bytes: &mut Bytes<'_>) -> Option<Envelope> {
    if !bytes.starts_with(&MAGIC) {
        return None;
    }
    let sample = bytes.sample(SAMPLE);
    let archive = Archive::new(sample);
    let collections = archive.iter().flat_map(with_data).map(ToString::to_string).collect();
    (sample.len() != STRING_WITH_MAGIC).then_some(Envelope::MongodumpArchive { collections })
}

/// The names of the listed collections that can have documents, which views cannot.
fn with_data<R: std::io::Read>(archive: &Archive<R>) -> impl Iterator<Item = &Namespace> {
    let has_data = |listed: &&Collection| listed.kind != "view";
    archive.collections().iter().filter(has_data).map(|listed| &listed.data_namespace)
}

pub(crate) struct ArchiveDocuments<'a> {
    archive: Archive<Bytes<'a>>,
    /// The collection to read, or `None` for all.
    wanted: Option<Namespace>,
    /// The collection of the current document.
    namespace: Option<Namespace>,
    /// Whether the current document is still to be given, after the heading that names its collection.
    is_pending: bool,
    framer: Framer,
    bytes: Vec<u8>,
    place: Place,
}

impl<'a> ArchiveDocuments<'a> {
    /// If the options name no collection, it reads all if `reads_all`, and else the only one.
    pub(crate) fn new(bytes: Bytes<'a>, options: &Options, reads_all: bool) -> Result<Self> {
        let archive = Archive::with_options(bytes, &options.bson.clone().limits(options.limits))?;
        let wanted = match options.collection.as_deref() {
            Some(name) => Some(find(&archive, name)?),
            None if reads_all => None,
            None if with_data(&archive).count() > 1 => {
                return Err(choose_one(&archive, "the archive has several collections"));
            }
            None => with_data(&archive).next().cloned(),
        };
        Ok(Self {
            archive,
            wanted,
            namespace: None,
            is_pending: false,
            framer: Framer::new(Dialect::named(Format::Bson), options),
            bytes: Vec::new(),
            place: Place::default(),
        })
    }
}

fn find(archive: &Archive<Bytes<'_>>, name: &str) -> Result<Namespace> {
    let mut names = archive.collections().iter().map(|listed| &listed.data_namespace);
    let found = names.find(|namespace| namespace.to_string() == name).cloned();
    found.ok_or_else(|| choose_one(archive, &format!("the archive has no collection {name}")))
}

fn choose_one(archive: &Archive<Bytes<'_>>, problem: &str) -> Error {
    let names: Vec<String> = with_data(archive).map(ToString::to_string).collect();
    let cause = format!("{problem}; choose one of {}", names.join(", "));
    Hint::Collection.on(Error::new(ErrorKind::Mismatch, cause))
}

impl Documents for ArchiveDocuments<'_> {
    fn advance(&mut self) -> Result<Entry> {
        if std::mem::take(&mut self.is_pending) {
            return Ok(Entry::Document);
        }
        self.bytes.clear();
        while let Some((namespace, document)) = self.archive.next_document()? {
            if self.wanted.as_ref().is_some_and(|wanted| wanted != namespace) {
                continue;
            }
            self.bytes.extend_from_slice(document.bytes());
            self.place.number += 1;
            self.place.offset = document.offset();
            if self.namespace.as_ref() == Some(namespace) {
                return Ok(Entry::Document);
            }
            self.namespace = Some(namespace.clone());
            self.is_pending = true;
            return Ok(Entry::Heading(format!("collection {namespace}")));
        }
        Ok(Entry::End)
    }

    fn current(&self) -> Document<'_> {
        Document {
            bytes: &self.bytes,
            format: Format::Bson,
            framer: &self.framer,
            place: self.place,
        }
    }

    fn count(&self) -> u64 {
        self.place.number
    }

    fn framer_for_rest(&mut self) -> Option<Framer> {
        Some(self.framer.clone())
    }
}
