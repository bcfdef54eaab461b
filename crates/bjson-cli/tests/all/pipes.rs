//! Tests input that stays open, as from `tail -f`.

use crate::{BJSON, gzip, stored};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// Sends each piece, and waits for its lines of output before sending the next one. Returns the
/// exit status.
#[track_caller]
fn converse(arguments: &str, steps: &[(&[u8], &str)]) -> i32 {
    let mut command = Command::new(BJSON);
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    for (piece, expected) in steps {
        stdin.write_all(piece).unwrap();
        for expected in expected.lines() {
            let line = lines.recv_timeout(Duration::from_secs(60));
            assert_eq!(line.as_deref(), Ok(expected), "{arguments}");
        }
    }
    drop(stdin);
    assert!(lines.recv().is_err(), "{arguments}");
    child.wait().unwrap().code().unwrap()
}

#[test]
fn each_document_comes_out_before_the_next_goes_in() {
    let [first, second] = ["{}", r#"{"a":1}"#];
    for format in ["json", "bson", "smile", "fj2 --dubbo"] {
        let [one, two] = [first, second].map(|json| stored(format, json));
        for flags in ["", " --keep-going", &format!(" --from {format}")] {
            let arguments = format!("convert{flags}");
            assert_eq!(converse(&arguments, &[(&one, first), (&two, second)]), 0);
            assert_eq!(converse(&arguments, &[(&gzip(&one), first), (&gzip(&two), second)]), 0);
        }
    }
    let utf16: Vec<u8> = "[1]\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(converse("convert", &[(&utf16, "[1]"), (&utf16, "[1]")]), 0);
    assert_eq!(converse("edit set $.a 2", &[(b"{\"a\":1}\n", r#"{"a":2}"#)]), 0);
    assert_eq!(converse("get $.a --hex --rows", &[(b"4C17611331\n", "1"), (b"NULL\n", "\n")]), 0);
    assert_eq!(
        converse("convert --keep-going", &[(b"hello\n[1]\n", "[1]"), (b"[2]\nx\n", "[2]")]),
        1
    );
}

#[test]
fn threads_hand_over_their_work_when_the_input_pauses() {
    let lines = format!("[\"{}\"]\n", "x".repeat(1000)).repeat(1500);
    for threads in [1, 3] {
        let steps = [(lines.as_bytes(), &*lines), (b"[1]\n", "[1]"), (lines.as_bytes(), &lines)];
        assert_eq!(converse(&format!("convert --threads {threads}"), &steps), 0);
    }
}

#[test]
fn a_pause_does_not_lock_in_the_json_dialect() {
    let steps: [(&[u8], &str); 3] = [
        (b"{\"n\":1}\n", r#"{"n":1}"#),
        (b"{ n: 2 }\n", r#"{"n":2}"#),
        (b"{ n: Long('3') }\n", r#"{"n":3}"#),
    ];
    assert_eq!(converse("convert", &steps), 0);
}

#[test]
fn a_bad_line_holds_nothing_back() {
    for bad in [r#"{"a":"cut"#, "{bad", r#"{"a":5,"#, "{\n  \"a\": [\n    {\"b\": 1}"] {
        let piece = format!("{bad}\n{{\"a\":1}}\n");
        let [first, later] = [(&b"[0]\n"[..], "[0]"), (piece.as_bytes(), r#"{"a":1}"#)];
        assert_eq!(converse("convert --keep-going", &[first, later, later, first]), 1);
        assert_eq!(converse("convert --keep-going", &[later, first]), 1);
    }
    let steps: [(&[u8], &str); 2] = [(b"[0]\n{\n\"a\":\n", "[0]"), (b"1\n}\n", r#"{"a":1}"#)];
    assert_eq!(converse("convert --keep-going", &steps), 0);
}
