//! Finds the matches of a query one at a time, depth first and without recursion.

use super::filter::Evaluation;
use super::readers::{Document, Slot};
use super::syntax::{Segment, Selector, Slice, Test};
use super::work::CHECKS_PER_STEP;
use alloc::vec::Vec;
use bjson_core::{Kind, Result};

/// The state of a search. Each task owns one position on the document's stack, in the same order.
pub(super) struct Walk<'q> {
    segments: &'q [Segment],
    /// The slot of the value at which the walk starts, until it has started.
    origin: Option<Slot>,
    /// Each task, with the number of the segment that it works on.
    tasks: Vec<(usize, Task<'q>)>,
}

#[derive(Clone, Copy)]
enum Task<'q> {
    /// Applies the segment to a value.
    Apply,
    /// Applies the segment's selectors, starting at this index.
    Select(usize),
    /// Sends each value of an open container that passes the test to the next segment.
    Children(Option<&'q Test>),
    /// Opens the value at this offset, and becomes `Descend` if it is a container.
    OpenToDescend(usize),
    /// Applies the segment again to the values of the open container at this offset.
    Descend(usize),
    /// Sends `count` items, `stride` apart, to the next segment. `first` is how far the reader
    /// must advance to reach the first of them.
    Forward { first: usize, stride: usize, count: usize },
    /// Like `Forward`, but in reverse order. The reader is positioned at the item with the lowest
    /// index.
    Backward { stride: usize, count: usize },
    /// The value has been returned as a match.
    Done,
}

impl<'q> Walk<'q> {
    pub(super) fn new(segments: &'q [Segment], origin: Slot) -> Self {
        Self { segments, origin: Some(origin), tasks: Vec::new() }
    }

    /// Finds the next match and returns its slot, which is the top one.
    pub(super) fn next(&mut self, evaluation: &mut Evaluation<'_, '_>) -> Result<Option<Slot>> {
        if let Some(origin) = self.origin.take() {
            evaluation.document.push_copy(origin)?;
            self.tasks.push((0, Task::Apply));
        }
        while let Some((number, task)) = self.tasks.pop() {
            let document = &mut *evaluation.document;
            match task {
                Task::Apply if number == self.segments.len() => {
                    self.tasks.push((number, Task::Done));
                    return Ok(Some(document.top()));
                }
                Task::Apply if self.segments[number].descends => self.descend(number, document)?,
                Task::Apply => self.select(number, 0, document)?,
                Task::Select(selector) => self.select(number, selector, document)?,
                Task::Children(test) => {
                    if advance_to_child(test, evaluation)? {
                        self.branch(
                            (number, task),
                            (number + 1, Task::Apply),
                            evaluation.document,
                        )?;
                    } else {
                        evaluation.document.pop();
                    }
                }
                Task::OpenToDescend(offset) if document.open()?.is_some() => {
                    self.tasks.push((number, Task::Descend(offset)));
                }
                Task::Descend(_) if document.advance(1)? => {
                    self.branch((number, task), (number, Task::Apply), document)?;
                }
                Task::Forward { first, stride, count }
                    if count > 0 && document.advance(first)? =>
                {
                    let rest = Task::Forward { first: stride, stride, count: count - 1 };
                    self.branch((number, rest), (number + 1, Task::Apply), document)?;
                }
                Task::Backward { count: 1, .. } => self.tasks.push((number + 1, Task::Apply)),
                Task::Backward { stride, count } => {
                    // Readers only move forward. Halving the range takes n log n moves, and log n readers.
                    let earlier = Task::Backward { stride, count: count / 2 };
                    let later = Task::Backward { stride, count: count - count / 2 };
                    self.branch((number, earlier), (number, later), document)?;
                    document.advance(count / 2 * stride)?;
                }
                Task::OpenToDescend(_) | Task::Descend(_) | Task::Forward { .. } | Task::Done => {
                    document.pop()
                }
            }
        }
        Ok(None)
    }

    /// Assigns the top position to the task `later`, and a copy of it to the task `first`.
    fn branch(
        &mut self,
        later: (usize, Task<'q>),
        first: (usize, Task<'q>),
        document: &mut dyn Document<'_>,
    ) -> Result<()> {
        self.tasks.extend([later, first]);
        document.push_copy(document.top())
    }

    /// Applies a descendant segment: first its selectors, and then the whole segment again to each
    /// child. If references form a cycle, this does not re-enter a container that it is already
    /// inside.
    fn descend(&mut self, number: usize, document: &mut dyn Document<'_>) -> Result<()> {
        let offset = document.resolve()?;
        document.work().spend(self.tasks.len() / CHECKS_PER_STEP)?;
        let mut own_tasks = self.tasks.iter().rev().take_while(|task| task.0 == number);
        if own_tasks.any(|task| matches!(task.1, Task::Descend(open) if open == offset)) {
            document.pop();
            return Ok(());
        }
        self.branch((number, Task::OpenToDescend(offset)), (number, Task::Select(0)), document)
    }

    /// Applies one selector of a segment, and schedules a task for the remaining selectors.
    fn select(
        &mut self,
        number: usize,
        index: usize,
        document: &mut dyn Document<'_>,
    ) -> Result<()> {
        let selectors = &self.segments[number].selectors;
        if index + 1 < selectors.len() {
            self.tasks.push((number, Task::Select(index + 1)));
            document.push_copy(document.top())?;
        }
        let task = match &selectors[index] {
            Selector::Step(step) => document.enter(step)?.then_some((number + 1, Task::Apply)),
            Selector::Wildcard => document.open()?.map(|_| (number, Task::Children(None))),
            Selector::Filter(test) => {
                document.open()?.map(|_| (number, Task::Children(Some(test))))
            }
            Selector::Slice(slice) => open_slice(*slice, document)?.map(|task| (number, task)),
        };
        match task {
            Some(task) => self.tasks.push(task),
            None => document.pop(),
        }
        Ok(())
    }
}

/// Moves to the next value of the open container that passes `test`, or returns false.
fn advance_to_child(test: Option<&Test>, evaluation: &mut Evaluation<'_, '_>) -> Result<bool> {
    let slot = evaluation.document.top();
    while evaluation.document.advance(1)? {
        if test.map_or(Ok(true), |test| evaluation.holds(test, slot))? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Opens an array and returns the task that walks a slice of it, or `None` if the slice is empty.
fn open_slice(slice: Slice, document: &mut dyn Document<'_>) -> Result<Option<Task<'static>>> {
    // Counting the items takes a pass over them, so it is done only if the slice depends on the count.
    let len = if slice.needs_len() { document.len()?.unwrap_or(0) as i64 } else { i64::MAX };
    let (first, count) = slice.first_and_count(len);
    if document.open()? != Some(Kind::Array) || count == 0 {
        return Ok(None);
    }
    let size = |number: i64| usize::try_from(number).unwrap_or(usize::MAX);
    let stride = size(slice.step.abs());
    if slice.step > 0 {
        return Ok(Some(Task::Forward { first: size(first + 1), stride, count: size(count) }));
    }
    let lowest = first + (count - 1) * slice.step;
    Ok(document.advance(size(lowest + 1))?.then_some(Task::Backward { stride, count: size(count) }))
}
