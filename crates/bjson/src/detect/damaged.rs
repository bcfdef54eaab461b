//! Input that is valid in no format: what it is meant to be, or else what is likeliest.

use super::FIRST_SAMPLE;
use super::detection::Detection;
use super::trial::{CONVINCING, Sample, Trial, first_best};
use crate::dialect::{Dialect, Framing};
use crate::dispatch::{Framer, with_inner};
use crate::{ErrorKind, Hint, Limit, TextEncoding};
use bjson_api::Describe;

/// The most zeros with which a document that is cut off is filled up, to see how far it makes sense.
const MOST_PADDING: usize = 1 << 24;

/// What speaks for a dialect. Each field outweighs all that follow it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    /// It starts as an array or an object and goes on as text. Such bytes often make sense for longer
    /// as a fastjson2 string.
    is_broken_json: bool,
    /// Only validation refuses it, or it has text that is not valid, or a line break too many.
    is_readable: bool,
    is_signed: bool,
    is_named: bool,
    has_valid_documents: bool,
    /// The bytes in the documents that `--keep-going` would find, if they are too many to be chance.
    salvageable: usize,
    /// It is some other text, for which JSON's complaint is the most useful.
    is_text: bool,
    /// A number with too many digits is refused at its start, however far it would have made sense.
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
            // A damaged document of one format may hold some of another.
            _ => Some(sample.salvageable(dialect))
                .filter(|&len| 3 * len > sample.bytes.len().min(FIRST_SAMPLE))
                .unwrap_or(0),
        };
        // A more lenient kind of JSON must find more documents to be chosen, not just a later fault.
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

/// The format of a stream of which `sample` is the start, if that has a fault and still shows it.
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

/// Says what is wrong with `sample`, which has failed these trials.
pub(super) fn explain(sample: &Sample<'_>, mut failed: Vec<Trial>) -> Detection {
    let is_printable = sample.is_printable();
    // After a bad first line, the documents may be in any kind of JSON.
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
        let cause = format!("the input is in no known format, but looks like {}", encoding.name());
        return Detection::unknown(encoding.hint(), cause);
    }
    let Some((Trial { dialect, error: Some(mut error), .. }, evidence)) = best else {
        return Detection::unknown(Hint::From, "the input is in no known format".into());
    };
    if evidence.decides() {
        return Detection::Damaged(dialect, error);
    } else if !evidence.is_text {
        error = error.with_context("the input is valid in no format; the likeliest is ");
    }
    if error.option().is_none() {
        error = Hint::From.on(error);
    }
    Detection::Unknown { likeliest: Some(dialect), error }
}

/// The encoding in which the bytes look like other bytes, unless the user has named one already.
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
    // Words with spaces between them would pass for base64.
    let has_words = bytes.trim_ascii().contains(&b' ');
    let encodings = [Some(TextEncoding::Hex), (!has_words).then_some(TextEncoding::Base64)];
    encodings
        .into_iter()
        .flatten()
        .find(|encoding| encoding.decode(bytes).is_ok_and(|decoded| !decoded.is_empty()))
}

/// A document that is cut off, filled up with zeros to the length that it claims.
pub(crate) fn padded(framer: &Framer, bytes: &[u8]) -> Option<Vec<u8>> {
    fn claimed_len<F: bjson_api::Framer>(_: &F, bytes: &[u8]) -> Option<usize> {
        F::Reader::claimed_len(bytes)
    }
    let missing = with_inner!(Framer, framer, framer => claimed_len(framer, bytes))?
        .checked_sub(bytes.len())
        .filter(|missing| (1..=MOST_PADDING).contains(missing))?;
    Some([bytes, &vec![0; missing]].concat())
}
