//! The `bjson` command. This crate handles arguments, files and messages, and the `bjson` library
//! does the actual work.
#![forbid(unsafe_code)]

mod args;
mod commands;
mod destination;
mod dump_names;
mod files;
mod gzip;
mod in_place;
mod messages;
mod options;
mod pending;
mod pending_folder;
mod pipe;
mod progress;
mod replay;
mod signals;

use anyhow::{Context, Result};
use args::Cli;
use bjson::{Limits, Options};
use std::process::ExitCode;

fn main() -> ExitCode {
    let cli = Cli::from_process();
    messages::set_strict(cli.strict);
    match with_enough_stack(&cli).and_then(|()| messages::check_strict()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => messages::fail(&error),
    }
}

/// Runs the command, on a separate thread if the main thread's stack may be too small for the
/// allowed depth.
fn with_enough_stack(cli: &Cli) -> Result<()> {
    let limits = options::limits(cli);
    if cfg!(all(unix, not(debug_assertions))) && limits.depth <= Limits::new().depth {
        return commands::run(cli);
    }
    let thread = std::thread::Builder::new().stack_size(Options::new().limits(limits).stack_size());
    std::thread::scope(|scope| {
        let work = thread.spawn_scoped(scope, || commands::run(cli));
        let done = work.context("cannot allocate a stack for this --max-depth")?.join();
        done.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
