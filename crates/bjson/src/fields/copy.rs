//! Copies the selected fields of a value.
//!
//! The traversal is compiled once for each reader, and calls the writer through trait objects. A
//! field that is kept whole is copied by the same code that copies whole documents, so it is
//! converted in exactly the same way.

use super::{Choice, Fields, duplicate_key};
use crate::dispatch::{AnyReader, Reader, with_inner};
use crate::reader::{self, Extent};
use crate::{Result, Step};
use bjson_core::{Key, Rare, Sink, Source, Visit, Wrap};
use bjson_types::{Adapter, KeyText, Mark};
use std::collections::BTreeSet;

/// The fields to keep, and which of them have been seen.
pub(crate) struct Selection<'a> {
    fields: &'a Fields,
    found: &'a mut BTreeSet<usize>,
    /// True if a duplicate key on a selected field's path is an error, even if one of its values is
    /// left out.
    pub(crate) refuses_duplicates: bool,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(fields: &'a Fields, found: &'a mut BTreeSet<usize>) -> Self {
        Self { fields, found, refuses_duplicates: false }
    }
}

/// Copies `value`, or only the `selection` of its fields. `TO_JSON` has the same meaning as in
/// [`Reader::copy_to`].
#[inline]
pub(crate) fn copy<const TO_JSON: bool, K: Sink>(
    value: &Reader<'_>,
    out: &mut Adapter<K>,
    extent: Extent,
    selection: &mut Option<Selection<'_>>,
) -> Result<()> {
    match selection {
        Some(selection) => selection.copy::<TO_JSON, K>(value, out, extent),
        None => value.copy_to::<TO_JSON, K>(out, extent),
    }
}

impl Selection<'_> {
    #[inline(never)]
    fn copy<const TO_JSON: bool, K: Sink>(
        &mut self,
        value: &Reader<'_>,
        adapter: &mut Adapter<K>,
        extent: Extent,
    ) -> Result<()> {
        // The target of a reference may be in a field that is left out.
        adapter.expand_references(true);
        let mut out = Out::<TO_JSON, K> { adapter, frames: &mut Vec::new() };
        with_inner!(Reader, value, reader => self.walk(reader, &mut out, extent))
    }

    fn walk<'de, S: Walked<'de>>(
        &mut self,
        start: &S,
        out: &mut dyn Target<'de, S>,
        extent: Extent,
    ) -> Result<()> {
        let mut source = start.clone();
        source.see_all_wrappers();
        let mut walk =
            Walk { start, found: self.found, refuses_duplicates: self.refuses_duplicates };
        walk.value(&mut source, self.fields.root(), Lead::Root, out)?;
        if extent == Extent::Part { Ok(()) } else { source.finish() }
    }
}

trait Walked<'de>: Source<'de> + AnyReader + Clone {}

impl<'de, S: Source<'de> + AnyReader + Clone> Walked<'de> for S {}

/// The writer calls that do not depend on the reader's type.
trait Containers {
    fn begin(&mut self, is_array: bool) -> Result<Mark>;
    fn end(&mut self, is_array: bool) -> Result<()>;
    fn item(&mut self) -> Result<()>;
    fn key(&mut self, key: &str) -> Result<()>;
    fn integer(&mut self, value: i64) -> Result<()>;
    /// See [`Adapter::track_path`].
    fn track(
        &mut self,
        written: Result<()>,
        mark: &mut Mark,
        step: &dyn Fn() -> Step,
    ) -> Result<()>;
}

type Body<'a, 'de, S> = &'a mut dyn FnMut(&mut dyn Target<'de, S>) -> Result<()>;

/// A writer that accepts values from the reader `S`.
trait Target<'de, S> {
    fn containers(&mut self) -> &mut dyn Containers;
    fn copy(&mut self, source: &mut S) -> Result<()>;
    /// Writes a key that is not a string. If the format supports only string keys, `text` is
    /// written instead.
    fn copy_key(&mut self, source: &mut S, text: &str) -> Result<()>;
    fn class(&mut self, name: &str, body: Body<'_, 'de, S>) -> Result<()>;
}

struct Out<'a, const TO_JSON: bool, K: Sink> {
    adapter: &'a mut Adapter<K>,
    /// The open containers.
    frames: &'a mut Vec<K::Frame>,
}

