//! Follows `{"$reference":…}` in text. [`bjson_sharing::reference`] determines the target.
//!
//! A reference is followed regardless of what the writer supports, because it is replaced by its
//! target. It is an ordinary object only in [`Mode::Plain`](super::Mode::Plain).

use super::resolve::{Found, Resolver};
use super::{TypedLexer, tokens::Room};
use crate::Lexer;
use alloc::{string::String, sync::Arc, vec::Vec};
use bjson_core::{
    Budget, Capabilities, Depth, Error, ErrorKind, Limits, Rare, Result, Source, Visit,
};
use bjson_sharing::reference::{Layout, Move, References, Survey, Tolerance};
use bjson_types::{KeyText, ScalarRef};

/// The key of the wrapper.
const KEY: &[u8] = b"$reference";

/// The state that a lexer needs to follow references.
#[derive(Clone, Debug)]
pub(super) struct Following {
    /// The targets of the references. They are found when the first reference is followed.
    references: Option<Arc<References>>,
    /// The offsets of the references that are being followed, outermost first.
    trail: Vec<usize>,
    budget: Budget,
    /// The depth that is allowed at the root.
    root_depth: Depth,
    /// True if the text is the whole document, so that paths start at its root.
    has_root: bool,
    /// True if the text has been searched for references.
    is_searched: bool,
    lossy: bool,
}

impl Following {
    #[inline]
    pub(super) fn new(text: &str, limits: &Limits) -> Self {
        Self {
            references: None,
            trail: Vec::new(),
            budget: Budget::new(limits, text.len()),
            root_depth: Depth(limits.depth),
            has_root: true,
            is_searched: false,
            lossy: false,
        }
    }
}

#[doc(hidden)]
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
impl<'de> TypedLexer<'de> {
    /// Sets whether a reference that matches several values is read as null.
    #[must_use]
    #[inline]
    pub fn lossy(mut self, on: bool) -> Self {
        self.following.lossy = on;
        self
    }

    /// Marks the text as only part of its document, so that its references cannot be followed.
    #[inline]
    pub fn forget_root(&mut self) {
        self.following.has_root = false;
    }

    /// Returns true if the text is the whole document.
    #[inline]
    pub fn has_root(&self) -> bool {
        self.following.has_root
    }

    /// Follows any references for a view. If `enters_classes` is true, this also enters class names.
    #[inline]
    pub fn move_to_target(&mut self, enters_classes: bool) -> Result<()> {
        loop {
            if enters_classes {
                self.enter_class_names()?;
            }
            if self.key_is_next || self.resolver.reference_end().is_none() {
                break;
            }
            let references = self.survey()?;
            if !matches!(self.follow(&references, false)?, Move::Jump(_)) {
                break;
            }
        }
        self.following.trail.clear();
        Ok(())
    }

    /// Lets copies of this lexer share one survey, as the readers of a view do.
    #[inline]
    pub fn share_survey(&mut self, store: &mut Option<Self>) {
        match (&self.following.references, &store) {
            (Some(_), None) => *store = Some(self.clone()),
            (None, Some(other)) => self.following.references = other.following.references.clone(),
            _ => {}
        }
    }

    /// Surveys the text now if it has references, so that copies of this lexer do not have to.
    #[inline]
    pub fn prepare_survey(&mut self) {
        if !core::mem::replace(&mut self.following.is_searched, true) {
            // Any error is reported later, when a reference is followed or the reader reaches it.
            let _ = self.survey_if_needed();
        }
    }

    /// Returns the references in the whole text, if there are any.
    pub fn survey_if_needed(&mut self) -> Result<Option<Arc<References>>> {
        let text = self.text().as_bytes();
        // Any character of the key may be escaped.
        let may_start_key = |at: usize| {
            matches!(
                text[at..],
                [b'$', b'r', b'e' | b'\\', ..] | [b'$', b'r' | b'\\', b'\\' | b'u' | b'x', ..]
            ) || text[at..].starts_with(br"\u0024")
                || text[at..].starts_with(br"\x24")
        };
        if !self.resolver.reads_wrappers()
            || !memchr::memchr2_iter(b'$', b'\\', text).any(may_start_key)
        {
            return Ok(None);
        }
        Ok(Some(self.survey()?).filter(|all| all.positions().next().is_some()))
    }
}

impl<'de> TypedLexer<'de> {
    #[inline(never)]
    fn survey(&mut self) -> Result<Arc<References>> {
        if let Some(known) = &self.following.references {
            return Ok(known.clone());
        }
        let mut root = Self { key_is_next: false, ..self.clone() };
        root.resolver.lexer.at = 0;
        root.resolver.lexer.space();
        root.resolver.lexer.depth = self.following.root_depth;
        // Read fractions as decimals so that a numeric key keeps its digits.
        root.resolver.set_target(Capabilities::ALL, true);
        let mut budget = self.following.budget;
        let survey = Survey::of(&mut root.clone(), &mut Offsets, &mut budget)?;
        let found = match self.following.has_root {
            true => survey.resolve(&mut root, &mut Offsets, &mut budget)?,
            false => survey.unresolved(),
        };
        Ok(self.following.references.insert(Arc::new(found)).clone())
    }

