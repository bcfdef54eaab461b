//! Writes an enum variant with content, either as a single-member object or as a value with a class
//! name.

use super::compound::{Items, Members};
use super::fields::Fields;
use super::{Mode, Serializer};
use bjson_core::{Error, Result, Sink, Step, Wrap};
use bjson_types::{Adapter, Mark};
use serde::{Serialize, ser};

/// The state of a variant while its content is being written.
#[allow(missing_debug_implementations, reason = "a writer's frames have none")]
pub struct Variant<C, K: Sink> {
    pub(super) content: C,
    outer: Outer<K::Frame>,
}

/// The container or label that was opened around the content.
enum Outer<F> {
    Object { frame: F, mark: Mark, name: &'static str },
    Class(F),
    Nothing,
}

impl<K: Sink> Serializer<'_, K> {
    /// Returns true if a variant or enum with this name is written with a class name.
    #[inline]
    pub(super) fn is_class(&self, variant: &str) -> bool {
        self.mode.has(Mode::CLASS_VARIANTS) && is_class_name(variant)
    }

    /// Returns true if a name like `order.Created` may be intended as a plain name. That is the
    /// case if its package would be a single word and the options do not indicate a Java reader.
    pub(super) fn may_be_event_name(&self, variant: &str) -> bool {
        !self.mode.has(Mode::TYPED_KEYS) && variant.matches('.').count() == 1
    }
}

/// Performs the part of [`is_class_name`] that can be evaluated at compile time for ordinary names.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn may_be_class_name(name: &str) -> bool {
    matches!(name.as_bytes(), [b'a'..=b'z', ..])
}

/// Returns true if `name` is a fully qualified Java class name, like `com.example.Order`. By
/// convention, a class starts with a capital letter and a package does not, which rules out
/// `order.paid` and `Order.Paid`.
pub(super) fn is_class_name(name: &str) -> bool {
    if !may_be_class_name(name) {
        return false;
    }
    // The first letter of the current word, or `None` at the start of a word.
    let mut initial = None;
    for letter in name.chars() {
        initial = match letter {
            '.' if initial.is_some() => None,
            'a'..='z' | 'A'..='Z' | '_' | '$' => initial.or(Some(letter)),
            _ if letter.is_numeric() && initial.is_none() => return false,
            _ if letter.is_alphanumeric() => initial.or(Some(letter)),
            _ => return false,
        };
    }
    initial.is_some_and(char::is_uppercase)
}

/// Writes a unit variant as a Java object that has no fields.
#[inline(never)]
pub(super) fn empty_object_of_class<K: Sink>(
    outer: Serializer<'_, K>,
    class: &'static str,
) -> Result<()> {
    Variant::open(outer, class, Members::open)?.close(Members::close).map(drop)
}

/// Writes a unit variant as a Java enum constant, with the enum's class name.
#[inline(never)]
pub(super) fn constant_of_class<K: Sink>(
    outer: Serializer<'_, K>,
    class: &str,
    constant: &str,
) -> Result<()> {
    outer.out.wrap(Wrap::Class(class), |out| out.str(constant))
}

impl<C, K: Sink> Variant<C, K> {
    /// Creates a variant whose content is not wrapped in anything.
    pub(super) fn bare(content: C) -> Self {
        Self { content, outer: Outer::Nothing }
    }

    /// Opens the object or class name that identifies the variant, and then opens its content.
    pub(super) fn open<'a>(
        outer: Serializer<'a, K>,
        name: &'static str,
        open_content: impl FnOnce(Serializer<'a, K>) -> Result<C>,
    ) -> Result<Self> {
        let mut inner = outer.nested()?;
        // Under `flatten` a class name would not reach the enum that reads it back.
        let is_plain = || inner.mode.has(Mode::FLATTENED) && inner.may_be_event_name(name);
        let outer = if inner.is_class(name) && !is_plain() {
            inner = inner.with(Mode::HAS_CLASS);
            Outer::Class(inner.out.sink.begin_wrap(Wrap::Class(name))?)
        } else {
            let mut frame = inner.out.begin_object()?;
            let mark = inner.out.mark();
            inner.out.field(&mut frame, name)?;
            Outer::Object { frame, mark, name }
        };
        Ok(Self { content: open_content(inner)?, outer })
    }

    /// Adds the variant's name to the path of an error in its content.
    #[inline]
    pub(super) fn locate(&self, written: Result<()>) -> Result<()> {
        match self.outer {
            Outer::Object { name, .. } => written.map_err(|error| error.within_key(name)),
            _ => written,
        }
    }

    pub(super) fn close<'a>(
        self,
        close_content: impl FnOnce(C) -> Result<&'a mut Adapter<K>>,
    ) -> Result<&'a mut Adapter<K>>
    where
        K: 'a,
    {
        let out = close_content(self.content)?;
        close_outer(out, self.outer).map(|()| out)
    }
}

fn close_outer<K: Sink>(out: &mut Adapter<K>, outer: Outer<K::Frame>) -> Result<()> {
    match outer {
        Outer::Object { frame, mut mark, name } => {
            out.track_path(Ok(()), &mut mark, || Step::Key(name.into()))?;
            out.sink.end_object(frame)
        }
        Outer::Class(frame) => out.sink.end_wrap(frame),
        Outer::Nothing => Ok(()),
    }
}

impl<K: Sink> ser::SerializeTupleVariant for Variant<Items<'_, K>, K> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let written = ser::SerializeSeq::serialize_element(&mut self.content, value);
        self.locate(written)
    }

    fn end(self) -> Result<()> {
        self.close(Items::close).map(drop)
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
        let written = ser::SerializeStruct::serialize_field(&mut self.content, key, value);
        self.locate(written)
    }

    fn end(self) -> Result<()> {
        self.close(Fields::close).map(drop)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_class_with_its_package_is_a_class_name() {
        for class in ["a.B", "com.example.Shapes$Circle", "java.lang.String", "cn.v2.Order_1"] {
            assert!(super::is_class_name(class), "{class}");
        }
        for other in ["Circle", "order.paid", "Order.Paid", "v1.0", "a..B", "a.", "a b.C", "a.1.C"]
        {
            assert!(!super::is_class_name(other), "{other}");
        }
    }
}
