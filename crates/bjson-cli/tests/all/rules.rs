//! Tests `edit hash` and `edit apply`.

use crate::{FORMATS, Outcome, bjson, stored, within};
use std::fs;

/// This is test case 2 of RFC 4231, whose key is `Jefe`. `HASH` is the first half of its
/// HMAC-SHA-256.
const TEXT: &str = "what do ya want for nothing?";
const HASH: &str = "5bdcc146bf60754e6a042426089575c7";

fn with_files(rules: &str, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in [("rules.json", rules), ("key", "Jefe"), ("empty", "")] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    within(&folder, arguments, input)
}

#[test]
fn a_hash_is_the_same_in_every_format_and_leaves_nothing_readable() {
    let document = |text: &str| {
        format!(r#"{{"e":"{text}","e":"{text}","l":[{{"e":null}},{{"e":"{text}"}}]}}"#)
    };
    for format in FORMATS.into_iter().chain(["json"]) {
        let bytes = stored(format, &document(TEXT));
        let hashed = with_files("", "edit hash $..e --key-file key", &bytes).bytes();
        assert_eq!(bjson("convert", hashed).text(), document(HASH), "{format}");
        let both = with_files("", "edit hash $.e --key-file key", &bytes).bytes();
        assert_eq!(bjson("convert", both).text().matches(HASH).count(), 2, "{format}");
        let refused = with_files("", "edit hash $.l --key-file key", &bytes);
        let out = refused.fails(1, &["readable", "$.l"]).out;
        assert!(!String::from_utf8_lossy(&out).contains(TEXT), "{format}");
    }
    let id = r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a41"}}"#;
    with_files("", "edit hash $._id --key-file key", id).fails(1, &["ObjectId", "readable"]);
    for flags in ["", " --key-file empty", " --key-file absent"] {
        with_files("", &format!("edit hash $.e{flags}"), "{}").fails(2, &[]);
    }
}

#[test]
fn rules_run_in_order_and_are_counted_on_any_number_of_threads() {
    let rules = r#"[
        {"op": "hash", "path": "$..e"},
        {"op": "rename", "path": "$.l[*].e", "to": "h"},
        {"op": "set", "path": "$.n", "value": 1, "where": "@.l[0].h"},
        {"op": "patch", "value": {"z": null}},
        {"op": "remove", "path": "$.misspelled"}
    ]"#;
    // Threads start only after the first MiB.
    let long = "x".repeat(1000);
    let before =
        format!("{{\"l\":[{{\"e\":\"{TEXT}\"}}],\"n\":0,\"z\":1}}\n{{\"n\":\"{long}\"}}\n")
            .repeat(1500);
    let after =
        format!("{{\"l\":[{{\"h\":\"{HASH}\"}}],\"n\":1}}\n{{\"n\":\"{long}\"}}\n").repeat(1500);
    for (format, threads) in [("bson", 1), ("bson", 3), ("json", 3)] {
        let command = format!("edit apply rules.json --key-file key --threads {threads}");
        let outcome = with_files(rules, &command, stored(format, &before));
        assert!(outcome.status == 0 && outcome.out == stored(format, &after), "{format}");
        assert_eq!(outcome.said.matches("changed 1500 values").count(), 4, "{}", outcome.said);
        assert!(outcome.said.ends_with("warning: rule 5 (remove $.misspelled) matched nothing\n"));
    }
    with_files(rules, "edit apply rules.json --key-file key --strict", "{}")
        .fails(1, &["matched nothing"]);
}

