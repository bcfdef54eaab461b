//! Containers, while their values are written.

use super::{Serializer, Special, key, key_step};
use alloc::{boxed::Box, string::String};
use bjson_core::{Error, Result, Sink, Step};
use bjson_types::{Adapter, KeyText, Mark};
use serde::{Serialize, ser};

pub(super) struct Items<'a, K: Sink> {
    inner: Serializer<'a, K>,
    frame: K::Frame,
    mark: Mark,
    index: usize,
}

impl<'a, K: Sink> Items<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(outer: Serializer<'a, K>, len: Option<usize>) -> Result<Self> {
        let inner = outer.nested()?;
        Ok(Self { frame: inner.out.begin_array(len)?, mark: inner.out.mark(), index: 0, inner })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.index;
        self.index += 1;
        self.inner.out.sink.item(&mut self.frame)?;
        let written = value.serialize(self.inner.reborrow());
        self.inner.out.settle(written, &mut self.mark, move || Step::Index(index))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(self) -> Result<&'a mut Adapter<K>> {
        self.inner.out.sink.end_array(self.frame).map(|()| self.inner.out)
    }
}

macro_rules! items {
    ($($trait:ident::$method:ident),*) => {$(
        impl<K: Sink> ser::$trait for Items<'_, K> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.item(value)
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

pub(super) struct Members<'a, K: Sink> {
    inner: Serializer<'a, K>,
    frame: K::Frame,
    mark: Mark,
}

impl<'a, K: Sink> Members<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(outer: Serializer<'a, K>) -> Result<Self> {
        let inner = outer.nested()?;
        Ok(Self { frame: inner.out.begin_object()?, mark: inner.out.mark(), inner })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        self.inner.out.field(&mut self.frame, key)?;
        self.value(value, move || key_step(key))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T: Serialize + ?Sized>(
        &mut self,
        value: &T,
        step: impl FnOnce() -> Step,
    ) -> Result<()> {
        let written = value.serialize(self.inner.reborrow());
        self.inner.out.settle(written, &mut self.mark, step)
    }

    /// Writes a key of any type, and shows its text to `seen` if it has one.
    #[inline]
    fn key<T: Serialize + ?Sized>(&mut self, key: &T, seen: impl FnOnce(&str)) -> Result<()> {
        let as_text = key::with_text(key, |text| {
            seen(text);
            self.inner.out.key(&mut self.frame, text)
        });
        as_text.unwrap_or_else(|| self.other_key(key))
    }

    #[cold]
    fn other_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        if self.inner.out.begin_key(&mut self.frame)? {
            key.serialize(self.inner.reborrow())?;
            return self.inner.out.sink.end_key(&mut self.frame);
        }
        let text = KeyText::of(|out| key.serialize(Serializer { out, depth: self.inner.depth }))?;
        self.inner.out.key(&mut self.frame, &text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(self) -> Result<&'a mut Adapter<K>> {
        self.inner.out.sink.end_object(self.frame).map(|()| self.inner.out)
    }
}

/// The members of a map.
pub(super) struct Entries<'a, K: Sink> {
    members: Members<'a, K>,
    /// A key that came apart from its value, kept for the path of an error.
    key: String,
}

impl<'a, K: Sink> From<Members<'a, K>> for Entries<'a, K> {
    fn from(members: Members<'a, K>) -> Self {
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
        self.members.value(value, || key_step(&self.key))
    }

    #[inline]
    fn serialize_entry<Q: Serialize + ?Sized, T: Serialize + ?Sized>(
        &mut self,
        key: &Q,
        value: &T,
    ) -> Result<()> {
        self.members.key(key, |_| ())?;
        self.members.value(value, || {
            let step = key::with_text(key, |text| Ok(key_step(text)));
            step.and_then(Result::ok).unwrap_or_else(|| key_step("?"))
        })
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.members.close().map(drop)
    }
}

/// The fields of a struct.
pub(super) enum Fields<'a, K: Sink> {
    Plain(Members<'a, K>),
    Special(Box<Special<'a, K>>),
}

impl<'a, K: Sink> Fields<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(self) -> Result<&'a mut Adapter<K>> {
        match self {
            Self::Plain(members) => members.close(),
            Self::Special(special) => special.close(),
        }
    }
}

impl<K: Sink> ser::SerializeStruct for Fields<'_, K> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        match self {
            Self::Plain(members) => members.field(key, value),
            Self::Special(special) => special.field(key, value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(self) -> Result<()> {
        self.close().map(drop)
    }
}

/// A container inside the object that names its variant.
pub(super) struct Variant<C, K: Sink> {
    pub(super) content: C,
    pub(super) outer: Option<(K::Frame, Mark, &'static str)>,
}

impl<C, K: Sink> Variant<C, K> {
    fn within(&self, error: Error) -> Error {
        match self.outer {
            Some((_, _, name)) => error.within(key_step(name)),
            None => error,
        }
    }

    fn close<'a>(self, close: impl FnOnce(C) -> Result<&'a mut Adapter<K>>) -> Result<()>
    where
        K: 'a,
    {
        let out = close(self.content)?;
        let Some((frame, mut mark, name)) = self.outer else { return Ok(()) };
        out.settle(Ok(()), &mut mark, || key_step(name))?;
        out.sink.end_object(frame)
    }
}

impl<K: Sink> ser::SerializeTupleVariant for Variant<Items<'_, K>, K> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.content.item(value).map_err(|error| self.within(error))
    }

    fn end(self) -> Result<()> {
        self.close(Items::close)
    }
}

impl<K: Sink> ser::SerializeStructVariant for Variant<Fields<'_, K>, K> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        ser::SerializeStruct::serialize_field(&mut self.content, key, value)
            .map_err(|error| self.within(error))
    }

    fn end(self) -> Result<()> {
        self.close(Fields::close)
    }
}
