//! Changing a value.

use crate::Value;
use alloc::{string::String, vec::Vec};
use bjson_core::{Result, Step};
use bjson_text::AsPath;
use core::ops::IndexMut;

/// Methods that modify a value. Except for [`take`](Self::take), they look through class names
/// and preserve them.
impl Value {
    fn untyped_mut(&mut self) -> &mut Self {
        let mut value = self;
        while let Self::Typed(typed) = value {
            value = &mut typed.1;
        }
        value
    }

    /// Returns a mutable reference to the items of an array.
    ///
    /// ```
    /// # use bjson_value::value;
    /// let mut sizes = value!([1, 2]);
    /// sizes.as_array_mut().unwrap().push(3.into());
    /// assert_eq!(sizes, value!([1, 2, 3]));
    /// ```
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Self>> {
        if let Self::Array(items) = self.untyped_mut() { Some(items) } else { None }
    }

    /// Returns a mutable reference to the members of an object whose keys are all strings.
    ///
    /// ```
    /// # use bjson_value::value;
    /// let mut order = value!({ "id": 7, "coupon": null });
    /// order.as_object_mut().unwrap().retain(|(_, value)| !value.is_null());
    /// assert_eq!(order, value!({ "id": 7 }));
    /// ```
    pub fn as_object_mut(&mut self) -> Option<&mut Vec<(String, Self)>> {
        if let Self::Object(members) = self.untyped_mut() { Some(members) } else { None }
    }

    /// Returns a mutable reference to the value of the first member with this key.
    ///
    /// ```
    /// # use bjson_value::value;
    /// let mut order = value!({ "paid": false });
    /// *order.get_mut("paid").unwrap() = true.into();
    /// assert_eq!(order["paid"], true);
    /// ```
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

    /// Returns a mutable reference to the value at a path like `$.a[2]`.
    ///
    /// # Errors
    /// If the path is malformed.
    ///
    /// # Examples
    /// ```
    /// # use bjson_value::value;
    /// let mut order = value!({ "lines": [{ "count": 1 }] });
    /// if let Some(count) = order.path_mut("$.lines[#-1].count")? {
    ///     *count = 2.into();
    /// }
    /// assert_eq!(order["lines"][0]["count"], 2);
    /// # Ok::<(), bjson_core::Error>(())
    /// ```
    pub fn path_mut(&mut self, path: impl AsPath) -> Result<Option<&mut Self>> {
        Ok(path.as_path()?.steps().iter().try_fold(self, |value, step| {
            if let Step::Key(key) = step {
                return value.get_mut(key);
            }
            let index = value.index_of(step)?;
            value.as_array_mut()?.get_mut(index)
        }))
    }

    /// Sets a member and returns its previous value. A new member is added at the end. If this
    /// value is null, it becomes an object first. If the key is repeated, only the first member
    /// with that key is kept.
    ///
    /// # Panics
    /// If the value is neither an object nor null.
    ///
    /// # Examples
    /// ```
    /// # use bjson_value::value;
    /// let mut order = value!({ "id": 7 });
    /// assert_eq!(order.insert("paid", true), None);
    /// assert_eq!(order.insert("id", 8), Some(value!(7)));
    /// assert_eq!(order, value!({ "id": 8, "paid": true }));
    /// ```
    #[track_caller]
    pub fn insert(&mut self, key: impl AsRef<str>, value: impl Into<Self>) -> Option<Self> {
        let key = key.as_ref();
        let is_new = self.get(key).is_none();
        let old = core::mem::replace(&mut self[key], value.into());
        self.remove_after(key, 1);
        (!is_new).then_some(old)
    }

    /// Removes every member with this key, and returns the value of the first. The remaining
    /// members keep their order. Returns `None` if there is no such member or this value is not
    /// an object.
    ///
    /// ```
    /// # use bjson_value::value;
    /// let mut order = value!({ "id": 7, "note": "gift", "paid": true });
    /// assert_eq!(order.remove("note"), Some(value!("gift")));
    /// assert_eq!(order.remove("note"), None);
    /// assert_eq!(order, value!({ "id": 7, "paid": true }));
    /// ```
    pub fn remove(&mut self, key: &str) -> Option<Self> {
        let first = self.get_mut(key)?.take();
        self.remove_after(key, 0);
        Some(first)
    }

    /// Removes the members with this key, except for the first `kept` of them.
    fn remove_after(&mut self, key: &str, kept: usize) {
        let mut seen = 0;
        let mut stays = |has_key: bool| {
            seen += usize::from(has_key);
            !has_key || seen <= kept
        };
        let object = self.untyped_mut();
        match object {
            Self::Object(members) => members.retain(|member| stays(member.0 == key)),
            // It becomes an `Object` if only strings are left as keys.
            Self::Map(members) => {
                *object =
                    members.drain(..).filter(|member| stays(member.0.is_named(key))).collect();
            }
            _ => {}
        }
    }

    /// Takes the value out, and leaves null in its place.
    ///
    /// ```
    /// # use bjson_value::value;
    /// let mut order = value!({ "tags": ["gift"] });
    /// assert_eq!(order["tags"].take(), value!(["gift"]));
    /// assert_eq!(order, value!({ "tags": null }));
    /// ```
    pub fn take(&mut self) -> Self {
        core::mem::take(self)
    }
}

/// Appends the member if it is missing. If the value is null, it becomes an object first.
///
/// # Panics
/// If the value is neither an object nor null. [`Value::get_mut`] never panics.
impl IndexMut<&str> for Value {
    #[track_caller]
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
        let Some(member) = self.get_mut(key) else { panic!("{kind} has no member {key:?}") };
        member
    }
}

/// # Panics
/// If there is no such item. [`Value::as_array_mut`] never panics.
impl IndexMut<usize> for Value {
    #[track_caller]
    fn index_mut(&mut self, index: usize) -> &mut Self {
        let kind = self.kind();
        let item = self.as_array_mut().and_then(|items| items.get_mut(index));
        let Some(item) = item else { panic!("{kind} has no item {index}") };
        item
    }
}
