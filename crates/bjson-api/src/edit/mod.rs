//! The edit engine for all formats and for JSON text.
//!
//! An edit has two steps. First, `plan` reads the document and decides what changes where. It is
//! the only module that defines what each edit means. Then a writer applies the plan: `copy`
//! rewrites the document, `text` splices JSON text, and the BSON and SQLite crates splice their own
//! bytes. If a document can contain references to its own parts, `references` wraps both steps.

mod argument;
mod change;
mod copy;
mod new;
mod plan;
mod read;
mod references;
mod rule;
#[cfg(feature = "edit-text")]
mod text;
mod types;

pub use change::{Change, Child, Outcome, Within};
pub use new::New;
#[cfg(feature = "query")]
pub use plan::Group;
pub use plan::{Job, plan};
#[cfg(feature = "query")]
pub(crate) use read::Wanted;
pub use references::apply_with_references;
pub use rule::{Action, Rule, Target};
#[cfg(feature = "edit-text")]
pub use text::{apply_to_text, wrap_longs};

use crate::{Codec, Navigate, ops};
use alloc::vec::Vec;
use bjson_core::{Encoder, Result};
use bjson_text::{AsPath, Path};
use bjson_types::Adapter;
use bjson_value::Value;

/// A change to one place in a document. To change many places at once, use a [`Rule`].
///
/// Each variant behaves like the SQLite function of the same name. Paths use SQLite's syntax, such
/// as `$.a[#-1]`. If several members have the same key, a path refers to the one that a lookup
/// finds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Sets the value at the path. Anything that is missing is created, unless the path goes
    /// through a scalar or would leave a gap after the end of an array.
    Set(Path, Value),
    /// Like `Set`, but only if the path does not exist.
    Insert(Path, Value),
    /// Like `Set`, but only if the path exists.
    Replace(Path, Value),
    /// Removes the value at the path, if there is one.
    Remove(Path),
    /// Applies the value as a merge patch (RFC 7396). An object's members are merged one by one,
    /// null removes a member, and any other value replaces the existing one.
    Patch(Value),
}

#[allow(clippy::missing_errors_doc, reason = "each fails only if the path is malformed")]
impl Edit {
    /// Creates an [`Edit::Set`] from a path or a path string.
    pub fn set(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::Set(path.as_path()?.into_owned(), value.into()))
    }

    /// Creates an [`Edit::Insert`] from a path or a path string.
    pub fn insert(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::Insert(path.as_path()?.into_owned(), value.into()))
    }

    /// Creates an [`Edit::Replace`] from a path or a path string.
    pub fn replace(path: impl AsPath, value: impl Into<Value>) -> Result<Self> {
        Ok(Self::Replace(path.as_path()?.into_owned(), value.into()))
    }

    /// Creates an [`Edit::Remove`] from a path or a path string.
    pub fn remove(path: impl AsPath) -> Result<Self> {
        Ok(Self::Remove(path.as_path()?.into_owned()))
    }

    /// Returns the edit's new value, if it has one.
    pub fn value(&self) -> Option<&Value> {
        match self {
            Self::Set(_, value) | Self::Insert(_, value) | Self::Replace(_, value) => Some(value),
            Self::Patch(value) => Some(value),
            Self::Remove(_) => None,
        }
    }
}

/// An edited document, with the number of changes that were made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The whole document.
    pub bytes: Vec<u8>,
    /// The number of values that were added, removed, renamed or replaced by a different value.
    pub changed: usize,
}

impl Edited {
    /// Returns true if the edit changed anything.
    pub fn is_changed(&self) -> bool {
        self.changed > 0
    }
}

/// A format whose documents can be edited.
pub trait Editable: Codec {
    /// True if the format has no class names or references, and if writing a document twice gives
    /// the same bytes as writing it once.
    #[doc(hidden)]
    const APPLIES_GROUPS: bool = false;

    /// Appends the edited document to `out` and returns true. If the edit changes nothing, this may
    /// append nothing and return false instead. `reader` must be positioned at the root of `bytes`.
    ///
    /// # Errors
    /// If the document is malformed, the edit is rejected, or the format cannot store the new
    /// value. In that case nothing is appended.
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

    /// Plans a job on a validated document, and appends the result to `out` unless the plan is
    /// empty.
    #[doc(hidden)]
    fn apply_job<'de>(
        &self,
        reader: impl Navigate<'de>,
        bytes: &'de [u8],
        job: Job<'_>,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<Outcome> {
        let (change, outcome) = plan(reader.clone(), job, self.settings())?;
        if outcome.is_written {
            ops::write_document(out, |out| self.write_change(reader, bytes, &change, out))?;
        }
        Ok(outcome)
    }

    /// Like [`apply_job`](Self::apply_job) for several rules, each of which has one of the `outcomes`.
    /// Returns whether a document was appended, or `None` if the rules must be applied one by one.
    #[cfg(feature = "query")]
    #[doc(hidden)]
    fn apply_group<'de>(
        &self,
        reader: impl Navigate<'de>,
        bytes: &'de [u8],
        group: &Group,
        outcomes: &mut [Outcome],
        out: &mut Adapter<Self::Writer>,
    ) -> Option<Result<bool>> {
        if !Self::APPLIES_GROUPS || self.settings().lossy {
            return None;
        }
        Some(match group.plan(reader.clone(), self.settings(), outcomes)? {
            Change::Keep => Ok(false),
            change => {
                ops::write_document(out, |out| self.write_change(reader, bytes, &change, out))
                    .map(|()| true)
            }
        })
    }

    /// Writes the root value of a document with a change made.
    #[doc(hidden)]
    fn write_change<'de>(
        &self,
        mut reader: impl Navigate<'de>,
        _bytes: &'de [u8],
        change: &Change<'_>,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<()> {
        copy::write(&mut reader, change, out)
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

/// Returns an edited copy of a standalone document.
///
/// # Errors
/// The same as for [`Editable::edit_document`].
pub fn edit_alone<C: Editable>(codec: &C, bytes: &[u8], edit: &Edit) -> Result<Vec<u8>> {
    write_alone(codec, bytes, |reader, out| codec.edit_document(reader, bytes, edit, out))
}

/// Applies `rule` to a copy of a standalone document.
///
/// # Errors
/// The same as for [`Editable::edit_document`].
pub fn apply_alone<C: Editable>(codec: &C, bytes: &[u8], rule: &Rule) -> Result<Edited> {
    let mut changed = 0;
    let bytes = write_alone(codec, bytes, |reader, out| {
        let outcome = check_and_apply(codec, reader, bytes, rule, out)?;
        changed = outcome.changed;
        Ok(outcome.is_written)
    })?;
    Ok(Edited { bytes, changed })
}

/// Applies `rule` to a copy of a standalone document. A rule that sets, replaces or removes a
/// single value uses the format's own [`Editable::edit_document`].
///
/// # Errors
/// The same as for [`Editable::edit_document`].
pub fn edit_places<C: Editable>(codec: &C, bytes: &[u8], rule: Rule) -> Result<Vec<u8>> {
    let edit = match (&rule.target, &rule.action) {
        (Target::Path(path), Action::Set(new)) => Edit::Set(path.clone(), new.to_value()),
        (Target::Path(path), Action::Replace(new)) => Edit::Replace(path.clone(), new.to_value()),
        (Target::Path(path), Action::Remove) => Edit::Remove(path.clone()),
        _ => return apply_alone(codec, bytes, &rule).map(|edited| edited.bytes),
    };
    edit_alone(codec, bytes, &edit)
}

/// Returns the output of `write`, or a copy of `bytes` if `write` returns false.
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
