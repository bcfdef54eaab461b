//! Lookups, which use binary search for keys and index arrays directly, and the names that
//! `inspect` shows.

use crate::read::{Frame, Reader};
use crate::{Options, index::Index, wire::*};
use alloc::{format, string::String, vec::Vec};
use bjson_api::{Annotation, Codec, Describe, Navigate};
use bjson_core::{Result, Source};
use core::{cmp::Ordering, ops::Range};

impl<'de> Navigate<'de> for Reader<'de> {
    const NAME: &'static str = Options::NAME;
    const IS_INDEXED: bool = true;

    #[inline]
    fn open(bytes: &'de [u8]) -> Result<Self> {
        Options::new().lazy_reader(bytes)
    }

    #[inline]
    fn validate(mut self) -> Result<()> {
        if core::mem::take(&mut self.index.repairs_text) {
            self.index.check()?;
        }
        self.skip()?;
        self.finish()
    }

    #[inline]
    fn skip_unchecked(&mut self) -> Result<()> {
        Ok(())
    }

    fn prepare_iteration(&mut self) -> Result<()> {
        if !self.is_tree && self.entry.tag() == CONTAINER {
            self.index.check_subtree(self.entry.payload(), self.at, self.depth, self.root_depth)?;
            self.is_tree = true;
        }
        Ok(())
    }

    /// Probes the same members as YDB, so it finds the same member when a key is repeated.
    #[inline]
    fn seek_key(&mut self, frame: Frame, key: &str) -> Result<bool> {
        let (mut low, mut beyond) = (0, frame.keys / WORD);
        while low < beyond {
            let middle = (low + beyond - 1) / 2;
            let at = frame.next + middle * WORD;
            let key_at = at - frame.keys;
            let probe =
                &self.index.bytes[self.index.locate(self.word(key_at).0 as usize, key_at)?];
            match compare(probe, key.as_bytes()) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => beyond = middle,
                Ordering::Equal => {
                    self.go_to(at);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    #[inline]
    fn seek_index(&mut self, frame: Frame, index: usize) -> Result<bool> {
        let is_there = self.remaining(&frame).is_some_and(|count| index < count);
        if is_there {
            self.go_to(frame.next + index * WORD);
        }
        Ok(is_there)
    }

    bjson_api::renamed_methods!(pass, secure);
}

fn annotation(name: impl Into<String>, span: Range<usize>) -> Annotation {
    Annotation { name: name.into(), span: Some(span) }
}

impl<'de> Describe<'de> for Reader<'de> {
    fn annotate_value(&self) -> Annotation {
        let (tag, target) = (self.entry.tag(), self.entry.payload());
        match tag {
            CONTAINER => {
                let kind = if self.word(target).tag() == OBJECT { "Object" } else { "Array" };
                let from =
                    if self.at == 0 { String::new() } else { format!(" from {:#x}", self.at) };
                annotation(format!("{kind}{from}"), target..target + WORD)
            }
            STRING | NUMBER => {
                annotation(format!("{} at {target:#x}", name(tag)), self.at..self.at + WORD)
            }
            _ => annotation(name(tag), self.at..self.at + WORD),
        }
    }

    fn annotate_key(&self, frame: &Frame) -> Annotation {
        let at = frame.next - frame.keys;
        annotation(format!("key at {:#x}", self.word(at).0), at..at + WORD)
    }

    fn sections(bytes: &[u8]) -> Vec<Annotation> {
        let Some(header) = Word::at(bytes, 0) else { return Vec::new() };
        let title =
            format!("header: version {}, string index at {:#x}", header.tag(), header.payload());
        let mut notes = alloc::vec![annotation(title, 0..WORD)];
        let Ok(index) = Index::new(bytes, true) else { return notes };
        if Word::at(bytes, ROOT).is_some_and(|root| root.tag() == TOP_LEVEL_SCALAR) {
            notes.push(annotation("TopLevelScalar", ROOT..ROOT + WORD));
        }
        let (count, doubles) =
            ((index.strings - index.slots) / WORD, (bytes.len() - index.numbers) / DOUBLE);
        notes.extend([
            annotation(format!("string index: count {count}"), index.slots - WORD..index.slots),
            annotation("string index: slots", index.slots..index.strings),
            annotation("string index: strings", index.strings..index.numbers),
            annotation(format!("number index: count {doubles}"), index.numbers..bytes.len()),
        ]);
        notes
    }

    bjson_api::renamed_methods!(value_note, key_note);
}
