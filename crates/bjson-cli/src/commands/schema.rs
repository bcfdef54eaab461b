//! The `schema` command, which prints the types at each path.

use super::inputs::{Job, Source, check_none_bad, sources};
use super::table::warn_of_missing_fields;
use crate::args::Cli;
use crate::args::table::{ARCHIVE, SchemaOptions, TableFormat};
use crate::destination::Destination;
use crate::files;
use crate::messages::{self, Reported, Usage};
use anyhow::{Result, ensure};
use bjson::table::{self, Maps, PathSummary, Schema};
use bjson::{Format, Operation, Options, Value};
use std::io::{self, Write};

/// A path longer than this shifts only the rest of its own line, instead of widening the column for
/// every line.
const MAX_PATH_WIDTH: usize = 60;

pub fn schema(cli: &Cli, arguments: &SchemaOptions, options: Options) -> Result<()> {
    arguments.filter.iter().for_each(|filter| messages::warn_of(filter.warnings()));
    let filter = arguments.filter.clone().map(|filter| cli.limits.applied_to_filter(filter));
    let operation = Operation::convert().filter(filter);
    let options =
        options.lossy(arguments.lossy).limit(arguments.limit).fields(arguments.fields.clone());
    let (paths, out) = (arguments.files.paths(), arguments.output.as_deref());
    ensure!(
        !paths.iter().any(|&path| files::replaces(out, path)),
        Usage("the schema must not replace its input".into())
    );
    let mut sources = sources(cli, &paths, out)?;
    sources.iter_mut().for_each(Source::keep_for_another_pass);
    let mut destination = Destination::open(out, files::are_small(&paths))?;

    let job =
        Job { cli, sources: &sources, options: &options, operation: &operation, may_draw: true };
    let mut survey = table::survey(&options, Maps::default(), false);
    let has_bad_file = job.run(&mut survey)?;
    let (mut schema, summary) = table::finish_survey(survey)?;
    let maps = schema.maps();
    if !maps.is_empty() {
        let mut survey = table::survey(&options, maps, false);
        job.run_quietly(&mut survey)?;
        (schema, _) = table::finish_survey(survey)?;
    }

    let (extension, _) = files::extension(out);
    let is_named_json = Format::with_extension(extension).any(Format::is_text);
    let names_format = Format::with_extension(extension).next().is_some()
        || TableFormat::named(extension).is_some()
        || extension.eq_ignore_ascii_case(ARCHIVE);
    if names_format && !is_named_json {
        let form = if arguments.to.is_some() { "JSON" } else { "a table of text" };
        messages::warn(format_args!(
            "the schema is written as {form}, despite the extension .{extension}; to get another \
             format, pipe `bjson schema --to json` into `bjson convert`"
        ));
    }
    match arguments.to.is_some() || is_named_json {
        true => print_json(&schema, &mut destination)?,
        false => print_table(&schema, &mut destination)?,
    }
    warn_of_missing_fields(arguments.fields.as_ref(), &summary);
    let written = destination.close()?;
    messages::sum_up(&summary);
    written.commit()?;
    check_none_bad(&summary)?;
    ensure!(!has_bad_file, Reported);
    Ok(())
}

/// Calls `print` for each path, until it fails.
fn print_each(
    schema: &Schema,
    mut print: impl FnMut(PathSummary) -> io::Result<()>,
) -> io::Result<()> {
    let mut printed = Ok(());
    schema.for_each_path(|path| {
        if printed.is_ok() {
            printed = print(path);
        }
    });
    printed
}

fn print_json(schema: &Schema, out: &mut impl Write) -> io::Result<()> {
    print_each(schema, |PathSummary { path, documents, types }| {
        let types: Vec<_> =
            types.iter().map(|(name, count)| format!("\"{name}\":{count}")).collect();
        let (path, types) = (Value::from(path), types.join(","));
        writeln!(out, r#"{{"path":{path},"documents":{documents},"types":{{{types}}}}}"#)
    })
}

fn print_table(schema: &Schema, out: &mut impl Write) -> io::Result<()> {
    let mut width = "path".len();
    schema.for_each_path(|row| width = width.max(row.path.chars().count().min(MAX_PATH_WIDTH)));
    writeln!(out, "{:width$}  {:>10}  types", "path", "documents")?;
    print_each(schema, |PathSummary { path, documents, types }| {
        let types: Vec<_> = types.iter().map(|(name, count)| format!("{name}: {count}")).collect();
        writeln!(out, "{path:width$}  {documents:>10}  {}", types.join(", "))
    })
}
