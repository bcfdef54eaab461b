//! Methods from release 0.1.0 that have been renamed. They still work, but are hidden from the docs.

use crate::{Adapter, Mark};
use bjson_core::{Result, Sink, Step};

#[doc(hidden)]
impl<K: Sink> Adapter<K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn settle(
        &mut self,
        written: Result<()>,
        mark: &mut Mark,
        step: impl FnOnce() -> Step,
    ) -> Result<()> {
        self.track_path(written, mark, step)
    }
}
