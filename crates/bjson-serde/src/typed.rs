//! A value with a class name.

use crate::token;
use alloc::string::String;
use bjson_types::wrapper::TYPED;
use core::{fmt, marker::PhantomData};
use serde::de::{EnumAccess, Error, IgnoredAny, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::ser::SerializeStructVariant;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The member names of the `$typed` wrapper.
pub(crate) const NAME: &str = "name";
pub(crate) const VALUE: &str = "value";

/// A value with the name of a Java class, which fastjson2 needs in order to build that class.
///
/// Deserializing skips class names unless the target is a `Typed`. Other formats have no class
/// names, so writing one to them is a loss. Other serializers, such as `serde_json`'s, see the
/// typed JSON wrapper.
///
/// ```
/// # use bjson_serde::Typed;
/// let count = Typed::new("java.util.concurrent.atomic.AtomicLong", 7);
/// assert_eq!(
///     serde_json::to_string(&count)?,
///     r#"{"$typed":{"name":"java.util.concurrent.atomic.AtomicLong","value":7}}"#,
/// );
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typed<T> {
    /// The class name, such as `com.example.Order`.
    pub class: String,
    /// The value.
    pub value: T,
}

impl<T> Typed<T> {
    /// Creates a value with the given class name.
    pub fn new(class: impl Into<String>, value: T) -> Self {
        Self { class: class.into(), value }
    }
}

impl<T: Serialize> Serialize for Typed<T> {
    /// `begin` and `end` are separate functions because a debug build keeps this stack frame for
    /// each level of nesting.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = begin(serializer, &self.class);
        let written = match &mut fields {
            Ok(fields) => fields.serialize_field(VALUE, &self.value),
            Err(_) => Ok(()),
        };
        end(fields, written)
    }
}

fn begin<S: Serializer>(serializer: S, class: &str) -> Result<S::SerializeStructVariant, S::Error> {
    let mut fields = serializer.serialize_struct_variant(token::TYPED, 0, TYPED, 2)?;
    fields.serialize_field(NAME, class)?;
    Ok(fields)
}

fn end<F: SerializeStructVariant>(
    fields: Result<F, F::Error>,
    written: Result<(), F::Error>,
) -> Result<F::Ok, F::Error> {
    written?;
    fields?.end()
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Typed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum(token::TYPED, &[TYPED], TypedVisitor(PhantomData))
    }
}

/// Our deserializer passes the two fields directly to this visitor. Other deserializers pass the
/// variant that contains them.
struct TypedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for TypedVisitor<T> {
    type Value = Typed<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value with a class name")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Typed<T>, A::Error> {
        match access.variant()? {
            (Name::Typed, fields) => fields.struct_variant(&[NAME, VALUE], self),
            _ => Err(Error::custom(format_args!("expected the wrapper {TYPED}"))),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Typed<T>, A::Error> {
        let class = fields.next_element()?.ok_or_else(|| Error::missing_field(NAME))?;
        let value = fields.next_element()?.ok_or_else(|| Error::missing_field(VALUE))?;
        Ok(Typed { class, value })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Typed<T>, A::Error> {
        let mut class = None;
        let mut value = None;
        while let Some(name) = fields.next_key()? {
            match name {
                Name::Class if class.is_some() => return Err(Error::duplicate_field(NAME)),
                Name::Value if value.is_some() => return Err(Error::duplicate_field(VALUE)),
                Name::Class => class = Some(fields.next_value()?),
                Name::Value => value = Some(fields.next_value()?),
                Name::Typed | Name::Unknown => _ = fields.next_value::<IgnoredAny>()?,
            }
        }
        Ok(Typed {
            class: class.ok_or_else(|| Error::missing_field(NAME))?,
            value: value.ok_or_else(|| Error::missing_field(VALUE))?,
        })
    }
}

/// The name of the variant or of one of its fields.
enum Name {
    Typed,
    Class,
    Value,
    Unknown,
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(NameVisitor)
    }
}

struct NameVisitor;

impl Visitor<'_> for NameVisitor {
    type Value = Name;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an identifier")
    }

    /// Formats that do not store names, such as bincode, identify the variant by number.
    fn visit_u64<E>(self, number: u64) -> Result<Name, E> {
        Ok(if number == 0 { Name::Typed } else { Name::Unknown })
    }

    fn visit_str<E>(self, name: &str) -> Result<Name, E> {
        Ok(match name {
            TYPED => Name::Typed,
            NAME => Name::Class,
            VALUE => Name::Value,
            _ => Name::Unknown,
        })
    }
}
