//! Exposes each format's edit support as a trait object.

use crate::dialect::{Dialect, Wrappers};
use crate::dispatch::{Reader, Variant, with_codec};
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Error, ErrorKind, Format, Losses, Options, Result};
use bjson_api::edit::{Job, Outcome, apply_to_text, wrap_longs};
use bjson_api::{Editable, Framer, Navigate, ops};
use bjson_core::Encoder;
use bjson_text::TypedLexer;
use bjson_types::Adapter;
use std::any::Any;

/// What to do in one pass over a document.
#[derive(Clone, Copy)]
pub(super) enum Work<'a> {
    One(Job<'a>),
    #[cfg(feature = "query")]
    Group(&'a bjson_api::edit::Group),
}

/// Where an edited document goes.
pub(super) enum Target<'a> {
    /// It becomes a self-contained document.
    Alone(&'a mut Vec<u8>, &'a mut Losses),
    /// It is appended through the adapter of a stream that has the same binary format.
    Stream(&'a mut dyn Any),
}

/// The result of a pass.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Done {
    Unchanged,
    Written,
    /// Nothing was written, because the rules of a group must be applied one by one.
    #[cfg_attr(not(feature = "query"), allow(dead_code))]
    Declined,
}

impl Done {
    fn of(is_written: bool) -> Self {
        if is_written { Self::Written } else { Self::Unchanged }
    }
}

/// Edits documents that have already been checked.
pub(super) trait Engine: Send + Sync {
    /// Returns a reader for an edited document.
    fn reader<'a>(&self, edited: &'a [u8]) -> Result<Reader<'a>>;

    /// Does `work` to the document in `bytes`, and sets one of the `outcomes` for each of its rules.
    /// `reader` must be positioned before the root.
    fn apply<'a>(
        &self,
        reader: &Reader<'a>,
        bytes: &'a [u8],
        work: Work<'_>,
        outcomes: &mut [Outcome],
        target: Target<'_>,
    ) -> Result<Done>;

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

impl<C: Editable<Writer: 'static> + Variant + Send + Sync> Engine for Binary<C> {
    fn reader<'a>(&self, edited: &'a [u8]) -> Result<Reader<'a>> {
        self.0.new_reader(edited).map(C::wrap)
    }

    fn apply<'a>(
        &self,
        reader: &Reader<'a>,
        bytes: &'a [u8],
        work: Work<'_>,
        outcomes: &mut [Outcome],
        target: Target<'_>,
    ) -> Result<Done> {
        // A document in a Smile stream can be read only with the string tables in its reader.
        let reader = C::unwrap(reader).map_or_else(|| self.0.new_reader(bytes), Ok)?;
        let switched = self.0.with_switches_of(bytes);
        let codec = switched.as_ref().unwrap_or(&self.0);
        let run = |out: &mut Adapter<C::Writer>| match work {
            Work::One(job) => {
                outcomes[0] = codec.apply_job(reader, bytes, job, out)?;
                Ok(Done::of(outcomes[0].is_written))
            }
            #[cfg(feature = "query")]
            Work::Group(group) => {
                let applied = codec.apply_group(reader, bytes, group, outcomes, out);
                applied.map_or(Ok(Done::Declined), |is_written| is_written.map(Done::of))
            }
        };
        match target {
            Target::Stream(out) => run(out.downcast_mut().ok_or_else(other_format)?),
            Target::Alone(edited, losses) => {
                let mut out =
                    ops::adapter(codec, Vec::with_capacity(bytes.len() + ops::TYPICAL_SIZE));
                let done = run(&mut out)?;
                if !out.losses().is_empty() {
                    losses.merge(out.losses(), None);
                }
                std::mem::swap(edited, out.sink.output());
                Ok(done)
            }
        }
    }
}

#[cold]
fn other_format() -> Error {
    Error::new(ErrorKind::Mismatch, "an edit cannot be appended to a stream in another format")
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
        work: Work<'_>,
        outcomes: &mut [Outcome],
        target: Target<'_>,
    ) -> Result<Done> {
        match (work, target) {
            (Work::One(job), Target::Alone(edited, _)) => {
                let open: &dyn for<'t> Fn(&'t [u8]) -> Result<TypedLexer<'t>> =
                    &|text| self.as_written.lexer(text, Purpose::VALUES);
                (*edited, outcomes[0]) = apply_to_text(bytes, open, job, self.framer.settings())?;
                Ok(Done::of(outcomes[0].is_written))
            }
            #[cfg(feature = "query")]
            (Work::Group(_), _) => Ok(Done::Declined),
            (_, Target::Stream(_)) => Err(other_format()),
        }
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
