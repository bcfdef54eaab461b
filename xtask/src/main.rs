//! `cargo xtask`: the project's own commands.

mod build_cost;
mod conformance;
mod detection;
#[cfg(feature = "peers")]
mod fuzz;
#[cfg(feature = "peers")]
mod interop;
#[cfg(feature = "peers")]
#[path = "../../benches/src/java.rs"]
mod java;
#[path = "../../benches/src/payments.rs"]
mod payments;
mod python;
mod race_parquet;
mod race_streams;
mod scale;
#[cfg(not(feature = "peers"))]
mod with_peers;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use std::path::Path;
use std::process::{Command, ExitCode};
#[cfg(not(feature = "peers"))]
use {with_peers as fuzz, with_peers as interop};

/// The project's own commands.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check all five formats against bytes from their reference implementations, and
    /// convert between every pair
    Conformance(conformance::Arguments),
    /// Exchange generated documents with the real implementations, in both directions
    Interop(interop::Arguments),
    /// Run a fuzz campaign
    Fuzz(fuzz::Arguments),
    /// Benchmark each format against its fastest peer
    #[command(disable_help_flag = true)]
    Bench {
        /// Use the mimalloc allocator; this option must come first
        #[arg(long)]
        mimalloc: bool,
        /// Arguments for the benchmark; see --help
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Measure the build cost of each format crate, compared with serde_json
    BuildCost(build_cost::Arguments),
    /// Time the command on a large dump, compared with jq and other routes to Parquet
    Scale(scale::Arguments),
    /// Measure format detection on the corpus and on random bytes
    Detection,
}

fn main() -> ExitCode {
    let done = match Task::parse() {
        Task::Conformance(arguments) => conformance::run(&arguments),
        Task::Interop(arguments) => interop::run(&arguments),
        Task::Fuzz(arguments) => fuzz::run(&arguments),
        Task::Bench { mimalloc, arguments } => bench(mimalloc, arguments),
        Task::BuildCost(arguments) => build_cost::run(&arguments),
        Task::Scale(arguments) => scale::run(&arguments),
        Task::Detection => detection::run(),
    };
    if let Err(error) = &done {
        eprintln!("error: {error:#}");
    }
    ExitCode::from(u8::from(done.is_err()))
}

/// Runs the benchmarks. They are a separate program, so that the other commands do not
/// have to build the peers.
fn bench(mimalloc: bool, mut arguments: Vec<String>) -> Result<()> {
    if !arguments.iter().any(|argument| argument.starts_with("--chart")) {
        arguments.extend(["--chart".into(), root().join("target/speed.svg").display().to_string()]);
    }
    // Both programs get the same features, so changing the allocator does not rebuild the races.
    let program = if mimalloc { "race-mimalloc" } else { "race" };
    let run =
        ["run", "--release", "--package", "bjson-benches", "--all-features", "--bin", program];
    succeed(cargo().args(run).arg("--").args(arguments))
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}
