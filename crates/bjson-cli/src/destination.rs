//! Where the output goes.

use crate::files::{self, Compression};
use crate::messages::Usage;
use crate::pending::Pending;
use anyhow::{Context, Result, ensure};
use flate2::write::GzEncoder;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;

const BUFFER: usize = 1 << 16;
const SQLITE_DATABASE: &[u8; 16] = b"SQLite format 3\0";

/// Standard output, a device, or a regular file that is replaced only by [`commit`](Self::commit).
pub struct Destination {
    writer: BufWriter<Encoder>,
    pub is_terminal: bool,
}

enum Encoder {
    Plain(Box<dyn Target>),
    Gzip(GzEncoder<Box<dyn Target>>),
    Zstd(zstd::Encoder<'static, Box<dyn Target>>),
}

/// What takes the bytes in the end.
trait Target: Write {
    fn commit(mut self: Box<Self>) -> Result<()> {
        self.flush().context("cannot write the output")
    }
}

impl Target for io::StdoutLock<'_> {}

impl Target for File {}

impl Target for Pending {
    fn commit(self: Box<Self>) -> Result<()> {
        let failure = format!("cannot write {}", self.place.display());
        self.move_into_place().context(failure)
    }
}

impl Destination {
    /// If the input `is_small`, a file is made only at the end, so that no thread must watch over it.
    pub fn open(path: Option<&Path>, is_small: bool) -> Result<Self> {
        let Some(path) = files::named(path) else {
            return Ok(Self::of(Box::new(io::stdout().lock()), None, io::stdout().is_terminal())?);
        };
        ensure!(
            !is_sqlite_database(path),
            Usage(format!(
                "{} is a SQLite database, which the output would destroy; write a blob to a file of its \
                 own, as with: --to sqlite -o cell.jsonb",
                path.display()
            ))
        );
        Self::file(path, is_small).with_context(files::cannot_open(path))
    }

    fn of(
        out: Box<dyn Target>,
        compression: Option<Compression>,
        is_terminal: bool,
    ) -> io::Result<Self> {
        let encoder = match compression {
            None => Encoder::Plain(out),
            Some(Compression::Gzip) => Encoder::Gzip(GzEncoder::new(out, Default::default())),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Encoder::Zstd(encoder)
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(BUFFER, encoder), is_terminal })
    }

    fn file(path: &Path, is_small: bool) -> io::Result<Self> {
        let (_, compression) = files::extension(Some(path));
        // Opening it first shows that it may be written, without changing it.
        let permissions = match File::options().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() || is_descriptor(path) => {
                let is_terminal = file.is_terminal();
                return Self::of(Box::new(file), compression, is_terminal);
            }
            Ok(file) => Some(file.metadata()?.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let mut pending = Pending::new(path, permissions)?;
        if !is_small {
            pending.make()?;
        }
        Self::of(Box::new(pending), compression, false)
    }

    /// Fails if binary output would go to a terminal.
    pub fn check_takes(&self, format: bjson::Format, as_hex: bool) -> Result<()> {
        ensure!(
            format.is_text() || as_hex || !self.is_terminal,
            Usage(
                "binary output would garble the terminal; use -o FILE, a pipe or --out-hex".into()
            )
        );
        Ok(())
    }

    /// Makes the output final. Without this, a file stays as it was.
    pub fn commit(self) -> Result<()> {
        let encoder = self.writer.into_inner().map_err(io::IntoInnerError::into_error);
        encoder.and_then(Encoder::finish).context("cannot write the output")?.commit()
    }
}

fn is_sqlite_database(path: &Path) -> bool {
    let mut start = [0; SQLITE_DATABASE.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SQLITE_DATABASE
}

/// Whether the path stands for a stream that is open already, which a new file would not reach.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

impl Encoder {
    fn inner(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(out) => out,
            Self::Gzip(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
        }
    }

    fn finish(self) -> io::Result<Box<dyn Target>> {
        match self {
            Self::Plain(out) => Ok(out),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
        }
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner().flush()
    }
}

#[cold]
fn cannot_write(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write the output: {error}"))
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(cannot_write)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes).map_err(cannot_write)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
