//! Structs that stand for something else: our own scalars and labels, those of the `bson` crate,
//! and the JSON text of `serde_json`.

use super::Serializer;
use crate::token;
use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use bjson_core::{Error, ErrorKind, Limits, Rare, Result, Sink, Source, Wrap};
use bjson_text::{Lexer, Syntax};
use bjson_types::wrapper::{self, Node, Spelling};
use bjson_types::{Adapter, Binary, Scalar};
use serde::Serialize;

pub(super) const BSON_UUID: &str = "$__bson_private_uuid";
const JSON_TEXT: [&str; 2] = ["$serde_json::private::Number", "$serde_json::private::RawValue"];

/// Whether a struct of this name is [`Special`].
#[cold]
pub(super) fn is_struct(name: &str) -> bool {
    name == token::SCOPE || JSON_TEXT.contains(&name) || wrapper::is_name(name)
}

#[inline(never)]
pub(super) fn newtype<T: Serialize + ?Sized, K: Sink>(
    out: &mut Adapter<K>,
    name: &str,
    value: &T,
) -> Result<()> {
    match capture(value)? {
        Node::Bytes(bytes) if name == BSON_UUID => out.rare(Rare::Binary(Binary::UUID, &bytes)),
        node => match wrapper::read(&node, false, &Limits::new())? {
            Scalar::Extended(value) if name == token::RESTORABLE => out.restorable(value.as_rare()),
            scalar => out.scalar(&scalar),
        },
    }
}

type Members = Vec<(Cow<'static, str>, Node<'static>)>;

/// A special struct, while its fields come.
pub(super) struct Special<'a, K: Sink> {
    inner: Serializer<'a, K>,
    name: &'static str,
    members: Members,
}

impl<'a, K: Sink> Special<'a, K> {
    #[inline(never)]
    pub(super) fn open(inner: Serializer<'a, K>, name: &'static str) -> Box<Self> {
        Box::new(Self { inner, name, members: Vec::with_capacity(1) })
    }

    #[inline(never)]
    pub(super) fn field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        let wrap = match (self.name, self.members.as_slice()) {
            (token::TYPED, [(_, Node::Str(name))]) => Wrap::Class(name),
            (token::SCOPE, [(_, Node::Str(code))]) => Wrap::Scope(code),
            _ => return capture(value).map(|node| self.members.push((key.into(), node))),
        };
        let Serializer { out, depth } = self.inner.reborrow().nested()?;
        out.wrap(wrap, |out| value.serialize(Serializer { out, depth }))
    }

    #[inline(never)]
    #[allow(clippy::boxed_local, reason = "the box is freed here, and not in every struct's code")]
    pub(super) fn close(self: Box<Self>) -> Result<&'a mut Adapter<K>> {
        let Serializer { out, depth } = self.inner;
        let limits = Limits::new().with_depth(depth);
        match self.members.as_slice() {
            _ if matches!(self.name, token::TYPED | token::SCOPE) => {}
            [(_, Node::Str(json))] if JSON_TEXT.contains(&self.name) => {
                let mut lexer = Lexer::new(json, Syntax::default(), &limits);
                out.copy(&mut lexer).and_then(|()| lexer.finish())?;
            }
            _ => out.scalar(&wrapper::read(&Node::Object(self.members), false, &limits)?)?,
        }
        Ok(out)
    }
}

fn capture<T: Serialize + ?Sized>(value: &T) -> Result<Node<'static>> {
    let mut out = Adapter::new(Capture(None), "wrapper", false);
    value.serialize(Serializer { out: &mut out, depth: Node::MOST })?;
    out.sink.0.ok_or_else(unfit)
}

#[cold]
fn unfit() -> Error {
    Error::new(ErrorKind::Mismatch, "a struct that is named like a wrapper lacks its form")
}

/// A [`Sink`] that builds a [`Node`], and holds the latest one.
struct Capture(Option<Node<'static>>);

impl Capture {
    fn hold(&mut self, node: Node<'static>) -> Result<()> {
        self.0 = Some(node);
        Ok(())
    }

    /// Gives the latest node to the latest key.
    fn settle(&mut self, members: &mut Members) {
        if let Some((node, last)) = self.0.take().zip(members.last_mut()) {
            last.1 = node;
        }
    }

    fn member(&mut self, members: &mut Members, key: Cow<'static, str>) -> Result<()> {
        self.settle(members);
        members.push((key, Node::Bool(false)));
        Ok(())
    }
}

impl Sink for Capture {
    type Frame = Members;

    fn null(&mut self) -> Result<()> {
        Err(unfit())
    }

    fn bool(&mut self, value: bool) -> Result<()> {
        self.hold(Node::Bool(value))
    }

    fn i64(&mut self, value: i64) -> Result<()> {
        self.hold(Node::Int(value))
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        self.hold(Node::Float(value))
    }

    fn str(&mut self, value: &str) -> Result<()> {
        self.hold(Node::Str(String::from(value).into()))
    }

    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        self.hold(match value {
            Rare::Binary(Binary::GENERIC, bytes) => Node::Bytes(bytes.to_vec().into()),
            _ => wrapper::spell(value, Spelling::Compact).into_owned(),
        })
    }

    fn begin_array(&mut self, _: Option<usize>) -> Result<Members> {
        Err(unfit())
    }

    fn item(&mut self, _: &mut Members) -> Result<()> {
        Err(unfit())
    }

    fn end_array(&mut self, _: Members) -> Result<()> {
        Err(unfit())
    }

    fn begin_object(&mut self) -> Result<Members> {
        Ok(Vec::with_capacity(2))
    }

    fn key(&mut self, members: &mut Members, key: &str) -> Result<()> {
        self.member(members, String::from(key).into())
    }

    fn field(&mut self, members: &mut Members, key: &'static str) -> Result<()> {
        self.member(members, key.into())
    }

    fn end_object(&mut self, mut members: Members) -> Result<()> {
        self.settle(&mut members);
        self.hold(Node::Object(members))
    }
}
