//! Runs the Python peers in a virtual environment under `target/`.

use crate::{root, succeed};
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::process::Command;

/// Installs the packages in `xtask/python/NAME.txt`, and returns a command that
/// runs `NAME.py`.
pub fn script(name: &str) -> Result<Command> {
    let target = std::env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), PathBuf::from);
    let (environment, folder) = (target.join("python"), root().join("xtask/python"));
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        succeed(Command::new("python3").args(["-m", "venv"]).arg(&environment))
            .context("this needs Python 3 with the venv module")?;
    }
    let install =
        ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"];
    succeed(Command::new(&python).args(install).arg(folder.join(format!("{name}.txt"))))?;
    let mut command = Command::new(python);
    command.arg(folder.join(format!("{name}.py")));
    Ok(command)
}