#[test]
fn a_malformed_rule_is_refused_before_any_document_is_read() {
    for (rules, cause) in [
        (r#"{"op":"remove","path":"$.a"}"#, "must be an array"),
        (
            r#"[{"op":"remove","path":"$.a"},{"op":"remove","path":"$.a","were":"@.b"}]"#,
            r#"rule 2: the key "were""#,
        ),
        (r#"[{"op":"remove","path":"$.a","value":1}]"#, r#""value" is unknown"#),
        (
            r#"[{"op":"set","path":"$.a","val":1}]"#,
            r#"needs "value", and has the unknown key "val""#,
        ),
        (r#"[{"op":"remove","path":"$.a","path":"$.b"}]"#, "twice"),
        (r#"[{"op":"delete","path":"$.a"}]"#, "must be set, insert"),
        (r#"[{"op":"remove","path":"a"}]"#, "a $ at its start"),
        (r#"[{"op":"remove","path":"$.a","where":".b"}]"#, "rule 1"),
        (r#"[{"op":"hash","path":"$.a"}]"#, "--key-file"),
    ] {
        assert!(with_files(rules, "edit apply rules.json", "{}").fails(2, &[cause]).out.is_empty());
    }
}

#[test]
fn a_timestamp_keeps_its_type_or_gets_a_warning() {
    let before = r#"{"ts":{"$timestamp":{"t":5,"i":1}}}"#;
    for format in ["bson", "json"] {
        let bytes = bjson(&format!("convert --to {format}"), before).bytes();
        let edited = bjson(r#"edit set $.ts {"i":1,"t":9}"#, &bytes).bytes();
        assert_eq!(bjson("convert", edited).text(), before.replace('5', "9"));
        bjson(r#"edit patch {"ts":{"t":9}}"#, &bytes).fails(0, &["another type"]);
        bjson("edit set $.ts 1 --where @.none", &bytes).fails(0, &["--where chose no document"]);
    }
}

#[test]
fn a_field_that_is_missed_in_another_shape_gets_a_warning() {
    let documents =
        r#"[{"a":{"e":"x"}},{"a":[1,{"e":"y"}]},{"a":[{"f":1}]},{"a":{"f":{"e":"z"}}}]"#;
    for format in FORMATS.into_iter().chain(["json"]).filter(|format| *format != "bson") {
        let bytes = stored(format, documents);
        for edit in ["remove $.a.e", "hash $.a.e --key-file key", "set $.a[*].e null"] {
            with_files("", &format!("edit {edit} --split"), &bytes)
                .fails(0, &["in 1 document", "missed"]);
        }
        with_files("", "edit remove $.a..e --split", &bytes).bytes();
    }
    let dump = stored("bson", r#"{"a":{"e":"x"}} {"a":[{"e":"y"}]} {"a":[{"e":"y"}]} {"a":[1]}"#);
    bjson("edit remove $.a.e", dump).fails(0, &["in 2 documents", "missed"]);
}

#[test]
fn a_rule_that_only_adds_values_gets_a_warning_unless_it_is_an_insert() {
    let rules = |op: &str| format!(r#"[{{"op":"{op}","path":"$.emial","value":null}}]"#);
    let apply = |op, input| with_files(&rules(op), "edit apply rules.json --strict", input);
    apply("set", r#"{"email":1}"#).fails(1, &["no existing value", "insert"]);
    apply("set", r#"{"email":1} {"emial":1}"#).fails(0, &["changed 2 values"]);
    apply("insert", r#"{"email":1}"#).fails(0, &["changed 1 value"]);
}

#[test]
fn the_output_replaces_neither_the_key_nor_the_rules() {
    for name in ["key", "rules.json"] {
        let arguments = format!("edit apply rules.json --key-file key -o {name}");
        with_files(r#"[{"op":"hash","path":"$.e"}]"#, &arguments, "{}")
            .fails(2, &["would replace"]);
    }
}

#[test]
fn documents_that_become_numbers_stay_apart() {
    // Threads start only after the first MiB.
    for (count, threads) in [(3, 1), (1200, 3)] {
        let input = format!("{{\"a\":\"{}\"}}", "x".repeat(1000)).repeat(count);
        let edited = bjson(&format!("edit set $ 7 --threads {threads}"), input).bytes();
        assert_eq!(edited, "7\n".repeat(count).into_bytes());
    }
}
