//! Resolves references for the readers of bytes, text and `Value`.
//!
//! A reference is a path from the root, and may point forward. So before any is followed, the
//! document is scanned twice: once to collect the paths and once to find their targets.
//!
//! References and targets are identified by their positions, which increase through the document.
//! In bytes and in text, a position is an offset.

mod ends;
mod path;
mod search;

pub use path::{HOLDER, PREVIOUS, PathId, Paths, Segment, segments};
pub use search::Layout;

use alloc::{format, string::String, vec::Vec};
use bjson_core::{Budget, Error, ErrorKind, Loss, Result, Source};
use core::ops::Range;
use ends::Ends;
use search::Search;

/// The cost of each path step's trie node, counted against the expansion limit.
const SEGMENT_COST: usize = 128;

/// The value that a reference points to.
#[derive(Clone, Debug)]
pub struct Target {
    /// The range of positions that it occupies, including class names.
    pub span: Range<usize>,
    /// The cost of reading it, counted against the expansion limit.
    cost: usize,
}

/// The result of resolving a reference's path.
#[derive(Clone, Debug)]
pub enum Destination {
    /// One value.
    Value(Target),
    /// No value.
    Nowhere,
    /// The path omits the index of a set element, and matches several values.
    Ambiguous,
}

/// What a path refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Path(PathId),
    Holder,
    Nowhere,
}

#[derive(Clone, Debug)]
struct Reference {
    at: usize,
    /// The range of its path in [`References::texts`]. For `#-1`, this is the repeated path.
    text: Range<usize>,
    goal: Goal,
    destination: Destination,
}

/// The references in a document, before their targets are known.
#[derive(Debug, Default)]
pub struct Survey {
    references: References,
    paths: Paths,
}

impl Survey {
    /// Collects the references in the next value of `source`, which is the root.
    ///
    /// # Errors
    /// Fails if the input is invalid or exceeds a limit.
    pub fn of<'de, S: Source<'de>>(
        source: &mut S,
        layout: &mut impl Layout<'de, S>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut survey = Self::default();
        Search::collecting(&mut survey, layout, budget).root(source)?;
        Ok(survey)
    }

    /// Adds the next reference. This is for readers that have a faster way to find them all.
    ///
    /// # Errors
    /// Fails if its path exceeds the expansion limit.
    pub fn add(&mut self, at: usize, path: &str, budget: &mut Budget) -> Result<()> {
        let References { all, texts } = &mut self.references;
        if let (PREVIOUS, Some(previous)) = (path, all.last()) {
            all.push(Reference { at, ..previous.clone() });
            return Ok(());
        }
        let segments = path.bytes().filter(|byte| matches!(byte, b'.' | b'[')).count();
        // A known path costs only its text, so the real cost is deducted after it is added.
        budget.clone().spend(SEGMENT_COST.saturating_mul(segments), at)?;
        let known = self.paths.count();
        let goal = match path {
            HOLDER => Goal::Holder,
            _ => self.paths.add(path).map_or(Goal::Nowhere, Goal::Path),
        };
        budget.spend(path.len() + SEGMENT_COST * (self.paths.count() - known), at)?;
        let text = texts.len()..texts.len() + path.len();
        texts.push_str(path);
        all.push(Reference { at, text, goal, destination: Destination::Nowhere });
        Ok(())
    }

    /// Returns the references without targets, for a reader that does not have the root.
    pub fn unresolved(self) -> References {
        self.references
    }

    /// Finds the targets. `source` must be positioned before the root again.
    ///
    /// # Errors
    /// Fails if the input is invalid or exceeds a limit.
    pub fn resolve<'de, S: Source<'de>>(
        mut self,
        source: &mut S,
        layout: &mut impl Layout<'de, S>,
        budget: &mut Budget,
    ) -> Result<References> {
        if !self.references.all.is_empty() {
            let ends: Vec<Ends> = Search::resolving(&mut self, layout, budget).root(source)?;
            for reference in &mut self.references.all {
                if let Goal::Path(id) = reference.goal {
                    reference.destination = ends[id].seen_from(reference.at);
                }
            }
        }
        Ok(self.references)
    }
}

/// All references in a document, and their destinations.
#[derive(Debug, Default)]
pub struct References {
    /// The references in document order.
    all: Vec<Reference>,
    /// Their paths, concatenated.
    texts: String,
}

/// What a reader should do to follow a reference.
#[derive(Debug)]
pub enum Move<'a> {
    /// Read the value at this position, and then remove the reference from the trail.
    Jump(usize),
    /// Report the reference with this path, because it forms a cycle or has no target.
    Keep(&'a str),
    /// Report null, because the target is ambiguous and losses are allowed.
    Null,
}

/// What a reader accepts in place of a target.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// True if [`Move::Keep`] is allowed.
    pub keeps_cycles: bool,
    /// True if [`Move::Null`] is allowed.
    pub lossy: bool,
}

impl References {
    fn index(&self, at: usize) -> Option<usize> {
        self.all.binary_search_by_key(&at, |reference| reference.at).ok()
    }

    /// Returns the positions of the references in order.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.all.iter().map(|reference| reference.at)
    }

    /// Returns the path and destination of the reference at position `at`. The path is `#-1` only
    /// if there is no earlier reference.
    pub fn get(&self, at: usize) -> (&str, &Destination) {
        match self.index(at).map(|index| &self.all[index]) {
            Some(reference) => (&self.texts[reference.text.clone()], &reference.destination),
            None => ("", &Destination::Nowhere),
        }
    }

    /// Starts following the reference at position `at`. `trail` lists the positions of the
    /// references being followed, outermost first. A jump appends `at` to it.
    ///
    /// # Errors
    /// Fails if it cannot be followed and `tolerance` has no fallback, or if `budget` runs out.
    pub fn follow(
        &self,
        at: usize,
        tolerance: Tolerance,
        trail: &mut Vec<usize>,
        budget: &mut Budget,
    ) -> Result<Move<'_>> {
        let (path, destination) = self.get(at);
        let failure = |kind, why: &str| Error::new(kind, format!("the reference {path} {why}"));
        let leads_outwards = |Target { span, .. }: &Target| {
            span.contains(&at) || trail.iter().any(|outer| span.contains(outer))
        };
        match destination {
            Destination::Ambiguous if tolerance.lossy => Ok(Move::Null),
            Destination::Ambiguous => Err(failure(
                ErrorKind::Loss(Loss::AmbiguousReference),
                "matches several values, because Java omitted the index of a set element",
            )),
            Destination::Value(target) if !(tolerance.keeps_cycles && leads_outwards(target)) => {
                if trail.contains(&at) {
                    let why =
                        "makes a cycle; decode into a Value, which keeps references as they are";
                    return Err(failure(ErrorKind::Mismatch, why));
                }
                budget.spend(target.cost + trail.len(), at)?;
                trail.push(at);
                Ok(Move::Jump(target.span.start))
            }
            _ if tolerance.keeps_cycles => {
                budget.spend(path.len() + trail.len(), at).map(|()| Move::Keep(path))
            }
            _ => Err(failure(ErrorKind::Mismatch, "leads nowhere")),
        }
    }
}
