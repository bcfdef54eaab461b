//! Structs that represent some other type of value: our own scalars and labels, the `bson` crate's
//! types, `serde_json`'s JSON text and `serde-smile`'s big numbers.

use super::probe::{Expect, Members, Probe, unfit};
use super::{Mode, Serializer};
use crate::token::{self, bson, json, smile};
use alloc::boxed::Box;
use bjson_core::{ErrorKind, Limits, Loss, Rare, Result, Sink, Wrap};
use bjson_types::serde_support::Probed;
use bjson_types::wrapper::{self, Node};
use bjson_types::{Adapter, Scalar, encoded_bson};
use core::mem::{forget, replace, take};
use serde::Serialize;

/// Returns true if a struct with this name is [`Special`].
#[inline]
pub(super) fn is_struct(name: &str) -> bool {
    matches!(name, "$oid" | "$date" | "$numberDecimal") || is_uncommon_struct(name)
}

#[inline(never)]
fn is_uncommon_struct(name: &str) -> bool {
    matches!(name, token::SCOPE | json::NUMBER | json::RAW_VALUE | smile::INTEGER | smile::DECIMAL)
        || wrapper::is_name(name)
}

/// Writes a newtype struct whose name may be a token.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn newtype<T: Serialize + ?Sized, K: Sink>(
    mut serializer: Serializer<'_, K>,
    name: &str,
    value: &T,
) -> Result<()> {
    let expect = match name {
        token::SCALAR => Expect::Scalar,
        token::RESTORABLE => Expect::Restorable,
        token::DATE => Expect::Date,
        // The `bson` crate writes a UUID as text inside its `HumanReadable`.
        bson::UUID if K::TEXTUAL || !serializer.mode.has(Mode::HUMAN_READABLE) => Expect::Uuid,
        bson::RAW_DOCUMENT | bson::RAW_ARRAY => {
            return raw_bson(serializer, name == bson::RAW_ARRAY, value);
        }
        bson::HUMAN_READABLE => return value.serialize(serializer.with(Mode::HUMAN_READABLE)),
        _ => return value.serialize(serializer),
    };
    match value.serialize(Probe::new(serializer.reborrow(), expect))? {
        Probed(None) => Ok(()),
        Probed(Some(wrapper)) => write_wrapper(serializer, expect, &wrapper),
    }
}

/// Writes one of the `bson` crate's raw documents or arrays. These types serialize as their values
/// if the serializer is human-readable, and as bytes otherwise.
#[inline(never)]
fn raw_bson<T: Serialize + ?Sized, K: Sink>(
    mut serializer: Serializer<'_, K>,
    is_array: bool,
    value: &T,
) -> Result<()> {
    if encoded_bson::is_accepted_by::<K>() {
        match value.serialize(Probe::new(serializer.reborrow(), Expect::RawBson { is_array })) {
            Ok(Probed(None)) => return Ok(()),
            Ok(Probed(Some(_))) => return Err(unfit()),
            Err(error) if error.kind() == ErrorKind::Loss(Loss::Root) => {}
            Err(error) => return Err(error),
        }
    }
    value.serialize(serializer.with(Mode::HUMAN_READABLE | Mode::EXACT_BYTES))
}

#[inline(never)]
fn write_wrapper<K: Sink>(
    serializer: Serializer<'_, K>,
    expect: Expect,
    wrapper: &Node<'_>,
) -> Result<()> {
    match wrapper::read(wrapper, false, &Limits::new())? {
        Scalar::Extended(value) => expect.write(serializer.out, value.as_rare()),
        scalar => serializer.out.scalar(&scalar),
    }
}

/// A special struct whose fields are being written. Its methods never pass on its address or that
/// of its [`Progress`], for the reason given in `fields.rs`.
pub(super) struct Special<'a, K: Sink> {
    inner: Serializer<'a, K>,
    name: &'static str,
    /// True if the struct has only one field, which can then be written immediately.
    is_single: bool,
}

/// The result of the fields written so far.
#[derive(Default)]
pub(super) struct Progress {
    is_written: bool,
    /// The fields that cannot be written yet.
    pub(super) gathered: Option<Box<Members>>,
}

