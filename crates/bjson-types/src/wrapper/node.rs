//! A small tree that represents a wrapper.

use super::{Body, Leaf, Member, WrapperStyle, to_node};
use alloc::{borrow::Cow, string::String, vec::Vec};
use bjson_core::{
    Error, ErrorKind, Key, Notation, Number, Rare, Result, Sink, Source, Visit, Wrap,
};

/// A wrapper or part of one.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are their types")]
pub enum Node<'a> {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// Any other number, as text.
    Numeral(Cow<'a, str>),
    Str(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
    Object(Vec<(Cow<'a, str>, Node<'a>)>),
}

impl<'a> Node<'a> {
    /// The maximum number of object levels in a wrapper, and of members in one object.
    pub const MOST: usize = 3;

    /// Creates an object with these members.
    pub fn object<const N: usize>(members: [(&'a str, Self); N]) -> Self {
        Self::Object(members.into_iter().map(|(key, node)| (key.into(), node)).collect())
    }

    /// Returns the tree as the content of a wrapper, if it has a suitable shape.
    pub(super) fn as_body(&self) -> Option<Body<'_>> {
        fn member<'n>((key, node): &'n (Cow<'_, str>, Node<'_>)) -> Option<Member<'n>> {
            Some((key, node.as_leaf()?))
        }
        let Self::Object(members) = self else { return self.as_leaf().map(Body::Leaf) };
        match members.as_slice() {
            [only] => member(only).map(Body::One),
            [first, second] => Some(Body::Two([member(first)?, member(second)?])),
            _ => None,
        }
    }

    fn as_leaf(&self) -> Option<Leaf<'_>> {
        match self {
            Self::Str(text) => Some(Leaf::Text(text)),
            Self::Int(value) => Some(Leaf::Int(*value)),
            Self::Bool(true) => Some(Leaf::True),
            Self::Bytes(bytes) => Some(Leaf::Bytes(bytes)),
            Self::Object(members) => match members.as_slice() {
                [(key, id)] if key == "$oid" => id.as_leaf()?.object_id().map(Leaf::Id),
                _ => None,
            },
            _ => None,
        }
    }

    /// Reads the next value of `source`, ignoring any class name.
    ///
    /// # Errors
    /// Fails if the input is invalid, or if the value is null, an array, or too large for a
    /// wrapper.
    pub fn from_source<S: Source<'a>>(source: &mut S) -> Result<Self> {
        source.value(NodeBuilder(Self::MOST))
    }

    /// Writes the tree as plain JSON.
    ///
    /// # Errors
    /// Returns any error from the sink.
    pub fn write<K: Sink>(&self, sink: &mut K) -> Result<()> {
        match self {
            Self::Bool(value) => sink.bool(*value),
            Self::Int(value) => sink.i64(*value),
            Self::Float(value) => sink.f64(*value),
            Self::Numeral(text) => sink.rare(Rare::Numeral(text)),
            Self::Str(text) => sink.str(text),
            Self::Bytes(bytes) => sink.rare(Rare::Binary(0, bytes)),
            Self::Object(members) => {
                let mut frame = sink.begin_object()?;
                for (key, node) in members {
                    sink.key(&mut frame, key)?;
                    node.write(sink)?;
                }
                sink.end_object(frame)
            }
        }
    }

    /// Converts the tree to one that owns all of its data.
    pub fn into_owned(self) -> Node<'static> {
        let own = |text: Cow<'_, str>| Cow::Owned(text.into_owned());
        match self {
            Self::Bool(value) => Node::Bool(value),
            Self::Int(value) => Node::Int(value),
            Self::Float(value) => Node::Float(value),
            Self::Numeral(text) => Node::Numeral(own(text)),
            Self::Str(text) => Node::Str(own(text)),
            Self::Bytes(bytes) => Node::Bytes(bytes.into_owned().into()),
            Self::Object(members) => Node::Object(
                members.into_iter().map(|(key, node)| (own(key), node.into_owned())).collect(),
            ),
        }
    }
}

/// Builds a [`Node`] with at most this many levels.
struct NodeBuilder(usize);

#[cold]
fn not_a_wrapper(found: &str) -> Error {
    Error::new(
        ErrorKind::Mismatch,
        alloc::format!("found {found}, expected a scalar or its wrapper"),
    )
}

impl<'de, S: Source<'de>> Visit<'de, S> for NodeBuilder {
    type Out = Node<'de>;

    const VERBATIM_NUMBERS: bool = true;

    fn follows_references(&self) -> bool {
        true
    }

    fn null(self) -> Result<Node<'de>> {
        Err(not_a_wrapper("null"))
    }

    fn bool(self, value: bool) -> Result<Node<'de>> {
        Ok(Node::Bool(value))
    }

    fn i64(self, value: i64) -> Result<Node<'de>> {
        Ok(Node::Int(value))
    }

    fn f64(self, value: f64) -> Result<Node<'de>> {
        Ok(S::QUIRKS.whole(value).map_or(Node::Float(value), Node::Int))
    }

    fn str(self, value: &str) -> Result<Node<'de>> {
        Ok(Node::Str(String::from(value).into()))
    }

    fn borrowed_str(self, value: &'de str) -> Result<Node<'de>> {
        Ok(Node::Str(value.into()))
    }

    fn number(self, value: Number<'de>) -> Result<Node<'de>> {
        let text = bjson_core::text::utf8(value.text, 0)?;
        Ok(match value.notation {
            Notation::Hex | Notation::StoredHex => {
                to_node(Rare::Numeral(text), WrapperStyle::Compact)
            }
            Notation::NaN => Node::Float(f64::NAN),
            _ => text.parse().map_or(Node::Numeral(text.into()), Node::Int),
        })
    }

    fn rare(self, value: Rare<'_>) -> Result<Node<'de>> {
        match value {
            Rare::Repaired(_) => Err(Error::lone_surrogate()),
            _ => Ok(to_node(value, WrapperStyle::Compact).into_owned()),
        }
    }

    fn array(self, _: &mut S, _: S::Frame) -> Result<Node<'de>> {
        Err(not_a_wrapper("an array"))
    }

    fn object(self, source: &mut S, mut frame: S::Frame) -> Result<Node<'de>> {
        let mut members = Vec::with_capacity(1);
        while let Some(key) = source.next_key(&mut frame, false)? {
            let key = match key {
                _ if self.0 == 0 || members.len() == Node::MOST => {
                    return Err(not_a_wrapper("a large object"));
                }
                Key::Str(text) => text.into(),
                key => String::from(key.text().ok_or_else(|| not_a_wrapper("a map"))?).into(),
            };
            members.push((key, source.value(NodeBuilder(self.0 - 1))?));
        }
        Ok(Node::Object(members))
    }

    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<Node<'de>> {
        match wrap {
            Wrap::Class(_) => source.value(self),
            Wrap::Scope(_) => Err(not_a_wrapper("code with scope")),
        }
    }
}
