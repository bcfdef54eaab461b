//! `jsonb_patch`. SQLite searches and moves the blob for each member of the patch. Here the objects
//! that the patch touches are split into their members, and the result is written once.

use super::{splice::overwriting_width, walk::Walker};
use crate::wire::*;
use alloc::{borrow::Cow, boxed::Box, collections::BTreeSet, vec::Vec};
use bjson_core::{Key, Result};
use core::{mem::replace, ops::Range};

/// An object is scanned for this many keys. Then it gets an index, so that the time stays linear.
const SCANS_BEFORE_INDEX: usize = 8;

/// A key as it is compared: its text in UTF-8. A key with a lone surrogate has no text, and is its
/// spelling after this byte, which UTF-8 never has.
type Name<'a> = Cow<'a, [u8]>;
const SPELLING_MARK: u8 = 0xff;

/// An element of the result.
struct Node<'a> {
    kind: u8,
    /// The lengths of its header and its payload.
    width: usize,
    len: usize,
    payload: Payload<'a>,
}

enum Payload<'a> {
    /// The payload of an element of the target or the patch, which starts at this offset.
    Stored(&'a Walker<'a>, usize),
    Object(Box<Object<'a>>),
    Empty,
}

/// An object that the patch has touched.
#[derive(Default)]
struct Object<'a> {
    /// `None` stands where a member has been removed.
    members: Vec<Option<Member<'a>>>,
    scans: usize,
    /// The name and the position of each member, so that members with equal keys come in order.
    index: Option<BTreeSet<(Name<'a>, usize)>>,
}

struct Member<'a> {
    name: Name<'a>,
    /// The key's element, with its header.
    key: &'a [u8],
    value: Node<'a>,
}

pub(super) fn merge<'a>(target: &'a Walker<'a>, patch: &'a Walker<'a>) -> Result<Vec<u8>> {
    let mut root = Node::stored(target, Element::read(target.blob(), 0)?);
    root.apply(patch, Element::read(patch.blob(), 0)?)?;
    check_size(root.size())?;
    let mut out = Vec::with_capacity(root.size());
    root.write(&mut out);
    Ok(out)
}

/// The name, the key's bytes and the value of the member at `at`, in an object that ends at `end`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn read_member<'a>(
    blob: &Walker<'a>,
    at: usize,
    end: usize,
) -> Result<(Name<'a>, &'a [u8], Element)> {
    let key = blob.key(at, end)?;
    let name = match key.kind {
        TEXT | TEXTRAW => blob.reader.payload(key).into(),
        _ => escaped_name(blob, key)?,
    };
    Ok((name, &blob.blob()[at..key.end], blob.value(key.end, end)?))
}

#[inline(never)]
fn escaped_name<'a>(blob: &Walker<'a>, key: Element) -> Result<Name<'a>> {
    Ok(match blob.reader.any_key(key.at, false)? {
        Key::Str(text) => text.as_bytes().into(),
        Key::Decoded(text) => text.as_bytes().to_vec().into(),
        _ => [&[SPELLING_MARK], blob.reader.payload(key)].concat().into(),
    })
}

impl<'a> Node<'a> {
    const NULL: Self = Self { kind: NULL, width: 1, len: 0, payload: Payload::Empty };

    fn stored(blob: &'a Walker<'a>, element: Element) -> Self {
        Self {
            kind: element.kind,
            width: element.start - element.at,
            len: element.len(),
            payload: Payload::Stored(blob, element.start),
        }
    }

    fn size(&self) -> usize {
        self.width + self.len
    }

