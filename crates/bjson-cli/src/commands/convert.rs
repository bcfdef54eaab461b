//! The `convert`, `get` and `query` commands, which write values in a format that the user chooses.

use super::inputs::{Job, Source, check_none_bad, sources};
use super::{archive, table};
use crate::args::parsers::{QUERY_HINT, looks_like_query};
use crate::args::table::{TableFormat, Target};
use crate::args::{Cli, Conversion};
use crate::destination::Destination;
use crate::files;
use crate::in_place::{InPlace, Request};
use crate::messages::{self, Reported, Usage, count, warn};
use anyhow::{Result, anyhow, bail, ensure};
use bjson::{Format, Operation, Options, Path, Query, Summary};

pub fn convert(cli: &Cli, conversion: &Conversion, options: Options) -> Result<()> {
    write(cli, Operation::convert(), conversion, options, |_| Ok(()))
}

pub fn get(cli: &Cli, path: &Path, conversion: &Conversion, options: Options) -> Result<()> {
    warn_if_input_is_replaced(conversion);
    write(cli, Operation::get(path.clone()), conversion, options, |summary| {
        // SQLite treats `*` as an ordinary key.
        let is_query = summary.written == 0 && looks_like_query(&path.to_string());
        let hint = if is_query { format!("; {QUERY_HINT}") } else { String::new() };
        match (summary.absent, summary.documents) {
            _ if conversion.limit == Some(0) => Ok(()),
            (_, 0) | (1, 1) => bail!("there is nothing at {path}{hint}"),
            (0, _) => Ok(()),
            (absent, all) => {
                bail!("there is nothing at {path} in {absent} of {all} documents{hint}")
            }
        }
    })
}

pub fn query(cli: &Cli, query: &Query, conversion: &Conversion, options: Options) -> Result<()> {
    messages::warn_of(query.warnings());
    warn_if_input_is_replaced(conversion);
    write(
        cli,
        Operation::query(cli.limits.applied_to_query(query.clone())),
        conversion,
        options,
        |summary| {
            if summary.written > 0 || conversion.limit == Some(0) {
                return Ok(());
            }
            let text = query.to_string();
            let takes_stream_for_array = summary.documents > 1 && text.starts_with("$[?");
            let hint = "; $ is each document in turn, and --where chooses among them";
            bail!("nothing matches the query{}", if takes_stream_for_array { hint } else { "" })
        },
    )
}

fn warn_if_input_is_replaced(conversion: &Conversion) {
    let output = conversion.output.path();
    if conversion.files.paths().into_iter().any(|input| files::replaces(output, input)) {
        warn("the output replaces the input, so everything but the selected values is discarded");
    }
}

/// Runs `operation` on all inputs. An output file is kept only if `check_found` accepts the result.
fn write(
    cli: &Cli,
    operation: Operation,
    conversion: &Conversion,
    options: Options,
    check_found: impl FnOnce(&Summary) -> Result<()>,
) -> Result<()> {
    let to = target(cli, conversion)?;
    conversion.filter.iter().for_each(|filter| messages::warn_of(filter.warnings()));
    let filter = conversion.filter.clone().map(|filter| cli.limits.applied_to_filter(filter));
    let operation = operation.filter(filter);
    let options = options
        .lossy(conversion.lossy)
        .pretty(conversion.pretty)
        .plain(conversion.plain)
        .raw(conversion.raw)
        .join(conversion.join)
        .limit(conversion.limit)
        .fields(conversion.fields.clone())
        .out_hex(conversion.output.out_hex);
    let paths = conversion.files.paths();
    let mut sources = sources(cli, &paths, conversion.output.path())?;
    if matches!(to, Target::Table(format) if table::needs_survey(format, conversion)) {
        sources.iter_mut().for_each(Source::keep_for_another_pass);
    }
    let mut in_place = find_in_place(cli, conversion, to, &options)?;
    let is_hex = in_place.as_ref().map_or(conversion.output.out_hex, |form| form.is_hex);
    let options = options.out_hex(is_hex);
    let mut destination = Destination::replacing(
        conversion.output.path(),
        files::are_small(&paths),
        in_place.as_ref(),
    )?;
    let may_draw = !destination.is_terminal;
    let job = Job { cli, sources: &sources, options: &options, operation: &operation, may_draw };
    let mut output = match to {
        Target::Format(to) => {
            destination.check_takes(to, is_hex)?;
            match in_place.as_mut().filter(|_| conversion.to.is_none() && !to.is_text()) {
                Some(replaced) => replaced.input.output_alike(&mut destination)?,
                None => options.output(to, &mut destination),
            }
        }
        Target::Archive => {
            destination.check_takes(Format::Bson, false)?;
            options.archive_output(&mut destination)
        }
        Target::Table(format) => table::output(format, conversion, &job, &mut destination)?,
    };
    let has_bad_file = job.run(&mut output)?;
    let found = check_found(output.summary());
    let summary = match output.finish() {
        Ok(summary) => summary,
        Err(error) => return found.and(Err(error.into())),
    };
    let written = destination.close()?;
    messages::sum_up(&summary);
    if !conversion.lossy && !summary.losses.is_empty() {
        messages::fail_if_strict();
    }
    if matches!(to, Target::Table(_)) && found.is_ok() {
        table::warn_if_empty(conversion, &summary);
    }
    let lacks_field = table::warn_of_missing_fields(conversion.fields.as_ref(), &summary);
    if conversion.filter.is_some()
        && summary.written + summary.absent == 0
        && conversion.limit != Some(0)
    {
        let documents = count(summary.documents, "document");
        let is_one = summary.documents == 1 && !cli.input.split;
        let hint = if is_one { "; to test each item of an array, add --split" } else { "" };
        messages::tell_person(format_args!("--where matched none of {documents}{hint}"));
    }
    if found.is_ok() || cli.input.keep_going {
        if let Some(in_place) = in_place {
            ensure!(
                !lacks_field,
                "the input is not replaced, since a name in --fields may be misspelled"
            );
            in_place.check_result(&summary)?;
        }
        written.commit()?;
    }
    check_none_bad(&summary)?;
    found?;
    if has_bad_file { Err(anyhow!(Reported)) } else { Ok(()) }
}

