//! Following `{"$reference":…}` in text. [`bjson_core::reference`] decides where it leads.
//!
//! A reference is followed whatever the writer holds, since it is replaced by its target. Only in
//! [`Mode::Plain`](super::Mode::Plain) is it an ordinary object.

use super::resolve::{Found, Resolver};
use super::{TypedLexer, tokens::Room};
use crate::Lexer;
use alloc::{string::String, sync::Arc, vec::Vec};
use bjson_core::reference::{Layout, Move, References, Survey, Tolerance};
use bjson_core::{
    Budget, Capabilities, Depth, Error, ErrorKind, Limits, Rare, Result, Source, Visit,
};
use bjson_types::{KeyText, ScalarRef};

/// The key of the wrapper.
const KEY: &[u8] = b"$reference";

/// What a lexer needs to follow references.
#[derive(Clone, Debug)]
pub(super) struct Following {
    /// Where the references lead, once the first has been followed.
    references: Option<Arc<References>>,
    /// The offsets of those that are being followed, outermost first.
    trail: Vec<usize>,
    budget: Budget,
    /// The depth that is allowed at the root.
    root_depth: Depth,
    /// Whether the text is the whole document, at whose root the paths start.
    has_root: bool,
    /// Whether the text has been searched for references.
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
    /// Whether a reference that fits several values is read as null.
    #[must_use]
    #[inline]
    pub fn lossy(mut self, on: bool) -> Self {
        self.following.lossy = on;
        self
    }

    /// Says that the text is only a part of its document, so that its references cannot be followed.
    #[inline]
    pub fn forget_root(&mut self) {
        self.following.has_root = false;
    }

    /// Whether the text is the whole document.
    #[inline]
    pub fn has_root(&self) -> bool {
        self.following.has_root
    }

    /// Moves through any references, and with `enters_classes` through class names too, for a view.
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

    /// Lets copies of this lexer share one survey, as a view's reader does.
    #[inline]
    pub fn share_survey(&mut self, store: &mut Option<Self>) {
        match (&self.following.references, &store) {
            (Some(_), None) => *store = Some(self.clone()),
            (None, Some(other)) => self.following.references = other.following.references.clone(),
            _ => {}
        }
    }

    /// Surveys the text now if it has references, so that the copies of this lexer need not.
    #[inline]
    pub fn prepare_survey(&mut self) {
        if !core::mem::replace(&mut self.following.is_searched, true) {
            // A fault is reported if a reference is followed, or when the reader gets to it.
            let _ = self.survey_if_needed();
        }
    }

    /// The references of the whole text, if it has any.
    pub fn survey_if_needed(&mut self) -> Result<Option<Arc<References>>> {
        let text = self.text().as_bytes();
        // An escape may stand for any character of the key.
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
        // With decimals, a key keeps its digits.
        root.resolver.set_target(Capabilities::ALL, true);
        let mut budget = self.following.budget;
        let survey = Survey::of(&mut root.clone(), &mut Offsets, &mut budget)?;
        let found = match self.following.has_root {
            true => survey.resolve(&mut root, &mut Offsets, &mut budget)?,
            false => survey.unresolved(),
        };
        Ok(self.following.references.insert(Arc::new(found)).clone())
    }

    /// Decides what to do with the reference at the cursor. For a jump, it moves to the target.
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

    /// Shows the target of the reference at the cursor.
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

    /// The state after the reference at the cursor. It is boxed to keep the stack of nested targets small.
    fn after_reference(&self) -> alloc::boxed::Box<Resolver<'de>> {
        let mut after = self.resolver.clone();
        let start = after.lexer.at;
        after.lexer.at = self.resolver.reference_end().unwrap_or(start);
        skip_stale_nulls(&mut after.lexer, start, start == self.pair_value_at);
        after.into()
    }
}

impl Resolver<'_> {
    /// The offset after the next value, if that is a reference.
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
        // An escape may stand for any character.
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

/// Moves past the nulls that repeat the key of the reference which starts at `start` and has just been
/// read. fastjson2's reader skips them too, and says why. `is_pair` is for a value in a `$map`.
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

/// The positions of values in text.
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
