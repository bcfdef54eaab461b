//! The reader: SQLite's [`Source`]. This file has the fast paths, and `scalar.rs` has the rest.

use crate::scalar::{Scalar, long_constant};
use crate::text::{Text, is_ambiguous, is_clearly_jsonb};
use crate::{Options, wire::*};
use alloc::boxed::Box;
use bjson_api::Navigate;
use bjson_core::{
    Depth, Error, Escapes, Key, Kind, Limit, Limits, Literal, Loss, Next, Quirks, Result, Source,
    Visit, digits, runs, text,
};
use bjson_text::number::{self, Parts};
use bjson_text::string::{self, Scratch};
use core::num::NonZero;

/// Reads one blob: JSONB, or the JSON text that SQLite also accepts in a blob.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    pub(crate) input: &'de [u8],
    /// The input up to the end of the innermost open container. No element may extend past it.
    pub(crate) inside: &'de [u8],
    pub(crate) at: usize,
    depth: Depth,
    max_digits: usize,
    /// True if input that `json_valid` rejects is an error, even when it could be read.
    pub(crate) strict: bool,
    /// True if invalid UTF-8 is repaired. This has no effect when `strict` is set.
    pub(crate) repairs_text: bool,
    /// The reason for the U+FFFD in the most recently repaired key.
    key_repair: Loss,
    scratch: Scratch,
    /// Present if the input is JSON text. `inside` is then empty, so that every fast path finds no
    /// element and falls back to this. Reading JSONB thus needs no check for text at each value.
    pub(crate) text: Option<Box<Text<'de>>>,
}

/// Checks that the root element is complete and that SQLite would treat it as JSONB.
#[inline]
pub(crate) fn check_root(input: &[u8]) -> Result<()> {
    match Element::claimed(input, 0) {
        None => Err(Error::truncated(0, input.len() + 1, input.len())),
        Some(root) if root.end > input.len() => Err(Error::truncated(0, root.end, input.len())),
        Some(root) if root.kind <= FALSE && root.len() > 0 => Err(long_constant(0)),
        Some(_) => Ok(()),
    }
}

/// Returns the text in a blob that is not clearly JSONB, or `None` if the blob should be read as
/// JSONB anyway.
#[cold]
#[inline(never)]
fn text_or_root<'de>(input: &'de [u8], options: &Options) -> Result<Option<Box<Text<'de>>>> {
    let limits = &options.settings.limits;
    let text = if options.text_blobs { Text::in_blob(input, limits)? } else { None };
    if text.is_none() {
        let reader = Reader::of_jsonb(input, limits)?;
        // Malformed text could be mistaken for JSONB if the usual errors were tolerated here.
        if is_ambiguous(input) {
            reader.validate()?;
        }
    }
    Ok(text)
}

