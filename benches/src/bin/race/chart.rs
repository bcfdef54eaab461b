//! The results, as a bar chart in SVG.

use crate::{Outcome, score};
use bjson_benches::{FORMATS, OPERATIONS};

/// The sizes of a panel, of the labels before the first, and of a row, in pixels.
const PANEL: usize = 150;
const LABELS: usize = 84;
const ROW: usize = 24;
const TOP: usize = 76;
/// The ratio at which a bar is cut off, and the length of a ratio of one.
const LONGEST: f64 = 8.0;
const UNIT: f64 = 12.5;

const TITLES: [(&str, &str); 5] = [
    ("BSON", "bson"),
    ("Smile", "serde-smile"),
    ("SQLite JSONB", "SQLite"),
    ("YDB BinaryJson", "Databend's jsonb"),
    ("fastjson2 JSONB", "fastjson2, warm JVM"),
];

pub fn draw(outcomes: &[Outcome]) -> String {
    let (width, bottom) = (LABELS + PANEL * FORMATS.len(), TOP + ROW * OPERATIONS.len());
    let text = |x: f64, y: usize, style: &str, words: &str| {
        format!(r#"<text x="{x:.0}" y="{y}" {style}>{words}</text>"#)
    };
    let mut parts = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {}" font-family="sans-serif" font-size="12" fill="#1f2328">"##,
            bottom + 10
        ),
        r##"<rect width="100%" height="100%" fill="#fff"/>"##.into(),
        text(
            10.0,
            22,
            r#"font-size="14""#,
            "Times faster than the fastest peer (geometric mean of four documents; the line is the peer)",
        ),
    ];
    parts.extend(
        OPERATIONS
            .iter()
            .enumerate()
            .map(|(row, operation)| text(10.0, TOP + row * ROW + 16, "", operation)),
    );
    for (column, (format, (title, peer))) in FORMATS.iter().zip(TITLES).enumerate() {
        let left = (LABELS + column * PANEL) as f64;
        parts.push(text(left, TOP - 24, r#"font-weight="bold""#, title));
        parts.push(text(
            left,
            TOP - 9,
            r##"font-size="11" fill="#59636e""##,
            &format!("vs {peer}"),
        ));
        for (row, operation) in OPERATIONS.iter().enumerate() {
            let Some((mean, _)) = score(outcomes, format, operation) else { continue };
            let (top, length) = (TOP + row * ROW + 4, mean.min(LONGEST) * UNIT);
            parts.push(format!(
                r##"<rect x="{left}" y="{top}" width="{length:.1}" height="16" fill="#2f81d6"/>"##
            ));
            parts.push(text(
                left + length + 4.0,
                top + 12,
                "",
                &format!("{mean:.1}×{}", if mean > LONGEST { " ▸" } else { "" }),
            ));
        }
        parts.push(format!(
            r##"<path d="M{} {TOP}V{bottom}" stroke="#1f2328" stroke-dasharray="2 2"/>"##,
            left + UNIT
        ));
    }
    parts.join("\n") + "\n</svg>\n"
}
