//! JSONPath (RFC 9535) queries on views.
//!
//! `parse` turns the text into the tree defined in `syntax`. `walk` finds the matches one at a
//! time, and calls `filter` for each candidate of a filter selector. Neither is generic. They
//! access the document through `readers`, so that they are not compiled again for each format.

mod data;
mod doubts;
mod filter;
mod matcher;
mod number;
mod parse;
mod pattern;
mod readers;
mod scan;
mod spelling;
mod syntax;
mod walk;
mod work;

pub use doubts::Doubts;

use crate::{Navigate, View, view::named};
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use bjson_core::{Error, Result};
use core::{fmt, iter::FusedIterator, str::FromStr};
use filter::{Evaluation, Memory};
use matcher::Automaton;
pub(crate) use matcher::{Candidate, Matcher, SimpleStep, States};
use readers::{Document, ROOT, Readers};
use syntax::Test;
use walk::Walk;

/// The parts that a parsed query and a parsed filter have in common.
#[derive(Debug)]
struct Parsed<T> {
    text: Box<str>,
    tree: T,
    warnings: Vec<String>,
}

/// A JSONPath query (RFC 9535). It is parsed once and can be used on any number of documents and
/// threads.
///
/// | syntax | selects |
/// | --- | --- |
/// | `$` | the root; every query starts with it |
/// | `.name`, `['name']` | a member |
/// | `[0]`, `[-1]`, `[1:10:2]` | an item, the last item, a slice |
/// | `.*`, `[*]` | every item or member |
/// | `[0, 'a']` | what each selector selects |
/// | `..name`, `..[…]` | the same at any depth |
/// | `[?@.total > 500]` | the items or members that pass a test; `@` is the one being tested |
///
/// A test can use `==`, `!=`, `<`, `<=`, `>`, `>=`, `&&`, `||`, `!` and the functions `length`,
/// `count`, `value`, `match` and `search`. A bare query like `@.a` tests whether the value exists.
///
/// # Comparisons
/// - Numbers are compared by their exact values, regardless of type. When it is compared with a
///   binary float, a literal with a decimal point or an exponent means the nearest such float, so
///   `19.9` finds a stored `19.9`.
/// - An ObjectId can be compared with its hex string, a UUID with its text, and a date with an RFC
///   3339 string, which is read as a time. A date alone, such as `'2024-01-31'`, means midnight
///   UTC.
/// - BSON timestamps are ordered. A timestamp can be compared with `Timestamp(t, i)` or with an RFC
///   3339 string, and has the members `t` and `i`.
/// - Values of different types are unequal, and neither is less than the other.
///
/// # Limits
/// Brackets and parentheses can be nested up to 64 levels deep. The work per document is limited by
/// [`max_steps`](Self::max_steps).
#[derive(Clone, Debug)]
pub struct Query {
    parsed: Arc<Parsed<Automaton>>,
    max_steps: usize,
}

/// A JSONPath filter expression, such as `@.state == 'paid' && @.total > 500`, that tests whole
/// documents.
///
/// Both `@` and `$` refer to the document. The syntax, comparisons and limits are the same as for a
/// [`Query`].
#[derive(Clone, Debug)]
pub struct Filter {
    parsed: Arc<Parsed<Test>>,
    max_steps: usize,
}

