use crate::{BJSON, JSON, Outcome, run_command, stored};
use std::fs;
use std::process::Command;
use tempfile::TempDir;

fn within(folder: &TempDir, arguments: &str, input: &str) -> Outcome {
    run_command(
        Command::new(BJSON).current_dir(folder).args(arguments.split(' ')),
        input.as_bytes(),
    )
}

fn read(folder: &TempDir, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn an_extension_chooses_the_output_and_breaks_a_tie_in_the_input() {
    let folder = TempDir::new().unwrap();
    for (name, format) in
        [("a.bson", "bson"), ("a.SML", "smile"), ("a.ydb", "ydb"), ("a.txt", "json")]
    {
        within(&folder, &format!("convert -o {name}"), JSON).bytes();
        assert_eq!(read(&folder, name), stored(format, JSON));
    }
    within(&folder, "convert -o a.jsonb", JSON).fails(2, &["--to"]);
    for (name, bytes, json) in [
        ("n.json", &b"3456"[..], "3456"),
        ("n.sqlite", b"3456", "456"),
        ("wrong.bson", b"[1]", "[1]"),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
        assert_eq!(within(&folder, &format!("convert {name}"), "").text(), json);
    }
}

#[test]
fn a_file_is_replaced_only_on_success_also_when_it_is_the_input() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("doc"), JSON).unwrap();
    within(&folder, "convert --from json --to bson -o doc", "{} {} [").fails(1, &["document 3"]);
    within(&folder, "convert --from json -o new", "{} [").fails(1, &["document 2"]);
    assert_eq!((read(&folder, "doc"), fs::read_dir(&folder).unwrap().count()), (JSON.into(), 1));
    within(&folder, "convert doc --to sqlite -o doc", "").bytes();
    within(&folder, "edit remove $.a doc -o doc", "").bytes();
    assert_eq!(within(&folder, "convert doc", "").text(), JSON.replace(r#""a":[1,2.5,null],"#, ""));
}

#[test]
fn a_file_that_cannot_be_opened_is_wrong_usage() {
    let folder = TempDir::new().unwrap();
    for arguments in [
        "convert absent",
        "convert .",
        "convert -o absent/out",
        "convert -o .",
        "convert --fj2-symbols absent",
        "convert \x1b[2J",
    ] {
        assert!(!within(&folder, arguments, "{}").fails(2, &["cannot"]).said.contains('\x1b'));
    }
}

#[test]
fn the_symbol_table_comes_from_a_file() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("symbols"), "\u{feff}[\"b\",\r\n\"a\"]").unwrap();
    assert_eq!(
        within(&folder, "convert --to fj2 --out-hex --fj2-symbols symbols", r#"{"b":1}"#).text(),
        "a67ffe01a5"
    );
    assert_eq!(
        within(&folder, "convert --hex --fj2-symbols symbols", "a67ffe01a5").text(),
        r#"{"b":1}"#
    );
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use std::os::unix::fs::{PermissionsExt, symlink};

    fn shell(folder: &TempDir, script: &str) -> Outcome {
        fs::write(folder.path().join("lines"), format!("{JSON}\n").repeat(5000)).unwrap();
        run_command(
            Command::new("bash")
                .current_dir(folder)
                .env("B", BJSON)
                .env("TERM", "xterm")
                .env_remove("NO_COLOR")
                .args(["-c", script]),
            b"",
        )
    }

    /// What the command shows on a terminal, which util-linux's `script` provides.
    fn on_terminal(command: &str) -> String {
        let shown = shell(&TempDir::new().unwrap(), &format!("script -qec '{command}' /dev/null"));
        String::from_utf8_lossy(&shown.out).into()
    }

    #[test]
    fn a_link_and_the_permissions_stay_and_devices_are_written_directly() {
        let folder = TempDir::new().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old")
            .and_then(|()| fs::set_permissions(&file, fs::Permissions::from_mode(0o640)))
            .unwrap();
        symlink("file", &link).unwrap();
        within(&folder, "convert -o link", "[]").bytes();
        assert!(
            link.is_symlink()
                && read(&folder, "file") == b"[]\n"
                && file.metadata().unwrap().permissions().mode() & 0o777 == 0o640
        );
        assert_eq!(within(&folder, "convert -o /dev/null", "[]").text(), "");
        assert_eq!(within(&folder, "convert -o /dev/stdout", "[]").text(), "[]");
        within(&folder, "convert -o /dev/full", "[]").fails(1, &["cannot write"]);
    }

    #[test]
    fn a_full_disk_leaves_the_old_file() {
        let folder = TempDir::new().unwrap();
        shell(&folder, "echo old > out; trap '' XFSZ; ulimit -f 20; $B convert lines -o out")
            .fails(1, &["cannot write"]);
        assert_eq!(
            (read(&folder, "out"), fs::read_dir(&folder).unwrap().count()),
            (b"old\n".into(), 2)
        );
    }

    #[test]
    fn a_closed_pipe_ends_it_quietly() {
        for command in ["convert", "inspect"] {
            let piped = shell(
                &TempDir::new().unwrap(),
                &format!("set -o pipefail; $B {command} lines | head -n 1"),
            );
            assert_eq!(piped.text().lines().count(), 1);
        }
    }

    #[test]
    fn a_terminal_gets_colour_and_progress_but_no_binary() {
        assert!(on_terminal("$B convert lines --to bson").contains("--out-hex"));
        assert!(on_terminal("echo [] | $B inspect").contains("\x1b[36m"));
        assert!(!on_terminal("echo [] | NO_COLOR=1 $B inspect").contains('\x1b'));
        assert!(
            on_terminal("(cat lines lines lines lines lines; sleep 1; cat lines) | $B validate")
                .contains("MiB")
        );
    }
}
