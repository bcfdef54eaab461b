//! Edits. Only the documents on the way to a change are opened; every other value keeps its bytes.

use crate::{Options, Value, read::Reader, wire::*};
use alloc::{borrow::Cow, string::ToString, vec::Vec};
use bjson_api::deps::types::Adapter;
use bjson_api::{Codec, Edit, Editable, Navigate, Settings, Tree, ops};
use bjson_core::{Encoder, Kind, Limit, Limits, Loss, Result, Source, Step};

type Out = Adapter<<Options as Codec>::Writer>;

enum Node<'a> {
    /// The tag and the bytes of a value that has not been touched.
    Stored(u8, &'a [u8]),
    New(Value),
    /// A document or an array, by its tag. The items of an array have keys too.
    Open(u8, Vec<(Cow<'a, str>, Node<'a>)>),
}

impl Editable for Options {
    fn edit_document<'de>(
        &self,
        mut reader: impl Navigate<'de>,
        bytes: &'de [u8],
        edit: &Edit,
        out: &mut Out,
    ) -> Result<bool> {
        // If losses are allowed, this passes over strings that are not UTF-8, which keep their bytes.
        reader.skip()?;
        reader.finish()?;
        let limits = &self.settings.limits;
        let mut root = Node::Stored(DOCUMENT, bytes);
        if !edit.apply(&mut root, limits.depth)? {
            return Ok(false);
        }
        root.open()?;
        ops::write_document(out, |out| root.write(out, None, limits)).map(|()| true)
    }
}

/// The elements of a document or an array.
fn elements(bytes: &[u8]) -> Result<Vec<(Cow<'_, str>, Node<'_>)>> {
    let mut reader = Reader::new(bytes, &Settings::new())?;
    let mut elements = Vec::new();
    let Some(mut frame) = reader.try_object()? else { return Ok(elements) };
    while let Some(key) = reader.next_key(&mut frame, false)? {
        let key = match key {
            bjson_core::Key::Str(text) => Cow::Borrowed(text),
            other => Cow::Owned(other.text().unwrap_or_default().into()),
        };
        let tag = reader.tag;
        let start = reader.offset().unwrap_or_default();
        reader.skip_unchecked()?;
        elements.push((key, Node::Stored(tag, &bytes[start..reader.offset().unwrap_or(start)])));
    }
    Ok(elements)
}

impl Node<'_> {
    /// Writes the value whose tag belongs at the offset `tag_at` of the output; the root has no tag.
    /// `limits` has the depth that is left at this place.
    fn write(&self, out: &mut Out, tag_at: Option<usize>, limits: &Limits) -> Result<()> {
        let tag = match self {
            Self::New(value) => {
                return out.copy(&mut bjson_api::deps::value::Reader::new(value, limits));
            }
            Self::Stored(tag, bytes) => {
                // Null has no bytes of its own, so it holds the place for any value.
                out.null()?;
                out.sink.buffer().put_slice(bytes);
                tag
            }
            Self::Open(tag, elements) => {
                let depth = limits.depth.checked_sub(1).ok_or_else(|| Limit::Depth.exceeded())?;
                write_elements(elements, *tag, out, &limits.with_depth(depth))?;
                tag
            }
        };
        if let Some(at) = tag_at {
            out.sink.buffer().patch(at, [*tag]);
        }
        Ok(())
    }
}

/// Writes an array as a document too, so that its items keep the keys that they have.
fn write_elements(
    elements: &[(Cow<'_, str>, Node<'_>)],
    tag: u8,
    out: &mut Out,
    limits: &Limits,
) -> Result<()> {
    let mut frame = out.begin_object()?;
    let mut mark = out.mark();
    for (index, (key, node)) in elements.iter().enumerate() {
        let tag_at = out.sink.buffer().end();
        out.key(&mut frame, key)?;
        let written = node.write(out, Some(tag_at), limits);
        let step = || if tag == ARRAY { Step::Index(index) } else { Step::Key(key.to_string()) };
        out.track_path(written, &mut mark, step)?;
    }
    bjson_core::Sink::end_object(&mut out.sink, frame)
}

impl Tree for Node<'_> {
    fn new(value: Value) -> Self {
        match value {
            // A patch starts an object like this, and then adds to it.
            Value::Object(members) if members.is_empty() => Self::Open(DOCUMENT, Vec::new()),
            value => Self::New(value),
        }
    }

    fn open(&mut self) -> Result<Option<(Kind, usize)>> {
        if let Self::Stored(tag @ (DOCUMENT | ARRAY), bytes) = *self {
            *self = Self::Open(tag, elements(bytes)?);
        }
        Ok(match self {
            Self::Open(ARRAY, items) => Some((Kind::Array, items.len())),
            Self::Open(_, members) => Some((Kind::Object, members.len())),
            _ => None,
        })
    }

    fn key(&self, position: usize) -> Result<Cow<'_, str>> {
        Ok(if let Self::Open(_, members) = self { &*members[position].0 } else { "" }.into())
    }

    fn child(&mut self, position: usize) -> Option<&mut Self> {
        let Self::Open(_, elements) = self else { return None };
        elements.get_mut(position).map(|element| &mut element.1)
    }

    fn push(&mut self, key: Option<Value>, child: Self) -> Result<()> {
        let Self::Open(_, elements) = self else { return Ok(()) };
        let key = match key {
            Some(Value::String(key)) => key,
            Some(_) => return Err(Loss::Key.refusal()),
            None => elements.len().to_string(),
        };
        elements.push((key.into(), child));
        Ok(())
    }

    fn remove(&mut self, is_removed: &dyn Fn(usize) -> bool) {
        let Self::Open(tag, elements) = self else { return };
        let mut position = 0;
        let mut kept = 0;
        elements.retain_mut(|(key, _)| {
            let stays = !is_removed(position);
            // An item that moves up gets the key of its new place, unless its key was no index before.
            if stays && *tag == ARRAY && kept < position && *key == position.to_string() {
                *key = kept.to_string().into();
            }
            position += 1;
            kept += usize::from(stays);
            stays
        });
    }

    fn set_class(&mut self, _: &str) -> Result<()> {
        Err(Loss::ClassName.refusal())
    }
}
