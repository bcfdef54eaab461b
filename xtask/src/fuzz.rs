//! The `cargo xtask fuzz` command.

use crate::{cargo, root, succeed};
use anyhow::{Result, ensure};
use bjson_testkit::properties;
use sha2::{Digest, Sha256};
use std::fs;

/// Longer inputs run more slowly and rarely add coverage. Filling Smile's tables takes about
/// this many bytes.
const MAX_LEN: usize = 4096;

#[derive(clap::Args)]
pub struct Arguments {
    /// The target [default: all, one after another]
    #[arg(value_parser = properties::ALL.map(|property| property.name))]
    target: Option<String>,
    /// How long each target runs
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let has_cargo_fuzz = cargo().args(["fuzz", "--version"]).output()?.status.success();
    ensure!(
        has_cargo_fuzz,
        "cargo-fuzz is missing; install it with: cargo install --locked cargo-fuzz"
    );
    let is_nightly =
        String::from_utf8(cargo().arg("--version").output()?.stdout)?.contains("nightly");
    let chosen = properties::ALL
        .iter()
        .filter(|property| arguments.target.as_ref().is_none_or(|name| name == property.name));
    for property in chosen {
        let folder = root().join("fuzz/corpus").join(property.name);
        fs::create_dir_all(&folder)?;
        for seed in (property.seeds)()?.into_iter().filter(|seed| seed.len() <= MAX_LEN) {
            fs::write(folder.join(hex::encode(&Sha256::digest(&seed)[..20])), seed)?;
        }
        let mut fuzz = cargo();
        fuzz.current_dir(root()).args(["fuzz", "run", "--codegen-units", "16", "--sanitizer"]);
        fuzz.args([if is_nightly { "address" } else { "none" }, property.name, "--"]);
        fuzz.args([
            format!("-max_total_time={}", arguments.seconds),
            format!("-max_len={MAX_LEN}"),
        ]);
        succeed(fuzz.args(["-rss_limit_mb=1024", "-timeout=20", "-print_final_stats=1"]))?;
    }
    Ok(())
}
