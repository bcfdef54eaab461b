//! The `validate`, `detect` and `inspect` commands, which only examine their input.

use super::inputs::{Source, check_none_bad, sources};
use crate::args::{Cli, File, Files};
use crate::destination::Destination;
use crate::files;
use crate::messages::{self, Reported, count, say, warn};
use anyhow::{Result, ensure};
use bjson::{Format, Operation, Options};
use std::io::{self, Write};

pub fn validate(cli: &Cli, files: &Files, options: &Options) -> Result<()> {
    let mut all_are_valid = true;
    for source in sources(cli, &files.paths(), None)? {
        match (validate_one(cli, &source, options), &source.name) {
            (Ok(verdict), Some(name)) => {
                writeln!(io::stdout(), "{}: {verdict}", bjson::Printable::new(name, 400))?
            }
            (Ok(verdict), None) => writeln!(io::stdout(), "{verdict}")?,
            (Err(error), Some(_)) => {
                messages::report(&source.locate(error));
                all_are_valid = false;
            }
            (Err(error), None) => return Err(error),
        }
    }
    ensure!(all_are_valid, Reported);
    Ok(())
}

fn validate_one(cli: &Cli, source: &Source<'_>, options: &Options) -> Result<String> {
    let input = source.open(cli, options, true)?;
    let format = input.assumed_format();
    let mut output = options.output(Format::Json, io::sink());
    input.run(&Operation::validate(), &mut output)?;
    let summary = output.finish()?;
    messages::sum_up(&summary);
    check_none_bad(&summary)?;
    let documents = count(summary.documents, "document");
    Ok(match format {
        Some(format) => format!("valid {format}, {documents}"),
        None => format!("valid and empty, {documents}"),
    })
}

pub fn detect(cli: &Cli, file: &File, options: &Options) -> Result<()> {
    let input = files::open(file.path(), cli.input.from, options, true)?;
    input.envelopes().iter().for_each(|envelope| say("envelope", envelope));
    messages::sum_up(input.summary());
    let format = match (input.format(), input.assumed_format()) {
        (Err(error), Some(format)) => {
            warn(format_args!("it is not valid: {error}"));
            format
        }
        (found, _) => found?,
    };
    if input.has_length_prefix() {
        say("note", "each document has a length prefix, as with --fj2-length-prefix");
    } else if cli.input.from.is_some() || cli.input.single {
        input.validate()?;
    }
    Ok(writeln!(io::stdout(), "{format}")?)
}

pub fn inspect(cli: &Cli, file: &File, options: Options) -> Result<()> {
    let mut out = Destination::open(None, false)?;
    let options = options.colour(messages::wants_colour(out.is_terminal));
    let input = files::open(file.path(), cli.input.from, &options, !out.is_terminal)?;
    let summary = input.inspect_with_summary(&mut out)?;
    out.close()?.commit()?;
    messages::sum_up(&summary);
    Ok(())
}
