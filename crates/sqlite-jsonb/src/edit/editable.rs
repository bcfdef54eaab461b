//! Implements the edits that all formats share. An edit that SQLite also supports
//! uses our version of the corresponding SQLite function, so that it produces the
//! same bytes.

use crate::wire::*;
use crate::{Edit, Options};
use alloc::{borrow::Cow, vec::Vec};
use bjson_api::deps::types::Adapter;
use bjson_api::edit::{Action, Change, Job, New, Outcome, Rule, Target, Within, plan};
use bjson_api::{Codec, Editable, Navigate, ops};
use bjson_core::{Encoder, Result};

type Out = Adapter<<Options as Codec>::Writer>;

impl Editable for Options {
    fn edit_document<'de>(
        &self,
        _: impl Navigate<'de>,
        blob: &'de [u8],
        edit: &Edit,
        out: &mut Out,
    ) -> Result<bool> {
        let edited = Editor { options: self, rule: &edit.clone().into(), out }.as_sqlite(blob)?;
        out.sink.output().extend(edited.iter().flatten());
        Ok(true)
    }

    fn apply_job<'de>(
        &self,
        _: impl Navigate<'de>,
        blob: &'de [u8],
        job: Job<'_>,
        out: &mut Out,
    ) -> Result<Outcome> {
        let repaired = self.repair(blob)?;
        let (change, mut outcome) = plan(self.new_reader(&repaired)?, job, &self.settings)?;
        let mut editor = Editor { options: self, rule: job.rule, out };
        let mut edited = Vec::with_capacity(repaired.len());
        match (&change, job.items) {
            (Change::Within(array), Some(_)) => {
                editor.container(&repaired, array, Editor::document, &mut edited)
            }
            _ => editor.document(&repaired, &change, &mut edited),
        }?;
        outcome.count_respelling(edited != *repaired);
        outcome.is_written = edited != blob;
        if outcome.is_written {
            out.sink.output().extend_from_slice(&edited);
        }
        Ok(outcome)
    }
}

struct Editor<'a> {
    options: &'a Options,
    rule: &'a Rule,
    /// New values are encoded through it, so that their losses are counted there.
    out: &'a mut Out,
}

/// A function that appends an element with a change applied.
type WriteElement<'a> = fn(&mut Editor<'a>, &[u8], &Change<'_>, &mut Vec<u8>) -> Result<()>;

impl<'a> Editor<'a> {
    fn encode(&mut self, value: &New) -> Result<Cow<'a, [u8]>> {
        let is_argument = self.rule.action.value().is_some();
        if let (Some(encoded), true) = (&self.rule.encoded_value, is_argument) {
            return Ok(encoded.into());
        }
        let start = self.out.sink.output().len();
        ops::write_document(self.out, |out| value.write(out))?;
        Ok(self.out.sink.output().split_off(start).into())
    }

    /// Returns the blob that SQLite would produce, or `None` if SQLite has no
    /// function for the rule.
    fn as_sqlite(&mut self, blob: &[u8]) -> Result<Option<Vec<u8>>> {
        #[allow(irrefutable_let_patterns, reason = "queries may be turned off")]
        let Target::Path(path) = &self.rule.target else { return Ok(None) };
        let options = self.options;
        let edited = match &self.rule.action {
            Action::Set(value) => options.set(blob, path, &self.encode(value)?),
            Action::Insert(value) => options.insert(blob, path, &self.encode(value)?),
            Action::Replace(value) => options.replace(blob, path, &self.encode(value)?),
            Action::Remove => options.remove(blob, path),
            Action::Patch(patch) => options.patch(blob, &self.encode(patch)?),
            Action::Rename(_) | Action::MapStrings(_) => return Ok(None),
        };
        edited.map(Some)
    }

    /// Appends the edited form of the value that the rule's `$` refers to.
    fn document(&mut self, blob: &[u8], change: &Change<'_>, to: &mut Vec<u8>) -> Result<()> {
        let edited = if let Change::Keep = change { None } else { self.as_sqlite(blob)? };
        match edited {
            Some(edited) => to.extend_from_slice(&edited),
            None => self.element(blob, change, to)?,
        }
        Ok(())
    }

    fn element(&mut self, element: &[u8], change: &Change<'_>, to: &mut Vec<u8>) -> Result<()> {
        match change {
            Change::Put(new) => to.extend_from_slice(&self.encode(new)?),
            Change::Within(within) => self.container(element, within, Self::element, to)?,
            _ => to.extend_from_slice(element),
        }
        Ok(())
    }

    /// Appends the edited form of the container in `bytes`. Rules that reach this
    /// point never add members or items.
    fn container(
        &mut self,
        bytes: &[u8],
        within: &Within<'_>,
        write: WriteElement<'a>,
        to: &mut Vec<u8>,
    ) -> Result<()> {
        let container = Element::read(bytes, 0)?;
        let (header_at, mut at) = (to.len(), container.start);
        for change in within.each_change() {
            if at == container.end {
                break;
            }
            let key_end = if container.kind == OBJECT { Element::read(bytes, at)?.end } else { at };
            let end = Element::read(bytes, key_end)?.end;
            if !matches!(change, Change::Remove) {
                match change.parts().0 {
                    Some(key) => to.extend_from_slice(&self.encode(key)?),
                    None => to.extend_from_slice(&bytes[at..key_end]),
                }
                write(self, &bytes[key_end..end], change.parts().1, to)?;
            }
            at = end;
        }
        let len = to.len() - header_at;
        check_size(len)?;
        // As in SQLite, a container whose length stays the same keeps its header.
        let width = if len == container.len() { container.start } else { header_len(len) };
        to.splice(
            header_at..header_at,
            header(container.kind, len, width)[..width].iter().copied(),
        );
        Ok(())
    }
}
