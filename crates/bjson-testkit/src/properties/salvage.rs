//! Skipping damage reports it, and yields everything that stopping at it would,
//! except for fragments that can only be recognized from the bytes after them.
//! Splitting an array as a stream yields the same items as reading it whole.

use super::Run;
use crate::Switches;
use anyhow::{Result, ensure};
use bjson::{Format, Limits, Options, Summary};

const FORMATS: [Option<Format>; 7] = [
    None,
    Some(Format::Json),
    Some(Format::Json5),
    Some(Format::Sqlite),
    Some(Format::Bson),
    Some(Format::Smile),
    Some(Format::Fj2),
];

/// The first byte chooses the options.
pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let Some((&choice, bytes)) = data.split_first() else { return Ok(()) };
    let limits = run.stream_limits();
    let options = Switches { length_prefix: true, limits, ..Switches::default() }
        .bjson()
        .split(choice & 1 != 0)
        .lossy(choice & 2 != 0)
        .final_line_break(choice & 4 != 0);
    // Each format is one case, and the two remaining checks share another.
    for case in run.among(FORMATS.map(Some).into_iter().chain([None])) {
        match case {
            Some(format) => check_going_on(bytes, format, &options, run)?,
            None => run.parts(&[
                &|| super::damage::compare(data, run, &mut Default::default()),
                &|| check_split(bytes, limits),
            ])?,
        }
    }
    Ok(())
}

fn check_going_on(
    bytes: &[u8],
    format: Option<Format>,
    options: &Options,
    run: &Run,
) -> Result<()> {
    let (stopped, before) = convert(options, bytes, format, None);
    let mut reports = Vec::new();
    let (went_on, all) = convert(options, bytes, format, Some(&mut reports));
    let has_fragment = reports.first().is_some_and(|error| error.message().contains("fragment"));
    ensure!(has_fragment || all.starts_with(&before), "as {format:?}, going on loses a document");
    let reports = reports.len() as u64;
    match (stopped, went_on) {
        (Ok(stopped), went_on) => ensure!(
            went_on.as_ref().ok() == Some(&stopped) && all == before,
            "as {format:?}, valid input gives {went_on:?}"
        ),
        (Err(error), Ok(summary)) => {
            ensure!(reports > 0 && summary.bad == reports, "as {format:?}, nothing reports {error}")
        }
        (Err(_), Err(_)) => {}
    }
    run.count(usize::from(!all.is_empty()));
    Ok(())
}

fn convert(
    options: &Options,
    bytes: &[u8],
    format: Option<Format>,
    reports: Option<&mut Vec<bjson::Error>>,
) -> (bjson::Result<Summary>, Vec<u8>) {
    let mut out = Vec::new();
    let input = options.open(bytes, format).map(|input| match reports {
        Some(reports) => input.keep_going(|error| reports.push(error.clone())),
        None => input,
    });
    (input.and_then(|input| input.convert(Format::Json, &mut out)), out)
}

fn check_split(bytes: &[u8], limits: Limits) -> Result<()> {
    if !bytes.starts_with(b"[") {
        return Ok(());
    }
    for format in [Format::Json, Format::Json5] {
        let options = Options::new().limits(limits).single(true);
        let whole = options.convert(bytes, format, Format::Json);
        let rejoined = options.split(true).join(true).convert(bytes, format, Format::Json);
        // An item is one level less deep than it is in its array.
        let is_deep =
            whole.as_ref().is_err_and(|error| matches!(error.kind(), bjson::ErrorKind::Limit(_)));
        ensure!(
            is_deep || whole.as_ref().ok() == rejoined.as_ref().ok(),
            "as {format} it is {whole:?}, but split and joined {rejoined:?}"
        );
    }
    Ok(())
}
