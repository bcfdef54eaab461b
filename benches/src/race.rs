//! A race times one operation on one input: our crate against its peers, the other implementations.

use crate::document::Document;
use crate::java::Java;
use anyhow::{Context, Result, ensure};
use std::cell::RefCell;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The formats, in the order of the tables.
pub const FORMATS: [&str; 5] = ["bson", "smile", "sqlite", "ydb", "fj2"];
/// The operations, in the order of the tables.
pub const OPERATIONS: [&str; 6] =
    ["decode", "encode", "validate", "to JSON", "from JSON", "lookup"];

/// Makes an input live as long as the program, so that contestants can borrow it.
pub(crate) fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// One way to do an operation.
pub struct Contestant {
    /// Its name.
    pub name: &'static str,
    /// Does the work so many times, dropping each result, and returns how long that took.
    pub time: Box<dyn FnMut(u64) -> Duration>,
}

impl std::fmt::Debug for Contestant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// A group of races with a table of its own, beside the six operations on JSON documents.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Workload {
    /// What the table shows.
    pub title: &'static str,
    /// Whether the second contestant is a baseline of our own, so that the ratio says how many times as
    /// long we take, and not how many times as fast we are.
    pub is_cost: bool,
}

/// One operation of one format on one document.
#[derive(Debug)]
pub struct Race {
    /// One of [`FORMATS`], or `floor`.
    pub format: &'static str,
    /// One of [`OPERATIONS`], `clone`, or an operation of the workload.
    pub operation: &'static str,
    /// The document's name.
    pub document: &'static str,
    /// The size of the document as JSON with no spaces, from which speeds are computed. In a
    /// workload it is the size of the input.
    pub bytes: usize,
    /// Its workload, unless it is one of the six operations on a JSON document.
    pub workload: Option<Workload>,
    /// Whether the document is one of the four that the main table and the chart sum up.
    pub is_headline: bool,
    /// Ours, and then each peer whose result is right.
    pub contestants: Vec<Contestant>,
}

impl Race {
    /// Its name.
    pub fn name(&self) -> String {
        format!("{}/{}/{}", self.format, self.operation, self.document)
    }

    /// Runs `work` once, and adds it as a contestant if its result `is_right`. A wrong result of the first
    /// contestant, which is ours, is an error; a wrong peer is left out.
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

    /// As [`enter`](Self::enter), for a contestant that times itself.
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
    /// `None` until a race has asked for the JVM; then the JVM, if it could be started.
    java: Option<Option<&'static RefCell<Java>>>,
}

impl Schedule {
    pub(crate) fn new(filter: &str) -> Self {
        Self { races: Vec::new(), is_headline: false, filter: filter.into(), java: None }
    }

    /// A new race, unless the filter leaves it out.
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

    /// A new race of a workload on an input of so many `bytes`, unless the filter leaves it out. The
    /// name is its format, its operation and its input.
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

    /// The JVM, if there can be one.
    pub(crate) fn java(&mut self) -> Option<&'static RefCell<Java>> {
        *self.java.get_or_insert_with(|| {
            let started =
                crate::java::build().and_then(|_| Java::start(&["-Xms2g", "-XX:+UseSerialGC"]));
            started
                .map(|java| leak(RefCell::new(java)))
                .inspect_err(|error| eprintln!("fastjson2 is left out: {error:#}"))
                .ok()
        })
    }
}
