//! Serializers for the contents of arrays and objects.
//!
//! A method that is generic over the value is compiled for each of the user's types, and so is
//! every closure inside it. These methods therefore delegate as much as possible to non-generic
//! ones.
#![allow(missing_debug_implementations, reason = "a writer's frames have none")]

use super::{Mode, Serializer, key, probe::unfit};
use alloc::string::String;
use bjson_core::{Error, Result, Sink, Step};
use bjson_types::{Adapter, KeyText, Mark};
use serde::{Serialize, ser};

/// The items of an array.
pub struct Items<'a, K: Sink> {
    inner: Serializer<'a, K>,
    frame: K::Frame,
    mark: Mark,
    /// The index of the next item.
    index: usize,
}

impl<'a, K: Sink> Items<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(outer: Serializer<'a, K>, len: Option<usize>) -> Result<Self> {
        let inner = outer.nested()?;
        Ok(Self { frame: inner.out.begin_array(len)?, mark: inner.out.mark(), index: 0, inner })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_item(&mut self, written: Result<()>) -> Result<()> {
        let index = self.index;
        self.index += 1;
        self.inner.out.track_path(written, &mut self.mark, move || Step::Index(index))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(self) -> Result<&'a mut Adapter<K>> {
        self.inner.out.sink.end_array(self.frame)?;
        Ok(self.inner.out)
    }
}

macro_rules! items {
    ($($trait:ident::$method:ident),*) => {$(
        impl<K: Sink> ser::$trait for Items<'_, K> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.inner.out.sink.item(&mut self.frame)?;
                let written = value.serialize(self.inner.reborrow());
                self.after_item(written)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(self) -> Result<()> {
                self.close().map(drop)
            }
        }
    )*};
}
items!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field
);

/// The members of an object.
pub struct Members<'a, K: Sink> {
    inner: Serializer<'a, K>,
    /// It is absent only while the name of a field is written.
    frame: Option<K::Frame>,
    mark: Mark,
}

impl<'a, K: Sink> Members<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(outer: Serializer<'a, K>) -> Result<Self> {
        let inner = outer.nested()?;
        Ok(Self { frame: Some(inner.out.begin_object()?), mark: inner.out.mark(), inner })
    }

    #[inline]
    fn parts(&mut self) -> Result<(&mut Adapter<K>, &mut K::Frame)> {
        Ok((self.inner.out, self.frame.as_mut().ok_or_else(unfit)?))
    }

    #[inline]
    fn text_key(&mut self, text: &str) -> Result<()> {
        self.parts().and_then(|(out, frame)| out.key(frame, text))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn after_member(&mut self, written: Result<()>, key: &str) -> Result<()> {
        self.inner.out.track_path(written, &mut self.mark, move || Step::Key(key.into()))
    }

    /// Writes a field of a struct.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        let written = value.serialize(self.begin_field(key)?);
        self.after_member(written, key)
    }

    /// Writes the name of a field, and returns the serializer for its value. The frame is moved out
    /// meanwhile, so that the writer never gets an address within a struct's `Fields`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_field(&mut self, key: &'static str) -> Result<Serializer<'_, K>> {
        let Some(mut frame) = self.frame.take() else { return Err(unfit()) };
        let written = self.inner.out.field(&mut frame, key);
        self.frame = Some(frame);
        written.map(|()| self.inner.reborrow())
    }

    /// Writes a key of any type. If it is written as a string, `seen` is called with that string.
    #[inline]
    fn key<T: Serialize + ?Sized>(&mut self, key: &T, seen: impl FnOnce(&str)) -> Result<()> {
        let mode = self.inner.mode;
        let as_text = key::with_text(key, mode, |text| {
            seen(text);
            self.text_key(text)
        })?;
        match as_text {
            Some(()) => Ok(()),
            None => self.other_key(key),
        }
    }

    #[inline(never)]
    fn other_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        if let Some(text) = super::java::duration_key(key, self.inner.mode) {
            return self.text_key(&text);
        } else if self.parts().and_then(|(out, frame)| out.begin_key(frame))? {
            key.serialize(self.inner.reborrow().with(Mode::IN_KEY))?;
            return self.parts().and_then(|(out, frame)| out.sink.end_key(frame));
        }
        let mode = Mode(self.inner.mode.0 | Mode::HUMAN_READABLE);
        let text = KeyText::of(|out| key.serialize(Serializer { out, mode }))?;
        self.text_key(&text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(self) -> Result<&'a mut Adapter<K>> {
        self.inner.out.sink.end_object(self.frame.ok_or_else(unfit)?)?;
        Ok(self.inner.out)
    }
}

/// The members of a map.
pub struct Entries<'a, K: Sink> {
    pub(super) members: Members<'a, K>,
    /// The last key that was written separately from its value. It is kept for error paths.
    key: String,
}

impl<'a, K: Sink> Entries<'a, K> {
    #[inline]
    pub(super) fn new(members: Members<'a, K>) -> Self {
        Self { members, key: String::new() }
    }
}

impl<K: Sink> ser::SerializeMap for Entries<'_, K> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key.clear();
        self.members.key(key, |text| self.key.push_str(text))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let written = value.serialize(self.members.inner.reborrow());
        self.members.after_member(written, &self.key)
    }

    #[inline]
    fn serialize_entry<Q: Serialize + ?Sized, T: Serialize + ?Sized>(
        &mut self,
        key: &Q,
        value: &T,
    ) -> Result<()> {
        let members = &mut self.members;
        members.key(key, ignore)?;
        let written = value.serialize(members.inner.reborrow());
        members.inner.out.track_path(written, &mut members.mark, || key::step(key))
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.members.close().map(drop)
    }
}

#[inline]
fn ignore(_: &str) {}
