//! `cargo xtask scale` measures the command's time and memory on a large dump, and compares it with
//! other tools.

use crate::{cargo, payments, race_parquet, race_streams, root, succeed};
use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// The rows take turns for this many rounds, and the best time of each is reported.
const ROUNDS: usize = 5;
/// One of the other routes to Parquet keeps the whole dump in memory.
const RACED_PAYMENTS: u32 = 1_000_000;
const PAID: &str = "@.state == 'paid'";
const PAID_IN_JQ: &str = r#"select(.state == "paid")"#;

/// The arguments of each row. The first is the baseline.
const ROWS: [&[&str]; 10] = [
    &["validate"],
    &["convert"],
    &["convert", "--where", PAID, "--to", "bson"],
    &["convert", "--where", PAID],
    &["query", "$.lines[?@.price > 80].sku"],
    &["schema"],
    &["convert", "--to", "csv"],
    &["convert", "--to", "parquet"],
    &["edit", "set", "$.note", "null"],
    &["edit", "apply", "rules.json", "--key-file", "key"],
];

/// The three rules of the last row, each with a wildcard.
const RULES: &str = r#"[
    {"op": "hash", "path": "$.lines[*].sku"},
    {"op": "set", "path": "$..note", "value": null},
    {"op": "remove", "path": "$.lines[*].count"}
]"#;

#[derive(clap::Args)]
pub struct Arguments {
    /// The number of payments in the dump. Each takes about 1,200 bytes in the temporary folder
    #[arg(long, default_value_t = 7_000_000, value_parser = clap::value_parser!(u32).range(100..100_000_000))]
    payments: u32,
    /// Only race the other routes to Parquet, which needs Python
    #[arg(long)]
    parquet_only: bool,
    /// Only measure compressed dumps, and edits of Smile and JSON Lines
    #[arg(long, conflicts_with = "parquet_only")]
    streams_only: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let binary = build()?;
    let folder = tempfile::tempdir()?;
    let export = folder.path().join("payments.json");
    let dump = folder.path().join("payments.bson");
    let write_dump = |payments| {
        write_export(&export, payments)?;
        succeed(Command::new(&binary).arg(&export).arg("-o").arg(&dump))
    };
    let race = || {
        let payments = arguments.payments.min(RACED_PAYMENTS);
        write_dump(payments)?;
        race_parquet::run(&binary, &dump, payments)
    };
    if arguments.parquet_only {
        return race();
    }
    write_dump(arguments.payments)?;
    if arguments.streams_only {
        return race_streams::run(&binary, folder.path());
    }
    let gigabytes = dump.metadata()?.len() as f64 / 1e9;
    println!("{} payments, {gigabytes:.2} GB of BSON\n", arguments.payments);

    fs::write(folder.path().join("rules.json"), RULES)?;
    fs::write(folder.path().join("key"), "the key of the hash")?;
    let cores = std::thread::available_parallelism()?.get();
    let bjson = |row: &[&str], threads: usize| {
        let mut command = Command::new(&binary);
        command.current_dir(&folder).args(row).arg(&dump).args(["--threads", &threads.to_string()]);
        command
    };
    let mut best = [[f64::INFINITY; 2]; ROWS.len()];
    for _ in 0..ROUNDS {
        for (row, times) in ROWS.iter().zip(&mut best) {
            for (threads, time) in [1, cores].into_iter().zip(times) {
                *time = time.min(seconds(&mut bjson(row, threads))?);
            }
        }
    }

    println!("| command | one thread | over `validate` | {cores} threads | gain | peak MB |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    let [baseline, _] = best[0];
    for (row, [one, all]) in ROWS.iter().zip(best) {
        let peak = observe(&mut bjson(row, cores))?.peak_megabytes;
        let peak = peak.map_or(String::new(), |peak| format!("{peak:.0}"));
        let name = shown("bjson", row);
        println!(
            "| {name} | {one:.2} | {:.2} | {all:.2} | {:.2} | {peak} |",
            one / baseline,
            one / all
        );
    }

    let start = Instant::now();
    let theirs = observe(Command::new("jq").args(["-c", PAID_IN_JQ]).arg(&export))?;
    let time = start.elapsed().as_secs_f64();
    let ours = observe(&mut bjson(&["convert", "--where", PAID], cores))?;
    ensure!(
        ours.lines == theirs.lines,
        "we kept {} documents, but jq kept {}",
        ours.lines,
        theirs.lines
    );
    println!("| {} | {time:.2} | {:.2} | | | |", shown("jq", &["-c", PAID_IN_JQ]), time / baseline);
    race_streams::run(&binary, folder.path())?;
    race()
}

/// Builds the command as `cargo install` does, and returns its path.
fn build() -> Result<PathBuf> {
    let target = std::env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), PathBuf::from);
    succeed(
        cargo().args(["build", "--release", "--package", "bjson-cli", "--target-dir"]).arg(&target),
    )?;
    Ok(std::path::absolute(target.join("release").join("bjson"))?)
}

fn write_export(path: &Path, count: u32) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    (0..count).try_for_each(|number| file.write_all(payments::export_line(number).as_bytes()))?;
    // Otherwise the disk would still be busy during the first round.
    Ok(file.into_inner()?.sync_all()?)
}

fn shown(program: &str, arguments: &[&str]) -> String {
    let quoted = |word: &&str| match word {
        _ if word.contains('\'') => format!("\"{word}\""),
        _ if word.contains([' ', '$']) => format!("'{word}'"),
        _ => word.to_string(),
    };
    format!("`{program} {}`", arguments.iter().map(quoted).collect::<Vec<_>>().join(" "))
}

/// Returns how long a command takes when its output is discarded.
fn seconds(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    succeed(command.stdout(Stdio::null()))?;
    Ok(start.elapsed().as_secs_f64())
}

struct Observed {
    lines: usize,
    /// This is known only on Linux.
    peak_megabytes: Option<f64>,
}

/// Runs a command and reads its output through a pipe.
fn observe(command: &mut Command) -> Result<Observed> {
    let mut child = command
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?;
    let mut out =
        BufReader::with_capacity(1 << 16, child.stdout.take().context("there is no pipe")?);
    let count_lines = move || {
        let mut lines = 0;
        while out.skip_until(b'\n')? > 0 {
            lines += 1;
        }
        anyhow::Ok(lines)
    };
    let counter = std::thread::spawn(count_lines);
    let mut peak_megabytes = None;
    while !counter.is_finished() {
        peak_megabytes = peak_of(child.id()).or(peak_megabytes);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    ensure!(child.wait()?.success(), "{command:?} failed");
    let lines = counter.join().ok().context("cannot count the lines")??;
    Ok(Observed { lines, peak_megabytes })
}

/// Returns the peak memory of a running process so far, in MB.
fn peak_of(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = line.trim().strip_suffix(" kB")?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