impl<'a, K: Sink> Special<'a, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(inner: Serializer<'a, K>, name: &'static str, len: usize) -> Self {
        Self { inner, name, is_single: len == 1 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<T: Serialize + ?Sized>(
        &mut self,
        progress: &mut Progress,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        let special = Special { inner: self.inner.reborrow(), ..*self };
        let (advanced, written) = take(progress).field(special, key, value);
        // The old value is empty, and assigning would generate the code to drop it for each field.
        forget(replace(progress, advanced));
        written
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(mut self, progress: Progress) -> Result<&'a mut Adapter<K>> {
        if !progress.is_written {
            write_gathered(self.inner.reborrow(), self.name, progress.gathered)?;
        }
        Ok(self.inner.out)
    }
}

impl Progress {
    #[inline(never)]
    fn field<T: Serialize + ?Sized, K: Sink>(
        mut self,
        Special { inner, name, is_single }: Special<'_, K>,
        key: &'static str,
        value: &T,
    ) -> (Self, Result<()>) {
        let written = if self.gathered.is_some() && matches!(name, token::TYPED | token::SCOPE) {
            self.labelled(inner, name, &mut |serializer| value.serialize(serializer))
        } else {
            self.probe(inner, is_single, key, value)
        };
        (self, written)
    }

    /// This is separate from `field` because a debug build keeps that method's stack frame for each
    /// level of nested labels.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn probe<T: Serialize + ?Sized, K: Sink>(
        &mut self,
        serializer: Serializer<'_, K>,
        is_single: bool,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        let probed = value.serialize(Probe::new(serializer, self.expect(is_single, key)?))?;
        self.keep(key, probed);
        Ok(())
    }

    #[inline]
    fn expect(&self, is_single: bool, key: &str) -> Result<Expect> {
        if self.is_written {
            return Err(unfit());
        }
        Ok(if is_single { Expect::Wrapper.field(key) } else { Expect::Part })
    }

    #[inline]
    fn keep(&mut self, key: &'static str, probed: Probed) {
        match probed {
            Probed(Some(node)) => self.gather(key, node),
            Probed(None) => self.is_written = true,
        }
    }

    #[inline(never)]
    fn gather(&mut self, key: &'static str, node: Node<'static>) {
        self.gathered.get_or_insert_default().push((key.into(), node));
    }

    /// Calls `write` to write a value, wrapped in the class name or code from the previous field.
    fn labelled<K: Sink>(
        &mut self,
        serializer: Serializer<'_, K>,
        name: &str,
        write: &mut dyn FnMut(Serializer<'_, K>) -> Result<()>,
    ) -> Result<()> {
        let gathered = self.gathered.take().unwrap_or_default();
        let [(_, Node::Str(label))] = gathered.as_slice() else { return Err(unfit()) };
        let wrap = if name == token::TYPED { Wrap::Class(label) } else { Wrap::Scope(label) };
        self.is_written = true;
        let Serializer { out, mode } = serializer.nested()?.with(Mode::HAS_CLASS);
        out.wrap(wrap, |out| write(Serializer { out, mode }))
    }
}

#[inline(never)]
fn write_gathered<K: Sink>(
    serializer: Serializer<'_, K>,
    name: &str,
    gathered: Option<Box<Members>>,
) -> Result<()> {
    let Serializer { out, mode } = serializer;
    let members = *gathered.unwrap_or_default();
    let limits = Limits::new().with_depth(mode.depth());
    match members.as_slice() {
        [(_, Node::Str(text))] if name == json::NUMBER => {
            return super::json::write_number(Serializer { out, mode }, text);
        }
        [(_, Node::Str(text))] if name == json::RAW_VALUE => {
            return super::json::write(Serializer { out, mode }, text);
        }
        [(_, Node::Bytes(bytes))] if name == smile::INTEGER => {
            return out.rust_scalar(Rare::BigInt(Rare::trim_big(bytes)));
        }
        [(_, Node::Int(scale)), (_, Node::Bytes(bytes))] if name == smile::DECIMAL => {
            let scale = (*scale).try_into().map_err(|_| unfit())?;
            return out.rare(Rare::BigDecimal(Rare::trim_big(bytes), scale));
        }
        [(_, Node::Object(body))] if name == "$binary" => {
            // The `bson` crate's raw types use this form.
            if let [(_, Node::Bytes(bytes)), (_, Node::Int(subtype))] = body.as_slice() {
                return out.rare(Rare::Binary((*subtype).try_into().map_err(|_| unfit())?, bytes));
            }
        }
        _ => {}
    }
    out.scalar(&wrapper::read(&Node::Object(members), false, &limits)?)
}
