//! Writes new files in a hidden folder, and moves them into place only when all of them are
//! complete.

use crate::messages::{self, Usage};
use crate::{files, signals};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::{TempDir, TempPath};

const BUFFER: usize = 1 << 16;

/// Everything that this process has created. It is all removed when this is dropped, or when the
/// process receives a termination signal.
static MADE: Mutex<Option<Made>> = Mutex::new(None);

fn made() -> MutexGuard<'static, Option<Made>> {
    MADE.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
struct Made {
    hidden: Option<TempDir>,
    /// The folders, outermost first.
    folders: Vec<PathBuf>,
    files: Vec<PathBuf>,
}

impl Made {
    /// Creates a folder and its parents, unless they already exist.
    fn make_folder(&mut self, path: &Path) -> io::Result<()> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.is_dir();
        let missing: Vec<&Path> = path.ancestors().take_while(is_missing).collect();
        for folder in missing.into_iter().rev() {
            fs::create_dir(folder)?;
            self.folders.push(folder.into());
        }
        Ok(())
    }
}

impl Drop for Made {
    fn drop(&mut self) {
        self.hidden.take();
        self.files.iter().for_each(|file| _ = fs::remove_file(file));
        self.folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

/// A set of files that have not been moved into place yet. A process has at most one of these. It
/// never replaces a file, and never follows a link inside its folder.
pub struct PendingFolder {
    root: PathBuf,
    hidden: PathBuf,
    /// The destination of each file. A file's hidden name is its index in this list.
    places: Vec<PathBuf>,
    taken: BTreeSet<PathBuf>,
    /// Only one file is open at a time, however many there are.
    open: Option<(usize, BufWriter<File>)>,
}

impl PendingFolder {
    pub fn new(root: &Path) -> Result<Self> {
        signals::before_stopping(|| {
            // The lock is held until the process exits, so that nothing else is created or moved
            // into place.
            let mut slot = made();
            slot.take();
            slot
        })?;
        let mut slot = made();
        let mut new = Made::default();
        let hidden = new
            .make_folder(root)
            .and_then(|()| tempfile::Builder::new().prefix(".bjson-").tempdir_in(root));
        let hidden =
            new.hidden.insert(hidden.with_context(files::cannot_open(root))?).path().into();
        *slot = Some(new);
        Ok(Self {
            root: root.into(),
            hidden,
            places: Vec::new(),
            taken: BTreeSet::new(),
            open: None,
        })
    }

    /// Adds an empty file and returns the number to pass to [`append`](Self::append). `path` is
    /// relative to the folder, and has at most one subfolder.
    pub fn add(&mut self, path: &Path) -> Result<usize> {
        let place = self.root.join(path);
        ensure!(
            self.taken.insert(path.into()),
            "the archive has two entries for {}",
            place.display()
        );
        self.check_free(&place)?;
        let number = self.places.len();
        let _held = made();
        File::create_new(self.hidden_path(number)).with_context(|| cannot_write(&place))?;
        self.places.push(place);
        Ok(number)
    }

    fn check_free(&self, place: &Path) -> Result<()> {
        let folder = place.parent().filter(|folder| *folder != self.root);
        let is_not_folder =
            |path: &&Path| path.symlink_metadata().is_ok_and(|about| !about.is_dir());
        let obstacle =
            folder.filter(is_not_folder).or(place.symlink_metadata().is_ok().then_some(place));
        let Some(obstacle) = obstacle else { return Ok(()) };
        let cause = format!(
            "{} exists and will not be overwritten; choose another folder",
            obstacle.display()
        );
        Err(Usage(cause).into())
    }

    fn hidden_path(&self, number: usize) -> PathBuf {
        self.hidden.join(number.to_string())
    }

    pub fn append(&mut self, number: usize, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.open {
            Some((open, file)) if *open == number => file.write_all(bytes),
            _ => {
                self.close()?;
                File::options().append(true).open(self.hidden_path(number)).and_then(|file| {
                    self.open
                        .insert((number, BufWriter::with_capacity(BUFFER, file)))
                        .1
                        .write_all(bytes)
                })
            }
        };
        written.with_context(|| cannot_write(&self.places[number]))
    }

    fn close(&mut self) -> Result<()> {
        let Some((number, mut file)) = self.open.take() else { return Ok(()) };
        file.flush().with_context(|| cannot_write(&self.places[number]))
    }

    /// Moves all the files into place. If any move fails, all the files are removed.
    pub fn commit(mut self) -> Result<()> {
        messages::check_strict()
            .with_context(|| format!("{} was not written", self.root.display()))?;
        self.close()?;
        for (number, place) in self.places.iter().enumerate() {
            let file = File::options().append(true).open(self.hidden_path(number));
            file.and_then(|file| file.sync_all()).with_context(|| cannot_write(place))?;
        }
        let mut slot = made();
        let made = slot.get_or_insert_default();
        for (number, place) in self.places.iter().enumerate() {
            self.check_free(place)?;
            let moved = made.make_folder(place.parent().unwrap_or(&self.root)).and_then(|()| {
                Ok(TempPath::try_from_path(self.hidden_path(number))?.persist_noclobber(place)?)
            });
            moved.with_context(|| cannot_write(place))?;
            made.files.push(place.clone());
        }
        made.files.clear();
        made.folders.clear();
        Ok(())
    }
}

impl Drop for PendingFolder {
    fn drop(&mut self) {
        self.open.take();
        made().take();
    }
}

fn cannot_write(place: &Path) -> String {
    format!("cannot write {}", place.display())
}
