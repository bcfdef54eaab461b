//! Edits, for every format and for JSON text.
//!
//! An edit has two steps. `plan` reads the document and decides what changes where; the meaning of
//! every edit is there, once. A writer then carries the plan out: `copy` writes the document again, `text`
//! splices JSON text, and BSON and SQLite splice their bytes in their own crates. `references` stands
//! around both steps wherever a document can refer to its own parts.

mod argument;
mod change;
mod copy;
mod new;
mod plan;
mod read;
mod references;
mod rule;
mod text;
mod types;

pub use change::{Change, Child, Outcome, Within};
pub use new::New;
pub use plan::{Job, plan};
pub use references::apply_with_references;
pub use rule::{Action, Rule, Target};
pub use text::{apply_to_text, wrap_longs};

use crate::{Codec, Navigate, ops};
use alloc::vec::Vec;
use bjson_core::{Encoder, Result};
use bjson_text::{AsPath, Path};
use bjson_types::Adapter;
use bjson_value::Value;

/// One change to one place in a document. A [`Rule`] can also change many places.
///
/// Each has the meaning of the SQLite function of its name. Paths are SQLite's, like `$.a[#-1]`. If
/// several members have the same key, a path means the one that a lookup finds.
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

/// A document after an edit, and how much of it has changed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The whole document.
    pub bytes: Vec<u8>,
    /// How many values were added, removed, renamed, or replaced by a different value.
    pub changed: usize,
}

impl Edited {
    /// Whether the edit has changed anything.
    pub fn is_changed(&self) -> bool {
        self.changed > 0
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
        bytes: &'de [u8],
        edit: &Edit,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<bool> {
        let outcome = check_and_apply(self, reader, bytes, &edit.clone().into(), out)?;
        Ok(outcome.is_written)
    }

    /// Plans a job on a document that has been checked, and appends the result to `out` unless the plan
    /// is empty.
    #[doc(hidden)]
    fn apply_job<'de>(
        &self,
        reader: impl Navigate<'de>,
        _bytes: &'de [u8],
        job: Job<'_>,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<Outcome> {
        let (change, outcome) = plan(reader.clone(), job, self.settings())?;
        if outcome.is_written {
            ops::write_document(out, |out| copy::write(&mut { reader }, &change, out))?;
        }
        Ok(outcome)
    }
}

fn check_and_apply<'de, C: Editable>(
    codec: &C,
    reader: impl Navigate<'de>,
    bytes: &'de [u8],
    rule: &Rule,
    out: &mut Adapter<C::Writer>,
) -> Result<Outcome> {
    let mut checker = reader.clone();
    checker.skip()?;
    checker.finish()?;
    codec.apply_job(reader, bytes, Job { rule, items: None }, out)
}

/// An edited copy of a document that stands alone.
///
/// # Errors
/// As [`Editable::edit_document`] does.
pub fn edit_alone<C: Editable>(codec: &C, bytes: &[u8], edit: &Edit) -> Result<Vec<u8>> {
    write_alone(codec, bytes, |reader, out| codec.edit_document(reader, bytes, edit, out))
}

/// A copy of a document that stands alone, after `rule`.
///
/// # Errors
/// As [`Editable::edit_document`] does.
pub fn apply_alone<C: Editable>(codec: &C, bytes: &[u8], rule: &Rule) -> Result<Edited> {
    let mut changed = 0;
    let bytes = write_alone(codec, bytes, |reader, out| {
        let outcome = check_and_apply(codec, reader, bytes, rule, out)?;
        changed = outcome.changed;
        Ok(outcome.is_written)
    })?;
    Ok(Edited { bytes, changed })
}

/// A copy of a document that stands alone, after `rule`. A rule for one place goes through the format's
/// own [`Editable::edit_document`].
///
/// # Errors
/// As that does.
pub fn edit_places<C: Editable>(codec: &C, bytes: &[u8], rule: Rule) -> Result<Vec<u8>> {
    let edit = match (&rule.target, &rule.action) {
        (Target::Path(path), Action::Set(new)) => Edit::Set(path.clone(), new.to_value()),
        (Target::Path(path), Action::Replace(new)) => Edit::Replace(path.clone(), new.to_value()),
        (Target::Path(path), Action::Remove) => Edit::Remove(path.clone()),
        _ => return apply_alone(codec, bytes, &rule).map(|edited| edited.bytes),
    };
    edit_alone(codec, bytes, &edit)
}

/// What `write` writes, or a copy of `bytes` if it returns false.
fn write_alone<'de, C: Codec>(
    codec: &C,
    bytes: &'de [u8],
    write: impl FnOnce(C::Reader<'de>, &mut Adapter<C::Writer>) -> Result<bool>,
) -> Result<Vec<u8>> {
    let mut out = ops::adapter(codec, Vec::with_capacity(bytes.len() + ops::TYPICAL_SIZE));
    let written = codec.new_reader(bytes).and_then(|reader| write(reader, &mut out));
    if !written.map_err(|error| error.in_format(C::NAME))? {
        return Ok(bytes.into());
    }
    out.sink.end_stream();
    Ok(core::mem::take(out.sink.output()))
}
