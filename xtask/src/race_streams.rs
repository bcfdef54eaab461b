//! The part of `cargo xtask scale` that compares compressed dumps with the dedicated tools, and edits
//! of other streams with validating them.

use crate::succeed;
use anyhow::Result;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The two sides take turns for this many rounds, and the best time of each is reported.
const ROUNDS: usize = 3;

/// Our command line, and the one that it is compared with.
const RACES: [[&str; 2]; 6] = [
    ["bjson payments.bson -o ours.bson.gz", "pigz -c payments.bson"],
    ["bjson validate dump.bson.gz", "igzip -t dump.bson.gz"],
    ["bjson payments.bson -o ours.bson.zst", "zstd -T0 -c payments.bson"],
    ["bjson validate dump.bson.zst", "zstd -q -t dump.bson.zst"],
    ["bjson edit set $.note null payments.smile", "bjson validate payments.smile"],
    ["bjson edit set $.note null payments.json", "bjson validate payments.json"],
];

/// `folder` must contain the dump `payments.bson` and its export `payments.json`.
pub fn run(binary: &Path, folder: &Path) -> Result<()> {
    let command = |line: &str| {
        let mut words = line.split(' ');
        let program = words.next().filter(|&name| name != "bjson").map_or(binary, Path::new);
        let mut command = Command::new(program);
        command.current_dir(folder).args(words).stdout(Stdio::null());
        command
    };
    succeed(&mut command("bjson payments.bson -o dump.bson.gz"))?;
    succeed(&mut command("bjson payments.bson -o dump.bson.zst"))?;
    succeed(command("bjson payments.bson --lossy -o payments.smile").stderr(Stdio::null()))?;
    let their_file = folder.join("theirs");
    println!("\n| command | seconds | compared with | seconds | ratio | size ratio |");
    println!("| --- | ---: | --- | ---: | ---: | ---: |");
    for lines @ [ours, theirs] in RACES {
        let program = command(theirs).get_program().to_owned();
        if Command::new(&program).arg("--version").output().is_err() {
            println!("| `{ours}` | | {} is not installed | | | |", program.display());
            continue;
        }
        let our_file = ours.split_once(" -o ").map(|(_, name)| folder.join(name));
        let mut best = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            let mut commands = lines.map(command);
            if our_file.is_some() {
                commands[1].stdout(File::create(&their_file)?);
            }
            for (command, best) in commands.iter_mut().zip(&mut best) {
                let start = Instant::now();
                succeed(command)?;
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        let sizes = match our_file {
            Some(file) => {
                format!(
                    "{:.2}",
                    file.metadata()?.len() as f64 / their_file.metadata()?.len() as f64
                )
            }
            None => String::new(),
        };
        let [our_time, their_time] = best;
        let ratio = our_time / their_time;
        println!(
            "| `{ours}` | {our_time:.2} | `{theirs}` | {their_time:.2} | {ratio:.2} | {sizes} |"
        );
    }
    Ok(())
}
