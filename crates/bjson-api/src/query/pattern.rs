//! Patterns for `match` and `search`. They are written in I-Regexp (RFC 9485) and translated for
//! `regex-automata`.

use alloc::{boxed::Box, format, string::String};
use bjson_core::{Error, ErrorKind, Result};
use core::{fmt, str::Chars};
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{pool::Pool, syntax};

/// The maximum sizes, in bytes, of a pattern's text and of its automaton.
const MAX_TEXT: usize = 1 << 14;
const MAX_AUTOMATON: usize = 1 << 20;
/// The maximum nesting depth of groups, which bounds recursion in the library's compiler.
const MAX_GROUP_DEPTH: usize = 32;

/// Each major class of Unicode general categories, with the letters that may follow it.
const CATEGORIES: [(char, &str); 7] = [
    ('L', "lmotu"),
    ('M', "cen"),
    ('N', "dlo"),
    ('P', "cdefios"),
    ('Z', "lps"),
    ('S', "ckmo"),
    ('C', "cfno"),
];

/// A compiled pattern. Matching takes time linear in the length of the text.
pub(super) struct Pattern {
    machine: PikeVM,
    /// Scratch space, so that each thread allocates it only once.
    caches: Box<Pool<Option<Cache>>>,
    /// An upper bound on the work per byte of text.
    weight: usize,
}

impl Pattern {
    /// Compiles `text`, or returns `None` if it is not a valid I-Regexp. If `whole` is true, the
    /// pattern must match the whole string.
    ///
    /// # Errors
    /// If the pattern is too large or nested too deeply.
    pub(super) fn new(text: &str, whole: bool) -> Result<Option<Self>> {
        let too_large =
            || Error::new(ErrorKind::TooLarge, "a pattern is too large or nested too deeply");
        let mut translator = Translator { rest: text.chars(), out: String::new(), deepest: 0 };
        if translator.translate().is_none() {
            return Ok(None);
        } else if text.len() > MAX_TEXT || translator.deepest > MAX_GROUP_DEPTH {
            return Err(too_large());
        }
        let body = translator.out;
        // The only error that can remain here is a range whose bounds are in the wrong order.
        let Ok(tree) = syntax::parse(&if whole { format!("^(?:{body})$") } else { body }) else {
            return Ok(None);
        };
        let config = thompson::Config::new()
            .nfa_size_limit(Some(MAX_AUTOMATON))
            .which_captures(WhichCaptures::Implicit);
        let automaton = thompson::Compiler::new().configure(config).build_from_hir(&tree);
        let automaton = automaton.map_err(|_| too_large())?;
        let weight = automaton.states().len();
        let machine = PikeVM::new_from_nfa(automaton).map_err(|_| too_large())?;
        Ok(Some(Self { machine, caches: Box::new(Pool::new(|| None)), weight }))
    }

    /// Returns the cost, in steps, of compiling a pattern of `len` bytes, before its automaton's
    /// size is known.
    pub(super) fn steps_to_parse(len: usize) -> usize {
        // A five-byte `\p{L}` expands to a table of about 700 ranges.
        1000 + 200 * len
    }

    /// Returns the cost, in steps, of building this automaton.
    pub(super) fn steps_to_build(&self) -> usize {
        16 * self.weight
    }

    /// Returns the cost, in steps, of matching `len` bytes of text. Unless a pattern is
    /// contrived, few states are active at once, so 64 states count as one step.
    pub(super) fn steps_to_match(&self, len: usize) -> usize {
        len.saturating_mul(self.weight.div_ceil(64))
    }

    pub(super) fn is_match(&self, text: &str) -> bool {
        let mut cache = self.caches.get();
        self.machine.is_match(cache.get_or_insert_with(|| self.machine.create_cache()), text)
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern").finish_non_exhaustive()
    }
}

/// Checks I-Regexp syntax and translates it into the library's syntax. The methods return `None`
/// on a syntax error.
struct Translator<'a> {
    rest: Chars<'a>,
    out: String,
    /// The deepest nesting of groups so far.
    deepest: usize,
}

