//! Tests outputs that replace their input, and `--strict`.

use crate::{BJSON, bjson, gzip, run_command, stored, within};
use std::fs::{self, File};
use std::process::Command;

/// Runs the command on a file called `name`, and returns its status, its messages and the file's
/// new content.
fn on_file(name: &str, content: impl AsRef<[u8]>, arguments: &str) -> (i32, String, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), content).unwrap();
    let outcome = within(&folder, &format!("{arguments} {name} -o {name}"), "");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    (outcome.status, outcome.said, fs::read(folder.path().join(name)).unwrap())
}

#[test]
fn the_input_keeps_its_form() {
    let dump = stored("bson", r#"{"a":1}"#);
    for command in ["edit set $.a 2", "convert --limit 1"] {
        // The compression is chosen by the content rather than by the name.
        let (status, _, zipped) = on_file("dump.bson", gzip(&dump), command);
        assert_eq!((status, &*bjson("detect", zipped).said), (0, "envelope: gzip\n"));
        let (status, _, plain) = on_file("dump.bson.gz", &dump, command);
        assert_eq!((status, plain.len()), (0, dump.len()));
    }
    assert_eq!(on_file("cell.txt", "4c17611331\n", "edit set $.a 2 --hex").2, b"4c17611332\n");
    let config = "// Settings\r\n{a: 0x10, /* why */ b: NaN, n: Long(7),}\r\n\r\n";
    assert_eq!(
        on_file("config", config, "edit set $.a 2").2,
        config.replace("0x10", "2").as_bytes()
    );
    let lines = "\u{feff}{\"a\":1}\r\n\r\n{ \"a\" : 1 }\r\n";
    assert_eq!(on_file("a.json", lines, "edit set $.a 2").2, lines.replace('1', "2").as_bytes());
}

#[test]
fn an_input_that_would_lose_its_form_or_its_content_stays() {
    let utf16: Vec<u8> = "\u{feff}{\"a\":1}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let dump = stored("bson", r#"{"a":1}"#);
    for (name, content, command, cause) in [
        ("cell", &b"TBdhEzE=\n"[..], "edit set $.a 2 --base64", "base64"),
        ("a.json", &utf16, "edit set $.a 2", "encoding"),
        ("a.json.gz", &gzip(&gzip(b"{}")), "edit set $.a 2", "compression"),
        ("a.bson", &dump, "edit set $.a 2 --out-hex", "hex"),
        ("dump", &dump, "convert", "--to"),
        ("a.json", b"{a:1} // why", "convert", "--to"),
        ("a.bson", &dump, "convert --where @.a==2", "empty"),
        ("a.json", b"{}", "convert --limit 0", "empty"),
        ("a.json", b"{}", "edit patch []", "patch"),
        ("a.json", b"[{}]", "edit patch {a:1}", "patch"),
        ("a.json", br#"{"a":1}"#, "edit remove $.b --strict", "--strict"),
        (
            "a.json",
            br#"{"a":{"$date":"2020-01-02T03:04:05Z"}}"#,
            "edit set $.a 1 --strict",
            "--strict",
        ),
    ] {
        let (status, said, after) = on_file(name, content, command);
        assert!(
            status != 0 && said.contains(cause) && after == content,
            "{command}: {status} {said}"
        );
    }
    assert_eq!(on_file("dump", &dump, "convert --to json").2, b"{\"a\":1}\n");
}

#[test]
fn nothing_is_appended_to_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.json");
    fs::write(&path, "{}\n").unwrap();
    for command in ["convert", "edit set $.a 1"] {
        let appending = File::options().append(true).open(&path).unwrap();
        let done = Command::new(BJSON)
            .args(command.split(' '))
            .arg(&path)
            .stdout(appending)
            .output()
            .unwrap();
        assert_eq!((done.status.code(), &*fs::read(&path).unwrap()), (Some(2), &b"{}\n"[..]));
    }
}

#[test]
fn strict_fails_only_after_a_warning_and_still_prints() {
    assert_eq!(bjson("edit set $.a 1 --strict", "{}").text(), r#"{"a":1}"#);
    assert_eq!(
        bjson("edit remove $.a --strict", "{} {}").fails(1, &["2 documents", "--strict"]).out.len(),
        6
    );
    bjson("convert --to bson --strict", r#"{"a":{"$oid":"65"}}"#).fails(1, &["malformed"]);
}

#[test]
fn with_no_arguments_a_pipe_is_read_and_otherwise_the_help_is_shown() {
    assert_eq!(run_command(&mut Command::new(BJSON), b"[1, 2]").text(), "[1,2]");
    let idle = Command::new(BJSON).stdin(std::process::Stdio::null()).output().unwrap();
    assert!(
        idle.status.code() == Some(2) && String::from_utf8_lossy(&idle.stderr).contains("Usage")
    );
}

#[test]
fn a_comment_stays_with_its_member() {
    let lines = "{\n  // head\n  a: 1, // one\n  // about b\n  b: 2 // two\n  // foot\n}\n";
    for (before, edit, after) in [
        (lines, "remove $.a", "{\n  // head\n  // about b\n  b: 2 // two\n  // foot\n}\n"),
        (lines, "remove $.b", "{\n  // head\n  a: 1 // one\n  // about b\n  // foot\n}\n"),
        (lines, "set $.c 3", &lines.replace("2 // two", "2, // two\n  \"c\": 3")),
        (lines, "remove $[*]", "{\n  // head\n  // about b\n  // foot\n}\n"),
        ("{a:1, /* b, // */ b:2,}\n", "remove $.a", "{/* b, // */ b:2,}\n"),
        ("{a:1 /* a */, // too\nb:2,}\n", "remove $.b", "{a:1, /* a */ // too\n}\n"),
        ("{a:1 // one\n}\n", "set $.b 2", "{a:1, // one\n\"b\":2\n}\n"),
        ("{a:[/* none */]}\n", "set $.a[0] 1", "{a:[/* none */1]}\n"),
    ] {
        let (status, said, edited) = on_file("c.json5", before, &format!("edit {edit}"));
        assert_eq!(
            (status, &*said, &*String::from_utf8(edited).unwrap()),
            (0, "", after),
            "{edit}"
        );
    }
}

#[test]
fn a_shell_constructor_stays_a_constructor() {
    for (old, value, new) in [
        ("Long(1)", "2", "Long('2')"),
        ("Decimal128('1.0')", "2.50", "Decimal128('2.50')"),
        (
            "ISODate('2020-01-02')",
            r#""2024-03-01T09:30:00.250Z""#,
            "ISODate('2024-03-01T09:30:00.250Z')",
        ),
        ("Timestamp(5,1)", r#"{"t":9,"i":2}"#, "Timestamp({ t: 9, i: 2 })"),
    ] {
        let text = |call: &str| format!("{{a:{call},t:1577934245000}}\n");
        let (_, said, edited) = on_file("s.txt", text(old), &format!("edit set $.a {value}"));
        assert_eq!((&*said, &*String::from_utf8(edited).unwrap()), ("", &*text(new)));
    }
}

#[test]
fn lines_of_hex_can_be_edited_again() {
    let line = |number: u8| hex::encode(stored("sqlite", &format!(r#"{{"a":{number}}}"#))) + "\n";
    let (status, _, edited) = on_file("c.hex", line(1).repeat(3), "edit set $.a 2 --hex");
    assert_eq!((status, edited), (0, line(2).repeat(3).into_bytes()));
}

#[test]
fn strict_writes_no_file_after_a_loss_or_a_skipped_document() {
    for (flags, input) in
        [("--keep-going", "{\"a\":1}\n{\"a\":\n"), ("--plain", r#"{"a":{"$numberDouble":"NaN"}}"#)]
    {
        let folder = tempfile::tempdir().unwrap();
        within(&folder, &format!("convert {flags} --strict -o out.json"), input)
            .fails(1, &["--strict"]);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[cfg(unix)]
#[test]
fn attributes_stay_and_other_links_get_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.json");
    fs::write(&file, "{}").unwrap();
    fs::hard_link(&file, folder.path().join("b.json")).unwrap();
    // Not every file system supports extended attributes.
    let attribute = xattr::set(&file, "user.k", b"v").ok().map(|()| b"v".to_vec());
    within(&folder, "edit set $.a 1 a.json -o a.json", "").fails(0, &["hard links"]);
    assert_eq!(xattr::get(&file, "user.k").ok().flatten(), attribute);
}
