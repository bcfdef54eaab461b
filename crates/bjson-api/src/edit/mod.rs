//! The five edits of SQLite, for any format.
//!
//! `apply` has their meaning, once, for anything that is a [`Tree`]. A format that has no better way
//! edits its document as a `Value`, which `value` makes a tree.

mod apply;
mod value;

pub use apply::Tree;
pub use value::edit_as_value;

use crate::{Codec, Navigate, ops};
use alloc::vec::Vec;
use bjson_core::Result;
use bjson_text::{AsPath, Path};
use bjson_types::Adapter;
use bjson_value::Value;

/// One change to a document, made once for any number of documents.
///
/// Each has the meaning of the SQLite function of its name. Paths are SQLite's, like `$.a[#-1]`; of
/// several members with one key, they mean the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Puts the value at the path. What is absent is created, unless the path leads through a scalar
    /// or beyond the place after an array's end.
    Set(Path, Value),
    /// As `Set`, but only if the path is absent.
    Insert(Path, Value),
    /// As `Set`, but only if the path is present.
    Replace(Path, Value),
    /// Removes the value at the path, if there is one.
    Remove(Path),
    /// Merges the value in, by RFC 7396: an object's members are merged one by one, null removes a
    /// member, and anything else replaces what is there.
    Patch(Value),
}

#[allow(clippy::missing_errors_doc, reason = "each fails only if the path is malformed")]
impl Edit {
    /// [`Edit::Set`], from a path or its text.
    pub fn set(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::Set(path.as_path()?.into_owned(), value.into()))
    }

    /// [`Edit::Insert`], from a path or its text.
    pub fn insert(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::Insert(path.as_path()?.into_owned(), value.into()))
    }

    /// [`Edit::Replace`], from a path or its text.
    pub fn replace(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::Replace(path.as_path()?.into_owned(), value.into()))
    }

    /// [`Edit::Remove`], from a path or its text.
    pub fn remove(path: impl AsPath) -> Result<Self> {
        Ok(Self::Remove(path.as_path()?.into_owned()))
    }

    /// The value that the edit brings in.
    pub fn value(&self) -> Option<&Value> {
        match self {
            Self::Set(_, value) | Self::Insert(_, value) | Self::Replace(_, value) => Some(value),
            Self::Patch(value) => Some(value),
            Self::Remove(_) => None,
        }
    }
}

/// A format whose documents can be edited.
pub trait Editable: Codec {
    /// Appends the edited document to `out` and returns true. If the edit changes nothing, it may
    /// append nothing and return false instead. `reader` stands before the root of `bytes`.
    ///
    /// # Errors
    /// If the document is malformed, the edit is refused, or the format cannot hold the new value.
    /// Nothing is appended then.
    fn edit_document<'de>(
        &self,
        reader: impl Navigate<'de>,
        _bytes: &'de [u8],
        edit: &Edit,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<bool> {
        let depth = self.settings().limits.depth;
        edit_as_value(reader, self.settings(), out, |document| edit.apply(document, depth))
    }
}

/// An edited copy of a document that stands alone.
///
/// # Errors
/// As [`Editable::edit_document`] does.
pub fn edit_alone<C: Editable>(codec: &C, bytes: &[u8], edit: &Edit) -> Result<Vec<u8>> {
    let mut out = ops::adapter(codec, Vec::with_capacity(bytes.len() + ops::TYPICAL_SIZE));
    let edited = codec
        .new_reader(bytes)
        .and_then(|reader| codec.edit_document(reader, bytes, edit, &mut out));
    if !edited.map_err(|error| error.in_format(C::NAME))? {
        return Ok(bytes.into());
    }
    bjson_core::Encoder::end_stream(&mut out.sink);
    Ok(core::mem::take(bjson_core::Encoder::output(&mut out.sink)))
}
