use crate::{BJSON, JSON, Outcome, run_command, stored, within};
use std::fs;
use std::process::Command;
use tempfile::TempDir;

fn read(folder: &TempDir, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn an_extension_chooses_the_output_and_breaks_a_tie_in_the_input() {
    let folder = TempDir::new().unwrap();
    for (name, format) in [("a.bson", "bson"), ("a.SML", "smile"), ("a.ydb", "ydb"), ("a", "json")]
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

#[test]
fn an_unknown_extension_gets_json_and_a_warning() {
    let folder = TempDir::new().unwrap();
    within(&folder, "convert -o out.xlsx", JSON).fails(0, &["warning", ".xlsx", "--to"]);
    assert_eq!(read(&folder, "out.xlsx"), stored("json", JSON));
    within(&folder, "convert -o out.xlsx --to json", JSON).bytes();
}

#[test]
fn a_sqlite_database_is_not_replaced() {
    let folder = TempDir::new().unwrap();
    let database = b"SQLite format 3\0\x10\0\x01\x01";
    fs::write(folder.path().join("app.sqlite"), database).unwrap();
    for arguments in
        ["convert -o app.sqlite", "get $.a -o app.sqlite", "edit remove $.a -o app.sqlite"]
    {
        within(&folder, arguments, JSON).fails(2, &["SQLite database", ".jsonb"]);
    }
    assert_eq!(read(&folder, "app.sqlite"), database);
}

#[test]
fn the_output_is_compressed_by_its_extension() {
    let folder = TempDir::new().unwrap();
    for (name, magic) in [("a.bson.gz", &b"\x1f\x8b"[..]), ("a.bson.zst", b"\x28\xb5\x2f\xfd")] {
        within(&folder, &format!("convert -o {name}"), JSON).bytes();
        assert!(read(&folder, name).starts_with(magic));
        assert_eq!(
            within(&folder, &format!("convert {name} --to bson"), "").bytes(),
            stored("bson", JSON)
        );
    }
}

#[test]
fn several_files_go_into_one_output() {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in [
        ("1.bson", stored("bson", r#"{"a":1}"#)),
        ("2.smile", stored("smile", r#"{"a":2}"#)),
        ("bad.json", b"{\"a\":".into()),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let run = |arguments| within(&folder, arguments, r#"{"a":3}"#);
    assert_eq!(run("1.bson 2.smile - --join").text(), r#"[{"a":1},{"a":2},{"a":3}]"#);
    assert_eq!(run("get $.a 2.smile 1.bson").text(), "2\n1");
    assert_eq!(run("convert 1.bson 2.smile bad.json --limit 2").text(), "{\"a\":1}\n{\"a\":2}");
    assert_eq!(
        run("convert 1.bson 2.smile --to smile").bytes(),
        stored("smile", r#"{"a":1} {"a":2}"#)
    );
    assert_eq!(run("get $.a 1.bson bad.json 2.smile").fails(1, &["bad.json: JSON"]).lines(), "1");
    assert_eq!(
        run("get $.a 1.bson bad.json 2.smile --keep-going").fails(1, &["bad.json"]).lines(),
        "1\n2"
    );
    assert!(run("convert 1.bson absent").fails(2, &["cannot open absent"]).out.is_empty());
    assert_eq!(
        run("validate 1.bson bad.json 2.smile").fails(1, &["bad.json: JSON"]).lines(),
        "1.bson: valid bson, 1 document\n2.smile: valid smile, 1 document"
    );
}

#[test]
fn a_file_alone_is_converted_but_a_mistyped_command_is_not_a_file() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("doc"), stored("bson", JSON)).unwrap();
    for arguments in ["doc", "--from bson doc", "doc --to json", "--to json doc"] {
        assert_eq!(within(&folder, arguments, "").text(), JSON);
    }
    within(&folder, "conver doc", "").fails(2, &["convert"]);
    within(&folder, "absent.bson", "").fails(2, &["cannot open"]);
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

    /// Returns what the command shows on a terminal, using util-linux's `script` to provide one.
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
    fn a_signal_to_stop_leaves_no_hidden_file() {
        use std::os::unix::process::ExitStatusExt;
        for (name, number) in [("INT", 2), ("TERM", 15)] {
            let folder = TempDir::new().unwrap();
            let mut command = Command::new(BJSON);
            command.current_dir(&folder).args(["convert", "-o", "out.bson"]);
            let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
            let open_input = child.stdin.take();
            while fs::read_dir(&folder).unwrap().count() == 0 {
                assert_eq!(child.try_wait().unwrap(), None);
                std::thread::yield_now();
            }
            let kill = format!("kill -{name} {}", child.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
            assert_eq!(child.wait().unwrap().signal(), Some(number));
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
            drop(open_input);
        }
    }

    #[test]
    fn a_small_file_is_converted_with_no_thread_to_watch_for_signals() {
        let folder = TempDir::new().unwrap();
        // The many error reports fill a pipe, so the command blocks while its threads are counted.
        let small = "{\"a\":1}\n{bad\n".repeat(5000);
        fs::write(folder.path().join("small.json"), small).unwrap();
        let [to_file, to_pipe] = ["out.json", "-"].map(|out| {
            let mut child = Command::new(BJSON)
                .current_dir(&folder)
                .args(["small.json", "--keep-going", "-o", out])
                .stdout(std::process::Stdio::null())
                .stderr(std::process::Stdio::piped())
                .spawn()
                .unwrap();
            std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
            let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
            child.wait_with_output().unwrap();
            threads
        });
        assert_eq!(to_file, to_pipe);
        assert_eq!(read(&folder, "out.json"), "{\"a\":1}\n".repeat(5000).as_bytes());
    }

    #[test]
    fn a_small_file_may_give_a_large_output() {
        let folder = TempDir::new().unwrap();
        let lines = format!("\"{}\"\n", "x".repeat(1000)).repeat(6000);
        fs::write(folder.path().join("lines.gz"), crate::gzip(lines.as_bytes())).unwrap();
        within(&folder, "lines.gz -o out.json", "").bytes();
        assert!(read(&folder, "out.json") == lines.as_bytes());
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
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
    fn a_person_is_told_how_much_was_changed_or_chosen() {
        assert!(on_terminal("$B edit remove $.a lines -o out").contains("changed 5000 of 5000"));
        assert!(
            on_terminal("$B edit remove $.typo lines -o out").contains("changed nothing in 5000")
        );
        assert!(on_terminal("$B lines --where @.typo -o out").contains("none of 5000"));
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

#[test]
fn selecting_values_into_the_input_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.json");
    fs::write(&path, r#"{"a":1,"b":2}"#).unwrap();
    for command in ["get", "query"] {
        within(&folder, &format!("{command} $.a a.json -o a.json --strict"), "")
            .fails(1, &["replaces the input"]);
        assert_eq!(fs::read(&path).unwrap(), br#"{"a":1,"b":2}"#);
    }
}