impl<const TO_JSON: bool, K: Sink> Containers for Out<'_, TO_JSON, K> {
    fn begin(&mut self, is_array: bool) -> Result<Mark> {
        let frame =
            if is_array { self.adapter.begin_array(None) } else { self.adapter.begin_object() };
        self.frames.push(frame?);
        Ok(self.adapter.mark())
    }

    fn end(&mut self, is_array: bool) -> Result<()> {
        let end = if is_array { K::end_array } else { K::end_object };
        self.frames.pop().map_or(Ok(()), |frame| end(&mut self.adapter.sink, frame))
    }

    fn item(&mut self) -> Result<()> {
        self.frames.last_mut().map_or(Ok(()), |frame| self.adapter.sink.item(frame))
    }

    #[inline(never)]
    fn key(&mut self, key: &str) -> Result<()> {
        self.frames.last_mut().map_or(Ok(()), |frame| self.adapter.key(frame, key))
    }

    fn integer(&mut self, value: i64) -> Result<()> {
        self.adapter.i64(value)
    }

    fn track(
        &mut self,
        written: Result<()>,
        mark: &mut Mark,
        step: &dyn Fn() -> Step,
    ) -> Result<()> {
        self.adapter.track_path(written, mark, step)
    }
}

impl<'de, S: Walked<'de>, const TO_JSON: bool, K: Sink> Target<'de, S> for Out<'_, TO_JSON, K> {
    fn containers(&mut self) -> &mut dyn Containers {
        self
    }

    fn copy(&mut self, source: &mut S) -> Result<()> {
        reader::copy_next::<TO_JSON, K, S>(source, self.adapter)
    }

    fn copy_key(&mut self, source: &mut S, text: &str) -> Result<()> {
        let Some(frame) = self.frames.last_mut() else { return Ok(()) };
        if !self.adapter.begin_key(frame)? {
            return self.key(text);
        }
        reader::copy_next::<TO_JSON, K, S>(source, self.adapter)?;
        self.adapter.sink.end_key(frame)
    }

    fn class(&mut self, name: &str, body: Body<'_, 'de, S>) -> Result<()> {
        let frames = &mut *self.frames;
        self.adapter
            .wrap(Wrap::Class(name), |adapter| body(&mut Out::<TO_JSON, K> { adapter, frames }))
    }
}

/// The key or separator before a value. It is written only once the value is known to be kept.
enum Lead<'a, S> {
    Root,
    Item,
    Key(&'a str),
    /// A key that is not a string, given as a reader positioned before it and as text.
    OtherKey(&'a S, &'a str),
}

impl<'de, S: Walked<'de>> Lead<'_, S> {
    fn write(&self, out: &mut dyn Target<'de, S>) -> Result<()> {
        match *self {
            Self::Root => Ok(()),
            Self::Item => out.containers().item(),
            Self::Key(key) => out.containers().key(key),
            Self::OtherKey(source, text) => out.copy_key(&mut source.clone(), text),
        }
    }
}

struct Walk<'a, S> {
    /// The reader as it was set up for the writer.
    start: &'a S,
    found: &'a mut BTreeSet<usize>,
    refuses_duplicates: bool,
}

impl<'de, S: Walked<'de>> Walk<'_, S> {
    fn value(
        &mut self,
        source: &mut S,
        choice: &Choice,
        lead: Lead<'_, S>,
        out: &mut dyn Target<'de, S>,
    ) -> Result<()> {
        let Some(field) = choice.field else {
            return Inside { walk: self, choice, lead, classes: Vec::new(), out }.read(source);
        };
        self.found.insert(field);
        if !choice.members.is_empty() {
            // Other selected fields are nested in this one, so look for them in a pass that writes
            // nothing.
            let adapter = &mut Adapter::new(KeyText::default(), "", true);
            let out = &mut Out::<false, _> { adapter, frames: &mut Vec::new() };
            Inside { walk: self, choice, lead: Lead::Root, classes: Vec::new(), out }
                .read(&mut source.clone())?;
        }
        lead.write(out)?;
        source.see_wrappers_like(self.start);
        out.copy(source)?;
        source.see_all_wrappers();
        Ok(())
    }

    fn items(
        &mut self,
        source: &mut S,
        mut frame: S::Frame,
        choice: &Choice,
        out: &mut dyn Target<'de, S>,
    ) -> Result<()> {
        let mut mark = out.containers().begin(true)?;
        let mut index = 0;
        while source.next_item(&mut frame)? {
            let classes = Vec::new();
            let written =
                Inside { walk: self, choice, lead: Lead::Item, classes, out }.read(source);
            out.containers().track(written, &mut mark, &|| Step::Index(index))?;
            index += 1;
        }
        out.containers().end(true)
    }

    fn members(
        &mut self,
        source: &mut S,
        mut frame: S::Frame,
        choice: &Choice,
        out: &mut dyn Target<'de, S>,
    ) -> Result<()> {
        let mut mark = out.containers().begin(false)?;
        let mut seen = SeenMembers::default();
        while let Some(key) = source.next_key(&mut frame, false)? {
            let other =
                if key == Key::Value { Some((source.clone(), key_text(source)?)) } else { None };
            let text = other.as_ref().map_or(key.text().unwrap_or_default(), |(_, text)| text);
            let lead = other.as_ref().map_or(Lead::Key(text), |(key, _)| Lead::OtherKey(key, text));
            // A key that had to be repaired does not match the requested key.
            let written =
                match choice.members.get(text).filter(|_| !matches!(key, Key::Repaired(_))) {
                    Some(member) if self.refuses_duplicates && !seen.insert(member) => {
                        Err(duplicate_key())
                    }
                    Some(member) => self.value(source, member, lead, out),
                    None => source.skip(),
                };
            out.containers().track(written, &mut mark, &|| Step::Key(text.into()))?;
        }
        out.containers().end(false)
    }
}

