//! The state of one check of a property.

use bjson::Limits;
use fastrand::Rng;
use std::cell::{Cell, RefCell};

/// Decides which cases of a property to check for one input, and counts the comparisons made.
#[derive(Debug, Default)]
pub struct Run {
    /// Present if only one case of each choice is checked.
    chooser: Option<RefCell<Rng>>,
    comparisons: Cell<usize>,
}

impl Run {
    /// Checks every case. The tests use this.
    pub fn of_all_cases() -> Self {
        Self::default()
    }

    /// Checks one case of each choice, selected by a hash of `data`. The fuzz targets use this,
    /// because they find more by trying many inputs than by trying every case on a few.
    pub fn of_one_case(data: &[u8]) -> Self {
        // The fork keeps the choice independent of anything that a property generates from `data`.
        Self { chooser: Some(super::random_from(data).fork().into()), ..Self::default() }
    }

    /// Returns limits that keep one input cheap. They are lower when fuzzing, because a fuzzer
    /// soon finds the inputs that expand all the way to them.
    pub(super) fn limits(&self) -> Limits {
        let expansion = if self.chooser.is_some() { 1 << 10 } else { 1 << 16 };
        Limits::new().with_expansion(expansion).with_digits(400)
    }

    /// Like [`limits`](Self::limits), but also bounds what a compressed input can grow to.
    pub(super) fn stream_limits(&self) -> Limits {
        self.limits().with_document(if self.chooser.is_some() { 1 << 16 } else { 1 << 19 })
    }

    /// Returns the cases to check, such as formats or options.
    pub(super) fn among<T>(&self, cases: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut cases: Vec<T> = cases.into_iter().collect();
        match &self.chooser {
            Some(chooser) => vec![cases.swap_remove(chooser.borrow_mut().usize(..cases.len()))],
            None => cases,
        }
    }

    /// Runs the chosen ones among independent parts of a property.
    pub(super) fn parts(&self, parts: &[&dyn Fn() -> anyhow::Result<()>]) -> anyhow::Result<()> {
        self.among(parts).into_iter().try_for_each(|part| part())
    }

    /// Records comparisons of actual results. An input that is only rejected does not count.
    pub(super) fn count(&self, comparisons: usize) {
        self.comparisons.set(self.comparisons.get() + comparisons);
    }

    /// Returns the number of comparisons made so far.
    pub fn comparisons(&self) -> usize {
        self.comparisons.get()
    }
}
