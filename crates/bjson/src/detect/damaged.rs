//! Finds the intended format, or else the most likely one, of input that is not valid in any
//! format.

use super::FIRST_SAMPLE;
use super::detection::Detection;
use super::trial::{CONVINCING, Sample, Trial, first_best};
use crate::dialect::{Dialect, Framing};
use crate::dispatch::{Framer, with_inner};
use crate::{ErrorKind, Hint, Limit, TextEncoding};
use bjson_api::Describe;

/// The maximum number of zeros used to pad a truncated document, to see how far it can be parsed.
const MOST_PADDING: usize = 1 << 24;

/// The evidence in favour of a dialect. Each field outweighs all the fields after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    /// True if the input starts like an array or an object and continues as text. Such bytes can
    /// often be parsed further as a fastjson2 string than as JSON.
    is_broken_json: bool,
    /// True if the input can be read, and fails only because of strict validation, invalid text or
    /// an extra line break.
    is_readable: bool,
    is_signed: bool,
    is_named: bool,
    has_valid_documents: bool,
    /// The total size of the documents that `--keep-going` would find, if it is too large to be a
    /// coincidence.
    salvageable: usize,
    /// True if the input is some other text, for which the JSON error is the most useful one.
    is_text: bool,
    /// True if a number has too many digits. That error points at the start of the number, no
    /// matter how far parsing would have got.
    has_huge_number: bool,
    reach: u64,
}

impl Evidence {
    fn of(trial: &Trial, sample: &Sample<'_>, is_printable: bool) -> Self {
        let dialect = trial.dialect;
        let is_text = dialect.format.is_text();
        let reach = match padded(&Framer::new(dialect, sample.options), sample.bytes) {
            Some(whole) => Sample::new(&whole, sample.options).validate(dialect).reach(),
            None => trial.reach(),
        };
        let salvageable = match sample.framing(dialect) {
            Framing::Whole => 0,
            Framing::Text if is_printable || sample.starts_as_container() => {
                sample.salvageable(dialect)
            }
            // A damaged document of one format may contain documents of another.
            _ => Some(sample.salvageable(dialect))
                .filter(|&len| 3 * len > sample.bytes.len().min(FIRST_SAMPLE))
                .unwrap_or(0),
        };
        // To be chosen, a more lenient JSON dialect must find more documents, not just fail later.
        let counted_reach = if is_text && salvageable > 0 { 0 } else { reach };
        let kind = trial.error.as_ref().map(|error| error.kind());
        Self {
            is_broken_json: is_text
                && sample.starts_as_container()
                && (trial.documents > 0 || reach > 4 || is_printable),
            is_readable: !is_text && sample.has_container_root(dialect),
            is_signed: sample.is_signed(dialect, 1),
            is_named: sample.is_named(dialect),
            has_valid_documents: trial.documents_end >= CONVINCING,
            salvageable,
            is_text: is_text && is_printable && std::str::from_utf8(sample.bytes).is_ok(),
            has_huge_number: kind == Some(ErrorKind::Limit(Limit::Digits))
                && sample.bytes.len() > sample.options.limits.big_bytes(),
            reach: counted_reach.min(sample.bytes.len() as u64),
        }
    }

    fn decides(self) -> bool {
        self.is_broken_json
            || self.is_readable
            || self.is_signed
            || self.is_named
            || self.has_valid_documents
            || self.salvageable > 0
    }
}

/// Returns the format of the stream that starts with `sample`, if the sample is damaged but still
/// reveals the format.
pub(super) fn stream(sample: &Sample<'_>, trials: Vec<Trial>) -> Option<Detection> {
    if trials.iter().any(|trial| trial.dialect.format.is_text() && trial.is_unfinished()) {
        return None;
    }
    match explain(sample, trials) {
        Detection::Damaged(_, error) if error.kind() == ErrorKind::Truncated => None,
        damaged @ Detection::Damaged(..) => Some(damaged),
        _ => None,
    }
}

/// Explains what is wrong with `sample`, given the trials that it failed.
pub(super) fn explain(sample: &Sample<'_>, mut failed: Vec<Trial>) -> Detection {
    let is_printable = sample.is_printable();
    // After a bad first line, the documents may be in any JSON dialect.
    for dialect in Dialect::kinds_of_json() {
        if is_printable && !failed.iter().any(|trial| trial.dialect == dialect) {
            let trial = Some(sample.validate(dialect)).filter(|trial| trial.error.is_some());
            failed.extend(trial.filter(|_| sample.salvageable(dialect) > 0));
        }
    }
    let weighed = failed.into_iter().map(|trial| {
        let evidence = Evidence::of(&trial, sample, is_printable);
        (trial, evidence)
    });
    let best = first_best(weighed);
    let is_json = best.as_ref().is_some_and(|(trial, evidence)| {
        trial.dialect.format.is_text()
            && (evidence.is_broken_json || evidence.is_named || evidence.salvageable > 0)
    });
    if let Some(encoding) = text_encoding(sample).filter(|_| !is_json) {
        let cause =
            format!("the input is not in a known format, but looks like {}", encoding.name());
        return Detection::unknown(encoding.hint(), cause);
    }
    let Some((Trial { dialect, error: Some(mut error), .. }, evidence)) = best else {
        return Detection::unknown(Hint::From, "the input is not in a known format".into());
    };
    if evidence.decides() {
        return Detection::Damaged(dialect, error);
    } else if !evidence.is_text {
        error = error.with_context("no format matches the input; the likeliest is ");
    }
    if error.option().is_none() {
        error = Hint::From.on(error);
    }
    Detection::Unknown { likeliest: Some(dialect), error }
}

/// Returns the text encoding (hex or base64) that the input appears to use, unless the user has
/// already specified one.
fn text_encoding(sample: &Sample<'_>) -> Option<TextEncoding> {
    let bytes = sample.bytes;
    let is_json_string = bytes.starts_with(b"\"") && !bytes.windows(2).any(|pair| pair == b"\\x");
    if is_json_string || sample.options.text_encoding.is_some() {
        return None;
    }
    let mut lines = bytes.split(|&byte| byte == b'\n');
    if lines.any(|line| line.starts_with(b"X'") && TextEncoding::Hex.decode(line).is_ok()) {
        return Some(TextEncoding::Hex);
    }
    // Words separated by spaces would otherwise be accepted as base64.
    let has_words = bytes.trim_ascii().contains(&b' ');
    let encodings = [Some(TextEncoding::Hex), (!has_words).then_some(TextEncoding::Base64)];
    encodings
        .into_iter()
        .flatten()
        .find(|encoding| encoding.decode(bytes).is_ok_and(|decoded| !decoded.is_empty()))
}

/// Returns a truncated document padded with zeros to its declared length.
pub(crate) fn padded(framer: &Framer, bytes: &[u8]) -> Option<Vec<u8>> {
    fn claimed_len<F: bjson_api::Framer>(_: &F, bytes: &[u8]) -> Option<usize> {
        F::Reader::claimed_len(bytes)
    }
    let missing = with_inner!(Framer, framer, framer => claimed_len(framer, bytes))?
        .checked_sub(bytes.len())
        .filter(|missing| (1..=MOST_PADDING).contains(missing))?;
    Some([bytes, &vec![0; missing]].concat())
}
