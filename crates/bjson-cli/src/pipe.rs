//! Reading a pipe, whose writer may fall silent at any time.

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

/// The longest that output is held back while the input is idle. A fast writer causes at most one pause
/// in this time, so it hardly slows the work.
const PATIENCE: Duration = Duration::from_millis(50);

/// Fails once with `Interrupted` before a read would wait for long. The library then flushes its output.
pub struct Pipe {
    file: File,
    /// When the next pause is due, if bytes have been read since the last one.
    deadline: Option<Instant>,
}

impl Pipe {
    pub fn new(file: File) -> Self {
        Self { file, deadline: None }
    }

    /// Standard input, without the buffer of `Stdin`, whose content `poll` would not see.
    #[cfg(unix)]
    pub fn standard_input() -> io::Result<Box<dyn Read>> {
        use std::os::fd::AsFd;
        Ok(Box::new(Self::new(io::stdin().as_fd().try_clone_to_owned()?.into())))
    }

    #[cfg(not(unix))]
    pub fn standard_input() -> io::Result<Box<dyn Read>> {
        Ok(Box::new(io::stdin().lock()))
    }

    /// Waits for bytes until `deadline`, and returns whether there are any. A regular file always has.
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
