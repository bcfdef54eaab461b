//! The program behind `cargo xtask bench`, which times the races and reports the results.

mod chart;
mod table;
mod timing;

use crate::race::{FLOOR, Race};
use anyhow::Result;
use clap::Parser;
use std::path::PathBuf;

/// Races each format crate against its fastest peer.
#[derive(Parser)]
#[command(
    bin_name = "cargo xtask bench",
    after_help = "With --mimalloc as its first option, the xtask runs the races with that allocator."
)]
struct Arguments {
    /// Run only the races whose names, such as bson/decode/twitter, contain all these words
    filter: Vec<String>,
    /// Read the documents from this folder, or from its subfolder "bench", instead of the corpus
    #[arg(long, value_name = "DIR")]
    public: Option<PathBuf>,
    /// How many turns each contestant gets; its fastest turn counts
    #[arg(long, default_value_t = 30)]
    turns: u32,
    /// Draw the chart into this file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

/// A race and its times, in seconds.
struct Outcome {
    race: Race,
    ours: f64,
    /// Only a race in decoding has a floor.
    floor: Option<f64>,
    /// Each peer's name and time, fastest first.
    peers: Vec<(&'static str, f64)>,
}

impl Outcome {
    fn new(race: Race, times: &[f64]) -> Self {
        let names = race.contestants.iter().map(|contestant| contestant.name);
        let (floor, mut peers): (Vec<_>, Vec<_>) =
            names.zip(times.iter().copied()).skip(1).partition(|&(name, _)| name == FLOOR);
        peers.sort_by(|a, b| a.1.total_cmp(&b.1));
        Self { race, ours: times[0], floor: floor.first().map(|&(_, time)| time), peers }
    }

    fn is_cost(&self) -> bool {
        self.race.workload.is_some_and(|workload| workload.is_cost)
    }

    /// Our speed-up over the fastest peer. In a workload that measures a cost, this is inverted.
    fn ratio(&self) -> Option<f64> {
        let &(_, theirs) = self.peers.first()?;
        Some(if self.is_cost() { self.ours / theirs } else { theirs / self.ours })
    }

    /// The library of the fastest peer.
    fn peer(&self) -> Option<&'static str> {
        self.peers.first()?.0.split(',').next()
    }
}

/// A summary of several races.
struct Score {
    /// The geometric mean of their ratios.
    mean: f64,
    lowest: f64,
    /// The libraries that were the fastest peer in at least one of them.
    peers: String,
}

impl Score {
    fn of<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> Option<Self> {
        let (ratios, peers): (Vec<f64>, Vec<&str>) =
            outcomes.filter_map(|outcome| outcome.ratio().zip(outcome.peer())).unzip();
        Some(Self {
            lowest: ratios.iter().copied().reduce(f64::min)?,
            mean: geometric_mean(&ratios),
            peers: distinct(peers.into_iter()).join(", "),
        })
    }
}

/// Runs the races that the command line selects. `allocator` is named in the report.
pub fn main(allocator: &str) -> Result<()> {
    let arguments = Arguments::parse();
    let folder = arguments
        .public
        .map(|public| Some(public.join("bench")).filter(|inner| inner.is_dir()).unwrap_or(public));
    let mut races = crate::races(folder.as_deref(), &arguments.filter.join(" "))?;
    anyhow::ensure!(!races.is_empty(), "no race has those words in its name");
    let times = timing::best_times(&mut races, arguments.turns);
    let outcomes: Vec<Outcome> =
        races.into_iter().zip(times).map(|(race, times)| Outcome::new(race, &times)).collect();
    println!("The Rust contestants use {allocator}.");
    if !cfg!(feature = "musli") {
        println!("The peer musli is left out; build with --all-features to include it.");
    }
    table::print(&outcomes);
    if let Some(file) = arguments.chart {
        std::fs::write(&file, chart::draw(&outcomes))?;
        println!("\nThe chart is in {}", file.display());
    }
    Ok(())
}

/// The outcomes of one operation in one format, on the four headline documents.
fn headline<'a>(
    outcomes: &'a [Outcome],
    format: &str,
    operation: &str,
) -> impl Iterator<Item = &'a Outcome> {
    outcomes.iter().filter(move |Outcome { race, .. }| {
        race.is_headline && (race.format, race.operation) == (format, operation)
    })
}

fn geometric_mean(values: &[f64]) -> f64 {
    values.iter().product::<f64>().powf(1.0 / values.len() as f64)
}

/// Removes duplicates, keeping the first of each.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}
