//! Evaluates filter expressions.

use super::data::{Contents, Data};
use super::readers::{Document, ROOT, Slot};
use super::syntax::*;
use super::work::CHECKS_PER_STEP;
use super::{number::Number, pattern::Pattern, walk::Walk};
use alloc::{borrow::Cow, boxed::Box, collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use bjson_core::{Kind, Result};
use core::cmp::Ordering;

/// The cost, in steps, of keeping one value in memory while two containers are compared.
const STEPS_PER_KEPT_VALUE: usize = 32;

/// A cache of results that may be needed again during one run of a query.
#[derive(Default)]
pub(super) struct Memory<'de>(Option<Box<Known<'de>>>);

#[derive(Default)]
struct Known<'de> {
    tests: BTreeMap<usize, bool>,
    operands: BTreeMap<(usize, Detail), Option<Data<'de>>>,
    /// The most recent pattern taken from the document: its text, whether it must match the whole
    /// string, and its compiled form.
    pattern: Option<(String, bool, Option<Pattern>)>,
}

/// How much of an array or an object to read. Scalars are always read in full.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Detail {
    Kind,
    Length,
    Contents,
}

/// One run of a query on a document.
pub(super) struct Evaluation<'a, 'de> {
    pub(super) document: &'a mut dyn Document<'de>,
    pub(super) memory: &'a mut Memory<'de>,
}