/// Defines the methods and trait implementations that [`Query`] and [`Filter`] share.
macro_rules! common_methods {
    ($name:ident, $parse:path) => {
        impl $name {
            /// Parses the text.
            ///
            /// # Errors
            /// If the text is malformed or nested too deeply. The error has the kind
            /// `ErrorKind::Path`, and its offset is the position of the problem in `text`, in
            /// bytes.
            pub fn parse(text: &str) -> Result<Self> {
                let (tree, warnings) =
                    $parse(text).map_err(|error| spelling::advise(text, error))?;
                let parsed = Arc::new(Parsed { text: text.into(), tree: tree.into(), warnings });
                Ok(Self { parsed, max_steps: work::MAX_STEPS })
            }

            /// Sets the maximum number of steps per document, in addition to the 16 that are
            /// allowed for each byte reached. The default is 2^26, which is a few seconds of work.
            ///
            /// A step is roughly one value visited or 64 bytes skipped. Exceeding the limit causes
            /// an error of the kind `ErrorKind::Limit(Limit::QuerySteps)`.
            #[must_use]
            pub fn max_steps(mut self, steps: usize) -> Self {
                self.max_steps = steps;
                self
            }

            /// Returns warnings about parts that are well-formed but almost certainly mistakes.
            /// There is one for each `match` or `search` pattern that is not a valid I-Regexp (RFC
            /// 9485), such as `\d+`. The standard says that such a pattern matches nothing.
            pub fn warnings(&self) -> &[String] {
                &self.parsed.warnings
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Self::parse(text)
            }
        }

        /// Prints the text that was parsed.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.parsed.text)
            }
        }
    };
}

common_methods!(Query, parse::query);
common_methods!(Filter, parse::filter);

impl Query {
    /// Returns true if the query is just `$`.
    #[doc(hidden)]
    pub fn is_root(&self) -> bool {
        self.parsed.tree.segments.is_empty()
    }
}

impl<'de, R: Navigate<'de>> View<'de, R> {
    /// Returns a lazy iterator over the values that `query` selects, with this value as `$`.
    pub fn query<'q>(&self, query: &'q Query) -> Matches<'q, 'de, R> {
        Matches {
            root: self.clone(),
            readers: Readers::new(self.reader(), query.max_steps),
            memory: Memory::default(),
            walk: Some(Walk::new(&query.parsed.tree.segments, ROOT)),
        }
    }

    /// Returns true if this value passes `filter`, with the value as `@`. Comparing members with
    /// literals allocates no more than looking them up does.
    ///
    /// # Errors
    /// If the bytes that are read are malformed, or the filter takes too many steps.
    pub fn satisfies(&self, filter: &Filter) -> Result<bool> {
        self.satisfies_with_doubts(filter).map(|(holds, _)| holds)
    }

    /// Like `satisfies`, but also returns the likely mistakes that were detected in the filter.
    #[doc(hidden)]
    pub fn satisfies_with_doubts(&self, filter: &Filter) -> Result<(bool, Doubts)> {
        let mut readers = Readers::new(self.reader(), filter.max_steps);
        let mut evaluation = Evaluation { document: &mut readers, memory: &mut Memory::default() };
        let holds = evaluation.holds(&filter.parsed.tree, ROOT).map_err(named::<R>)?;
        Ok((holds, *readers.doubts()))
    }
}

/// An iterator over the values that a query selects, in the order that the standard defines. It
/// ends after an error.
pub struct Matches<'q, 'de, R: Navigate<'de>> {
    root: View<'de, R>,
    readers: Readers<'de, R>,
    memory: Memory<'de>,
    /// `None` after the end or an error.
    walk: Option<Walk<'q>>,
}

impl<'de, R: Navigate<'de>> Matches<'_, 'de, R> {
    /// Returns the likely mistakes that have been detected in the query so far.
    #[doc(hidden)]
    pub fn doubts(&mut self) -> Doubts {
        *self.readers.doubts()
    }

    fn find_next(&mut self) -> Result<Option<View<'de, R>>> {
        let Some(walk) = &mut self.walk else { return Ok(None) };
        let mut evaluation = Evaluation { document: &mut self.readers, memory: &mut self.memory };
        match walk.next(&mut evaluation)? {
            Some(slot) => Ok(Some(self.root.with_reader(self.readers.target(slot)?))),
            None => Ok(None),
        }
    }
}

impl<'de, R: Navigate<'de>> Iterator for Matches<'_, 'de, R> {
    type Item = Result<View<'de, R>>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.find_next().map_err(named::<R>);
        if !matches!(found, Ok(Some(_))) {
            self.walk = None;
        }
        found.transpose()
    }
}

impl<'de, R: Navigate<'de>> FusedIterator for Matches<'_, 'de, R> {}

impl<'de, R: Navigate<'de>> fmt::Debug for Matches<'_, 'de, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}
