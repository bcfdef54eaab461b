//! Draws the results as a bar chart in SVG, with a panel for each format and the MongoDB record below.

use super::{Outcome, Score, headline};
use crate::race::{FORMATS, OPERATIONS};
use crate::workloads::mongodb::PAYMENT;

/// The widths of a panel and of the row labels, in pixels.
const PANEL: usize = 156;
const LABELS: usize = 84;
/// The heights of a row, and of a section's title together with its panels' titles.
const ROW: usize = 36;
const HEADING: usize = 58;
/// The ratio at which a bar is cut off, and the length of the bar for a ratio of 1.
const LONGEST: f64 = 8.0;
const UNIT: f64 = 12.5;

/// The title of each of [`FORMATS`].
const TITLES: [&str; 5] = ["BSON", "Smile", "SQLite JSONB", "YDB BinaryJson", "fastjson2 JSONB"];

/// A column of bars.
struct Panel<'a> {
    title: &'a str,
    /// The score in each row, if its races have run.
    scores: Vec<Option<Score>>,
}

pub(super) fn draw(outcomes: &[Outcome]) -> String {
    let formats = FORMATS.iter().zip(TITLES).map(|(format, title)| {
        let score = |operation| Score::of(headline(outcomes, format, operation));
        Panel { title, scores: OPERATIONS.map(score).into() }
    });
    let operations = &OPERATIONS[..2];
    let payments = [("With our types", "our types"), ("With bson's types", "their types")];
    let payments = payments.into_iter().map(|(title, types)| {
        let score = |operation: &&str| {
            Score::of(outcomes.iter().filter(|Outcome { race, .. }| {
                race.workload == Some(PAYMENT)
                    && race.operation == *operation
                    && race.document.ends_with(types)
            }))
        };
        Panel { title, scores: operations.iter().map(score).collect() }
    });

    let mut parts = Vec::new();
    let title = "Speed-up over the fastest alternative (the dashed line), as the geometric mean of \
                 four JSON documents";
    let middle = section(&mut parts, 0, title, &OPERATIONS, formats);
    let title = "A MongoDB record with two ObjectIds, two dates and a Decimal128, in BSON";
    let height = section(&mut parts, middle + 10, title, operations, payments) + 10;
    let width = LABELS + PANEL * FORMATS.len();
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
{}
</svg>
"##,
        parts.join("\n")
    )
}

/// Draws panels side by side from `y` down, and returns the position of their lower edge.
fn section<'a>(
    parts: &mut Vec<String>,
    y: usize,
    title: &str,
    rows: &[&str],
    panels: impl Iterator<Item = Panel<'a>>,
) -> usize {
    let top = y + HEADING;
    let bottom = top + ROW * rows.len();
    parts.push(text(10.0, y + 22, r#"font-size="14""#, title));
    for (row, label) in rows.iter().enumerate() {
        parts.push(text(10.0, top + row * ROW + 16, "", label));
    }
    for (column, Panel { title, scores }) in panels.enumerate() {
        let left = (LABELS + column * PANEL) as f64;
        parts.push(text(left, top - 8, r#"font-weight="bold""#, title));
        for (row, score) in scores.iter().enumerate() {
            parts.extend(score.as_ref().map(|score| bar(left, top + row * ROW + 4, score)));
        }
    }
    bottom
}

/// Draws a bar with its ratio beside it and its peers below it. A loss has a different colour.
fn bar(x: f64, y: usize, &Score { mean, ref peers, .. }: &Score) -> String {
    let length = mean.min(LONGEST) * UNIT;
    let colour = if mean < 1.0 { "#d1742f" } else { "#2f81d6" };
    // Rounding to one decimal could make a loss look like a tie.
    let decimals = if mean < 1.0 { 2 } else { 1 };
    let label = format!("{mean:.decimals$}×{}", if mean > LONGEST { " ▸" } else { "" });
    [
        format!(r#"<rect x="{x}" y="{y}" width="{length:.1}" height="16" fill="{colour}"/>"#),
        format!(
            r##"<path d="M{} {}v20" stroke="#1f2328" stroke-dasharray="2 2"/>"##,
            x + UNIT,
            y - 2
        ),
        text(x + length.max(UNIT) + 4.0, y + 12, "", &label),
        text(x, y + 27, r##"font-size="10" fill="#59636e""##, &format!("vs {peers}")),
    ]
    .concat()
}

fn text(x: f64, y: usize, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y}" {style}>{words}</text>"#)
}
