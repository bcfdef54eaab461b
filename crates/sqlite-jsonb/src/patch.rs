//! `jsonb_patch`. SQLite searches and moves the blob for each member of the patch; here the objects
//! that the patch touches are indexed, and the result is written once.

use crate::{edit::overwriting_width, read::Reader, wire::*};
use alloc::collections::BTreeSet;
use alloc::{borrow::Cow, string::String, vec::Vec};
use bjson_core::{Key, Result};

/// An element, which is still its bytes unless a patch has opened it.
struct Node<'a> {
    kind: u8,
    /// The lengths of its header and its payload.
    width: usize,
    len: usize,
    /// The blob that its bytes lie in, and where.
    unopened: Option<(&'a Reader<'a>, Element)>,
    /// The bytes of each key, and its value; none where a member has been removed.
    members: Vec<Option<(&'a [u8], Node<'a>)>>,
    /// Each member's key and place, so that those of equal keys come in order.
    index: BTreeSet<(Name<'a>, usize)>,
}

/// The text of a key; or true and its spelling, if a lone surrogate leaves it no text.
type Name<'a> = (bool, Cow<'a, str>);

/// Both blobs have been checked.
pub(crate) fn merge(target: Reader<'_>, patch: Reader<'_>) -> Result<Vec<u8>> {
    let mut root = Node::new(&target, Element::read(target.input, 0)?);
    root.apply(&patch, Element::read(patch.input, 0)?)?;
    check_size(root.size())?;
    let mut out = Vec::with_capacity(root.size());
    root.write(&mut out);
    Ok(out)
}

/// The name, the key's bytes and the value of the member at `at`.
fn member<'a>(blob: &Reader<'a>, at: usize) -> Result<(Name<'a>, &'a [u8], Element)> {
    let label = Element::read(blob.input, at)?;
    let name = match blob.any_key(at, false)? {
        Key::Str(text) => (false, text.into()),
        Key::Decoded(text) => (false, String::from(&*text).into()),
        _ => (true, String::from_utf8_lossy(&blob.input[label.start..label.end])),
    };
    Ok((name, &blob.input[at..label.end], Element::read(blob.input, label.end)?))
}

impl<'a> Node<'a> {
    fn new(blob: &'a Reader<'a>, element: Element) -> Self {
        let (kind, width, len) = (element.kind, element.start - element.at, element.len());
        Self { kind, width, len, unopened: Some((blob, element)), ..Self::nothing() }
    }

    fn nothing() -> Self {
        Self {
            kind: NULL,
            width: 1,
            len: 0,
            unopened: None,
            members: Vec::new(),
            index: BTreeSet::new(),
        }
    }

    fn size(&self) -> usize {
        self.width + self.len
    }

    fn apply(&mut self, blob: &'a Reader<'a>, patch: Element) -> Result<()> {
        if patch.kind != OBJECT {
            *self = Self { width: overwriting_width(patch, self.size()), ..Self::new(blob, patch) };
            return Ok(());
        }
        let (len_before, mut at) = (self.len, patch.start);
        self.open()?;
        while at < patch.end {
            let (name, label, value) = member(blob, at)?;
            at = value.end;
            if let Some(place) = self.place_for(name, label, value.kind == NULL)
                && let Some((_, node)) = &mut self.members[place]
            {
                self.len -= node.size();
                node.apply(blob, value)?;
                self.len += node.size();
            }
        }
        if self.len != len_before {
            self.width = header_len(self.len);
        }
        Ok(())
    }

    /// Makes this an object whose members can be found. Any other value becomes an empty one.
    #[inline(never)]
    fn open(&mut self) -> Result<()> {
        let unopened = self.unopened.take();
        if core::mem::replace(&mut self.kind, OBJECT) != OBJECT {
            self.len = 0;
        } else if let Some((blob, Element { start: mut at, end, .. })) = unopened {
            while at < end {
                let (name, label, value) = member(blob, at)?;
                self.push(name, label, Self::new(blob, value));
                at = value.end;
            }
        }
        Ok(())
    }

    fn push(&mut self, name: Name<'a>, label: &'a [u8], value: Self) -> usize {
        self.index.insert((name, self.members.len()));
        self.members.push(Some((label, value)));
        self.members.len() - 1
    }

    /// The place of the first member of this name, which is added if there is none; or, if it is to
    /// be `removed`, nothing.
    #[inline(never)]
    fn place_for(&mut self, name: Name<'a>, label: &'a [u8], removed: bool) -> Option<usize> {
        let first = (name, 0);
        let found =
            self.index.range(&first..).next().filter(|key| key.0 == first.0).map(|key| key.1);
        if !removed {
            return found.or_else(|| {
                self.len += label.len() + Self::nothing().size();
                Some(self.push(first.0, label, Self::nothing()))
            });
        }
        self.index.remove(&(first.0, found?));
        let (label, node) = self.members[found?].take()?;
        self.len -= label.len() + node.size();
        None
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&header(self.kind, self.len, self.width)[..self.width]);
        if let Some((blob, element)) = self.unopened {
            out.extend_from_slice(&blob.input[element.start..element.end]);
        }
        for (label, node) in self.members.iter().flatten() {
            out.extend_from_slice(label);
            node.write(out);
        }
    }
}
