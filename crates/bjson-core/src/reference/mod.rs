//! Where references lead. The readers of bytes, of text and of `Value` all ask here.
//!
//! A reference is a path from the root, and may point forward. So before the first one is followed,
//! the document is surveyed in two passes: one collects the paths, and one finds their ends.
//!
//! References and their targets are known by their positions, which grow from the start of the
//! document to its end. In bytes and in text, a position is an offset.

mod ends;
mod path;
mod search;

pub use path::{HOLDER, PREVIOUS, PathId, Paths, Segment, segments};
pub use search::Layout;

use crate::{Budget, Error, ErrorKind, Loss, Result, Source};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;
use ends::Ends;
use search::Search;

/// What each step of a path counts against the expansion limit, for its place in the trie.
const SEGMENT_COST: usize = 128;

/// The value to which a reference leads.
#[derive(Clone, Debug)]
pub struct Target {
    /// Its positions, class names included.
    pub span: Range<usize>,
    /// What reading it counts against the expansion limit.
    cost: usize,
}

/// What is at the end of a reference's path.
#[derive(Clone, Debug)]
pub enum Destination {
    /// One value.
    Value(Target),
    /// No value.
    Nowhere,
    /// The path leaves out the index of a set's element, and fits several values.
    Ambiguous,
}

/// What a path asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Path(PathId),
    Holder,
    Nowhere,
}

#[derive(Clone, Debug)]
struct Reference {
    at: usize,
    /// Where its path is in [`References::texts`]. For `#-1` it is the path which that repeats.
    text: Range<usize>,
    goal: Goal,
    destination: Destination,
}

/// The references of a document, before their targets are known.
#[derive(Debug, Default)]
pub struct Survey {
    references: References,
    paths: Paths,
}

impl Survey {
    /// Collects the references in the next value of `source`, which is the root.
    ///
    /// # Errors
    /// On bad input or an exceeded limit.
    pub fn of<'de, S: Source<'de>>(
        source: &mut S,
        layout: &mut impl Layout<'de, S>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut survey = Self::default();
        Search::collecting(&mut survey, layout, budget).root(source)?;
        Ok(survey)
    }

    /// Adds the next reference, for a reader that has a quicker way to find them all.
    ///
    /// # Errors
    /// If its path exceeds the expansion limit.
    pub fn add(&mut self, at: usize, path: &str, budget: &mut Budget) -> Result<()> {
        let References { all, texts } = &mut self.references;
        if let (PREVIOUS, Some(previous)) = (path, all.last()) {
            all.push(Reference { at, ..previous.clone() });
            return Ok(());
        }
        let segments = path.bytes().filter(|byte| matches!(byte, b'.' | b'[')).count();
        // A path that is known already costs only its text, so it is paid for after it is added.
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

    /// The references with no targets, for a reader that does not have the root.
    pub fn unresolved(self) -> References {
        self.references
    }

    /// Finds the targets. `source` stands before the root again.
    ///
    /// # Errors
    /// On bad input or an exceeded limit.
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

/// All references of a document, and where they lead.
#[derive(Debug, Default)]
pub struct References {
    /// In the order of the document.
    all: Vec<Reference>,
    /// Their paths, one after another.
    texts: String,
}

/// What a reader does with a reference that it was asked to follow.
#[derive(Debug)]
pub enum Move<'a> {
    /// It reads the value at this position, and then takes the reference off the trail.
    Jump(usize),
    /// It shows the reference with this path, since that makes a cycle or leads nowhere.
    Keep(&'a str),
    /// It shows null, since the target is not known and losses are allowed.
    Null,
}

/// What a reader accepts in place of a target.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// Whether [`Move::Keep`] is allowed.
    pub keeps_cycles: bool,
    /// Whether [`Move::Null`] is allowed.
    pub lossy: bool,
}

impl References {
    fn index(&self, at: usize) -> Option<usize> {
        self.all.binary_search_by_key(&at, |reference| reference.at).ok()
    }

    /// The positions of the references, in order.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.all.iter().map(|reference| reference.at)
    }

    /// The path and the destination of the reference at position `at`. The path is never `#-1`,
    /// unless no reference comes before it.
    pub fn get(&self, at: usize) -> (&str, &Destination) {
        match self.index(at).map(|index| &self.all[index]) {
            Some(reference) => (&self.texts[reference.text.clone()], &reference.destination),
            None => ("", &Destination::Nowhere),
        }
    }

    /// Starts to follow the reference at position `at`. `trail` has the positions of those that are
    /// being followed, outermost first, and a jump adds this one to it.
    ///
    /// # Errors
    /// If it cannot be followed and `tolerance` allows nothing else, or `budget` is used up.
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
                "fits several values, since Java has left out the index of a set's element",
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
