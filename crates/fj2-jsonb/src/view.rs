//! Lookups, which must scan, and names for a dump.

use crate::{Options, read::Reader, wire::*};
use alloc::{format, vec::Vec};
use bjson_api::{Codec, Describe, Navigate, Note};
use bjson_core::Result;

impl<'de> Navigate<'de> for Reader<'de> {
    const NAME: &'static str = Options::NAME;

    #[inline]
    fn open(bytes: &'de [u8]) -> Result<Self> {
        Options::new().lazy_reader(bytes)
    }

    #[inline]
    fn settle(&mut self) -> Result<()> {
        loop {
            if self.cursor.eat(TYPED_ANY) {
                self.enter_class()?;
            } else if self.cursor.eat(REFERENCE) {
                self.jump()?;
            } else {
                // A path of its own length may well go round a cycle.
                self.following = Vec::new();
                return Ok(());
            }
        }
    }

    fn secure(&mut self) -> Result<()> {
        if self.symbols.is_heavy() { self.survey().map(drop) } else { Ok(()) }
    }
}

impl<'de> Describe<'de> for Reader<'de> {
    fn value_note(&self) -> Note {
        let mut ahead =
            Self::at_root(self.cursor.bytes, self.cursor.at, self.limits, self.external.clone());
        let Ok(tag) = ahead.cursor.byte() else { return "".into() };
        let defines =
            matches!(tag, SYMBOL | TYPED_ANY) && !ahead.cursor.peek().is_some_and(is_int32);
        let number = if defines { ahead.string().and_then(|_| ahead.int()) } else { ahead.int() };
        match (tag, number) {
            (SYMBOL | TYPED_ANY | STR_ASCII, Ok(entry @ ..0)) => {
                format!("{}, external #{}", name(tag), entry.unsigned_abs()).into()
            }
            (SYMBOL | TYPED_ANY, Ok(number)) => {
                format!("{}{} #{number}", name(tag), if defines { ", defines" } else { "" }).into()
            }
            _ => name(tag).into(),
        }
    }

    fn key_note(&self, _: &usize) -> Note {
        self.value_note()
    }

    fn prefix_name() -> &'static str {
        "length prefix"
    }
}
