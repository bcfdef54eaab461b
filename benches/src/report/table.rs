//! Prints the results as Markdown: first every race, and then the tables for `docs/performance.md`.

use super::{Outcome, Score, distinct, geometric_mean, headline};
use crate::race::{FORMATS, OPERATIONS, Workload};

/// The names of [`FORMATS`] in the manual.
const FORMAT_NAMES: [&str; 5] = ["BSON", "Smile", "SQLite", "YDB", "fastjson2"];

pub(super) fn print(outcomes: &[Outcome]) {
    print_every_race(outcomes);
    let title = "Speed-up over the fastest peer: geometric mean (worst document) and peers";
    print_by_format(title, &OPERATIONS, |format, operation| {
        Score::of(headline(outcomes, format, operation)).map(show_score)
    });
    for workload in distinct(outcomes.iter().filter_map(|outcome| outcome.race.workload)) {
        print_workload(workload, outcomes);
    }
    let find = |format: &str, operation: &str, document: &str| {
        let name = format!("{format}/{operation}/{document}");
        outcomes.iter().find(|outcome| outcome.race.name() == name)
    };
    let title = "Throughput on twitter, in MB of compact JSON per second";
    print_by_format(title, &OPERATIONS[..5], |format, operation| {
        find(format, operation, "twitter")
            .map(|outcome| format!("{:.0}", megabytes_per_second(outcome)))
    });
    print_over_floor(outcomes);
    print_losses(outcomes);
}

/// Prints our decoding times divided by the floor's, and then the floor's own times.
fn print_over_floor(outcomes: &[Outcome]) {
    const MEAN: &str = "geometric mean";
    let with_floor = || outcomes.iter().filter_map(|outcome| Some((outcome, outcome.floor?)));
    let documents = distinct(with_floor().map(|(outcome, _)| outcome.race.document));
    // Every format's race measures the same floor, so the best of those times counts.
    let floor = |document: &str| {
        let own = with_floor().filter(|(outcome, _)| outcome.race.document == document);
        own.map(|(_, floor)| floor).fold(f64::INFINITY, f64::min)
    };
    let title = "Decoding time relative to the floor (lower is better)";
    print_by_format(title, &[&documents[..], &[MEAN]].concat(), |format, column| {
        let ratios: Vec<f64> = headline(outcomes, format, "decode")
            .filter(|outcome| column == MEAN || column == outcome.race.document)
            .filter(|outcome| outcome.floor.is_some())
            .map(|outcome| outcome.ours / floor(outcome.race.document))
            .collect();
        (!ratios.is_empty()).then(|| format!("{:.2}", geometric_mean(&ratios)))
    });
    let rows = documents.iter().map(|&name| vec![name.into(), microseconds(floor(name))]);
    print_table("The floor", &["document", "µs"], rows.collect());
}

fn print_losses(outcomes: &[Outcome]) {
    let contested = outcomes.iter().filter(|outcome| !outcome.is_cost());
    let mut ratios: Vec<(&Outcome, f64)> =
        contested.filter_map(|outcome| Some((outcome, outcome.ratio()?))).collect();
    ratios.sort_by(|a, b| a.1.total_cmp(&b.1));
    let lost = &ratios[..ratios.partition_point(|&(_, ratio)| ratio < 1.0)];
    let rows = lost.iter().map(|(outcome, ratio)| {
        vec![outcome.race.name(), format!("{ratio:.2}"), outcome.peers[0].0.into()]
    });
    print_table("The races that we lose", &["race", "speed-up", "fastest peer"], rows.collect());
    println!("\nWe lose {} of the {} races that have a peer.", lost.len(), ratios.len());
}