impl<'de> Reader<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(input: &'de [u8], options: &Options) -> Result<Self> {
        let text = if is_clearly_jsonb(input) { None } else { text_or_root(input, options)? };
        let reader = Self::at_root(input, text, &options.settings.limits);
        Ok(Self { repairs_text: options.settings.lossy, ..reader })
    }

    /// Creates a reader that never treats its input as text.
    pub(crate) fn of_jsonb(input: &'de [u8], limits: &Limits) -> Result<Self> {
        check_root(input)?;
        Ok(Self::at_root(input, None, limits))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at_root(input: &'de [u8], text: Option<Box<Text<'de>>>, limits: &Limits) -> Self {
        Self {
            input,
            inside: if text.is_some() { &input[..0] } else { input },
            at: 0,
            depth: Depth(limits.depth),
            max_digits: limits.digits,
            strict: false,
            repairs_text: false,
            key_repair: Loss::LoneSurrogate,
            scratch: Scratch::default(),
            text,
        }
    }

    /// Moves past the next element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn element(&mut self) -> Result<Element> {
        let element = match (Element::within(self.inside, self.at), &mut self.text) {
            (Some(element), _) => element,
            (None, None) => return Err(overrun(self.at, self.inside.len())),
            (None, Some(text)) => Element::empty(text.open()?),
        };
        self.at = element.end;
        Ok(element)
    }

    /// Returns the type of the next value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn next_kind(&self) -> Option<u8> {
        match self.inside.get(self.at) {
            Some(first) => Some(first & TYPE_MASK),
            None => self.text.as_deref().map(Text::next_kind),
        }
    }

    /// Returns the next element if it has this type and is complete.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ahead(&self, kind: u8) -> Option<Element> {
        match Element::short(kind, self.inside, self.at) {
            None if self.inside.get(self.at).is_some_and(|first| first & TYPE_MASK == kind) => {
                let (start, end) = long_payload(self.inside, self.at)?;
                Some(Element { kind, at: self.at, start, end: end.get() })
            }
            short => short,
        }
    }

    /// Enters a container, and returns the previous length of `inside` so that it can be restored.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, container: Element) -> Result<usize> {
        self.depth.enter(container.at)?;
        // SQLite's check counts a scalar as a level too.
        if self.depth.0 == 0 && self.strict && container.len() > 0 {
            return Err(Limit::Depth.exceeded().at(container.start));
        }
        let outer = self.inside.len();
        self.at = container.start;
        self.inside = &self.inside[..container.end];
        Ok(outer)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_enter(&mut self, kind: u8) -> Result<Option<usize>> {
        // The call handles the last level too, which keeps its errors out of every caller.
        match Element::short(kind, self.inside, self.at).filter(|_| self.depth.0 > 1) {
            Some(container) => self.enter(container).map(Some),
            None if self.next_kind() == Some(kind) => self.enter_any().map(Some),
            None => Ok(None),
        }
    }

    /// Enters a container that is large, deep, damaged or in JSON text.
    #[inline(never)]
    fn enter_any(&mut self) -> Result<usize> {
        let container = self.element()?;
        self.enter(container)
    }

    /// Consumes a null that has a long header or is in JSON text.
    #[cold]
    #[inline(never)]
    fn take_uncommon_null(&mut self) -> Result<bool> {
        let is_null = self.next_kind() == Some(NULL);
        if is_null {
            self.skip_unchecked()?;
        }
        Ok(is_null)
    }

    /// Leaves a container. `outer` is the length to restore `inside` to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave(&mut self, outer: usize) {
        self.inside = &self.input[..outer];
        self.depth.leave();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn payload(&self, element: Element) -> &'de [u8] {
        self.input.get(element.start..element.end).unwrap_or_default()
    }

    /// Returns the text of a TEXT element, if it is valid.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain(&self, element: Element) -> Option<&'de str> {
        text::plain_ascii_at(self.input, element.start, element.len())
            .or_else(|| plain_beyond_ascii(self.payload(element)))
    }

    /// Parses an INT element, if it is short and positive.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn natural(&self, element: Element) -> Option<Parts<'de>> {
        Parts::natural(self.input, element.start..element.end)
    }

    /// Parses an INT element, if it is short.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn short_integer(&self, element: Element) -> Option<Parts<'de>> {
        Parts::short(self.input, element.start..element.end)
            .filter(|parts| parts.end == element.len() && parts.is_integer())
    }

    /// Parses a FLOAT element, if it is short and has no exponent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fraction(&self, element: Element) -> Option<Parts<'de>> {
        Parts::fraction(self.input, element.start..element.end)
    }

    /// Visits a scalar. This is a separate function so that in a debug build its large stack frame is
    /// not repeated for each level of nesting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scalar<V: Visit<'de, Self>>(&mut self, element: Element, visit: V) -> Result<V::Out> {
        let is_one_byte = element.end == element.at + 1;
        match element.kind {
            NULL if is_one_byte => return visit.null(),
            TRUE | FALSE if is_one_byte => return visit.bool(element.kind == TRUE),
            // Use a separate call for each kind of number, so that the compiler specialises it.
            INT => {
                if let Some(parts) = self.natural(element) {
                    return parts.visit(element.start, self.max_digits, visit);
                } else if let Some(parts) = self.short_integer(element) {
                    return parts.visit(element.start, self.max_digits, visit);
                }
            }
            FLOAT => {
                if let Some(parts) = self.fraction(element) {
                    return parts.visit(element.start, self.max_digits, visit);
                }
            }
            TEXT => {
                if let Some(raw) = self.plain(element) {
                    let literal = Literal { raw, escapes: Escapes::None };
                    return string::visit(literal, &mut self.scratch, visit);
                }
            }
            _ => {}
        }
        self.uncommon(element.at, visit)
    }

    #[cold]
    #[inline(never)]
    fn uncommon<V: Visit<'de, Self>>(&mut self, at: usize, visit: V) -> Result<V::Out> {
        match self.any_scalar(at)? {
            Scalar::Null => visit.null(),
            Scalar::Bool(value) => visit.bool(value),
            Scalar::Standard(parts, at) => parts.visit(at, self.max_digits, visit),
            Scalar::Number(value, at) => number::visit_uncommon(value, at, self.max_digits, visit),
            Scalar::Literal(literal) => string::visit(literal, &mut self.scratch, visit),
            Scalar::Raw(text) => visit.borrowed_str(text),
            Scalar::Repaired(text) => visit.invalid_text(&text),
        }
    }
}

/// Returns the start and the end of the payload of the element at `at`, whatever its header.
#[cold]
#[inline(never)]
fn long_payload(inside: &[u8], at: usize) -> Option<(usize, NonZero<usize>)> {
    Element::within(inside, at)
        .and_then(|element| Some((element.start, NonZero::new(element.end)?)))
}

/// Parses the element at `at` if it is a short FLOAT, and returns its value and its end.
#[cfg_attr(not(debug_assertions), inline(always))]
fn short_float(inside: &[u8], at: usize) -> Option<(f64, usize)> {
    let Element { start, end, .. } = Element::short(FLOAT, inside, at)?;
    Some((digits::fraction(&inside[..end], start)?, end))
}

