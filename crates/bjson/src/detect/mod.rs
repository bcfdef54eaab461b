//! The fourth stage: detects the format by trying to read the input in each one.
//!
//! `docs/cli.md` states the rules, in the order in which they are applied here. They are defined on
//! the whole input. To avoid reading all of a long stream, detection may decide from its start, but
//! only on evidence that the rest cannot outweigh, namely complete, valid documents.

mod damaged;
mod detection;
pub(crate) mod rows;
mod trial;

pub(crate) use damaged::padded;
pub(crate) use detection::Detection;

use crate::bytes::Bytes;
use crate::dialect::{Dialect, Framing};
use crate::{Format, Hint, Limit, Options, Result, Warning};
use detection::choose;
use trial::{CONVINCING, Sample, Trial, first_best};

/// Input up to this size is examined in full, unless it pauses.
pub(crate) const FIRST_SAMPLE: usize = 1 << 20;

/// Detects the format of `bytes` without consuming them, and returns it with a warning if it is
/// uncertain.
pub(crate) fn detect(
    bytes: &mut Bytes<'_>,
    options: &Options,
) -> Result<(Detection, Option<Warning>)> {
    let detection = typed_if_asked(read_until_known(bytes, options)?, options);
    let doubt = match detection {
        Detection::Found(dialect) if bytes.is_ended() => {
            doubt_about(dialect, &Sample::new(bytes.available(), options))
        }
        _ => None,
    };
    Ok((detection, doubt))
}

fn read_until_known(bytes: &mut Bytes<'_>, options: &Options) -> Result<Detection> {
    while bytes.arrived(FIRST_SAMPLE).len() < FIRST_SAMPLE && !bytes.is_exhausted() {
        if let Some(detection) = of_start(&Sample::new(bytes.available(), options), true) {
            return Ok(detection);
        }
        // A read error is reported below.
        let _ = bytes.read_more();
    }
    let most = options.limits.document.saturating_add(1);
    let mut len = FIRST_SAMPLE;
    loop {
        bytes.sample(len);
        let sample = Sample::new(bytes.available(), options);
        if bytes.is_ended() {
            return Ok(of_whole(&sample));
        } else if let Some(detection) = of_start(&sample, bytes.is_exhausted()) {
            return Ok(detection);
        } else if let Some(failure) = bytes.failure() {
            return of_part(&sample).ok_or_else(|| failure.clone());
        } else if len >= most {
            let error = Limit::Document.exceeded().at(options.limits.document);
            let error = if sample.first == Some(b'[') { Hint::Split.on(error) } else { error };
            return damaged::stream(&sample, sample.validate_as_streams()).ok_or(error);
        }
        len = len.saturating_mul(2).min(most);
    }
}

/// Returns true if all of `bytes` are valid in `format`.
pub(crate) fn is_valid(bytes: &[u8], format: Format, options: &Options) -> bool {
    Sample::new(bytes, options).is_valid(format)
}

/// Switches from JSON to typed JSON if the extension or an option asks for it. Typed JSON is also
/// valid JSON, so the content cannot decide this.
fn typed_if_asked(mut detection: Detection, options: &Options) -> Detection {
    if let Detection::Found(dialect) | Detection::Damaged(dialect, _) = &mut detection {
        if dialect.format == Format::Json
            && (options.legacy_json || options.names(Format::TypedJson))
        {
            dialect.format = Format::TypedJson;
        }
    }
    detection
}

/// Returns a warning if `dialect` may be the wrong choice even though all of `sample` is valid in
/// it.
fn doubt_about(dialect: Dialect, sample: &Sample<'_>) -> Option<Warning> {
    let reads_otherwise = |other: Dialect| {
        other.format != dialect.format
            && sample.validate(other).error.is_none()
            && sample.reading(other) != sample.reading(dialect)
    };
    if dialect.format.is_text() || sample.is_named(dialect) {
        None
    } else if sample.is_printable_utf8() {
        Some(Warning::TextReadAsBinary)
    } else {
        // An array or an object is very unlikely to be valid by chance.
        let is_guess =
            sample.options.preferred == Some(dialect.format) && !sample.has_container_root(dialect);
        (is_guess && sample.candidates().any(reads_otherwise)).then_some(Warning::AmbiguousFormat)
    }
}

