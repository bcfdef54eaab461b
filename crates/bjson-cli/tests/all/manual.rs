//! Runs each `console` example in the manual, and checks that it prints what the manual shows.
#![cfg(unix)]

use crate::{BJSON, run_command};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn page(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name)).unwrap()
}

#[test]
fn the_examples_print_what_is_shown() {
    let path =
        format!("{}:{}", Path::new(BJSON).parent().unwrap().display(), env::var("PATH").unwrap());
    for name in [
        "README.md",
        "docs/cli.md",
        "docs/conversions.md",
        "docs/cookbook.md",
        "docs/edits.md",
        #[cfg(feature = "parquet")]
        "docs/tables.md",
        "crates/bjson-cli/README.md",
    ] {
        let (folder, text) = (tempfile::tempdir().unwrap(), page(name));
        fs::write(folder.path().join("prod.archive.gz"), crate::case("bson/prod.archive.gz"))
            .unwrap();
        // The root row of a schema starts like a prompt.
        let text = text.replace("\n$  ", "\n\u{1}  ");
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
        assert!(!examples.is_empty(), "{name}");
        for example in examples {
            // A command continues on lines that start with the shell's secondary prompt.
            let example = example.replace("\n> ", "\0");
            let (command, shown) = example.split_once('\n').unwrap_or((&example, ""));
            let command = command.replace('\0', "\n");
            let mut shell = Command::new("sh");
            let printed = run_command(
                shell
                    .current_dir(&folder)
                    .env("PATH", &path)
                    .args(["-c", &format!("exec 2>&1; {command}")]),
                b"",
            );
            assert_eq!(
                String::from_utf8(printed.out).unwrap().trim_end(),
                shown.trim_end().replace('\u{1}', "$"),
                "{name}: {command}"
            );
        }
    }
}

#[test]
fn the_manual_has_every_flag() {
    let (help, manual) = (crate::bjson("convert --help", "").text(), page("docs/cli.md"));
    for flag in help.split([' ', ',', ']']).filter(|word| word.starts_with("--")) {
        assert!(manual.contains(flag.trim()), "{flag}");
    }
}

/// Returns the link fragment, the part after `#`, that leads to this heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

#[test]
fn every_link_of_the_manual_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap();
    let mut pages = vec![root.join("README.md")];
    let mut read = 0;
    while let Some(page) = pages.get(read).cloned() {
        read += 1;
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = target.canonicalize().unwrap_or_else(|_| panic!("{page:?}: {link}"));
            if target.extension().is_some_and(|extension| extension == "md") {
                let linked = fs::read_to_string(&target).unwrap();
                let mut headings = linked.lines().filter(|line| line.starts_with('#'));
                assert!(
                    section.is_empty() || headings.any(|line| anchor(line) == section),
                    "{page:?}: {link}"
                );
                if !pages.contains(&target) {
                    pages.push(target);
                }
            }
        }
    }
    assert!(read > 15, "{pages:?}");
}
