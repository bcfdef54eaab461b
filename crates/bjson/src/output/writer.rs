//! Exposes each format's writer as a trait object that takes a value and produces bytes.

use super::summary::{Summary, Warning};
use crate::dispatch::{Reader, with_codec};
use crate::fields::{self, Selection};
use crate::json_framer::Purpose;
use crate::reader::Extent;
use crate::{Format, Losses, Options, Result, Step};
use bjson_api::ops;
use bjson_core::{Buffer, Capabilities, Encoder, Sink};
use bjson_text::Printer;
use bjson_types::Adapter;
use std::any::Any;
use std::collections::BTreeSet;

/// The state that a writer has collected apart from its bytes, such as the columns of a table.
pub(crate) type State = Box<dyn Any + Send>;

/// Encodes values into a buffer. Each value becomes a document or, after
/// [`begin_array`](Self::begin_array), an item of one array.
pub(crate) trait Writer {
    fn capabilities(&self) -> Capabilities;

    /// Writes a value. Outside an array, a value that fails leaves nothing in the buffer.
    fn write(
        &mut self,
        value: &Reader<'_>,
        extent: Extent,
        selection: Option<Selection<'_>>,
    ) -> Result<()>;

    fn begin_array(&mut self) -> Result<()> {
        Ok(())
    }

    fn end_array(&mut self) -> Result<()> {
        Ok(())
    }

    fn end_stream(&mut self) {}

    fn buffer(&mut self) -> &mut Buffer;

    /// Returns the [`Adapter`] of a binary format's writer. Other writers return their buffer.
    fn adapter(&mut self) -> &mut dyn Any {
        self.buffer()
    }

    /// Returns the losses since the last call, if there were any.
    fn take_losses(&mut self) -> Option<Losses>;

    /// Returns true if a NaN was written as null since the last call without counting as a loss.
    fn take_nan_made_null(&mut self) -> bool {
        false
    }

    /// Starts watching for values that would change if the output were converted back to `source`.
    fn watch(&mut self, _source: Purpose<'_>) {}

    /// Adds warnings for the values that [`watch`](Self::watch) found.
    fn add_warnings(&self, _warnings: &mut BTreeSet<Warning>) {}

    /// Adds the warnings that were counted since the last call.
    fn add_counts(&mut self, _summary: &mut Summary) {}

    /// Starts a new input. `keeps_going` is true if more values may follow one that fails.
    fn begin_input(&mut self, _keeps_going: bool) {}

    /// Writes anything that was held back until the end of the output to the buffer.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    /// Takes the writer's state, so that it can be passed to [`append`](Self::append) on the writer
    /// of the earlier documents.
    #[cfg_attr(not(any(feature = "threads", feature = "table")), allow(dead_code))]
    fn take_state(&mut self) -> Option<State> {
        None
    }

    #[cfg(feature = "threads")]
    fn can_append(&self, _state: &State) -> bool {
        true
    }

    #[cfg(feature = "threads")]
    fn append(&mut self, _state: State) -> Result<()> {
        Ok(())
    }
}

pub(crate) fn new(format: Format, options: &Options) -> Box<dyn Writer> {
    #[cfg(feature = "table")]
    if let Some(plan) = &options.table {
        return plan.writer(options);
    }
    with_codec!(format, options,
        codec => Box::new(Binary { adapter: ops::adapter(&codec, Vec::new()), array: None }),
        text => match format {
            Format::TypedJson => Box::new(Text::<true>::new(options)),
            _ => Box::new(Text::<false>::new(options)),
        }
    )
}

/// Creates the writer for the plain JSON from which CSV cells are taken. It writes NaN and the
/// infinities as strings.
#[cfg(feature = "table")]
pub(crate) fn for_csv(options: &Options) -> Box<dyn Writer> {
    let mut text = Text::<false>::new(options);
    text.adapter.sink.name_non_finite();
    Box::new(text)
}

pub(crate) fn take_losses<K: Sink>(adapter: &mut Adapter<K>) -> Option<Losses> {
    (!adapter.losses().is_empty()).then(|| adapter.take_losses())
}

/// Returns true if the value gets a new root. A reference's path starts at the root, so it would
/// then point somewhere else.
fn has_new_root(extent: Extent, is_joined: bool) -> bool {
    extent != Extent::Document || is_joined
}

struct Text<const TYPED: bool> {
    adapter: Adapter<Printer<TYPED>>,
    /// `None` outside an array. Inside one, this is true once an item has been written.
    has_item: Option<bool>,
}

impl<const TYPED: bool> Text<TYPED> {
    fn new(options: &Options) -> Self {
        let adapter = match options.plain && !TYPED {
            true => Printer::new(Vec::new(), true).plain(options.lossy),
            false if options.lossy => Printer::new(Vec::new(), true),
            // JSON output never fails because of a type.
            false => Printer::new(Vec::new(), false).keep_cycles(),
        };
        Self { adapter, has_item: None }
    }
}

impl<const TYPED: bool> Writer for Text<TYPED> {
    /// Plain JSON reports no capabilities, so that wrappers are copied unchanged from JSON to JSON.
    fn capabilities(&self) -> Capabilities {
        if TYPED { Capabilities::ALL } else { Capabilities::NONE }
    }

