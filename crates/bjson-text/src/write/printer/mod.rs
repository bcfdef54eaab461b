//! The writer of JSON with wrappers for what JSON cannot hold.

mod sink;

use super::look_alikes::Suspects;
use super::plain::Plain;
use crate::Mode;
use alloc::{string::String, vec::Vec};
use bjson_core::{Buffer, Capabilities, Result, text};
use bjson_types::Adapter;

/// A [`Sink`](bjson_core::Sink) that writes JSON with no spaces: typed JSON if `TYPED`, and else relaxed or plain.
#[derive(Debug)]
pub struct Printer<const TYPED: bool> {
    plain: Plain,
    /// Whether the types that JSON lacks get wrappers. If not, they are refused.
    has_wrappers: bool,
    /// See [`name_non_finite`](Self::name_non_finite).
    names_non_finite: bool,
    /// How many objects have begun. Each object is known by its number.
    objects: usize,
    /// The objects to write as `$map` that have not begun, the next one last.
    maps: Vec<usize>,
    /// The objects that have turned out to need a `$map`, in this pass or an earlier one.
    needed_maps: Vec<usize>,
    /// Whether this pass has written such an object without one.
    must_repeat: bool,
    suspects: Suspects,
    /// The writer that may read the text back, for [`watch`](Self::watch).
    watched: Option<Capabilities>,
    /// Whether that writer gets a bare fraction as a decimal.
    reads_decimals: bool,
    saw_look_alike: bool,
    saw_long_decimal: bool,
}

impl<const TYPED: bool> Printer<TYPED> {
    /// A printer that appends to `out`, behind its adapter. With `lossy`, JSON that is not typed
    /// has plain stand-ins instead of wrappers.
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

    /// Looks out for what relaxed JSON cannot say to a writer with these capabilities, should the text be
    /// read back in [`Mode::Detect`]. `reads_decimals` is the [`Syntax::decimals`](crate::Syntax::decimals)
    /// of that reading. The text stays the same. Typed JSON has no such case.
    pub fn watch(&mut self, capabilities: Capabilities, reads_decimals: bool) {
        self.reads_decimals = reads_decimals;
        self.watched = Some(capabilities).filter(|_| !TYPED);
    }

    /// Whether [`watch`](Self::watch) has seen an ordinary object that reads back as a wrapper.
    pub fn saw_look_alike(&self) -> bool {
        self.saw_look_alike
    }

    /// Whether [`watch`](Self::watch) has seen a bare decimal that reads back as a double of another value.
    pub fn saw_long_decimal(&self) -> bool {
        self.saw_long_decimal
    }

    /// The same for a value that was written without [`document`](Self::document), and is all that the
    /// buffer holds. Call it after each such value.
    #[doc(hidden)]
    pub fn take_look_alike(&mut self) -> bool {
        if !self.suspects.is_empty() {
            self.rewind(0);
            self.suspects.clear();
        }
        core::mem::take(&mut self.saw_look_alike)
    }

    /// Makes a printer without wrappers write NaN and the infinities as strings, instead of refusing them.
    #[doc(hidden)]
    pub fn name_non_finite(&mut self) {
        self.names_non_finite = true;
    }

    /// The buffer. Between documents the caller may drain or replace its bytes.
    pub fn buffer(&mut self) -> &mut Buffer {
        &mut self.plain.0
    }

    /// Appends the value that `write` writes. Only its content shows that an object must be a `$map`,
    /// so `write` is called again if there is such an object, at most twice.
    ///
    /// # Errors
    /// Those of `write`. The buffer is then as it was.
    #[inline]
    pub fn document(
        adapter: &mut Adapter<Self>,
        mut write: impl FnMut(&mut Adapter<Self>) -> Result<()>,
    ) -> Result<()> {
        let start = adapter.sink.plain.0.reclaim();
        // A printer without wrappers has no `$map`, and so never needs its losses put back.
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
        // The comma after the root goes too.
        let end = if written.is_ok() { printer.plain.0.end() - 1 } else { start };
        printer.plain.0.truncate(end);
        written
    }

    /// Decides whether the document that begins at `start` must be written again, and prepares that.
    #[cold]
    fn rewind(&mut self, start: usize) -> bool {
        // Until every key that is no string has its `$map`, the text is no JSON that can be read.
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

    /// The text of the one value that `write` writes.
    ///
    /// # Errors
    /// Those of `write`.
    #[inline]
    pub fn to_string(
        capacity: usize,
        lossy: bool,
        write: impl FnMut(&mut Adapter<Self>) -> Result<()>,
    ) -> Result<String> {
        let mut adapter = Self::new(Vec::with_capacity(capacity), lossy);
        Self::document(&mut adapter, write)?;
        text::into_string(core::mem::take(adapter.sink.plain.0.lend()))
    }
}
