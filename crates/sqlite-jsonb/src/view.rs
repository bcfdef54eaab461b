//! Lookups, which skip an element by its length, and the names that `inspect` shows.

use crate::{Options, read::Reader, read::check_root, wire::*};
use bjson_api::{Annotation, Codec, Describe, Navigate};
use bjson_core::{Error, Result, Source};

impl Reader<'_> {
    /// Returns the first key equal to `key`, searching from the member at `at` to
    /// the end of `inside`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find_key(
        &self,
        inside: &[u8],
        mut at: usize,
        key: &str,
    ) -> Result<Option<Element>> {
        while at < inside.len() {
            let label = Element::read(inside, at)?;
            let is_equal = match label.kind {
                TEXT | TEXTRAW => label.len() == key.len() && self.payload(label) == key.as_bytes(),
                _ => self.any_key(at, false)?.text() == Some(key),
            };
            if is_equal {
                return Ok(Some(label));
            }
            at = Element::read(inside, label.end)?.end;
        }
        Ok(None)
    }
}

/// Skips `count` elements starting at `at` and returns the new offset, or `None` if
/// `inside` has too few.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn skip_items(inside: &[u8], mut at: usize, count: usize) -> Result<Option<usize>> {
    for _ in 0..count {
        if at == inside.len() {
            return Ok(None);
        }
        at = Element::read(inside, at)?.end;
    }
    Ok(Some(at))
}

impl<'de> Navigate<'de> for Reader<'de> {
    const NAME: &'static str = Options::NAME;
    const SKIPS_BY_LENGTH: bool = true;

    #[inline]
    fn open(bytes: &'de [u8]) -> Result<Self> {
        Options::new().lazy_reader(bytes)
    }

    #[inline]
    fn validate(mut self) -> Result<()> {
        // `json_valid(x, 8)` treats text as invalid JSONB.
        if self.text.take().is_some() {
            self.inside = self.input;
            let checked = check_root(self.input).and_then(|()| self.validate());
            return checked.map_err(refusal_of_text);
        }
        self.strict = true;
        self.skip()?;
        self.finish()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_unchecked(&mut self) -> Result<()> {
        match (Element::within(self.inside, self.at), &mut self.text) {
            (Some(element), _) => self.at = element.end,
            (None, Some(text)) => text.skip()?,
            (None, None) => return Err(overrun(self.at, self.inside.len())),
        }
        Ok(())
    }

    #[inline]
    fn seek_key(&mut self, _: usize, key: &str) -> Result<bool> {
        if let Some(label) = self.find_key(self.inside, self.at, key)? {
            self.at = label.end;
            return Ok(true);
        }
        self.text.as_mut().map_or(Ok(false), |text| text.seek_key(key))
    }

    #[inline]
    fn seek_index(&mut self, _: usize, index: usize) -> Result<bool> {
        if let Some(text) = &mut self.text {
            return text.seek_index(index);
        }
        let Some(at) = skip_items(self.inside, self.at, index)? else { return Ok(false) };
        self.at = at;
        Ok(at < self.inside.len())
    }

    bjson_api::renamed_methods!(pass);
}

/// Returns the error for a blob of valid JSON text, given the first error from
/// reading it as JSONB.
#[cold]
fn refusal_of_text(fault: Error) -> Error {
    // A header may end a string inside a character, but there is no text to repair.
    let fault = match fault.offset() {
        Some(at) if fault.is_invalid_text() => Error::invalid(at as usize, "a string is not UTF-8"),
        _ => fault,
    };
    fault.with_context("the blob is JSON text; as JSONB, ")
}

impl<'de> Describe<'de> for Reader<'de> {
    fn annotate_value(&self) -> Annotation {
        if self.text.is_some() { "JSON text" } else { self.next_kind().map_or("", name) }.into()
    }

    fn annotate_key(&self, _: &usize) -> Annotation {
        self.annotate_value()
    }

    fn claimed_len(bytes: &[u8]) -> Option<usize> {
        Element::claimed(bytes, 0).map(|root| root.end)
    }

    bjson_api::renamed_methods!(value_note, key_note);
}
