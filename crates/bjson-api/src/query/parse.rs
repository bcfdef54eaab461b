//! A parser for the RFC 9535 grammar, which also enforces its typing rules for expressions.

use super::scan::{Scanner, syntax_error};
use super::syntax::*;
use super::{data::Data, number::Number, pattern::Pattern};
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use bjson_core::{Printable, Result, Step};

/// The maximum nesting depth of filters, parentheses and calls. It bounds recursion in parsing
/// and evaluation.
const MAX_NESTING: usize = 64;
/// The maximum number of literal patterns in a query. Each may compile to about a megabyte.
const MAX_PATTERNS: usize = 256;

/// Longer operators come before their prefixes.
const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<=", Comparison::LessOrEqual),
    (">=", Comparison::GreaterOrEqual),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

/// Parses a whole query, and returns it with its warnings.
pub(super) fn query(text: &str) -> Result<(Vec<Segment>, Vec<String>)> {
    let mut parser = Parser::new(text);
    if !parser.scanner.eat("$") {
        return Err(parser.scanner.expected("$ at the start"));
    }
    let segments = parser.segments()?;
    parser.finish(segments, "a segment like .name or [0]")
}

/// Parses the test of a filter, and returns it with its warnings.
pub(super) fn filter(text: &str) -> Result<(Test, Vec<String>)> {
    let mut parser = Parser::new(text);
    parser.scanner.skip_blanks();
    let test = parser.test()?;
    parser.scanner.skip_blanks();
    parser.finish(test, "an operator like == or &&")
}

