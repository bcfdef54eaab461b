//! Opens and writes the command's output.

use crate::files::{self, Compression};
use crate::gzip::GzipWriter;
use crate::in_place::InPlace;
use crate::messages::{self, Usage};
use crate::pending::{Original, Pending};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use zstd::zstd_safe::CParameter;

const BUFFER: usize = 1 << 16;
const SQLITE_DATABASE: &[u8; 16] = b"SQLite format 3\0";
/// With this many workers and jobs of this size, zstd's buffers take about 35 MB.
const MOST_ZSTD_WORKERS: usize = 4;
const ZSTD_JOB: u32 = 3 << 20;

static THREADS: AtomicUsize = AtomicUsize::new(1);

/// Sets how many threads may compress the output.
pub fn set_threads(threads: usize) {
    THREADS.store(threads, Relaxed);
}

/// Standard output, a device, or a regular file that is replaced only by [`Written::commit`].
pub struct Destination {
    writer: BufWriter<Encoder>,
    pub is_terminal: bool,
    /// True if the bytes replace a file at the end, and are discarded after an error.
    is_pending: bool,
}

/// After an error, a pipe still gets everything that a compressor has taken. The compressed stream
/// is left unfinished, so that its reader notices the failure.
impl Drop for Destination {
    fn drop(&mut self) {
        if !self.is_pending {
            let _ = self.writer.flush();
        }
    }
}

enum Encoder {
    Plain(Box<dyn Target>),
    Gzip(GzipWriter<Box<dyn Target>>),
    Zstd(zstd::Encoder<'static, Box<dyn Target>>),
}

/// The final destination of the bytes.
trait Target: Write {
    fn commit(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

impl Target for io::StdoutLock<'_> {}

impl Target for File {}

impl Target for io::Sink {}

impl Target for Pending {
    fn commit(self: Box<Self>) -> Result<()> {
        messages::check_strict()
            .with_context(|| format!("{} was not written", self.place.display()))?;
        let failure = format!("cannot write {}", self.place.display());
        self.move_into_place().context(failure)
    }
}

impl Destination {
    /// Opens the output. If `is_small` is true, the file is not created until the end, so no thread
    /// is needed to remove it on a signal.
    pub fn open(path: Option<&Path>, is_small: bool) -> Result<Self> {
        Self::replacing(path, is_small, None)
    }

    /// Like [`open`](Self::open), but a file that replaces an input keeps that input's form.
    pub fn replacing(path: Option<&Path>, is_small: bool, input: Option<&InPlace>) -> Result<Self> {
        let Some(path) = files::named(path) else {
            return Ok(Self::of(
                Encoder::Plain(Box::new(io::stdout().lock())),
                io::stdout().is_terminal(),
            ));
        };
        files::check_compression(Some(path));
        ensure!(
            !is_sqlite_database(path),
            Usage(format!(
                "{} is a SQLite database, which the output would destroy; write a blob to a file of its \
                 own, as with: --to sqlite -o cell.jsonb",
                path.display()
            ))
        );
        Self::file(path, is_small, input).with_context(files::cannot_open(path))
    }

    fn of(encoder: Encoder, is_terminal: bool) -> Self {
        Self { writer: BufWriter::with_capacity(BUFFER, encoder), is_terminal, is_pending: false }
    }

    fn file(path: &Path, is_small: bool, input: Option<&InPlace>) -> io::Result<Self> {
        let compression = input.map_or(files::extension(Some(path)).1, |input| input.compression);
        // Opening it first confirms that it is writable, without changing it.
        let original = match File::options().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() || files::is_descriptor(path) => {
                let is_terminal = file.is_terminal();
                return Ok(Self::of(
                    Encoder::new(Box::new(file), compression, is_small)?,
                    is_terminal,
                ));
            }
            Ok(file) => Some(Original { file, is_input: input.is_some() }),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if original.as_ref().is_some_and(|original| original.is_input && original.has_other_links())
        {
            messages::warn("the input has other hard links, and those keep the old content");
        }
        let mut pending = Pending::new(path, original)?;
        if !is_small {
            pending.make()?;
        }
        let mut destination =
            Self::of(Encoder::new(Box::new(pending), compression, is_small)?, false);
        destination.is_pending = true;
        Ok(destination)
    }

    /// Returns an error if binary output would go to a terminal.
    pub fn check_takes(&self, format: bjson::Format, as_hex: bool) -> Result<()> {
        ensure!(
            format.is_text() || as_hex || !self.is_terminal,
            Usage(
                "binary output would garble the terminal; use -o FILE, a pipe or --out-hex".into()
            )
        );
        Ok(())
    }

    /// Writes out everything that is buffered. Warnings can then be printed after the output and
    /// still prevent a file from being replaced.
    pub fn close(mut self) -> Result<Written> {
        let nowhere = BufWriter::with_capacity(0, Encoder::Plain(Box::new(io::sink())));
        let encoder = std::mem::replace(&mut self.writer, nowhere)
            .into_inner()
            .map_err(io::IntoInnerError::into_error);
        let target = encoder
            .and_then(Encoder::finish)
            .and_then(|mut target| target.flush().map(|()| target));
        Ok(Written(target.context("cannot write the output")?))
    }
}

/// An output that has been written completely.
#[must_use = "a file stays as it was without `commit`"]
pub struct Written(Box<dyn Target>);

impl Written {
    /// Moves the file into place, unless `--strict` is set and there was a warning.
    pub fn commit(self) -> Result<()> {
        self.0.commit()
    }
}

fn is_sqlite_database(path: &Path) -> bool {
    let mut start = [0; SQLITE_DATABASE.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SQLITE_DATABASE
}

impl Encoder {
    fn new(
        out: Box<dyn Target>,
        compression: Option<Compression>,
        is_small: bool,
    ) -> io::Result<Self> {
        let threads = THREADS.load(Relaxed);
        Ok(match compression {
            None => Self::Plain(out),
            Some(Compression::Gzip) => Self::Gzip(GzipWriter::new(out, threads)),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                // The bytes are the same for any number of workers except zero, so there is one
                // even for a single thread. zstd fails if it cannot start them.
                let can_spawn = || std::thread::Builder::new().spawn(|| ()).is_ok();
                if !is_small && can_spawn() {
                    encoder.multithread(threads.min(MOST_ZSTD_WORKERS) as u32)?;
                    encoder.set_parameter(CParameter::JobSize(ZSTD_JOB))?;
                }
                Self::Zstd(encoder)
            }
        })
    }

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
