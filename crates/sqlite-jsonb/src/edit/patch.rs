//! Implements `jsonb_patch`. SQLite searches the blob and moves its bytes for each member of the
//! patch. This version collects the changes in a tree and writes the result once.

use super::splice::{output, overwriting_width};
use super::walk::{Walker, skip_other_members};
use crate::{wire::*, write::put_header};
use alloc::{borrow::Cow, boxed::Box, collections::BTreeSet, vec::Vec};
use bjson_core::{Buffer, Key, Result};
use core::ops::Range;

/// The number of linear key searches in an object before it gets an index, which keeps the total
/// time linear.
const SCANS_BEFORE_INDEX: u8 = 8;

/// A key in the form used for comparisons, which is its UTF-8 text. A key with a lone surrogate
/// has no such text, so it is represented by [`SPELLING_MARK`] (a byte that never occurs in UTF-8)
/// followed by its escaped form.
type Name<'a> = Cow<'a, [u8]>;
const SPELLING_MARK: u8 = 0xff;

/// An element of the result: a stored payload, and for an object the changes to its members.
struct Node<'a> {
    kind: u8,
    /// The lengths of its header and its payload in the result.
    width: usize,
    len: usize,
    /// The blob that contains the stored payload (the target or the patch), and the payload's
    /// range.
    blob: &'a Walker<'a>,
    stored: Range<usize>,
    /// The members that have been found or added.
    members: Vec<Member<'a>>,
    scans: u8,
    /// The name of each member that has not been removed, and its position in `members`. With an index,
    /// `members` has all members in their order, so that the first of equal keys is found first.
    #[allow(clippy::box_collection, reason = "few nodes have an index, and all are moved")]
    index: Option<Box<BTreeSet<(Name<'a>, usize)>>>,
}

struct Member<'a> {
    name: Name<'a>,
    /// The key's element, with its header.
    key: &'a [u8],
    /// The part of the stored payload that it replaces. For a new member, this is an empty range
    /// at the end.
    replaces: Range<usize>,
    /// `None` once it has been removed.
    value: Option<Node<'a>>,
}

pub(super) fn merge<'a>(target: &'a Walker<'a>, patch: &'a Walker<'a>) -> Result<Vec<u8>> {
    let mut root = Node::stored(target, target.root()?);
    root.apply(patch, patch.root()?)?;
    check_size(root.size())?;
    let mut out = output(root.size());
    root.write(&mut out);
    Ok(core::mem::take(out.lend()))
}

/// Returns the name and the key and value elements of the member at `at`, in an object that ends
/// at `end`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn read_member<'a>(blob: &Walker<'a>, at: usize, end: usize) -> Result<(Name<'a>, [Element; 2])> {
    let inside = &blob.blob()[..end];
    let key = Element::read(inside, at)?;
    let name = match key.kind {
        TEXT | TEXTRAW => blob.reader.payload(key).into(),
        _ => escaped_name(blob, key)?,
    };
    Ok((name, [key, Element::read(inside, key.end)?]))
}

#[inline(never)]
fn escaped_name<'a>(blob: &Walker<'a>, key: Element) -> Result<Name<'a>> {
    Ok(match blob.reader.any_key(key.at, false)? {
        Key::Str(text) => text.as_bytes().into(),
        Key::Decoded(text) => text.as_bytes().to_vec().into(),
        _ => [&[SPELLING_MARK], blob.reader.payload(key)].concat().into(),
    })
}

impl<'a> Member<'a> {
    fn stored(blob: &'a Walker<'a>, name: Name<'a>, [key, value]: [Element; 2]) -> Self {
        Self {
            name,
            key: &blob.blob()[key.at..key.end],
            replaces: key.at..value.end,
            value: Some(Node::stored(blob, value)),
        }
    }
}

impl<'a> Node<'a> {
    fn stored(blob: &'a Walker<'a>, element: Element) -> Self {
        Self {
            kind: element.kind,
            width: element.start - element.at,
            len: element.len(),
            blob,
            stored: element.start..element.end,
            members: Vec::new(),
            scans: 0,
            index: None,
        }
    }

    fn size(&self) -> usize {
        self.width + self.len
    }

    /// Merges in the element `patch` of `blob`.
    fn apply(&mut self, blob: &'a Walker<'a>, patch: Element) -> Result<()> {
        if patch.kind != OBJECT {
            self.overwrite(blob, patch);
            return Ok(());
        }
        let len_before = self.len;
        if self.kind != OBJECT {
            (self.kind, self.len, self.stored) = (OBJECT, 0, 0..0);
        }
        if self.scans == 0 && patch.len() > 0 {
            self.blob.check(OBJECT, self.stored.clone())?;
        }
        let mut at = patch.start;
        while at < patch.end {
            let (position, value) = self.prepare(blob, at..patch.end)?;
            if let Some(node) = position.and_then(|position| self.members[position].value.as_mut())
            {
                self.len -= node.size();
                node.apply(blob, value)?;
                self.len += node.size();
            }
            at = value.end;
        }
        if self.len != len_before {
            self.width = header_len(self.len);
        }
        Ok(())
    }

