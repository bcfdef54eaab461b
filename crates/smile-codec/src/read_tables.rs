//! The tables of shared names and shared values, as a reader fills them.

use crate::wire::SLOTS;
use alloc::{boxed::Box, collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use bjson_core::{Budget, Error, Result, text};
use core::ops::Range;

/// The number of slots by which a table grows at a time.
const GROWTH: usize = 32;

/// A string from the input.
#[derive(Clone, Debug)]
pub(crate) enum Text<'de> {
    Valid(&'de str),
    /// Text whose invalid bytes have been replaced with U+FFFD.
    Repaired(Arc<str>),
}

/// A table's repaired strings, indexed by slot. The slots themselves contain an empty string.
type Repairs = Option<Arc<BTreeMap<usize, Arc<str>>>>;

/// Returns `None`. Being cold, it turns a chain of conditional moves into one predicted branch.
#[cold]
#[inline]
fn uncommon<T>() -> Option<T> {
    None
}

fn record_repair(repairs: &mut Repairs, slot: usize, repaired: Arc<str>) {
    Arc::make_mut(repairs.get_or_insert_default()).insert(slot, repaired);
}

/// The table used to read one document. It borrows its strings.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadTable<'de> {
    pub(crate) is_on: bool,
    /// The first slots, which earlier documents of the stream have filled.
    carried: &'de [Box<str>],
    /// The slots after those.
    own: Vec<&'de str>,
    repairs: Repairs,
}

impl<'de> ReadTable<'de> {
    #[inline]
    pub(crate) fn new(is_on: bool) -> Self {
        Self { is_on, ..Self::default() }
    }

    fn len(&self) -> usize {
        self.carried.len() + self.own.len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn add(&mut self, text: &'de str) {
        if self.is_on {
            if self.own.len() == self.own.capacity() || self.len() == SLOTS {
                self.make_room();
            }
            self.own.push(text);
        }
    }

    pub(crate) fn add_text(&mut self, text: &Text<'de>) {
        match text {
            Text::Valid(text) => self.add(text),
            Text::Repaired(text) if self.is_on => {
                self.add("");
                let slot = self.len() - 1;
                record_repair(&mut self.repairs, slot, text.clone());
            }
            Text::Repaired(_) => {}
        }
    }

    #[inline(never)]
    fn make_room(&mut self) {
        if self.len() == SLOTS {
            self.carried = &[];
            self.own.clear();
            self.repairs = None;
        }
        match self.own.capacity() {
            // This is about 60 instructions shorter than growing an empty `Vec`.
            0 => self.own = Vec::with_capacity(GROWTH),
            _ => self.own.reserve(GROWTH),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stored(&self, slot: usize) -> Option<&'de str> {
        match self.own.get(slot.wrapping_sub(self.carried.len())) {
            Some(text) => Some(text),
            None => self.carried.get(slot).map(|text| &**text),
        }
    }

    /// Returns the string in `slot` if it is valid and short enough not to count against the
    /// expansion limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_get(&self, slot: usize) -> Option<&'de str> {
        let text = self.stored(slot)?;
        if (1..=Budget::FREE_LEN).contains(&text.len()) { Some(text) } else { uncommon() }
    }

    /// Returns the string in `slot`, for the reference at offset `at`. `what` is "name" or "value".
    pub(crate) fn get(&self, slot: usize, what: &str, at: usize) -> Result<Text<'de>> {
        if let Some(repaired) = self.repairs.as_ref().and_then(|repairs| repairs.get(&slot)) {
            return Ok(Text::Repaired(repaired.clone()));
        }
        let count = self.len();
        self.stored(slot).map(Text::Valid).ok_or_else(|| match self.is_on {
            true => Error::invalid(
                at,
                format_args!("{what} reference {slot} but only {count} {what}s are defined"),
            ),
            false => Error::invalid(
                at,
                format_args!("found a {what} reference, but the header turns shared {what}s off"),
            ),
        })
    }
}

/// The table of a stream. It owns its strings, since the bytes of earlier documents are gone.
#[derive(Clone, Debug, Default)]
pub(crate) struct StreamTable {
    /// The slots as they were before the current document.
    before: Vec<Box<str>>,
    repairs: Repairs,
    /// The byte ranges of the strings that the current document adds.
    added: Vec<Range<usize>>,
    /// True if the current document has filled the table, which resets it.
    is_emptied: bool,
    doubt: Option<Doubt>,
}

/// What is still known about a table after a damaged document, which may have added different
/// strings from the ones it appears to add.
#[derive(Clone, Copy, Debug)]
struct Doubt {
    /// How many slots were filled before the damage.
    known: usize,
    /// The maximum number of extra strings that the writer's table may have compared with ours.
    unseen: usize,
}

impl StreamTable {
    /// Returns the initial table for reading the current document.
    pub(crate) fn lend(&self, is_on: bool) -> ReadTable<'_> {
        ReadTable { is_on, carried: &self.before, own: Vec::new(), repairs: self.repairs.clone() }
    }

    fn kept(&self) -> &[Box<str>] {
        if self.is_emptied { &[] } else { &self.before }
    }

    pub(crate) fn add(&mut self, span: Range<usize>) {
        if self.kept().len() + self.added.len() == SLOTS {
            self.is_emptied = true;
            self.added.clear();
        }
        self.added.push(span);
    }

    /// Records that the current document is damaged, and has added up to `unseen` unknown strings.
    pub(crate) fn distrust(&mut self, unseen: usize) {
        let known = self.kept().len();
        let doubt = self.doubt.get_or_insert(Doubt { known, unseen: 0 });
        doubt.unseen = doubt.unseen.saturating_add(unseen);
    }

    /// Returns true if, because of damage, `slot` may contain a different string from the one
    /// the writer put there. This applies to every slot once the writer may have filled and
    /// reset its table.
    #[inline]
    pub(crate) fn is_in_doubt(&self, slot: usize) -> bool {
        self.doubt.is_some_and(|Doubt { known, unseen }| {
            let filled = self.before.len() + self.added.len();
            slot >= known || self.is_emptied || filled.saturating_add(unseen) > SLOTS
        })
    }

    /// Returns the length of the string in `slot` if an earlier document added it, and 0
    /// otherwise.
    #[inline]
    pub(crate) fn carried_len(&self, slot: usize) -> usize {
        match self.kept().get(slot).map(|text| text.len()) {
            Some(0) => {
                self.repairs.as_ref().and_then(|all| all.get(&slot)).map_or(0, |text| text.len())
            }
            len => len.unwrap_or(0),
        }
    }

    /// Copies the strings that `document`, the current one, has added.
    pub(crate) fn commit(&mut self, document: &[u8]) {
        if core::mem::take(&mut self.is_emptied) {
            self.doubt = self.doubt.map(|doubt| Doubt { known: 0, ..doubt });
            self.before.clear();
            self.repairs = None;
        }
        for span in self.added.drain(..) {
            let bytes = document.get(span).unwrap_or_default();
            let valid = text::check(bytes);
            if valid.is_none() {
                let repaired = String::from_utf8_lossy(bytes).into();
                record_repair(&mut self.repairs, self.before.len(), repaired);
            }
            self.before.push(valid.unwrap_or_default().into());
        }
    }
}
