//! Applies a plan by rewriting the whole document.

use super::read::{Children, Nested, open_container, read_value};
use super::{Change, New, Within};
use crate::Navigate;
use bjson_core::{Key, Result, Sink, Step, Wrap};
use bjson_types::Adapter;

/// Copies the next value of `reader`, applying `change` to it.
pub(super) fn write<'de, R: Navigate<'de>, K: Sink>(
    reader: &mut R,
    change: &Change<'_>,
    out: &mut Adapter<K>,
) -> Result<()> {
    match change.parts().1 {
        Change::Put(new) => reader.skip_unchecked().and_then(|()| new.write(out)),
        Change::Within(within) => match within.class() {
            Some(name) => out.wrap(Wrap::Class(name), |out| container(reader, within, out)),
            None => container(reader, within, out),
        },
        _ => out.copy_with_calls(reader),
    }
}

fn container<'de, R: Navigate<'de>, K: Sink>(
    reader: &mut R,
    within: &Within<'_>,
    out: &mut Adapter<K>,
) -> Result<()> {
    match open_container(reader)? {
        Some(array) if array.is_array => items(reader, array, within, out),
        Some(object) => members(reader, object, within, out),
        None => with_class(reader, within, out),
    }
}

/// Copies a container that has a class name. The name is kept unless the change supplies a new
/// one.
fn with_class<'de, R: Navigate<'de>, K: Sink>(
    reader: &mut R,
    within: &Within<'_>,
    out: &mut Adapter<K>,
) -> Result<()> {
    let read = read_value(reader, &mut |reader, nested| match nested {
        Nested::Class(name) if within.class().is_none() => {
            out.wrap(Wrap::Class(name), |out| container(reader, within, out))
        }
        _ => container(reader, within, out),
    });
    read.map(drop)
}

fn items<'de, R: Navigate<'de>, K: Sink>(
    reader: &mut R,
    mut from: Children<R::Frame>,
    within: &Within<'_>,
    out: &mut Adapter<K>,
) -> Result<()> {
    let len =
        reader.remaining(&from.frame).map(|len| len + within.added().len() - within.removed());
    let mut to = out.begin_array(len)?;
    let mut mark = out.mark();
    let mut index = 0;
    for change in within.each_change() {
        if !reader.next_item(&mut from.frame)? {
            break;
        } else if let Change::Remove = change {
            reader.skip_unchecked()?;
            continue;
        }
        out.sink.item(&mut to)?;
        let written = write(reader, change, out);
        out.track_path(written, &mut mark, || Step::Index(index))?;
        index += 1;
    }
    for (index, (_, item)) in (index..).zip(within.added()) {
        out.sink.item(&mut to)?;
        let written = item.write(out);
        out.track_path(written, &mut mark, || Step::Index(index))?;
    }
    out.sink.end_array(to)
}

fn members<'de, R: Navigate<'de>, K: Sink>(
    reader: &mut R,
    mut from: Children<R::Frame>,
    within: &Within<'_>,
    out: &mut Adapter<K>,
) -> Result<()> {
    let mut to = out.begin_object()?;
    let mut mark = out.mark();
    for change in within.each_change() {
        let Some(key) = reader.next_key(&mut from.frame, false)? else { break };
        if let Change::Remove = change {
            skip_key(reader, &key)?;
            reader.skip_unchecked()?;
            continue;
        }
        write_key(reader, &key, change.parts().0, &mut to, out)?;
        let written = write(reader, change, out);
        out.track_path(written, &mut mark, || key.step())?;
    }
    for (key, value) in
        within.added().iter().filter_map(|(key, value)| Some((key.as_ref()?, value)))
    {
        key.write_key(&mut to, out)?;
        let written = value.write(out);
        out.track_path(written, &mut mark, || key.step())?;
    }
    out.sink.end_object(to)
}

fn skip_key<'de>(reader: &mut impl Navigate<'de>, key: &Key<'de>) -> Result<()> {
    if let Key::Value = key { reader.skip_unchecked() } else { Ok(()) }
}

/// Copies the `key` that `reader` has just started reading, or writes `new` instead if it is
/// given.
#[inline]
fn write_key<'de, R: Navigate<'de>, K: Sink>(
    reader: &mut R,
    key: &Key<'de>,
    new: Option<&New>,
    to: &mut K::Frame,
    out: &mut Adapter<K>,
) -> Result<()> {
    match (new, key) {
        (Some(new), _) => return skip_key(reader, key).and_then(|()| new.write_key(to, out)),
        (None, Key::Value) => {
            out.sink.begin_key(to)?;
            out.copy_with_calls(reader)?;
            return out.sink.end_key(to);
        }
        (None, Key::Repaired(text)) => {
            out.lose(reader.key_repair()).map_err(|error| error.within_key(text))?
        }
        (None, _) => {}
    }
    out.key(to, key.text().unwrap_or_default())
}