/// The selected members that have been seen in one object. It allocates only if the list of fields
/// is long.
#[derive(Default)]
struct SeenMembers {
    first: u64,
    others: BTreeSet<usize>,
}

impl SeenMembers {
    /// Records the member, and returns true if it had not been seen before.
    fn insert(&mut self, member: &Choice) -> bool {
        if member.first_field >= u64::BITS as usize {
            return self.others.insert(member.first_field);
        }
        let before = self.first;
        self.first |= 1 << member.first_field;
        self.first != before
    }
}

fn key_text<'de, S: Source<'de>>(source: &mut S) -> Result<String> {
    KeyText::of(|text| {
        text.expand_references(true);
        text.copy_with_calls(source)
    })
}

/// Visits a value of which only some members are kept. A scalar has no members, so it is left out.
struct Inside<'a, 'w, 'de, S> {
    walk: &'a mut Walk<'w, S>,
    choice: &'a Choice,
    lead: Lead<'a, S>,
    /// The class names around the value, outermost first.
    classes: Vec<String>,
    out: &'a mut dyn Target<'de, S>,
}

impl<'de, S: Walked<'de>> Inside<'_, '_, 'de, S> {
    #[inline(never)]
    fn read(self, source: &mut S) -> Result<()> {
        source.value(self)
    }

    #[inline(never)]
    fn scalar(self) -> Result<()> {
        if !matches!(self.lead, Lead::Root) {
            return Ok(());
        }
        self.out.containers().begin(false)?;
        self.out.containers().end(false)
    }

    /// Selects from the members `t` and `i` of a BSON timestamp, which paths also support.
    fn timestamp(self, time: u32, increment: u32) -> Result<()> {
        self.lead.write(self.out)?;
        let out = self.out.containers();
        out.begin(false)?;
        for (key, value) in [("t", time), ("i", increment)] {
            if let Some(field) = self.choice.members.get(key).and_then(|member| member.field) {
                self.walk.found.insert(field);
                out.key(key)?;
                out.integer(value.into())?;
            }
        }
        out.end(false)
    }
}

fn with_classes<'de, S>(
    classes: &[String],
    out: &mut dyn Target<'de, S>,
    body: Body<'_, 'de, S>,
) -> Result<()> {
    match classes {
        [] => body(out),
        [name, inner @ ..] => out.class(name, &mut |out| with_classes(inner, out, body)),
    }
}

impl<'de, S: Walked<'de>> Visit<'de, S> for Inside<'_, '_, 'de, S> {
    type Out = ();

    fn follows_references(&self) -> bool {
        true
    }

    fn null(self) -> Result<()> {
        self.scalar()
    }

    fn bool(self, _: bool) -> Result<()> {
        self.scalar()
    }

    fn i64(self, _: i64) -> Result<()> {
        self.scalar()
    }

    fn f64(self, _: f64) -> Result<()> {
        self.scalar()
    }

    fn str(self, _: &str) -> Result<()> {
        self.scalar()
    }

    #[inline(never)]
    fn rare(self, value: Rare<'_>) -> Result<()> {
        match value {
            Rare::Timestamp(time, increment) => self.timestamp(time, increment),
            _ => self.scalar(),
        }
    }

    #[inline(never)]
    fn array(self, source: &mut S, frame: S::Frame) -> Result<()> {
        let Self { walk, choice, lead, classes, out } = self;
        lead.write(out)?;
        with_classes(&classes, out, &mut |out| walk.items(source, frame, choice, out))
    }

    #[inline(never)]
    fn object(self, source: &mut S, frame: S::Frame) -> Result<()> {
        let Self { walk, choice, lead, classes, out } = self;
        lead.write(out)?;
        with_classes(&classes, out, &mut |out| walk.members(source, frame, choice, out))
    }

    fn wrapped(mut self, source: &mut S, wrap: Wrap<'_>) -> Result<()> {
        match wrap {
            Wrap::Class(name) => {
                self.classes.push(name.into());
                self.read(source)
            }
            Wrap::Scope(_) => source.skip().and_then(|()| self.scalar()),
        }
    }
}
