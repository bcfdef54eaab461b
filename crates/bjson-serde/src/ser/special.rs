//! Structs that stand for something else: our own scalars and labels, the types of the `bson` crate,
//! and the JSON text of `serde_json`.

use super::probe::{Expect, Members, Probe, unfit};
use super::{Mode, Serializer};
use crate::token::{self, bson};
use alloc::vec::Vec;
use bjson_core::{ErrorKind, Limits, Loss, Rare, Result, Sink, Source, Wrap};
use bjson_text::{Lexer, Syntax};
use bjson_types::serde_support::Probed;
use bjson_types::wrapper::{self, Node};
use bjson_types::{Adapter, Scalar};
use serde::Serialize;

const JSON_TEXT: [&str; 2] = ["$serde_json::private::Number", "$serde_json::private::RawValue"];

/// Whether a struct of this name is [`Special`].
#[inline]
pub(super) fn is_struct(name: &str) -> bool {
    matches!(name, "$oid" | "$date" | "$numberDecimal") || is_uncommon_struct(name)
}

#[inline(never)]
fn is_uncommon_struct(name: &str) -> bool {
    name == token::SCOPE || JSON_TEXT.contains(&name) || wrapper::is_name(name)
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

/// Writes a raw document or array of the `bson` crate. It shows its bytes to a serializer that is
/// not human-readable, and its values to one that is.
#[inline(never)]
fn raw_bson<T: Serialize + ?Sized, K: Sink>(
    mut serializer: Serializer<'_, K>,
    is_array: bool,
    value: &T,
) -> Result<()> {
    if K::EMBEDS_BSON {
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

/// A special struct, while its fields come.
#[allow(missing_debug_implementations, reason = "the other containers can have none")]
pub struct Special<'a, K: Sink> {
    inner: Serializer<'a, K>,
    name: &'static str,
    /// Whether it has one field, which may then be written as soon as it comes.
    is_single: bool,
    is_written: bool,
    members: Members,
}

impl<'a, K: Sink> Special<'a, K> {
    #[inline]
    pub(super) fn open(inner: Serializer<'a, K>, name: &'static str, len: usize) -> Self {
        Self { inner, name, is_single: len == 1, is_written: false, members: Vec::new() }
    }

    #[inline(never)]
    pub(super) fn field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        if self.has_label() {
            return self.labelled(&mut |serializer| value.serialize(serializer));
        }
        let probed = value.serialize(self.probe(key))?;
        self.keep(key, probed)
    }

    #[inline]
    fn probe(&mut self, key: &str) -> Probe<'_, K> {
        let expect = if self.is_single { Expect::Wrapper.field(key) } else { Expect::Part };
        Probe::new(self.inner.reborrow(), expect)
    }

    #[inline]
    fn keep(&mut self, key: &'static str, probed: Probed) -> Result<()> {
        match probed {
            _ if self.is_written => return Err(unfit()),
            Probed(Some(node)) => self.members.push((key.into(), node)),
            Probed(None) => self.is_written = true,
        }
        Ok(())
    }

    /// Whether a class name or code has come, whose value is next.
    #[inline]
    fn has_label(&self) -> bool {
        !self.members.is_empty() && matches!(self.name, token::TYPED | token::SCOPE)
    }

    fn labelled(&mut self, write: &mut dyn FnMut(Serializer<'_, K>) -> Result<()>) -> Result<()> {
        let wrap = match (self.name, self.members.as_slice(), self.is_written) {
            (token::TYPED, [(_, Node::Str(name))], false) => Wrap::Class(name),
            (token::SCOPE, [(_, Node::Str(code))], false) => Wrap::Scope(code),
            _ => return Err(unfit()),
        };
        self.is_written = true;
        let Serializer { out, mode } = self.inner.reborrow().nested()?;
        out.wrap(wrap, |out| write(Serializer { out, mode }))
    }

    #[inline]
    pub(super) fn close(mut self) -> Result<&'a mut Adapter<K>> {
        if !self.is_written {
            self.write_members()?;
        }
        Ok(self.inner.out)
    }

    #[inline(never)]
    fn write_members(&mut self) -> Result<()> {
        let out = &mut *self.inner.out;
        let limits = Limits::new().with_depth(self.inner.mode.depth());
        match self.members.as_slice() {
            [(_, Node::Str(json))] if JSON_TEXT.contains(&self.name) => {
                let mut lexer = Lexer::new(json, Syntax::default(), &limits);
                out.copy(&mut lexer)?;
                return lexer.finish();
            }
            [(_, Node::Object(body))] if self.name == "$binary" => {
                // This is the form of the `bson` crate's raw types.
                if let [(_, Node::Bytes(bytes)), (_, Node::Int(subtype))] = body.as_slice() {
                    return out
                        .rare(Rare::Binary((*subtype).try_into().map_err(|_| unfit())?, bytes));
                }
            }
            _ => {}
        }
        let wrapper = Node::Object(core::mem::take(&mut self.members));
        out.scalar(&wrapper::read(&wrapper, false, &limits)?)
    }
}
