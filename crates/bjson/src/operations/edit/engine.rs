//! Exposes each format's edit support as a trait object.

use crate::dialect::{Dialect, Wrappers};
use crate::dispatch::{Reader, Variant, with_codec};
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Error, ErrorKind, Format, Options, Result};
use bjson_api::edit::{Job, Outcome, apply_to_text, wrap_longs};
use bjson_api::{Editable, Framer, Navigate, ops};
use bjson_core::Encoder;

/// Edits documents that have already been checked. Each result is a self-contained document.
pub(super) trait Engine: Send + Sync {
    /// Returns a reader for an edited document.
    fn reader<'a>(&self, edited: &'a [u8]) -> Result<Reader<'a>>;

    /// Applies `job` to the document in `bytes`. `reader` must be positioned before its root.
    fn apply<'a>(
        &self,
        reader: &Reader<'a>,
        bytes: &'a [u8],
        job: Job<'_>,
    ) -> Result<(Vec<u8>, Outcome)>;

    /// Returns an error if a document that is an item of a root array cannot be edited
    /// independently of the other items.
    fn check_item(&self, _bytes: &[u8]) -> Result<()> {
        Ok(())
    }

    /// Returns a rewritten text for a document whose types would otherwise change when printed as
    /// JSON.
    fn respell_for_json(&self, _bytes: &[u8]) -> Result<Option<Vec<u8>>> {
        Ok(None)
    }
}

pub(super) fn new(dialect: Dialect, options: &Options) -> Box<dyn Engine> {
    with_codec!(dialect.format, options,
        codec => Box::new(Binary(codec)),
        text => Box::new(Text::new(dialect, options))
    )
}

struct Binary<C>(C);

impl<C: Editable + Variant + Send + Sync> Engine for Binary<C> {
    fn reader<'a>(&self, edited: &'a [u8]) -> Result<Reader<'a>> {
        self.0.new_reader(edited).map(C::wrap)
    }

    fn apply<'a>(
        &self,
        reader: &Reader<'a>,
        bytes: &'a [u8],
        job: Job<'_>,
    ) -> Result<(Vec<u8>, Outcome)> {
        // A document in a Smile stream can be read only with the string tables in its reader.
        let reader = C::unwrap(reader).map_or_else(|| self.0.new_reader(bytes), Ok)?;
        let switched = self.0.with_switches_of(bytes);
        let codec = switched.as_ref().unwrap_or(&self.0);
        let mut out = ops::adapter(codec, Vec::with_capacity(bytes.len() + ops::TYPICAL_SIZE));
        let outcome = codec.apply_job(reader, bytes, job, &mut out)?;
        Ok((std::mem::take(out.sink.output()), outcome))
    }
}

struct Text {
    framer: JsonFramer,
    /// Reads the shell's bare numbers as they are written, so that a new number does not inherit a
    /// type from them.
    as_written: JsonFramer,
    wrappers: Wrappers,
}

impl Text {
    fn new(dialect: Dialect, options: &Options) -> Self {
        let format = if dialect.format == Format::Shell { Format::Json5 } else { dialect.format };
        let as_written = JsonFramer::new(Dialect { format, ..dialect }, options);
        Self { framer: JsonFramer::new(dialect, options), as_written, wrappers: dialect.wrappers }
    }
}

impl Engine for Text {
    fn reader<'a>(&self, edited: &'a [u8]) -> Result<Reader<'a>> {
        self.framer.lexer(edited, Purpose::VALUES).map(Reader::from)
    }

    fn apply<'a>(
        &self,
        _: &Reader<'a>,
        bytes: &'a [u8],
        job: Job<'_>,
    ) -> Result<(Vec<u8>, Outcome)> {
        apply_to_text(
            bytes,
            &|text| self.as_written.lexer(text, Purpose::VALUES),
            job,
            self.framer.settings(),
        )
    }

    fn check_item(&self, bytes: &[u8]) -> Result<()> {
        if self.framer.lexer(bytes, Purpose::VALUES)?.references()?.is_none() {
            return Ok(());
        }
        let cause = "a reference cannot be checked in an array that is edited item by item; \
                     edit the array as a whole, with a path that starts with $[*]";
        Err(Error::new(ErrorKind::Mismatch, cause))
    }

    fn respell_for_json(&self, bytes: &[u8]) -> Result<Option<Vec<u8>>> {
        let is_shell = self.wrappers == Wrappers::Shell;
        is_shell.then(|| wrap_longs(self.as_written.lexer(bytes, Purpose::VALUES)?)).transpose()
    }
}
