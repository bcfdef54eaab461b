//! Tests truncated and damaged files.

use crate::{Outcome, bjson, case, gzip, on_case, stored, within};
use tempfile::TempDir;

/// Runs a case twice, once reading from its file and once from a pipe.
fn both_ways(arguments: &str, name: &str) -> [Outcome; 2] {
    [on_case(&format!("{arguments} bson/{name}")), bjson(arguments, case(&format!("bson/{name}")))]
}

#[test]
fn a_damaged_dump_is_bson_and_gives_its_valid_documents_first() {
    for (name, before, after, words) in [
        ("bad-type.bson", "1", "1\n3", &["BSON", "document 2"][..]),
        ("bad-utf8.bson", "1", "1\n3", &["BSON", "UTF-8", "--lossy"]),
        ("bad-length.bson", "1", "1\n3", &["cut off or damaged", "at byte 23"]),
        ("cut.bson", "1\n2", "1\n2", &["cut off or damaged", "document 3"]),
        ("zero-tail.bson", "1\n2\n3", "1\n2\n3", &["cut off or damaged", "at byte 69"]),
        ("first-doc-damaged.bson", "", "", &["error: BSON", "UTF-8"]),
    ] {
        for outcome in both_ways("get $.n", name) {
            let outcome = outcome.fails(1, words);
            assert!(
                outcome.lines() == before && !outcome.said.contains("--max-document"),
                "{name}"
            );
        }
        for outcome in both_ways("get $.n --keep-going", name) {
            assert_eq!(outcome.fails(1, &["at byte", "1 bad document"]).lines(), after, "{name}");
        }
        for outcome in both_ways("detect", name) {
            assert_eq!(outcome.fails(0, &["not valid"]).lines(), "bson");
        }
    }
}

#[test]
fn an_empty_dump_has_no_documents() {
    for arguments in ["convert", "convert --to bson"] {
        for outcome in both_ways(arguments, "empty.bson") {
            assert_eq!(outcome.bytes(), b"");
        }
    }
    for outcome in both_ways("edit remove $.a", "empty.bson") {
        assert_eq!(outcome.fails(0, &["no documents"]).out, b"");
    }
    assert_eq!(on_case("validate bson/empty.bson").text(), "valid bson, 0 documents");
}

