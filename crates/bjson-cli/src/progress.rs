//! The progress bar.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::io::{self, Read};
use std::time::Duration;

/// A reader that shows a progress bar on standard error once it is clear that reading will take a
/// while.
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
        let len = self.reader.read(buffer)?;
        let done = self.bar.position();
        let is_long = done > LONG_WORK
            || (done > SOME_WORK && self.bar.elapsed() > Duration::from_millis(300));
        if is_long && self.bar.is_hidden() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(len as u64);
        Ok(len)
    }
}
