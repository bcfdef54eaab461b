//! The limit on how far shared strings, symbols and references may expand.

use crate::{Limit, Limits, Result};

/// The number of bytes of expansion that are still allowed.
#[derive(Clone, Copy, Debug)]
pub struct Budget(usize);

impl Budget {
    /// The expansion that each byte of input earns.
    pub const PER_BYTE: usize = 16;

    /// The number of bytes that are not counted in each use of a shared string. A table of any size
    /// can therefore be read if its keys are no longer than this.
    pub const FREE_LEN: usize = 256;

    /// The budget for work that copies nothing, such as validation.
    pub const UNLIMITED: Self = Self(usize::MAX);

    /// Creates the budget for a document of `len` bytes.
    #[inline]
    pub const fn new(limits: &Limits, len: usize) -> Self {
        Self(limits.expansion.saturating_add(len.saturating_mul(Self::PER_BYTE)))
    }

    /// Increases the budget to account for `len` more bytes of input.
    #[inline]
    pub fn earn(&mut self, len: usize) {
        self.0 = self.0.saturating_add(len.saturating_mul(Self::PER_BYTE));
    }

    /// Deducts `len` bytes for an expansion at `offset`.
    ///
    /// # Errors
    /// Fails if the budget is exhausted.
    #[inline]
    pub fn spend(&mut self, len: usize, offset: usize) -> Result<()> {
        let Some(left) = self.0.checked_sub(len) else {
            return Err(Limit::Expansion.exceeded().at(offset));
        };
        self.0 = left;
        Ok(())
    }

    /// Deducts the cost of one use, at `offset`, of a shared string of `len` bytes.
    ///
    /// # Errors
    /// Fails if the budget is exhausted.
    #[inline]
    pub fn spend_shared(&mut self, len: usize, offset: usize) -> Result<()> {
        if len > Self::FREE_LEN { self.spend(len - Self::FREE_LEN, offset) } else { Ok(()) }
    }

    /// Deducts `len` bytes, stopping at zero.
    #[inline]
    pub fn spend_at_most(&mut self, len: usize) {
        self.0 = self.0.saturating_sub(len);
    }

    /// Returns the smaller of two budgets.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}
