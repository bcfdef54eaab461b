//! The `edit` command.

use super::archive;
use super::convert::check_smile_switches;
use super::edit_list;
use super::inputs::{check_none_bad, sources};
use crate::args::Cli;
use crate::args::edit::{Edit, Editing};
use crate::args::table::TableFormat;
use crate::destination::Destination;
use crate::files;
use crate::in_place::{InPlace, Request};
use crate::messages::{self, Reported, Usage, say, warn};
use anyhow::{Result, ensure};
use bjson::{Envelope, ErrorKind, Format, Hint, Input, Operation, Options};

pub fn edit(cli: &Cli, arguments: &Editing, options: Options) -> Result<()> {
    let edits = edit_list::edits(cli, arguments, &options)?;
    let edits: Vec<_> = edits.into_iter().map(|edit| cli.limits.applied_to_edit(edit)).collect();
    arguments.filter.iter().for_each(|filter| messages::warn_of(filter.warnings()));
    let filter = arguments.filter.clone().map(|filter| cli.limits.applied_to_filter(filter));
    let (paths, out) = ([arguments.edit.file().path()], arguments.output.path());
    let source = sources(cli, &paths, out)?.remove(0);

    let options = options.preferred(Some(Format::Sqlite));
    // An archive that is edited in place remains an archive, whatever its name.
    let request =
        Request { names_format: false, is_hex: arguments.output.out_hex, is_archive: true };
    let in_place = InPlace::find(cli, &paths, out, &options, request)?;
    let is_hex = in_place.as_ref().map_or(request.is_hex, |form| form.is_hex);
    let is_archive = match &in_place {
        Some(form) if arguments.to.is_none() => archive::is_archive(&form.input),
        _ => arguments.to.is_some() || archive::is_named(out),
    };
    ensure!(!(is_archive && is_hex), Usage("an archive cannot be written as hex".into()));
    let keeps_json5 = in_place.is_some() || files::extension(out).0.eq_ignore_ascii_case("json5");
    let options = options.out_hex(is_hex).keep_json5(keeps_json5);

    let had_content = files::has_content(out);
    let mut destination = Destination::replacing(out, files::are_small(&paths), in_place.as_ref())?;
    let mut input = source.open(cli, &options, !destination.is_terminal)?;
    let format = input.assumed_format();
    if let Some(format) = format {
        destination.check_takes(format, is_hex || cli.input.rows)?;
        if !is_archive {
            describe_output(cli, &input, format, arguments, keeps_json5)?;
        }
    }
    let mut output = match is_archive {
        true => options.archive_output(&mut destination),
        false => input.output_alike(&mut destination)?,
    };
    input
        .run(&Operation::edits(edits.clone()).filter(filter), &mut output)
        .map_err(explain_loss)?;
    let summary = output.finish()?;
    let written = destination.close()?;

    messages::sum_up(&summary);
    match arguments.edit {
        Edit::Apply { .. } => edit_list::report_rules(&edits, &summary),
        _ => edits.iter().for_each(|edit| edit_list::report_edit(cli, arguments, edit, &summary)),
    }
    // An empty array that is being split has no documents either, but it is written back.
    let is_empty = summary.written == 0 && !is_archive && !(cli.input.split && format.is_some());
    ensure!(
        !(is_empty && had_content),
        "the input has no documents, so the output file is not replaced"
    );
    in_place
        .iter()
        .filter(|_| summary.written > 0)
        .try_for_each(|form| form.check_result(&summary))?;
    written.commit()?;
    check_none_bad(&summary)
}

/// Reports a loss with a different hint, because the usual one mentions a flag that `edit` does not
/// have.
fn explain_loss(error: bjson::Error) -> anyhow::Error {
    let is_loss = matches!(error.kind(), ErrorKind::Loss(_));
    if !is_loss && Hint::of(&error) != Some(Hint::Lossy) {
        return error.into();
    }
    say("error", error);
    say(
        "hint",
        "edit allows no losses; use a value that the format can store, or repair the input with: bjson convert --lossy",
    );
    Reported.into()
}

/// Tells the user if the output differs from what the input or the output's file name would
/// suggest.
fn describe_output(
    cli: &Cli,
    input: &Input<'_>,
    format: Format,
    arguments: &Editing,
    keeps_json5: bool,
) -> Result<()> {
    let is_kept = |envelope: &&Envelope| match envelope {
        Envelope::Rows => arguments.output.out_hex || cli.input.rows,
        _ => envelope.is_compression(),
    };
    if let Some(envelope) = input.envelopes().iter().find(|envelope| !is_kept(envelope)) {
        say(
            "note",
            format_args!("the output is bare {format}, without the input's envelope ({envelope})"),
        );
    }
    if matches!(format, Format::Json5 | Format::Shell) && !keeps_json5 {
        say(
            "note",
            "the output is JSON, without the input's comments and notation; to keep those, edit the file in \
             place or write to a .json5 file",
        );
    }
    let named: Vec<Format> =
        Format::with_extension(files::extension(arguments.output.path()).0).collect();
    let fits = |named: &Format| *named == format || named.is_text() && format.is_text();
    let is_table = TableFormat::named(files::extension(arguments.output.path()).0).is_some();
    if is_table || !named.is_empty() && !named.iter().any(fits) {
        warn(format_args!("the output is {format}, like the input, despite its extension"));
    }
    if format == Format::Smile { check_smile_switches(cli) } else { Ok(()) }
}
