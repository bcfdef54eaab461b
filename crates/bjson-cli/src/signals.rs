//! Handles Ctrl-C and the other termination signals, which must not end the process while it has a
//! hidden file.

pub use system::{before_stopping, defer_during};

#[cfg(unix)]
mod system {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;
    use std::io::{self, IsTerminal};

    fn catch() -> io::Result<Signals> {
        // Under `nohup`, standard error is not a terminal, and a hang-up must still be ignored.
        let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
        Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))
    }

    /// Starts a thread that waits for a signal, calls `clean_up`, and then ends the process while
    /// still holding the result.
    pub fn before_stopping<T: 'static>(clean_up: fn() -> T) -> io::Result<()> {
        let mut signals = catch()?;
        let wait = move || {
            for signal in signals.forever() {
                let _held = clean_up();
                let _ = emulate_default_handler(signal);
            }
        };
        std::thread::Builder::new().spawn(wait).map(drop)
    }

    /// Runs the final work of the process. A signal that arrives in the meantime ends the process
    /// once the work is done.
    pub fn defer_during(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let mut signals = catch()?;
        let done = work();
        signals.pending().try_for_each(emulate_default_handler)?;
        done
    }
}

#[cfg(not(unix))]
mod system {
    use std::io;

    pub fn before_stopping<T: 'static>(_clean_up: fn() -> T) -> io::Result<()> {
        Ok(())
    }

    pub fn defer_during(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        work()
    }
}
