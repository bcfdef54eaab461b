//! `edit`.

use super::convert::check_smile_switches;
use super::inputs::{check_none_bad, sources};
use crate::args::{self, Cli, parsers::EDIT_HINT};
use crate::destination::Destination;
use crate::files;
use crate::messages::{self, Reported, Usage, count, say};
use anyhow::{Context, Result, ensure};
use bjson::{Edit, Envelope, ErrorKind, Filter, Format, Hint, Input, Operation, Options, Step};

pub fn edit(
    cli: &Cli,
    arguments: &args::Edit,
    filter: Option<Filter>,
    out: &args::Output,
    options: Options,
) -> Result<()> {
    let (edit, file) = match arguments {
        args::Edit::Set(to) => (Edit::set(to.path.clone(), &to.json), &to.file),
        args::Edit::Insert(to) => (Edit::insert(to.path.clone(), &to.json), &to.file),
        args::Edit::Replace(to) => (Edit::replace(to.path.clone(), &to.json), &to.file),
        args::Edit::Remove { path, file } => (Edit::remove(path.clone()), file),
        args::Edit::Patch { json, file } => (Edit::patch(json), file),
    };
    warn_of_wildcard(arguments);
    let malformed = || Usage("the JSON argument is malformed (a string needs its quotes)".into());
    edit.check(&options).with_context(malformed)?;
    ensure!(
        !cli.input.split,
        Usage(
            "edit keeps the form of its input, so it has no --split; to edit each item of an array, use: \
             bjson --split FILE | bjson edit … | bjson --join"
                .into()
        )
    );
    filter.iter().for_each(|filter| messages::warn_of(filter.warnings()));
    let filter = filter.map(|filter| cli.limits.applied_to_filter(filter));
    let options = options.preferred(Some(Format::Sqlite)).out_hex(out.out_hex);
    let source = sources(cli, &[file.path()], out.path())?.remove(0);
    let mut destination = Destination::open(out.path(), files::are_small(&[file.path()]))?;
    let mut input = source.open(cli, &options, !destination.is_terminal)?;
    if let Some(format) = input.assumed_format() {
        destination.check_takes(format, out.out_hex || cli.input.rows)?;
        check_output(cli, &input, format, file, out)?;
    }
    let mut output = input.output_alike(&mut destination)?;
    input.run(&Operation::edit(edit).filter(filter), &mut output).map_err(explain_loss)?;
    let summary = output.finish()?;
    destination.commit()?;
    messages::sum_up(&summary);
    let documents = count(summary.written, "document");
    messages::tell_person(format_args!("changed {} of {documents}", summary.changed));
    check_none_bad(&summary)
}

fn warn_of_wildcard(arguments: &args::Edit) {
    let path = match arguments {
        args::Edit::Set(to) | args::Edit::Insert(to) | args::Edit::Replace(to) => &to.path,
        args::Edit::Remove { path, .. } => path,
        args::Edit::Patch { .. } => return,
    };
    if path.steps().contains(&Step::Key("*".into())) {
        say("warning", format_args!("* is taken for a key, since {EDIT_HINT}"));
    }
}

/// The usual hint for a loss names a flag that `edit` does not have.
fn explain_loss(error: bjson::Error) -> anyhow::Error {
    let is_loss = matches!(error.kind(), ErrorKind::Loss(_));
    if !is_loss && Hint::of(&error) != Some(Hint::Lossy) {
        return error.into();
    }
    say("error", error);
    say(
        "hint",
        "edit allows no losses; give a value that the format holds, or mend the input with: bjson convert --lossy",
    );
    Reported.into()
}

/// Says where the output is not what the input or its own name suggest.
fn check_output(
    cli: &Cli,
    input: &Input<'_>,
    format: Format,
    file: &args::File,
    out: &args::Output,
) -> Result<()> {
    let is_kept = |envelope: &&Envelope| match envelope {
        Envelope::Rows => out.out_hex || cli.input.rows,
        _ => envelope.is_compression(),
    };
    if let Some(envelope) = input.envelopes().iter().find(|envelope| !is_kept(envelope)) {
        let change =
            format!("the output is bare {format}, without the input's envelope ({envelope})");
        ensure!(
            !files::replaces(out.path(), file.path()),
            Usage(format!("{change}, so it must go to another file"))
        );
        say("note", change);
    }
    if matches!(format, Format::Json5 | Format::Shell) {
        say(
            "note",
            "the output is JSON, without the comments and the spelling of the input's JSON5; an integer \
             like Long(7) becomes a bare number, unless you first convert with --to typed-json",
        );
    }
    let (extension, _) = files::extension(out.path());
    let named: Vec<Format> = Format::with_extension(extension).collect();
    let fits = |named: &Format| *named == format || named.is_text() && format.is_text();
    if !named.is_empty() && !named.iter().any(fits) {
        say(
            "warning",
            format_args!("the output is {format}, like the input, despite its extension"),
        );
    }
    if format == Format::Smile { check_smile_switches(cli) } else { Ok(()) }
}