impl Translator<'_> {
    fn translate(&mut self) -> Option<()> {
        let mut depth = 0usize;
        let mut may_repeat = false;
        while let Some(next) = self.rest.next() {
            match next {
                '(' => {
                    depth += 1;
                    self.deepest = self.deepest.max(depth);
                    self.out.push_str("(?:");
                }
                ')' => {
                    depth = depth.checked_sub(1)?;
                    self.out.push(next);
                }
                '*' | '+' | '?' if may_repeat => self.out.push(next),
                '{' if may_repeat => self.count()?,
                '*' | '+' | '?' | '{' | '}' | ']' => return None,
                // The standard's compliance suite treats `^` and `$` as anchors.
                '|' | '^' | '$' => self.out.push(next),
                '.' => self.out.push_str(r"[^\n\r]"),
                '[' => self.class()?,
                '\\' if self.category()? => {}
                '\\' => self.escape().map(|meaning| self.literal(meaning))?,
                _ => self.literal(next),
            }
            may_repeat = !matches!(next, '(' | '|' | '*' | '+' | '?' | '{');
        }
        (depth == 0).then_some(())
    }

    fn literal(&mut self, character: char) {
        self.out.push_str(&format!("\\x{{{:x}}}", u32::from(character)));
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.as_str().strip_prefix(token).map(|rest| self.rest = rest.chars()).is_some()
    }

    /// Translates the rest of `{2}`, `{2,}` or `{2,5}`.
    fn count(&mut self) -> Option<()> {
        let (inside, rest) = self.rest.as_str().split_once('}')?;
        let (least, most) = inside.split_once(',').unwrap_or((inside, ""));
        let all_digits = least.bytes().chain(most.bytes()).all(|byte| byte.is_ascii_digit());
        self.out.push_str(&format!("{{{inside}}}"));
        self.rest = rest.chars();
        (all_digits && !least.is_empty()).then_some(())
    }

    /// Translates the rest of `\p{Lu}` or `\P{Lu}`. Returns false if the escape is of another
    /// kind.
    fn category(&mut self) -> Option<bool> {
        let Some(letter @ ('p' | 'P')) = self.rest.clone().next() else { return Some(false) };
        let (name, rest) = self.rest.as_str()[1..].strip_prefix('{')?.split_once('}')?;
        let (class, subclasses) = CATEGORIES.iter().find(|(class, _)| name.starts_with(*class))?;
        let subclass = name.strip_prefix(*class)?;
        self.out.push_str(&format!("\\{letter}{{gc={name}}}"));
        self.rest = rest.chars();
        (subclass.len() <= 1 && subclasses.contains(subclass)).then_some(true)
    }

    /// Reads the rest of an escape and returns the character that it represents.
    fn escape(&mut self) -> Option<char> {
        match self.rest.next()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            next => r"()*+-.?[\]^{|}".contains(next).then_some(next),
        }
    }

    /// Translates the rest of `[…]`. An unescaped `-` may come first or last.
    fn class(&mut self) -> Option<()> {
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.out.push_str(opening);
        if self.eat("-") {
            self.literal('-');
        } else {
            self.class_member()?;
        }
        while !self.eat("]") {
            if self.eat("-]") {
                self.literal('-');
                break;
            }
            self.class_member()?;
        }
        self.out.push(']');
        Some(())
    }

    /// Translates a category, a character or a range.
    fn class_member(&mut self) -> Option<()> {
        if self.rest.as_str().starts_with("\\p") || self.rest.as_str().starts_with("\\P") {
            self.rest.next();
            return self.category().map(drop);
        }
        self.class_character()?;
        if !self.rest.as_str().starts_with("-]") && self.eat("-") {
            self.out.push('-');
            self.class_character()?;
        }
        Some(())
    }

    fn class_character(&mut self) -> Option<()> {
        let character = match self.rest.next()? {
            '\\' => self.escape()?,
            '-' | '[' | ']' => return None,
            next => next,
        };
        self.literal(character);
        Some(())
    }
}
