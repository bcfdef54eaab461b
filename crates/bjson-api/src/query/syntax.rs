//! The syntax tree of a query.

use super::{data::Data, pattern::Pattern};
use alloc::{boxed::Box, string::String, vec::Vec};
use bjson_core::Step;

/// One `.name`, `[…]` or `..[…]`.
#[derive(Debug)]
pub(super) struct Segment {
    /// True if the selectors apply at every depth.
    pub(super) descends: bool,
    /// The selectors. There is always at least one.
    pub(super) selectors: Vec<Selector>,
}

#[derive(Debug)]
pub(super) enum Selector {
    /// A name or an index.
    Step(Step),
    Wildcard,
    Slice(Slice),
    Filter(Test),
}

/// `start:end:step`. A negative bound counts from the end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slice {
    pub(super) start: Option<i64>,
    pub(super) end: Option<i64>,
    pub(super) step: i64,
}

impl Slice {
    /// Returns true if the slice depends on the array's length. If not, `i64::MAX` can be used as
    /// the length.
    pub(super) fn needs_len(self) -> bool {
        [self.start, self.end, Some(self.step)].iter().flatten().any(|&part| part < 0)
    }

    /// Returns the first index that the slice selects in an array of `len` items, and the number
    /// of items selected.
    pub(super) fn first_and_count(self, len: i64) -> (i64, i64) {
        let Self { start, end, step } = self;
        let from_start = |bound: i64| if bound < 0 { len + bound } else { bound };
        let (first, distance) = if step > 0 {
            let low = start.map_or(0, from_start).clamp(0, len);
            (low, end.map_or(len, from_start).clamp(0, len) - low)
        } else {
            let high = start.map_or(len - 1, from_start).clamp(-1, len - 1);
            (high, high - end.map_or(-1, from_start).clamp(-1, len - 1))
        };
        (first, if step != 0 && distance > 0 { (distance - 1) / step.abs() + 1 } else { 0 })
    }
}

/// A query within a filter.
#[derive(Debug)]
pub(super) struct Nodes {
    /// True if it starts at `$` instead of `@`.
    pub(super) from_root: bool,
    pub(super) route: Route,
}

#[derive(Debug)]
pub(super) enum Route {
    /// A route made only of names and indexes, which selects at most one value.
    Singular(Vec<Step>),
    Segments(Vec<Segment>),
}

/// An expression that is true or false.
#[derive(Debug)]
pub(super) enum Test {
    Any(Vec<Test>),
    All(Vec<Test>),
    Not(Box<Test>),
    Exists(Nodes),
    /// An `Exists` test on a query from the root. The number is its slot in the evaluation cache.
    Remembered(usize, Box<Test>),
    Compare(Box<[Operand; 2]>, Comparison),
    /// A call to `match` or `search`.
    Matches(Box<PatternTest>),
}

#[derive(Debug)]
pub(super) struct PatternTest {
    pub(super) text: Operand,
    pub(super) pattern: PatternSource,
    /// True if the pattern must match the whole text.
    pub(super) whole: bool,
}

#[derive(Debug)]
pub(super) enum PatternSource {
    /// A compiled literal, or `None` if the literal is not a valid pattern.
    Literal(Option<Pattern>),
    Document(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// An expression that produces at most one value.
#[derive(Debug)]
pub(super) enum Operand {
    Literal(Literal),
    /// The value that a query selects, if it selects exactly one.
    Value(Nodes),
    Count(Nodes),
    Length(Box<Operand>),
    /// An operand that does not depend on `@`. The number is its slot in the evaluation cache.
    Remembered(usize, Box<Operand>),
}

#[derive(Debug)]
pub(super) struct Literal {
    pub(super) data: Data<'static>,
    /// For a string, the dates and IDs that it can represent. They are stored so that it is parsed
    /// only once.
    pub(super) readings: Vec<Data<'static>>,
}

impl Literal {
    pub(super) fn new(data: Data<'static>) -> Self {
        Self { data, readings: Vec::new() }
    }

    pub(super) fn string(text: String) -> Self {
        Self { readings: Data::readings(&text), data: Data::Text(text.into()) }
    }
}

impl Operand {
    /// Returns true if the operand reads the document, but only starting from `$`.
    pub(super) fn is_from_root(&self) -> bool {
        match self {
            Self::Value(nodes) | Self::Count(nodes) => nodes.from_root,
            Self::Length(inner) => inner.is_from_root(),
            Self::Literal(_) | Self::Remembered(..) => false,
        }
    }
}
