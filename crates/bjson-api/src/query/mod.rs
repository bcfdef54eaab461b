//! JSONPath (RFC 9535) on views.
//!
//! `parse` turns the text into the tree of `syntax`. `walk` finds the matches one at a time, and asks
//! `filter` about each candidate of a filter selector. Neither is generic: they reach the document
//! through `readers`, which is all the code that is made again for each format.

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
pub(crate) use matcher::{Candidate, Matcher, States};
use readers::{Document, ROOT, Readers};
use syntax::{Segment, Test};
use walk::Walk;

/// A parsed query or filter, with what the two have in common.
#[derive(Debug)]
struct Parsed<T> {
    text: Box<str>,
    tree: T,
    warnings: Vec<String>,
}

/// A JSONPath query (RFC 9535), parsed once for any number of documents and threads.
///
/// | syntax | selects |
/// | --- | --- |
/// | `$` | the root; every query starts with it |
/// | `.name`, `['name']` | a member |
/// | `[0]`, `[-1]`, `[1:10:2]` | an item, the last item, a slice |
/// | `.*`, `[*]` | every item or member |
/// | `[0, 'a']` | what each selector selects |
/// | `..name`, `..[…]` | the same at any depth |
/// | `[?@.total > 500]` | the items or members for which a test holds; `@` is each of them |
///
/// A test has `==`, `!=`, `<`, `<=`, `>`, `>=`, `&&`, `||`, `!` and the functions `length`, `count`,
/// `value`, `match` and `search`. A bare query like `@.a` tests whether anything is there.
///
/// # Comparisons
/// - Numbers compare by their exact values, whatever their types. Beside a binary float, a literal
///   with a point or an exponent means the nearest such float, so `19.9` finds a stored `19.9`.
/// - An ObjectId compares with its hex string, a UUID with its text, and a date with an RFC 3339
///   string, as a time. A day alone, like `'2024-01-31'`, means its midnight in UTC.
/// - BSON's timestamps are ordered. One compares with `Timestamp(t, i)` and with an RFC 3339 string,
///   and has the members `t` and `i`.
/// - Values of unlike types are unequal, and neither is less than the other.
///
/// # Limits
/// Brackets and parentheses nest up to 64 levels. The work for one document is bound by
/// [`max_steps`](Self::max_steps).
#[derive(Clone, Debug)]
pub struct Query {
    parsed: Arc<Parsed<Vec<Segment>>>,
    max_steps: usize,
}

/// The test of a JSONPath filter, like `@.state == 'paid' && @.total > 500`, for whole documents.
///
/// Both `@` and `$` are the document. The syntax, comparisons and limits are those of a [`Query`].
#[derive(Clone, Debug)]
pub struct Filter {
    parsed: Arc<Parsed<Test>>,
    max_steps: usize,
}

/// Defines what [`Query`] and [`Filter`] both have.
macro_rules! common_methods {
    ($name:ident, $parse:path) => {
        impl $name {
            /// Parses the text.
            ///
            /// # Errors
            /// If it is malformed or nests too deeply. The error has the kind `ErrorKind::Path`, and its
            /// offset is the byte of `text` at which the fault lies.
            pub fn parse(text: &str) -> Result<Self> {
                let (tree, warnings) =
                    $parse(text).map_err(|error| spelling::advise(text, error))?;
                let parsed = Arc::new(Parsed { text: text.into(), tree, warnings });
                Ok(Self { parsed, max_steps: work::MAX_STEPS })
            }

            /// Sets how many steps it may take on one document, beyond 16 for each byte that it has
            /// reached. The default is 2^26, a few seconds of work.
            ///
            /// A step is about one value visited or 64 bytes skipped. Exceeding the limit is an error of
            /// the kind `ErrorKind::Limit(Limit::QuerySteps)`.
            #[must_use]
            pub fn max_steps(mut self, steps: usize) -> Self {
                self.max_steps = steps;
                self
            }

            /// What is well-formed but surely a mistake: a pattern for `match` or `search` that is no
            /// I-Regexp (RFC 9485), like `\d+`, and so by the standard matches nothing.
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
    /// Whether it is `$` alone.
    #[doc(hidden)]
    pub fn is_root(&self) -> bool {
        self.parsed.tree.is_empty()
    }
}

impl<'de, R: Navigate<'de>> View<'de, R> {
    /// The values that `query` selects, with this value as `$`. Each is found only when it is asked for.
    pub fn query<'q>(&self, query: &'q Query) -> Matches<'q, 'de, R> {
        Matches {
            root: self.clone(),
            readers: Readers::new(self.reader(), query.max_steps),
            memory: Memory::default(),
            walk: Some(Walk::new(&query.parsed.tree, ROOT)),
        }
    }

    /// Whether `filter` holds, with this value as `@`. Comparing members with literals allocates no more
    /// than looking them up does.
    ///
    /// # Errors
    /// If the bytes that it reads are bad, or it takes too many steps.
    pub fn satisfies(&self, filter: &Filter) -> Result<bool> {
        self.satisfies_with_doubts(filter).map(|(holds, _)| holds)
    }

    /// The same, with the likely mistakes that the test has met.
    #[doc(hidden)]
    pub fn satisfies_with_doubts(&self, filter: &Filter) -> Result<(bool, Doubts)> {
        let mut readers = Readers::new(self.reader(), filter.max_steps);
        let mut evaluation = Evaluation { document: &mut readers, memory: &mut Memory::default() };
        let holds = evaluation.holds(&filter.parsed.tree, ROOT).map_err(named::<R>)?;
        Ok((holds, *readers.doubts()))
    }
}

/// The values that a query selects, in the standard's order. The iterator ends after an error.
pub struct Matches<'q, 'de, R: Navigate<'de>> {
    root: View<'de, R>,
    readers: Readers<'de, R>,
    memory: Memory<'de>,
    /// `None` after the end or an error.
    walk: Option<Walk<'q>>,
}

impl<'de, R: Navigate<'de>> Matches<'_, 'de, R> {
    /// The likely mistakes that the query has met so far.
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
