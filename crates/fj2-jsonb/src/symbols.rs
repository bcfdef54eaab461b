//! Symbol tables: the one that a document builds as it goes, and the one that both sides hold.

use crate::strings::Text;
use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};
use core::cmp::Ordering;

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

#[derive(Clone, Debug)]
struct Definition<'de> {
    number: u32,
    at: usize,
    text: Text<'de>,
}

/// The symbols that a document defines. Numbers may come in any order, and again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defined<'de> {
    /// The definitions so far. Java numbers them by their place here.
    log: Vec<Definition<'de>>,
    /// The place of each latest definition that has another number.
    irregular: BTreeMap<u32, usize>,
    /// Instead of the above, all definitions of the document by number and offset, for a reader that
    /// jumps or is copied.
    complete: Option<Arc<[Definition<'de>]>>,
}

impl<'de> Defined<'de> {
    pub(crate) fn define(&mut self, number: u32, at: usize, text: &Text<'de>) {
        if self.complete.is_some() {
            return;
        } else if number as usize == self.log.len() {
            self.irregular.remove(&number);
        } else {
            self.irregular.insert(number, self.log.len());
        }
        self.log.push(Definition { number, at, text: text.clone() });
    }

    /// What `number` stands for at offset `at`.
    #[inline]
    pub(crate) fn get(&self, number: u32, at: usize) -> Option<&Text<'de>> {
        let found = match &self.complete {
            Some(all) => {
                all[..all.partition_point(|known| (known.number, known.at) <= (number, at))].last()
            }
            None => {
                self.log.get(self.irregular.get(&number).map_or(number as usize, |&place| place))
            }
        };
        found.filter(|definition| definition.number == number).map(|definition| &definition.text)
    }

    /// Whether a copy of this table takes too long to make one for each value.
    pub(crate) fn is_heavy(&self) -> bool {
        self.log.len() > 64
    }

    /// The table for any place in a document, from that of a reader at its end.
    pub(crate) fn completed(mut self) -> Self {
        self.log.sort_by_key(|definition| definition.number);
        Self { complete: Some(self.log.into()), ..Self::default() }
    }
}