/// Returns the format of a stream, if its start reveals it. If `is_paused` is true, more input may
/// be slow to arrive or never come, so one document has to be enough.
fn of_start(sample: &Sample<'_>, is_paused: bool) -> Option<Detection> {
    let trials = sample.validate_as_streams();
    let scored = trials.iter().filter_map(|trial| {
        let is_telling = match trial.dialect.format.is_text() {
            true => {
                sample.starts_as_container()
                    || sample.bytes.ends_with(b"\n") && sample.is_printable()
            }
            false => trial.documents_end > 0,
        };
        let is_shown = trial.documents_end >= CONVINCING
            || is_paused && trial.documents > 0 && is_telling
            || sample.is_signed(trial.dialect, 2) && !trial.is_unfinished();
        // An error in JSON may be valid in JSON5, so prefer a trial that merely ran out of bytes.
        let score = (trial.documents_end, trial.is_unfinished());
        is_shown.then_some((trial, score))
    });
    match first_best(scored) {
        Some((trial, (_, true))) => Some(Detection::Found(trial.dialect)),
        Some((Trial { dialect, error: Some(error), .. }, _)) if !dialect.format.is_text() => {
            Some(Detection::Damaged(*dialect, error.clone()))
        }
        // A long binary document is never printable, so there is no need to read more of damaged
        // text.
        Some(_) => damaged::stream(sample, trials),
        None if sample.is_printable_utf8() && sample.bytes.contains(&b'\n') => {
            damaged::stream(sample, trials)
        }
        None => None,
    }
}

/// Returns the format of an input that had a read error after `sample`. A lone scalar does not
/// count, because it may be valid by chance.
fn of_part(sample: &Sample<'_>) -> Option<Detection> {
    let detection = of_whole(sample);
    let (Detection::Found(dialect) | Detection::Damaged(dialect, _)) = detection else {
        return None;
    };
    let is_stream = sample.framing(dialect) != Framing::Whole;
    (is_stream || sample.has_container_root(dialect)).then_some(detection)
}

/// Returns the format of an input when `sample` contains all of it.
fn of_whole(sample: &Sample<'_>) -> Detection {
    let mut valid = Vec::new();
    let mut failed = Vec::new();
    let preferred = sample.options.preferred.map(Dialect::detected);
    for dialect in preferred.into_iter().chain(sample.candidates()) {
        let trial = sample.validate(dialect);
        let is_json_container = dialect.format == Format::Json && sample.starts_as_container();
        match trial.error {
            Some(_) => failed.push(trial),
            None if trial.documents == 0 && !sample.is_named(dialect) => {}
            None if is_json_container || Some(dialect) == preferred => {
                return Detection::Found(dialect);
            }
            // The shell's syntax is a superset of JSON5, so it counts only if the input is not
            // JSON5.
            None if valid.iter().any(|earlier: &Dialect| earlier.format.is_text())
                && dialect.format.is_text() => {}
            None => valid.push(dialect),
        }
    }
    if valid.iter().any(|dialect| sample.is_named(*dialect)) {
        valid.retain(|dialect| sample.is_named(*dialect));
    } else if valid.iter().any(|dialect| dialect.format.is_text()) && sample.looks_like_json() {
        valid.retain(|dialect| dialect.format.is_text());
    } else if Format::with_extension(&sample.options.extension).next().is_some()
        || sample.looks_like_json()
    {
        // Damage can turn an input into a valid scalar of another format, but rarely into an array
        // or an object.
        valid.retain(|dialect| sample.has_container_root(*dialect));
    }
    match valid[..] {
        [] if sample.is_blank() && !failed.iter().any(|trial| sample.is_named(trial.dialect)) => {
            Detection::Empty
        }
        [] => damaged::explain(sample, failed),
        _ => choose(&valid, |dialect| sample.reading(dialect)),
    }
}
