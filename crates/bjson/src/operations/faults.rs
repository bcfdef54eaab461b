//! Decides whether an error ends the run, or is reported and skipped.

use crate::input::ReportDamage;
use crate::{Error, ErrorKind, Hint, Output, Result};

/// Contains the function that reports damage, if the user wants to keep going.
pub(super) struct Faults<'a>(pub(super) Option<ReportDamage<'a>>);

impl Faults<'_> {
    /// Reports an error that caused `len` bytes to be skipped. Returns the error instead if the
    /// user does not want to keep going, or if skipping cannot help.
    #[cold]
    pub(super) fn skip_bad_input(
        &mut self,
        error: Error,
        len: u64,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let is_of_output = error.kind() == ErrorKind::Io
            || matches!(Hint::of(&error), Some(Hint::Join | Hint::Fj2LengthPrefix | Hint::Fields));
        let Some(report) = self.0.as_mut().filter(|_| !is_of_output) else {
            return Err(error);
        };
        report(&error);
        output.summary.bad += 1;
        output.summary.skipped_bytes += len;
        // An error that skipped no bytes does not belong to a row.
        if len > 0 { output.put_skipped() } else { Ok(()) }
    }
}
