//! Reads from a pipe, whose writer may go idle at any time.

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

/// The maximum time that output is held back while the input is idle. A fast writer causes at most
/// one pause in this interval, so the effect on speed is negligible.
const PATIENCE: Duration = Duration::from_millis(50);

/// A reader that fails once with `Interrupted` before a read would block for long. The library then
/// flushes its output.
pub struct Pipe {
    file: File,
    /// When the next pause is due, if bytes have been read since the last one.
    deadline: Option<Instant>,
}

impl Pipe {
    pub fn new(file: File) -> Self {
        Self { file, deadline: None }
    }

    /// Opens standard input, bypassing the buffer in `Stdin` because `poll` cannot see its
    /// contents.
    #[cfg(unix)]
    pub fn standard_input() -> io::Result<Box<dyn Read>> {
        use std::os::fd::AsFd;
        Ok(Box::new(Self::new(io::stdin().as_fd().try_clone_to_owned()?.into())))
    }

    #[cfg(not(unix))]
    pub fn standard_input() -> io::Result<Box<dyn Read>> {
        Ok(Box::new(io::stdin().lock()))
    }

    /// Waits for bytes until `deadline`, and returns true if there are any. A regular file is
    /// always ready.
    #[cfg(unix)]
    fn has_bytes_by(&self, deadline: Instant) -> bool {
        use rustix::event::{PollFd, PollFlags, poll};
        let timeout = deadline.saturating_duration_since(Instant::now()).try_into().ok();
        poll(&mut [PollFd::new(&self.file, PollFlags::IN)], timeout.as_ref()) != Ok(0)
    }

    #[cfg(not(unix))]
    fn has_bytes_by(&self, deadline: Instant) -> bool {
        Instant::now() < deadline
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.deadline.is_some_and(|deadline| !self.has_bytes_by(deadline)) {
            self.deadline = None;
            return Err(io::ErrorKind::Interrupted.into());
        }
        let len = self.file.read(buffer)?;
        self.deadline.get_or_insert_with(|| Instant::now() + PATIENCE);
        Ok(len)
    }
}
