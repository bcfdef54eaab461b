//! The `cargo xtask fuzz` command.

use crate::{cargo, root, succeed};
use anyhow::{Context, Result, ensure};
use bjson_testkit::properties::{self, Property};
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, thread};

/// Longer inputs run more slowly and rarely add coverage. Filling Smile's tables takes about
/// this many bytes.
const MAX_LEN: usize = 4096;

/// By default, AddressSanitizer records a stack trace for each allocation and holds on to 256 MB of
/// freed memory. Both are slow, and one input frees much less than that.
const ASAN_OPTIONS: &str = "malloc_context_size=0:quarantine_size_mb=16";

#[derive(clap::Args)]
pub struct Arguments {
    /// The targets [default: all]
    #[arg(value_parser = properties::ALL.map(|property| property.name))]
    targets: Vec<String>,
    /// How long each target runs
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// How many targets run at the same time
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    jobs: u32,
}

/// The result of fuzzing one target.
struct Outcome {
    name: &'static str,
    executions: Option<u64>,
    verdict: Result<()>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let has_cargo_fuzz = cargo().args(["fuzz", "--version"]).output()?.status.success();
    ensure!(
        has_cargo_fuzz,
        "cargo-fuzz is missing; install it with: cargo install --locked cargo-fuzz"
    );
    let is_nightly =
        String::from_utf8(cargo().arg("--version").output()?.stdout)?.contains("nightly");
    let sanitizer = if is_nightly { "address" } else { "none" };
    let Arguments { targets, seconds, jobs } = arguments;
    let only_target = targets.first().filter(|_| targets.len() == 1);
    succeed(cargo_fuzz("build", sanitizer).args(only_target))?;

    let is_chosen = |name| targets.is_empty() || targets.iter().any(|target| target == name);
    let waiting = Mutex::new(properties::ALL.iter().filter(|property| is_chosen(property.name)));
    let next = || waiting.lock().ok()?.next();
    let work = || {
        let outcomes = std::iter::from_fn(next).map(|property| fuzz(property, sanitizer, *seconds));
        outcomes.collect::<Vec<_>>()
    };
    let mut outcomes: Vec<Outcome> = thread::scope(|scope| {
        let workers: Vec<_> = (0..*jobs).map(|_| scope.spawn(work)).collect();
        let joined = workers.into_iter().map(|worker| worker.join());
        joined.flat_map(|done| done.unwrap_or_else(|why| std::panic::resume_unwind(why))).collect()
    });
    outcomes.sort_by_key(|done| properties::ALL.iter().position(|each| each.name == done.name));
    report(&outcomes)
}

fn cargo_fuzz(command: &str, sanitizer: &str) -> Command {
    let mut fuzz = cargo();
    fuzz.current_dir(root());
    // Keep the default of one codegen unit: instrumented code is not inlined across units.
    fuzz.args(["fuzz", command, "--sanitizer", sanitizer]);
    fuzz
}

fn fuzz(property: &Property, sanitizer: &str, seconds: u32) -> Outcome {
    let name = property.name;
    let log: PathBuf = root().join(format!("fuzz/target/{name}.log"));
    println!("Fuzzing {name} for {seconds} s, with its output in {}", log.display());
    let verdict = write_seeds(property).and_then(|()| run_target(name, sanitizer, seconds, &log));
    let output = fs::read(&log).unwrap_or_default();
    let executions = String::from_utf8_lossy(&output)
        .lines()
        .find_map(|line| line.strip_prefix("stat::number_of_executed_units:")?.trim().parse().ok());
    Outcome { name, executions, verdict }
}

fn write_seeds(property: &Property) -> Result<()> {
    let folder = root().join("fuzz/corpus").join(property.name);
    fs::create_dir_all(&folder)?;
    for seed in (property.seeds)()?.into_iter().filter(|seed| seed.len() <= MAX_LEN) {
        fs::write(folder.join(hex::encode(&Sha256::digest(&seed)[..20])), seed)?;
    }
    Ok(())
}

fn run_target(name: &str, sanitizer: &str, seconds: u32, log: &Path) -> Result<()> {
    fs::create_dir_all(root().join("fuzz/target"))?;
    let file = File::create(log).with_context(|| format!("cannot create {}", log.display()))?;
    let mut fuzz = cargo_fuzz("run", sanitizer);
    fuzz.args([name, "--", &format!("-max_total_time={seconds}"), &format!("-max_len={MAX_LEN}")]);
    fuzz.args(["-rss_limit_mb=1024", "-timeout=20", "-print_final_stats=1"]);
    // These targets have so many features that the entropic schedule's own work can take most of the time.
    fuzz.arg("-entropic=0");
    if env::var_os("ASAN_OPTIONS").is_none() {
        fuzz.env("ASAN_OPTIONS", ASAN_OPTIONS);
    }
    let status = fuzz.stdout(file.try_clone()?).stderr(file).status()?;
    ensure!(status.success(), "see {} and fuzz/artifacts/{name}", log.display());
    Ok(())
}

/// Prints a table of the executions, and fails if any target did.
fn report(outcomes: &[Outcome]) -> Result<()> {
    println!("\n| target | executions | result |\n| --- | ---: | --- |");
    let mut failures = Vec::new();
    for Outcome { name, executions, verdict } in outcomes {
        let executions = executions.map_or("unknown".into(), |count| count.to_string());
        let result = if verdict.is_ok() { "passed" } else { "FAILED" };
        println!("| `{name}` | {executions} | {result} |");
        failures.extend(verdict.as_ref().err().map(|error| format!("{name}: {error:#}")));
    }
    ensure!(failures.is_empty(), "these targets failed:\n{}", failures.join("\n"));
    Ok(())
}
