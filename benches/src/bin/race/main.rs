//! Runs the contestants of each race in turn, and prints how many times faster we are.

mod chart;
mod table;

use anyhow::Result;
use bjson_benches::Race;
use clap::Parser;
use std::path::PathBuf;
use std::time::Duration;

/// How long one contestant runs before the next has its turn.
const TURN: Duration = Duration::from_millis(4);
const ROUNDS: u32 = 3;

/// Races each format crate against its fastest peer.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// Run only the races whose names, like bson/decode/twitter, have all these words
    filter: Vec<String>,
    /// Take the documents from this folder, or from the folder bench in it, and not from the corpus
    #[arg(long, value_name = "DIR")]
    public: Option<PathBuf>,
    /// How many turns each contestant has; its best counts
    #[arg(long, default_value_t = 30)]
    turns: u32,
    /// Draw the chart into this file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

/// A race, with the seconds that we and the fastest peer take.
struct Outcome {
    race: Race,
    ours: f64,
    peer: Option<(&'static str, f64)>,
}

impl Outcome {
    /// How many times as fast we are; in a workload that measures a cost, how many times as long we take.
    fn ratio(&self) -> Option<f64> {
        let is_cost = self.race.workload.is_some_and(|workload| workload.is_cost);
        self.peer.map(|(_, theirs)| if is_cost { self.ours / theirs } else { theirs / self.ours })
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let folder = arguments
        .public
        .map(|public| Some(public.join("bench")).filter(|inner| inner.is_dir()).unwrap_or(public));
    let races = bjson_benches::races(folder.as_deref(), &arguments.filter.join(" "))?;
    anyhow::ensure!(!races.is_empty(), "no race has those words in its name");
    let outcomes: Vec<Outcome> = run(races, arguments.turns);
    table::print(&outcomes);
    if let Some(file) = arguments.chart {
        std::fs::write(&file, chart::draw(&outcomes))?;
        println!("\nThe chart is in {}", file.display());
    }
    Ok(())
}

/// Goes through all races several times, so that a busy moment of the machine spoils none of them.
fn run(mut races: Vec<Race>, turns: u32) -> Vec<Outcome> {
    let mut best: Vec<Vec<f64>> =
        races.iter().map(|race| vec![f64::INFINITY; race.contestants.len()]).collect();
    for _ in 0..ROUNDS {
        for (race, best) in races.iter_mut().zip(&mut best) {
            take_turns(race, turns.div_ceil(ROUNDS), best);
        }
    }
    let outcome = |(race, best): (Race, Vec<f64>)| {
        let peers =
            race.contestants.iter().zip(&best).skip(1).map(|(peer, &seconds)| (peer.name, seconds));
        Outcome { ours: best[0], peer: peers.min_by(|a, b| a.1.total_cmp(&b.1)), race }
    };
    races.into_iter().zip(best).map(outcome).collect()
}

/// Times each contestant in turn, and keeps its shortest time in `best`, in seconds.
fn take_turns(race: &mut Race, turns: u32, best: &mut [f64]) {
    let batch = |time: &mut dyn FnMut(u64) -> Duration| {
        (0..32).map(|power| 1 << power).find(|&times| time(times) >= TURN).unwrap_or(1)
    };
    let batches: Vec<u64> =
        race.contestants.iter_mut().map(|contestant| batch(&mut contestant.time)).collect();
    for _ in 0..turns {
        for ((contestant, &times), best) in
            race.contestants.iter_mut().zip(&batches).zip(&mut *best)
        {
            *best = best.min((contestant.time)(times).as_secs_f64() / times as f64);
        }
    }
}

/// The geometric mean of the ratios on the four headline documents, and the lowest of them.
fn score(outcomes: &[Outcome], format: &str, operation: &str) -> Option<(f64, f64)> {
    let counts = |outcome: &&Outcome| {
        outcome.race.is_headline
            && (outcome.race.format, outcome.race.operation) == (format, operation)
    };
    mean_and_lowest(outcomes.iter().filter(counts))
}

fn mean_and_lowest<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> Option<(f64, f64)> {
    let ratios: Vec<f64> = outcomes.filter_map(Outcome::ratio).collect();
    let lowest = ratios.iter().copied().reduce(f64::min)?;
    Some((ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64), lowest))
}
