//! Interprets file names and opens input files.

use crate::args::table::TableFormat;
use crate::messages::{Usage, warn};
use crate::pipe::Pipe;
use crate::progress::Progress;
use anyhow::{Context, Result};
use bjson::{Envelope, Format, Input, Options};
use same_file::Handle;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

/// The kinds of compression that an output file can use.
#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    /// Returns the compression that recreates `envelope`, if it can be written.
    pub fn of(envelope: &Envelope) -> Option<Self> {
        match envelope {
            Envelope::Gzip => Some(Self::Gzip),
            Envelope::Zstd => Some(Self::Zstd),
            _ => None,
        }
    }
}

/// Returns a file's extension, ignoring any compression suffix, and the compression that the suffix
/// indicates.
pub fn extension(path: Option<&Path>) -> (&str, Option<Compression>) {
    fn split(name: &str) -> (&str, &str) {
        name.rsplit_once('.').unwrap_or((name, ""))
    }
    let name = path.and_then(Path::file_name).and_then(|name| name.to_str()).unwrap_or_default();
    let (stem, last) = split(name);
    match &*last.to_ascii_lowercase() {
        "gz" => (split(stem).1, Some(Compression::Gzip)),
        "zst" | "zstd" => (split(stem).1, Some(Compression::Zstd)),
        _ => (last, None),
    }
}

/// Warns if the output's name implies a compression that cannot be written.
pub fn check_compression(output: Option<&Path>) {
    const NOT_WRITTEN: [&str; 9] = ["s2", "snappy", "sz", "lz4", "xz", "lzma", "bz2", "br", "zip"];
    let (name, _) = extension(output);
    if NOT_WRITTEN.iter().any(|known| name.eq_ignore_ascii_case(known)) {
        warn(format_args!(
            "the output is not compressed, since bjson does not write .{name}; name it .gz or .zst instead"
        ));
    }
}

/// Returns the file that an argument names, or `None` if it refers to a standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

pub fn cannot_open(path: &Path) -> impl FnOnce() -> Usage {
    move || Usage(format!("cannot open {}", path.display()))
}

/// Returns a reader for the file or standard input, along with its size if that is known.
pub fn open_file(path: Option<&Path>) -> Result<(Box<dyn Read>, Option<u64>)> {
    let Some(path) = named(path) else { return Ok((Pipe::standard_input()?, None)) };
    let opened = File::open(path).and_then(|file| match file.metadata()? {
        about if about.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        about => Ok((file, about.is_file().then_some(about.len()))),
    });
    Ok(match opened.with_context(cannot_open(path))? {
        (file, None) => (Box::new(Pipe::new(file)), None),
        (file, size) => (Box::new(file), size),
    })
}

/// Opens a file or standard input. `may_draw` is false if a progress bar would interfere with the
/// output.
pub fn open(
    path: Option<&Path>,
    from: Option<Format>,
    options: &Options,
    may_draw: bool,
) -> Result<Input<'static>> {
    open_reader(open_file(path)?, path, from, options, may_draw)
}

/// Like [`open`], but for a file that is already open.
pub fn open_reader(
    (mut reader, size): (Box<dyn Read>, Option<u64>),
    path: Option<&Path>,
    from: Option<Format>,
    options: &Options,
    may_draw: bool,
) -> Result<Input<'static>> {
    if may_draw && io::stderr().is_terminal() {
        reader = Box::new(Progress::new(reader, size)?);
    }
    let input = options.clone().extension(extension(path).0).open(reader, from)?;
    let is_csv = TableFormat::named(extension(path).0) == Some(TableFormat::Csv)
        && input.format().is_err()
        && input.envelopes().iter().all(|envelope| envelope.is_compression());
    anyhow::ensure!(
        !is_csv,
        "the input is named .csv, and CSV is only written, not read; if the file has another format, \
         name it with --from"
    );
    Ok(input)
}

/// Returns true if the inputs are known to be small. The size of a pipe is not known.
pub fn are_small(paths: &[Option<&Path>]) -> bool {
    const SMALL: u64 = 1 << 20;
    let size = |&path: &Option<&Path>| {
        let about = match named(path) {
            Some(path) => path.metadata(),
            None => Handle::stdin().and_then(|stdin| stdin.as_file().metadata()),
        };
        about.ok().filter(|about| about.is_file()).map(|about| about.len())
    };
    paths.iter().map(size).sum::<Option<u64>>().is_some_and(|total| total <= SMALL)
}

/// Returns true if standard input is a pipe or a file rather than a terminal or the null device.
pub fn has_standard_input() -> bool {
    #[cfg(unix)]
    let is_device = Handle::stdin()
        .and_then(|stdin| stdin.as_file().metadata())
        .map_or(true, |about| std::os::unix::fs::FileTypeExt::is_char_device(&about.file_type()));
    #[cfg(not(unix))]
    let is_device = io::stdin().is_terminal();
    !is_device
}

/// Returns true if `path` names a regular file that is not empty.
pub fn has_content(path: Option<&Path>) -> bool {
    let about =
        named(path).filter(|path| !is_descriptor(path)).and_then(|path| path.metadata().ok());
    about.is_some_and(|about| about.is_file() && about.len() > 0)
}

/// Returns true if the path refers to a stream that is already open, which cannot be written by
/// replacing a file.
pub fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

/// Returns the identity of a regular file. If there is no path, it uses the stream `standard`,
/// provided that is a regular file.
fn identity(path: Option<&Path>, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    // Opening anything else, such as a named pipe, could block forever.
    let handle = match named(path) {
        Some(path) => path.is_file().then(|| Handle::from_path(path))?,
        None => standard(),
    };
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|about| about.is_file()))
}

fn is_input(output: Option<&Path>, input: Option<&Path>) -> bool {
    identity(output, Handle::stdout)
        .is_some_and(|output| Some(output) == identity(input, Handle::stdin))
}

/// Returns true if writing to `output` would replace the regular file that is read as `input`.
pub fn replaces(output: Option<&Path>, input: Option<&Path>) -> bool {
    named(output).is_some_and(|path| !is_descriptor(path)) && is_input(output, input)
}

/// Returns true if `output` is a stream that writes to the regular file that is read as `input`.
pub fn appends(output: Option<&Path>, input: Option<&Path>) -> bool {
    named(output).is_none_or(is_descriptor) && is_input(output, input)
}
