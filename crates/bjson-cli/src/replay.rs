//! Allows a pipe to be read twice by copying it to a temporary file.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::rc::Rc;

/// A pipe, and a copy of what has been read from it. The copy is an anonymous file, so nothing is
/// left behind.
#[derive(Clone)]
pub struct Replay(Rc<RefCell<State>>);

struct State {
    /// `None` once the pipe has ended, because reading a terminal again would wait for a second
    /// EOF.
    pipe: Option<Box<dyn Read>>,
    /// A failure to write the copy matters only if the pipe is read again.
    copy: io::Result<File>,
    is_replaying: bool,
}

impl Replay {
    pub fn new(pipe: Box<dyn Read>) -> Self {
        let state = State { pipe: Some(pipe), copy: tempfile::tempfile(), is_replaying: false };
        Self(Rc::new(RefCell::new(state)))
    }

    /// Starts again at the first byte.
    pub fn rewind(&self) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        state.is_replaying = true;
        match &mut state.copy {
            Ok(copy) => copy.rewind(),
            Err(error) => {
                let cause = format!(
                    "the input must be read twice, but cannot be copied to {}: {error}; name a file \
                     as the input, or set TMPDIR to another folder",
                    std::env::temp_dir().display()
                );
                Err(io::Error::other(cause))
            }
        }
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let State { pipe, copy, is_replaying } = &mut *self.0.borrow_mut();
        if let (true, Ok(copy)) = (*is_replaying, &mut *copy)
            && let len @ 1.. = copy.read(buffer)?
        {
            return Ok(len);
        }
        let len = pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(buffer))?;
        if len == 0 && !buffer.is_empty() {
            *pipe = None;
        } else if let Ok(Err(error)) = copy.as_mut().map(|copy| copy.write_all(&buffer[..len])) {
            *copy = Err(error);
        }
        Ok(len)
    }
}