/// Returns the input that the output replaces, if there is one. Without `--to`, the output must
/// also have the same format.
fn find_in_place(
    cli: &Cli,
    conversion: &Conversion,
    to: Target,
    options: &Options,
) -> Result<Option<InPlace>> {
    let request = Request {
        names_format: conversion.to.is_some(),
        is_hex: conversion.output.out_hex,
        is_archive: to == Target::Archive,
    };
    let in_place =
        InPlace::find(cli, &conversion.files.paths(), conversion.output.path(), options, request)?;
    let format = in_place.as_ref().and_then(|form| form.input.assumed_format());
    if let (Some(format), None) = (format, conversion.to) {
        ensure!(
            to == Target::Format(format) && format != Format::Json5 || to == Target::Archive,
            Usage(format!(
                "the input would be replaced by something other than its own format ({format}); specify the format with --to, or write to another file"
            ))
        );
    }
    Ok(in_place)
}

/// Returns the output target, after checking that the other arguments are compatible with it.
fn target(cli: &Cli, conversion: &Conversion) -> Result<Target> {
    let (extension, _) = files::extension(conversion.output.path());
    let given = conversion.to.or(TableFormat::named(extension).map(Target::Table));
    let given = given.or(archive::is_named(conversion.output.path()).then_some(Target::Archive));
    ensure!(
        given == Some(Target::Table(TableFormat::Csv)) || !conversion.csv_verbatim,
        Usage("--csv-verbatim is for csv; add --to csv".into())
    );
    let given = match given {
        Some(Target::Table(format)) => {
            return table::check(format, conversion).map(|()| Target::Table(format));
        }
        Some(Target::Archive) => return archive::check(cli, conversion).map(|()| Target::Archive),
        Some(Target::Format(format)) => Some(format),
        None => None,
    };
    let named: Vec<Format> = Format::with_extension(extension).collect();
    let to = match (given, &named[..]) {
        (Some(to), _) | (None, &[to]) => to,
        (None, []) => {
            if !extension.is_empty() {
                let text = format!("no format has the extension .{extension}, so JSON is written");
                warn(text + "; --to names a format");
            }
            Format::Json
        }
        _ => bail!(Usage(format!(
            "several formats have the extension .{extension}; choose with --to sqlite or --to fj2"
        ))),
    };
    ensure!(
        matches!(to, Format::Json | Format::Json5) || !(conversion.plain || conversion.raw),
        Usage(format!("--plain and --raw are for json, but the output is {to}"))
    );
    if to == Format::Smile {
        check_smile_switches(cli)?;
    }
    Ok(Target::Format(to))
}

pub fn check_smile_switches(cli: &Cli) -> Result<()> {
    let switches = &cli.switches;
    ensure!(
        !(switches.smile_no_header && (switches.smile_shared_values || switches.smile_raw_binary)),
        Usage("--smile-shared-values and --smile-raw-binary need the header; leave out --smile-no-header".into())
    );
    if switches.smile_separate && switches.smile_raw_binary {
        warn(
            "Elasticsearch splits a bulk request at every FF, even inside raw binary data; leave out \
             --smile-raw-binary if the output is for it",
        );
    }
    Ok(())
}