    /// Decides what to do with the reference at the cursor, and moves to the target if it is a jump.
    fn follow<'r>(&mut self, references: &'r References, keeps_cycles: bool) -> Result<Move<'r>> {
        let Following { trail, budget, lossy, has_root, .. } = &mut self.following;
        let at = self.resolver.lexer.at;
        if !*has_root && !keeps_cycles {
            let cause = "a reference cannot be followed in an array that is read item by item; \
                         read the array as a whole, as the query $[*] does";
            return Err(self.resolver.lexer.locate(Error::new(ErrorKind::Mismatch, cause).at(at)));
        }
        let next = references.follow(at, Tolerance { keeps_cycles, lossy: *lossy }, trail, budget);
        if let Ok(Move::Jump(target)) = next {
            self.resolver.lexer.depth.enter(at)?;
            self.resolver.jump_to(target);
        }
        next.map_err(|error| self.resolver.lexer.locate(error.at(at)))
    }

    /// Passes the target of the reference at the cursor to `visit`.
    #[inline(never)]
    pub(super) fn target<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let references = self.survey()?;
        let after = self.after_reference();
        let out = match self.follow(&references, visit.keeps_cycles())? {
            Move::Jump(_) => {
                let out = self.value(visit);
                self.following.trail.pop();
                out
            }
            Move::Keep(path) => visit.rare(Rare::Reference(path)),
            Move::Null => visit.ambiguous_reference(),
        };
        self.resolver = *after;
        out
    }

    /// Returns the state after the reference at the cursor. It is boxed to limit stack use when
    /// targets are nested.
    fn after_reference(&self) -> alloc::boxed::Box<Resolver<'de>> {
        let mut after = self.resolver.clone();
        let start = after.lexer.at;
        after.lexer.at = self.resolver.reference_end().unwrap_or(start);
        skip_stale_nulls(&mut after.lexer, start, start == self.pair_value_at);
        after.into()
    }
}

impl Resolver<'_> {
    /// Returns the offset after the next value if that value is a reference.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn reference_end(&self) -> Option<usize> {
        match self.lexer.rest() {
            [b'{', b'"', b'$' | b'\\', b'r' | b'\\' | b'u' | b'x', ..] => self.read_reference(),
            [b'{', b'"', ..] => None,
            [b'{', ..] => self.read_reference(),
            _ => None,
        }
    }

    #[inline(never)]
    fn read_reference(&self) -> Option<usize> {
        let mut ahead = self.lexer.moved_to(self.lexer.at + 1);
        ahead.space();
        let key = &ahead.rest()[usize::from(ahead.is_at_string())..];
        // Any character of the key may be escaped.
        let first_difference = key.iter().zip(KEY).find(|(found, expected)| found != expected);
        if !self.reads_wrappers() || first_difference.is_some_and(|(&found, _)| found != b'\\') {
            return None;
        }
        let mut resolver = self.clone();
        resolver.set_target(Capabilities::ALL, false);
        let is_reference = matches!(
            resolver.object(&mut Room::default()),
            Ok(Found::Scalar(ScalarRef::Rare(Rare::Reference(_))))
        );
        is_reference.then_some(resolver.lexer.at)
    }
}

/// Skips the nulls that repeat the key of the reference that was just read, which starts at `start`. The
/// fastjson2 reader skips them too, and explains why. `is_pair` is true for a value in a `$map`.
#[cold]
pub(super) fn skip_stale_nulls(lexer: &mut Lexer<'_>, start: usize, is_pair: bool) {
    let (before_key, after_key): (&[u8], u8) = if is_pair { (b"],[", b',') } else { (b",", b':') };
    let text = lexer.moved_to(0).rest();
    let Some(before) = text[..start].trim_ascii_end().strip_suffix(&[after_key]) else { return };
    let eat = |ahead: &mut Lexer<'_>, byte| ahead.space() == byte && ahead.word(&[byte]);
    let mut ahead = lexer.clone();
    while before_key.iter().all(|&byte| eat(&mut ahead, byte)) {
        ahead.space();
        let key_at = ahead.at;
        if !ahead.is_at_string() || ahead.string().is_err() {
            return;
        }
        let before_it = before.trim_ascii_end().strip_suffix(&text[key_at..ahead.at]);
        let is_same_key = before_it.is_some_and(|text| !text.ends_with(b"\\"));
        if !is_same_key || !eat(&mut ahead, after_key) {
            return;
        }
        ahead.space();
        if !ahead.word(b"null") {
            return;
        }
        lexer.at = ahead.at;
    }
}

/// A [`Layout`] that uses text offsets as positions.
struct Offsets;

impl<'de> Layout<'de, TypedLexer<'de>> for Offsets {
    fn skip(&mut self, lexer: &mut TypedLexer<'de>) -> Result<bool> {
        lexer.skip().map(|()| true)
    }

    fn key_names(&mut self, lexer: &mut TypedLexer<'de>) -> Result<[Option<String>; 2]> {
        let text = KeyText::of(|text| text.copy_with_calls(&mut lexer.clone()))?;
        Ok([KeyText::java_spelling(&text), Some(text)])
    }
}
