//! The results as Markdown: first every race, then the tables of `docs/performance.md`.

use crate::{Outcome, mean_and_lowest, score};
use bjson_benches::{FORMATS, OPERATIONS, Workload};

/// The names of [`FORMATS`] in the manual.
const FORMAT_NAMES: [&str; 5] = ["BSON", "Smile", "SQLite", "YDB", "fastjson2"];

pub fn print(outcomes: &[Outcome]) {
    print_every_race(outcomes);
    let title = "Times as fast as the fastest peer: the geometric mean, and the worst document";
    print_by_format(title, &OPERATIONS, |format, operation| {
        score(outcomes, format, operation).map(show_score)
    });
    for workload in distinct(outcomes.iter().filter_map(|outcome| outcome.race.workload)) {
        print_workload(workload, outcomes);
    }
    let find = |format: &str, operation: &str, document: &str| {
        let name = format!("{format}/{operation}/{document}");
        outcomes.iter().find(|outcome| outcome.race.name() == name)
    };
    let title = "Throughput on twitter, in MB of JSON without spaces a second";
    print_by_format(title, &OPERATIONS[..5], |format, operation| {
        find(format, operation, "twitter")
            .map(|outcome| format!("{:.0}", megabytes_a_second(outcome)))
    });
    let headline = outcomes.iter().filter(|outcome| outcome.race.is_headline);
    let documents = distinct(headline.map(|outcome| outcome.race.document));
    print_by_format("Decoding, times as long as cloning its result", &documents, |format, name| {
        let [decode, clone] = [find(format, "decode", name)?, find("floor", "clone", name)?];
        Some(format!("{:.1}", decode.ours / clone.ours))
    });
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
    let rows = sorted.into_iter().map(|outcome @ Outcome { race, ours, peer }| {
        let speed = (race.operation != "lookup").then(|| megabytes_a_second(outcome));
        vec![
            race.name(),
            format!("{:.3}", ours * 1e6),
            speed.map(|speed| format!("{speed:.0}")).unwrap_or_default(),
            peer.map(|(_, seconds)| format!("{:.3}", seconds * 1e6)).unwrap_or_default(),
            show_ratio(Some(outcome)),
            peer.map_or("", |(name, _)| name).into(),
        ]
    });
    let header = ["race", "ours, µs", "MB/s", "peer, µs", "ratio", "peer"];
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
        row.extend(
            mean_and_lowest(races()).filter(|_| has_means).map(|(mean, _)| format!("{mean:.2}")),
        );
        row
    };
    let rows = distinct(own().map(|outcome| outcome.race.operation)).into_iter().map(row).collect();
    let mut header = [&["operation"], &documents[..]].concat();
    header.extend(has_means.then_some("geometric mean"));
    print_table(workload.title, &header, rows);
    if let Some(score) = mean_and_lowest(own()).filter(|_| has_means) {
        println!("\nThe geometric mean of all, and the worst: {}", show_score(score));
    }
}

/// Prints nothing if there are no rows. All columns but the first are aligned to the right.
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

fn megabytes_a_second(outcome: &Outcome) -> f64 {
    outcome.race.bytes as f64 / outcome.ours / 1e6
}

fn show_ratio(outcome: Option<&Outcome>) -> String {
    outcome.and_then(Outcome::ratio).map(|ratio| format!("{ratio:.2}")).unwrap_or_default()
}

fn show_score((mean, worst): (f64, f64)) -> String {
    format!("{mean:.2} ({worst:.2})")
}

/// The items without repeats, in the order of their first appearance.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}
