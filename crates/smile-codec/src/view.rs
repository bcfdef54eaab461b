//! Lookups, which must scan, and the names that `inspect` shows.

use crate::wire::{self, Gap, key, value};
use crate::{Options, read::Reader, skim};
use alloc::{format, string::String, vec::Vec};
use bjson_api::{Annotation, Codec, Describe, Navigate};
use bjson_core::{Next, Result, Source};

impl<'de> Navigate<'de> for Reader<'de> {
    const NAME: &'static str = wire::FORMAT_NAME;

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

    #[inline]
    fn skip_unchecked(&mut self) -> Result<()> {
        if self.values.is_on { self.skip() } else { skim::value(self) }
    }

    #[inline]
    fn seek_key(&mut self, (): (), key: &str) -> Result<bool> {
        loop {
            let is_equal = match self.try_key(&mut ())? {
                Next::Key(found) => found == key,
                Next::End => return Ok(false),
                Next::Other => skim::other_key_is(self, key)?,
            };
            if is_equal {
                return Ok(true);
            }
            self.skip_unchecked()?;
        }
    }

    #[inline]
    fn is_at_plain_scalar(&self) -> bool {
        !matches!(self.cursor.peek(), Some(value::START_ARRAY | value::START_OBJECT))
    }

    bjson_api::renamed_methods!(pass);
}

/// Returns the name of a token, followed by its slot if it is a reference.
fn annotation(name: &str, slot: Option<usize>) -> Annotation {
    slot.map_or_else(|| name.into(), |slot| format!("{name} #{slot}").into())
}

impl<'de> Describe<'de> for Reader<'de> {
    fn annotate_value(&self) -> Annotation {
        let slot = match *self.cursor.rest() {
            [token @ value::SHORT_REFERENCE..value::EMPTY_STRING, ..] => {
                Some((token - value::SHORT_REFERENCE).into())
            }
            [token @ value::LONG_REFERENCE..=value::LONG_REFERENCE_LAST, low, ..] => {
                Some(wire::long_slot(token, low))
            }
            _ => None,
        };
        annotation(self.cursor.peek().map_or("", wire::value_name), slot)
    }

    fn annotate_key(&self, (): &()) -> Annotation {
        let slot = match *self.cursor.rest() {
            [token @ key::SHORT_REFERENCE..key::SHORT_ASCII, ..] => {
                Some((token - key::SHORT_REFERENCE).into())
            }
            [token @ key::LONG_REFERENCE..key::LONG, low, ..] => Some(wire::long_slot(token, low)),
            _ => None,
        };
        annotation(self.cursor.peek().map_or("", wire::key_name), slot)
    }

    fn gap_name(gap: &[u8]) -> String {
        let Ok(Some(Gap::Header { flags })) = Gap::at(gap, 0) else { return "end marker".into() };
        let all = [
            (wire::SHARED_NAMES, ", shared names"),
            (wire::SHARED_VALUES, ", shared values"),
            (wire::RAW_BINARY, ", raw binary"),
        ];
        let set: Vec<&str> =
            all.iter().filter(|(flag, _)| flags & flag != 0).map(|(_, name)| *name).collect();
        format!("header{}", set.concat())
    }

    bjson_api::renamed_methods!(value_note, key_note);
}
