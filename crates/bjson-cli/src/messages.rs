//! What is said on standard error, and the exit status.

use bjson::{ErrorKind, Limit, Loss, Printable};
use std::io::{self, IsTerminal, Write};
use std::{env, fmt, process::ExitCode};

/// A fault in how the command was called, and not in the data.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

pub fn wants_colour(is_terminal: bool) -> bool {
    let is_set = |name: &str| env::var_os(name).is_some_and(|value| !value.is_empty());
    is_terminal && !is_set("NO_COLOR") && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Writes one line to standard error. If that fails, nobody is left to tell.
pub fn say(label: &str, text: impl fmt::Display) {
    let [bold, plain] =
        if wants_colour(io::stderr().is_terminal()) { ["\x1b[1m", "\x1b[0m"] } else { [""; 2] };
    let _ =
        writeln!(io::stderr(), "{bold}{label}:{plain} {}", Printable::new(&text.to_string(), 2000));
}

/// Says what went wrong and which flag may help.
pub fn fail(error: &anyhow::Error) -> ExitCode {
    let ours = error.downcast_ref::<bjson::Error>();
    let of_system = ours.and_then(bjson::Error::io).or_else(|| error.downcast_ref());
    match of_system {
        Some(cause) if cause.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Some(cause) if ours.is_some() => say("error", cause),
        _ => say("error", format_args!("{error:#}")),
    }
    if let Some(flag) = ours.and_then(flag) {
        say("hint", flag);
    }
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}

fn flag(error: &bjson::Error) -> Option<&'static str> {
    Some(match (error.kind(), error.option().unwrap_or_default()) {
        (ErrorKind::Loss(Loss::Root), _) => {
            "--split makes a document of each item of an array; --lossy allows losses"
        }
        (ErrorKind::Loss(Loss::NonFinite), _) => {
            "--lossy allows losses; for YDB, --ydb-allow-inf keeps infinities"
        }
        (ErrorKind::Loss(_), _) => "--lossy allows losses",
        (ErrorKind::Limit(Limit::Depth), _) => "--max-depth raises this limit",
        (ErrorKind::Limit(Limit::Digits), _) => "--max-digits raises this limit",
        (ErrorKind::Limit(Limit::Document), _) => "--max-document raises this limit",
        (ErrorKind::Limit(Limit::Expansion), _) => "--max-expansion raises this limit",
        (_, "from") => "--from names the format",
        (_, "hex") => "--hex reads it as hex",
        (_, "base64") => "--base64 reads it as base64",
        (_, "encoding") => "--encoding takes a label like windows-1252, gbk or shift_jis",
        (_, "join") => "--join makes one array of them",
        (_, "length_prefix") => {
            "--fj2-length-prefix writes a stream as Dubbo does; --join makes one array"
        }
        (_, "header") => "--smile-no-header reads Smile that has none",
        (_, "symbol_table") => "--fj2-symbols takes the table, as a file with a JSON array",
        (_, "allow_inf") => "--ydb-allow-inf allows infinities",
        _ => return None,
    })
}
