//! Symbol tables: the one that a document builds as it goes, and the external one that both sides
//! share.

use crate::encodings::Text;
use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};
use core::cmp::Ordering;

/// The largest table that is cheap to copy along with a reader, which a `View` does for each value.
const CHEAP_TO_COPY: usize = 64;
/// The initial capacity of a table, which is enough for a few beans.
const FIRST_CAPACITY: usize = 40;

/// The external table. Its entries are sorted as Java sorts strings, and numbered from -1 down.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct External(Vec<Arc<str>>);

fn java_order(left: &str, right: &str) -> Ordering {
    left.encode_utf16().cmp(right.encode_utf16())
}

impl External {
    pub(crate) fn new(names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut entries: Vec<Arc<str>> =
            names.into_iter().map(|name| name.as_ref().into()).collect();
        entries.sort_unstable_by(|left, right| java_order(left, right));
        entries.dedup();
        Self(entries)
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn get(&self, number: i32) -> Option<Arc<str>> {
        self.0.get(usize::try_from(!number).ok()?).cloned()
    }

    pub(crate) fn number(&self, name: &str) -> Option<i32> {
        let index = self.0.binary_search_by(|entry| java_order(entry, name)).ok()?;
        i32::try_from(index).ok().map(|index| !index)
    }
}

/// The binding of a number to a text, at an offset of the document.
#[derive(Clone, Debug)]
pub(crate) struct Definition<'de> {
    pub(crate) number: u32,
    pub(crate) at: usize,
    pub(crate) text: Text<'de>,
}

/// The symbols that a document defines. Numbers may come in any order, and may be defined again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defined<'de> {
    /// The symbols from 0 up to the first gap. Documents written by Java have no gaps.
    dense: Vec<Text<'de>>,
    /// The symbols beyond that gap. `None` is cheaper to drop than an empty map.
    sparse: Option<BTreeMap<u32, Text<'de>>>,
    /// If set, replaces the two fields above with every definition in the document, sorted by
    /// number and then by offset.
    history: Option<Arc<[Definition<'de>]>>,
}

impl<'de> Defined<'de> {
    /// Creates the table for a reader that may jump to any offset, from all of the document's
    /// definitions in order.
    pub(crate) fn for_any_place(mut definitions: Vec<Definition<'de>>) -> Self {
        let is_dense = definitions.iter().zip(0..).all(|(known, place)| known.number == place);
        if is_dense && definitions.len() <= CHEAP_TO_COPY {
            let dense = definitions.into_iter().map(|known| known.text).collect();
            return Self { dense, ..Self::default() };
        }
        definitions.sort_by_key(|known| known.number);
        Self { history: Some(definitions.into()), ..Self::default() }
    }

    /// Defines a symbol if that neither allocates nor frees anything. Returns true if it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_define(&mut self, number: usize, text: &'de str) -> bool {
        if let Some(Text::Borrowed(known)) = self.dense.get_mut(number) {
            *known = text;
        } else if number == self.dense.len() && self.dense.len() != self.dense.capacity() {
            self.dense.push(Text::Borrowed(text));
        } else {
            return false;
        }
        true
    }

    pub(crate) fn define(&mut self, number: u32, text: Text<'de>) {
        if self.history.is_some() {
            return;
        }
        if let Some(known) = self.dense.get_mut(number as usize) {
            *known = text;
        } else if number as usize == self.dense.len() {
            if self.dense.is_empty() {
                self.dense = Vec::with_capacity(FIRST_CAPACITY);
            }
            self.dense.push(text);
        } else {
            self.sparse.get_or_insert_default().insert(number, text);
        }
    }

    /// Returns the text of a symbol in the common case: it is in the input, and below the first gap.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn borrowed(&self, number: usize) -> Option<&'de str> {
        match self.dense.get(number) {
            Some(&Text::Borrowed(text)) => Some(text),
            _ => None,
        }
    }

    /// Returns the text that `number` is bound to at offset `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn get(&self, number: u32, at: usize) -> Option<&Text<'de>> {
        self.dense.get(number as usize).or_else(|| self.search(number, at))
    }

    #[inline(never)]
    fn search(&self, number: u32, at: usize) -> Option<&Text<'de>> {
        let Some(history) = &self.history else { return self.sparse.as_ref()?.get(&number) };
        let later = history.partition_point(|known| (known.number, known.at) <= (number, at));
        history[..later].last().filter(|known| known.number == number).map(|known| &known.text)
    }

    /// Every number below this one is defined.
    #[inline]
    pub(crate) fn dense_len(&self) -> usize {
        self.dense.len()
    }

    /// Returns true if it would take too long to copy this table for each value.
    pub(crate) fn is_costly_to_copy(&self) -> bool {
        self.dense.len() + self.sparse.as_ref().map_or(0, BTreeMap::len) > CHEAP_TO_COPY
    }
}
