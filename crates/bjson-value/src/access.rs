//! Type checks, accessors and lookups.

use crate::Value;
use alloc::string::String;
use bjson_core::{Kind, Limits, Result, Step, to_integer};
use bjson_text::AsPath;
use bjson_types::{Digits, Extended, KeyText};
use core::ops::Index;

/// Defines the `is_*` methods. Each one is given a value of its type to use in its example.
macro_rules! type_tests {
    ($($(#[$attribute:meta])* $name:ident, $example:literal, |$value:ident| $test:expr;)*) => {$(
        $(#[$attribute])*
        ///
        /// ```
        /// # use bjson_value::value;
        /// # use bjson_types::Binary;
        #[doc = concat!("assert!(value!(", $example, ").", stringify!($name), "());")]
        /// ```
        pub fn $name(&self) -> bool {
            let $value = self;
            $test
        }
    )*};
}

/// Type checks. These methods look through class names.
impl Value {
    /// Returns the type of this value.
    ///
    /// ```
    /// # use bjson_value::value;
    /// # use bjson_core::Kind;
    /// assert_eq!(value!([7, 7.5])[1].kind(), Kind::Float);
    /// ```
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

    /// Returns the Java class name, if there is one.
    ///
    /// ```
    /// # use bjson_value::{Value, value};
    /// let order = Value::Typed(Box::new(("com.example.Order".into(), value!({ "id": 7 }))));
    /// assert_eq!(order.class_name(), Some("com.example.Order"));
    /// assert_eq!(order["id"], 7);
    /// ```
    pub fn class_name(&self) -> Option<&str> {
        if let Self::Typed(typed) = self { Some(&typed.0) } else { None }
    }

    /// Returns the value inside any class names.
    ///
    /// ```
    /// # use bjson_value::{Value, value};
    /// let tags = Value::Typed(Box::new(("HashSet".into(), value!(["gift"]))));
    /// assert_eq!(tags.untyped(), &value!(["gift"]));
    /// ```
    pub fn untyped(&self) -> &Self {
        let mut value = self;
        while let Self::Typed(typed) = value {
            value = &typed.1;
        }
        value
    }

    type_tests! {
        /// Returns true if this is null.
        is_null, "null", |value| value.kind() == Kind::Null;
        /// Returns true if this is a boolean.
        is_bool, "false", |value| value.kind() == Kind::Bool;
        /// An alias for [`is_bool`](Self::is_bool), under the name that `serde_json` uses.
        is_boolean, "false", |value| value.is_bool();
        /// Returns true if this is an integer, a float or a decimal, of any size.
        is_number, "7.5", |value| matches!(value.kind(), Kind::Integer | Kind::Float | Kind::Decimal);
        /// Returns true if this is an integer that fits in an `i64`. Returns false for a
        /// whole float.
        is_i64, "-7", |value| value.kind() == Kind::Integer && value.as_i64().is_some();
        /// Returns true if this is an integer that fits in a `u64`. Returns false for a whole
        /// float.
        is_u64, "u64::MAX", |value| value.kind() == Kind::Integer && value.as_u64().is_some();
        /// Returns true if this is a 32-bit or 64-bit float.
        is_f64, "7.0", |value| value.kind() == Kind::Float;
        /// Returns true if this is a string.
        is_string, "\"tea\"", |value| value.kind() == Kind::String;
        /// Returns true if this is binary data, of any subtype.
        is_bytes, "Binary::new(Binary::GENERIC, [1, 2])", |value| value.kind() == Kind::Bytes;
        /// Returns true if this is an array.
        is_array, "[1, 2]", |value| value.kind() == Kind::Array;
        /// Returns true if this is an object, with keys of any type.
        is_object, "{ \"id\": 7 }", |value| value.kind() == Kind::Object;
    }
}

/// Accessors. These methods look through class names, and return `None` for a value of
/// another type.
impl Value {
    /// Returns the value if it is a boolean.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!(true).as_bool(), Some(true));
    /// assert_eq!(value!(1).as_bool(), None);
    /// ```
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = self.untyped() { Some(*value) } else { None }
    }

    /// Returns a number of any type as an `i64`, if it is whole and in range.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!(7.0).as_i64(), Some(7));
    /// assert_eq!(value!(7.5).as_i64(), None);
    /// ```
    pub fn as_i64(&self) -> Option<i64> {
        self.as_whole()?.try_into().ok()
    }

    /// Returns a number of any type as a `u64`, if it is whole and in range.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!(u64::MAX).as_u64(), Some(u64::MAX));
    /// assert_eq!(value!(-1).as_u64(), None);
    /// ```
    pub fn as_u64(&self) -> Option<u64> {
        self.as_whole()?.try_into().ok()
    }

    pub(crate) fn as_whole(&self) -> Option<i128> {
        match *self.untyped() {
            Self::I8(value) => Some(value.into()),
            Self::I16(value) => Some(value.into()),
            Self::I32(value) => Some(value.into()),
            Self::I64(value) => Some(value.into()),
            Self::Extended(ref value) => Digits::of(value.as_rare())?.to_integer(),
            _ => to_integer(self.as_f64()?),
        }
    }

    /// Returns a number of any type as the nearest `f64`.
    ///
    /// ```
    /// # use bjson_value::value;
    /// # use bjson_types::BigDecimal;
    /// assert_eq!(value!(7).as_f64(), Some(7.0));
    /// assert_eq!(value!(BigDecimal::new(1990, 2)).as_f64(), Some(19.9));
    /// ```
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

    /// Returns the value if it is a string.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!("tea").as_str(), Some("tea"));
    /// ```
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(value) = self.untyped() { Some(value) } else { None }
    }

    /// Returns the bytes of a binary value of any subtype.
    ///
    /// ```
    /// # use bjson_value::value;
    /// # use bjson_types::Binary;
    /// assert_eq!(value!(Binary::new(Binary::MD5, [1, 2])).as_bytes(), Some(&[1, 2][..]));
    /// ```
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Extended::Binary(value) = self.as_extended()? { Some(&value.bytes) } else { None }
    }

    /// Returns the value if it is a scalar of a type that JSON does not have.
    ///
    /// ```
    /// # use bjson_value::value;
    /// # use bjson_types::{DateTime, Extended};
    /// let paid = value!(DateTime::from_millis(1500));
    /// assert!(matches!(paid.as_extended(), Some(Extended::DateTime(date)) if date.millis() == 1500));
    /// ```
    pub fn as_extended(&self) -> Option<&Extended> {
        if let Self::Extended(value) = self.untyped() { Some(value) } else { None }
    }

    /// Returns the items of an array.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!([1, 2]).as_array().map(<[_]>::len), Some(2));
    /// ```
    pub fn as_array(&self) -> Option<&[Self]> {
        if let Self::Array(items) = self.untyped() { Some(items) } else { None }
    }

    /// Returns the members of an object whose keys are all strings.
    ///
    /// ```
    /// # use bjson_value::value;
    /// let order = value!({ "id": 7, "paid": true });
    /// let keys: Vec<_> = order.as_object().unwrap().iter().map(|(key, _)| key).collect();
    /// assert_eq!(keys, ["id", "paid"]);
    /// ```
    pub fn as_object(&self) -> Option<&[(String, Self)]> {
        if let Self::Object(members) = self.untyped() { Some(members) } else { None }
    }

    /// Returns the text that a path uses to refer to this value as a key.
    pub(crate) fn key_text(&self) -> Option<String> {
        KeyText::of(|text| text.copy(&mut crate::Reader::new(self, &Limits::new()))).ok()
    }

    /// Returns true if `name` refers to this value as a key.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        match self {
            Self::String(text) => text == name,
            _ => self.key_text().is_some_and(|text| KeyText::matches(&text, name)),
        }
    }

    /// Returns the value of the first member with this key. A key that is not a string is
    /// matched by its text.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!({ "id": 7 }).get("id"), Some(&value!(7)));
    /// assert_eq!(value!({ 10: "ten" }).get("10"), Some(&value!("ten")));
    /// ```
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

    /// Returns the item at this index.
    ///
    /// ```
    /// # use bjson_value::value;
    /// assert_eq!(value!(["a", "b"]).at(1), Some(&value!("b")));
    /// ```
    pub fn at(&self, index: usize) -> Option<&Self> {
        self.as_array()?.get(index)
    }

    /// Returns the value at a path like `$.a[2]`.
    ///
    /// # Errors
    /// If the path is malformed.
    ///
    /// # Examples
    /// ```
    /// # use bjson_value::value;
    /// let order = value!({ "tags": ["gift", "express"] });
    /// assert_eq!(order.path("$.tags[#-1]")?, Some(&value!("express")));
    /// assert_eq!(order.path("$.tags[2]")?, None);
    /// # Ok::<(), bjson_core::Error>(())
    /// ```
    pub fn path(&self, path: impl AsPath) -> Result<Option<&Self>> {
        Ok(path.as_path()?.steps().iter().try_fold(self, |value, step| match step {
            Step::Key(key) => value.get(key),
            _ => value.at(value.index_of(step)?),
        }))
    }

    /// Returns the index that `step` refers to in this array.
    pub(crate) fn index_of(&self, step: &Step) -> Option<usize> {
        match *step {
            Step::Index(index) => Some(index),
            Step::FromEnd(back) => self.as_array()?.len().checked_sub(back),
            _ => None,
        }
    }
}

/// Returns null if there is no such member.
impl Index<&str> for Value {
    type Output = Self;

    fn index(&self, key: &str) -> &Self {
        self.get(key).unwrap_or(&Self::Null)
    }
}

/// Returns null if there is no such item.
impl Index<usize> for Value {
    type Output = Self;

    fn index(&self, index: usize) -> &Self {
        self.at(index).unwrap_or(&Self::Null)
    }
}