/// An expression whose role is decided by what follows it.
enum Term {
    Nodes(Nodes),
    Operand(Operand),
    Test(Test),
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    nesting: usize,
    /// The number of open filter selectors. Outside them, `$` is the same as `@`.
    filters: usize,
    /// The number of evaluation cache slots that have been assigned.
    remembered: usize,
    patterns: usize,
    warnings: Vec<String>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let scanner = Scanner::new(text);
        Self { scanner, nesting: 0, filters: 0, remembered: 0, patterns: 0, warnings: Vec::new() }
    }

    fn finish<T>(self, tree: T, what_may_follow: &str) -> Result<(T, Vec<String>)> {
        match self.scanner.peek() {
            None => Ok((tree, self.warnings)),
            Some(_) => Err(self.scanner.expected(what_may_follow)),
        }
    }

    /// Consumes `token` after any whitespace, or returns an error.
    fn expect(&mut self, token: &str, what: &str) -> Result<()> {
        self.scanner.skip_blanks();
        if self.scanner.eat(token) { Ok(()) } else { Err(self.scanner.expected(what)) }
    }

    /// Runs `parse` one nesting level deeper.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_NESTING {
            let cause = format!("the query nests more than {MAX_NESTING} levels deep");
            return Err(syntax_error(self.scanner.at, cause));
        }
        self.nesting += 1;
        self.scanner.skip_blanks();
        let parsed = parse(self)?;
        self.nesting -= 1;
        Ok(parsed)
    }

    fn segments(&mut self) -> Result<Vec<Segment>> {
        let mut segments = Vec::new();
        loop {
            let before = self.scanner.at;
            self.scanner.skip_blanks();
            let descends = self.scanner.eat("..");
            let selectors = if self.scanner.eat("[") {
                self.selectors()?
            } else if descends || self.scanner.eat(".") {
                vec![self.shorthand()?]
            } else {
                self.scanner.at = before;
                return Ok(segments);
            };
            segments.push(Segment { descends, selectors });
        }
    }

    /// Parses the name or wildcard after a dot.
    fn shorthand(&mut self) -> Result<Selector> {
        if self.scanner.eat("*") {
            return Ok(Selector::Wildcard);
        }
        match self.scanner.name() {
            Some(_) if self.scanner.peek() == Some('-') => Err(syntax_error(
                self.scanner.at,
                "a key with a hyphen is written in brackets, like ['first-name']",
            )),
            Some(name) => Ok(Selector::Step(Step::Key(name.into()))),
            None => Err(self.scanner.expected("a name or * (any other key is written ['key'])")),
        }
    }

    /// Parses the selectors after a `[`, and the closing `]`.
    fn selectors(&mut self) -> Result<Vec<Selector>> {
        self.scanner.skip_blanks();
        let mut selectors = vec![self.selector()?];
        while self.scanner.eat_spaced(",") {
            selectors.push(self.selector()?);
        }
        self.expect("]", "a comma or ]")?;
        Ok(selectors)
    }

    fn selector(&mut self) -> Result<Selector> {
        if self.scanner.eat("*") {
            Ok(Selector::Wildcard)
        } else if self.scanner.eat("?") {
            self.filters += 1;
            let test = self.nested(Self::test)?;
            self.filters -= 1;
            Ok(Selector::Filter(test))
        } else if let Some(name) = self.scanner.string()? {
            Ok(Selector::Step(Step::Key(name)))
        } else {
            self.index_or_slice()
        }
    }

    fn index_or_slice(&mut self) -> Result<Selector> {
        let start = self.scanner.integer()?;
        if self.scanner.eat_spaced(":") {
            let end = self.scanner.integer()?;
            let step = if self.scanner.eat_spaced(":") { self.scanner.integer()? } else { None };
            return Ok(Selector::Slice(Slice { start, end, step: step.unwrap_or(1) }));
        }
        let what = "a quoted name, an index, a slice, * or ?";
        let index = start.ok_or_else(|| self.scanner.expected(what))?;
        let size = usize::try_from(index.unsigned_abs()).unwrap_or(usize::MAX);
        Ok(Selector::Step(if index < 0 { Step::FromEnd(size) } else { Step::Index(size) }))
    }

    fn test(&mut self) -> Result<Test> {
        self.joined("||", Test::Any, |parser| parser.joined("&&", Test::All, Self::basic_test))
    }

    /// Parses one or more `part`s separated by `operator`.
    fn joined(
        &mut self,
        operator: &str,
        join: fn(Vec<Test>) -> Test,
        part: fn(&mut Self) -> Result<Test>,
    ) -> Result<Test> {
        let mut parts = vec![part(self)?];
        while self.scanner.eat_spaced(operator) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    /// Parses a comparison, or else a call, a query or a parenthesized test with an optional
    /// leading `!`.
    fn basic_test(&mut self) -> Result<Test> {
        let is_negated = self.scanner.eat_spaced("!");
        let start = self.scanner.at;
        let test = if self.scanner.eat("(") {
            let test = self.nested(Self::test)?;
            self.expect(")", "an operator or )")?;
            test
        } else {
            let left = self.term()?;
            match COMPARISONS.iter().find(|(token, _)| self.scanner.eat_spaced(token)) {
                Some(_) if is_negated => {
                    return Err(syntax_error(start, "a comparison after ! needs parentheses"));
                }
                Some(&(_, comparison)) => self.comparison(left, start, comparison)?,
                None => self.test_of(left, start)?,
            }
        };
        Ok(if is_negated { Test::Not(Box::new(test)) } else { test })
    }

    fn comparison(&mut self, left: Term, start: usize, comparison: Comparison) -> Result<Test> {
        let left = operand_of(left, start)?;
        let right = self.operand()?;
        Ok(Test::Compare(Box::new([self.remember(left), self.remember(right)]), comparison))
    }

    /// Converts a term that is not part of a comparison into a test.
    fn test_of(&mut self, term: Term, start: usize) -> Result<Test> {
        match term {
            Term::Nodes(nodes) if nodes.from_root => {
                Ok(Test::Remembered(self.place_in_memory(), Box::new(Test::Exists(nodes))))
            }
            Term::Nodes(nodes) => Ok(Test::Exists(nodes)),
            Term::Test(test) => Ok(test),
            Term::Operand(_) => {
                // What follows may be an operator from another language, as in `'a' in @.tags`.
                self.scanner.skip_blanks();
                let is_followed = self.scanner.peek().is_some_and(|next| !")]&|".contains(next));
                Err(match is_followed {
                    true => self.scanner.expected("a comparison like == or <"),
                    false => syntax_error(start, "this value must be compared with something"),
                })
            }
        }
    }

    /// Marks an operand to be evaluated only once, if it does not depend on `@`.
    fn remember(&mut self, operand: Operand) -> Operand {
        if operand.is_from_root() {
            Operand::Remembered(self.place_in_memory(), Box::new(operand))
        } else {
            operand
        }
    }

    fn place_in_memory(&mut self) -> usize {
        self.remembered += 1;
        self.remembered - 1
    }

    fn operand(&mut self) -> Result<Operand> {
        let start = self.scanner.at;
        operand_of(self.term()?, start)
    }

    fn term(&mut self) -> Result<Term> {
        let start = self.scanner.at;
        if matches!(self.scanner.peek(), Some('@' | '$')) {
            return self.nodes().map(Term::Nodes);
        }
        let literal = if let Some(text) = self.scanner.string()? {
            Literal::string(text)
        } else if let Some(text) = self.scanner.number()? {
            let number =
                Number::literal(text).ok_or_else(|| syntax_error(start, "a number is malformed"));
            Literal::new(Data::Number(number?))
        } else {
            match self.scanner.name() {
                Some("true") => Literal::new(Data::Bool(true)),
                Some("false") => Literal::new(Data::Bool(false)),
                Some("null") => Literal::new(Data::Null),
                Some(name) => return self.call(name, start),
                None => return Err(self.scanner.expected("@, $, a literal or a function")),
            }
        };
        Ok(Term::Operand(Operand::Literal(literal)))
    }

    /// Parses a query that starts with `@` or `$`.
    fn nodes(&mut self) -> Result<Nodes> {
        let is_absolute = self.scanner.eat("$");
        if !is_absolute && !self.scanner.eat("@") {
            return Err(self.scanner.expected("a query that starts with @ or $"));
        }
        let segments = self.segments()?;
        let steps = segments.iter().map(|segment| match &segment.selectors[..] {
            [Selector::Step(step)] if !segment.descends => Some(step.clone()),
            _ => None,
        });
        let route = match steps.collect() {
            Some(steps) => Route::Singular(steps),
            None => Route::Segments(segments),
        };
        Ok(Nodes { from_root: is_absolute && self.filters > 0, route })
    }

    /// Parses the arguments of a function whose name has already been read.
    fn call(&mut self, name: &str, start: usize) -> Result<Term> {
        if !self.scanner.eat("(") {
            let cause = format!("write @.{name} for a member, or '{name}' for a string");
            return Err(syntax_error(start, cause));
        }
        let term = self.nested(|parser| {
            Ok(match name {
                "length" => Term::Operand(Operand::Length(Box::new(parser.operand()?))),
                "count" => Term::Operand(Operand::Count(parser.nodes()?)),
                "value" => Term::Operand(Operand::Value(parser.nodes()?)),
                "match" | "search" => Term::Test(parser.pattern_test(name == "match")?),
                "Timestamp" => Term::Operand(Operand::Literal(parser.timestamp()?)),
                _ => {
                    let known = "length, count, value, match and search";
                    return Err(syntax_error(
                        start,
                        format!("{name} is not a function; the functions are {known}"),
                    ));
                }
            })
        })?;
        self.expect(")", ")")?;
        Ok(term)
    }

    /// Parses the arguments of `Timestamp(t, i)`, which is an extension to the standard.
    fn timestamp(&mut self) -> Result<Literal> {
        let start = self.scanner.at;
        let time = self.scanner.integer()?;
        let increment = if self.scanner.eat_spaced(",") { self.scanner.integer()? } else { None };
        match [time, increment].map(|part| u32::try_from(part?).ok()) {
            [Some(time), Some(increment)] => {
                Ok(Literal::new(Data::Timestamp(time.into(), increment.into())))
            }
            _ => Err(syntax_error(start, "a timestamp is written like Timestamp(1717200000, 1)")),
        }
    }

    fn pattern_test(&mut self, whole: bool) -> Result<Test> {
        let text = self.operand()?;
        self.expect(",", "a comma and a pattern")?;
        self.scanner.skip_blanks();
        let start = self.scanner.at;
        let pattern = match self.operand()? {
            Operand::Literal(Literal { data: Data::Text(pattern), .. }) => {
                PatternSource::Literal(self.compile(&pattern, whole, start)?)
            }
            operand => PatternSource::Document(self.remember(operand)),
        };
        Ok(Test::Matches(Box::new(PatternTest { text: self.remember(text), pattern, whole })))
    }

    fn compile(&mut self, text: &str, whole: bool, start: usize) -> Result<Option<Pattern>> {
        self.patterns += 1;
        if self.patterns > MAX_PATTERNS {
            return Err(syntax_error(
                start,
                format!("the query has more than {MAX_PATTERNS} patterns"),
            ));
        }
        let pattern =
            Pattern::new(text, whole).map_err(|error| syntax_error(start, error.message()))?;
        if pattern.is_none() {
            self.warnings.push(format!(
                "the pattern '{}' is not a valid I-Regexp (RFC 9485), so it matches nothing; \
                 \\d, \\w, \\s and (?i) are not supported, so use classes like [0-9] and \\p{{L}}",
                Printable::new(text, 80)
            ));
        }
        Ok(pattern)
    }
}

/// Converts a term into an operand, provided that it can never produce more than one value.
fn operand_of(term: Term, start: usize) -> Result<Operand> {
    match term {
        Term::Operand(operand) => Ok(operand),
        Term::Nodes(nodes @ Nodes { route: Route::Singular(_), .. }) => Ok(Operand::Value(nodes)),
        Term::Nodes(_) => Err(syntax_error(
            start,
            "one value is needed here, but this query may select many; \
             test each of them with a filter like @.list[?@ == 1]",
        )),
        Term::Test(_) => {
            Err(syntax_error(start, "match and search are tests and do not return a value"))
        }
    }
}
