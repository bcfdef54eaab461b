//! The reader.

use crate::wire::*;
use bjson_core::{
    Depth, Error, Escapes, Key, Limit, Limits, Literal, Next, Notation, Number, Quirks, Result,
    Source, Visit, text,
};
use bjson_text::number::{self, Parts};
use bjson_text::string::{self, Scratch};

/// Reads one JSONB blob.
#[derive(Clone, Debug)]
pub struct Reader<'de> {
    pub(crate) input: &'de [u8],
    /// The input up to the end of the innermost open container. No element may leave it.
    pub(crate) inside: &'de [u8],
    pub(crate) at: usize,
    depth: Depth,
    most_digits: usize,
    /// Whether to refuse what `json_valid` refuses, although it can be read.
    pub(crate) strict: bool,
    scratch: Scratch,
}

impl<'de> Reader<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(input: &'de [u8], limits: &Limits) -> Result<Self> {
        let end = Element::claimed(input, 0).map_or(input.len() + 1, |root| root.end);
        if end > input.len() {
            return Err(Error::truncated(0, end, input.len()));
        }
        let (depth, most_digits) = (Depth(limits.depth), limits.digits);
        Ok(Self {
            input,
            inside: input,
            at: 0,
            depth,
            most_digits,
            strict: false,
            scratch: Scratch::default(),
        })
    }

    /// Moves past the next element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn element(&mut self) -> Result<Element> {
        let element = Element::read(self.inside, self.at)?;
        self.at = element.end;
        Ok(element)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_kind(&self) -> Option<u8> {
        self.inside.get(self.at).map(|first| first & TYPE_MASK)
    }

    /// Enters a container, and returns the length that `inside` has around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, container: Element) -> Result<usize> {
        self.depth.enter(container.at)?;
        // SQLite's check counts a scalar as a level too.
        if self.depth.0 == 0 && self.strict && container.len() > 0 {
            return Err(Limit::Depth.passed().at(container.start));
        }
        let outer = self.inside.len();
        (self.at, self.inside) = (container.start, &self.inside[..container.end]);
        Ok(outer)
    }

    /// Whether the open container has another element. If not, the reader leaves it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn more(&mut self, outer: usize) -> bool {
        let more = self.at < self.inside.len();
        if !more {
            self.inside = &self.input[..outer];
            self.depth.leave();
        }
        more
    }

    /// The text of an element of type TEXT.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain(&self, element: Element) -> Result<&'de str> {
        match text::plain_ascii_at(self.input, element.start, element.len()) {
            Some(ascii) => Ok(ascii),
            None => self.spelled(element.start, element.end, Escapes::None),
        }
    }

    #[inline(never)]
    fn spelled(&self, start: usize, end: usize, escapes: Escapes) -> Result<&'de str> {
        let payload = self.input.get(start..end).unwrap_or_default();
        match string::first_fault(payload, escapes) {
            Some(fault) => Err(Error::invalid(
                start + fault,
                "this byte may not stand in a string of its type",
            )),
            None => text::beyond_ascii(payload, start),
        }
    }

    /// The text of an element of type TEXTJ or TEXT5.
    #[inline]
    fn literal(&self, element: Element) -> Result<Literal<'de>> {
        let escapes = if element.kind == TEXTJ { Escapes::Json } else { Escapes::Json5 };
        self.spelled(element.start, element.end, escapes).map(|raw| Literal { raw, escapes })
    }

    fn payload(&self, element: Element) -> &'de [u8] {
        self.input.get(element.start..element.end).unwrap_or_default()
    }

    /// The number of an element of type INT, if it is short and positive.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn natural(&self, element: Element) -> Option<Parts<'de>> {
        Parts::natural(self.input, element.start..element.end)
    }

    /// The number of an element of type INT or FLOAT, if it is short.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn short(&self, element: Element) -> Option<Parts<'de>> {
        Parts::short(self.input, element.start..element.end).filter(|parts| fills(parts, element))
    }

    /// The next element, if it has this type and is all there. With no error of its own, a short cut is
    /// small enough for serde's code to inline.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ahead(&self, kind: u8) -> Option<Element> {
        Element::claimed(self.inside, self.at)
            .filter(|next| next.kind == kind && next.end <= self.inside.len())
    }

    /// Apart from containers, so that a debug build does not hold its frame for each level.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scalar<V: Visit<'de, Self>>(&mut self, element: Element, visit: V) -> Result<V::Out> {
        let is_one_byte = element.end == element.at + 1;
        match element.kind {
            NULL if is_one_byte => visit.null(),
            TRUE | FALSE if is_one_byte => visit.bool(element.kind == TRUE),
            INT if let Some(parts) = self.natural(element) => {
                parts.visit(element.start, self.most_digits, visit)
            }
            INT | FLOAT if let Some(parts) = self.short(element) => {
                parts.visit(element.start, self.most_digits, visit)
            }
            TEXT => {
                let literal = Literal { raw: self.plain(element)?, escapes: Escapes::None };
                string::visit(literal, &mut self.scratch, visit)
            }
            _ => self.uncommon(element.at, visit),
        }
    }

    #[inline(never)]
    fn uncommon<V: Visit<'de, Self>>(&mut self, at: usize, visit: V) -> Result<V::Out> {
        let element = Element::read(self.inside, at)?;
        let text = self.payload(element);
        match element.kind {
            NULL | TRUE | FALSE if self.strict => {
                Err(Error::invalid(at, "null, true and false must be one byte"))
            }
            NULL => visit.null(),
            TRUE | FALSE => visit.bool(element.kind == TRUE),
            INT | FLOAT => match Parts::scan(self.input, element.start..element.end) {
                Some(parts) if fills(&parts, element) => {
                    parts.visit(element.start, self.most_digits, visit)
                }
                _ => Err(bad_number(element.start, element.kind)),
            },
            INT5 | FLOAT5 => {
                let notation = match (
                    element.kind,
                    number::scan_json5(text).filter(|found| found.0 == text.len()),
                ) {
                    (INT5, Some((_, Notation::Hex))) => Notation::StoredHex,
                    (FLOAT5, Some((_, notation @ (Notation::BarePoint | Notation::Float)))) => {
                        notation
                    }
                    _ => return Err(bad_number(element.start, element.kind)),
                };
                number::visit_uncommon(
                    Number { text, notation },
                    element.start,
                    self.most_digits,
                    visit,
                )
            }
            TEXTJ | TEXT5 => string::visit(self.literal(element)?, &mut self.scratch, visit),
            TEXTRAW => visit.borrowed_str(text::utf8(text, element.start)?),
            kind => Err(Error::invalid(at, format_args!("element type {kind} is reserved"))),
        }
    }

    /// The text of a key of any type.
    #[inline(never)]
    pub(crate) fn any_key(&self, at: usize, verbatim: bool) -> Result<Key<'de>> {
        let element = Element::read(self.inside, at)?;
        match element.kind {
            TEXT => self.plain(element).map(Key::Str),
            TEXTJ | TEXT5 => self.literal(element).map(|literal| string::key(literal, verbatim)),
            TEXTRAW => text::utf8(self.payload(element), element.start).map(Key::Str),
            kind => {
                Err(Error::invalid(at, format_args!("a key is {} instead of text", name(kind))))
            }
        }
    }
}

