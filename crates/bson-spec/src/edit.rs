//! Applies edits. Only the documents on the path to a change are parsed, and every other
//! element is copied unchanged.

use crate::{Options, read::Reader, wire::*};
use alloc::string::ToString;
use bjson_api::deps::types::Adapter;
use bjson_api::edit::{Change, Job, New, Outcome, Within, plan};
use bjson_api::{Codec, Editable, Navigate, ops};
use bjson_core::{Encoder, Loss, Result, Sink, Source, Step};

type Out = Adapter<<Options as Codec>::Writer>;
type Frame = <<Options as Codec>::Writer as Sink>::Frame;

impl Editable for Options {
    fn apply_job<'de>(
        &self,
        reader: impl Navigate<'de>,
        bytes: &'de [u8],
        job: Job<'_>,
        out: &mut Out,
    ) -> Result<Outcome> {
        let (change, outcome) = plan(reader, job, &self.settings)?;
        match &change {
            Change::Put(new) => ops::write_document(out, |out| new.write(out))?,
            Change::Within(within) => {
                let reader = &mut self.lazy_reader(bytes)?;
                ops::write_document(out, |out| Splicer { bytes, reader, out }.container(within))?
            }
            _ => {}
        }
        Ok(outcome)
    }
}

struct Splicer<'a, 'de> {
    bytes: &'de [u8],
    reader: &'a mut Reader<'de>,
    out: &'a mut Out,
}

impl Splicer<'_, '_> {
    fn offset(&self) -> usize {
        self.reader.offset().unwrap_or_default()
    }

    /// Copies the input from `start` up to `end`.
    fn copy(&mut self, start: usize, end: usize) {
        self.out.sink.buffer().put_slice(&self.bytes[start..end]);
    }

    /// Copies the next document or array and applies its changes. An array is written as
    /// if it were a document, so that its items keep their original keys.
    fn container(&mut self, within: &Within<'_>) -> Result<()> {
        if within.class.is_some() {
            return Err(Loss::ClassName.refusal());
        }
        let is_array = self.reader.tag == ARRAY;
        self.reader.tag = DOCUMENT;
        let Some(mut from) = self.reader.try_object()? else { return Ok(()) };
        let mut to = self.out.begin_object()?;
        let mut mark = self.out.mark();
        // Unchanged elements are copied in one batch, starting at this offset.
        let mut uncopied = self.offset();
        let mut kept = 0;
        for (position, change) in within.each_change().enumerate() {
            let start = self.offset();
            let Some(key) = self.reader.next_key(&mut from, false)? else {
                self.copy(uncopied, start);
                break;
            };
            let key = key.text().unwrap_or_default();
            // An item that moves up gets its new index as its key, unless its old key was
            // not its index.
            let is_renumbered = is_array && kept < position && key == position.to_string();
            if matches!(change, Change::Keep) && !is_renumbered {
                self.reader.skip_unchecked()?;
                kept += 1;
                continue;
            }
            self.copy(uncopied, start);
            if let Change::Remove = change {
                self.reader.skip_unchecked()?;
            } else {
                let index = is_renumbered.then(|| kept.to_string());
                let written = self.element(&mut to, index.as_deref().unwrap_or(key), change);
                let step = || if is_array { Step::Index(kept) } else { Step::Key(key.into()) };
                self.out.track_path(written, &mut mark, step)?;
                kept += 1;
            }
            uncopied = self.offset();
        }
        self.append(&mut to, within, kept)?;
        self.out.sink.end_object(to)
    }

    /// Writes the element whose value comes next, under `key` unless the change renames
    /// it.
    fn element(&mut self, to: &mut Frame, key: &str, change: &Change<'_>) -> Result<()> {
        let (tag, tag_at) = (self.reader.tag, self.out.sink.buffer().end());
        let (new_key, change) = change.parts();
        match new_key {
            Some(key) => key.write_key(to, self.out),
            None => self.out.key(to, key),
        }?;
        match change {
            Change::Put(new) => {
                return self.reader.skip_unchecked().and_then(|()| new.write(self.out));
            }
            Change::Within(within) => self.container(within)?,
            _ => {
                let start = self.offset();
                self.reader.skip_unchecked()?;
                // Null has no payload, so it works as a placeholder for any value.
                self.out.null()?;
                self.copy(start, self.offset());
            }
        }
        self.out.sink.buffer().patch(tag_at, [tag]);
        Ok(())
    }

    /// Writes the new elements, which follow the `kept` existing ones.
    #[inline(never)]
    fn append(&mut self, to: &mut Frame, within: &Within<'_>, kept: usize) -> Result<()> {
        let mut mark = self.out.mark();
        for (index, (key, value)) in (kept..).zip(&within.added) {
            match key {
                Some(key) => key.write_key(to, self.out),
                None => self.out.key(to, &index.to_string()),
            }?;
            let written = value.write(self.out);
            let step = || key.as_ref().map_or(Step::Index(index), New::step);
            self.out.track_path(written, &mut mark, step)?;
        }
        Ok(())
    }
}
