//! The format of a column: the one in which the most of its first blobs are valid.

use super::detection::{Detection, choose};
use super::trial::Sample;
use crate::dialect::Dialect;
use crate::documents::rows::{Cell, RowSyntax};
use crate::{Format, Hint, Options};

/// How many blobs are tried.
const MOST_BLOBS: usize = 100;

/// What some whole lines show of their column.
pub(crate) struct Column {
    pub(crate) detection: Detection,
    /// Whether there are several lines, and each is a valid row.
    pub(crate) is_valid: bool,
    /// Whether there are several lines, and most of their blobs are valid.
    pub(crate) is_likely: bool,
}

pub(crate) fn detect(
    lines: &[u8],
    syntax: RowSyntax,
    format: Option<Format>,
    options: &Options,
) -> Column {
    let mut blobs = Vec::new();
    let has_several = lines.trim_ascii().contains(&b'\n');
    let mut is_valid = has_several;
    for line in lines.split(|&byte| byte == b'\n') {
        match syntax.cell(line) {
            Ok(Cell::Blob(blob)) if blobs.len() < MOST_BLOBS => blobs.push(blob),
            Ok(Cell::Blob(_)) => break,
            Ok(Cell::Json(text)) => is_valid &= Sample::new(&text, options).is_valid(Format::Json5),
            Ok(Cell::Null) => {}
            Err(_) => is_valid = false,
        }
    }
    let samples: Vec<Sample<'_>> = blobs.iter().map(|blob| Sample::new(blob, options)).collect();
    let candidates: Vec<Dialect> = match format {
        Some(format) => vec![Dialect::named(format)],
        None => {
            Sample::new(&[], options).candidates().filter(|own| !own.format.is_text()).collect()
        }
    };
    let count_valid = |&dialect: &Dialect| {
        let is_valid = |sample: &&Sample<'_>| {
            sample.validate(dialect).error.is_none() || sample.has_container_root(dialect)
        };
        samples.iter().filter(is_valid).count()
    };
    let counts: Vec<usize> = candidates.iter().map(count_valid).collect();
    let most = counts.iter().copied().max().unwrap_or(0);
    let best = candidates.iter().zip(counts).filter(|&(_, count)| count == most);
    let mut best: Vec<Dialect> = best.map(|(dialect, _)| *dialect).collect();
    if best.iter().any(|dialect| Some(dialect.format) == options.preferred) {
        best.retain(|dialect| Some(dialect.format) == options.preferred);
    }
    let detection = if most == 0 && !blobs.is_empty() && format.is_none() {
        Detection::unknown(Hint::From, "the rows are in no known format".into())
    } else {
        choose(&best, |dialect| {
            samples.iter().map(|sample| sample.reading(dialect)).collect::<Vec<_>>()
        })
    };
    Column {
        detection,
        is_valid: is_valid && most == blobs.len(),
        is_likely: has_several && 2 * most > blobs.len(),
    }
}
