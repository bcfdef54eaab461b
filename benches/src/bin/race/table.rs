//! The results, as Markdown.

use crate::{Outcome, score};
use bjson_benches::{FORMATS, OPERATIONS};

pub fn print(outcomes: &[Outcome]) {
    println!(
        "| race                               |   ours, µs |    MB/s |   peer, µs |  ratio | × clone | peer |"
    );
    println!(
        "| ---------------------------------- | ---------: | ------: | ---------: | -----: | ------: | ---- |"
    );
    let place = |all: &[&str], own: &str| all.iter().position(|&name| name == own);
    let mut sorted: Vec<&Outcome> = outcomes.iter().collect();
    sorted.sort_by_key(|Outcome { race, .. }| {
        (!race.is_scored, place(&FORMATS, race.format), place(&OPERATIONS, race.operation))
    });
    for outcome @ Outcome { race, ours, peer } in sorted {
        let cell = |number: Option<f64>, digits: usize| {
            number.map(|number| format!("{number:.digits$}")).unwrap_or_default()
        };
        let is_floor = |other: &&Outcome| {
            (race.operation, other.race.format, other.race.document)
                == ("decode", "floor", race.document)
        };
        println!(
            "| {:<34} | {:>10.3} | {:>7} | {:>10} | {:>6} | {:>7} | {} |",
            race.name(),
            ours * 1e6,
            cell((race.operation != "lookup").then_some(race.bytes as f64 / ours / 1e6), 0),
            cell(peer.map(|(_, seconds)| seconds * 1e6), 3),
            cell(outcome.ratio(), 2),
            cell(outcomes.iter().find(is_floor).map(|floor| ours / floor.ours), 1),
            peer.map_or("", |(name, _)| name),
        );
    }
    println!("\nTimes faster than the fastest peer: the geometric mean, and the worst document.\n");
    println!("| format | {} |", OPERATIONS.map(|operation| format!("{operation:<13}")).join(" | "));
    println!("| ------ |{}", " ------------- |".repeat(OPERATIONS.len()));
    for format in FORMATS {
        let cell = |operation: &str| {
            score(outcomes, format, operation)
                .map(|(mean, worst)| format!("{mean:.2} ({worst:.2})"))
        };
        println!(
            "| {format:<6} | {} |",
            OPERATIONS
                .map(|operation| format!("{:<13}", cell(operation).unwrap_or_default()))
                .join(" | ")
        );
    }
}
