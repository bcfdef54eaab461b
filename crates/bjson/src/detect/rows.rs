//! Detects the format of a column by choosing the one in which the most of its first values are
//! valid.

use super::detection::{Detection, choose};
use super::trial::{Sample, first_best};
use super::{FIRST_SAMPLE, typed_if_asked};
use crate::bytes::Bytes;
use crate::dialect::Dialect;
use crate::documents::cells::{Cell, RowSyntax};
use crate::{Format, Hint, Options};

/// The maximum number of blobs to try.
const MOST_BLOBS: usize = 100;

/// What the first rows reveal about their column.
pub(crate) struct Column {
    pub(crate) syntax: RowSyntax,
    pub(crate) detection: Detection,
    /// True if there are several rows and all of them are valid.
    pub(crate) is_valid: bool,
    /// True if there are several rows and most of their blobs are valid.
    pub(crate) is_likely: bool,
    pub(crate) null_rows: u64,
}

/// The complete rows of a sample, grouped by the kind of content.
#[derive(Default)]
struct Cells {
    blobs: Vec<Vec<u8>>,
    texts: Vec<Vec<u8>>,
    nulls: u64,
    bad: usize,
    /// The number of rows that are not blank.
    count: usize,
}

impl Cells {
    fn of(mut text: &[u8], ended: bool, syntax: RowSyntax) -> Self {
        let mut cells = Self::default();
        while let Some(len) = syntax.row_len(text, ended).filter(|_| cells.blobs.len() < MOST_BLOBS)
        {
            let (row, rest) = text.split_at(len);
            match syntax.cell(row) {
                Ok(Cell::Blob(blob)) => cells.blobs.push(blob),
                Ok(Cell::Json(json)) => cells.texts.push(json),
                Ok(Cell::Null) => cells.nulls += 1,
                Err(_) => cells.bad += 1,
            }
            cells.count += usize::from(!row.trim_ascii().is_empty());
            text = rest;
        }
        cells
    }
}

/// Examines the first rows of `text` without consuming them.
pub(crate) fn detect(text: &mut Bytes<'_>, format: Option<Format>, options: &Options) -> Column {
    let mut len = FIRST_SAMPLE;
    loop {
        // Without the `rows` option, the lines may be parts of one document, so a pause proves
        // nothing.
        let is_full = len == if options.rows { text.arrived(len) } else { text.sample(len) }.len();
        let sample = text.available();
        let syntax = RowSyntax::of(sample, options.text_encoding);
        let cells = Cells::of(sample, text.is_ended(), syntax);
        let column = judge(&cells, syntax, format, options);
        let last_row = &sample[memchr::memrchr(b'\n', sample).unwrap_or(0)..];
        let most = syntax.longest_row(last_row, options.limits.document);
        let is_enough = match is_full {
            true => cells.count + cells.nulls as usize > usize::from(!options.rows) || len >= most,
            false => {
                cells.blobs.len() + cells.texts.len() > 0
                    && matches!(column.detection, Detection::Found(_))
            }
        };
        if is_enough || text.is_exhausted() || !is_full && text.read_more().is_err() {
            return column;
        } else if is_full {
            len = len.saturating_mul(2).min(most);
        }
    }
}

fn judge(cells: &Cells, syntax: RowSyntax, format: Option<Format>, options: &Options) -> Column {
    let (detection, valid_blobs) = match options.text_encoding {
        Some(_) => of_blobs(&cells.blobs, syntax, format, options),
        None => (of_texts(&cells.texts, format, options), 0),
    };
    let is_json = |text: &Vec<u8>| Sample::new(text, options).is_valid(Format::Json5);
    let has_several = cells.count > 1 && !options.rows;
    Column {
        syntax,
        detection,
        is_valid: has_several
            && cells.bad == 0
            && valid_blobs == cells.blobs.len()
            && cells.texts.iter().all(is_json),
        is_likely: has_several && 2 * valid_blobs > cells.blobs.len(),
        null_rows: cells.nulls,
    }
}

/// Returns the strictest JSON dialect among those in which the most rows are valid.
fn of_texts(texts: &[Vec<u8>], format: Option<Format>, options: &Options) -> Detection {
    if let Some(format) = format {
        return Detection::Found(Dialect::named(format));
    }
    let samples: Vec<Sample<'_>> = texts.iter().map(|text| Sample::new(text, options)).collect();
    let mut dialects = Vec::new();
    for dialect in Dialect::kinds_of_json() {
        let count =
            samples.iter().filter(|sample| sample.validate(dialect).error.is_none()).count();
        dialects.push((dialect, count));
        if count == samples.len() {
            break;
        }
    }
    let best = first_best(dialects.into_iter());
    typed_if_asked(best.map_or(Detection::Empty, |(dialect, _)| Detection::Found(dialect)), options)
}

/// Returns the format of the blobs and the number of blobs that are valid in it.
fn of_blobs(
    blobs: &[Vec<u8>],
    syntax: RowSyntax,
    format: Option<Format>,
    options: &Options,
) -> (Detection, usize) {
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
    let preferred = options.preferred;
    // `X'..'` is what SQLite's `quote` prints.
    #[cfg(feature = "sqlite")]
    let preferred = preferred.or(syntax.is_quoted.then_some(Format::Sqlite));
    if best.iter().any(|dialect| Some(dialect.format) == preferred) {
        best.retain(|dialect| Some(dialect.format) == preferred);
    }
    let detection = if most == 0 && !blobs.is_empty() && format.is_none() {
        Detection::unknown(Hint::From, "the rows are not in a known format".into())
    } else {
        choose(&best, |dialect| {
            samples.iter().map(|sample| sample.reading(dialect)).collect::<Vec<_>>()
        })
    };
    (detection, most)
}
