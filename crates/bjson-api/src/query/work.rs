//! The limit on the work that a query causes.

use bjson_core::{Limit, Result};

/// The default for `max_steps`.
pub(super) const MAX_STEPS: usize = 1 << 26;
/// The steps that each byte of the document adds to the allowance, so that a query whose work is
/// linear runs on a document of any size.
const STEPS_PER_BYTE: usize = 16;
/// So many bytes that are skipped or compared count as one step.
pub(super) const BYTES_PER_STEP: usize = 64;
/// So many open containers, when they are searched for a cycle, count as one step.
pub(super) const CHECKS_PER_STEP: usize = 64;

/// The steps that are still allowed.
pub(super) struct Work {
    left: usize,
    /// The bytes that may still be skipped by reading through them. They have an allowance of their own,
    /// since each takes nearly as long as a step.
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

    /// Pays for one move of a reader, which has skipped `skipped` bytes and stands at `offset`.
    #[inline]
    pub(super) fn moved(&mut self, skipped: usize, offset: usize) -> Result<()> {
        let new_bytes = offset.saturating_sub(self.furthest);
        self.furthest += new_bytes;
        self.left = self.left.saturating_add(new_bytes.saturating_mul(STEPS_PER_BYTE));
        let earned = new_bytes.saturating_mul(STEPS_PER_BYTE * BYTES_PER_STEP);
        self.scan_left = self.scan_left.saturating_add(earned);
        self.spend(1 + skipped / BYTES_PER_STEP)
    }

    /// Pays for bytes that a reader could skip only by reading through them.
    #[inline]
    pub(super) fn scanned(&mut self, bytes: usize) -> Result<()> {
        let left = self.scan_left.checked_sub(bytes);
        self.scan_left = left.ok_or_else(|| Limit::QuerySteps.exceeded())?;
        Ok(())
    }
}
