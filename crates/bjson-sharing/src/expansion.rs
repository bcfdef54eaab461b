//! Keeps a writer's shared strings within what a reader will expand.

use bjson_core::{Budget, Limits};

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
