//! `cargo xtask`: the project's own commands.

mod conformance;

use clap::Parser;
use std::process::ExitCode;

/// The project's own commands.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check all five formats against bytes made by their references, and convert between every pair
    Conformance(conformance::Arguments),
}

fn main() -> ExitCode {
    let done = match Task::parse() {
        Task::Conformance(arguments) => conformance::run(&arguments),
    };
    done.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