impl<'de> Evaluation<'_, 'de> {
    /// Returns true if `test` passes, with the value in the slot `current` as `@`.
    pub(super) fn holds(&mut self, test: &Test, current: Slot) -> Result<bool> {
        match test {
            Test::Compare(operands, comparison) => self.compare(operands, *comparison, current),
            Test::Any(tests) => self.any_gives(true, tests, current),
            Test::All(tests) => self.any_gives(false, tests, current).map(|failed| !failed),
            Test::Not(test) => self.holds(test, current).map(|holds| !holds),
            Test::Exists(nodes) => self.count(nodes, current, 1).map(|count| count > 0),
            Test::Remembered(place, test) => self.remembered_test(*place, test),
            Test::Matches(test) => self.matches(test, current),
        }
    }

    fn any_gives(&mut self, outcome: bool, tests: &[Test], current: Slot) -> Result<bool> {
        self.document.work().spend(tests.len())?;
        for test in tests {
            if self.holds(test, current)? == outcome {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn known(&mut self) -> &mut Known<'de> {
        self.memory.0.get_or_insert_default()
    }

    #[inline(never)]
    fn remembered_test(&mut self, place: usize, test: &Test) -> Result<bool> {
        if let Some(&holds) = self.known().tests.get(&place) {
            return Ok(holds);
        }
        let holds = self.holds(test, ROOT)?;
        self.known().tests.insert(place, holds);
        Ok(holds)
    }

    fn compare(&mut self, operands: &[Operand; 2], how: Comparison, current: Slot) -> Result<bool> {
        let order = match operands {
            [operand, Operand::Literal(literal)] => self.order_to(operand, literal, current)?,
            [Operand::Literal(literal), operand] => {
                self.order_to(operand, literal, current)?.map(Ordering::reverse)
            }
            _ => self.order(operands, current)?,
        };
        Ok(match how {
            Comparison::Equal => order.is_some_and(Ordering::is_eq),
            Comparison::NotEqual => !order.is_some_and(Ordering::is_eq),
            Comparison::Less => order.is_some_and(Ordering::is_lt),
            Comparison::LessOrEqual => order.is_some_and(Ordering::is_le),
            Comparison::Greater => order.is_some_and(Ordering::is_gt),
            Comparison::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        })
    }

    /// Compares an operand with a literal. This is the common case, and it does not allocate.
    #[inline]
    fn order_to(
        &mut self,
        operand: &Operand,
        literal: &Literal,
        current: Slot,
    ) -> Result<Option<Ordering>> {
        let data = match operand {
            Operand::Value(Nodes { from_root: false, route: Route::Singular(steps) }) => {
                self.document.read(current, steps)?
            }
            _ => self.value(operand, current, Detail::Kind)?,
        };
        let Some(data) = data else { return Ok(None) };
        let mut readings = literal.readings.iter();
        let reading = readings.find(|reading| reading.has_type_of(&data)).unwrap_or(&literal.data);
        let order = data.order(reading, self.document.work())?;
        if order.is_none() {
            self.document.doubts().note_unordered(&data, reading);
        }
        Ok(order)
    }

    #[inline(never)]
    fn order(&mut self, [left, right]: &[Operand; 2], current: Slot) -> Result<Option<Ordering>> {
        let mut values =
            (self.value(left, current, Detail::Kind)?, self.value(right, current, Detail::Kind)?);
        if matches!(&values, (Some(Data::Unread(left)), Some(Data::Unread(right))) if left == right)
        {
            values.0 = self.value(left, current, Detail::Contents)?;
            values.1 = self.value(right, current, Detail::Contents)?;
        }
        match values {
            (Some(left), Some(right)) => {
                let order = left.order_reading_text(&right, self.document.work())?;
                if order.is_none() {
                    self.document.doubts().note_unordered(&left, &right);
                }
                Ok(order)
            }
            // Two queries that both select nothing are equal.
            (None, None) => Ok(Some(Ordering::Equal)),
            _ => Ok(None),
        }
    }

    #[inline(never)]
    fn matches(&mut self, test: &PatternTest, current: Slot) -> Result<bool> {
        let Some(Data::Text(text)) = self.value(&test.text, current, Detail::Kind)? else {
            return Ok(false);
        };
        let pattern = match &test.pattern {
            PatternSource::Literal(pattern) => pattern.as_ref(),
            PatternSource::Document(operand) => {
                let Some(Data::Text(source)) = self.value(operand, current, Detail::Kind)? else {
                    return Ok(false);
                };
                self.compile(&source, test.whole)?;
                self.memory.0.as_ref().and_then(|known| known.pattern.as_ref()?.2.as_ref())
            }
        };
        let Some(pattern) = pattern else { return Ok(false) };
        self.document.work().spend(pattern.steps_to_match(text.len()))?;
        Ok(pattern.is_match(&text))
    }

    /// Compiles and caches a pattern from the document, unless it is already cached.
    fn compile(&mut self, source: &str, whole: bool) -> Result<()> {
        if self.known().pattern.as_ref().is_some_and(|known| known.0 == source && known.1 == whole)
        {
            return Ok(());
        }
        self.document.work().spend(Pattern::steps_to_parse(source.len()))?;
        let pattern = Pattern::new(source, whole)?;
        self.document.work().spend(pattern.as_ref().map_or(0, Pattern::steps_to_build))?;
        self.known().pattern = Some((source.into(), whole, pattern));
        Ok(())
    }

    /// Returns the value of an operand, or `None` for what the standard calls Nothing.
    fn value(
        &mut self,
        operand: &Operand,
        current: Slot,
        detail: Detail,
    ) -> Result<Option<Data<'de>>> {
        let number = |count: usize| Data::Number(Number::integer(count as i128));
        let data = match operand {
            Operand::Literal(literal) => Some(literal.data.clone()),
            Operand::Value(nodes) => self.only_value(nodes, current, detail)?,
            Operand::Count(nodes) => Some(number(self.count(nodes, current, usize::MAX)?)),
            Operand::Length(inner) => match self.value(inner, current, Detail::Length)? {
                Some(Data::Text(text)) => Some(number(text.chars().count())),
                Some(Data::Counted(len)) => Some(number(len)),
                _ => None,
            },
            Operand::Remembered(place, inner) => self.remembered_value(*place, inner, detail)?,
        };
        self.document.work().spend(data.as_ref().map_or(0, Data::steps_to_make))?;
        Ok(data)
    }

    #[inline(never)]
    fn remembered_value(
        &mut self,
        place: usize,
        operand: &Operand,
        detail: Detail,
    ) -> Result<Option<Data<'de>>> {
        if let Some(data) = self.known().operands.get(&(place, detail)) {
            return Ok(data.clone());
        }
        let data = self.value(operand, ROOT, detail)?;
        self.known().operands.insert((place, detail), data.clone());
        Ok(data)
    }

    /// Counts the values that a query selects, stopping at `enough`.
    #[inline(never)]
    fn count(&mut self, nodes: &Nodes, current: Slot, enough: usize) -> Result<usize> {
        let origin = if nodes.from_root { ROOT } else { current };
        let segments = match &nodes.route {
            Route::Singular(steps) => return Ok(self.document.has(origin, steps)?.into()),
            Route::Segments(segments) => segments,
        };
        let top = self.document.top();
        let mut walk = Walk::new(segments, origin);
        let mut count = 0;
        while count < enough && walk.next(self)?.is_some() {
            count += 1;
        }
        self.document.truncate(top);
        Ok(count)
    }

    /// Returns the value that a query selects, if it selects exactly one.
    fn only_value(
        &mut self,
        nodes: &Nodes,
        current: Slot,
        detail: Detail,
    ) -> Result<Option<Data<'de>>> {
        let origin = if nodes.from_root { ROOT } else { current };
        let top = self.document.top();
        let data = match &nodes.route {
            Route::Singular(steps) => match self.document.read(origin, steps)? {
                Some(Data::Unread(_)) if detail != Detail::Kind => {
                    self.document.push_copy(origin)?;
                    for step in steps {
                        self.document.enter(step)?;
                    }
                    Some(self.top_value(detail)?)
                }
                data => data,
            },
            Route::Segments(segments) => {
                let mut walk = Walk::new(segments, origin);
                let first = walk.next(self)?.map(|_| self.top_value(detail)).transpose()?;
                if walk.next(self)?.is_none() { first } else { None }
            }
        };
        self.document.truncate(top);
        Ok(data)
    }

    /// Reads the value in the top slot.
    fn top_value(&mut self, detail: Detail) -> Result<Data<'de>> {
        let length = match detail {
            Detail::Kind => None,
            Detail::Length => self.document.len()?,
            Detail::Contents => return self.contents(&mut Vec::new()),
        };
        match length {
            Some(len) => Ok(Data::Counted(len)),
            None => Ok(self.document.read(self.document.top(), &[])?.unwrap_or(Data::Null)),
        }
    }

    /// Reads the whole value in the top slot. `around` contains the offsets of its enclosing
    /// containers. The reader's nesting limit bounds the recursion.
    fn contents(&mut self, around: &mut Vec<usize>) -> Result<Data<'de>> {
        self.document.work().spend(STEPS_PER_KEPT_VALUE + around.len() / CHECKS_PER_STEP)?;
        let slot = self.document.top();
        self.document.push_copy(slot)?;
        let offset = self.document.resolve()?;
        let data = if let Some(levels) = around.iter().rev().position(|&open| open == offset) {
            Data::Cycle(levels)
        } else if let Some(kind) = self.document.open()? {
            around.push(offset);
            let mut values = Vec::new();
            while let Some(key) = self.next_key(kind)? {
                values.push((key, self.contents(around)?));
            }
            around.pop();
            Data::Container(Arc::new(Contents::new(kind, values)))
        } else {
            self.top_value(Detail::Kind)?
        };
        self.document.truncate(slot);
        Ok(data)
    }

    /// Moves to the next value of the open container and returns its key, which is empty for an
    /// array item.
    fn next_key(&mut self, kind: Kind) -> Result<Option<Cow<'de, str>>> {
        match kind {
            Kind::Object => self.document.next_member(),
            _ => Ok(self.document.advance(1)?.then_some("".into())),
        }
    }
}