/// Whether the number is all of the payload, and of the element's type.
#[cfg_attr(not(debug_assertions), inline(always))]
fn fills(parts: &Parts<'_>, element: Element) -> bool {
    parts.end == element.len() && parts.is_integer() == (element.kind == INT)
}

#[cold]
fn bad_number(at: usize, kind: u8) -> Error {
    Error::invalid(at, format_args!("the payload is no {} number", name(kind)))
}

impl<'de> Source<'de> for Reader<'de> {
    /// The length that `inside` has around the container.
    type Frame = usize;

    const QUIRKS: Quirks = Quirks::JSON;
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
        Ok(self.more(*outer))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_key(&mut self, outer: &mut usize) -> Result<Next<'de>> {
        match self.next_kind() {
            Some(TEXT) => self.element().and_then(|element| self.plain(element)).map(Next::Key),
            _ if self.more(*outer) => Ok(Next::Other),
            _ => Ok(Next::End),
        }
    }

    fn other_key(&mut self, _: &mut usize, verbatim: bool) -> Result<Option<Key<'de>>> {
        let at = self.element()?.at;
        self.any_key(at, verbatim).map(Some)
    }

    #[inline]
    fn take_null(&mut self) -> Result<bool> {
        if self.next_kind() == Some(NULL) { self.element().map(|_| true) } else { Ok(false) }
    }

    #[inline]
    fn offset(&self) -> Option<usize> {
        Some(self.at)
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        if self.at < self.input.len() { Err(Error::trailing(self.at)) } else { Ok(()) }
    }

    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        if self.next_kind() != Some(TEXT) {
            return Ok(None);
        }
        self.element().and_then(|element| self.plain(element)).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        let Some(&first @ (TRUE | FALSE)) = self.inside.get(self.at) else { return Ok(None) };
        self.at += 1;
        Ok(Some(first == TRUE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        let Some(element) = self.ahead(INT) else { return Ok(None) };
        Ok(self
            .natural(element)
            .and_then(|parts| parts.to_i64())
            .inspect(|_| self.at = element.end))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        let Some(element) = self.ahead(FLOAT) else { return Ok(None) };
        Ok(self
            .short(element)
            .and_then(|parts| parts.quick_f64())
            .inspect(|_| self.at = element.end))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_array(&mut self) -> Result<Option<usize>> {
        if self.next_kind() != Some(ARRAY) {
            return Ok(None);
        }
        self.element().and_then(|element| self.enter(element)).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_object(&mut self) -> Result<Option<usize>> {
        if self.next_kind() != Some(OBJECT) {
            return Ok(None);
        }
        self.element().and_then(|element| self.enter(element)).map(Some)
    }
}
