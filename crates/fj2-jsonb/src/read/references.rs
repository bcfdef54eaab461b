//! Reading references. [`bjson_sharing::reference`] decides where they lead.

use super::{Reader, large_objects::LargeObjects};
use crate::scanner::{BadText, Scanner};
use crate::{encodings::Text, key_text::KeyNames, skim, symbols::Defined, wire::*};
use alloc::{string::String, sync::Arc, vec::Vec};
use bjson_core::{Budget, Limits, Rare, Result, Source, Visit};
use bjson_sharing::reference::{Destination, Layout, Move, References, Survey, Tolerance};

impl<'de> Reader<'de> {
    /// Collects all symbols and references in the document, unless that has already been done.
    pub(crate) fn survey(&mut self) -> Result<Arc<References>> {
        if let Some(known) = &self.references {
            return Ok(known.clone());
        }
        let mut first_pass = self.scanner.restart(self.root);
        first_pass.log = Some(Vec::new());
        let mut objects = LargeObjects::default();
        let survey = collect(&mut first_pass, &mut objects)?;
        let mut scanner = self.scanner.restart(self.root);
        // The second pass jumps over objects, and so over the definitions in them.
        scanner.symbols = Defined::for_any_place(first_pass.log.unwrap_or_default());
        let mut second_pass = Reader::over(scanner, self.root_depth, usize::MAX);
        second_pass.only_checks = true;
        let found =
            survey.resolve(&mut second_pass, &mut Offsets(objects), &mut first_pass.budget)?;
        self.scanner.symbols = second_pass.scanner.symbols;
        Ok(self.references.insert(Arc::new(found)).clone())
    }

    /// See `Navigate::share_references`.
    #[inline]
    pub(crate) fn share_survey(&mut self, store: &mut Option<Self>) {
        match (&self.references, &store) {
            (Some(_), None) => *store = Some(self.clone()),
            (None, Some(surveyed)) => {
                self.references = surveyed.references.clone();
                self.scanner.symbols = surveyed.scanner.symbols.clone();
            }
            _ => {}
        }
    }

    /// Reads the reference whose tag has just been read.
    #[inline(never)]
    pub(super) fn reference<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let at = self.scanner.cursor.at - 1;
        let path = self.scanner.reference()?;
        if !visit.follows_references() {
            return visit.rare(Rare::Reference(&path));
        }
        let after = self.scanner.cursor.at;
        let references = self.survey()?;
        match self.follow(&references, at, visit.keeps_cycles())? {
            Move::Jump(_) => {}
            Move::Keep(path) => return visit.rare(Rare::Reference(path)),
            Move::Null => return visit.ambiguous_reference(),
        }
        let out = self.value(visit);
        self.following.pop();
        if self.following.is_empty() {
            self.stay();
        }
        self.depth.leave();
        self.scanner.cursor.at = after;
        out
    }

    /// Decides what to do with the reference at offset `at`. For a jump, it moves to the target.
    fn follow<'r>(
        &mut self,
        references: &'r References,
        at: usize,
        keeps_cycles: bool,
    ) -> Result<Move<'r>> {
        let tolerance = Tolerance { keeps_cycles, lossy: self.lossy };
        let next = references.follow(at, tolerance, &mut self.following, &mut self.scanner.budget);
        if let Ok(Move::Jump(target)) = next {
            self.depth.enter(at)?;
            // The cost of a target does not include the text of its symbols, so each use is charged.
            self.scanner.free_len = 0;
            self.scanner.cursor.at = target;
        }
        next.map_err(|error| error.at(at))
    }

    /// If the next value is a reference, moves to its target without returning afterwards. A
    /// reference that is read as null is not followed. Returns true if the reader moved.
    #[inline]
    pub(crate) fn jump(&mut self) -> Result<bool> {
        if self.scanner.cursor.peek() == Some(REFERENCE) { self.jump_now() } else { Ok(false) }
    }

    #[inline(never)]
    fn jump_now(&mut self) -> Result<bool> {
        let references = self.survey()?;
        Ok(matches!(self.follow(&references, self.scanner.cursor.at, false)?, Move::Jump(_)))
    }

    /// Takes the next value if it is a reference that is read as null.
    #[cold]
    pub(super) fn take_ambiguous_reference(&mut self) -> Result<bool> {
        let at = self.scanner.cursor.at;
        let is_null = self.scanner.cursor.peek() == Some(REFERENCE)
            && matches!(self.survey()?.get(at), (_, Destination::Ambiguous));
        if is_null {
            skim::token(&mut self.scanner)?;
        }
        Ok(is_null)
    }

    /// Forgets the references that led to the current position. A lookup does this after each step,
    /// since a path is finite and can safely go around a cycle.
    pub(crate) fn stay(&mut self) {
        self.following.clear();
        self.scanner.free_len = Budget::FREE_LEN;
    }
}

