//! Replaces the commands that need the `peers` feature. It builds an optimised
//! xtask with that feature and runs the same command line there, so the other
//! commands never wait for SQLite or the `bson` crate to build.

use anyhow::{Context, Result};

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Arguments {
    /// The command's own arguments; see its --help
    #[arg(allow_hyphen_values = true)]
    arguments: Vec<String>,
}

pub fn run(_: &Arguments) -> Result<()> {
    let status = crate::cargo()
        .args(["run", "--profile", "xtask", "--package", "xtask", "--"])
        .args(std::env::args_os().skip(1))
        .status()
        .context("cannot run cargo")?;
    // The command has already reported its own failure.
    std::process::exit(status.code().unwrap_or(1))
}
