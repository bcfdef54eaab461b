//! Sends an output's bytes either straight to its `Write` or into the blocks of a mongodump
//! archive.

use crate::Result;
use crate::documents::ArchivePart;
#[cfg(feature = "bson")]
use crate::{Error, ErrorKind, Format, Options, Output};
#[cfg(feature = "bson")]
use bson_spec::archive::Writer;
use std::io::{self, Write};

pub(super) enum Out<'a> {
    Plain(Box<dyn Write + 'a>),
    /// An archive that is still waiting for its input's collection list.
    #[cfg(feature = "bson")]
    BeforeArchive(Box<dyn Write + 'a>),
    #[cfg(feature = "bson")]
    Archive(Box<Writer<Box<dyn Write + 'a>>>),
}

#[cfg(feature = "bson")]
impl Options {
    /// Creates an output that writes a mongodump archive. It takes exactly one input, which must
    /// also be an archive. The collections, their metadata and the order of the blocks are
    /// preserved, and the checksums are recomputed.
    ///
    /// In a conversion, [`collection`](Self::collection) keeps only that collection. In an edit, it
    /// selects the collection to edit, and the others are copied unchanged. An edit skips the
    /// oplog, time series buckets and `system.*` unless they are named explicitly.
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
        "writing an archive requires exactly one input, which must also be an archive",
    )
}

impl Out<'_> {
    pub(super) fn is_archive(&self) -> bool {
        !matches!(self, Self::Plain(_))
    }

    /// Writes the collection list or the start of a block, if this is an archive.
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

    /// Finishes the output, closing any archive collections that the input left open.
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
