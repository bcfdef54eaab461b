//! Lookups, which skip a value by its length, and the names that `inspect` shows.

use crate::read::{Reader, document_len};
use crate::{Options, wire::*};
use bjson_api::{Annotation, Codec, Describe, Navigate};
use bjson_core::{Result, Source};

impl<'de> Navigate<'de> for Reader<'de> {
    const NAME: &'static str = Options::NAME;
    const SKIPS_BY_LENGTH: bool = true;

    #[inline]
    fn open(bytes: &'de [u8]) -> Result<Self> {
        Options::new().lazy_reader(bytes)
    }

    #[inline]
    fn validate(mut self) -> Result<()> {
        self.repairs_text = false;
        self.skip()?;
        self.finish()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_unchecked(&mut self) -> Result<()> {
        let len = match self.tag {
            DOCUMENT | ARRAY | CODE_WITH_SCOPE => self.length(MIN_DOCUMENT, LENGTH)?,
            STRING | CODE | SYMBOL => self.length(1, 0)?,
            DOUBLE | INT64 | DATE => 8,
            OBJECT_ID => 12,
            DECIMAL128 => 16,
            INT32 => 4,
            BOOLEAN => 1,
            NULL => 0,
            _ => return skip_uncommon(self),
        };
        self.take(len).map(drop)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_timestamp(&mut self, key: &str) -> bool {
        self.tag == TIMESTAMP && self.enter_timestamp_member(key)
    }

    #[inline]
    fn is_at_plain_scalar(&self) -> bool {
        !matches!(self.tag, DOCUMENT | ARRAY | CODE_WITH_SCOPE)
    }

    bjson_api::renamed_methods!(pass);
}

/// Keeps the code for uncommon types out of the loop of a lookup.
#[inline(never)]
fn skip_uncommon(reader: &mut Reader<'_>) -> Result<()> {
    reader.skip()
}

impl<'de> Describe<'de> for Reader<'de> {
    fn annotate_value(&self) -> Annotation {
        name(self.tag).into()
    }

    fn annotate_key(&self, _: &usize) -> Annotation {
        "type, e_name".into()
    }

    fn claimed_len(bytes: &[u8]) -> Option<usize> {
        document_len(bytes).ok()?
    }

    bjson_api::renamed_methods!(value_note, key_note);
}
