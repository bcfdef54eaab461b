//! Following fastjson2's references within a [`Value`]. [`bjson_sharing::reference`] decides where they
//! lead, and this module gives it the positions that a `Value` lacks.

use crate::{Reader, Value};
use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};
use bjson_core::{Budget, Error, ErrorKind, Limits, Result};
use bjson_sharing::reference::{self, Destination, Layout, Move, Survey, Tolerance};
use bjson_types::{Extended, KeyText};

/// The references in a value, and where they lead. A reference is identified by its address.
#[derive(Debug)]
pub struct References<'de> {
    found: reference::References,
    positions: Positions<'de>,
    /// How far the references may expand the value.
    pub(crate) budget: Budget,
}

impl<'de> References<'de> {
    /// Finds the target of each reference in `root`.
    ///
    /// # Errors
    /// If `root` or its paths exceed a limit.
    pub fn survey(root: &'de Value, limits: &Limits) -> Result<Self> {
        let reader = Reader::new(root, limits);
        let budget = Budget::new(limits, size(root));
        let (mut positions, mut left) = (Positions::default(), budget);
        let found = Survey::of(&mut reader.clone(), &mut positions, &mut left).and_then(|survey| {
            survey.resolve(&mut reader.clone(), &mut Positions::default(), &mut left)
        });
        Ok(Self { found: found.map_err(without_position)?, positions, budget })
    }

    /// Returns the value that `reference` leads to, with its class name, or `None` if the
    /// path matches no value or several. `reference` must be part of the surveyed value,
    /// not a copy.
    pub fn target(&self, reference: &Value) -> Option<&'de Value> {
        match self.found.get(self.position(reference)) {
            (_, Destination::Value(target)) => self.value_at(target.span.start),
            _ => None,
        }
    }

    /// Returns the path of `reference`. For `#-1`, this is the earlier path that it
    /// repeats.
    pub fn path(&self, reference: &Value) -> &str {
        self.found.get(self.position(reference)).0
    }

    /// Returns true if the path of `reference` matches several elements of a set.
    pub fn is_ambiguous(&self, reference: &Value) -> bool {
        matches!(self.found.get(self.position(reference)), (_, Destination::Ambiguous))
    }

    /// See [`reference::References::follow`].
    pub(crate) fn follow(
        &self,
        reference: &Value,
        tolerance: Tolerance,
        trail: &mut Vec<usize>,
        budget: &mut Budget,
    ) -> Result<Move<'_>> {
        let at = self.position(reference);
        self.found.follow(at, tolerance, trail, budget).map_err(without_position)
    }

    fn position(&self, reference: &Value) -> usize {
        self.positions.references.get(&address(reference)).copied().unwrap_or(usize::MAX)
    }

    pub(crate) fn value_at(&self, position: usize) -> Option<&'de Value> {
        let values = &self.positions.values;
        values.binary_search_by_key(&position, |value| value.0).ok().map(|index| values[index].1)
    }
}

/// Removes the offset from a limit error, since a position in a `Value` would mean nothing
/// to the user.
fn without_position(error: Error) -> Error {
    if let ErrorKind::Limit(limit) = error.kind() { limit.exceeded() } else { error }
}

fn address(value: &Value) -> usize {
    core::ptr::from_ref(value).addr()
}

pub(crate) fn is_reference(value: &Value) -> bool {
    matches!(value, Value::Extended(scalar) if matches!(**scalar, Extended::Reference(_)))
}

/// Assigns each value approximately the offset that it would have when encoded.
#[derive(Debug, Default)]
struct Positions<'de> {
    /// Every value with its position, in document order.
    values: Vec<(usize, &'de Value)>,
    /// The position of the reference at each address.
    references: BTreeMap<usize, usize>,
    end: usize,
}

impl<'de> Layout<'de, Reader<'de>> for Positions<'de> {
    fn start(&mut self, reader: &Reader<'de>) -> usize {
        let (start, value) = (self.end, reader.peek());
        self.values.push((start, value));
        if is_reference(value) {
            self.references.insert(address(value), start);
        }
        self.end += 1 + own_len(value);
        start
    }

    fn end(&self, _: &Reader<'de>) -> usize {
        self.end
    }

    fn skip(&mut self, _: &mut Reader<'de>) -> Result<bool> {
        Ok(false)
    }

    fn key_names(&mut self, reader: &mut Reader<'de>) -> Result<[Option<String>; 2]> {
        let text = reader.peek().key_text();
        Ok([text.as_deref().and_then(KeyText::java_spelling), text])
    }
}

/// Returns the approximate encoded size of `root`, in bytes.
fn size(root: &Value) -> usize {
    let (mut size, mut pending) = (0, vec![root]);
    while let Some(value) = pending.pop() {
        size += 1 + own_len(value);
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(members) => pending.extend(members.iter().map(|member| &member.1)),
            Value::Map(pairs) => pending.extend(pairs.iter().flat_map(|pair| [&pair.0, &pair.1])),
            Value::Typed(labelled) | Value::CodeWithScope(labelled) => pending.push(&labelled.1),
            _ => {}
        }
    }
    size
}

/// Returns the length of a value's own text and bytes, not counting nested values.
fn own_len(value: &Value) -> usize {
    match value {
        Value::String(text) => text.len(),
        Value::Object(members) => members.iter().map(|(key, _)| key.len()).sum(),
        Value::Map(pairs) => pairs.iter().filter_map(|(key, _)| key.as_str()).map(str::len).sum(),
        Value::Typed(labelled) | Value::CodeWithScope(labelled) => labelled.0.len(),
        Value::Extended(scalar) => match &**scalar {
            Extended::Binary(binary) => binary.bytes.len(),
            Extended::BigInt(integer) => integer.as_signed_bytes_be().len(),
            Extended::BigDecimal(decimal) => decimal.unscaled.as_signed_bytes_be().len(),
            Extended::ZonedDateTime(zoned) => zoned.zone.len(),
            Extended::Regex(regex) => regex.pattern.len() + regex.options.len(),
            Extended::DbPointer(pointer) => pointer.namespace.len(),
            Extended::Code(text) | Extended::Symbol(text) | Extended::Reference(text) => text.len(),
            _ => 0,
        },
        _ => 0,
    }
}
