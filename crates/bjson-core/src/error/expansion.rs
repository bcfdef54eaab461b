//! Bounding what shared strings, symbols and references stand for.

use crate::{Limit, Limits, Result};

/// The bytes of expansion that are still allowed.
#[derive(Clone, Copy, Debug)]
pub struct Budget(usize);

impl Budget {
    const PER_BYTE: usize = 16;

    /// How many bytes each use of a shared string stands for free of charge. So a table of any size
    /// is read if its keys are no longer than this.
    pub const FREE_LEN: usize = 256;

    /// The allowance for work that copies nothing, like validating.
    pub const UNLIMITED: Self = Self(usize::MAX);

    /// The allowance for a document of `len` bytes.
    #[inline]
    pub const fn new(limits: &Limits, len: usize) -> Self {
        Self(limits.expansion.saturating_add(len.saturating_mul(Self::PER_BYTE)))
    }

    /// Adds the allowance for `len` more bytes of input.
    #[inline]
    pub fn earn(&mut self, len: usize) {
        self.0 = self.0.saturating_add(len.saturating_mul(Self::PER_BYTE));
    }

    /// Pays for `len` bytes that the input at `offset` stands for.
    ///
    /// # Errors
    /// If the allowance is used up.
    #[inline]
    pub fn spend(&mut self, len: usize, offset: usize) -> Result<()> {
        let Some(left) = self.0.checked_sub(len) else {
            return Err(Limit::Expansion.exceeded().at(offset));
        };
        self.0 = left;
        Ok(())
    }

    /// Pays for one use, at `offset`, of a shared string of `len` bytes.
    ///
    /// # Errors
    /// If the allowance is used up.
    #[inline]
    pub fn spend_shared(&mut self, len: usize, offset: usize) -> Result<()> {
        if len > Self::FREE_LEN { self.spend(len - Self::FREE_LEN, offset) } else { Ok(()) }
    }

    /// Pays for `len` bytes, or with all that is left.
    #[inline]
    pub fn spend_at_most(&mut self, len: usize) {
        self.0 = self.0.saturating_sub(len);
    }

    /// The smaller of two allowances.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

/// A writer's account of what its shared strings will cost a reader.
///
/// A writer asks it before each reference to a long string, and writes the string again if the answer
/// is no. That adds to the reader's [`Budget`], so whatever is written can be read with the default
/// limits, or with the writer's own if they are higher.
#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    limit: usize,
    /// What the earlier documents of a stream have left of `limit`.
    allowance: usize,
    /// What the current document has cost so far.
    spent: usize,
}

impl Sharing {
    /// The account of a writer with these limits.
    #[inline]
    pub fn new(limits: &Limits) -> Self {
        let limit = limits.expansion.max(Limits::new().expansion);
        Self { limit, allowance: limit, spent: 0 }
    }

    /// Whether a reader can afford one more use of a string of `len` bytes, in a document of which
    /// `written` bytes are certain. If so, that use is recorded.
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

    /// Starts a document that can use no string of an earlier one.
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

    /// Forgets a document that no reader will see.
    #[inline]
    pub fn abandon(&mut self) {
        self.spent = 0;
    }
}
