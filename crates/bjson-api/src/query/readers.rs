//! A stack of readers over one document, through which a query accesses any format.

use super::data::{Data, ReadData};
use super::doubts::Doubts;
use super::work::Work;
use crate::{Navigate, view};
use alloc::{borrow::Cow, vec::Vec};
use bjson_core::{Kind, Result, Step};

/// The index of a reader in the stack.
pub(super) type Slot = usize;

/// The slot of the reader at the root. That reader never moves and needs no allocation.
pub(super) const ROOT: Slot = 0;

/// A document with a stack of positions in it. Only the top position ever moves.
pub(super) trait Document<'de> {
    fn work(&mut self) -> &mut Work;

    fn doubts(&mut self) -> &mut Doubts;

    /// Returns the top slot.
    fn top(&self) -> Slot;

    /// Pushes a copy of the position in `slot`.
    fn push_copy(&mut self, slot: Slot) -> Result<()>;

    /// Drops the positions above `slot`.
    fn truncate(&mut self, slot: Slot);

    /// Moves past class names and follows references. Returns an offset that uniquely
    /// identifies the value.
    fn resolve(&mut self) -> Result<usize>;

    /// Moves to a member or an item, or returns false.
    fn enter(&mut self, step: &Step) -> Result<bool>;

    /// Opens the value and returns its kind, if it is an array or an object.
    fn open(&mut self) -> Result<Option<Kind>>;

    /// Advances by `count` values in the open container. Returns false if it reaches the end.
    fn advance(&mut self, count: usize) -> Result<bool>;

    /// Moves to the next member of the open object and returns its key.
    fn next_member(&mut self) -> Result<Option<Cow<'de, str>>>;

    /// Returns true if `steps` lead from `slot` to a value.
    fn has(&mut self, slot: Slot, steps: &[Step]) -> Result<bool>;

    /// Reads the value that `steps` lead to from `slot`. The contents of a container are not
    /// read.
    fn read(&mut self, slot: Slot, steps: &[Step]) -> Result<Option<Data<'de>>>;

    /// Returns the length of the top value, if it is a container.
    fn len(&mut self) -> Result<Option<usize>>;

    fn pop(&mut self) {
        self.truncate(self.top() - 1);
    }
}

/// A reader positioned at a value.
#[derive(Clone)]
struct Place<R, F> {
    reader: R,
    /// The container that the reader opened most recently.
    container: Option<(Kind, F)>,
    /// True if the reader is at a value in that container, and must skip it to continue.
    is_on_value: bool,
}

pub(super) struct Readers<'de, R: Navigate<'de>> {
    root: Place<R, R::Frame>,
    above: Vec<Place<R, R::Frame>>,
    mover: Mover<R>,
}

/// The state shared by all reader movements.
struct Mover<R> {
    work: Work,
    doubts: Doubts,
    /// A reader that has resolved the document's references. It is set when the first one is
    /// followed.
    surveyed: Option<R>,
}

fn offset<'de>(reader: &impl Navigate<'de>) -> usize {
    reader.offset().unwrap_or_default()
}

impl<'de, R: Navigate<'de>> Mover<R> {
    #[inline]
    fn resolve(&mut self, reader: &mut R) -> Result<()> {
        reader.share_references(&mut self.surveyed);
        reader.resolve()?;
        reader.share_references(&mut self.surveyed);
        Ok(())
    }

    /// Charges for the move that `reader` has made from the offset `start`.
    #[inline]
    fn pay(&mut self, reader: &R, start: usize) -> Result<()> {
        let skipped = if R::IS_INDEXED { 0 } else { offset(reader).saturating_sub(start) };
        self.work.moved(skipped, offset(reader))?;
        if R::SKIPS_BY_LENGTH { Ok(()) } else { self.work.scanned(skipped) }
    }

