//! The standard library's `Duration`, for a Java peer.
//!
//! serde makes it a struct of `secs` and `nanos`. Java's class has no field `secs`, so older versions
//! of fastjson2 read 1.5 seconds as 0.5. It is therefore written as the text that Java writes.

use super::compound::{Fields, Members};
use super::{Mode, Serializer, key};
use crate::duration::{FIELDS, NANOS, to_text};
use bjson_core::{Result, Sink};
use bjson_types::Adapter;
use serde::{Serialize, ser::SerializeStruct};

/// A struct of two fields named `Duration`, as long as its fields are those of the standard library's.
#[allow(missing_debug_implementations, reason = "the other containers can have none")]
pub struct MaybeDuration<'a, K: Sink> {
    outer: Serializer<'a, K>,
    /// The fields that have come, and how many they are.
    parts: [u64; 2],
    count: usize,
}

impl<'a, K: Sink> MaybeDuration<'a, K> {
    pub(super) fn new(outer: Serializer<'a, K>) -> Self {
        Self { outer, parts: [0; 2], count: 0 }
    }

    /// Takes the next field, and returns what writes the rest.
    #[inline(never)]
    pub(super) fn field<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        value: &T,
    ) -> Result<Fields<'a, K>> {
        let sizes = [size_of::<u64>(), size_of::<u32>()];
        if FIELDS.get(self.count) == Some(&name) && sizes[self.count] == size_of_val(value) {
            if let Ok(Some(Some(part))) =
                key::with_text(value, Mode(0), |text| Ok(text.parse().ok()))
            {
                self.parts[self.count] = part;
                self.count += 1;
                return Ok(Fields::Duration(Some(self)));
            }
        }
        let mut fields = self.into_plain()?;
        fields.serialize_field(name, value).map(|()| fields)
    }

    /// Writes the fields so far as those of an ordinary struct.
    fn into_plain(self) -> Result<Fields<'a, K>> {
        let mut fields = Fields::Plain(Members::open(self.outer)?);
        for (name, part) in FIELDS.into_iter().zip(self.parts).take(self.count) {
            fields.serialize_field(name, &part)?;
        }
        Ok(fields)
    }

    #[inline(never)]
    pub(super) fn close(self) -> Result<&'a mut Adapter<K>> {
        let [seconds, nanos] = self.parts.map(i128::from);
        if self.count < FIELDS.len() || nanos >= NANOS {
            return self.into_plain()?.close();
        }
        self.outer.out.str(&to_text(seconds * NANOS + nanos))?;
        Ok(self.outer.out)
    }
}
