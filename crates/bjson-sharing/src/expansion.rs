//! Limits on how far shared strings, symbols and references may expand.

use bjson_core::{Limit, Limits, Result};

/// The number of bytes of expansion that are still allowed.
#[derive(Clone, Copy, Debug)]
pub struct Budget(usize);

impl Budget {
    const PER_BYTE: usize = 16;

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

/// Tracks how much a writer's shared strings will cost a reader.
///
/// A writer checks this before each reference to a long string, and repeats the string if the
/// reference would cost too much. That increases the reader's [`Budget`], so the output can always
/// be read with the default limits, or with the writer's own if they are higher.
#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    limit: usize,
    /// The part of `limit` that earlier documents in the stream have not used.
    allowance: usize,
    /// The cost of the current document so far.
    spent: usize,
}

impl Sharing {
    /// Creates a tracker for a writer with these limits.
    #[inline]
    pub fn new(limits: &Limits) -> Self {
        let limit = limits.expansion.max(Limits::new().expansion);
        Self { limit, allowance: limit, spent: 0 }
    }

    /// Returns true, and records the use, if a reader can afford one more use of a string of `len`
    /// bytes in a document that is at least `written` bytes long.
    #[inline]
    pub fn allows(&mut self, len: usize, written: usize) -> bool {
        let spent = self.spent.saturating_add(len.saturating_sub(Budget::FREE_LEN));
        let is_affordable = spent <= self.available(written);
        if is_affordable {
            self.spent = spent;
        }
        is_affordable
    }

    fn available(&self, written: usize) -> usize {
        self.allowance.saturating_add(written.saturating_mul(Budget::PER_BYTE))
    }

    /// Starts a document that cannot refer to strings in earlier documents.
    #[inline]
    pub fn reset(&mut self) {
        self.allowance = self.limit;
        self.spent = 0;
    }

    /// Ends a document of `written` bytes, whose strings later documents may use.
    #[inline]
    pub fn carry_over(&mut self, written: usize) {
        self.allowance = self.available(written).saturating_sub(self.spent).min(self.limit);
        self.spent = 0;
    }

    /// Discards the cost of a document that no reader will see.
    #[inline]
    pub fn abandon(&mut self) {
        self.spent = 0;
    }
}