    /// Merges in the element `patch` of `blob`.
    fn apply(&mut self, blob: &'a Walker<'a>, patch: Element) -> Result<()> {
        if patch.kind != OBJECT {
            let width = overwriting_width(patch, self.size());
            *self = Self { width, ..Self::stored(blob, patch) };
            return Ok(());
        }
        let len_before = self.len;
        let mut object = self.take_object()?;
        let mut at = patch.start;
        while at < patch.end {
            let (position, value) = self.prepare(&mut object, blob, at..patch.end)?;
            if let Some(member) = position.and_then(|position| object.members[position].as_mut()) {
                self.len -= member.value.size();
                member.value.apply(blob, value)?;
                self.len += member.value.size();
            }
            at = value.end;
        }
        self.payload = Payload::Object(object);
        if self.len != len_before {
            self.width = header_len(self.len);
        }
        Ok(())
    }

    /// Takes out the members. A value that is no object becomes an empty one.
    #[inline(never)]
    fn take_object(&mut self) -> Result<Box<Object<'a>>> {
        let was_object = replace(&mut self.kind, OBJECT) == OBJECT;
        match replace(&mut self.payload, Payload::Empty) {
            Payload::Object(object) => Ok(object),
            Payload::Stored(blob, start) if was_object => {
                Object::read(blob, start..start + self.len)
            }
            _ => {
                self.len = 0;
                Ok(Box::default())
            }
        }
    }

    /// Reads the first member of `rest`, which is in the patch. If its value is null, the object's
    /// member of that name is removed. Otherwise that member is added if it is missing, and its position
    /// is returned with the value to merge into it.
    #[inline(never)]
    fn prepare(
        &mut self,
        object: &mut Object<'a>,
        blob: &Walker<'a>,
        rest: Range<usize>,
    ) -> Result<(Option<usize>, Element)> {
        let (name, key, value) = read_member(blob, rest.start, rest.end)?;
        let position = match (object.find(&name), value.kind) {
            (found, NULL) => {
                if let Some(member) = found.and_then(|position| object.remove(position)) {
                    self.len -= member.key.len() + member.value.size();
                }
                None
            }
            (None, _) => {
                self.len += key.len() + Self::NULL.size();
                Some(object.push(Member { name, key, value: Self::NULL }))
            }
            (found, _) => found,
        };
        Ok((position, value))
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&header(self.kind, self.len, self.width)[..self.width]);
        match &self.payload {
            Payload::Stored(blob, start) => {
                out.extend_from_slice(&blob.blob()[*start..][..self.len])
            }
            Payload::Object(object) => {
                for member in object.members.iter().flatten() {
                    out.extend_from_slice(member.key);
                    member.value.write(out);
                }
            }
            Payload::Empty => {}
        }
    }
}

impl<'a> Object<'a> {
    fn read(blob: &'a Walker<'a>, Range { start: mut at, end }: Range<usize>) -> Result<Box<Self>> {
        let mut members = Vec::with_capacity(12);
        while at < end {
            let (name, key, value) = read_member(blob, at, end)?;
            members.push(Some(Member { name, key, value: Node::stored(blob, value) }));
            at = value.end;
        }
        Ok(Box::new(Self { members, ..Self::default() }))
    }

    /// The position of the first member with this name.
    fn find(&mut self, name: &Name<'a>) -> Option<usize> {
        let members = self.members.iter().enumerate();
        let mut names =
            members.filter_map(|(position, member)| Some((&member.as_ref()?.name, position)));
        if self.scans < SCANS_BEFORE_INDEX {
            self.scans += 1;
            return names.find(|(own, _)| *own == name).map(|(_, position)| position);
        }
        let index = self.index.get_or_insert_with(|| {
            names.map(|(name, position)| (name.clone(), position)).collect()
        });
        let (next, position) = index.range((name.clone(), 0)..).next()?;
        (next == name).then_some(*position)
    }

    /// Appends a member, and returns its position.
    fn push(&mut self, member: Member<'a>) -> usize {
        let position = self.members.len();
        if let Some(index) = &mut self.index {
            index.insert((member.name.clone(), position));
        }
        self.members.push(Some(member));
        position
    }

    fn remove(&mut self, position: usize) -> Option<Member<'a>> {
        let member = self.members[position].take()?;
        if let Some(index) = &mut self.index {
            index.remove(&(member.name.clone(), position));
        }
        Some(member)
    }
}
