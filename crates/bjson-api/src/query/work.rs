//! Limits the amount of work that a query can do.

use bjson_core::{Limit, Result};

/// The default for `max_steps`.
pub(super) const MAX_STEPS: usize = 1 << 26;
/// The steps that each byte of the document adds to the allowance, so that a query whose work is
/// linear runs on a document of any size.
const STEPS_PER_BYTE: usize = 16;
/// The number of skipped or compared bytes that count as one step.
pub(super) const BYTES_PER_STEP: usize = 64;
/// The number of open containers that count as one step when they are checked for a cycle.
pub(super) const CHECKS_PER_STEP: usize = 64;

/// The remaining step budget.
pub(super) struct Work {
    left: usize,
    /// The number of bytes that may still be skipped by scanning them. They have a separate
    /// budget, because scanning a byte takes nearly as long as a step.
    scan_left: usize,
    /// The largest offset that a reader has reached.
    furthest: usize,
}

impl Work {
    pub(super) fn new(steps: usize, start: usize) -> Self {
        Self { left: steps, scan_left: steps, furthest: start }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<()> {
        let Some(left) = self.left.checked_sub(steps) else {
            return Err(Limit::QuerySteps.exceeded());
        };
        self.left = left;
        Ok(())
    }

    /// Charges for one move of a reader, which skipped `skipped` bytes and is now at `offset`.
    #[inline]
    pub(super) fn moved(&mut self, skipped: usize, offset: usize) -> Result<()> {
        let new_bytes = offset.saturating_sub(self.furthest);
        self.furthest += new_bytes;
        self.left = self.left.saturating_add(new_bytes.saturating_mul(STEPS_PER_BYTE));
        let earned = new_bytes.saturating_mul(STEPS_PER_BYTE * BYTES_PER_STEP);
        self.scan_left = self.scan_left.saturating_add(earned);
        self.spend(1 + skipped / BYTES_PER_STEP)
    }

    /// Charges for bytes that a reader could skip only by scanning them.
    #[inline]
    pub(super) fn scanned(&mut self, bytes: usize) -> Result<()> {
        let left = self.scan_left.checked_sub(bytes);
        self.scan_left = left.ok_or_else(|| Limit::QuerySteps.exceeded())?;
        Ok(())
    }
}
