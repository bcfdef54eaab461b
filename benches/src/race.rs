//! Races and their contestants.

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

/// Inputs live as long as the program, so that contestants can borrow them.
pub(crate) fn keep<T>(value: T) -> &'static T {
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

/// One operation of one format on one document.
#[derive(Debug)]
pub struct Race {
    /// One of [`FORMATS`], or `floor`.
    pub format: &'static str,
    /// One of [`OPERATIONS`], or `clone`.
    pub operation: &'static str,
    /// The document's name.
    pub document: &'static str,
    /// The size of the document as JSON with no spaces, by which all speeds are given.
    pub bytes: usize,
    /// Whether the document is one of the four that the targets are set on.
    pub is_scored: bool,
    /// Ours, and then each peer whose result is right.
    pub contestants: Vec<Contestant>,
}

impl Race {
    /// Its name.
    pub fn name(&self) -> String {
        format!("{}/{}/{}", self.format, self.operation, self.document)
    }

    /// Runs `work` once, and admits it if its result `is_right`. Ours must be; a wrong peer is left out.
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
pub(crate) struct Field {
    pub(crate) races: Vec<Race>,
    pub(crate) is_scored: bool,
    filter: String,
    java: Option<Option<&'static RefCell<Java>>>,
}

impl Field {
    pub(crate) fn new(filter: &str) -> Self {
        Self { races: Vec::new(), is_scored: false, filter: filter.into(), java: None }
    }

    /// A new race, unless the filter leaves it out.
    pub(crate) fn race(
        &mut self,
        format: &'static str,
        operation: &'static str,
        document: &'static Document,
    ) -> Option<&mut Race> {
        let (bytes, is_scored) = (document.compact.len(), self.is_scored);
        let race = Race {
            format,
            operation,
            document: &document.name,
            bytes,
            is_scored,
            contestants: Vec::new(),
        };
        self.filter
            .split_whitespace()
            .all(|word| race.name().contains(word))
            .then(|| self.races.push_mut(race))
    }

    /// The JVM, if there can be one.
    pub(crate) fn java(&mut self) -> Option<&'static RefCell<Java>> {
        *self.java.get_or_insert_with(|| {
            let started =
                crate::java::build().and_then(|_| Java::start(&["-Xms2g", "-XX:+UseSerialGC"]));
            started
                .map(|java| keep(RefCell::new(java)))
                .inspect_err(|error| eprintln!("fastjson2 is left out: {error:#}"))
                .ok()
        })
    }
}
