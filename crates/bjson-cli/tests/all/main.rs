//! End-to-end tests of the built binary.
#![allow(missing_docs, clippy::unwrap_used)]

mod archives;
mod cases;
mod commands;
mod damage;
mod edits;
mod envelopes;
mod files;
mod forms;
mod in_place;
mod input;
mod inspect;
mod manual;
mod pipes;
mod queries;
mod references;
mod rows;
mod rules;
mod shell;
mod table_edges;
mod tables;
mod threads;
mod wrappers;

use flate2::{Compression, write::GzEncoder};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const BJSON: &str = env!("CARGO_BIN_EXE_bjson");
const FORMATS: [&str; 5] = ["sqlite", "bson", "smile", "fj2", "ydb"];
/// The keys are sorted so that the document is unchanged by YDB.
const JSON: &str = r#"{"a":[1,2.5,null],"größe":"名前 😀","z":{"ok":true}}"#;

#[derive(Debug)]
struct Outcome {
    status: i32,
    out: Vec<u8>,
    said: String,
}

impl Outcome {
    #[track_caller]
    fn bytes(self) -> Vec<u8> {
        assert_eq!((self.status, &*self.said), (0, ""));
        self.out
    }

    #[track_caller]
    fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap().trim_end().into()
    }

    /// Returns the output as text, regardless of the exit status.
    fn lines(&self) -> &str {
        std::str::from_utf8(&self.out).unwrap().trim_end()
    }

    #[track_caller]
    fn fails(self, status: i32, words: &[&str]) -> Self {
        assert!(
            self.status == status && words.iter().all(|word| self.said.contains(word)),
            "status {}, said {:?}",
            self.status,
            self.said
        );
        self
    }
}

fn run_command(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may legitimately stop reading early.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    Outcome {
        status: output.status.code().unwrap(),
        out: output.stdout,
        said: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Runs the binary with space-separated arguments.
fn bjson(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    run_command(Command::new(BJSON).args(arguments.split(' ')), input.as_ref())
}

fn stored(format: &str, json: &str) -> Vec<u8> {
    bjson(&format!("convert --from json --to {format}"), json).bytes()
}

/// Runs the binary with arguments that may contain spaces.
fn bjson_with(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    run_command(Command::new(BJSON).args(arguments), input.as_ref())
}

fn cases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpus/cases")
}

/// Runs the binary in `corpus/cases`, so that the arguments can name the files there.
fn on_case(arguments: &str) -> Outcome {
    run_command(Command::new(BJSON).current_dir(cases()).args(arguments.split(' ')), b"")
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(cases().join(name)).unwrap()
}

/// Runs the binary in a folder.
fn within(folder: &tempfile::TempDir, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    run_command(Command::new(BJSON).current_dir(folder).args(arguments.split(' ')), input.as_ref())
}

/// Converts typed JSON to `format`, which may be followed by switches.
fn typed(format: &str, json: &str) -> Vec<u8> {
    bjson(&format!("convert --from typed-json --to {format}"), json).bytes()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut zipper = GzEncoder::new(Vec::new(), Compression::fast());
    zipper.write_all(bytes).unwrap();
    zipper.finish().unwrap()
}
