//! The third stage: finding the format, by validating the input as each.
//!
//! `docs/cli.md` states the rules, in the order in which they are applied here.

mod damaged;
mod detection;
pub(crate) mod rows;
mod trial;

pub(crate) use damaged::padded;
pub(crate) use detection::Detection;

use crate::bytes::Bytes;
use crate::dialect::{Dialect, Framing};
use crate::{Format, Hint, Limit, Options, Result};
use detection::choose;
use trial::{CONVINCING, Sample, Trial, first_best};

/// Input up to this size is validated whole. Of a longer stream only the start is.
pub(crate) const FIRST_SAMPLE: usize = 1 << 20;

/// The format of `bytes`. It consumes none of them.
pub(crate) fn detect(bytes: &mut Bytes<'_>, options: &Options) -> Result<Detection> {
    let most = options.limits.document.saturating_add(1);
    let mut len = FIRST_SAMPLE;
    loop {
        let failure = bytes.peek(len).err();
        let sample = Sample::new(bytes.available(), options);
        if bytes.is_ended() {
            return Ok(typed_if_asked(of_whole(&sample), options));
        } else if let Some(detection) = of_start(&sample, failure.is_some()) {
            return Ok(typed_if_asked(detection, options));
        } else if let Some(failure) = failure {
            return Err(failure);
        } else if len >= most {
            let error = Limit::Document.exceeded().at(options.limits.document);
            return Err(if sample.first == Some(b'[') { Hint::Split.on(error) } else { error });
        }
        len = len.saturating_mul(2).min(most);
    }
}

/// Whether all of `bytes` are valid in `format`.
pub(crate) fn is_valid(bytes: &[u8], format: Format, options: &Options) -> bool {
    Sample::new(bytes, options).is_valid(format)
}

/// Typed JSON is JSON too, so only an extension or an option can choose it.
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

/// The format of a stream, if its start shows it. `is_all_there_is` says that no more can be read.
fn of_start(sample: &Sample<'_>, is_all_there_is: bool) -> Option<Detection> {
    let streams = sample.candidates().filter(|dialect| sample.framing(*dialect) != Framing::Whole);
    let mut trials: Vec<Trial> = streams.map(|dialect| sample.validate(dialect)).collect();
    // What is a fault in JSON may be sound in JSON5, so the rest of the document has to be seen.
    if trials.iter().any(|trial| trial.dialect.format.is_text() && trial.is_unfinished()) {
        trials.retain(|trial| !trial.dialect.format.is_text() || trial.is_unfinished());
    }
    let best = first_best(trials.iter().map(|trial| (trial, trial.reach_in_stream())));
    if let Some((trial, _)) = best.filter(|&(_, reach)| reach >= CONVINCING) {
        return Some(Detection::Found(trial.dialect));
    }
    let is_marked =
        |trial: &Trial| sample.is_named(trial.dialect) || sample.is_signed(trial.dialect, 2);
    let damaged = trials.into_iter().find(|trial| {
        is_marked(trial)
            && if is_all_there_is { trial.documents > 0 } else { !trial.is_unfinished() }
    })?;
    Some(match damaged.error {
        Some(error) => Detection::Damaged(damaged.dialect, error),
        None => Detection::Found(damaged.dialect),
    })
}

/// The format of an input of which `sample` is all.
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
            // The shell's syntax includes JSON5, so it is tried only for what is no JSON5.
            None if valid.iter().any(|earlier: &Dialect| earlier.format.is_text())
                && dialect.format.is_text() => {}
            None => valid.push(dialect),
        }
    }
    if valid.iter().any(|dialect| sample.is_named(*dialect)) {
        valid.retain(|dialect| sample.is_named(*dialect));
    } else if Format::with_extension(&sample.options.extension).next().is_some() {
        // Damage can make a file a valid scalar of another format, but hardly an array or an object.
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