    fn overwrite(&mut self, blob: &'a Walker<'a>, new: Element) {
        *self = Self { width: overwriting_width(new, self.size()), ..Self::stored(blob, new) };
    }

    /// Reads the first member of `rest`, which is in the patch. If its value is null, this object's
    /// member of that name is removed. Otherwise that member is added if it is missing, and its position
    /// is returned with the value to merge into it.
    #[inline(never)]
    fn prepare(
        &mut self,
        blob: &'a Walker<'a>,
        rest: Range<usize>,
    ) -> Result<(Option<usize>, Element)> {
        let (name, [key, value]) = read_member(blob, rest.start, rest.end)?;
        let found = self.find(&name)?;
        if value.kind == NULL {
            if let Some(position) = found {
                self.remove(position);
            }
            return Ok((None, value));
        }
        let position = found.unwrap_or_else(|| {
            let null = Self { width: 1, ..Self::stored(blob, Element::empty(NULL)) };
            let key = &blob.blob()[key.at..key.end];
            self.len += key.len() + null.size();
            let end = self.stored.end;
            self.push(Member { name, key, replaces: end..end, value: Some(null) })
        });
        Ok((Some(position), value))
    }

    /// Returns the position in `members` of the first member with this name.
    fn find(&mut self, name: &Name<'a>) -> Result<Option<usize>> {
        if self.scans < SCANS_BEFORE_INDEX {
            self.scans += 1;
            return self.scan(name);
        } else if self.index.is_none() {
            self.build_index()?;
        }
        let next = self.index.iter().flat_map(|index| index.range((name.clone(), 0)..)).next();
        Ok(next.filter(|(own, _)| own == name).map(|&(_, position)| position))
    }

    fn scan(&mut self, name: &Name<'a>) -> Result<Option<usize>> {
        let Range { start: mut at, end } = self.stored;
        let inside = &self.blob.blob()[..end];
        loop {
            at = skip_other_members(inside, at, name);
            if at >= end {
                break;
            }
            let key = Element::read(inside, at)?;
            let value = Element::read(inside, key.end)?;
            let is_equal = match key.kind {
                TEXT | TEXTRAW => inside[key.start..key.end] == **name,
                _ => escaped_name(self.blob, key)? == *name,
            };
            if is_equal {
                match self.position_of(at) {
                    None => {
                        return Ok(Some(self.push(Member::stored(
                            self.blob,
                            name.clone(),
                            [key, value],
                        ))));
                    }
                    Some(position) if self.members[position].value.is_some() => {
                        return Ok(Some(position));
                    }
                    Some(_) => {}
                }
            }
            at = value.end;
        }
        Ok(self.members.iter().position(|added| added.value.is_some() && added.name == *name))
    }

    /// Returns the position in `members` of the stored member at offset `at`.
    fn position_of(&self, at: usize) -> Option<usize> {
        self.members.iter().position(|member| member.replaces.start == at)
    }

    #[cold]
    fn build_index(&mut self) -> Result<()> {
        let known: Vec<usize> = self.members.iter().map(|member| member.replaces.start).collect();
        let Range { start: mut at, end } = self.stored;
        while at < end {
            let (name, elements @ [_, value]) = read_member(self.blob, at, end)?;
            if !known.contains(&at) {
                self.members.push(Member::stored(self.blob, name, elements));
            }
            at = value.end;
        }
        self.sort_members();
        let present = self.members.iter().zip(0..).filter(|(member, _)| member.value.is_some());
        self.index = Some(Box::new(
            present.map(|(member, position)| (member.name.clone(), position)).collect(),
        ));
        Ok(())
    }

    /// Sorts the members by offset. The sort is stable, so new members stay in the order they were
    /// added.
    fn sort_members(&mut self) {
        self.members.sort_by_key(|member| member.replaces.start);
    }

    /// Adds a member and returns its position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, member: Member<'a>) -> usize {
        let position = self.members.len();
        if position == 0 {
            self.members = Vec::with_capacity(4);
        }
        self.members.push(member);
        if self.index.is_some() {
            self.add_to_index(position);
        }
        position
    }

    #[cold]
    fn add_to_index(&mut self, position: usize) {
        if let Some(index) = &mut self.index {
            index.insert((self.members[position].name.clone(), position));
        }
    }

    fn remove(&mut self, position: usize) {
        let member = &mut self.members[position];
        if let Some(value) = member.value.take() {
            self.len -= member.key.len() + value.size();
        }
        if let Some(index) = &mut self.index {
            index.remove(&(member.name.clone(), position));
        }
    }

    fn write(&mut self, out: &mut Buffer) {
        put_header(out, self.kind, self.len, self.width);
        self.sort_members();
        let bytes = self.blob.blob();
        let mut copied = self.stored.start;
        for member in &mut self.members {
            if copied < member.replaces.start {
                out.put_slice(&bytes[copied..member.replaces.start]);
            }
            copied = member.replaces.end;
            if let Some(value) = &mut member.value {
                out.put_framed([], 0, member.key, []);
                value.write(out);
            }
        }
        if copied < self.stored.end {
            out.put_slice(&bytes[copied..self.stored.end]);
        }
    }
}
