//! Where the bytes of an output go: straight to its `Write`, or into the blocks of a mongodump archive.

use crate::Result;
use crate::documents::ArchivePart;
#[cfg(feature = "bson")]
use crate::{Error, ErrorKind, Format, Options, Output};
#[cfg(feature = "bson")]
use bson_spec::archive::Writer;
use std::io::{self, Write};

pub(super) enum Out<'a> {
    Plain(Box<dyn Write + 'a>),
    /// An archive that waits for the list of its input.
    #[cfg(feature = "bson")]
    BeforeArchive(Box<dyn Write + 'a>),
    #[cfg(feature = "bson")]
    Archive(Box<Writer<Box<dyn Write + 'a>>>),
}

#[cfg(feature = "bson")]
impl Options {
    /// An output that is a mongodump archive, for one input that is an archive too. Its collections, their
    /// metadata and the order of its blocks stay, and the checksums are computed again.
    ///
    /// For a conversion, [`collection`](Self::collection) keeps only that collection. For an edit it selects
    /// what is edited, and the others pass unchanged. An edit skips the oplog, the buckets of a time series
    /// and `system.*` unless they are named.
    pub fn archive_output<'a>(&self, out: impl Write + 'a) -> Output<'a> {
        let options = self.clone().join(false).out_hex(false).single(false);
        Output {
            out: Out::BeforeArchive(Box::new(out)),
            ..options.output(Format::Bson, io::sink())
        }
    }
}

#[cfg(feature = "bson")]
fn needs_one_archive() -> Error {
    Error::new(
        ErrorKind::Mismatch,
        "an archive is written from exactly one input, which is an archive too",
    )
}

impl Out<'_> {
    pub(super) fn is_archive(&self) -> bool {
        !matches!(self, Self::Plain(_))
    }

    /// Writes the list of an archive or the start of a block, if this is an archive.
    #[cfg_attr(not(feature = "bson"), allow(unused_variables))]
    pub(super) fn put(&mut self, part: &ArchivePart) -> Result<()> {
        #[cfg(feature = "bson")]
        match (&mut *self, part) {
            (Self::Plain(_), _) => {}
            (Self::BeforeArchive(out), ArchivePart::List(header, collections)) => {
                let out = std::mem::replace(out, Box::new(io::sink()));
                *self = Self::Archive(Box::new(Writer::new(out, header, collections)?));
            }
            (Self::Archive(writer), ArchivePart::Block(block, _)) => writer.begin_block(block)?,
            _ => return Err(needs_one_archive()),
        }
        Ok(())
    }

    /// Ends each collection of an archive that its input has left open.
    pub(super) fn finish(self) -> Result<()> {
        match self {
            Self::Plain(_) => Ok(()),
            #[cfg(feature = "bson")]
            Self::BeforeArchive(_) => Err(needs_one_archive()),
            #[cfg(feature = "bson")]
            Self::Archive(writer) => writer.finish().map(drop),
        }
    }
}

impl Write for Out<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Plain(out) => out.write_all(bytes),
            _ if bytes.is_empty() => Ok(()),
            #[cfg(feature = "bson")]
            Self::BeforeArchive(_) => Err(needs_one_archive().into()),
            #[cfg(feature = "bson")]
            Self::Archive(writer) => Ok(writer.append(bytes)?),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Plain(out) => out.flush(),
            #[cfg(feature = "bson")]
            Self::BeforeArchive(out) => out.flush(),
            #[cfg(feature = "bson")]
            Self::Archive(writer) => writer.get_mut().flush(),
        }
    }
}