    fn write(
        &mut self,
        value: &Reader<'_>,
        extent: Extent,
        mut selection: Option<Selection<'_>>,
    ) -> Result<()> {
        self.adapter.expand_references(has_new_root(extent, self.has_item.is_some()));
        self.adapter.report_unexpanded(matches!(value, Reader::Text(text) if !text.has_root()));
        let start = self.buffer().reclaim();
        if self.has_item == Some(true) {
            self.buffer().push(b',');
        }
        let copy = |out: &mut Adapter<_>| {
            if TYPED {
                fields::copy::<false, _>(value, out, extent, &mut selection)
            } else {
                fields::copy::<true, _>(value, out, extent, &mut selection)
            }
        };
        Printer::document(&mut self.adapter, copy)
            .inspect_err(|_| self.buffer().truncate(start))?;
        self.has_item = self.has_item.map(|_| true);
        Ok(())
    }

    fn begin_array(&mut self) -> Result<()> {
        self.has_item = Some(false);
        self.buffer().push(b'[');
        Ok(())
    }

    fn end_array(&mut self) -> Result<()> {
        self.buffer().push(b']');
        Ok(())
    }

    fn buffer(&mut self) -> &mut Buffer {
        self.adapter.sink.buffer()
    }

    fn take_losses(&mut self) -> Option<Losses> {
        take_losses(&mut self.adapter)
    }

    fn watch(&mut self, source: Purpose<'_>) {
        self.adapter.sink.watch(source.target_holds, source.decimals);
    }

    fn add_warnings(&self, warnings: &mut BTreeSet<Warning>) {
        let printer = &self.adapter.sink;
        warnings.extend(printer.saw_look_alike().then_some(Warning::ObjectPrintedAsWrapper));
        warnings.extend(printer.saw_long_decimal().then_some(Warning::LongDecimalPrintedBare));
        warnings.extend(self.adapter.has_kept_cycle().then_some(Warning::ReferenceFromOldRoot));
    }
}

struct Binary<K: Encoder> {
    adapter: Adapter<K>,
    /// The open array, and the number of items in it.
    array: Option<(K::Frame, usize)>,
}

impl<K: Encoder + 'static> Writer for Binary<K> {
    fn adapter(&mut self) -> &mut dyn Any {
        &mut self.adapter
    }

    fn capabilities(&self) -> Capabilities {
        self.adapter.sink.capabilities()
    }

    fn write(
        &mut self,
        value: &Reader<'_>,
        extent: Extent,
        mut selection: Option<Selection<'_>>,
    ) -> Result<()> {
        self.adapter.expand_references(has_new_root(extent, self.array.is_some()));
        let Some((frame, len)) = &mut self.array else {
            return ops::write_document(&mut self.adapter, |out| {
                fields::copy::<false, _>(value, out, extent, &mut selection)
            });
        };
        let index = *len;
        *len += 1;
        let mut mark = self.adapter.mark();
        self.adapter.sink.item(frame)?;
        let written = fields::copy::<false, _>(value, &mut self.adapter, extent, &mut selection);
        self.adapter.track_path(written, &mut mark, || Step::Index(index))
    }

    fn begin_array(&mut self) -> Result<()> {
        self.adapter.sink.begin_document();
        self.array = Some((self.adapter.begin_array(None)?, 0));
        Ok(())
    }

    fn end_array(&mut self) -> Result<()> {
        let Some((frame, _)) = self.array.take() else { return Ok(()) };
        self.adapter.document(|out| out.sink.end_array(frame))?;
        self.adapter.sink.end_document()
    }

    fn take_nan_made_null(&mut self) -> bool {
        self.adapter.take_nan_made_null()
    }

    fn end_stream(&mut self) {
        self.adapter.sink.end_stream();
    }

    fn buffer(&mut self) -> &mut Buffer {
        self.adapter.sink.buffer()
    }

    fn take_losses(&mut self) -> Option<Losses> {
        take_losses(&mut self.adapter)
    }
}