#[test]
fn an_extension_decides_against_a_chance_reading() {
    let folder = TempDir::new().unwrap();
    // These are the first bytes of a dump, and also a whole fastjson2 string.
    let cut = &stored("bson", &format!(r#"{{"a":"{}"}}"#, "x".repeat(0x59 - 13)))[..17];
    assert_eq!(bjson("detect", cut).text(), "fj2");
    std::fs::write(folder.path().join("a.bson"), cut).unwrap();
    within(&folder, "a.bson", "").fails(1, &["BSON", "cut off"]);
}

#[test]
fn text_that_is_not_valid_is_repaired_and_counted_with_losses_allowed() {
    for outcome in both_ways("get $.s --lossy", "bad-utf8.bson") {
        assert_eq!(
            outcome.fails(0, &["lost: 1 ×", "U+FFFD", "document 2"]).lines(),
            "\"aXb\"\n\"a\u{fffd}b\"\n\"aXb\""
        );
    }
    for outcome in both_ways("convert --lossy", "first-doc-damaged.bson") {
        assert!(outcome.fails(0, &["lost: 1 ×"]).lines().contains("a\u{fffd}b"));
    }
    for (arguments, input) in [
        ("--hex --lossy", case("sqlite/latin1-string.hex")),
        ("--lossy", b"{\"a\":\"caf\xe9\"}".into()),
    ] {
        assert_eq!(
            bjson(arguments, input).fails(0, &["lost: 1 ×"]).lines(),
            "{\"a\":\"caf\u{fffd}\"}"
        );
    }
}

#[test]
fn a_syntax_error_has_its_line_and_column() {
    for (text, place) in [
        ("{\"a\":1}\n{\"é\":1,,}\n", "line 2, column 8"),
        ("{\n  \"a\": [1,\n    tru]\n}", "line 3, column 5"),
        ("{} {} {\"a\" 1}", "line 1, column 12"),
        ("name, age\nAda, 36\n", "line 1, column 1"),
    ] {
        assert!(!bjson("convert", text).fails(1, &["JSON", place]).said.contains("no format"));
    }
    bjson("convert --split", "[{},\n {} {}]").fails(1, &["line 2, column 5"]);
}

#[test]
fn json_lines_go_on_at_the_next_line() {
    let lines =
        "{\"n\":1}\n{\"n\":[2,\n{\"n\":3}\n{\"n\":\"cut\n{\"n\":5}\nnonsense\n{\"n\":7}\n{\"n\"";
    let outcome = bjson("get $.n --keep-going", lines).fails(1, &["4 bad documents"]);
    assert_eq!(outcome.lines(), "1\n3\n5\n7");
    let pretty = "{\n  \"n\": 1,,\n  \"inner\": [\n    {\"n\": 9}\n  ]\n}\n{\n  \"n\": 2\n}\n";
    assert_eq!(bjson("get $.n --keep-going", pretty).fails(1, &["1 bad document"]).lines(), "2");
}

#[test]
fn the_search_after_a_broken_length_takes_no_nested_document() {
    let inner =
        bjson("convert --to bson --out-hex", r#"{"n":96} {"n":97}"#).text().replace('\n', "");
    let record = |n: u32| {
        let mut bytes = stored(
            "bson",
            &format!(r#"{{"n":{n},"a":{{"n":99}},"b":[{{"n":98}},{{}}],"five":5,"z":{{"n":95}}}}"#),
        );
        // A binary member that contains two documents.
        bytes.pop();
        bytes.extend([&b"\x05x\0\x18\0\0\0\0"[..], &hex::decode(&inner).unwrap(), &[0]].concat());
        bytes[0] = bytes.len() as u8;
        bytes
    };
    let len = record(1).len() as u32;
    let dump = [1, 2, 3, 4].map(record).concat();
    for broken in [0, 5, len - 1, len + 1, 2 * len, 1 << 20, 1 << 30, u32::MAX] {
        let mut dump = dump.clone();
        dump[len as usize..][..4].copy_from_slice(&broken.to_le_bytes());
        let outcome = bjson("get $.n --keep-going", dump)
            .fails(1, &["1 bad document", &format!("({len} bytes)")]);
        assert_eq!(outcome.lines(), "1\n3\n4", "{broken}");
    }
    for zeros in 4..len as usize - 33 {
        let mut dump = dump.clone();
        dump[len as usize..][..zeros].fill(0);
        assert_eq!(bjson("get $.n --keep-going", dump).lines(), "1\n3\n4", "{zeros}");
    }
}

#[test]
fn other_streams_go_on_too() {
    let lines = r#"{"n":1,"s":"first one"} {"n":2,"s":"the second"} {"n":3,"s":"third one"}"#;
    for (format, back) in [("smile --smile-separate", 1), ("fj2 --dubbo", 8)] {
        let mut stream = stored(format, lines);
        let at = stream.windows(3).position(|window| window == b"the").unwrap();
        stream[at - back] = 0xfe;
        let outcome = bjson(&format!("get $.n --keep-going --from {format}"), stream);
        assert_eq!(outcome.fails(1, &["1 bad document"]).lines(), "1\n3", "{format}");
    }
    let joined = bjson("--join --to ydb --keep-going", r#"[1] [2,9007199254740993] [3]"#)
        .fails(1, &["1 bad"]);
    assert_eq!(bjson("convert", joined.out).text(), "[[1],[3]]");
}

#[test]
fn the_output_is_kept_but_never_replaces_the_input() {
    let folder = TempDir::new().unwrap();
    let dump = folder.path().join("dump.bson");
    std::fs::write(&dump, case("bson/bad-type.bson")).unwrap();
    within(&folder, "dump.bson --keep-going -o saved.bson", "").fails(1, &["1 bad document"]);
    assert_eq!(within(&folder, "get $.n saved.bson", "").text(), "1\n3");
    for arguments in [
        "dump.bson --keep-going -o ./dump.bson",
        "edit remove $.s dump.bson --keep-going -o dump.bson",
    ] {
        within(&folder, arguments, "").fails(2, &["must not replace"]);
    }
    assert_eq!(std::fs::read(dump).unwrap(), case("bson/bad-type.bson"));
}

#[test]
fn smile_goes_on_with_the_keys_from_before_the_damage() {
    let lines = r#"{"n":1} {"n":2,"s":"the second"} {"n":3} {"n":4,"s":"x"} {"n":5}"#;
    let mut stream = stored("smile", lines);
    let at = stream.windows(3).position(|window| window == b"the").unwrap();
    stream[at] = 0xc0;
    let outcome = bjson("get $.n --keep-going", stream).fails(1, &["earlier damage", "2 bad"]);
    assert_eq!(outcome.lines(), "1\n3\n5");
}

#[test]
fn documents_that_never_end_do_not_hide_those_between_them() {
    let smile = [&b":)\n\x01\xfa\x80a\xe0"[..], &stored("smile", "[1]")].concat();
    for (unit, flags) in [(&smile[..], ""), (b"[ /* never closed\n[1]\n", " --from json5")] {
        let outcome = bjson(&format!("convert --keep-going{flags}"), unit.repeat(8000));
        assert_eq!(outcome.fails(1, &["8000 bad"]).out, b"[1]\n".repeat(8000));
    }
}

#[test]
fn an_input_that_has_lost_its_start_gives_no_fragment() {
    let first = r#"{"id":10,"sub":{"x":1},"list":[{"y":[]},{"y":"user0"}],"end":{"z":25}}"#;
    let second = r#"{"id":2,"sub":{"x":2}}"#;
    for (format, flags) in [("bson", ""), ("json", ""), ("json", " --pretty")] {
        let [one, two] = [first, second].map(|json| stored(&format!("{format}{flags}"), json));
        for cut in 1..one.len() - 1 {
            let outcome =
                bjson(&format!("--keep-going --from {format}"), [&one[cut..], &two].concat());
            assert_eq!(outcome.fails(1, &[]).lines(), second, "{format}{flags} from {cut}");
        }
    }
}

#[test]
fn a_smile_fragment_is_known_although_its_rest_runs_into_the_next_header() {
    let hex = "3a290a01fa8273756cf8fa8079c2fbfa45c4fbf9fb8074536162636465666768696a\
               6162636465666768696afbff3a290a01fa8061c2fbff";
    assert_eq!(bjson("--hex --keep-going", hex).fails(1, &["bad"]).lines(), r#"{"a":1}"#);
}

#[test]
fn a_truncated_gzip_trailer_is_not_counted_as_a_bad_document() {
    let bytes = gzip(b"[1]\n[2]\n");
    let outcome = bjson("--keep-going", &bytes[..bytes.len() - 3]);
    assert_eq!(outcome.fails(1, &["1 error", "read 2 documents"]).lines(), "[1]\n[2]");
}
