//! Counting cases, and printing the tables.

use anyhow::{Result, anyhow, ensure};
use bjson::Format;
use bjson_testkit::FORMATS;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

const SHOWN_FAILURES: usize = 50;

/// How a trip through a pair of formats has ended well.
#[derive(Clone, Copy)]
pub enum Trip {
    Equal,
    Refused,
}

#[derive(Default)]
pub struct Report {
    filter: String,
    /// The kinds of case, in order of first appearance.
    kinds: Vec<&'static str>,
    /// Passed and failed.
    cases: BTreeMap<(&'static str, Format), [usize; 2]>,
    /// Equal, refused and failed.
    trips: BTreeMap<[Format; 2], [usize; 3]>,
    failures: usize,
}

impl Report {
    pub fn new(filter: String) -> Self {
        Self { filter, ..Self::default() }
    }

    /// Runs `check` unless the filter leaves it out, and shows a failure. A panic is one too.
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
            self.cases.entry((kind, format)).or_default()[usize::from(outcome.is_none())] += 1;
        }
    }

    pub fn trip(
        &mut self,
        pair @ [from, to]: [Format; 2],
        name: &str,
        check: impl FnOnce() -> Result<Trip>,
    ) {
        if let Some(outcome) = self.attempt(&format!("matrix/{from}-to-{to}/{name}"), check) {
            self.trips.entry(pair).or_default()[outcome.map_or(2, |trip| trip as usize)] += 1;
        }
    }

    pub fn finish(self) -> Result<()> {
        let failed =
            |count: usize| if count == 0 { String::new() } else { format!(", {count} FAILED") };
        row("cases passed", |format| format.to_string());
        for &kind in &self.kinds {
            let cell = |&[passed, bad]: &[usize; 2]| format!("{passed}{}", failed(bad));
            row(kind, |format| self.cases.get(&(kind, format)).map_or("-".into(), cell));
        }
        println!("\nround trips: equal / refused with a predicted loss");
        row("from \\ to", |format| format.to_string());
        for from in FORMATS {
            let cell =
                |&[equal, refused, bad]: &[usize; 3]| format!("{equal} / {refused}{}", failed(bad));
            row(from.name(), |to| self.trips.get(&[from, to]).map_or("-".into(), cell));
        }
        let (cases, trips): (usize, usize) =
            (self.cases.values().flatten().sum(), self.trips.values().flatten().sum());
        println!("\n{cases} cases and {trips} round trips, {} failed", self.failures);
        ensure!(cases + trips > 0, "no case has {:?} in its name", self.filter);
        ensure!(self.failures == 0, "not all cases have passed");
        Ok(())
    }
}

fn row(title: &str, cell: impl Fn(Format) -> String) {
    println!(
        "{title:<22}{}",
        FORMATS.map(|format| format!("{:>14}", format!(" {}", cell(format)))).concat()
    );
}
