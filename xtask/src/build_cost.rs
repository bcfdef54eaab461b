//! `cargo xtask build-cost` measures what each format crate adds to a user's build, compared with
//! `serde_json`.

use crate::{cargo, root, succeed};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;

const FORMAT_CRATES: [&str; 5] =
    ["bson-spec", "smile-codec", "sqlite-jsonb", "ydb-binaryjson", "fj2-jsonb"];

/// A program that decodes and encodes the four benchmark models, using the crate named `codec`.
const PROGRAM: &str = r#"
#[allow(dead_code)]
mod model;

use std::io::{Read, Write};

fn round_trip<T: serde::Serialize + serde::de::DeserializeOwned>(bytes: &[u8]) -> Vec<u8> {
    codec::to_vec(&codec::from_slice::<T>(bytes).unwrap()).unwrap()
}

fn main() {
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input).unwrap();
    let output = match std::env::args().nth(1).as_deref() {
        Some("twitter") => round_trip::<model::Twitter>(&input),
        Some("citm") => round_trip::<model::Citm>(&input),
        Some("canada") => round_trip::<model::Canada>(&input),
        _ => round_trip::<model::Order>(&input),
    };
    std::io::stdout().write_all(&output).unwrap();
}
"#;

#[derive(clap::Args)]
pub struct Arguments {
    /// Measure only the crates whose names contain one of these words
    words: Vec<String>,
}

/// The cost of building the program. The times are in CPU seconds.
struct Cost {
    first_build: f64,
    rebuild: f64,
    megabytes: f64,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let is_wanted = |name: &&str| {
        arguments.words.is_empty() || arguments.words.iter().any(|word| name.contains(word))
    };
    let wanted: Vec<&str> = FORMAT_CRATES.into_iter().filter(is_wanted).collect();
    ensure!(
        !wanted.is_empty(),
        "no crate name matches; the crates are {}",
        FORMAT_CRATES.join(", ")
    );

    println!("| with | first build | rebuild | stripped binary |\n| --- | ---: | ---: | ---: |");
    let json = measure("serde_json", r#"version = "1""#)?;
    println!(
        "| `serde_json` | {:.0} s | {:.1} s | {:.2} MB |",
        json.first_build, json.rebuild, json.megabytes
    );
    for name in wanted {
        let ours = measure(name, &format!("path = {:?}", root().join("crates").join(name)))?;
        println!(
            "| `{name}` | {:.2}× | {:.2}× | {:.2}× |",
            ours.first_build / json.first_build,
            ours.rebuild / json.rebuild,
            ours.megabytes / json.megabytes,
        );
    }
    Ok(())
}

/// Builds the program with the crate `name` from scratch, and again after rewriting its `main.rs`.
fn measure(name: &str, source: &str) -> Result<Cost> {
    let project = root().join("target/build-cost");
    if project.exists() {
        fs::remove_dir_all(&project)?;
    }
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        r#"[package]
name = "program"
edition = "2024"

[dependencies]
codec = {{ package = "{name}", {source} }}
serde = {{ version = "1", features = ["derive"] }}

# The models mention this feature, which stays off.
[features]
musli = []

[profile.release]
strip = true

[workspace]
"#
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(project.join("src/main.rs"), PROGRAM)?;
    fs::copy(root().join("benches/src/model.rs"), project.join("src/model.rs"))?;
    // Use the workspace's dependency versions, and download them before timing starts.
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock"))?;
    succeed(cargo().args(["fetch", "--quiet"]).current_dir(&project))?;

    let first_build = build(&project)?;
    fs::write(project.join("src/main.rs"), PROGRAM)?;
    let rebuild = build(&project)?;
    let bytes = fs::metadata(project.join("target/release/program"))?.len();
    Ok(Cost { first_build, rebuild, megabytes: bytes as f64 / 1e6 })
}

/// Returns the CPU seconds used by `cargo build --release`, as reported by the shell's `times`.
fn build(project: &Path) -> Result<f64> {
    let script = r#""$0" build --quiet --release --target-dir target && times"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script]).arg(cargo().get_program()).current_dir(project);
    // A cache of compiled crates would hide the cost.
    let output = shell.env("RUSTC_WRAPPER", "").output().context("cannot run sh")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let report = String::from_utf8(output.stdout)?;
    children_seconds(&report).with_context(|| format!("cannot read the times {report:?}"))
}

/// Adds up the last line of the output of `times`, which looks like `1m2.5s 0m0.25s`.
fn children_seconds(report: &str) -> Option<f64> {
    let seconds = |time: &str| {
        let (minutes, seconds) = time.strip_suffix('s')?.split_once('m')?;
        Some(minutes.parse::<f64>().ok()? * 60.0 + seconds.replace(',', ".").parse::<f64>().ok()?)
    };
    report.lines().last()?.split_whitespace().map(seconds).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_user_and_system_times_of_the_children_are_added() {
        assert_eq!(super::children_seconds("0m0.01s 0m0.00s\n1m2.5s 0m0.25s\n"), Some(62.75));
        assert_eq!(super::children_seconds("error"), None);
    }
}
