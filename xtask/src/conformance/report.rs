//! Counts the cases and prints the result tables.

use anyhow::{Result, anyhow, ensure};
use bjson::Format;
use bjson_testkit::FORMATS;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

const SHOWN_FAILURES: usize = 50;

/// The two correct outcomes of a round trip through a pair of formats.
#[derive(Clone, Copy)]
pub enum Trip {
    Equal,
    Refused,
}

#[derive(Default)]
struct Counts {
    passed: usize,
    /// Round trips that were refused with the predicted loss.
    refused: usize,
    failed: usize,
}

impl Counts {
    fn total(&self) -> usize {
        self.passed + self.refused + self.failed
    }

    /// Returns the note about failures for a table cell, which is empty if
    /// there are none.
    fn failure_note(&self) -> String {
        if self.failed == 0 { String::new() } else { format!(", {} FAILED", self.failed) }
    }
}

#[derive(Default)]
pub struct Report {
    filter: String,
    /// The kinds of case, in order of first appearance.
    kinds: Vec<&'static str>,
    cases: BTreeMap<(&'static str, Format), Counts>,
    trips: BTreeMap<[Format; 2], Counts>,
    failures: usize,
}

impl Report {
    pub fn new(filter: String) -> Self {
        Self { filter, ..Self::default() }
    }

    /// Runs `check` unless the filter excludes it, and prints any failure or
    /// panic. `Some(None)` means that the check failed.
    fn attempt<T>(&mut self, name: &str, check: impl FnOnce() -> Result<T>) -> Option<Option<T>> {
        let run = || {
            catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
        };
        let outcome = name.contains(&self.filter).then(run)?;
        if let Err(error) = &outcome {
            self.failures += 1;
            if self.failures <= SHOWN_FAILURES {
                println!("FAILED {name}: {error:#}\n");
            }
        }
        Some(outcome.ok())
    }

    pub fn case(
        &mut self,
        format: Format,
        kind: &'static str,
        name: &str,
        check: impl FnOnce() -> Result<()>,
    ) {
        if let Some(outcome) = self.attempt(&format!("{format}/{kind}/{name}"), check) {
            if !self.kinds.contains(&kind) {
                self.kinds.push(kind);
            }
            let counts = self.cases.entry((kind, format)).or_default();
            match outcome {
                Some(()) => counts.passed += 1,
                None => counts.failed += 1,
            }
        }
    }

    pub fn trip(
        &mut self,
        pair @ [from, to]: [Format; 2],
        name: &str,
        check: impl FnOnce() -> Result<Trip>,
    ) {
        if let Some(outcome) = self.attempt(&format!("matrix/{from}-to-{to}/{name}"), check) {
            let counts = self.trips.entry(pair).or_default();
            match outcome {
                Some(Trip::Equal) => counts.passed += 1,
                Some(Trip::Refused) => counts.refused += 1,
                None => counts.failed += 1,
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        row("cases passed", |format| format.to_string());
        for &kind in &self.kinds {
            let cell = |counts: &Counts| format!("{}{}", counts.passed, counts.failure_note());
            row(kind, |format| self.cases.get(&(kind, format)).map_or("-".into(), cell));
        }
        println!("\nround trips: equal / refused with a predicted loss");
        row("from \\ to", |format| format.to_string());
        for from in FORMATS {
            let cell = |counts: &Counts| {
                format!("{} / {}{}", counts.passed, counts.refused, counts.failure_note())
            };
            row(from.name(), |to| self.trips.get(&[from, to]).map_or("-".into(), cell));
        }
        let cases: usize = self.cases.values().map(Counts::total).sum();
        let trips: usize = self.trips.values().map(Counts::total).sum();
        println!("\n{cases} cases and {trips} round trips, {} failed", self.failures);
        ensure!(cases + trips > 0, "no case has {:?} in its name", self.filter);
        ensure!(self.failures == 0, "some cases failed");
        Ok(())
    }
}

fn row(title: &str, cell: impl Fn(Format) -> String) {
    println!(
        "{title:<22}{}",
        FORMATS.map(|format| format!("{:>14}", format!(" {}", cell(format)))).concat()
    );
}
