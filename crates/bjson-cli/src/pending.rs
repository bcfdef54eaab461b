//! Writes a file next to its destination, and moves it there only when it is complete.

use crate::signals;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The amount of output that can be held in memory before the file is [created](Pending::make).
const MOST_HELD: usize = 4 << 20;

/// The file that is being written. It is removed when it is dropped, or when the process receives a
/// termination signal.
static TEMPORARY: Mutex<Option<TempPath>> = Mutex::new(None);

fn temporary() -> MutexGuard<'static, Option<TempPath>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The file that is being replaced.
pub struct Original {
    pub file: File,
    /// True if the file is also the input, in which case its owner must not change.
    pub is_input: bool,
}

impl Original {
    /// Copies the owner, group, extended attributes and mode to `file`. The mode is set last,
    /// because changing the owner clears some of its bits.
    fn pass_on(&self, file: &File) -> io::Result<()> {
        let old = self.file.metadata()?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let new = file.metadata()?;
            let owner = Some(old.uid()).filter(|&owner| owner != new.uid());
            let group = Some(old.gid()).filter(|&group| group != new.gid());
            if (owner.is_some() || group.is_some())
                && fchown(file, owner, group).is_err()
                && self.is_input
            {
                let cause = "its owner and group cannot be copied to a new file, so the output must go to another file";
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, cause));
            }
        }
        #[cfg(unix)]
        if let (Err(error), true) = (self.pass_on_attributes(file), self.is_input) {
            let cause = format!(
                "its extended attributes cannot be copied to a new file ({error}), so the output must go to another file"
            );
            return Err(io::Error::new(error.kind(), cause));
        }
        file.set_permissions(old.permissions())
    }

    /// Copies the extended attributes, which include access control lists and security labels.
    #[cfg(unix)]
    fn pass_on_attributes(&self, file: &File) -> io::Result<()> {
        use xattr::FileExt;
        // A file system that cannot list attributes has none.
        for name in self.file.list_xattr().into_iter().flatten() {
            let value = self.file.get_xattr(&name)?;
            if value != file.get_xattr(&name)? {
                file.set_xattr(&name, &value.unwrap_or_default())?;
            }
        }
        Ok(())
    }

    /// Returns true if the file has other names, under which its old content will remain.
    pub fn has_other_links(&self) -> bool {
        #[cfg(unix)]
        return self
            .file
            .metadata()
            .is_ok_and(|old| std::os::unix::fs::MetadataExt::nlink(&old) > 1);
        #[cfg(not(unix))]
        false
    }
}

/// An output file that has not been moved into place yet. A process has at most one of these.
pub struct Pending {
    pub place: PathBuf,
    original: Option<Original>,
    file: Option<File>,
    /// The output that was written before the file was created.
    held: Vec<u8>,
}

impl Pending {
    pub fn new(path: &Path, original: Option<Original>) -> io::Result<Self> {
        let place = link_target(path)?;
        // Creating an anonymous file confirms that the folder is writable, and leaves nothing
        // behind.
        let trial = tempfile::tempfile_in(folder_of(&place))?;
        original.iter().try_for_each(|original| original.pass_on(&trial))?;
        Ok(Self { place, original, file: None, held: Vec::new() })
    }

    /// Creates the hidden file now, and starts a thread that removes it on a termination signal.
    pub fn make(&mut self) -> io::Result<()> {
        signals::before_stopping(|| {
            // The lock is held until the process exits, so that no other file is created or moved
            // into place.
            let mut slot = temporary();
            slot.take();
            slot
        })?;
        self.file = Some(self.hidden_file()?);
        Ok(())
    }

    /// Creates a hidden file in the destination folder, and writes all the held output to it.
    fn hidden_file(&mut self) -> io::Result<File> {
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let mut slot = temporary();
        let made =
            tempfile::Builder::new().prefix(".bjson-").make_in(folder_of(&self.place), create);
        let (mut file, name) = made?.into_parts();
        self.original.iter().try_for_each(|original| original.pass_on(&file))?;
        *slot = Some(name);
        drop(slot);
        file.write_all(&std::mem::take(&mut self.held))?;
        Ok(file)
    }

    pub fn move_into_place(mut self) -> io::Result<()> {
        match self.file.take() {
            Some(file) => self.persist(&file),
            // This finishes quickly, so a signal can be deferred and no thread is needed.
            None => signals::defer_during(move || {
                let file = self.hidden_file()?;
                self.persist(&file)
            }),
        }
    }

    fn persist(&self, file: &File) -> io::Result<()> {
        file.sync_all()?;
        let mut slot = temporary();
        Ok(slot.take().ok_or(io::ErrorKind::NotFound)?.persist(&self.place)?)
    }
}

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.file.is_none() && self.held.len() + bytes.len() > MOST_HELD {
            self.make()?;
        }
        match &mut self.file {
            Some(file) => file.write(bytes),
            None => self.held.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        temporary().take();
    }
}

fn folder_of(place: &Path) -> &Path {
    place.parent().unwrap_or(Path::new("."))
}

/// Returns the path after following all symbolic links, so that the links themselves are preserved.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut place = std::path::absolute(path)?;
    while let Ok(target) = fs::read_link(&place) {
        place.pop();
        place.push(target);
    }
    Ok(place)
}
