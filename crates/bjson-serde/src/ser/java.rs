//! The structs that are written differently for a Java peer.
//!
//! One that is named like a class gets that class name. And serde makes the standard library's
//! `Duration` a struct of `secs` and `nanos`; Java's class has no field `secs`, so older versions of
//! fastjson2 read 1.5 seconds as 0.5. It is therefore written as text that Java parses.

use super::compound::Members;
use super::variant::{is_class_name, may_be_class_name};
use super::{Mode, Serializer, glance::Seen, probe::unfit};
use crate::duration::{self, FIELDS, NANOS};
use alloc::{boxed::Box, string::String};
use bjson_core::{Result, Sink, Wrap};
use bjson_types::{Adapter, KeyText};
use serde::Serialize;

/// Whether the struct of this name is a [`JavaStruct`]. The compiler decides it for an ordinary name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn applies(name: &str, mode: Mode) -> bool {
    mode.has(Mode::CLASS_STRUCTS)
        && (name == duration::NAME
            || (may_be_class_name(name) && !mode.has(Mode::HAS_CLASS) && is_class_name(name)))
}

/// The text of a key, if it is a `Duration` that is written as text.
pub(super) fn duration_key<T: Serialize + ?Sized>(key: &T, mode: Mode) -> Option<String> {
    if !mode.has(Mode::CLASS_STRUCTS) || Seen::of(key) != Seen::Struct(duration::NAME) {
        return None;
    }
    let text = KeyText::of(|out| key.serialize(Serializer { out, mode })).ok()?;
    duration::marked(&text).map(|_| text)
}

/// Writes a unit struct. One that is named like a class is an object with no fields.
#[inline]
pub(super) fn unit_struct<K: Sink>(outer: Serializer<'_, K>, name: &str) -> Result<()> {
    if !outer.mode.has(Mode::CLASS_STRUCTS) || !is_class_name(name) {
        outer.out.null()
    } else if outer.mode.has(Mode::HAS_CLASS) {
        Members::open(outer)?.close().map(drop)
    } else {
        JavaStruct::open(outer, name)?.close().map(drop)
    }
}

/// Such a struct, while its fields come.
#[allow(missing_debug_implementations, reason = "the other containers can have none")]
pub struct JavaStruct<'a, K: Sink> {
    /// The object, once the struct is known to be one.
    fields: Option<Members<'a, K>>,
    /// The class name around that object.
    class: Option<K::Frame>,
    /// Until then, the serializer and the fields of a `Duration` that have come.
    outer: Option<Serializer<'a, K>>,
    parts: [Option<u64>; 2],
}

impl<'a, K: Sink> JavaStruct<'a, K> {
    /// It is boxed, so that ordinary structs need no room for it on the stack.
    #[inline(never)]
    pub(super) fn open(mut outer: Serializer<'a, K>, name: &str) -> Result<Box<Self>> {
        let mut class = None;
        if name != duration::NAME {
            outer = outer.nested()?;
            class = Some(outer.out.sink.begin_wrap(Wrap::Class(name))?);
        }
        Ok(Box::new(Self { fields: None, class, outer: Some(outer), parts: [None; 2] }))
    }

    #[inline(never)]
    pub(super) fn field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if self.class.is_none() && self.fields.is_none() {
            match (name, Seen::of(value), &mut self.parts) {
                ("secs", Seen::U64(secs), [part @ None, _]) => *part = Some(secs),
                ("nanos", Seen::U32(nanos), [Some(_), part @ None]) => *part = Some(nanos.into()),
                _ => return self.object()?.field(name, value),
            }
            return Ok(());
        }
        self.object()?.field(name, value)
    }

    /// Opens the object unless that has been done, with the fields that were held back.
    fn object(&mut self) -> Result<&mut Members<'a, K>> {
        if let Some(outer) = self.outer.take() {
            let fields = self.fields.insert(Members::open(outer)?);
            for (name, part) in FIELDS.into_iter().zip(self.parts.into_iter().flatten()) {
                fields.field(name, &part)?;
            }
        }
        self.fields.as_mut().ok_or_else(unfit)
    }

    #[inline(never)]
    #[allow(clippy::boxed_local, reason = "unboxing it in the caller would take room on its stack")]
    pub(super) fn close(mut self: Box<Self>) -> Result<&'a mut Adapter<K>> {
        if let [Some(seconds), Some(nanos @ ..NANOS)] = self.parts.map(|part| part.map(i128::from))
        {
            if let Some(Serializer { out, .. }) = self.outer.take() {
                return out.str(&duration::to_marked_text(seconds * NANOS + nanos)).map(|()| out);
            }
        }
        self.object()?;
        let out = self.fields.ok_or_else(unfit)?.close()?;
        self.class.map_or(Ok(()), |frame| out.sink.end_wrap(frame)).map(|()| out)
    }
}