fn print_every_race(outcomes: &[Outcome]) {
    let position = |all: &[&str], own: &str| all.iter().position(|&name| name == own);
    let mut sorted: Vec<&Outcome> = outcomes.iter().collect();
    sorted.sort_by_key(|Outcome { race, .. }| {
        let group = (race.workload.map(|workload| workload.title), !race.is_headline);
        (
            group,
            position(&FORMATS, race.format),
            position(&OPERATIONS, race.operation),
            race.operation,
        )
    });
    let rows = sorted.into_iter().map(|outcome @ Outcome { race, ours, peers, .. }| {
        let speed = (race.operation != "lookup").then(|| megabytes_per_second(outcome));
        let slower = peers.iter().skip(1).map(|(name, time)| format!("{name} {:.2}", time / ours));
        vec![
            race.name(),
            microseconds(*ours),
            speed.map(|speed| format!("{speed:.0}")).unwrap_or_default(),
            peers.first().map(|&(_, seconds)| microseconds(seconds)).unwrap_or_default(),
            outcome.ratio().map(|ratio| format!("{ratio:.2}")).unwrap_or_default(),
            peers.first().map_or("", |(name, _)| name).into(),
            slower.collect::<Vec<_>>().join("; "),
        ]
    });
    let header = ["race", "ours, µs", "MB/s", "peer, µs", "ratio", "fastest peer", "other peers"];
    print_table("Every race", &header, rows.collect());
}

/// Prints a row for each format that has a `cell` in one of the `columns`.
fn print_by_format(title: &str, columns: &[&str], cell: impl Fn(&str, &str) -> Option<String>) {
    let rows = FORMATS.iter().zip(FORMAT_NAMES).filter_map(|(format, name)| {
        let cells: Vec<_> = columns.iter().map(|column| cell(format, column)).collect();
        let has_any = cells.iter().any(Option::is_some);
        let cells = cells.into_iter().map(Option::unwrap_or_default);
        has_any.then(|| [name.into()].into_iter().chain(cells).collect())
    });
    print_table(title, &[&["format"], columns].concat(), rows.collect());
}

/// Prints a row for each operation and a column for each document, with the means if there are several.
fn print_workload(workload: Workload, outcomes: &[Outcome]) {
    let own = || outcomes.iter().filter(|outcome| outcome.race.workload == Some(workload));
    let documents = distinct(own().map(|outcome| outcome.race.document));
    let has_means = documents.len() > 2;
    let row = |operation: &'static str| {
        let races = || own().filter(move |outcome| outcome.race.operation == operation);
        let mut row = vec![operation.into()];
        for document in &documents {
            row.push(show_ratio(races().find(|outcome| outcome.race.document == *document)));
        }
        if let Some(Score { mean, peers, .. }) = Score::of(races()) {
            row.extend(has_means.then(|| format!("{mean:.2}")));
            row.push(peers);
        }
        row
    };
    let rows = distinct(own().map(|outcome| outcome.race.operation)).into_iter().map(row).collect();
    let mut header = [&["operation"], &documents[..]].concat();
    header.extend(has_means.then_some("geometric mean"));
    header.push(if workload.is_cost { "baseline" } else { "fastest peer" });
    print_table(workload.title, &header, rows);
    if let Some(score) = Score::of(own()).filter(|_| has_means) {
        println!("\nGeometric mean (worst race) and peers: {}", show_score(score));
    }
}

/// Prints a table, unless it has no rows. Every column except the first is right-aligned.
fn print_table(title: &str, header: &[&str], rows: Vec<Vec<String>>) {
    if rows.is_empty() {
        return;
    }
    let header = header.iter().map(ToString::to_string).collect::<Vec<_>>();
    let width = |column: usize| {
        let cells = rows.iter().chain([&header]).filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).fold(4, usize::max)
    };
    let widths: Vec<usize> = (0..header.len()).map(width).collect();
    let rule = widths.iter().enumerate().map(|(column, &width)| {
        if column == 0 { "-".repeat(width) } else { format!("{:->width$}", ":") }
    });
    println!("\n{title}:\n");
    for row in [&header, &rule.collect()].into_iter().chain(&rows) {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column == 0 { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        println!("| {} |", cells.collect::<Vec<_>>().join(" | "));
    }
}

fn megabytes_per_second(outcome: &Outcome) -> f64 {
    outcome.race.bytes as f64 / outcome.ours / 1e6
}

fn show_ratio(outcome: Option<&Outcome>) -> String {
    outcome.and_then(Outcome::ratio).map(|ratio| format!("{ratio:.2}")).unwrap_or_default()
}

fn microseconds(seconds: f64) -> String {
    format!("{:.3}", seconds * 1e6)
}

fn show_score(Score { mean, lowest, peers }: Score) -> String {
    format!("{mean:.2} ({lowest:.2}) {peers}")
}
