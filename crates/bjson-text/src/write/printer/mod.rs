//! A JSON writer that uses wrappers for the values that JSON cannot represent.

mod sink;

use super::look_alikes::Suspects;
use super::plain::Plain;
use crate::Mode;
use alloc::{string::String, vec::Vec};
use bjson_core::{Buffer, Capabilities, Result};
use bjson_types::Adapter;

/// A [`Sink`](bjson_core::Sink) that writes compact JSON. The output is typed JSON if `TYPED` is
/// true, and relaxed or plain JSON otherwise.
#[derive(Debug)]
pub struct Printer<const TYPED: bool> {
    plain: Plain,
    /// True if the types that JSON lacks are written as wrappers. Otherwise they are rejected.
    has_wrappers: bool,
    /// See [`name_non_finite`](Self::name_non_finite).
    names_non_finite: bool,
    /// The number of objects started so far. Each object is identified by its number.
    objects: usize,
    /// The upcoming objects that must be written as `$map`, in reverse order.
    maps: Vec<usize>,
    /// The objects that have been found to need a `$map`, in this pass or an earlier one.
    needed_maps: Vec<usize>,
    /// True if this pass wrote such an object without a `$map`.
    must_repeat: bool,
    suspects: Suspects,
    /// The capabilities of the writer that the text may be read back into. See [`watch`](Self::watch).
    watched: Option<Capabilities>,
    /// True if that writer would receive a bare fraction as a decimal.
    reads_decimals: bool,
    saw_look_alike: bool,
    saw_long_decimal: bool,
}

impl<const TYPED: bool> Printer<TYPED> {
    /// Creates a printer that appends to `out`, wrapped in the [`Adapter`] that handles losses. If
    /// `lossy` is true, untyped JSON uses plain substitutes instead of wrappers.
    #[inline]
    pub fn new(out: Vec<u8>, lossy: bool) -> Adapter<Self> {
        let printer = Self {
            plain: Plain(out.into()),
            has_wrappers: TYPED || !lossy,
            names_non_finite: false,
            objects: 0,
            maps: Vec::new(),
            needed_maps: Vec::new(),
            must_repeat: false,
            suspects: Suspects::default(),
            watched: None,
            reads_decimals: false,
            saw_look_alike: false,
            saw_long_decimal: false,
        };
        Adapter::new(printer, "JSON", lossy)
    }

    /// Starts watching for values that would change if the relaxed JSON were read back in
    /// [`Mode::Detect`] into a writer with these capabilities. `reads_decimals` is the value of
    /// [`Syntax::decimals`](crate::Syntax::decimals) for that read. This does not affect the
    /// output, and does nothing for typed JSON, which is never ambiguous.
    pub fn watch(&mut self, capabilities: Capabilities, reads_decimals: bool) {
        self.reads_decimals = reads_decimals;
        self.watched = Some(capabilities).filter(|_| !TYPED);
    }

    /// Returns true if [`watch`](Self::watch) saw an ordinary object that would be read as a wrapper.
    pub fn saw_look_alike(&self) -> bool {
        self.saw_look_alike
    }

    /// Returns true if [`watch`](Self::watch) saw a bare decimal that would be read back as a
    /// double with a different value.
    pub fn saw_long_decimal(&self) -> bool {
        self.saw_long_decimal
    }

    /// Like [`saw_look_alike`](Self::saw_look_alike), but for a value that was written without
    /// [`document`](Self::document) and is the only content of the buffer. Call it after each such value.
    #[doc(hidden)]
    pub fn take_look_alike(&mut self) -> bool {
        if !self.suspects.is_empty() {
            self.rewind(0);
            self.suspects.clear();
        }
        core::mem::take(&mut self.saw_look_alike)
    }

    /// Makes a printer without wrappers write NaN and infinities as strings instead of rejecting them.
    #[doc(hidden)]
    pub fn name_non_finite(&mut self) {
        self.names_non_finite = true;
    }

    /// Returns the output buffer. The caller may drain or replace its bytes between documents.
    pub fn buffer(&mut self) -> &mut Buffer {
        self.plain.0.unchecked()
    }

    /// Appends the value that `write` writes. Whether an object must be a `$map` is known only from
    /// its content, so if there is such an object, `write` is called up to two more times.
    ///
    /// # Errors
    /// Returns any error from `write`, in which case the buffer is left unchanged.
    #[inline]
    pub fn document(
        adapter: &mut Adapter<Self>,
        mut write: impl FnMut(&mut Adapter<Self>) -> Result<()>,
    ) -> Result<()> {
        let start = adapter.sink.plain.0.end();
        // A printer without wrappers never writes `$map`, so its losses never need to be restored.
        let earlier_losses = adapter.sink.has_wrappers.then(|| adapter.losses().clone());
        let written = adapter.document(|adapter| {
            loop {
                adapter.sink.objects = 0;
                write(adapter)?;
                let printer = &mut adapter.sink;
                if (!printer.must_repeat && printer.suspects.is_empty()) || !printer.rewind(start) {
                    return Ok(());
                }
                adapter.restore_losses(earlier_losses.clone().unwrap_or_default());
            }
        });
        let printer = &mut adapter.sink;
        printer.maps.clear();
        printer.needed_maps.clear();
        printer.suspects.clear();
        printer.must_repeat = false;
        // Also remove the comma after the root.
        let end = if written.is_ok() { printer.plain.0.end() - 1 } else { start };
        printer.plain.0.truncate(end);
        written
    }

    /// Returns true if the document at `start` must be written again, and prepares for that if so.
    #[cold]
    fn rewind(&mut self, start: usize) -> bool {
        // The text is not valid JSON until every object with a non-string key is written as a `$map`.
        if !self.must_repeat {
            let mode = self.watched.map_or(Mode::Strict, Mode::Detect);
            let look_alikes = self.suspects.look_alikes(&self.plain.0, start, mode);
            if !TYPED || look_alikes.is_empty() {
                self.saw_look_alike |= !look_alikes.is_empty();
                return false;
            }
            self.needed_maps.extend(look_alikes);
        }
        self.needed_maps.sort_unstable_by(|a, b| b.cmp(a));
        self.needed_maps.dedup();
        self.maps.clone_from(&self.needed_maps);
        self.suspects.clear();
        self.must_repeat = false;
        self.plain.0.truncate(start);
        true
    }

    /// Returns the JSON text of the single value that `write` writes.
    ///
    /// # Errors
    /// Returns any error from `write`.
    #[inline]
    pub fn to_string(
        capacity: usize,
        lossy: bool,
        write: impl FnMut(&mut Adapter<Self>) -> Result<()>,
    ) -> Result<String> {
        let mut adapter = Self::new(Vec::with_capacity(capacity), lossy);
        Self::document(&mut adapter, write)?;
        adapter.sink.plain.0.take()
    }
}