#[inline(never)]
fn plain_beyond_ascii(payload: &[u8]) -> Option<&str> {
    if runs::plain_len::<false>(payload) < payload.len() { None } else { text::check(payload) }
}

impl<'de> Source<'de> for Reader<'de> {
    /// The length to restore `inside` to when the container ends.
    type Frame = usize;

    const QUIRKS: Quirks =
        Quirks::NONE.with_textual().with_exact_fractions().with_types(&[Kind::Decimal]);
    const PLAIN_KEYS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let element = self.element()?;
        match element.kind {
            ARRAY => self.enter(element).and_then(|frame| visit.array(self, frame)),
            OBJECT => self.enter(element).and_then(|frame| visit.object(self, frame)),
            _ => self.scalar(element, visit),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_item(&mut self, outer: &mut usize) -> Result<bool> {
        if self.at < self.inside.len() {
            return Ok(true);
        }
        match &mut self.text {
            None => self.leave(*outer),
            Some(text) => {
                if text.next_item()? {
                    return Ok(true);
                }
                self.depth.leave();
            }
        }
        Ok(false)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, outer: &mut usize) -> Result<Next<'de>> {
        if self.at >= self.inside.len() && self.text.is_none() {
            self.leave(*outer);
            return Ok(Next::End);
        }
        Ok(self.try_str()?.map_or(Next::Other, Next::Key))
    }

    fn other_key(&mut self, _: &mut usize, verbatim: bool) -> Result<Option<Key<'de>>> {
        let Some(text) = &mut self.text else {
            let element = self.element()?;
            let key = self.any_key(element.at, verbatim)?;
            if let Key::Repaired(_) = key {
                let is_utf8 = text::check(self.payload(element)).is_some();
                self.key_repair = if is_utf8 { Loss::LoneSurrogate } else { Loss::InvalidText };
            }
            return Ok(Some(key));
        };
        let key = text.next_key(verbatim)?;
        if key.is_none() {
            self.depth.leave();
        }
        Ok(key)
    }

    fn key_repair(&self) -> Loss {
        self.key_repair
    }

    fn repair_text(&mut self, on: bool) -> bool {
        core::mem::replace(&mut self.repairs_text, on)
    }

    fn is_past_invalid_text(&self) -> bool {
        true
    }

    fn give_up(&mut self) {
        self.at = self.inside.len();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_null(&mut self) -> Result<bool> {
        match self.inside.get(self.at) {
            Some(&NULL) => self.at += 1,
            Some(first) if first & TYPE_MASK != NULL => return Ok(false),
            _ => return self.take_uncommon_null(),
        }
        Ok(true)
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        // The callers make this same comparison, so the common case costs nothing more.
        if self.at < self.inside.len() {
            return Some(self.at);
        }
        self.text.as_ref().map_or(Some(self.at), |text| text.lexer.offset())
    }

    /// Counts the items of a short array by their lengths, which costs less than growing a `Vec`.
    #[inline(never)]
    fn count_items(&self, _: &usize) -> Option<usize> {
        const MOST: usize = 64;
        let mut end = Element::within(self.inside, self.at)?.end;
        if (self.inside.len() - self.at) / MOST > end - self.at {
            return None;
        }
        for count in 1..MOST {
            if end == self.inside.len() {
                return Some(count);
            }
            end = Element::claimed(self.inside, end)?.end;
        }
        None
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        match &mut self.text {
            Some(text) => text.lexer.finish(),
            None if self.at < self.input.len() => Err(Error::trailing(self.at)),
            None => Ok(()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        let Some(element) = self.ahead(TEXT) else { return Ok(None) };
        Ok(self.plain(element).inspect(|_| self.at = element.end))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        let Some(&first @ (TRUE | FALSE)) = self.inside.get(self.at) else { return Ok(None) };
        self.at += 1;
        Ok(Some(first == TRUE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        let Some(Element { start, end, .. }) = Element::short(INT, self.inside, self.at) else {
            return Ok(None);
        };
        Ok(digits::integer(&self.inside[..end], start).inspect(|_| self.at = end))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        let Some((value, end)) = short_float(self.inside, self.at) else { return Ok(None) };
        self.at = end;
        Ok(Some(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_doubles<const N: usize>(&mut self) -> Option<[f64; N]> {
        let Element { start: mut at, end, .. } = Element::short(ARRAY, self.inside, self.at)?;
        let mut doubles = [0.0; N];
        for double in &mut doubles {
            (*double, at) = short_float(&self.inside[..end], at)?;
        }
        // A strict reader counts the items as another level.
        (at == end && self.depth.0 > 1).then_some(doubles).inspect(|_| self.at = end)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_array(&mut self) -> Result<Option<usize>> {
        self.try_enter(ARRAY)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_object(&mut self) -> Result<Option<usize>> {
        self.try_enter(OBJECT)
    }
}
