//! Runs the cases in `corpus/command`, whose README describes their keys.

use crate::{BJSON, bjson};
use bjson::Value;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::{fs, path::Path};

fn bytes(case: &Value, key: &str) -> Option<Vec<u8>> {
    let from_hex = || Some(hex::decode(case[&*format!("{key}_hex")].as_str()?).unwrap());
    case[key].as_str().map(Vec::from).or_else(from_hex)
}

/// Changes the file's owner if this process is allowed to, and returns the resulting owner.
#[cfg(unix)]
fn owner(path: &Path, new: Option<u32>) -> u32 {
    let _ = std::os::unix::fs::chown(path, new, new);
    std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap())
}

#[cfg(not(unix))]
fn owner(_: &Path, _: Option<u32>) -> u32 {
    0
}

fn check(case: &Value) {
    let folder = tempfile::tempdir().unwrap();
    let input = bytes(case, "input").unwrap();
    let existing = case["existing"].as_object().unwrap_or_default().iter();
    let mut files: Vec<(&str, &[u8])> =
        existing.map(|(name, text)| (&**name, text.as_str().unwrap().as_bytes())).collect();
    files.extend(case["file"].as_str().map(|name| (name, &input[..])));
    files.iter().for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    let file = folder.path().join(case["file"].as_str().unwrap_or_default());
    let old_owner = (case["keeps_owner"] == true).then(|| owner(&file, Some(1234)));

    let arguments = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    let mut command = Command::new(BJSON);
    command.current_dir(&folder).args(arguments);
    let piped = if case["file"].is_null() { &input[..] } else { &[] };
    if case["hold_stdin"] == true {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(piped).unwrap();
        // This would block forever if the output were held back until the end of the input.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        child.wait().unwrap();
    }
    let outcome = crate::run_command(&mut command, piped);

    let (name, out) = (&case["name"], String::from_utf8_lossy(&outcome.out));
    assert!(
        case["status"].as_array().unwrap().contains(&outcome.status.into()),
        "{name}: {outcome:?}"
    );
    assert_eq!(out, case["stdout"].as_str().unwrap_or(&out), "{name}");
    assert!(case["stdout_lacks"].as_str().is_none_or(|text| !out.contains(text)), "{name}: {out}");
    if let Some(wanted) = case["stdout_hex"]
        .as_str()
        .map(|hex| hex::decode(hex).unwrap())
        .filter(|wanted| *wanted != outcome.out)
    {
        let typed = |bytes: &[u8]| bjson("convert --to typed-json", bytes).text();
        assert_eq!(typed(&outcome.out), typed(&wanted), "{name}");
    }
    let said = &outcome.said;
    assert!(case["message"] != true || !said.is_empty(), "{name} says nothing");
    assert!(said.contains(case["stderr_has"].as_str().unwrap_or_default()), "{name}: {said}");
    assert!(
        case["stderr_lacks"].as_str().is_none_or(|text| !said.contains(text)),
        "{name}: {said}"
    );
    for (file, content) in files.iter().filter(|(file, _)| case["unchanged"] == *file) {
        assert_eq!(fs::read(folder.path().join(file)).unwrap(), *content, "{name}");
    }
    if case["stays_text"] == true {
        assert!(!fs::read_to_string(&file).unwrap().trim().contains(char::is_control), "{name}");
    }
    assert!(old_owner.is_none_or(|old| owner(&file, None) == old), "{name}");
}

#[test]
fn every_case_in_the_corpus_passes() {
    let mut checked = 0;
    for file in
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpus/command")).unwrap()
    {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "jsonl") {
            for line in fs::read_to_string(path).unwrap().lines() {
                check(&line.parse().unwrap());
                checked += 1;
            }
        }
    }
    assert!(checked > 70, "{checked}");
}
