//! What a fault does to a run: it ends it, or is reported and passed over.

use crate::input::ReportDamage;
use crate::{Error, ErrorKind, Hint, Output, Result};

/// It has the function that reports damage, if the user wants to keep going.
pub(super) struct Faults<'a>(pub(super) Option<ReportDamage<'a>>);

impl Faults<'_> {
    /// Reports a fault that has cost `len` bytes, if the user wants to keep going and that can help.
    #[cold]
    pub(super) fn pass_over(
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
        // A fault that has cost no bytes is not that of a row.
        if len > 0 { output.put_skipped() } else { Ok(()) }
    }
}