    #[inline]
    fn follow(&mut self, reader: &mut R, steps: &[Step]) -> Result<bool> {
        for step in steps {
            if !self.enter(reader, step)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn enter(&mut self, reader: &mut R, step: &Step) -> Result<bool> {
        self.resolve(reader)?;
        let start = offset(reader);
        let is_found = match *step {
            Step::Key(ref key) => {
                if key.starts_with('$') {
                    self.check_wrapper_key(reader, key);
                }
                view::enter_member(reader, key)?
            }
            _ => self.enter_item(reader, step)?,
        };
        self.pay(reader, start).map(|()| is_found)
    }

    /// Records a step like `['$oid']` into a value that JSON prints as a wrapper with that
    /// key.
    #[cold]
    fn check_wrapper_key(&mut self, reader: &R, key: &str) {
        if bjson_types::wrapper::is_name(key) {
            let data = reader.clone().value(ReadData);
            self.doubts.wrapper_key |= data.is_ok_and(|data| data.may_be_printed_under(key));
        }
    }

    #[inline(never)]
    fn enter_item(&mut self, reader: &mut R, step: &Step) -> Result<bool> {
        let index = match *step {
            Step::Index(index) => Some(index),
            Step::FromEnd(back) => self.len(reader)?.and_then(|len| len.checked_sub(back)),
            _ => None,
        };
        match (index, reader.try_array()?) {
            (Some(index), Some(frame)) => reader.seek_index(frame, index),
            _ => Ok(false),
        }
    }

    fn len(&mut self, reader: &R) -> Result<Option<usize>> {
        let mut reader = reader.clone();
        self.resolve(&mut reader)?;
        let start = offset(&reader);
        let len = view::len(&mut reader)?;
        self.pay(&reader, start).map(|()| len)
    }
}

impl<'de, R: Navigate<'de>> Readers<'de, R> {
    #[inline]
    pub(super) fn new(reader: R, max_steps: usize) -> Self {
        let mover = Mover {
            work: Work::new(max_steps, offset(&reader)),
            doubts: Doubts::default(),
            surveyed: None,
        };
        let root = Place { reader, container: None, is_on_value: false };
        Self { root, above: Vec::new(), mover }
    }

    fn place(&self, slot: Slot) -> &Place<R, R::Frame> {
        self.above.get(slot.wrapping_sub(1)).unwrap_or(&self.root)
    }

    fn top_mut(&mut self) -> (&mut Place<R, R::Frame>, &mut Mover<R>) {
        (self.above.last_mut().unwrap_or(&mut self.root), &mut self.mover)
    }

    /// Pushes the position of `reader` onto the stack.
    pub(super) fn push(&mut self, reader: R) -> Result<()> {
        let reached = offset(&reader);
        self.above.push(Place { reader, container: None, is_on_value: false });
        self.mover.work.moved(0, reached)
    }

    /// Returns a reader at the value in `slot`, or at its target if the value is a reference.
    pub(super) fn target(&mut self, slot: Slot) -> Result<R> {
        let mut reader = self.place(slot).reader.clone();
        reader.share_references(&mut self.mover.surveyed);
        reader.follow_reference()?;
        reader.share_references(&mut self.mover.surveyed);
        Ok(reader)
    }
}

impl<'de, R: Navigate<'de>> Document<'de> for Readers<'de, R> {
    fn work(&mut self) -> &mut Work {
        &mut self.mover.work
    }

    fn doubts(&mut self) -> &mut Doubts {
        &mut self.mover.doubts
    }

    fn top(&self) -> Slot {
        self.above.len()
    }

    fn push_copy(&mut self, slot: Slot) -> Result<()> {
        self.above.push(self.place(slot).clone());
        self.mover.work.spend(1)
    }

    fn truncate(&mut self, slot: Slot) {
        self.above.truncate(slot);
    }

    fn resolve(&mut self) -> Result<usize> {
        let (place, mover) = self.top_mut();
        mover.resolve(&mut place.reader).map(|()| offset(&place.reader))
    }

    fn enter(&mut self, step: &Step) -> Result<bool> {
        let (place, mover) = self.top_mut();
        mover.enter(&mut place.reader, step)
    }

    fn open(&mut self) -> Result<Option<Kind>> {
        let (place, mover) = self.top_mut();
        mover.resolve(&mut place.reader)?;
        place.reader.prepare_iteration()?;
        place.container = match place.reader.try_array()? {
            Some(frame) => Some((Kind::Array, frame)),
            None => place.reader.try_object()?.map(|frame| (Kind::Object, frame)),
        };
        place.is_on_value = false;
        Ok(place.container.map(|(kind, _)| kind))
    }

    fn advance(&mut self, count: usize) -> Result<bool> {
        let (Place { reader, container, is_on_value }, mover) = self.top_mut();
        let Some((kind, frame)) = container else { return Ok(false) };
        for _ in 0..count {
            let start = offset(reader);
            if core::mem::replace(is_on_value, true) {
                view::skip_apart(reader)?;
            }
            let has_more = view::next_child(reader, frame, *kind == Kind::Array)?;
            mover.pay(reader, start)?;
            if !has_more {
                return Ok(false);
            }
        }
        reader.prepare_iteration().map(|()| true)
    }

    fn next_member(&mut self) -> Result<Option<Cow<'de, str>>> {
        let (Place { reader, container, is_on_value }, mover) = self.top_mut();
        let Some((_, frame)) = container else { return Ok(None) };
        let start = offset(reader);
        if core::mem::replace(is_on_value, true) {
            view::skip_apart(reader)?;
        }
        let key = view::next_key_text(reader, frame, true)?;
        reader.prepare_iteration()?;
        mover.pay(reader, start).map(|()| key)
    }

    fn has(&mut self, slot: Slot, steps: &[Step]) -> Result<bool> {
        let mut reader = self.place(slot).reader.clone();
        self.mover.follow(&mut reader, steps)
    }

    fn read(&mut self, slot: Slot, steps: &[Step]) -> Result<Option<Data<'de>>> {
        let mut reader = self.place(slot).reader.clone();
        if !self.mover.follow(&mut reader, steps)? {
            return Ok(None);
        }
        self.mover.resolve(&mut reader)?;
        let start = offset(&reader);
        let data = reader.value(ReadData).map_err(|error| error.at(start))?;
        self.mover.pay(&reader, start)?;
        self.mover.work.spend(data.steps_to_make())?;
        Ok(Some(data))
    }

    fn len(&mut self) -> Result<Option<usize>> {
        let (place, mover) = self.top_mut();
        mover.len(&place.reader)
    }
}
