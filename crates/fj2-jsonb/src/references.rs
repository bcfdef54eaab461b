//! Finding where references lead.
//!
//! A reference is a path from the root, and may point forward. So before the first one is followed,
//! the document is surveyed in two passes: one collects the paths, and one finds their ends.

use crate::key_text::KeyNames;
use crate::paths::{HOLDER, PREVIOUS, PathId, Paths, Segment};
use crate::skim::{self, Token};
use crate::{scanner::Scanner, symbols::Defined, wire::*};
use alloc::{vec, vec::Vec};
use bjson_core::{Depth, Result};
use core::ops::Range;

/// What each value in a target counts against the expansion limit, beyond its bytes: the least that it
/// takes in memory.
const VALUE_COST: usize = 32;
/// What each step of a path counts against that limit, for its place in the trie.
const SEGMENT_COST: usize = 128;

/// The value to which a reference leads.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    /// Its bytes, class names included.
    pub(crate) span: Range<usize>,
    /// What reading it counts against the expansion limit.
    pub(crate) cost: usize,
}

/// One reference of a document.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    /// The offset of its tag.
    at: usize,
    /// The offset of its path; for `#-1`, that of the path which it repeats.
    pub(crate) path_at: usize,
    goal: Goal,
    pub(crate) target: Option<Target>,
}

/// What a path asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Path(PathId),
    Holder,
    Nowhere,
}

/// All references of a document, in their order.
#[derive(Debug)]
pub(crate) struct References(Vec<Reference>);

/// Reads the key at which a scanner stands, within a depth.
pub(crate) type ReadKey<'de> = fn(&mut Scanner<'de>, Depth) -> Result<KeyNames>;

impl References {
    /// Surveys the document whose root value is at `root`. Afterwards `scanner` has symbols that are
    /// right at any place.
    pub(crate) fn survey<'de>(
        scanner: &mut Scanner<'de>,
        root: usize,
        depth: Depth,
        read_key: ReadKey<'de>,
    ) -> Result<Self> {
        let mut first_pass = scanner.restart(root);
        first_pass.log = Some(Vec::new());
        let (mut references, paths) = collect(&mut first_pass)?;
        if !references.is_empty() {
            let has_holder_references = references.iter().any(|found| found.goal == Goal::Holder);
            let mut is_goal = vec![false; paths.count()];
            for reference in &references {
                if let Goal::Path(id) = reference.goal {
                    is_goal[id] = true;
                }
            }
            let mut search = Search {
                scanner: scanner.restart(root),
                depth,
                read_key,
                has_holder_references,
                enters_everything: has_holder_references,
                targets: vec![None; paths.count()],
                paths,
                is_goal,
                references: &mut references,
                values: 0,
            };
            search.value(Some(Paths::ROOT))?;
            let targets = search.targets;
            for reference in &mut references {
                if let Goal::Path(id) = reference.goal {
                    reference.target = targets[id].clone();
                }
            }
        }
        scanner.symbols = Defined::for_any_place(first_pass.log.unwrap_or_default());
        Ok(Self(references))
    }

    /// The reference whose tag is at offset `at`.
    pub(crate) fn get(&self, at: usize) -> Option<&Reference> {
        position(&self.0, at).map(|index| &self.0[index])
    }
}

fn position(references: &[Reference], at: usize) -> Option<usize> {
    references.binary_search_by_key(&at, |reference| reference.at).ok()
}

/// The first pass, which lists the references and their paths.
fn collect(scanner: &mut Scanner<'_>) -> Result<(Vec<Reference>, Paths)> {
    let mut references: Vec<Reference> = Vec::new();
    let mut paths = Paths::default();
    while let Some(tag) = scanner.cursor.peek() {
        if tag != REFERENCE {
            skim::token(scanner)?;
            continue;
        }
        let at = scanner.cursor.at;
        scanner.cursor.at += 1;
        let path = scanner.name()?;
        let (path_at, goal) = match (&*path, references.last()) {
            (PREVIOUS, Some(previous)) => (previous.path_at, previous.goal),
            (HOLDER, _) => (at + 1, Goal::Holder),
            _ => {
                let segments = path.bytes().filter(|byte| matches!(byte, b'.' | b'[')).count();
                // A path that is known already costs nothing, so it is paid for after it is added.
                scanner.budget.clone().spend(SEGMENT_COST.saturating_mul(segments), at)?;
                let known = paths.count();
                let goal = paths.add(&path).map_or(Goal::Nowhere, Goal::Path);
                scanner.budget.spend(SEGMENT_COST * (paths.count() - known), at)?;
                (at + 1, goal)
            }
        };
        references.push(Reference { at, path_at, goal, target: None });
    }
    Ok((references, paths))
}

