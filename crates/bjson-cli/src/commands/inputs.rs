//! What the commands that read documents have in common: several files, and `--keep-going`.

use crate::args::Cli;
use crate::files;
use crate::messages::{self, Usage, count};
use anyhow::{Context, Result, ensure};
use bjson::{Input, Options, Summary};
use std::path::Path;

/// One of the inputs of a command.
pub struct Source<'a> {
    pub path: Option<&'a Path>,
    /// What messages call it, if there are several.
    pub name: Option<String>,
}

/// The inputs, after the checks that should come before any of them is read.
pub fn sources<'a>(
    cli: &Cli,
    paths: &[Option<&'a Path>],
    output: Option<&Path>,
) -> Result<Vec<Source<'a>>> {
    for &path in paths {
        if let Some(path) = files::named(path) {
            path.metadata().with_context(files::cannot_open(path))?;
        }
        ensure!(
            !(cli.input.keep_going && files::replaces(output, path)),
            Usage("with --keep-going the output must not replace an input, whose bad documents would be lost".into())
        );
    }
    let name = |path: &Path| path.display().to_string();
    let source = |&path: &Option<&'a Path>| Source {
        path,
        name: path.filter(|_| paths.len() > 1).map(name),
    };
    Ok(paths.iter().map(source).collect())
}

impl Source<'_> {
    /// `may_draw` is false where a progress bar would mix with the output.
    pub fn open(&self, cli: &Cli, options: &Options, may_draw: bool) -> Result<Input<'_>> {
        let input = files::open(self.path, cli.input.from, options, may_draw)?;
        Ok(match cli.input.keep_going {
            true => input.keep_going(|error| match &self.name {
                Some(name) => messages::say("error", format_args!("{name}: {error}")),
                None => messages::say("error", error),
            }),
            false => input,
        })
    }

    /// Puts the name before an error.
    pub fn locate(&self, error: anyhow::Error) -> anyhow::Error {
        match &self.name {
            Some(name) if !error.is::<Usage>() => error.context(name.clone()),
            _ => error,
        }
    }
}

/// Fails with the count of the documents that `--keep-going` has passed over, if there are any.
pub fn check_none_bad(summary: &Summary) -> Result<()> {
    ensure!(
        summary.bad == 0,
        "passed over {} ({}), of {} in all",
        count(summary.bad, "bad document"),
        count(summary.skipped_bytes, "byte"),
        summary.documents.max(summary.bad),
    );
    Ok(())
}
