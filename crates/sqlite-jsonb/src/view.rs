//! Lookups, which skip an element by its length, and names for a dump.

use crate::{Options, read::Reader, wire::*};
use bjson_api::{Annotation, Codec, Describe, Navigate};
use bjson_core::{Result, Source};

impl Reader<'_> {
    /// The offsets of the key and the value of the first member with this key, in the open object.
    #[inline]
    pub(crate) fn find_member(&self, key: &str) -> Result<Option<(usize, usize)>> {
        let (inside, mut at) = (self.inside, self.at);
        while at < inside.len() {
            let label = Element::read(inside, at)?;
            let is_equal = match label.kind {
                TEXT | TEXTRAW => {
                    label.len() == key.len()
                        && inside.get(label.start..label.end) == Some(key.as_bytes())
                }
                _ => self.any_key(at, false)?.text() == Some(key),
            };
            if is_equal {
                return Ok(Some((at, label.end)));
            }
            at = Element::read(inside, label.end)?.end;
        }
        Ok(None)
    }
}

impl<'de> Navigate<'de> for Reader<'de> {
    const NAME: &'static str = Options::NAME;

    #[inline]
    fn open(bytes: &'de [u8]) -> Result<Self> {
        Options::new().lazy_reader(bytes)
    }

    #[inline]
    fn validate(mut self) -> Result<()> {
        self.strict = true;
        self.skip()?;
        self.finish()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_unchecked(&mut self) -> Result<()> {
        self.element().map(drop)
    }

    #[inline]
    fn seek_key(&mut self, _: usize, key: &str) -> Result<bool> {
        Ok(self.find_member(key)?.map(|(_, value)| self.at = value).is_some())
    }

    #[inline]
    fn seek_index(&mut self, _: usize, index: usize) -> Result<bool> {
        let (inside, mut at) = (self.inside, self.at);
        for _ in 0..index {
            if at == inside.len() {
                return Ok(false);
            }
            at = Element::read(inside, at)?.end;
        }
        self.at = at;
        Ok(at < inside.len())
    }

    bjson_api::renamed_methods!(pass);
}

impl<'de> Describe<'de> for Reader<'de> {
    fn annotate_value(&self) -> Annotation {
        self.inside.get(self.at).map_or("", |first| name(first & TYPE_MASK)).into()
    }

    fn annotate_key(&self, _: &usize) -> Annotation {
        self.annotate_value()
    }

    fn claimed_len(bytes: &[u8]) -> Option<usize> {
        Element::claimed(bytes, 0).map(|root| root.end)
    }

    bjson_api::renamed_methods!(value_note, key_note);
}
