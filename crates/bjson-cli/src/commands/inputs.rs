//! Shared support for multiple input files and `--keep-going` in the commands that read documents.

use crate::args::Cli;
use crate::files;
use crate::messages::{self, Usage, count};
use crate::replay::Replay;
use anyhow::{Context, Result, bail, ensure};
use bjson::{ErrorKind, Hint, Input, Operation, Options, Output, Summary};
use std::cell::OnceCell;
use std::path::Path;

/// One of the inputs of a command.
pub struct Source<'a> {
    pub path: Option<&'a Path>,
    /// The name to use in messages, if there are several inputs.
    pub name: Option<String>,
    /// True if this is a pipe that may need to be read again. `replay` contains the pipe once it is
    /// open.
    needs_replay: bool,
    replay: OnceCell<Replay>,
}

/// Returns the inputs, after running the checks that must happen before any of them is read.
pub fn sources<'a>(
    cli: &Cli,
    paths: &[Option<&'a Path>],
    output: Option<&Path>,
) -> Result<Vec<Source<'a>>> {
    for &path in paths {
        if let Some(path) = files::named(path) {
            path.metadata().with_context(files::cannot_open(path))?;
        }
        if files::appends(output, path) {
            let effect = match files::named(path).is_none() || files::has_content(path) {
                true => "which would then grow as it is read",
                false => "and the shell has emptied that file before bjson could read it",
            };
            bail!(Usage(format!(
                "the output is redirected into an input, {effect}; to replace an input, name it with -o"
            )));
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
        needs_replay: false,
        replay: OnceCell::new(),
    };
    Ok(paths.iter().map(source).collect())
}

impl Source<'_> {
    /// Allows the input to be opened more than once. A regular file is simply read again.
    pub fn keep_for_another_pass(&mut self) {
        self.needs_replay = !files::named(self.path).is_some_and(Path::is_file);
    }

    /// Opens the input. `may_draw` is false if a progress bar would interfere with the output.
    pub fn open(&self, cli: &Cli, options: &Options, may_draw: bool) -> Result<Input<'_>> {
        let reader = match self.replay.get() {
            Some(replay) => replay.rewind().map(|()| (Box::new(replay.clone()) as _, None))?,
            None if self.needs_replay => {
                let (pipe, _) = files::open_file(self.path)?;
                (Box::new(self.replay.get_or_init(|| Replay::new(pipe)).clone()) as _, None)
            }
            None => files::open_file(self.path)?,
        };
        let input = files::open_reader(reader, self.path, cli.input.from, options, may_draw)?;
        Ok(match cli.input.keep_going {
            true => input.keep_going(|error| match &self.name {
                Some(name) => messages::skip(format_args!("{name}: {error}")),
                None => messages::skip(error),
            }),
            false => input,
        })
    }

    /// Prefixes an error with the input's name.
    pub fn locate(&self, error: anyhow::Error) -> anyhow::Error {
        match &self.name {
            Some(name) if !error.is::<Usage>() => error.context(name.clone()),
            _ => error,
        }
    }
}

/// An operation on all inputs of a command.
pub struct Job<'a> {
    pub cli: &'a Cli,
    pub sources: &'a [Source<'a>],
    pub options: &'a Options,
    pub operation: &'a Operation,
    /// Has the same meaning as in [`Source::open`].
    pub may_draw: bool,
}

impl Job<'_> {
    /// Runs each input into `output`. Returns true if `--keep-going` skipped a file.
    pub fn run(&self, output: &mut Output<'_>) -> Result<bool> {
        self.run_all(output, true)
    }

    /// Like [`run`](Self::run), but leaves it to another pass to report what `--keep-going` skips.
    pub fn run_quietly(&self, output: &mut Output<'_>) -> Result<()> {
        self.run_all(output, false).map(drop)
    }

    fn run_all(&self, output: &mut Output<'_>, reports: bool) -> Result<bool> {
        let keeps_going = self.cli.input.keep_going;
        let mut has_bad_file = false;
        for source in self.sources {
            let opened = source.open(self.cli, self.options, self.may_draw);
            let opened =
                opened.map(
                    |input| if keeps_going && !reports { input.keep_going(|_| {}) } else { input },
                );
            let done = opened.and_then(|input| Ok(input.run(self.operation, output)?));
            match done.map_err(|error| source.locate(error)) {
                Err(error) if keeps_going && self.sources.len() > 1 && is_of_input(&error) => {
                    if reports {
                        messages::report(&error);
                    }
                    messages::fail_if_strict();
                    has_bad_file = true;
                }
                done => done?,
            }
            if output.is_full() {
                break;
            }
        }
        Ok(has_bad_file)
    }
}

/// Returns true if the error is specific to one input, so that the next file may still succeed.
fn is_of_input(error: &anyhow::Error) -> bool {
    let ours = error.downcast_ref::<bjson::Error>();
    ours.is_some_and(|error| error.kind() != ErrorKind::Io && Hint::of(error) != Some(Hint::Fields))
}

/// Returns an error that counts the documents that `--keep-going` skipped, if there were any.
pub fn check_none_bad(summary: &Summary) -> Result<()> {
    // A wrong checksum, or damage in an unwanted collection, does not lose any documents.
    ensure!(
        summary.bad == 0
            || summary.skipped_bytes > 0
            || summary.documents + summary.other_faults == 0,
        "found {} in the input, and read {}",
        count(summary.bad, "error"),
        count(summary.documents, "document"),
    );
    let of_archive = summary.damaged_blocks + summary.other_faults;
    if summary.bad > 0 && of_archive > 0 {
        let faults = [
            (summary.bad.saturating_sub(of_archive), "bad document"),
            (summary.damaged_blocks, "damaged block"),
            (summary.other_faults, "other error"),
        ];
        let faults = faults.iter().filter(|(number, _)| *number > 0);
        let faults: Vec<String> = faults.map(|&(number, noun)| count(number, noun)).collect();
        let uncounted = if summary.damaged_blocks > 0 {
            ", not counting those skipped with a block"
        } else {
            ""
        };
        anyhow::bail!(
            "found {}, skipped {}, and read {}{uncounted}",
            faults.join(" and "),
            count(summary.skipped_bytes, "byte"),
            count(summary.documents, "document"),
        );
    }
    ensure!(
        summary.bad == 0,
        "skipped {} ({}), of {} in all",
        count(summary.bad, "bad document"),
        count(summary.skipped_bytes, "byte"),
        summary.documents.max(summary.bad),
    );
    Ok(())
}
