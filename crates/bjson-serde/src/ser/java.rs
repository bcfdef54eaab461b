//! Structs that are written differently for a Java reader.
//!
//! A struct that is named like a Java class is written with that class name. The standard library's
//! `Duration` is written as a string that Java can parse. By default, serde writes it as a struct
//! with the fields `secs` and `nanos`, but Java's class has no `secs` field, so older versions of
//! fastjson2 would read 1.5 seconds as 0.5.

use super::compound::Members;
use super::variant::{is_class_name, may_be_class_name};
use super::{Mode, Serializer, glance::Seen, probe::unfit};
use crate::duration::{self, FIELDS, NANOS};
use alloc::{boxed::Box, string::String};
use bjson_core::{Result, Sink, Wrap};
use bjson_types::{Adapter, KeyText};
use serde::Serialize;

/// Returns true if a struct with this name is written as a [`JavaStruct`]. For an ordinary name,
/// this is evaluated at compile time.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn applies(name: &str, mode: Mode) -> bool {
    mode.has(Mode::CLASS_STRUCTS)
        && (name == duration::NAME
            || (may_be_class_name(name) && !mode.has(Mode::HAS_CLASS) && is_class_name(name)))
}

/// Returns the string form of a key if it is a `Duration` that should be written as a string.
pub(super) fn duration_key<T: Serialize + ?Sized>(key: &T, mode: Mode) -> Option<String> {
    if !mode.has(Mode::CLASS_STRUCTS) || Seen::of(key) != Seen::Struct(duration::NAME) {
        return None;
    }
    let text = KeyText::of(|out| key.serialize(Serializer { out, mode })).ok()?;
    duration::marked(&text).map(|_| text)
}

/// Writes a unit struct. If it is named like a Java class, it is written as an empty object.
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

/// The state of a Java-specific struct while its fields are being written.
#[allow(missing_debug_implementations, reason = "the other containers can have none")]
pub struct JavaStruct<'a, K: Sink> {
    /// The open object, once it is known that the struct will be written as one.
    fields: Option<Members<'a, K>>,
    /// The frame of the class name that wraps the object.
    class: Option<K::Frame>,
    /// The serializer, until the object is opened. Meanwhile, `parts` collects a `Duration`'s fields.
    outer: Option<Serializer<'a, K>>,
    parts: [Option<u64>; 2],
}

impl<'a, K: Sink> JavaStruct<'a, K> {
    /// Starts the struct. It is boxed so that ordinary structs need no stack space for it.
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
        if self.class.is_none() && self.fields.is_none() && self.holds_back(name, Seen::of(value)) {
            return Ok(());
        }
        let written = value.serialize(self.begin_field(name)?);
        self.end_field(name, written)
    }

    // The next three methods are not compiled for each of the user's types.

    /// Keeps a field that may be part of a `Duration`, or returns false.
    #[inline(never)]
    fn holds_back(&mut self, name: &str, value: Seen) -> bool {
        match (name, value, &mut self.parts) {
            ("secs", Seen::U64(secs), [part @ None, _]) => *part = Some(secs),
            ("nanos", Seen::U32(nanos), [Some(_), part @ None]) => *part = Some(nanos.into()),
            _ => return false,
        }
        true
    }

    #[inline(never)]
    fn begin_field(&mut self, name: &'static str) -> Result<Serializer<'_, K>> {
        self.object()?.begin_field(name)
    }

    #[inline(never)]
    fn end_field(&mut self, name: &str, written: Result<()>) -> Result<()> {
        self.object()?.after_member(written, name)
    }

    /// Opens the object if it is not open yet, and writes any fields that were held back.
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
