//! Finds out which form of `rusqlite::ToSql` to implement.
//!
//! The trait's method changed in rusqlite 0.44, and Cargo does not tell a crate the versions of its
//! dependencies, so this script reads the lock file. A wrong guess causes a compile error, never a
//! wrong result, and the environment variable overrides the guess.

use std::path::{Path, PathBuf};
use std::{env, fs};

const OVERRIDE: &str = "SQLITE_JSONB_RUSQLITE_VERSION";

fn main() {
    println!("cargo::rustc-check-cfg=cfg(rusqlite_before_0_44)");
    println!("cargo::rerun-if-env-changed={OVERRIDE}");
    if env::var_os("CARGO_FEATURE_RUSQLITE").is_none() {
        return;
    }
    let version = env::var(OVERRIDE).ok().or_else(locked_version);
    let minor = version.and_then(|version| version.split('.').nth(1)?.parse::<u32>().ok());
    if minor.is_some_and(|minor| minor < 44) {
        println!("cargo::rustc-cfg=rusqlite_before_0_44");
    }
}

/// Returns the rusqlite version from the nearest lock file that lists both crates. The search goes
/// upwards from the directory in which Cargo was started, and then from the target directory.
fn locked_version() -> Option<String> {
    let starts = ["PWD", "OUT_DIR"].map(|name| env::var_os(name).map(PathBuf::from));
    let mut folders = starts.iter().flatten().flat_map(|start| start.ancestors());
    folders.find_map(|folder| version_in(&folder.join("Cargo.lock")))
}

fn version_in(lock_file: &Path) -> Option<String> {
    let text = fs::read_to_string(lock_file).ok()?;
    let version = |name: &str| {
        let (_, rest) = text.split_once(&format!("name = \"{name}\""))?;
        rest.split('"').nth(1).map(String::from)
    };
    let found = version("sqlite-jsonb").and(version("rusqlite"))?;
    println!("cargo::rerun-if-changed={}", lock_file.display());
    Some(found)
}
