//! Reads the documents of an archive together with their collection names.

use super::metadata;
use crate::documents::{ArchivePart, Documents, Entry};
use crate::input::{Reading, ReportDamage};
use crate::{Error, ErrorKind, Input, Result, Summary};
use bson_spec::archive::{Collection, Header, Namespace};
use std::fmt;

/// A mongodump archive reader, created by [`Input::into_archive`].
///
/// Unlike [`bson_spec::archive::Archive`], it handles compressed input and honours
/// [`Options::collection`](crate::Options::collection) and [`Input::keep_going`].
pub struct ArchiveReader<'a> {
    documents: Box<dyn Documents + 'a>,
    report_damage: Option<ReportDamage<'a>>,
    header: Header,
    collections: Vec<Collection>,
    /// The namespace of the current block.
    namespace: Namespace,
    is_ended: bool,
    summary: Summary,
}

impl<'a> Input<'a> {
    /// Reads the list of collections and returns a reader for their documents.
    ///
    /// ```
    /// use bjson::bson_spec::archive::{Collection, Header, Namespace, Writer};
    ///
    /// let users = Namespace::new("shop", "users");
    /// let listed = [Collection::new(users.clone(), "")];
    /// let mut writer = Writer::new(Vec::new(), &Header::new("7.0.5", ""), &listed)?;
    /// writer.write_document(&users, &bjson::bson_spec::from_json("{}")?)?;
    /// let bytes = writer.finish()?;
    ///
    /// let mut archive = bjson::Options::new().open(&bytes[..], None)?.into_archive()?;
    /// while let Some((namespace, document)) = archive.next_document()? {
    ///     assert_eq!((namespace, document.len()), (&users, 5));
    /// }
    /// # Ok::<(), bjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// Returns an error if the input is not a mongodump archive, its list of collections is
    /// damaged, or it does not contain the requested collection.
    pub fn into_archive(mut self) -> Result<ArchiveReader<'a>> {
        self.require_archive()?;
        let report_damage = self.report_damage.take();
        let summary = self.summary().clone();
        let keeps_going = report_damage.is_some();
        let mut documents = self.into_documents(Reading {
            all_collections: true,
            keeps_going,
            ..Reading::default()
        })?;
        let list = if let Entry::Archive(part) = documents.advance()? { Some(*part) } else { None };
        let Some(ArchivePart::List(header, collections)) = list else {
            return Err(Error::new(ErrorKind::Invalid, "the archive has no list of collections"));
        };
        let namespace = Namespace::new("", "");
        Ok(ArchiveReader {
            documents,
            report_damage,
            header,
            collections,
            namespace,
            is_ended: false,
            summary,
        })
    }
}

impl ArchiveReader<'_> {
    /// Returns the archive's header, which describes where it came from.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Returns the collections that the archive lists, or only the one selected in the options.
    pub fn collections(&self) -> &[Collection] {
        &self.collections
    }

    /// Returns true if `collection` is a view, which has no documents. A view that was dumped as a
    /// collection does not count as one.
    pub fn is_view(collection: &Collection) -> bool {
        metadata::is_view(collection)
    }

    /// Returns the bytes of the next document, along with the namespace of its block. Only the
    /// document's length has been checked. A collection's checksum is verified after its last
    /// document.
    ///
    /// # Errors
    /// Returns an error if reading fails, or the archive is damaged or truncated. No more documents
    /// are returned after an error.
    pub fn next_document(&mut self) -> Result<Option<(&Namespace, &[u8])>> {
        while !self.is_ended {
            let entry = self.documents.advance();
            self.is_ended = matches!(entry, Ok(Entry::End) | Err(_));
            self.summary.documents = self.documents.count();
            if self.is_ended {
                self.documents.add_warnings(&mut self.summary);
            }
            match entry {
                Ok(Entry::Document) => {
                    return Ok(Some((&self.namespace, self.documents.current().bytes)));
                }
                Ok(Entry::Archive(part)) => {
                    if let ArchivePart::Block(block, _) = *part {
                        self.namespace = block.namespace;
                    }
                }
                Ok(Entry::Damage(error, len)) => self.skip(error, len)?,
                Ok(_) => {}
                Err(error) => self.skip(error, 0)?,
            }
        }
        Ok(None)
    }

    fn skip(&mut self, error: Error, len: u64) -> Result<()> {
        let Some(report) = self.report_damage.as_mut().filter(|_| error.kind() != ErrorKind::Io)
        else {
            return Err(error);
        };
        report(&error);
        self.summary.bad += 1;
        self.summary.skipped_bytes += len;
        Ok(())
    }

    /// Returns a summary of the documents read and the data skipped so far.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

impl fmt::Debug for ArchiveReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArchiveReader").finish_non_exhaustive()
    }
}
