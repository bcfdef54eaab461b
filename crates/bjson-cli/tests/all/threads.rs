//! Tests that the results are the same on any number of threads.

use crate::{Outcome, bjson, typed};

/// Returns about 2.5 MB of documents. Some have no `s`, and only the later ones contain a type that
/// Smile lacks.
fn lines() -> String {
    let line = |n: usize| match n {
        _ if n % 1000 == 999 => format!("{{\"n\":{n}}}\n"),
        5000.. if n.is_multiple_of(7) => {
            format!("{{\"n\":{n},\"s\":\"\",\"k{}\":{{\"$minKey\":1}}}}\n", n % 50)
        }
        _ => format!("{{\"n\":{n},\"s\":\"{}\",\"k{}\":[1]}}\n", "x".repeat(300), n % 1500),
    };
    (0..8000).map(line).collect()
}

#[track_caller]
fn same_on_any_number(arguments: &str, input: &[u8]) -> Outcome {
    let [one, three] =
        [1, 3].map(|threads| bjson(&format!("{arguments} --threads {threads}"), input));
    assert_eq!((one.status, &one.said), (three.status, &three.said), "{arguments}");
    assert!(one.out == three.out && !one.out.is_empty(), "{arguments}");
    one
}

#[test]
fn output_losses_and_errors_do_not_depend_on_the_threads() {
    let dump = typed("bson", &lines());
    assert_eq!(same_on_any_number("convert", &dump).out, lines().as_bytes());
    same_on_any_number("validate", &dump).fails(0, &[]);
    same_on_any_number("convert --lossy", &dump).fails(0, &["lost: 427 ×", "document 5006"]);
    same_on_any_number("convert --to smile --smile-separate", &dump).fails(1, &["document 5006"]);
    same_on_any_number("get $.s", &dump).fails(1, &["8 of 8000"]);
    same_on_any_number("edit set $.s 1 --where @.n>6000", &dump).bytes();
    assert_eq!(same_on_any_number("convert", &dump[..dump.len() - 1]).status, 1);
}

#[test]
fn the_limit_falls_on_the_same_document() {
    let mut dump = typed("bson", &lines());
    dump.extend([1, 2, 3]);
    let limited = same_on_any_number("query $.n --where @.n>4500 --limit 3000", &dump);
    assert_eq!(limited.text().lines().last(), Some("7500"));
}

#[test]
fn text_and_smile_also_run_on_several_threads() {
    let text = lines();
    same_on_any_number("convert --to bson --from json", text.as_bytes()).fails(0, &["warning"]);
    same_on_any_number("convert", (text.clone() + "{\"n\":,}").as_bytes()).fails(1, &["line 8001"]);
    let array = format!("[{}]", text.trim().replace('\n', ","));
    assert_eq!(same_on_any_number("convert --split", array.as_bytes()).out, text.as_bytes());
    let smile = bjson("convert --to smile --smile-shared-values", &text).bytes().repeat(2);
    assert_eq!(same_on_any_number("convert", &smile).out, text.repeat(2).as_bytes());
}

#[test]
fn keep_going_skips_the_same_documents() {
    let text = lines();
    let smile = bjson("convert --to smile --smile-separate", &text).bytes();
    for mut stream in [typed("bson", &text), smile, text.clone().into_bytes()] {
        for at in [1_500_000, 1_500_400, 2_000_000] {
            stream[at..at + 20].fill(0xf7);
        }
        stream.truncate(stream.len() - 3);
        let saved =
            same_on_any_number("convert --keep-going", &stream).fails(1, &["error: skipped"]);
        assert!((7990..8000).contains(&saved.lines().lines().count()), "{}", saved.said);
    }
    // A value that the target cannot store is found on another thread.
    same_on_any_number("convert --to smile --smile-separate --keep-going", &typed("bson", &text))
        .fails(1, &["skipped 427 bad documents", "of 8000 in all"]);
}

#[test]
fn output_that_grows_a_lot_is_written_by_the_calling_thread() {
    let padding = format!("\"{}\"\n", "x".repeat(1 << 20));
    let nested = format!("{}{}\n", "[".repeat(100), "]".repeat(100)).repeat(50);
    let pretty = same_on_any_number("convert --pretty", (padding + &nested).as_bytes());
    assert_eq!(pretty.text().lines().count(), 1 + 50 * 199);
}

#[test]
fn the_first_line_may_come_late() {
    let dump = typed("bson", &lines());
    assert_eq!(same_on_any_number("convert --where @.n==7999", &dump).out, b"{\"n\":7999}\n");
    let (none, two) = ("get $.s --where @.n==7999", "get $.s --where @.n==4999||@.n==7999");
    assert!(bjson(&format!("{none} --threads 3"), &dump).out.is_empty());
    assert_eq!(same_on_any_number(two, &dump).out, b"\n\n");
}

#[test]
#[cfg(target_os = "linux")]
fn threads_start_although_nothing_is_written() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let dump = typed("bson", &lines());
    for arguments in ["validate", "convert --where @.n<0", "validate --keep-going"] {
        let [one, three] = ["1", "3"].map(|threads| {
            let mut child = Command::new(env!("CARGO_BIN_EXE_bjson"))
                .args(arguments.split(' ').chain(["--threads", threads]))
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .spawn()
                .unwrap();
            // When this returns, the command has read almost everything and is waiting for more.
            child.stdin.as_mut().unwrap().write_all(&dump.repeat(2)).unwrap();
            let count = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
            child.wait().unwrap();
            count
        });
        assert_eq!(three, one + 2, "{arguments}");
    }
}
