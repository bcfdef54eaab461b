//! The results, as a bar chart in SVG: a panel for each format, and below them the MongoDB record.

use crate::{Outcome, score};
use bjson_benches::{FORMATS, OPERATIONS, PAYMENT};

/// The widths of a panel and of the labels before the first, in pixels.
const PANEL: usize = 150;
const LABELS: usize = 84;
/// The heights of a row, and of a section's title together with its panels' titles.
const ROW: usize = 24;
const HEADING: usize = 76;
/// The ratio at which a bar is cut off, and the length of a ratio of one.
const LONGEST: f64 = 8.0;
const UNIT: f64 = 12.5;

/// The title and the peer of each of [`FORMATS`].
const TITLES: [(&str, &str); 5] = [
    ("BSON", "bson"),
    ("Smile", "serde-smile"),
    ("SQLite JSONB", "SQLite"),
    ("YDB BinaryJson", "Databend's other format"),
    ("fastjson2 JSONB", "fastjson2, warm JVM"),
];

/// A column of bars.
struct Panel<'a> {
    title: &'a str,
    peer: &'a str,
    /// The ratio in each row, if that race has run.
    ratios: Vec<Option<f64>>,
}

pub fn draw(outcomes: &[Outcome]) -> String {
    let formats = FORMATS.iter().zip(TITLES).map(|(format, (title, peer))| {
        let mean = |operation| score(outcomes, format, operation).map(|(mean, _)| mean);
        Panel { title, peer, ratios: OPERATIONS.map(mean).into() }
    });
    let operations = &OPERATIONS[..2];
    let payments = [("With our types", "our types"), ("With bson's types", "their types")];
    let payments = payments.into_iter().map(|(title, types)| {
        let ratio = |operation: &&str| {
            let is_it = |Outcome { race, .. }: &&Outcome| {
                race.workload == Some(PAYMENT)
                    && race.operation == *operation
                    && race.document.ends_with(types)
            };
            outcomes.iter().find(is_it)?.ratio()
        };
        Panel { title, peer: "bson", ratios: operations.iter().map(ratio).collect() }
    });

    let mut parts = Vec::new();
    let title = "JSON documents: times as fast as the fastest other implementation (the dashed line), \
                 geometric mean of four";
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

/// Draws panels side by side from `y` down, and returns where they end.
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
    for (column, Panel { title, peer, ratios }) in panels.enumerate() {
        let left = (LABELS + column * PANEL) as f64;
        parts.push(text(left, top - 24, r#"font-weight="bold""#, title));
        parts.push(text(
            left,
            top - 9,
            r##"font-size="11" fill="#59636e""##,
            &format!("vs {peer}"),
        ));
        for (row, ratio) in ratios.into_iter().enumerate() {
            parts.extend(ratio.map(|ratio| bar(left, top + row * ROW + 4, ratio)));
        }
        parts.push(format!(
            r##"<path d="M{} {top}V{bottom}" stroke="#1f2328" stroke-dasharray="2 2"/>"##,
            left + UNIT
        ));
    }
    bottom
}

fn bar(x: f64, y: usize, ratio: f64) -> String {
    let length = ratio.min(LONGEST) * UNIT;
    let label = format!("{ratio:.1}×{}", if ratio > LONGEST { " ▸" } else { "" });
    let label = text(x + length + 4.0, y + 12, "", &label);
    format!(r##"<rect x="{x}" y="{y}" width="{length:.1}" height="16" fill="#2f81d6"/>{label}"##)
}

fn text(x: f64, y: usize, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y}" {style}>{words}</text>"#)
}
