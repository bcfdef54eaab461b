//! Looking into a value, and changing it.

use crate::Value;
use alloc::{string::String, vec::Vec};
use bjson_core::{Kind, Limits, Result, Step};
use bjson_text::AsPath;
use bjson_types::{Digits, Extended, KeyText};
use core::ops::{Index, IndexMut};

/// All of these look through class names.
impl Value {
    /// The value inside any class names.
    pub fn untyped(&self) -> &Self {
        let mut value = self;
        while let Self::Typed(typed) = value {
            value = &typed.1;
        }
        value
    }

    fn untyped_mut(&mut self) -> &mut Self {
        let mut value = self;
        while let Self::Typed(typed) = value {
            value = &mut typed.1;
        }
        value
    }

    /// The Java class name, if there is one.
    pub fn class_name(&self) -> Option<&str> {
        if let Self::Typed(typed) = self { Some(&typed.0) } else { None }
    }

    /// The type.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Null => Kind::Null,
            Self::Bool(_) => Kind::Bool,
            Self::I8(_) | Self::I16(_) | Self::I32(_) | Self::I64(_) => Kind::Integer,
            Self::F32(_) | Self::F64(_) => Kind::Float,
            Self::String(_) => Kind::String,
            Self::Array(_) => Kind::Array,
            Self::Object(_) | Self::Map(_) => Kind::Object,
            Self::Extended(value) => value.kind(),
            Self::Typed(_) => self.untyped().kind(),
            Self::CodeWithScope(_) => Kind::CodeWithScope,
        }
    }

    /// Whether it is null.
    pub fn is_null(&self) -> bool {
        matches!(self.untyped(), Self::Null)
    }

    /// The boolean.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = self.untyped() { Some(*value) } else { None }
    }

    /// A number of any type, if it is whole and fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_whole()?.try_into().ok()
    }

    /// A number of any type, if it is whole and fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_whole()?.try_into().ok()
    }

    fn as_whole(&self) -> Option<i128> {
        match *self.untyped() {
            Self::I8(value) => Some(value.into()),
            Self::I16(value) => Some(value.into()),
            Self::I32(value) => Some(value.into()),
            Self::I64(value) => Some(value.into()),
            Self::Extended(ref value) => {
                let (negative, size) = Digits::of(value.as_rare())?.to_whole()?;
                i128::try_from(size).ok().map(|size| if negative { -size } else { size })
            }
            _ => self
                .as_f64()
                .filter(|&value| value as i128 as f64 == value)
                .map(|value| value as i128),
        }
    }

    /// The double nearest to a number of any type.
    pub fn as_f64(&self) -> Option<f64> {
        match *self.untyped() {
            Self::I8(_) | Self::I16(_) | Self::I32(_) | Self::I64(_) => {
                self.as_i64().map(|value| value as f64)
            }
            Self::F32(value) => Some(value.into()),
            Self::F64(value) => Some(value),
            _ => match self.as_extended()? {
                Extended::Decimal128(value) => Some(value.to_f64()),
                value => Digits::of(value.as_rare()).map(|digits| digits.to_f64()),
            },
        }
    }

    /// The string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(value) = self.untyped() { Some(value) } else { None }
    }

    /// The bytes, of any subtype.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Extended::Binary(value) = self.as_extended()? { Some(&value.bytes) } else { None }
    }

    /// The scalar that JSON lacks.
    pub fn as_extended(&self) -> Option<&Extended> {
        if let Self::Extended(value) = self.untyped() { Some(value) } else { None }
    }

    /// The items of an array.
    pub fn as_array(&self) -> Option<&[Self]> {
        if let Self::Array(items) = self.untyped() { Some(items) } else { None }
    }

    /// The items of an array, to change.
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Self>> {
        if let Self::Array(items) = self.untyped_mut() { Some(items) } else { None }
    }

    /// The members of an object whose keys are all strings.
    pub fn as_object(&self) -> Option<&[(String, Self)]> {
        if let Self::Object(members) = self.untyped() { Some(members) } else { None }
    }

    /// The members of an object whose keys are all strings, to change.
    pub fn as_object_mut(&mut self) -> Option<&mut Vec<(String, Self)>> {
        if let Self::Object(members) = self.untyped_mut() { Some(members) } else { None }
    }

    /// Whether `name` means this value as a key.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        if let Self::String(text) = self {
            return text == name;
        }
        let text = KeyText::of(|text| text.copy(&mut crate::Reader::new(self, &Limits::new())));
        text.is_ok_and(|text| KeyText::matches(&text, name))
    }

    /// The first member with this key. A key that is no string is known by its text.
    pub fn get(&self, key: &str) -> Option<&Self> {
        match self.untyped() {
            Self::Object(members) => {
                members.iter().find(|member| member.0 == key).map(|member| &member.1)
            }
            Self::Map(members) => {
                members.iter().find(|member| member.0.is_named(key)).map(|member| &member.1)
            }
            _ => None,
        }
    }

    /// The first member with this key, to change.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        match self.untyped_mut() {
            Self::Object(members) => {
                members.iter_mut().find(|member| member.0 == key).map(|member| &mut member.1)
            }
            Self::Map(members) => {
                members.iter_mut().find(|member| member.0.is_named(key)).map(|member| &mut member.1)
            }
            _ => None,
        }
    }

    /// The item at this index.
    pub fn at(&self, index: usize) -> Option<&Self> {
        self.as_array()?.get(index)
    }

    /// The value at a path like `$.a[2]`.
    ///
    /// # Errors
    /// If the path is malformed.
    pub fn path(&self, path: impl AsPath) -> Result<Option<&Self>> {
        Ok(path.as_path()?.steps().iter().try_fold(self, |value, step| match step {
            Step::Key(key) => value.get(key),
            Step::Index(index) => value.at(*index),
            Step::FromEnd(back) => value.at(value.as_array()?.len().checked_sub(*back)?),
            _ => None,
        }))
    }
}

/// Gives null for a member that is absent.
impl Index<&str> for Value {
    type Output = Self;

    fn index(&self, key: &str) -> &Self {
        self.get(key).unwrap_or(&Self::Null)
    }
}

/// Gives null for an item that is absent.
impl Index<usize> for Value {
    type Output = Self;

    fn index(&self, index: usize) -> &Self {
        self.at(index).unwrap_or(&Self::Null)
    }
}

/// Appends a member that is absent, and makes null an object first.
///
/// # Panics
/// If the value is neither an object nor null. [`Value::get_mut`] does not.
impl IndexMut<&str> for Value {
    fn index_mut(&mut self, key: &str) -> &mut Self {
        let kind = self.kind();
        if self.get(key).is_none() {
            match self.untyped_mut() {
                Self::Object(members) => members.push((key.into(), Self::Null)),
                Self::Map(members) => members.push((key.into(), Self::Null)),
                null @ Self::Null => *null = Self::Object([(key.into(), Self::Null)].into()),
                _ => {}
            }
        }
        self.get_mut(key).unwrap_or_else(|| panic!("{kind} has no member {key:?}"))
    }
}

/// # Panics
/// If there is no such item. [`Value::as_array_mut`] does not.
impl IndexMut<usize> for Value {
    fn index_mut(&mut self, index: usize) -> &mut Self {
        let kind = self.kind();
        let item = self.as_array_mut().and_then(|items| items.get_mut(index));
        item.unwrap_or_else(|| panic!("{kind} has no item {index}"))
    }
}
