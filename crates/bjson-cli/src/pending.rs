//! A file that is written beside its place, and is moved there only when it is complete.

use std::fs::{self, File, Permissions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The file that is being written. Dropping it removes it, and so does a signal to stop.
static TEMPORARY: Mutex<Option<TempPath>> = Mutex::new(None);

fn temporary() -> MutexGuard<'static, Option<TempPath>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// There is at most one in a process.
pub struct Pending {
    pub file: File,
    pub place: PathBuf,
}

impl Pending {
    /// A new, hidden file in the folder of `path`.
    pub fn create(path: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        #[cfg(unix)]
        remove_on_signal()?;
        let place = link_target(path)?;
        let folder = place.parent().unwrap_or(Path::new("."));
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let mut slot = temporary();
        let (file, name) =
            tempfile::Builder::new().prefix(".bjson-").make_in(folder, create)?.into_parts();
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        *slot = Some(name);
        Ok(Self { file, place })
    }

    pub fn move_into_place(&self) -> io::Result<()> {
        self.file.sync_all()?;
        let mut slot = temporary();
        Ok(slot.take().ok_or(io::ErrorKind::NotFound)?.persist(&self.place)?)
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        temporary().take();
    }
}

/// Makes Ctrl-C and SIGTERM remove the file before they end the process.
#[cfg(unix)]
fn remove_on_signal() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use std::io::IsTerminal;
    // Under `nohup`, standard error is no terminal, and a hang-up must go on being ignored.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
    let wait = move || {
        for signal in signals.forever() {
            // The lock is held to the end, so that no other file is made or moved into place.
            let mut slot = temporary();
            slot.take();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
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
