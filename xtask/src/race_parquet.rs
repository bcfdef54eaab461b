//! The part of `cargo xtask scale` that converts a dump to Parquet and compares that with
//! three other routes.

use crate::{python, succeed};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The routes take turns for this many rounds, and the best time of each is reported.
const ROUNDS: usize = 3;

/// Each route's name in the script, its description, and what it converts the decimal to.
const PEERS: [[&str; 3]; 3] = [
    ["clickhouse", "ClickHouse, `BSONEachRow`", "an error, so it is left out"],
    ["duckdb", "`bjson convert --plain`, then DuckDB", "a double"],
    ["pymongoarrow", "pymongoarrow, then pyarrow", "16 opaque bytes"],
];

pub fn run(binary: &Path, dump: &Path, payments: u32) -> Result<()> {
    let out = dump.with_extension("parquet");
    let take_megabytes = || -> Result<f64> {
        let bytes = out.metadata()?.len();
        fs::remove_file(&out)?;
        Ok(bytes as f64 / 1e6)
    };
    let script = python::script("race_parquet")?;
    let mut ours = (f64::INFINITY, 0.0);
    let mut theirs = [ours; PEERS.len()];
    for _ in 0..ROUNDS {
        let start = Instant::now();
        succeed(Command::new(binary).arg(dump).arg("-o").arg(&out))?;
        ours = (ours.0.min(start.elapsed().as_secs_f64()), take_megabytes()?);
        for ([route, ..], best) in PEERS.iter().zip(&mut theirs) {
            let mut peer = Command::new(script.get_program());
            peer.env("PYTHONWARNINGS", "ignore")
                .args(script.get_args())
                .arg(route)
                .args([binary, dump, &out]);
            let printed = String::from_utf8(peer.stderr(Stdio::inherit()).output()?.stdout)?;
            let (seconds, rows) =
                printed.trim().split_once(' ').with_context(|| format!("{route} failed"))?;
            ensure!(rows.parse() == Ok(payments), "{route} wrote {rows} rows");
            *best = (best.0.min(seconds.parse()?), take_megabytes()?);
        }
    }

    println!("\n{payments} payments to Parquet\n");
    println!("| route | seconds | over ours | MB | the decimal becomes |");
    println!("| --- | ---: | ---: | ---: | --- |");
    let peers = PEERS.iter().zip(theirs).map(|(&[_, name, decimal], best)| (name, best, decimal));
    for (name, (seconds, megabytes), decimal) in
        [("`bjson convert`", ours, "a decimal")].into_iter().chain(peers)
    {
        println!(
            "| {name} | {seconds:.2} | {:.2} | {megabytes:.1} | {decimal} |",
            seconds / ours.0
        );
    }
    Ok(())
}
