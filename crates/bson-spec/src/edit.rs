//! Applies edits. Only the documents on the path to a change are parsed, and every other
//! element is copied unchanged.

use crate::{Options, read::Reader, wire::*};
use alloc::{borrow::Cow, string::String};
use bjson_api::deps::types::Adapter;
use bjson_api::edit::{Change, New, Within};
use bjson_api::{Codec, Editable, Navigate};
use bjson_core::{Encoder, Loss, Result, Sink, Source, Step, scan, text};

type Out = Adapter<<Options as Codec>::Writer>;
type Frame = <<Options as Codec>::Writer as Sink>::Frame;

impl Editable for Options {
    const APPLIES_GROUPS: bool = true;

    fn write_change<'de>(
        &self,
        _: impl Navigate<'de>,
        bytes: &'de [u8],
        change: &Change<'_>,
        out: &mut Out,
    ) -> Result<()> {
        let within = match change {
            Change::Put(new) => return new.write(out),
            Change::Within(within) => within,
            _ => &Within::default(),
        };
        let mut reader = self.lazy_reader(bytes)?;
        reader.try_object()?;
        let root = out.begin_object()?;
        let mut splicer = Splicer { bytes, reader, out, root, copied: LENGTH };
        let end = splicer.elements(within, false)?;
        splicer.copy_to(end);
        splicer.out.sink.end_object(splicer.root)
    }
}

/// Copies the bytes between the changes, and corrects the lengths of the documents around them.
struct Splicer<'a, 'de> {
    bytes: &'de [u8],
    /// A reader that has entered the root.
    reader: Reader<'de>,
    out: &'a mut Out,
    /// The writer sees every new element as one of the root's, however deeply it is nested.
    root: Frame,
    /// All input before this offset has been copied or left out.
    copied: usize,
}

/// The offsets of an element's tag and of its value.
#[derive(Clone, Copy)]
struct Element {
    start: usize,
    value: usize,
}

impl Element {
    /// Returns the key. It can contain invalid text only if losses are allowed.
    #[inline]
    fn key(self, document: &[u8]) -> Cow<'_, str> {
        let (start, end) = (self.start + 1, self.value - 1);
        match text::check_at(document, start, end - start) {
            Some(key) => key.into(),
            None => String::from_utf8_lossy(&document[start..end]),
        }
    }
}

impl Splicer<'_, '_> {
    fn offset(&self) -> usize {
        self.reader.offset().unwrap_or_default()
    }

    #[inline]
    fn copy_to(&mut self, offset: usize) {
        self.out.sink.buffer().put_slice(&self.bytes[self.copied..offset]);
        self.copied = offset;
    }

    /// Returns the offset in the output at which this offset of the input will be copied.
    fn moved(&mut self, offset: usize) -> usize {
        self.out.sink.buffer().end() + (offset - self.copied)
    }

    /// Makes the changes in a nested document or array, and corrects its length.
    fn container(&mut self, within: &Within<'_>, is_array: bool) -> Result<()> {
        let start = self.moved(within.offset);
        // The length must be in the output before it can be corrected.
        let first_change = within.children.first().map(|child| child.start);
        self.copy_to(first_change.unwrap_or(within.offset + LENGTH));
        let end = self.elements(within, is_array)?;
        let len = self.moved(end + 1) - start;
        self.out.sink.buffer().patch(start, (len as u32).to_le_bytes());
        Ok(())
    }

    /// Makes the changes to the elements of a container, and returns the offset of its last byte.
    fn elements(&mut self, within: &Within<'_>, is_array: bool) -> Result<usize> {
        if within.class().is_some() {
            return Err(Loss::ClassName.refusal());
        }
        let len = scan::word(self.bytes, within.offset) as u32 as usize;
        let end = within.offset + len - 1;
        if is_array && (within.removed() > 0 || !within.added().is_empty()) {
            return self.renumber_items(within, end).map(|()| end);
        }
        let mut mark = self.out.mark();
        for child in &within.children {
            let element = Element { start: child.start, value: child.offset };
            let written = self.change(element, None, &child.change);
            let bytes = self.bytes;
            let step = || match is_array {
                true => Step::Index(child.position),
                false => Step::Key(element.key(bytes).into()),
            };
            self.out.track_path(written, &mut mark, step)?;
        }
        if !within.added().is_empty() {
            self.append(within, 0, end)?;
        }
        Ok(end)
    }

    /// Makes the changes to an array that loses or gains items. An item that moves up gets the key of
    /// its new position, unless its key was not its index.
    #[inline(never)]
    fn renumber_items(&mut self, within: &Within<'_>, end: usize) -> Result<()> {
        let mut mark = self.out.mark();
        let mut digits = itoa::Buffer::new();
        let (mut start, mut kept) = (within.offset + LENGTH, 0);
        for (position, change) in within.each_change().enumerate() {
            if start >= end {
                break;
            }
            self.reader.jump_to(start);
            self.reader.next_item(&mut self.bytes.len())?;
            let element = Element { start, value: self.offset() };
            start = self.end_of(element)?;
            let is_renumbered =
                kept < position && element.key(self.bytes) == digits.format(position);
            let written = self.change(element, is_renumbered.then(|| digits.format(kept)), change);
            self.out.track_path(written, &mut mark, || Step::Index(kept))?;
            kept += usize::from(!matches!(change, Change::Remove));
        }
        self.append(within, kept, end)
    }

    #[inline]
    fn end_of(&mut self, element: Element) -> Result<usize> {
        self.reader.jump_to(element.value);
        self.reader.tag = self.bytes[element.start];
        self.reader.skip_unchecked().map(|()| self.offset())
    }

    /// Changes one element. If it is an item that moves up, `index` is its new key.
    #[inline]
    fn change(&mut self, element: Element, index: Option<&str>, change: &Change<'_>) -> Result<()> {
        let (new_key, change) = change.parts();
        let tag = self.bytes[element.start];
        if let Change::Remove = change {
            self.copy_to(element.start);
            self.copied = self.end_of(element)?;
        } else if index.is_some() || new_key.is_some() || matches!(change, Change::Put(_)) {
            self.copy_to(element.start);
            let tag_at = self.out.sink.buffer().end();
            match (new_key, index) {
                (Some(key), _) => key.write_key(&mut self.root, self.out),
                (None, Some(index)) => self.out.key(&mut self.root, index),
                (None, None) => self.out.key(&mut self.root, &element.key(self.bytes)),
            }?;
            if let Change::Put(new) = change {
                self.copied = self.end_of(element)?;
                return new.write(self.out);
            }
            // Null has no bytes of its own, so it can stand in for the value that is copied next.
            self.out.null()?;
            self.out.sink.buffer().patch(tag_at, [tag]);
            self.copied = element.value;
        }
        match change {
            Change::Within(within) => self.container(within, tag == ARRAY),
            _ => Ok(()),
        }
    }

    /// Writes the new elements at the offset `end`. In an array, they follow `kept` other items.
    #[inline(never)]
    fn append(&mut self, within: &Within<'_>, kept: usize, end: usize) -> Result<()> {
        self.copy_to(end);
        let mut mark = self.out.mark();
        for (index, (key, value)) in (kept..).zip(within.added()) {
            match key {
                Some(key) => key.write_key(&mut self.root, self.out),
                None => self.out.key(&mut self.root, itoa::Buffer::new().format(index)),
            }?;
            let written = value.write(self.out);
            let step = || key.as_ref().map_or(Step::Index(index), New::step);
            self.out.track_path(written, &mut mark, step)?;
        }
        Ok(())
    }
}
