//! A race times one operation on one input: our crate against its peers, the other implementations.

use crate::document::Document;
use anyhow::{Context, Result, ensure};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The formats, in the order of the tables.
pub(crate) const FORMATS: [&str; 5] = ["bson", "smile", "sqlite", "ydb", "fj2"];
/// The operations, in the order of the tables.
pub(crate) const OPERATIONS: [&str; 6] =
    ["decode", "encode", "validate", "to JSON", "from JSON", "lookup"];

/// The name of the contestant that measures the [floor](crate::floor). It does not count as a peer.
pub(crate) const FLOOR: &str = "the floor";

/// Makes an input live as long as the program, so that contestants can borrow it.
pub(crate) fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// One implementation of an operation.
pub struct Contestant {
    /// The library, optionally followed by a comma and the way in which it is used.
    pub name: &'static str,
    /// Runs the operation the given number of times, dropping each result, and returns the total time.
    pub time: Box<dyn FnMut(u64) -> Duration>,
}

impl std::fmt::Debug for Contestant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// A group of races that is reported in its own table, apart from the operations on JSON documents.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Workload {
    /// What the table shows.
    pub title: &'static str,
    /// True if the second contestant is a baseline of our own. The ratio is then our time divided by the
    /// baseline's, so lower is better.
    pub is_cost: bool,
}

/// One operation of one format on one document.
#[derive(Debug)]
pub struct Race {
    /// The format, such as `bson`.
    pub format: &'static str,
    /// The operation, such as `decode`.
    pub operation: &'static str,
    /// The document's name.
    pub document: &'static str,
    /// The size from which throughput is computed: that of the document as compact JSON, or that of a
    /// workload's input.
    pub bytes: usize,
    /// The workload that the race belongs to, if any.
    pub workload: Option<Workload>,
    /// Whether the document is one of the four that the main table and the chart summarize.
    pub is_headline: bool,
    /// Our crate, followed by the other contestants whose output is correct.
    pub contestants: Vec<Contestant>,
}

impl Race {
    /// The name of the race, such as `bson/decode/twitter`.
    pub fn name(&self) -> String {
        format!("{}/{}/{}", self.format, self.operation, self.document)
    }

    /// Runs `work` once, and adds it as a contestant if `is_right` accepts the result. A wrong peer is
    /// left out. A wrong result from the first contestant, which is ours, is an error.
    pub(crate) fn enter<T>(
        &mut self,
        name: &'static str,
        mut work: impl FnMut() -> Result<T> + 'static,
        is_right: impl FnOnce(T) -> Result<bool>,
    ) -> Result<()> {
        let verdict = work().and_then(is_right);
        self.admit(name, verdict, move |times| {
            let start = Instant::now();
            (0..times).for_each(|_| drop(black_box(work())));
            start.elapsed()
        })
    }

    /// Like [`enter`](Self::enter), but for a contestant that times itself.
    pub(crate) fn admit(
        &mut self,
        name: &'static str,
        is_right: Result<bool>,
        time: impl FnMut(u64) -> Duration + 'static,
    ) -> Result<()> {
        let verdict = is_right
            .and_then(|is_right| Some(()).filter(|()| is_right).context("its result is wrong"));
        match verdict {
            Ok(()) => self.contestants.push(Contestant { name, time: Box::new(time) }),
            Err(error) => {
                ensure!(!self.contestants.is_empty(), "{}: {name}: {error:#}", self.name());
                eprintln!("{}: {name} is left out: {:.80}", self.name(), format!("{error:#}"));
            }
        }
        Ok(())
    }
}

/// The races that have been set up.
pub(crate) struct Schedule {
    pub(crate) races: Vec<Race>,
    pub(crate) is_headline: bool,
    filter: String,
}

impl Schedule {
    pub(crate) fn new(filter: &str) -> Self {
        Self { races: Vec::new(), is_headline: false, filter: filter.into() }
    }

    /// Adds a race, unless the filter excludes it.
    pub(crate) fn race(
        &mut self,
        format: &'static str,
        operation: &'static str,
        document: &'static Document,
    ) -> Option<&mut Race> {
        self.add(Race {
            format,
            operation,
            document: &document.name,
            bytes: document.compact.len(),
            workload: None,
            is_headline: self.is_headline,
            contestants: Vec::new(),
        })
    }

    /// Adds a workload's race on an input of size `bytes`, unless the filter excludes it.
    pub(crate) fn workload_race(
        &mut self,
        workload: Workload,
        [format, operation, document]: [&'static str; 3],
        bytes: usize,
    ) -> Option<&mut Race> {
        self.add(Race {
            format,
            operation,
            document,
            bytes,
            workload: Some(workload),
            is_headline: false,
            contestants: Vec::new(),
        })
    }

    fn add(&mut self, race: Race) -> Option<&mut Race> {
        let is_wanted = self.filter.split_whitespace().all(|word| race.name().contains(word));
        is_wanted.then(|| self.races.push_mut(race))
    }
}