/// The second pass, which finds the value at the end of each path.
struct Search<'a, 'de> {
    scanner: Scanner<'de>,
    depth: Depth,
    read_key: ReadKey<'de>,
    paths: Paths,
    /// For each path, whether a reference ends there.
    is_goal: Vec<bool>,
    /// For each path, the value at its end.
    targets: Vec<Option<Target>>,
    references: &'a mut [Reference],
    has_holder_references: bool,
    /// Whether to look into values on no path too: to count those in a target, or because a reference
    /// asks for its holder.
    enters_everything: bool,
    /// How many values have been met.
    values: usize,
}

impl Search<'_, '_> {
    /// Moves past a value, to which `path` leads.
    fn value(&mut self, path: Option<PathId>) -> Result<()> {
        let start = self.scanner.cursor.at;
        let values_before = self.values;
        self.values += 1;
        let entered_everything = self.enters_everything;
        self.enters_everything |= path.is_some_and(|path| self.is_goal[path]);
        let mut held = Vec::new();
        if self.enters_everything || path.is_some_and(|path| self.paths.has_children(path)) {
            self.enter(path, &mut held)?;
        } else {
            skim::value(&mut self.scanner)?;
        }
        self.enters_everything = entered_everything;
        let span = start..self.scanner.cursor.at;
        let cost = span.len() + VALUE_COST * (self.values - values_before);
        for index in held {
            self.references[index].target = Some(Target { span: span.clone(), cost });
        }
        if let Some(path) = path {
            self.targets[path] = Some(Target { span, cost });
        }
        Ok(())
    }

    /// Moves through a value. `held` receives the references in it that lead to the value itself.
    fn enter(&mut self, path: Option<PathId>, held: &mut Vec<usize>) -> Result<()> {
        let (at, token) = self.first_token()?;
        match token {
            Token::Array(count) => {
                self.depth.enter(at)?;
                for index in 0..count {
                    self.child(self.paths.child(path, Segment::Index(index)), held)?;
                }
            }
            Token::Object => {
                self.depth.enter(at)?;
                let mut index = 0;
                while !self.scanner.cursor.eat(OBJECT_END) {
                    // Java names a member by the text of its key, and by its place if the key is a bean.
                    let by_place = self.paths.child(path, Segment::Index(index));
                    let by_name = self.key(path, held)?;
                    self.child(by_name.or(by_place), held)?;
                    index += 1;
                }
            }
            Token::ObjectEnd => return Err(unexpected(at, OBJECT_END, "a value")),
            _ => return Ok(()),
        }
        self.depth.leave();
        Ok(())
    }

    /// Reads past any class names, and returns the token after them with its offset.
    fn first_token(&mut self) -> Result<(usize, Token)> {
        loop {
            let at = self.scanner.cursor.at;
            match skim::token(&mut self.scanner)? {
                Token::Class => {}
                token => return Ok((at, token)),
            }
        }
    }

    /// Moves past a value in a container, and adds it to `held` if it refers to that container.
    fn child(&mut self, path: Option<PathId>, held: &mut Vec<usize>) -> Result<()> {
        let start = self.scanner.cursor.at;
        if self.has_holder_references {
            while self.scanner.cursor.peek() == Some(TYPED_ANY) {
                skim::token(&mut self.scanner)?;
            }
            let index = position(self.references, self.scanner.cursor.at);
            held.extend(index.filter(|&index| self.references[index].goal == Goal::Holder));
            self.scanner.cursor.at = start;
        }
        self.value(path)
    }

    /// Reads a key of the object at `parent`, and returns the path that names its value.
    fn key(&mut self, parent: Option<PathId>, held: &mut Vec<usize>) -> Result<Option<PathId>> {
        let text = match self.scanner.tag_if(|tag| matches!(tag, STR_ASCII_FIX..=SYMBOL)) {
            Some(SYMBOL) => self.scanner.symbol()?,
            Some(tag) => self.scanner.text_after(tag)?,
            None => return self.other_key(parent, held),
        };
        Ok(self.paths.child(parent, Segment::Name((*text).into())))
    }

    /// The same for a key that is no string.
    #[inline(never)]
    fn other_key(
        &mut self,
        parent: Option<PathId>,
        held: &mut Vec<usize>,
    ) -> Result<Option<PathId>> {
        let start = self.scanner.cursor.at;
        let mut found = None;
        if parent.is_some() {
            let names = (self.read_key)(&mut self.scanner, self.depth)?;
            found =
                names.iter().find_map(|name| self.paths.child(parent, Segment::Name(name.into())));
            self.scanner.cursor.at = start;
        }
        self.child(None, held)?;
        Ok(found)
    }
}
