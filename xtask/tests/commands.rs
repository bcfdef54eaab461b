//! The commands fail when they should.
#![allow(clippy::unwrap_used)]

use bjson_testkit::corpus;
use std::fs;
use std::path::Path;
use std::process::Command;

fn xtask(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.args(arguments);
    command
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for file in corpus::files(from).unwrap() {
        let twin = to.join(file.file_name().unwrap());
        if file.is_dir() { copy(&file, &twin) } else { _ = fs::copy(file, twin).unwrap() }
    }
}

#[test]
fn a_corrupted_vector_fails_conformance_with_both_results_and_the_offset() {
    let folder = tempfile::tempdir().unwrap();
    copy(&corpus::folder(), folder.path());
    let run = || xtask(command(&["conformance", "bson/text/", "--corpus"]).arg(folder.path()));
    let (passed, said) = run();
    assert!(passed && said.contains(" 0 failed"), "{said}");

    let file = folder.path().join("bson/text.jsonl");
    fs::write(
        &file,
        fs::read_to_string(&file).unwrap().replacen(
            "0c0000001076000000000000",
            "0c0000001076000100000000",
            1,
        ),
    )
    .unwrap();
    let (passed, said) = run();
    let parts = [
        "FAILED bson/text/zero",
        "offset 7",
        "expected 0c0000001076000100000000",
        "got      0c0000001076000000000000",
        " 1 failed",
    ];
    assert!(!passed && parts.iter().all(|part| said.contains(part)), "{said}");
}

#[test]
fn conformance_fails_when_no_case_runs() {
    let (passed, said) = xtask(&mut command(&["conformance", "no-such-case"]));
    assert!(!passed && said.contains("no case"), "{said}");
}

#[test]
fn interop_without_java_says_what_to_install_unless_other_peers_are_picked() {
    let (passed, said) = xtask(command(&["interop", "--cases", "1"]).env("PATH", ""));
    assert!(!passed && said.contains("install a JDK"), "{said}");
    let (passed, said) = xtask(
        command(&["interop", "--cases", "40", "--seed", "1", "--peers", "sqlite,bson"])
            .env("PATH", ""),
    );
    assert!(passed && said.contains("seed 1"), "{said}");
}
