//! The path of an edit. A short path is kept on the stack, because allocating its steps would add a
//! tenth to the instructions of a small edit.

use alloc::vec;
use bjson_core::Result;
use bjson_text::{AsPath, Path, StepRef};

/// The most steps that need no allocation.
const FEW_STEPS: usize = 8;

/// The steps of a path, borrowed from its text or from a [`Path`].
#[derive(Clone, Copy)]
pub(super) struct Route<'a> {
    pub(super) steps: &'a [StepRef<'a>],
    parsed: Option<&'a Path>,
}

impl Route<'_> {
    /// Calls `work` with the route of `path`, or fails if the path is malformed.
    pub(super) fn with<T>(path: &dyn AsPath, work: &dyn Fn(Route<'_>) -> T) -> Result<T> {
        let room = &mut [StepRef::Index(0); FEW_STEPS];
        if let Some(steps) = path.unparsed().and_then(|text| StepRef::parse_into(text, room)) {
            return Ok(work(Route { steps, parsed: None }));
        }
        let path = &*path.as_path()?;
        Ok(with_room(path.steps().len(), StepRef::Index(0), |steps| {
            steps.iter_mut().zip(path.steps()).for_each(|(place, step)| *place = step.into());
            work(Route { steps, parsed: Some(path) })
        }))
    }

    /// See [`Path::escaped_key`].
    pub(super) fn escaped_key(&self, number: usize) -> Option<&str> {
        self.parsed?.escaped_key(number)
    }
}

/// Calls `work` with `count` copies of `filler`, one for each step.
#[inline]
pub(super) fn with_room<T: Copy, R>(
    count: usize,
    filler: T,
    work: impl FnOnce(&mut [T]) -> R,
) -> R {
    let (mut few, mut many) = ([filler; FEW_STEPS], vec![]);
    work(few.get_mut(..count).unwrap_or_else(|| {
        many.resize(count, filler);
        &mut many
    }))
}