/// The first pass of a survey, which lists the references.
fn collect(scanner: &mut Scanner<'_>, objects: &mut LargeObjects) -> Result<Survey> {
    let mut survey = Survey::default();
    loop {
        skim::common_tokens(scanner, |tag, at| {
            if tag == OBJECT {
                objects.open(at)
            } else {
                objects.close(at + 1)
            }
            true
        });
        let Some(tag) = scanner.cursor.peek() else { return Ok(survey) };
        if tag == REFERENCE {
            let at = scanner.cursor.at;
            scanner.cursor.at += 1;
            let path = scanner.name()?;
            survey.add(at, &path, &mut scanner.budget)?;
        } else {
            skim::token(scanner)?;
        }
    }
}

/// Locates values by their byte offsets.
struct Offsets(LargeObjects);

impl<'de> Layout<'de, Reader<'de>> for Offsets {
    #[inline]
    fn skip(&mut self, reader: &mut Reader<'de>) -> Result<bool> {
        match self.0.end_of(reader.scanner.cursor.at) {
            Some(end) => reader.scanner.cursor.at = end,
            None => skim::value(&mut reader.scanner)?,
        }
        Ok(true)
    }

    fn key_names(&mut self, reader: &mut Reader<'de>) -> Result<[Option<String>; 2]> {
        let start = reader.scanner.cursor.at;
        // The digits of a number take quadratic time to print, so the default limit applies to a key.
        let max_big_len = core::mem::replace(&mut reader.max_big_len, Limits::new().big_bytes());
        reader.only_checks = false;
        let names = KeyNames::read(reader)?;
        reader.only_checks = true;
        reader.max_big_len = max_big_len;
        reader.scanner.cursor.at = start;
        Ok(names.into_texts())
    }
}

/// fastjson2 2.0.49 to 2.0.56 writes a field twice if its object is shared: first with the
/// reference, and then with null. Java reads the shared object. Here the repeated field is treated
/// as part of the reference, so code that reads the document never sees it.
impl<'de> Scanner<'de> {
    /// Must be called after each string key, to detect such a repeated field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn after_key(&mut self, key: &str) {
        if self.cursor.peek() == Some(REFERENCE) {
            self.find_stale_nulls(key);
        }
    }

    #[inline(never)]
    fn find_stale_nulls(&mut self, key: &str) {
        let (at, budget, bad_text) = (self.cursor.at, self.budget, self.bad_text);
        // Keys are only compared here. Any error in a key is reported when the key is read.
        (self.budget, self.bad_text) = (Budget::UNLIMITED, BadText::Repair);
        self.cursor.at += 1;
        if self.name().is_ok() {
            let start = self.cursor.at;
            let mut end = start;
            while self.takes_null_for(key) {
                end = self.cursor.at;
            }
            self.stale_nulls = start..end;
        }
        (self.cursor.at, self.budget, self.bad_text) = (at, budget, bad_text);
    }

    fn takes_null_for(&mut self, key: &str) -> bool {
        self.text_key().is_ok_and(|next| next.as_deref() == Some(key)) && self.cursor.eat(NULL)
    }

    /// Reads what follows the tag of a reference, and returns its path.
    #[inline]
    pub(crate) fn reference(&mut self) -> Result<Text<'de>> {
        let path = self.name()?;
        if self.cursor.at == self.stale_nulls.start {
            self.cursor.at = self.stale_nulls.end;
        }
        Ok(path)
    }
}
