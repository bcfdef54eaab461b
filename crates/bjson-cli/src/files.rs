//! Opening the input and the output.

use crate::messages::Usage;
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempPath;

/// The file that an argument names, unless it means a standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

fn cannot_open(path: &Path) -> impl FnOnce() -> Usage {
    move || Usage(format!("cannot open {}", path.display()))
}

/// A reader of the file or of standard input, and the size if that is known.
pub fn open(path: Option<&Path>) -> Result<(Box<dyn Read>, Option<u64>)> {
    let Some(path) = named(path) else { return Ok((Box::new(io::stdin().lock()), None)) };
    let opened = File::open(path).and_then(|file| match file.metadata()? {
        about if about.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        about => Ok((file, about.is_file().then_some(about.len()))),
    });
    let (file, size) = opened.with_context(cannot_open(path))?;
    Ok((Box::new(file), size))
}

/// Shows a bar on standard error once reading has turned out to be long work.
pub struct Progress<R> {
    reader: R,
    bar: ProgressBar,
}

impl<R: Read> Progress<R> {
    pub fn new(reader: R, size: Option<u64>) -> Result<Self> {
        let template = match size {
            Some(_) => "{wide_bar} {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        let bar = ProgressBar::with_draw_target(size, ProgressDrawTarget::hidden());
        Ok(Self {
            reader,
            bar: bar
                .with_style(ProgressStyle::with_template(template)?)
                .with_finish(ProgressFinish::AndClear),
        })
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const SOME_WORK: u64 = 1 << 20;
        const LONG_WORK: u64 = 32 << 20;
        let (len, done) = (self.reader.read(buffer)?, self.bar.position());
        let is_long = done > LONG_WORK
            || (done > SOME_WORK && self.bar.elapsed() > Duration::from_millis(300));
        if is_long && self.bar.is_hidden() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(len as u64);
        Ok(len)
    }
}

/// Where output goes. A regular file is written beside its place, and moved there on success.
pub struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    pending: Option<(File, TempPath, PathBuf)>,
    pub is_terminal: bool,
}

impl Destination {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        match named(path) {
            Some(path) => Self::file(path).with_context(cannot_open(path)),
            None => Ok(Self::of(io::stdout().is_terminal(), io::stdout().lock())),
        }
    }

    fn of(is_terminal: bool, writer: impl Write + 'static) -> Self {
        Self {
            writer: BufWriter::with_capacity(1 << 16, Box::new(writer)),
            pending: None,
            is_terminal,
        }
    }

    fn file(path: &Path) -> io::Result<Self> {
        // Opening it first shows that it may be written, without changing it.
        let old = match File::options().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() || is_descriptor(path) => {
                return Ok(Self::of(file.is_terminal(), file));
            }
            Ok(file) => Some(file.metadata()?.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let place = link_target(path)?;
        let create =
            |temporary: &Path| File::options().write(true).create_new(true).open(temporary);
        let folder = place.parent().unwrap_or(Path::new("."));
        let (file, temporary) =
            tempfile::Builder::new().prefix(".bjson-").make_in(folder, create)?.into_parts();
        old.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        let writer = file.try_clone()?;
        Ok(Self { pending: Some((file, temporary, place)), ..Self::of(false, writer) })
    }

    /// Makes the output final. Without this, a file stays as it was.
    pub fn commit(mut self) -> Result<()> {
        self.writer.flush().context("cannot write the output")?;
        if let Some((file, temporary, place)) = self.pending {
            let moved = file.sync_all().and_then(|()| Ok(temporary.persist(&place)?));
            moved.with_context(|| format!("cannot write {}", place.display()))?;
        }
        Ok(())
    }
}

/// Whether the path stands for a stream that is open already, which a new file would not reach.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

/// The path after all symbolic links, which stay as they are.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut place = std::path::absolute(path)?;
    while let Ok(target) = fs::read_link(&place) {
        place.pop();
        place.push(target);
    }
    Ok(place)
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the output: {error}"))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
